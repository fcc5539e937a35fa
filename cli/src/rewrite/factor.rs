//! Left factoring: `A → α β | α γ` becomes `A → α A'`, `A' → β | γ`.

use std::collections::{BTreeMap, BTreeSet, VecDeque};

use anyhow::{Result, ensure};
use foretoken_analysis::bnf::{NonterminalId, Symbol};
use foretoken_analysis::model::graph;

use super::draft::{Body, Draft};
use crate::cfg::Cfg;
use crate::ll::CellGroup;

/// Returns the rules that had a common prefix.
pub fn factor(draft: &mut Draft) -> Result<Vec<NonterminalId>> {
    let mut pending = VecDeque::from(draft.live_rules());
    let mut factored = Vec::new();
    while let Some(head) = pending.pop_front() {
        let count = draft.rules[head].bodies.len();
        let mut bodies = Vec::new();
        for mut alike in by_first_symbol(std::mem::take(&mut draft.rules[head].bodies)) {
            if alike.len() == 1 {
                bodies.append(&mut alike);
                continue;
            }
            let is_shared = |&at: &usize| alike.iter().all(|body| body.get(at) == alike[0].get(at));
            let length = (0..alike[0].len()).take_while(is_shared).count();
            let rest = draft.add_rule(head);
            bodies.push(draft.join(&alike[0][..length], &[Symbol::Nonterminal(rest)])?);
            alike.sort_by_key(|body| body.len() == length);
            draft.set_bodies(rest, alike.iter().map(|body| body[length..].to_vec()).collect());
            pending.push_back(rest);
        }
        factored.extend((bodies.len() < count).then_some(head));
        draft.set_bodies(head, bodies);
    }
    Ok(factored)
}

/// The distinct bodies in groups, each group at the place of its first member.
fn by_first_symbol(bodies: Vec<Body>) -> Vec<Vec<Body>> {
    let mut groups = Vec::new();
    let mut places = BTreeMap::new();
    let mut seen = BTreeSet::new();
    for body in bodies.into_iter().filter(|body| seen.insert(body.clone())) {
        let place = *places.entry(body.first().copied()).or_insert(groups.len());
        groups.resize(groups.len().max(place + 1), Vec::new());
        groups[place].push(body);
    }
    groups
}

/// Writes out the rules that conflicting alternatives start with, and returns their heads.
pub fn unfold(draft: &mut Draft, cfg: &Cfg, conflicts: &[CellGroup]) -> Result<Vec<NonterminalId>> {
    let corners = cfg.left_corners();
    let mut chosen = BTreeMap::<NonterminalId, BTreeSet<usize>>::new();
    for conflict in conflicts {
        let leader = |&production: &usize| match cfg.productions[production].body[..] {
            [Symbol::Nonterminal(first), ..] => Some((production, first)),
            _ => None,
        };
        let leaders: Vec<_> = conflict.productions.iter().filter_map(leader).collect();
        // If another alternative can start with this rule too, it is their common prefix, so it is not written out.
        let below: Vec<_> =
            leaders.iter().flat_map(|leader| corners[leader.1].iter().copied()).collect();
        let is_below = graph::reachable(&corners, below.clone());
        let first_production = cfg.nonterminals[conflict.nonterminal].productions[0];
        for (production, _) in leaders.into_iter().filter(|leader| !is_below[leader.1]) {
            chosen.entry(conflict.nonterminal).or_default().insert(production - first_production);
        }
    }
    ensure!(!chosen.is_empty(), "no conflicting alternative starts with a rule");
    for (&head, indices) in &chosen {
        draft.unfold(head, |index, _| indices.contains(&index))?;
    }
    Ok(chosen.into_keys().collect())
}
