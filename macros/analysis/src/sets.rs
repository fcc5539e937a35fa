//! Nullable, FIRST and FOLLOW.
//!
//! FIRST and FOLLOW are each what a nonterminal holds directly, closed over an
//! "includes" graph, so they take one pass however the rules are ordered.
//!
//! A predicate of single tokens is empty, but lets only some lookaheads *pass*. In
//! `!"{" body`, the `{` of FIRST(body) does not get through. A grammar that has such
//! predicates takes the slower way of adding to the sets until nothing changes.

use foretoken_core::format::{Id, TerminalId};
use foretoken_ir::TerminalSet;
use foretoken_model::graph::{self, Route};

use crate::bnf::{Bnf, NonterminalId, Production, Role, Step, Symbol};

/// The sets of each nonterminal.
#[derive(Clone, Debug, Default)]
pub struct Sets {
    /// Whether it derives the empty text.
    pub nullable: Vec<bool>,
    /// The terminals that it can start with.
    pub first: Vec<TerminalSet>,
    /// The terminals that can come after it.
    pub follow: Vec<TerminalSet>,
    /// Its shortest derivation, unless it derives nothing.
    pub(crate) shortest: Vec<Option<Shortest>>,
    /// The lookaheads with which it can be empty. The list is empty if no predicate narrows any.
    passes: Vec<TerminalSet>,
    /// For a rule's operators: the terminals that follow only where a level keeps their operator out.
    pub(crate) shielded: Vec<(NonterminalId, TerminalSet)>,
    terminal_count: usize,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Shortest {
    /// In tokens. It saturates.
    pub(crate) length: u64,
    pub(crate) production: usize,
}

impl Sets {
    /// Computes the sets.
    pub fn new(bnf: &Bnf) -> Self {
        let shortest = shortest(bnf, 0);
        let empty = vec![TerminalSet::new(bnf.terminal_count); bnf.nonterminals.len()];
        let nullable: Vec<_> = shortest
            .iter()
            .map(|shortest| shortest.is_some_and(|shortest| shortest.length == 0))
            .collect();
        let mut sets = Self {
            nullable,
            first: empty.clone(),
            follow: empty,
            shortest,
            passes: Vec::new(),
            shielded: Vec::new(),
            terminal_count: bnf.terminal_count,
        };
        if bnf.predicates().iter().any(|entry| entry.1.passes.is_some()) {
            sets.narrow_first(bnf);
            sets.follow = sets.narrow_follow(bnf, &|_| None);
        } else {
            sets.find_first(bnf);
            sets.find_follow(bnf);
        }
        if bnf.has_levels {
            sets.find_shielded(bnf);
        }
        sets
    }

    fn narrow_first(&mut self, bnf: &Bnf) {
        self.passes = self.first.clone();
        until_settled(bnf, &mut |head, production| {
            let before = self.first[head].len() + self.passes[head].len();
            let first = self.first_of(&production.symbols);
            let passes = self.passes_of(&production.symbols);
            let tested = bnf.nonterminals[head]
                .predicate
                .as_ref()
                .and_then(|predicate| predicate.passes.as_ref());
            self.first[head].add_all(&first);
            self.passes[head].add_all(tested.unwrap_or(&passes));
            self.first[head].len() + self.passes[head].len() > before
        });
    }

    /// `barred` gives the terminals that do not count as following a step.
    fn narrow_follow(
        &self,
        bnf: &Bnf,
        barred: &dyn Fn(Step) -> Option<TerminalSet>,
    ) -> Vec<TerminalSet> {
        let mut follow = vec![self.empty(); bnf.nonterminals.len()];
        for &entry in &bnf.entries {
            follow[entry].insert(TerminalId::END);
        }
        until_settled(bnf, &mut |head, production| {
            let mut after = follow[head].clone();
            let mut has_grown = false;
            for &step in production.steps.iter().rev() {
                let Some(symbol) = step.visible_symbol() else { continue };
                if let Symbol::Nonterminal(id) = symbol {
                    let before = follow[id].len();
                    let mut added = after.clone();
                    if let Some(barred) = barred(step) {
                        added.remove_all(&barred);
                    }
                    follow[id].add_all(&added);
                    has_grown |= follow[id].len() > before;
                }
                after = after.intersection(&self.passes_of(&[symbol]));
                self.add_first(symbol, &mut after);
            }
            has_grown
        });
        follow
    }

