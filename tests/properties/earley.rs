//! An Earley recogniser: the judge of verdicts, error positions and expected sets.

use std::collections::BTreeSet;

use crate::mixed::judge::chart::{Chart, Symbol};
use crate::random::{Grammar, Item};

/// Plain productions. The grammar's own rules come first.
pub struct Earley {
    pub rules: Vec<Vec<Vec<Symbol>>>,
}

fn symbol_of(letter: char) -> Symbol {
    Symbol::Token(letter as usize)
}

pub fn letter_of(token: usize) -> char {
    u8::try_from(token).unwrap().into()
}

impl Earley {
    pub fn new(grammar: &Grammar) -> Self {
        let mut earley = Self { rules: vec![Vec::new(); grammar.rules.len()] };
        for (rule, alternatives) in grammar.rules.iter().enumerate() {
            earley.rules[rule] = earley.lower(alternatives);
        }
        earley
    }

    fn lower(&mut self, alternatives: &[Vec<Item>]) -> Vec<Vec<Symbol>> {
        alternatives
            .iter()
            .map(|items| items.iter().map(|item| self.symbol(item)).collect())
            .collect()
    }

    fn symbol(&mut self, item: &Item) -> Symbol {
        let alternatives = match item {
            Item::Token(token) => return symbol_of(*token),
            Item::Rule(rule) => return Symbol::Rule(*rule),
            Item::Optional(item) => vec![vec![], vec![self.symbol(item)]],
            Item::Group(alternatives) => self.lower(alternatives),
            Item::List { item, may_be_empty, separator } => {
                let item = self.symbol(item);
                let items = Symbol::Rule(self.rules.len());
                let between = Vec::from_iter(separator.map(|(token, _)| symbol_of(token)));
                self.rules.push(vec![vec![item], [&[items], &between[..], &[item]].concat()]);
                let trailing = separator
                    .is_some_and(|(_, trailing)| trailing)
                    .then(|| vec![items, between[0]]);
                [Some(vec![items]), trailing, may_be_empty.then(Vec::new)]
                    .into_iter()
                    .flatten()
                    .collect()
            }
        };
        self.rules.push(alternatives);
        Symbol::Rule(self.rules.len() - 1)
    }

    /// What may come after each prefix that some sentence has, `$` for the end.
    pub fn expectations(&self, tokens: &[char]) -> Vec<BTreeSet<char>> {
        let mut chart = Chart::new(&self.rules, &[]);
        let mut expectations = Vec::new();
        for next in tokens.iter().copied().map(Some).chain([None]) {
            let letters = chart.expected().into_iter().map(letter_of);
            let expected: BTreeSet<char> =
                letters.chain(chart.is_sentence().then_some('$')).collect();
            let fitting = next.filter(|next| expected.contains(next));
            expectations.push(expected);
            let Some(next) = fitting else { break };
            chart.push(next as usize);
        }
        expectations
    }

    /// The index of the first token that no sentence allows, and what could stand there.
    pub fn error(&self, tokens: &[char]) -> Option<(usize, BTreeSet<char>)> {
        let mut expectations = self.expectations(tokens);
        let last = expectations.pop()?;
        (expectations.len() < tokens.len() || !last.contains(&'$'))
            .then_some((expectations.len(), last))
    }
}
