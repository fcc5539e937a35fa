//! Writing symbols and example inputs in the user's own terms.

use std::ops::Range;

use foretoken_core::format::{Id, TerminalId};
use foretoken_model::{Grammar, shorten};

use crate::bnf::{Bnf, NonterminalId, Role, Symbol};
use crate::conflict::{Derivation, Leaf};
use crate::sets::Sets;
use crate::terminals::Terminals;

/// Tokens shown before a decision, and at each end of what comes after it.
const CONTEXT: usize = 8;

/// Words the conflicts of one grammar.
pub(crate) struct Narrator<'a> {
    pub(crate) grammar: &'a Grammar,
    pub(crate) terminals: &'a Terminals,
    pub(crate) bnf: &'a Bnf,
    pub(crate) sets: &'a Sets,
    /// By terminal. There are none if the lexer has an error.
    pub(crate) samples: &'a [Option<String>],
}

impl Narrator<'_> {
    pub(super) fn token(&self, terminal: TerminalId) -> String {
        if terminal == TerminalId::END {
            "the end of input".to_string()
        } else {
            self.terminals.all[terminal].written.clone()
        }
    }

    pub(super) fn symbol(&self, symbol: Symbol) -> String {
        match symbol {
            Symbol::Terminal(terminal) => self.token(terminal),
            Symbol::Nonterminal(id) => shorten(&self.bnf.nonterminals[id].name),
        }
    }

    /// The name of the rule that a nonterminal is, or is a part of.
    pub(super) fn owner(&self, id: NonterminalId) -> String {
        let nonterminal = &self.bnf.nonterminals[id];
        if nonterminal.role == Role::Rule {
            shorten(&nonterminal.name)
        } else {
            self.grammar.rules[nonterminal.rule].name.text.clone()
        }
    }

    pub(super) fn rule_names(&self, ids: impl Iterator<Item = NonterminalId>) -> Vec<String> {
        let mut names = Vec::new();
        for name in ids.map(|id| self.owner(id)) {
            if !names.contains(&name) {
                names.push(name);
            }
        }
        names
    }

    pub(super) fn chain(&self, names: Vec<String>) -> String {
        cut_middle(names, 3).join(" → ")
    }

    /// An empty word for each leaf that stands for nothing.
    fn words(&self, leaves: Vec<Leaf>) -> Vec<String> {
        let word = |leaf| match leaf {
            Leaf::Token(terminal) if self.terminals.all[terminal].written.starts_with("b\"") => {
                self.token(terminal)
            }
            Leaf::Token(terminal) => match self.terminals.all[terminal]
                .literal
                .as_ref()
                .or(self.samples.get(terminal.index()).and_then(Option::as_ref))
            {
                Some(text) if text.contains(char::is_control) || text.trim().is_empty() => {
                    format!("{text:?}")
                }
                Some(text) => shorten(text),
                None => self.token(terminal),
            },
            Leaf::Elided(id) if self.sets.nullable[id] => String::new(),
            Leaf::Elided(id) => format!("<{}>", shorten(&self.bnf.nonterminals[id].name)),
        };
        leaves.into_iter().map(word).collect()
    }

    /// A whole sentence, quoted.
    pub(super) fn input(&self, tokens: &[TerminalId]) -> String {
        quoted(&self.words(tokens.iter().copied().map(Leaf::Token).collect()))
    }

    pub(super) fn text_before(&self, derivation: &Derivation, position: usize) -> String {
        let words = self.words(derivation.leaves());
        let cut = if position > CONTEXT { "…" } else { "" };
        join(&[&[cut.to_string()], &words[position.saturating_sub(CONTEXT)..position]].concat())
    }

    pub(super) fn sentence(&self, derivation: &Derivation, position: usize) -> String {
        let after = cut_middle(self.words(derivation.leaves()).split_off(position), CONTEXT);
        let sentence = join(&[vec![self.text_before(derivation, position)], after].concat());
        if sentence.is_empty() { "the empty input".to_string() } else { sentence }
    }

    /// One input, with brackets where its two derivations differ.
    pub(super) fn ambiguity(&self, derivations: &[Derivation; 2]) -> Vec<String> {
        let words = self.words(derivations[0].leaves());
        let input = quoted(&words);
        let unused = [('(', ')'), ('[', ']')]
            .into_iter()
            .find(|(open, close)| !words.iter().any(|word| word.contains([*open, *close])));
        let phrases = derivations.each_ref().map(|derivation| derivation.phrases(self.bnf));

        // Bare brackets are clearest; names help where the groups are the same.
        let is_rule = |id: NonterminalId| self.bnf.nonterminals[id].role == Role::Rule;
        type Label<'a> = &'a dyn Fn(NonterminalId, &Range<usize>) -> Option<String>;
        let styles: [Label<'_>; 3] = [
            &|id, range| (is_rule(id) && range.len() > 1).then(String::new),
            &|id, _| is_rule(id).then(|| format!("{}: ", self.owner(id))),
            &|id, range| {
                (!range.is_empty()).then(|| format!("{}: ", self.symbol(Symbol::Nonterminal(id))))
            },
        ];
        for label in styles.into_iter().filter(|_| words.len() <= 4 * CONTEXT) {
            let [a, b] = phrases.each_ref().map(|phrases| {
                let mut groups: Vec<_> = phrases
                    .iter()
                    .filter_map(|(id, range)| Some((label(*id, range)?, range.clone())))
                    .collect();
                groups.dedup();
                groups
            });
            let differing = [(&a, &b), (&b, &a)].map(|(own, other)| {
                outermost(own.iter().filter(|group| !other.contains(group)).cloned().collect())
            });
            let is_named = a.iter().chain(&b).any(|group| !group.0.is_empty());
            let [first, second] = differing
                .each_ref()
                .map(|groups| bracket(&words, groups, unused.unwrap_or(('⟨', '⟩'))));
            if first != second
                && !first.is_empty()
                && !second.is_empty()
                && (is_named || differing.iter().all(|groups| !groups.is_empty()))
            {
                return vec![
                    format!("the grammar is ambiguous: {input} can be grouped in two ways:"),
                    format!("    {first}"),
                    format!("    {second}"),
                ];
            }
        }
        vec![format!("the grammar is ambiguous: {input} can be read both ways")]
    }
}

