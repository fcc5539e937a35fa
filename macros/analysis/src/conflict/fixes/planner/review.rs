//! The last look at a plan: taking out what is unfinished or harmful, and judging the rest as a whole.

use std::collections::BTreeSet;

use foretoken_model::RuleId;

use super::{Planner, search_steps};
use crate::checked::Checked;
use crate::conflict::fixes::clash::Clash;
use crate::conflict::fixes::edit::Edit;
use crate::conflict::fixes::idle::Idle;
use crate::conflict::fixes::judge::{Conflicts, Judge, Sentence};
use crate::conflict::fixes::plan::{Fix, FixPlan, Standard, Verdict};
use crate::conflict::fixes::trial::Comparison;
use crate::conflict::fixes::vet::keep_sound;

impl Planner<'_> {
    /// Takes fixes out of the plan until each that is left is needed, and does no harm.
    pub(super) fn trim(&mut self) {
        self.drop_needless_rewrites();
        while let Some(after) = self.planned.take() {
            if !self.prune(&after) {
                self.planned = Some(after);
                return;
            }
            let after = self.trials.run(&self.ledger.edits());
            self.planned =
                after.filter(|after| !Comparison::new(self.original, &[], after).has_faults());
        }
        self.ledger.truncate(0);
    }

    /// A rewrite comes before a predicate, which may then do all the work by itself.
    fn drop_needless_rewrites(&mut self) {
        let edits = self.ledger.edits();
        let is_rewritten = |&rule: &RuleId| {
            edits.iter().any(|edit| matches!(edit, Edit::Rewrite(other) if *other == rule))
        };
        let guards = edits.iter().filter(|edit| matches!(edit, Edit::Guard(..)));
        let rules: BTreeSet<RuleId> =
            guards.filter_map(|edit| edit.rule()).filter(is_rewritten).collect();
        for rule in rules {
            let Some(with) = self.planned.as_ref().filter(|_| !self.trials.are_spent()) else {
                return;
            };
            let is_it = |edit: &Edit| matches!(edit, Edit::Rewrite(other) if *other == rule);
            let mut edits = self.ledger.edits();
            edits.retain(|edit| !is_it(edit));
            let Some(without) = self.trials.run(&edits) else { continue };
            let clashes = Clash::all(with);
            let comparison = Comparison::new(with, &clashes, &without);
            // Without the rewrite, a preference would choose between other things.
            let has_preference = |edit: &&Edit| edit.is_preference() && edit.rule() == Some(rule);
            if !comparison.has_faults()
                && !edits.iter().any(has_preference)
                && comparison.new.iter().all(|found| found.clash.is_among(&clashes))
            {
                self.ledger.drop_idle(is_it);
                self.planned = Some(without);
            }
        }
    }

    /// Takes something out of the plan that is unfinished, useless or harmful.
    /// Returns whether there was anything.
    fn prune(&mut self, after: &Checked) -> bool {
        let comparison = Comparison::new(self.original, &[], after);
        if self.ledger.drop_unfinished(&comparison.new) {
            return true;
        }
        let idle = Idle::find(&mut self.trials, &self.ledger.edits(), after);
        if self.ledger.unmark_copies(&idle) || self.ledger.drop_idle(|edit| idle.has(edit)) {
            return true;
        }
        let mut judge = Judge::new(self.original, after, self.ledger.edits(), Conflicts::Remain);
        let harmful = self.ledger.fixes().position(|Fix { edits, .. }| {
            comparison.copies_conflict(edits)
                || edits.iter().any(|edit| idle.has_copy_in(edit))
                || judge.leaves_something_dead(edits)
        });
        harmful.inspect(|&index| self.ledger.remove(index)).is_some()
    }

    /// Gives each fix its verdict in the whole plan, and returns the sentences that are newly lost.
    pub(super) fn judge_whole(&mut self) -> Vec<Sentence> {
        let Some(after) = &self.planned else { return Vec::new() };
        let edits: Vec<Edit> = self.ledger.edits().into_iter().cloned().collect();
        let mut judge = Judge::new(self.original, after, edits.iter().collect(), Conflicts::Remain);
        let guesses = self.ledger.fixes().filter(|fix| fix.verdict == Verdict::Guess).count();
        let is_read = |tokens| {
            after.bnf.entries.iter().any(|&entry| after.derives(entry, tokens, &[]) == Some(true))
        };
        // More lookahead, added later, may have won a sentence back.
        let is_still_lossy: Vec<bool> =
            self.ledger.fixes().map(|fix| fix.loss().is_some_and(|loss| !is_read(loss))).collect();
        let mut lost = Vec::new();
        for (fix, is_still_lossy) in self.ledger.fixes_mut().zip(is_still_lossy) {
            fix.reads_again = judge.reads_nested_text(&fix.edits);
            if is_still_lossy {
                continue;
            }
            fix.verdict = judge.prove(&fix.edits).unwrap_or_else(|| {
                let loss = judge.find_loss(&fix.edits, &self.suspects, search_steps(guesses));
                lost.extend(loss.clone());
                loss.map_or(Verdict::Guess, |sentence| Verdict::Loses(sentence.tokens))
            });
        }
        lost
    }

    /// `foretoken fix` makes the proved fixes alone, so one that holds only beside a guess is a guess too.
    pub(super) fn confirm_proofs(&mut self, plan: &mut FixPlan) {
        let is_proved = |fix: &Fix| fix.meets(Standard::Proved);
        if self.ledger.fixes().all(is_proved) {
            return;
        }
        let claimed = plan.fixes(is_proved);
        let confirmed =
            keep_sound(&mut self.trials, self.original, claimed.clone(), Standard::Proved);
        for fix in plan.advice.iter_mut().flat_map(|advice| &mut advice.planned) {
            let is_among = |fixes: &[Fix]| fixes.iter().any(|other| other.is_same(fix));
            if is_among(&claimed) && !is_among(&confirmed) {
                fix.verdict = Verdict::Guess;
            }
        }
    }
}
