//! Grouping conflicts by cause: those that touch the same piece of source are one.

use foretoken_model::Span;

use super::examples::Examples;
use crate::bnf::{Role, Site};
use crate::checked::Checked;
use crate::graph::UnionFind;
use crate::map::Map;
use crate::predict::Conflict;
use crate::rewrite::Cycle;

#[derive(Default)]
pub(super) struct Cause<'a> {
    pub(super) cycles: Vec<&'a Cycle>,
    pub(super) conflicts: Vec<&'a Conflict>,
}

/// The causes, in source order.
pub(super) fn group<'a>(checked: &'a Checked, examples: &mut Examples<'_>) -> Vec<Cause<'a>> {
    let (bnf, cycles, conflicts) = (&checked.bnf, &checked.cycles, &checked.prediction.conflicts);
    // What each cycle and then each conflict touches.
    let mut touched: Vec<Vec<Span>> = Vec::new();
    for cycle in cycles {
        let hiding = cycle.edges.iter().flat_map(|edge| {
            (0..edge.position).filter_map(|position| bnf.span_at(Site { position, ..*edge }))
        });
        touched.push(
            cycle
                .members
                .iter()
                .map(|&member| bnf.nonterminals[member].span)
                .chain(hiding)
                .collect(),
        );
    }
    for conflict in conflicts {
        let (nonterminal, terminal) =
            (&bnf.nonterminals[conflict.nonterminal], conflict.terminals[0]);
        let rivals =
            || conflict.productions.iter().map(|&production| &nonterminal.productions[production]);
        let is_recursive = cycles.iter().any(|cycle| cycle.members.contains(&conflict.nonterminal));
        let starters = rivals()
            .filter(|production| checked.sets.first_of(&production.symbols).contains(terminal))
            .count();
        let is_by_follow = starters == 1 && examples.can_afford(terminal) && !is_recursive;
        let origin = if is_by_follow {
            examples.follow_origin(conflict.nonterminal, terminal).map(|origin| origin.0)
        } else {
            None
        };
        let mut spans: Vec<Span> = rivals().map(|production| production.origin.span).collect();
        // All operators are up against the same end of the operand, but each for its own reason.
        spans.retain(|_| origin.is_none() || nonterminal.role != Role::Operators);
        spans.extend(origin.and_then(|origin| bnf.span_at(origin)));
        spans.extend(is_recursive.then_some(nonterminal.span));
        touched.push(spans);
    }

    let (mut groups, mut first_to_touch) = (UnionFind::new(touched.len()), Map::default());
    for (index, spans) in touched.iter().enumerate() {
        spans
            .iter()
            .for_each(|span| groups.join(index, *first_to_touch.get_or_insert(*span, index)));
    }
    let (mut causes, mut places) = (Vec::<Cause<'a>>::new(), Map::default());
    for index in 0..touched.len() {
        let group = groups.find(index);
        let place = *places.get_or_insert((touched[group].first().copied(), group), causes.len());
        causes.resize_with(causes.len().max(place + 1), Cause::default);
        let cause = &mut causes[place];
        match index.checked_sub(cycles.len()) {
            None => cause.cycles.push(&cycles[index]),
            Some(index) => cause.conflicts.push(&conflicts[index]),
        }
    }
    places.iter().map(|&(_, place)| std::mem::take(&mut causes[place])).collect()
}
