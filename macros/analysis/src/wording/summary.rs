//! The first error of a grammar with many conflicts.

use foretoken_model::diagnostic::Diagnostic;

use super::Narrator;
use crate::conflict::{Fix, FixPlan};

impl Narrator<'_> {
    pub(super) fn summary(&self, plan: &FixPlan) -> Diagnostic {
        let (name, total) = (&self.grammar.name, plan.advice.len());
        let share = |count: usize| {
            if count == total { "all of them".to_string() } else { format!("{count} of them") }
        };
        let (mut routine, mut safe, mut edits) = (0, 0, Vec::new());
        for own in &plan.advice {
            if own.is_routine() {
                routine += 1;
                edits.append(&mut own.edits());
            }
            safe += usize::from(!own.planned.is_empty() && own.planned.iter().all(Fix::is_safe));
        }
        let mut error = Diagnostic::error(
            name.span,
            format!("`{}` is not LL(1): it has {total} conflicts", name.text),
        );
        if routine > 0 {
            error = error.help(format!(
                "to mend {}, with the same inputs, actions and trees:",
                share(routine)
            ));
            for own in &self.attributes(&edits) {
                error.notes.push(format!("    put {own}"));
            }
            error.notes.extend(match total - routine {
                0 => None,
                1 => Some("the other one has an error of its own".to_string()),
                others => Some(format!("each of the other {others} has an error of its own")),
            });
        }
        match safe {
            0 => error,
            count => error.help(format!(
                "`foretoken fix FILE`, from the crate foretoken-cli, makes the edits for {}",
                share(count)
            )),
        }
    }
}
