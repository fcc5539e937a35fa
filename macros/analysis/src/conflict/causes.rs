//! Grouping clashes by cause: those that touch the same piece of source are one.

use std::collections::BTreeMap;

use super::examples::Examples;
use crate::Checked;
use crate::bnf::{Bnf, Site};
use crate::graph::UnionFind;
use crate::model::Span;
use crate::predict::Clash;
use crate::rewrite::Cycle;

/// Finding what puts a token in FOLLOW is a search, so it is done only this often.
const MAX_TRACED: usize = 60;

#[derive(Default)]
pub(super) struct Cause<'a> {
    pub(super) cycle: Option<&'a Cycle>,
    pub(super) clashes: Vec<&'a Clash>,
    /// The uses that put a clashing token in FOLLOW.
    pub(super) origins: Vec<Site>,
}

/// The causes, in source order.
pub(super) fn group<'a>(checked: &'a Checked, examples: &mut Examples<'_>) -> Vec<Cause<'a>> {
    let (bnf, cycles, clashes) = (&checked.bnf, &checked.cycles, &checked.prediction.clashes);
    // What each cycle and then each clash touches.
    let mut touched: Vec<Vec<Span>> = Vec::new();
    for cycle in cycles {
        let hiding = cycle.edges.iter().flat_map(|edge| {
            (0..edge.position).filter_map(|position| span_at(bnf, Site { position, ..*edge }))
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
    let mut origins = Vec::new();
    for (index, clash) in clashes.iter().enumerate() {
        let (nonterminal, terminal) = (&bnf.nonterminals[clash.nonterminal], clash.terminals[0]);
        let rivals =
            || clash.productions.iter().map(|&production| &nonterminal.productions[production]);
        let mut spans: Vec<Span> = rivals().map(|production| production.origin.span).collect();
        let is_recursive = cycles.iter().any(|cycle| cycle.members.contains(&clash.nonterminal));
        let starters = rivals()
            .filter(|production| checked.sets.first_of(&production.symbols).contains(terminal))
            .count();
        let is_by_follow = starters == 1 && index < MAX_TRACED && !is_recursive;
        let origin = if is_by_follow {
            examples.follow_origin(clash.nonterminal, terminal).map(|origin| origin.0)
        } else {
            None
        };
        spans.extend(origin.and_then(|origin| span_at(bnf, origin)));
        spans.extend(is_recursive.then_some(nonterminal.span));
        touched.push(spans);
        origins.push(origin);
    }

    let (mut groups, mut first_to_touch) = (UnionFind::new(touched.len()), BTreeMap::new());
    for (index, spans) in touched.iter().enumerate() {
        spans
            .iter()
            .for_each(|span| groups.join(index, *first_to_touch.entry(span).or_insert(index)));
    }
    let mut causes: BTreeMap<(Option<Span>, usize), Cause<'a>> = BTreeMap::new();
    for index in 0..touched.len() {
        let group = groups.find(index);
        let cause = causes.entry((touched[group].first().copied(), group)).or_default();
        match index.checked_sub(cycles.len()) {
            None => cause.cycle = cause.cycle.or(Some(&cycles[index])),
            Some(index) => {
                cause.clashes.push(&clashes[index]);
                cause.origins.extend(origins[index]);
            }
        }
    }
    causes.into_values().collect()
}

/// The place in the source of the symbol at a site.
fn span_at(bnf: &Bnf, site: Site) -> Option<Span> {
    bnf.production(site.head, site.production)
        .step_of(site.position)?
        .usage()
        .map(|usage| bnf.uses[usage].span)
}
