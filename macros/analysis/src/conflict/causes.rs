//! Grouping conflicts by cause: those that touch the same piece of source are one.

use std::collections::BTreeMap;

use foretoken_model::Span;
use foretoken_model::graph::UnionFind;

use super::examples::Examples;
use crate::bnf::{Role, Site};
use crate::checked::Checked;
use crate::predict::Conflict;
use crate::rewrite::Cycle;

#[derive(Default)]
pub(super) struct Cause<'a> {
    pub(super) cycles: Vec<&'a Cycle>,
    pub(super) conflicts: Vec<&'a Conflict>,
}

/// The causes, in source order.
pub(super) fn group<'a>(checked: &'a Checked, examples: &mut Examples<'_>) -> Vec<Cause<'a>> {
    let bnf = &checked.bnf;
    let cycles = &checked.cycles;
    let conflicts = &checked.prediction.conflicts;
    // What each cycle and then each conflict touches.
    let mut touched: Vec<Vec<Span>> = Vec::new();
    for cycle in cycles {
        let mut spans: Vec<_> =
            cycle.members.iter().map(|&member| bnf.nonterminals[member].span).collect();
        // A cycle also touches all that hides the recursion by being empty.
        for edge in &cycle.edges {
            for position in 0..edge.position {
                spans.extend(bnf.span_at(Site { position, ..*edge }));
            }
        }
        touched.push(spans);
    }
    for conflict in conflicts {
        let nonterminal = &bnf.nonterminals[conflict.nonterminal];
        let terminal = conflict.terminals[0];
        let mut spans = Vec::new();
        let mut starters = 0;
        for &production in &conflict.productions {
            let production = &nonterminal.productions[production];
            spans.push(production.origin.span);
            starters += usize::from(checked.sets.first_of(&production.symbols).contains(terminal));
        }
        let is_recursive = cycles.iter().any(|cycle| cycle.members.contains(&conflict.nonterminal));

        let is_by_follow = starters == 1 && examples.can_afford(terminal) && !is_recursive;
        if is_by_follow
            && let Some((origin, _)) = examples.follow_origin(conflict.nonterminal, terminal)
        {
            // Every operator has the end of the operand as its rival, so sharing that is no common cause.
            if nonterminal.role == Role::Operators {
                spans.clear();
            }
            spans.extend(bnf.span_at(origin));
        }
        if is_recursive {
            spans.push(nonterminal.span);
        }
        touched.push(spans);
    }

    let mut groups = UnionFind::new(touched.len());
    let mut first_to_touch = BTreeMap::new();
    for (index, spans) in touched.iter().enumerate() {
        for &span in spans {
            groups.join(index, *first_to_touch.entry(span).or_insert(index));
        }
    }
    let mut causes = Vec::<Cause<'a>>::new();
    let mut places = BTreeMap::new();
    for index in 0..touched.len() {
        let group = groups.find(index);
        let place = *places.entry((touched[group].first().copied(), group)).or_insert(causes.len());
        if place == causes.len() {
            causes.push(Cause::default());
        }
        let cause = &mut causes[place];
        match index.checked_sub(cycles.len()) {
            None => cause.cycles.push(&cycles[index]),
            Some(index) => cause.conflicts.push(&conflicts[index]),
        }
    }
    places.iter().map(|(_, &place)| std::mem::take(&mut causes[place])).collect()
}
