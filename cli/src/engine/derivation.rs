//! The sentential forms of a derivation.

use foretoken_analysis::bnf::Symbol;

use super::Run;
use crate::cfg::{EMPTY, ProductionId};

/// Symbols shown on each side of the place where the derivation goes on.
const CONTEXT: usize = 24;

/// Each production of an accepted run, with the form that it leads to.
pub fn sentential_forms(run: &Run<'_>) -> Vec<(ProductionId, String)> {
    let cfg = run.cfg;
    let is_rightmost = run.is_bottom_up();
    // A rightmost derivation is the mirror image of a leftmost one.
    let mut derived = Vec::new();
    let mut pending = vec![Symbol::Nonterminal(cfg.start)];
    let form_after = |production: ProductionId| {
        while let Some(terminal @ Symbol::Terminal(_)) = pending.pop() {
            derived.push(terminal);
        }
        let body = &cfg.productions[production].body;
        if is_rightmost {
            pending.extend(body)
        } else {
            pending.extend(body.iter().rev())
        }

        let nearest = |side: &[Symbol]| {
            let names = side.iter().rev().take(CONTEXT).map(|&symbol| cfg.name(symbol));
            names.chain((side.len() > CONTEXT).then_some("…")).collect::<Vec<_>>()
        };
        let (left, right) = if is_rightmost { (&pending, &derived) } else { (&derived, &pending) };
        let form: Vec<&str> = nearest(left).into_iter().rev().chain(nearest(right)).collect();
        (production, if form.is_empty() { EMPTY.to_string() } else { form.join(" ") })
    };
    run.derivation().into_iter().map(form_after).collect()
}
