//! What factoring needs to know of the grammar as it was before any rule was factored.

use foretoken_core::format::Id;
use foretoken_ir::TerminalSet;
use foretoken_model::graph;

use super::twins::Twins;
use crate::bnf::{Bnf, Lookahead, NonterminalId, Production, Role, Step, Symbol};
use crate::sets::Sets;

pub(super) struct Original<'a> {
    pub(super) sets: &'a Sets,
    pub(super) productions: Vec<Vec<Production>>,
    pub(super) twins: Twins,
    /// By nonterminal: one more than the greatest among those that it can start with.
    /// A left-recursive one has none.
    pub(super) heights: Vec<Option<usize>>,
    /// The operators of a rule are not expandable, since they read that rule's own frame.
    /// Nor is a choice with predicates, which would then be asked before other alternatives.
    is_expandable: Vec<bool>,
    /// By nonterminal: the terminals that it may take at a point where it could also end.
    pub(super) open_ends: Vec<TerminalSet>,
}

impl<'a> Original<'a> {
    pub(super) fn new(bnf: &Bnf, sets: &'a Sets) -> Self {
        // Alike nonterminals must meet before either is expanded, so they share a height.
        let likeness = |id: NonterminalId| bnf.nonterminals[id].likeness;
        let mut corners = vec![Vec::new(); bnf.nonterminals.len()];
        for (id, starts) in NonterminalId::enumerate(&sets.left_corners(bnf)) {
            for &corner in starts {
                corners[likeness(id)].push(likeness(corner));
            }
        }
        let mut heights = vec![None; corners.len()];
        let mut depths = vec![0; corners.len()];
        for component in graph::components(&corners) {
            let below = component.iter().flat_map(|&id| &corners[id]);
            let depth = 1 + below.map(|&corner| depths[corner]).max().unwrap_or(0);
            component.iter().for_each(|&id| depths[id] = depth);
            if let [id] = component[..]
                && !corners[id].contains(&id)
            {
                heights[id] = Some(depth);
            }
        }
        let heights: Vec<_> = bnf.ids().map(|id| heights[likeness(id)]).collect();
        let mut is_expandable = Vec::new();
        let mut open_ends = vec![sets.empty(); corners.len()];
        let mut ends_in = vec![Vec::new(); corners.len()];
        for (id, nonterminal) in NonterminalId::enumerate(&bnf.nonterminals) {
            let is_plain = nonterminal.role != Role::Operators
                && nonterminal.productions.iter().all(|production| production.preference.is_none());
            let has_guard = nonterminal.productions.iter().any(|production| production.is_guarded);
            is_expandable.push(
                !matches!(nonterminal.role, Role::Operators | Role::Predicate)
                    && !has_guard
                    && heights[id].is_some(),
            );
            if is_plain
                && !has_guard
                && sets.nullable[id]
                && nonterminal.lookahead == Lookahead::One
            {
                open_ends[id].add_all(&sets.first[id]);
            }
            for production in &nonterminal.productions {
                for &symbol in production.symbols.iter().rev() {
                    if let Symbol::Nonterminal(last) = symbol {
                        ends_in[id].push(last);
                    }
                    if !sets.is_nullable(symbol) {
                        break;
                    }
                }
            }
        }
        TerminalSet::close_over(&ends_in, &mut open_ends);
        let productions: Vec<_> =
            bnf.nonterminals.iter().map(|nonterminal| nonterminal.productions.clone()).collect();
        Self { sets, productions, twins: Twins::new(bnf), heights, is_expandable, open_ends }
    }

    /// The nonterminal of a step, if its productions may be put in its place.
    pub(super) fn expandable(&self, step: Step) -> Option<NonterminalId> {
        match step {
            Step::Use(Symbol::Nonterminal(id), _) | Step::Continue(id)
                if self.is_expandable[id] =>
            {
                Some(id)
            }
            _ => None,
        }
    }
}
