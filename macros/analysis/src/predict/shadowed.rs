//! Finding productions that a preference elsewhere keeps from ever ending.
//!
//! In `t "a"` with `t = #[greedy] "a"*`, every decision has a way to go, yet
//! `t` leaves no `"a"` for what comes after it.

use foretoken_core::format::TerminalId;
use foretoken_ir::TerminalSet;
use foretoken_model::Span;

use super::{Decision, Shadowed};
use crate::bnf::{Bnf, NonterminalId, Symbol};
use crate::sets::Sets;

/// For each nonterminal, the lookaheads before which it can end.
struct Endings {
    /// With no token taken.
    empty: Vec<TerminalSet>,
    /// With some taken.
    filled: Vec<TerminalSet>,
    all: TerminalSet,
}

pub(super) fn find(bnf: &Bnf, sets: &Sets, decisions: &[Decision]) -> Vec<Shadowed> {
    let endings = Endings::new(bnf, sets, decisions);
    let mut shadowed = Vec::new();
    for (head, index, production) in bnf.productions() {
        for (position, &symbol) in production.symbols.iter().enumerate() {
            let Symbol::Nonterminal(id) = symbol else { continue };
            let rest = &production.symbols[position + 1..];
            let next = sets.first_of(rest);
            if !sets.all_nullable(rest)
                && !next.meets(&endings.empty[id])
                && !next.meets(&endings.filled[id])
                && let Some(&terminal) = next.members().first()
                && let Some(preference) = culprit(bnf, decisions, id, terminal)
            {
                shadowed.push(Shadowed {
                    nonterminal: head,
                    production: index,
                    preference,
                    terminal,
                });
            }
        }
    }
    shadowed
}

impl Endings {
    fn new(bnf: &Bnf, sets: &Sets, decisions: &[Decision]) -> Self {
        let none = vec![sets.empty(); decisions.len()];
        let mut endings =
            Self { empty: none.clone(), filled: none, all: TerminalSet::full(bnf.terminal_count) };
        let sites = bnf.sites();
        let mut queue: Vec<_> = bnf.ids().collect();
        let mut is_queued = vec![true; decisions.len()];
        while let Some(id) = queue.pop() {
            is_queued[id] = false;
            if endings.update(bnf, &decisions[id], id) {
                for site in &sites[id] {
                    if !std::mem::replace(&mut is_queued[site.head], true) {
                        queue.push(site.head);
                    }
                }
            }
        }
        endings
    }

    /// Returns whether the nonterminal's sets grew.
    fn update(&mut self, bnf: &Bnf, decision: &Decision, id: NonterminalId) -> bool {
        let before = self.empty[id].len() + self.filled[id].len();
        for (index, production) in bnf.nonterminals[id].productions.iter().enumerate() {
            // The lookaheads before which all the symbols so far, from the right, are empty.
            let mut passing = self.all.clone();
            for &symbol in production.symbols.iter().rev() {
                let (filled, empty) = match symbol {
                    Symbol::Terminal(_) => (passing, TerminalSet::new(bnf.terminal_count)),
                    Symbol::Nonterminal(inner) => (
                        passing.intersection(&self.filled[inner]),
                        passing.intersection(&self.empty[inner]),
                    ),
                };
                self.filled[id].add_all(&filled);
                passing = empty;
            }
            if !passing.is_empty() {
                for (other, takes) in decision.takes.iter().enumerate() {
                    if other != index {
                        passing.remove_all(takes);
                    }
                }
                self.empty[id].add_all(&passing);
            }
        }
        self.empty[id].len() + self.filled[id].len() > before
    }
}

/// A preference within `id` that takes `terminal`.
fn culprit(
    bnf: &Bnf,
    decisions: &[Decision],
    id: NonterminalId,
    terminal: TerminalId,
) -> Option<Span> {
    let is_within = foretoken_model::graph::reachable(&bnf.references(), vec![id]);
    for (head, index, production) in bnf.productions() {
        if production.preference.is_some()
            && is_within[head]
            && decisions[head].takes[index].contains(terminal)
        {
            return production.preference;
        }
    }
    None
}