/// The groups that no other holds. Inner ones come first.
fn outermost(mut groups: Vec<(String, Range<usize>)>) -> Vec<(String, Range<usize>)> {
    let ranges: Vec<Range<usize>> = groups.iter().map(|group| group.1.clone()).collect();
    let mut later = 0;
    groups.retain(|(_, own)| {
        later += 1;
        !ranges[later..].iter().any(|other| other.start <= own.start && own.end <= other.end)
    });
    groups
}

fn bracket(
    words: &[String],
    groups: &[(String, Range<usize>)],
    (open, close): (char, char),
) -> String {
    let mut words = words.to_vec();
    let mut empty = vec![Vec::new(); words.len() + 1];
    for (label, range) in groups {
        if range.is_empty() {
            empty[range.start].push(format!("{open}{label}nothing{close}"));
        } else {
            words[range.start].insert_str(0, &format!("{open}{label}"));
            words[range.end - 1].push(close);
        }
    }
    words.push(String::new());
    join(
        &empty
            .into_iter()
            .zip(words)
            .flat_map(|(empty, word)| empty.into_iter().chain([word]))
            .collect::<Vec<_>>(),
    )
}

fn quoted(words: &[String]) -> String {
    match join(&cut_middle(words.to_vec(), 2 * CONTEXT)) {
        text if text.is_empty() => "the empty input".to_string(),
        text => format!("`{text}`"),
    }
}

fn join(words: &[String]) -> String {
    words.iter().filter(|word| !word.is_empty()).cloned().collect::<Vec<_>>().join(" ")
}

/// Keeps `keep` items at each end of a long list.
fn cut_middle(mut items: Vec<String>, keep: usize) -> Vec<String> {
    if items.len() > 2 * keep + 1 {
        items.splice(keep..items.len() - keep, ["…".to_string()]);
    }
    items
}
