//! Making a grammar proper: no ε-production but the start's, and no `A ⇒ A`.

use anyhow::Result;
use foretoken_analysis::bnf::Symbol;
use foretoken_analysis::model::graph;

use super::draft::{Body, Draft};
use crate::cfg::Cfg;

/// Writes each body with and without each of its nullable symbols. `draft` is still `cfg`.
pub fn remove_empty_productions(draft: &mut Draft, cfg: &Cfg) -> Result<()> {
    for head in cfg.ids() {
        let mut bodies = Vec::new();
        for body in cfg.bodies(head) {
            let mut variants = vec![Body::new()];
            for &symbol in body {
                let mut longer = Vec::new();
                for variant in variants {
                    if !cfg.sets.first_of(&[symbol]).is_empty() {
                        longer.push(draft.join(&variant, &[symbol])?);
                    }
                    longer.extend(cfg.sets.all_nullable(&[symbol]).then_some(variant));
                }
                variants = longer;
            }
            bodies.extend(variants.into_iter().filter(|variant| !variant.is_empty()));
        }
        draft.set_bodies(head, bodies);
    }
    for index in 0..draft.entries.len() {
        let old = draft.entries[index];
        if cfg.sets.nullable[old] {
            let new = draft.add_rule(old);
            let solid = (!cfg.sets.first[old].is_empty()).then(|| vec![Symbol::Nonterminal(old)]);
            draft.set_bodies(new, solid.into_iter().chain([Body::new()]).collect());
            draft.entries[index] = new;
        }
    }
    Ok(())
}

/// Rules that derive each other have one language, so the first takes all their alternatives.
pub fn merge_cycles(draft: &mut Draft) {
    let unit = |body: &Body| match body[..] {
        [Symbol::Nonterminal(id)] => Some(id),
        _ => None,
    };
    let edges: Vec<Vec<_>> =
        draft.rules.iter().map(|rule| rule.bodies.iter().filter_map(unit).collect()).collect();
    for group in graph::cyclic_components(&edges) {
        let mut bodies = Vec::new();
        for &member in &group {
            let alias = vec![vec![Symbol::Nonterminal(group[0])]];
            bodies.extend(std::mem::replace(&mut draft.rules[member].bodies, alias));
        }
        bodies.retain(|body| unit(body).is_none_or(|id| !group.contains(&id)));
        draft.set_bodies(group[0], bodies);
    }
}
