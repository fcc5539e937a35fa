//! Checking that some fixes of a plan hold without the rest of it.

use foretoken_model::Grammar;

use super::clash::Clash;
use super::idle::Idle;
use super::judge::{Conflicts, Judge, MAX_SEARCH_STEPS};
use super::plan::{Fix, Standard, Verdict};
use super::trial::{Comparison, Trials};
use crate::checked::{Checked, Lowered};

/// Those of the fixes that together meet a standard and do no harm, each with its verdict
/// among them. They need not mend every conflict.
pub fn vet(grammar: &Grammar, fixes: Vec<Fix>, standard: Standard) -> Vec<Fix> {
    let lowered = Lowered::new(grammar);
    if fixes.is_empty() || !lowered.is_complete() {
        return Vec::new();
    }
    let original = Checked::new(lowered.bnf);
    let mut trials = Trials::new(grammar, &lowered.terminals, &original);
    keep_sound(&mut trials, &original, fixes, standard)
}

pub(super) fn keep_sound(
    trials: &mut Trials<'_>,
    original: &Checked,
    mut fixes: Vec<Fix>,
    standard: Standard,
) -> Vec<Fix> {
    let clashes = Clash::all(original);
    while !fixes.is_empty() {
        let edits = Fix::edits_of(&fixes);
        let Some(after) = trials.run(&edits) else { break };
        let comparison = Comparison::new(original, &clashes, &after);
        let idle = Idle::find(trials, &edits, &after);
        let mut judge = Judge::new(original, &after, edits, Conflicts::Remain);
        let mut with_verdict = |fix: &Fix| {
            let Fix { edits, .. } = fix;
            let is_harmful = comparison.is_at_fault(edits)
                || comparison.copies_conflict(edits)
                || comparison.guards_unmended_rule(edits)
                || comparison.troubles_sound_rule(original, edits)
                || edits.iter().any(|edit| idle.has(edit) || idle.has_copy_in(edit))
                || judge.leaves_something_dead(edits);
            let verdict = match judge.prove(edits) {
                _ if is_harmful => return None,
                Some(verdict) => verdict,
                None if standard == Standard::Proved => return None,
                None => match judge.find_loss(edits, &[], MAX_SEARCH_STEPS) {
                    Some(_) => return None,
                    None => Verdict::Guess,
                },
            };
            Some(Fix { verdict, ..fix.clone() })
        };
        let kept: Vec<Fix> = fixes.iter().filter_map(&mut with_verdict).collect();
        if kept.len() == fixes.len() {
            return if comparison.has_faults() { Vec::new() } else { kept };
        }
        // Those that are left may have relied on those that are gone.
        fixes = kept;
    }
    Vec::new()
}