    /// In `e "between" e@3 "and" e`, "and" follows `e`. But if it starts one operator, of level 3
    /// or less, the middle operand never takes it, and so has no choice to make.
    fn find_shielded(&mut self, bnf: &Bnf) {
        let tails: Vec<_> =
            bnf.ids().filter(|&id| bnf.nonterminals[id].role == Role::Operators).collect();
        let barred = |step: Step| {
            let Step::Operand(id, _, min_power) = step else { return None };
            let tail = tails
                .iter()
                .find(|&&tail| bnf.nonterminals[tail].name == bnf.nonterminals[id].name)?;
            let mut seen = self.empty();
            let mut barred = self.empty();
            for operator in &bnf.nonterminals[*tail].productions {
                let mut starts = self.first_of(&operator.symbols);
                barred.remove_all(&starts);
                starts.remove_all(&seen);
                seen.add_all(&starts);
                if operator.power < Some(min_power) && !operator.is_guarded {
                    barred.add_all(&starts);
                }
            }
            Some(barred)
        };
        let open = self.narrow_follow(bnf, &barred);
        for tail in tails {
            let mut shielded = self.follow[tail].clone();
            shielded.remove_all(&open[tail]);
            self.shielded.push((tail, shielded));
        }
    }

    fn find_first(&mut self, bnf: &Bnf) {
        for (head, _, production) in bnf.productions() {
            if let Some(&Symbol::Terminal(terminal)) = self.leading(&production.symbols).last() {
                self.first[head].insert(terminal);
            }
        }
        TerminalSet::close_over(&self.left_corners(bnf), &mut self.first);
    }

    fn find_follow(&mut self, bnf: &Bnf) {
        for &entry in &bnf.entries {
            self.follow[entry].insert(TerminalId::END);
        }
        let mut includes = vec![Vec::new(); bnf.nonterminals.len()];
        for (head, _, production) in bnf.productions() {
            let mut after = self.empty();
            let mut is_last = true;
            for &symbol in production.symbols.iter().rev() {
                if let Symbol::Nonterminal(id) = symbol {
                    self.follow[id].add_all(&after);
                    if is_last {
                        includes[id].push(head);
                    }
                }
                if !self.is_nullable(symbol) {
                    (after, is_last) = (self.empty(), false);
                }
                self.add_first(symbol, &mut after);
            }
        }
        TerminalSet::close_over(&includes, &mut self.follow);
    }

    /// For each nonterminal, those that can stand first in it.
    pub(crate) fn left_corners(&self, bnf: &Bnf) -> Vec<Vec<NonterminalId>> {
        let mut corners = vec![Vec::new(); bnf.nonterminals.len()];
        for (head, _, production) in bnf.productions() {
            for symbol in self.leading(&production.symbols) {
                if let Symbol::Nonterminal(id) = *symbol {
                    corners[head].push(id);
                }
            }
        }
        corners
    }

