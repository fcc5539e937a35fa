//! Numbering the tokens, whether declared or only written in a rule.

use foretoken_core::format::Id;
pub use foretoken_core::format::TerminalId;
use foretoken_core::text::nearest;
use foretoken_model::lists::CollectVec;
use foretoken_model::{Grammar, ItemKind, Map, Pattern, Token, limits, visit_items};

use crate::problem::NameProblem;
use crate::terminal_set::TerminalSet;

/// A kind of token. It can have a declaration in each mode.
#[derive(Clone, Debug, Default)]
pub struct Terminal {
    /// A literal's text or a token's name.
    pub name: String,
    /// How a rule writes it.
    pub written: String,
    /// Whether `name` is a declared name.
    pub is_named: bool,
    /// Its name in parse errors.
    pub label: Option<String>,
    /// Its text, if that is always the same.
    pub literal: Option<String>,
    /// Its first declaration, in [`Terminals::declarations`].
    pub declaration: Option<usize>,
}

/// The terminals of a grammar, in the order that messages list them.
#[derive(Clone, Debug, Default)]
pub struct Terminals {
    /// The end of input, literals, other tokens, the byte-order mark, and skips.
    pub all: Vec<Terminal>,
    /// The byte-order mark, from which on the parser sees no terminal.
    pub first_trivia: TerminalId,
    /// The grammar's tokens, and then the strings that declare themselves.
    pub declarations: Vec<(TerminalId, Token)>,
    /// Each `#[soft]` word, with the token in whose place it may stand.
    pub soft_words: SoftWords,
    /// Whether they come from `extern tokens`.
    pub are_external: bool,
    by_name: Map<String, TerminalId>,
    /// By a string in grammar syntax: the tokens that it could mean.
    by_pattern: Map<String, Vec<TerminalId>>,
}

/// By terminal: the name that it may also be read as, if it is `#[soft]`.
#[derive(Clone, Debug, Default)]
pub struct SoftWords(Vec<Option<TerminalId>>);

impl SoftWords {
    /// The token in whose place a word may stand.
    pub fn name_of(&self, word: TerminalId) -> Option<TerminalId> {
        self.0.get(word.index()).copied().flatten()
    }

    /// Each word with its name.
    pub fn pairs(&self) -> Vec<(TerminalId, TerminalId)> {
        let mut pairs = Vec::new();
        for word in TerminalId::up_to(self.0.len()) {
            if let Some(name) = self.0[word] {
                pairs.push((word, name));
            }
        }
        pairs
    }

    /// Adds the words that may stand for a member.
    pub(crate) fn widen(&self, set: &mut TerminalSet) {
        // A plain loop, because macros run unoptimised.
        let mut word = 0;
        while word < self.0.len() {
            if let Some(name) = self.0[word]
                && set.contains(name)
            {
                set.insert(TerminalId::new(word));
            }
            word += 1;
        }
    }
}

impl Terminals {
    pub(crate) fn collect(grammar: &Grammar, problems: &mut Vec<NameProblem>) -> Self {
        let mut tokens = grammar.tokens.clone();
        if !grammar.is_external {
            add_undeclared(grammar, &mut tokens);
        }
        if tokens.len() > limits::TERMINALS {
            problems.push(NameProblem::TooManyTokens { span: tokens[limits::TERMINALS].span });
            // One more than the limit stays, by which later stages know.
            tokens.truncate(limits::TERMINALS + 1);
        }

        // Declarations with the same key are one terminal, and keys sort as terminals do.
        let mut grouped: Map<(u8, String), Vec<usize>> = Map::default();
        for (index, token) in tokens.iter().enumerate() {
            let key = match (&token.name, &token.pattern) {
                _ if token.is_skip => (3, token.written()),
                (None, Some(pattern)) if !pattern.is_regex => (0, pattern.text.clone()),
                _ => (1, token.written()),
            };
            grouped.get_or_insert(key, Vec::new()).push(index);
        }

        let mut terminals = Self { are_external: grammar.is_external, ..Self::default() };
        terminals.add_builtin("end of input");
        let mut ids = vec![TerminalId::END; tokens.len()];
        for &is_skip in &[false, true] {
            for (key, indices) in grouped.iter() {
                if (key.0 == 3) != is_skip {
                    continue;
                }
                for &index in indices {
                    ids[index] = TerminalId::new(terminals.all.len());
                }
                terminals.add(&tokens, indices, problems);
            }
            if !is_skip {
                terminals.first_trivia = TerminalId::new(terminals.all.len());
                terminals.add_builtin(if grammar.is_external {
                    "trivia"
                } else {
                    "byte-order mark"
                });
            }
        }
        terminals.declarations = ids.into_iter().zip(tokens).collect_vec();
        terminals.find_soft_words(problems);
        terminals
    }

