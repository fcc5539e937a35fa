//! An Earley recogniser: the judge of verdicts, error positions and expected sets.

use std::collections::BTreeSet;

use crate::random::{Grammar, Item};

#[derive(Clone, Copy, PartialEq)]
pub enum Symbol {
    Token(char),
    Rule(usize),
}

/// Plain productions. The grammar's own rules come first.
pub struct Earley {
    pub rules: Vec<Vec<Vec<Symbol>>>,
}

/// A rule, its alternative, the position in that, and where it began.
type State = (usize, usize, usize, usize);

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
            Item::Token(token) => return Symbol::Token(*token),
            Item::Rule(rule) => return Symbol::Rule(*rule),
            Item::Optional(item) => vec![vec![], vec![self.symbol(item)]],
            Item::Group(alternatives) => self.lower(alternatives),
            Item::List { item, may_be_empty, separator } => {
                let item = self.symbol(item);
                let (items, between) = (
                    Symbol::Rule(self.rules.len()),
                    Vec::from_iter(separator.map(|(token, _)| Symbol::Token(token))),
                );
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
        let next = |&(rule, alternative, position, _): &State| {
            self.rules[rule][alternative].get(position).copied()
        };
        let advanced = |states: &BTreeSet<State>, symbol| -> Vec<State> {
            states
                .iter()
                .filter(|state| next(state) == Some(symbol))
                .map(|state| (state.0, state.1, state.2 + 1, state.3))
                .collect()
        };
        let (mut chart, mut expectations): (Vec<BTreeSet<State>>, _) = (Vec::new(), Vec::new());
        let mut seeds: Vec<State> =
            (0..self.rules[0].len()).map(|alternative| (0, alternative, 0, 0)).collect();
        while !seeds.is_empty() {
            let here = chart.len();
            chart.push(BTreeSet::from_iter(seeds));
            let mut size = 0;
            while size < chart[here].len() {
                size = chart[here].len();
                for state in chart[here].clone() {
                    let added = match next(&state) {
                        Some(Symbol::Rule(rule)) => (0..self.rules[rule].len())
                            .map(|alternative| (rule, alternative, 0, here))
                            .collect(),
                        Some(Symbol::Token(_)) => Vec::new(),
                        None => advanced(&chart[state.3], Symbol::Rule(state.0)),
                    };
                    chart[here].extend(added);
                }
            }
            let expects = |state: &State| match next(state) {
                Some(Symbol::Token(token)) => Some(token),
                None if (state.0, state.3) == (0, 0) => Some('$'),
                _ => None,
            };
            expectations.push(chart[here].iter().filter_map(expects).collect());
            seeds = tokens
                .get(here)
                .map_or(Vec::new(), |&token| advanced(&chart[here], Symbol::Token(token)));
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
