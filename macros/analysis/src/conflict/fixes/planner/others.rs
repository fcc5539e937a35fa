//! The helps that start with "or". Each mends one cause by itself, outside the plan.

use super::{Planner, Spare};
use crate::conflict::causes::Cause;
use crate::conflict::fixes::candidates::Proposer;
use crate::conflict::fixes::clash::{Clash, Found, Subject};
use crate::conflict::fixes::edit::Edit;
use crate::conflict::fixes::plan::{Advice, Fix, FixPlan, Verdict};
use crate::conflict::fixes::trial::Comparison;

impl Planner<'_> {
    /// Beside a predicate, shows the simpler preference with the input that it would lose.
    pub(super) fn show_lossy_preferences(&mut self, plan: &mut FixPlan) {
        for Spare { clash, fix } in std::mem::take(&mut self.spares) {
            let cause = self.ledger.cause_of(&clash);
            let Advice { planned, others } = &mut plan.advice[cause];
            if let ([only], [preference]) = (&planned[..], &fix.edits[..])
                && matches!(only.edits[..], [Edit::Guard(..)])
                && only.loss().is_none()
                && preference.is_preference()
                && fix.loss().is_some()
                && others.is_empty()
                && self.mends_alone(&self.causes[cause], preference)
            {
                others.push(fix);
            }
        }
    }

    /// A way to write a rule anew that mends a cause by itself, in the grammar as written.
    pub(in crate::conflict) fn by_hand(
        &mut self,
        cause: &Cause<'_>,
        advice: &Advice,
    ) -> Option<Fix> {
        let proposer = Proposer::new(self.trials.grammar, self.original);
        let subject = Subject::of_cause(cause)[0];
        let mut candidates = proposer.all_by_hand(subject);
        if advice.planned.iter().any(|fix| fix.reads_again) {
            candidates.extend(proposer.widened(subject));
        }
        let edit = candidates.into_iter().find(|edit| self.mends_alone(cause, edit))?;
        Some(Fix::new(vec![edit], Verdict::Guess))
    }

    /// Whether an edit to the grammar as written removes every clash of a cause, and brings no other.
    fn mends_alone(&mut self, cause: &Cause<'_>, edit: &Edit) -> bool {
        if self.trials.are_spent() {
            return false;
        }
        let Some(after) = self.trials.run(&[edit]) else { return false };
        let clashes = Clash::all(self.original);
        let subjects = Subject::of_cause(cause);
        let comparison = Comparison::new(self.original, &clashes, &after);
        let is_of_another_cause = |Found { clash, .. }: &Found<'_>| {
            clash.is_among(&clashes)
                && subjects.iter().all(|&subject| Clash::new(self.original, subject) != *clash)
        };
        !comparison.has_faults() && comparison.new.iter().all(is_of_another_cause)
    }
}
