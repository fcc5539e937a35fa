//! Answering what rustc answers in a build: whether a `#[cfg]` holds, and what a `use` names.

use foretoken_syntax::{Answers, Block, Question, SharedSet, Source};
use proc_macro2::{TokenStream, TokenTree};

use crate::snippet::Message;

/// A `rules!` in one of the files.
pub struct Set {
    pub name: String,
    /// The names of its file and of the `mod`s around it, outermost first.
    pub modules: Vec<String>,
    pub body: TokenStream,
}

pub struct Answerer<'a> {
    sets: &'a [Set],
    /// The options that are on, without blanks and quotes, as in `feature=std`.
    options: Vec<String>,
    /// Those that a `#[cfg]` has asked for.
    pub asked: Vec<String>,
    /// The sets that are being read, to notice one that uses itself.
    open: Vec<usize>,
}

impl<'a> Answerer<'a> {
    pub fn new(sets: &'a [Set], options: &[String]) -> Self {
        let options = options.iter().map(|option| plain(option)).collect();
        Self { sets, options, asked: Vec::new(), open: Vec::new() }
    }

    /// Reads a block until it has no more questions. The error is about a `use`.
    pub fn read(&mut self, block: Block, body: &TokenStream) -> Result<(Source, Answers), Message> {
        let mut answers = Answers::default();
        loop {
            let source = Source::read_block(block, body.clone(), answers.clone());
            match &source.question {
                None => return Ok((source, answers)),
                Some(question @ Question::Cfg(predicate)) => {
                    let holds = self.each_holds(predicate.clone()).iter().all(|&verdict| verdict);
                    answers.conditions.push((question.key(), holds));
                }
                Some(question @ Question::Use(path)) => {
                    answers.sets.push((question.key(), self.follow(path)?))
                }
            }
        }
    }

    /// The verdict on each predicate of a list.
    fn each_holds(&mut self, list: TokenStream) -> Vec<bool> {
        let tokens = Vec::from_iter(list);
        let predicates = tokens
            .split(|token| matches!(token, TokenTree::Punct(token) if token.as_char() == ','));
        predicates
            .filter(|predicate| !predicate.is_empty())
            .map(|predicate| self.holds(predicate))
            .collect()
    }

    fn holds(&mut self, predicate: &[TokenTree]) -> bool {
        if let [TokenTree::Ident(name), TokenTree::Group(list)] = predicate {
            let verdicts = self.each_holds(list.stream());
            return match &*name.to_string() {
                "all" => !verdicts.contains(&false),
                "any" => verdicts.contains(&true),
                _ => verdicts == [false],
            };
        }
        let option = plain(&predicate.iter().map(ToString::to_string).collect::<String>());
        if let Ok(constant) = option.parse() {
            return constant;
        }
        if !self.asked.contains(&option) {
            self.asked.push(option.clone());
        }
        self.options.contains(&option)
    }

    /// A set is known by its name. Among several, the rest of the path picks one.
    fn follow(&mut self, path: &TokenStream) -> Result<SharedSet, Message> {
        let words: Vec<TokenTree> =
            path.clone().into_iter().filter(|token| matches!(token, TokenTree::Ident(_))).collect();
        let (name, place) = words
            .last()
            .map(|last| (last.to_string(), last.span().byte_range()))
            .unwrap_or_default();
        let error = |title: String, help: &str| Message {
            notes: vec![format!("help: {help}")],
            ..Message::error(place.clone(), title)
        };
        let mut found: Vec<usize> =
            (0..self.sets.len()).filter(|&set| self.sets[set].name == name).collect();
        let shared_modules = |&set: &usize| {
            let modules = self.sets[set].modules.iter().rev();
            modules
                .zip(words.iter().rev().skip(1))
                .take_while(|(module, word)| **module == word.to_string())
                .count()
        };
        let most = found.iter().map(shared_modules).max();
        found.retain(|set| Some(shared_modules(set)) == most);
        let [set] = found[..] else {
            return Err(if found.is_empty() {
                error(
                    format!(
                        "cannot follow this `use`: the files that were read have no `rules!` named `{name}`"
                    ),
                    "give the file that has it with `--with FILE`",
                )
            } else {
                error(
                    format!("cannot follow this `use`: several `rules!` are named `{name}`"),
                    "put the name of its module in the path",
                )
            });
        };
        if self.open.contains(&set) {
            return Err(error(
                format!("`{name}` uses itself"),
                "move what the sets share into one of its own",
            ));
        }
        self.open.push(set);
        let read = self.read(Block::Rules, &self.sets[set].body);
        self.open.pop();
        let (source, answers) = read?;
        let declarations = source.header.map(|header| header.declarations).unwrap_or_default();
        Ok(SharedSet { id: set.to_string(), answers, declarations })
    }
}

/// An option without blanks and quotes, which a shell often takes away.
pub fn plain(option: &str) -> String {
    option.replace([' ', '"'], "")
}
