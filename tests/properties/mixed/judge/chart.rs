//! Earley's parser, which takes any context-free grammar.

use std::collections::{BTreeSet, HashMap, HashSet};
use std::ops::Range;

/// Derivations of one piece of a text past this many are left out.
pub const MAX_DERIVATIONS: usize = 300;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Symbol {
    Token(usize),
    Rule(usize),
}

/// The bodies of each rule. The first rule is the start.
pub type Bodies = Vec<Vec<Vec<Symbol>>>;

/// The derivations of each rule over each piece, so that an ambiguous text takes no exponential time.
type Derived = HashMap<(usize, Range<usize>), Vec<Derivation>>;

#[derive(Clone, Debug)]
pub struct Derivation {
    pub symbol: Symbol,
    /// For a rule, which of its bodies.
    pub body: usize,
    pub tokens: Range<usize>,
    pub children: Vec<Derivation>,
}

/// A body that is read up to `dot`, from the token `origin` on.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Item {
    rule: usize,
    body: usize,
    dot: usize,
    origin: usize,
}

pub struct Chart<'a> {
    bodies: &'a Bodies,
    /// The empty rules that a derivation may have only after the last token.
    ends: &'a [usize],
    /// The items before each token, and after the last.
    columns: Vec<Vec<Item>>,
    /// Each item with the index of its column.
    known: HashSet<(Item, usize)>,
    /// Each rule with the tokens that it derives.
    completed: HashSet<(usize, Range<usize>)>,
}

impl<'a> Chart<'a> {
    pub fn new(bodies: &'a Bodies, ends: &'a [usize]) -> Self {
        let mut chart = Self {
            bodies,
            ends,
            columns: Vec::new(),
            known: HashSet::new(),
            completed: HashSet::new(),
        };
        chart.add_column(chart.predict(0, 0));
        chart
    }

    pub fn push(&mut self, token: usize) {
        self.add_column(self.advance(self.columns.len() - 1, Symbol::Token(token)));
    }

    /// The tokens that may come next, provided that every body derives some text.
    pub fn expected(&self) -> BTreeSet<usize> {
        let token = |item: &Item| match self.next(item)? {
            Symbol::Token(token) => Some(token),
            Symbol::Rule(_) => None,
        };
        self.columns.last().into_iter().flatten().filter_map(token).collect()
    }

    pub fn is_sentence(&self) -> bool {
        self.completed.contains(&(0, 0..self.columns.len() - 1))
    }

    /// Those of all the tokens so far. No rule may derive just itself.
    pub fn derivations(&self) -> Vec<Derivation> {
        self.derive(Symbol::Rule(0), 0..self.columns.len() - 1, &mut Derived::new())
    }

    fn next(&self, item: &Item) -> Option<Symbol> {
        self.bodies[item.rule][item.body].get(item.dot).copied()
    }

    fn predict(&self, rule: usize, origin: usize) -> Vec<Item> {
        (0..self.bodies[rule].len()).map(|body| Item { rule, body, dot: 0, origin }).collect()
    }

    fn advance(&self, column: usize, symbol: Symbol) -> Vec<Item> {
        let waiting = self.columns[column].iter().filter(|item| self.next(item) == Some(symbol));
        waiting.map(|&item| Item { dot: item.dot + 1, ..item }).collect()
    }

    fn add_column(&mut self, mut pending: Vec<Item>) {
        let here = self.columns.len();
        let mut predicted = HashSet::new();
        self.columns.push(Vec::new());
        while let Some(item) = pending.pop() {
            if !self.known.insert((item, here)) {
                continue;
            }
            self.columns[here].push(item);
            match self.next(&item) {
                Some(Symbol::Rule(rule)) if self.completed.contains(&(rule, here..here)) => {
                    pending.push(Item { dot: item.dot + 1, ..item });
                }
                Some(Symbol::Rule(rule)) if predicted.insert(rule) => {
                    pending.extend(self.predict(rule, here))
                }
                None if self.completed.insert((item.rule, item.origin..here)) => {
                    pending.extend(self.advance(item.origin, Symbol::Rule(item.rule)));
                }
                _ => {}
            }
        }
    }

    fn derive(
        &self,
        symbol: Symbol,
        tokens: Range<usize>,
        derived: &mut Derived,
    ) -> Vec<Derivation> {
        let Symbol::Rule(rule) = symbol else {
            return vec![Derivation { symbol, body: 0, tokens, children: Vec::new() }];
        };
        if self.ends.contains(&rule) && tokens.end < self.columns.len() - 1 {
            return Vec::new();
        }
        if let Some(found) = derived.get(&(rule, tokens.clone())) {
            return found.clone();
        }
        let mut found = Vec::new();
        for (body, symbols) in self.bodies[rule].iter().enumerate() {
            let whole = Item { rule, body, dot: symbols.len(), origin: tokens.start };
            if self.known.contains(&(whole, tokens.end)) {
                let node = |children| Derivation { symbol, body, tokens: tokens.clone(), children };
                found.extend(self.sequences(whole, tokens.end, derived).into_iter().map(node));
            }
        }
        found.truncate(MAX_DERIVATIONS);
        derived.insert((rule, tokens), found.clone());
        found
    }

    /// The ways to derive the symbols before an item's dot, up to the token `end`.
    fn sequences(&self, item: Item, end: usize, derived: &mut Derived) -> Vec<Vec<Derivation>> {
        let Some(dot) = item.dot.checked_sub(1) else { return vec![Vec::new()] };
        let before = Item { dot, ..item };
        let last = self.bodies[item.rule][item.body][dot];
        let fits = |&cut: &usize| match last {
            _ if !self.known.contains(&(before, cut)) => false,
            Symbol::Token(_) => cut + 1 == end,
            Symbol::Rule(rule) => self.completed.contains(&(rule, cut..end)),
        };
        let mut found = Vec::new();
        for cut in (item.origin..=end).filter(fits) {
            let lasts = self.derive(last, cut..end, derived);
            for start in self.sequences(before, cut, derived) {
                let room = MAX_DERIVATIONS - found.len();
                found.extend(
                    lasts
                        .iter()
                        .take(room)
                        .map(|last| [&start[..], std::slice::from_ref(last)].concat()),
                );
            }
        }
        found
    }
}
