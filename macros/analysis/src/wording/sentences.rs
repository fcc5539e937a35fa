//! Writing symbols and example inputs in the user's own terms.

use std::ops::Range;

use foretoken_core::format::{Id, TerminalId};
use foretoken_ir::terminals::Terminals;
use foretoken_model::{Grammar, shorten};

use crate::bnf::{Bnf, NonterminalId, Role, Symbol};
use crate::conflict::{Derivation, Leaf};
use crate::sets::Sets;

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

    pub(super) fn rule_names(&self, ids: &[NonterminalId]) -> Vec<String> {
        let mut names = Vec::new();
        for &id in ids {
            let name = self.owner(id);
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
    fn words(&self, leaves: &[Leaf]) -> Vec<String> {
        let word = |&leaf: &Leaf| match leaf {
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
        leaves.iter().map(word).collect()
    }

    /// A whole sentence, quoted.
    pub(super) fn input(&self, tokens: &[TerminalId]) -> String {
        quoted(&self.words(&tokens.iter().map(|&token| Leaf::Token(token)).collect::<Vec<_>>()))
    }

    pub(super) fn text_before(&self, derivation: &Derivation, position: usize) -> String {
        let words = self.words(&derivation.leaves());
        let cut = if position > CONTEXT { "…" } else { "" };
        join(&[&[cut.to_string()], &words[position.saturating_sub(CONTEXT)..position]].concat())
    }

    pub(super) fn sentence(&self, derivation: &Derivation, position: usize) -> String {
        let after = cut_middle(self.words(&derivation.leaves()).split_off(position), CONTEXT);
        let sentence = join(&[vec![self.text_before(derivation, position)], after].concat());
        if sentence.is_empty() { "the empty input".to_string() } else { sentence }
    }

    /// One input, with brackets where its two derivations differ.
    pub(super) fn ambiguity(&self, derivations: &[Derivation; 2]) -> Vec<String> {
        let words = self.words(&derivations[0].leaves());
        let input = quoted(&words);
        let text = words.concat();
        let is_unused =
            |(open, close): &&(char, char)| !text.contains(*open) && !text.contains(*close);
        let brackets = *[('(', ')'), ('[', ']')].iter().find(is_unused).unwrap_or(&('⟨', '⟩'));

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
        let phrases = [derivations[0].phrases(self.bnf), derivations[1].phrases(self.bnf)];
        for label in if words.len() <= 4 * CONTEXT { &styles[..] } else { &[] } {
            let groups_of = |phrases: &[(NonterminalId, Range<usize>)]| {
                let mut groups = Vec::new();
                for (id, range) in phrases {
                    if let Some(label) = label(*id, range)
                        && let group = (label, range.clone())
                        && groups.last() != Some(&group)
                    {
                        groups.push(group);
                    }
                }
                groups
            };
            let a = groups_of(&phrases[0]);
            let b = groups_of(&phrases[1]);
            let has_name = |groups: &[Group]| groups.iter().any(|group| !group.0.is_empty());
            let only_a = outermost_of_own(&a, &b);
            let only_b = outermost_of_own(&b, &a);
            let first = bracket(&words, &only_a, brackets);
            let second = bracket(&words, &only_b, brackets);
            if first != second
                && !first.is_empty()
                && !second.is_empty()
                && (has_name(&a) || has_name(&b) || (!only_a.is_empty() && !only_b.is_empty()))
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

/// A label, and the words that it covers.
type Group = (String, Range<usize>);

/// Of the groups that `other` lacks, those that no other one holds. Inner ones come first.
fn outermost_of_own(own: &[Group], other: &[Group]) -> Vec<Group> {
    let mut outermost: Vec<Group> = Vec::new();
    for group in own {
        if !other.contains(group) {
            outermost.retain(|inner| inner.1.start < group.1.start || group.1.end < inner.1.end);
            outermost.push(group.clone());
        }
    }
    outermost
}

fn bracket(words: &[String], groups: &[Group], (open, close): (char, char)) -> String {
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
    for (empty, word) in empty.iter_mut().zip(words) {
        empty.push(word);
    }
    join(&empty.concat())
}

fn quoted(words: &[String]) -> String {
    match join(&cut_middle(words.to_vec(), 2 * CONTEXT)) {
        text if text.is_empty() => "the empty input".to_string(),
        text => format!("`{text}`"),
    }
}

fn join(words: &[String]) -> String {
    let mut words = words.to_vec();
    words.retain(|word| !word.is_empty());
    words.join(" ")
}

/// Keeps `keep` items at each end of a long list.
fn cut_middle(mut items: Vec<String>, keep: usize) -> Vec<String> {
    if items.len() > 2 * keep + 1 {
        items = [&items[..keep], &["…".to_string()], &items[items.len() - keep..]].concat();
    }
    items
}