    /// The symbols up to the first that is not nullable.
    pub(crate) fn leading<'a>(&self, symbols: &'a [Symbol]) -> &'a [Symbol] {
        symbols
            .iter()
            .position(|&symbol| !self.is_nullable(symbol))
            .map_or(symbols, |last| &symbols[..=last])
    }

    pub(crate) fn empty(&self) -> TerminalSet {
        TerminalSet::new(self.terminal_count)
    }

    pub(crate) fn is_nullable(&self, symbol: Symbol) -> bool {
        matches!(symbol, Symbol::Nonterminal(id) if self.nullable[id])
    }

    /// Whether a sequence derives the empty text.
    pub fn all_nullable(&self, symbols: &[Symbol]) -> bool {
        symbols.iter().all(|&symbol| self.is_nullable(symbol))
    }

    /// Whether a terminal is in FIRST of a sequence.
    pub(crate) fn can_start_with(&self, symbols: &[Symbol], terminal: TerminalId) -> bool {
        self.leading(symbols).iter().any(|&symbol| match symbol {
            Symbol::Terminal(found) => found == terminal,
            Symbol::Nonterminal(id) => self.first[id].contains(terminal),
        })
    }

    pub(crate) fn add_first(&self, symbol: Symbol, set: &mut TerminalSet) {
        match symbol {
            Symbol::Terminal(terminal) => set.insert(terminal),
            Symbol::Nonterminal(id) => set.add_all(&self.first[id]),
        }
    }

    /// FIRST of a sequence.
    pub fn first_of(&self, symbols: &[Symbol]) -> TerminalSet {
        let mut first = self.empty();
        for &symbol in self.leading(symbols).iter().rev() {
            if let Symbol::Nonterminal(id) = symbol
                && let Some(passes) = self.passes.get(id.index())
            {
                first = first.intersection(passes);
            }
            self.add_first(symbol, &mut first);
        }
        first
    }

    /// The lookaheads with which a sequence can be empty.
    pub(crate) fn passes_of(&self, symbols: &[Symbol]) -> TerminalSet {
        if !self.all_nullable(symbols) {
            return self.empty();
        }
        let mut passes = TerminalSet::full(self.terminal_count);
        for &symbol in symbols {
            if let Symbol::Nonterminal(id) = symbol
                && let Some(allowed) = self.passes.get(id.index())
            {
                passes = passes.intersection(allowed);
            }
        }
        passes
    }

    /// The lookaheads with which the LL(1) table takes a production of `head`.
    pub fn predict(&self, head: NonterminalId, symbols: &[Symbol]) -> TerminalSet {
        let mut predict = self.first_of(symbols);
        if self.all_nullable(symbols) {
            predict.add_all(&self.follow[head].intersection(&self.passes_of(symbols)));
        }
        predict
    }

    /// The fewest tokens that a sequence derives.
    pub(crate) fn length_of(&self, symbols: &[Symbol]) -> u64 {
        let mut length = 0_u64;
        for symbol in symbols {
            length = length.saturating_add(match *symbol {
                Symbol::Terminal(_) => 1,
                Symbol::Nonterminal(id) => {
                    self.shortest[id].map_or(u64::MAX, |shortest| shortest.length)
                }
            });
        }
        length
    }

    /// The fewest tokens that a sequence derives, unless that takes more than `budget` symbols.
    pub(crate) fn shortest_tokens(
        &self,
        bnf: &Bnf,
        symbols: &[Symbol],
        budget: usize,
    ) -> Option<Vec<TerminalId>> {
        let mut tokens = Vec::new();
        let mut pending = symbols.iter().rev().copied().collect::<Vec<_>>();
        for _ in 0..=budget {
            match pending.pop() {
                None => return Some(tokens),
                Some(Symbol::Terminal(terminal)) => tokens.push(terminal),
                Some(Symbol::Nonterminal(id)) => {
                    let production = bnf.production(id, self.shortest[id]?.production);
                    pending.extend(production.symbols.iter().rev().copied());
                }
            }
        }
        None
    }

    /// Whether each nonterminal that has productions derives some text.
    pub(crate) fn all_productive(&self, bnf: &Bnf) -> bool {
        bnf.ids()
            .all(|id| self.shortest[id].is_some() || bnf.nonterminals[id].productions.is_empty())
    }
}

/// Updates each production, forwards and backwards in turn, until `update` says that nothing has grown.
pub(crate) fn until_settled(bnf: &Bnf, update: &mut dyn FnMut(NonterminalId, &Production) -> bool) {
    let mut productions = bnf.productions();
    let mut has_grown = true;
    while std::mem::take(&mut has_grown) {
        for &(head, _, production) in &productions {
            has_grown |= update(head, production);
        }
        productions.reverse();
    }
}

/// A production's length is known once those of its nonterminals are (Knuth).
/// `EOF` counts as `end_length` tokens.
pub(crate) fn shortest(bnf: &Bnf, end_length: u64) -> Vec<Option<Shortest>> {
    let sites = bnf.sites();
    // For each production: how many nonterminals it waits for, and its length so far.
    let mut waiting = vec![Vec::new(); bnf.nonterminals.len()];
    let mut ready = Vec::new();
    for (head, index, production) in bnf.productions() {
        let mut terminals = 0;
        for symbol in &production.symbols {
            terminals += usize::from(matches!(symbol, Symbol::Terminal(_)));
        }
        waiting[head].push((production.symbols.len() - terminals, terminals as u64));
        if terminals == production.symbols.len() {
            let is_end = bnf.is_end(Symbol::Nonterminal(head));
            let cost = if is_end { end_length } else { terminals as u64 };
            ready.push(Route { cost, node: head, via: index });
        }
    }
    let routes = graph::cheapest(bnf.nonterminals.len(), ready, &mut |settled, ready| {
        for site in &sites[settled.node] {
            let (missing, length) = &mut waiting[site.head][site.production];
            (*missing, *length) = (*missing - 1, length.saturating_add(settled.cost));
            if *missing == 0 {
                ready.push(Route { cost: *length, node: site.head, via: site.production });
            }
        }
    });
    routes
        .iter()
        .map(|route| route.map(|route| Shortest { length: route.cost, production: route.via }))
        .collect()
}
