//! The first error of a grammar with many conflicts.

use foretoken_model::diagnostic::Diagnostic;

use super::Narrator;
use crate::conflict::{Advice, Fix, FixPlan};

impl Narrator<'_> {
    pub(super) fn summary(&self, plan: &FixPlan) -> Diagnostic {
        let (name, total) = (&self.grammar.name, plan.advice.len());
        let share = |count: usize| {
            if count == total { "all of them".to_string() } else { format!("{count} of them") }
        };
        let routine: Vec<&Advice> = plan.advice.iter().filter(|own| own.is_routine()).collect();
        let mut error = Diagnostic::error(
            name.span,
            format!("`{}` is not LL(1): it has {total} conflicts", name.text),
        );
        if !routine.is_empty() {
            let edits: Vec<_> = routine.iter().flat_map(|own| own.edits()).collect();
            error = error.help(format!(
                "to mend {}, with the same inputs, actions and trees:",
                share(routine.len())
            ));
            error.notes.extend(self.attributes(&edits).iter().map(|own| format!("    put {own}")));
            error.notes.extend(match total - routine.len() {
                0 => None,
                1 => Some("the other one has an error of its own".to_string()),
                others => Some(format!("each of the other {others} has an error of its own")),
            });
        }
        let is_safe =
            |own: &&Advice| !own.planned.is_empty() && own.planned.iter().all(Fix::is_safe);
        match plan.advice.iter().filter(is_safe).count() {
            0 => error,
            count => error.help(format!(
                "`foretoken fix FILE`, from the crate foretoken-cli, makes the edits for {}",
                share(count)
            )),
        }
    }
}