    fn find_soft_words(&mut self, problems: &mut Vec<NameProblem>) {
        if self.declarations.iter().any(|(_, token)| token.soft.is_some()) {
            self.soft_words.0 = vec![None; self.all.len()];
        }
        for (word, token) in &self.declarations {
            let Some(name) = &token.soft else { continue };
            let is_name = |&id: &TerminalId| {
                id < self.first_trivia
                    && self.all[id].literal.is_none()
                    && (self.are_external || !self.is_marker(id))
            };
            match self.named(&name.text).filter(is_name) {
                Some(id) => self.soft_words.0[*word] = Some(id),
                None => {
                    let near = nearest(&name.text, self.names()).map(String::from);
                    let near = near.filter(|near| *near != name.text);
                    problems.push(NameProblem::SoftWithoutName { name: name.clone(), near });
                }
            }
        }
    }

    fn add_builtin(&mut self, name: &str) {
        self.all.push(Terminal {
            name: name.to_string(),
            written: name.to_string(),
            ..Terminal::default()
        });
    }

    fn add(&mut self, tokens: &[Token], indices: &[usize], problems: &mut Vec<NameProblem>) {
        let (id, first) = (TerminalId::new(self.all.len()), &tokens[indices[0]]);
        for (position, &index) in indices.iter().enumerate() {
            let token = &tokens[index];
            if let Some(&twin) =
                indices[..position].iter().find(|&&twin| tokens[twin].mode == token.mode)
            {
                problems.push(NameProblem::Duplicate {
                    name: token.written(),
                    span: token.span,
                    first: tokens[twin].span,
                });
            }
            if let Some(pattern) = &token.pattern
                && !token.is_skip
            {
                let meanings = self.by_pattern.get_or_insert(pattern.to_string(), Vec::new());
                if !meanings.contains(&id) {
                    meanings.push(id);
                }
            }
        }
        if let Some(name) = &first.name
            && let Some(token) = self
                .all
                .get(self.by_name.get_or_insert(name.text.clone(), id).index())
                .and_then(|twin| twin.declaration)
        {
            problems.push(NameProblem::Duplicate {
                name: name.text.to_string(),
                span: first.span,
                first: tokens[token].span,
            });
        }

        let literal = |token: &Token| match &token.pattern {
            Some(pattern) if !pattern.is_regex && token.scan.is_none() => {
                Some(pattern.text.clone())
            }
            _ => None,
        };
        let is_fixed = indices.iter().all(|&index| literal(&tokens[index]) == literal(first));
        let text = match &first.pattern {
            Some(pattern) if pattern.is_bytes => pattern.escaped_bytes(),
            Some(pattern) => pattern.text.clone(),
            None => "blank".to_string(),
        };
        let written = first.written();
        self.all.push(Terminal {
            name: first.name.as_ref().map_or(&text, |name| &name.text).to_string(),
            written: if written.is_empty() { text } else { written },
            is_named: first.name.is_some(),
            label: indices.iter().find_map(|&index| tokens[index].label.clone()),
            literal: if is_fixed { literal(first) } else { None },
            declaration: Some(indices[0]),
        });
    }

    pub(crate) fn named(&self, name: &str) -> Option<TerminalId> {
        self.by_name.get(name).copied()
    }

    pub(crate) fn names(&self) -> Vec<&str> {
        self.by_name.iter().map(|(name, _)| name.as_str()).collect_vec()
    }

    /// The tokens that a string in a rule could mean.
    pub(crate) fn spelt(&self, pattern: &Pattern) -> &[TerminalId] {
        self.by_pattern.get(&pattern.to_string()).map_or(&[], Vec::as_slice)
    }

    /// The terminals that are contextual, or that may become so in a mode.
    pub(crate) fn contextual(&self, grammar: &Grammar) -> TerminalSet {
        let mut set = TerminalSet::new(self.first_trivia.index());
        for (index, (terminal, token)) in self.declarations.iter().enumerate() {
            let may_be_guest = index >= grammar.tokens.len() && !grammar.modes.is_empty();
            if token.contextual || may_be_guest {
                set.insert(*terminal);
            }
        }
        set
    }

    /// A terminal's first declaration.
    pub fn token(&self, terminal: TerminalId) -> Option<&Token> {
        self.all[terminal].declaration.map(|index| &self.declarations[index].1)
    }

    /// Whether recovery may invent the terminal though it is no literal.
    pub fn is_marker(&self, terminal: TerminalId) -> bool {
        self.token(terminal).is_some_and(|token| token.pattern.is_none() && token.value.is_none())
    }
}

fn add_undeclared(grammar: &Grammar, tokens: &mut Vec<Token>) {
    let mut known = Map::default();
    for token in &*tokens {
        if let Some(pattern) = &token.pattern
            && !token.is_skip
        {
            known.insert_new(pattern.to_string(), ());
        }
    }
    for rule in &grammar.rules {
        visit_items(&rule.alternatives, &mut |item| {
            if let ItemKind::Pattern(pattern) = &item.kind
                && known.insert_new(pattern.to_string(), ())
            {
                tokens.push(Token {
                    pattern: Some(pattern.clone()),
                    span: pattern.span,
                    contextual: grammar.contextual,
                    allow: rule.allow,
                    ..Token::default()
                });
            }
        });
    }
}
