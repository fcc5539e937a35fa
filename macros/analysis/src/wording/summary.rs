//! The first error of a grammar with many conflicts.

use foretoken_model::diagnostic::Diagnostic;

use super::Narrator;
use super::advice::ROUTINE;
use crate::conflict::{Advice, FixPlan, Standard};

impl Narrator<'_> {
    pub(super) fn summary(&self, plan: &FixPlan) -> Diagnostic {
        let name = &self.grammar.name;
        let total = plan.advice.len();
        let share = |count: usize| {
            if count == total { "all of them".to_string() } else { format!("{count} of them") }
        };
        let title = format!("`{}` is not LL(1): it has {total} conflicts", name.text);
        let mut error = Diagnostic::error(name.span, title);
        let routine: Vec<&Advice> =
            plan.advice.iter().filter(|advice| advice.is_routine()).collect();
        if !routine.is_empty() {
            error = error.help(format!("to mend {}; {ROUTINE}:", share(routine.len())));
            let edits: Vec<_> = routine.iter().flat_map(|advice| advice.edits()).collect();
            let attributes = self.attributes(&edits).into_iter();
            error.notes.extend(attributes.map(|attribute| format!("    put {attribute}")));
            error.notes.extend(match total - routine.len() {
                0 => None,
                1 => Some("the other one has an error of its own".to_string()),
                others => Some(format!("each of the other {others} has an error of its own")),
            });
        }
        let count = |standard| plan.advice.iter().filter(|advice| advice.meets(standard)).count();
        let tool = "`foretoken fix FILE`, from the crate foretoken-cli, makes the edits for";
        // A guess is checked again without the fixes that are left out, and may then be dropped.
        let guessed_share = |count: usize| {
            if count == total { share(count) } else { format!("up to {}", share(count)) }
        };
        match (count(Standard::Proved), count(Standard::Guessed)) {
            (_, 0) => error,
            (0, guessed) => error.help(format!("{tool} {} with `--guess`", guessed_share(guessed))),
            (proved, guessed) if proved == guessed => {
                error.help(format!("{tool} {}", share(proved)))
            }
            (proved, guessed) => error.help(format!(
                "{tool} {}, and with `--guess` for {}",
                share(proved),
                guessed_share(guessed)
            )),
        }
    }
}
