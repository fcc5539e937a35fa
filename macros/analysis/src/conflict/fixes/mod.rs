//! Finding fixes by trying them: each is applied to a copy of the grammar, which is checked again.
//!
//! - `edit` is what a fix is made of.
//! - `clash` knows a conflict again in an edited grammar.
//! - `choices`, `guards`, `operators`, `refactor` and `candidates` think of edits that may mend one.
//! - `samples`, `losses` and `loss_search` look for a sentence that an edit refuses.
//! - `trial` judges edits, `ledger` knows which error each belongs to, and `planner` puts them together.
//! - `ties` borrows the predicates for a fault of the lexer.

mod candidates;
mod choices;
mod clash;
mod edit;
mod guards;
mod ledger;
mod loss_search;
mod losses;
mod operators;
mod planner;
mod refactor;
mod samples;
mod ties;
mod trial;

pub(super) use candidates::has_infix_recursion;
pub use edit::{Edit, Guard, GuardPlace, Refactoring, Replacement, apply};
use foretoken_core::format::TerminalId;
pub(super) use planner::Planner;
pub(crate) use ties::{guards_against, guards_before};

/// Some edits that remove a conflict together.
#[derive(Clone, Debug)]
pub struct Fix {
    /// The edits.
    pub edits: Vec<Edit>,
    /// A sentence of the grammar as written that the edits refuse, if one was found.
    pub loss: Option<Vec<TerminalId>>,
}

impl Fix {
    /// The edits of some fixes, in order.
    pub(crate) fn edits_of<'a>(fixes: impl IntoIterator<Item = &'a Self>) -> Vec<&'a Edit> {
        let mut edits = Vec::new();
        for fix in fixes {
            edits.extend(&fix.edits);
        }
        edits
    }

    /// Whether it loses no sentence that was found, and needs no change to an action.
    /// A level is there to refuse some operands, so it never counts as safe.
    pub fn is_safe(&self) -> bool {
        self.loss.is_none()
            && !self.edits.iter().any(|edit| matches!(edit, Edit::Replace(..) | Edit::Level(..)))
    }
}

/// What can be done about one cause of conflicts.
#[derive(Clone, Debug, Default)]
pub struct Advice {
    /// Its share of the plan for the whole grammar. It is empty if none was found.
    pub planned: Vec<Fix>,
    /// Other ways, each of which mends it alone.
    pub others: Vec<Fix>,
}

impl Advice {
    /// The edits of the plan.
    pub fn edits(&self) -> Vec<&Edit> {
        Fix::edits_of(&self.planned)
    }

    /// Whether attributes of rules or of the struct mend it, which proves that nothing is lost.
    pub fn is_routine(&self) -> bool {
        let is_routine =
            |edit: &Edit| matches!(edit, Edit::RewriteAll | Edit::Rewrite(_) | Edit::Lookahead(..));
        !self.planned.is_empty()
            && self.planned.iter().all(Fix::is_safe)
            && self.edits().into_iter().all(is_routine)
    }
}

/// One plan for all the conflicts of a grammar. With its edits, only those remain that have no fix.
#[derive(Clone, Debug, Default)]
pub struct FixPlan {
    /// For each cause of conflicts, in source order.
    pub advice: Vec<Advice>,
}

impl FixPlan {
    /// All its edits. Some come more than once.
    pub fn edits(&self) -> Vec<&Edit> {
        let mut edits = Vec::new();
        for own in &self.advice {
            edits.append(&mut own.edits());
        }
        edits
    }

    /// The edits that are safe and allowed, and rest on none that is not.
    pub fn safe_edits(&self, is_allowed: &dyn Fn(&Edit) -> bool) -> Vec<&Edit> {
        let mut edits = Vec::new();
        for own in &self.advice {
            let is_unsafe = |fix: &Fix| !fix.is_safe() || !fix.edits.iter().all(is_allowed);
            let end = own.planned.iter().position(is_unsafe).unwrap_or(own.planned.len());
            edits.append(&mut Fix::edits_of(&own.planned[..end]));
        }
        edits
    }
}
