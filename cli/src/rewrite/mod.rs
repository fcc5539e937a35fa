//! The textbook's transformations, on plain productions.
//!
//! `#[rewrite]` must keep actions in their order, so what it builds does not
//! read like a grammar. This has only the language to keep, and its result is
//! judged by the macro's analysis.

mod draft;
mod factor;
mod left_recursion;
mod listing;
mod proper;
#[cfg(test)]
mod tests;

use anyhow::Result;
pub use draft::Draft;
use foretoken_analysis::bnf::NonterminalId;
pub use listing::rewritten_lines;

use crate::cfg::Cfg;
use crate::ll::Table;

/// How often rules are written out in the search for a prefix that they hide.
const MAX_UNFOLDINGS: usize = 6;

pub struct Rewritten {
    pub draft: Draft,
    /// What was done, a line each.
    pub changes: Vec<String>,
}

/// Which rule of a cycle ends up with the loop depends on their order. Books
/// take the written one, so the reverse is used only where it does better.
pub fn rewrite(cfg: &Cfg) -> Result<Rewritten> {
    cfg.refuse_unproductive_rules()?;
    let mut groups = cfg.left_recursion();
    let usual = rewrite_in_order(cfg, &groups)?;
    if groups.iter().all(|group| group.len() == 1) || usual.is_ll1() {
        return Ok(usual);
    }
    groups.iter_mut().for_each(|group| group.reverse());
    Ok(rewrite_in_order(cfg, &groups).ok().filter(Rewritten::is_ll1).unwrap_or(usual))
}

impl Rewritten {
    pub fn is_ll1(&self) -> bool {
        self.draft.analyze().is_ok_and(|cfg| Table::new(&cfg).conflicts().is_empty())
    }
}

fn rewrite_in_order(cfg: &Cfg, groups: &[Vec<NonterminalId>]) -> Result<Rewritten> {
    let mut draft = Draft::new(cfg);
    let mut changes = Vec::new();
    if !groups.is_empty() {
        left_recursion::remove(&mut draft, groups)?;
        // The method is sure to work only with no ε and no cycle, but it seldom needs that.
        if !draft.analyze()?.left_recursion().is_empty() {
            draft = Draft::new(cfg);
            proper::remove_empty_productions(&mut draft, cfg)?;
            proper::merge_cycles(&mut draft);
            let groups = draft.analyze()?.left_recursion();
            left_recursion::remove(&mut draft, &groups)?;
            changes.push("removed ε-productions and cycles, which hid left recursion".to_string());
        }
        changes.push(format!("removed left recursion from {}", draft.list(&groups.concat())));
    }
    let factored = factor::factor(&mut draft)?;
    if !factored.is_empty() {
        changes.push(format!("factored common prefixes out of {}", draft.list(&factored)));
    }
    if let Some((unfolded, rules)) = unfold_until_ll1(draft.clone()) {
        changes.push(format!(
            "wrote out the rules that hid a common prefix in {}",
            unfolded.list(&rules)
        ));
        draft = unfolded;
    }
    Ok(Rewritten { draft, changes })
}

/// Unfolding makes a grammar larger and need never end, so it counts only if it succeeds.
fn unfold_until_ll1(mut draft: Draft) -> Option<(Draft, Vec<NonterminalId>)> {
    let mut unfolded = Vec::new();
    for _ in 0..=MAX_UNFOLDINGS {
        let cfg = draft.analyze().ok()?;
        let conflicts = Table::new(&cfg).conflicts();
        if conflicts.is_empty() {
            return (!unfolded.is_empty()).then_some((draft, unfolded));
        }
        unfolded.extend(factor::unfold(&mut draft, &cfg, &conflicts).ok()?);
        factor::factor(&mut draft).ok()?;
    }
    None
}
