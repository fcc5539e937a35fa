//! Finding fixes by trying them: each is applied to a copy of the grammar, which is checked again.
//!
//! - `edit` is what a fix is made of, and `plan` is the result.
//! - `clash` knows a conflict again in an edited grammar.
//! - `choices`, `guards`, `operators`, `refactor`, `widen` and `candidates` think of edits that may mend one.
//! - `trial` tells whether they do, and `judge` what they do to the inputs.
//! - `idle` finds those that settle nothing, and `vet` checks a part of a plan by itself.
//! - `ledger` knows which error each belongs to, and `planner` puts them together.
//! - `ties` borrows the predicates for a fault of the lexer.

mod candidates;
mod choices;
mod clash;
mod edit;
mod guards;
mod idle;
mod judge;
mod ledger;
mod operators;
mod plan;
mod planner;
mod refactor;
mod ties;
mod trial;
mod vet;
mod widen;

pub(super) use candidates::has_infix_recursion;
pub use edit::{Edit, Guard, GuardPlace, Refactoring, Replacement, apply};
pub use plan::{Advice, Fix, FixPlan, Standard, Verdict};
pub(super) use planner::Planner;
pub(crate) use ties::{guards_against, guards_before};
pub use vet::vet;
