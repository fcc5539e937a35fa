//! The words of every message. The stages only say what they found, as data.

mod advice;
mod conflicts;
mod evidence;
mod lexical;
mod names;
mod rules;
mod sentences;
mod stolen;

pub(crate) use lexical::token_problems;
pub(crate) use names::name_problem;
pub(crate) use rules::rule_problem;
pub(crate) use sentences::Narrator;
pub(crate) use stolen::theft;

/// Such as "a, b or c", with a count in place of a long tail.
fn list(items: &[String], conjunction: &str) -> String {
    match items {
        [] => String::new(),
        [only] => only.clone(),
        _ if items.len() > 5 => {
            format!("{} {conjunction} {} more", items[..4].join(", "), items.len() - 4)
        }
        [rest @ .., last] => format!("{} {conjunction} {last}", rest.join(", ")),
    }
}
