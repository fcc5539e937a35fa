//! The words of every message. The stages only say what they found, as data.

mod advice;
mod conflicts;
mod evidence;
mod lexical;
mod names;
mod rules;
mod sentences;
mod summary;
mod token_conflicts;

pub use advice::{Caution, caution};
pub(crate) use lexical::token_problems;
pub(crate) use names::name_problem;
pub(crate) use rules::rule_problem;
pub(crate) use sentences::Narrator;
pub use token_conflicts::caution_for_cure;
pub(crate) use token_conflicts::token_conflict;

/// Such as "a, b or c", with a count in place of a long tail.
fn list(items: &[String], conjunction: &str) -> String {
    match items.len() {
        ..=5 => whole_list(items, conjunction),
        count => format!("{} {conjunction} {} more", items[..4].join(", "), count - 4),
    }
}

fn whole_list(items: &[String], conjunction: &str) -> String {
    match items {
        [] => String::new(),
        [only] => only.clone(),
        [rest @ .., last] => format!("{} {conjunction} {last}", rest.join(", ")),
    }
}
