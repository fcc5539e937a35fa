//! `#[rewrite]`: removing left recursion, and then common prefixes.
//!
//! Both treat a reduction as one more symbol that must stay in its place, so
//! the actions and the tree are still those of the grammar as written.

mod factor;
mod left_recursion;
mod original;
mod twins;

use foretoken_model::graph;
pub(crate) use left_recursion::{Cycle, Obstacle, cycles};

use crate::bnf::{Bnf, NonterminalId};
use crate::sets::Sets;

/// Rewrites the rules that ask for it, and returns the new sets.
pub(crate) fn rewrite(bnf: &mut Bnf, sets: Sets) -> Sets {
    // An unused rule is still checked, so it must outlive the pruning. So must a predicate's item.
    let is_used = graph::reachable(&bnf.references(), bnf.entries.clone());
    let mut roots = bnf.entries.clone();
    for id in bnf.ids() {
        if !is_used[id] {
            roots.push(id);
        }
    }

    for cycle in &cycles(bnf, &sets) {
        if cycle.obstacle.is_none()
            && cycle.members.iter().any(|&member| bnf.nonterminals[member].rewrite)
        {
            left_recursion::remove(bnf, &cycle.members);
        }
    }
    let sets = prune(bnf, &roots);
    factor::factor(bnf, &sets);
    prune(bnf, &roots)
}

/// Empties the nonterminals that are no longer used, so that they add nothing to FOLLOW.
fn prune(bnf: &mut Bnf, roots: &[NonterminalId]) -> Sets {
    let is_used = graph::reachable(&bnf.references(), roots.to_vec());
    for id in bnf.ids() {
        if !is_used[id] {
            bnf.nonterminals[id].productions.clear();
        }
    }
    Sets::new(bnf)
}
