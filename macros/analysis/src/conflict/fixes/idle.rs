//! Finding the preferences and predicates of a plan that the macro would call useless.
//!
//! A later edit can settle what an earlier one was for. And a predicate copies items with their
//! preferences, which may settle nothing in the copy, as other tokens follow it there.

use foretoken_model::{Grammar, Item, ItemKind, Span};

use super::edit::{Edit, Part, apply, visit_item, visit_marks, visit_parts};
use super::trial::Trials;
use crate::checked::Checked;
use crate::conflict::rule_checks::{idle_predicates, idle_preferences};

/// What settles nothing.
#[derive(Default)]
pub(super) struct Idle {
    /// The places of preferences and predicates.
    pub(super) places: Vec<Span>,
    /// The preferences and predicates that a new predicate has copied.
    pub(super) copies: Vec<Copied>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Copied {
    /// The new predicate.
    pub(super) guard: Span,
    /// What it has copied.
    pub(super) original: Span,
}

impl Idle {
    /// `after` is the grammar with the edits.
    pub(super) fn find(trials: &mut Trials<'_>, edits: &[&Edit], after: &Checked) -> Self {
        let is_choice =
            |edit: &&Edit| matches!(edit, Edit::Prefer(..) | Edit::Greedy(..) | Edit::Guard(..));
        if !edits.iter().any(is_choice) {
            return Self::default();
        }
        let mut fixed = apply(trials.grammar, edits);
        let copies = separate_copies(&mut fixed, edits);
        let separated = if copies.is_empty() { None } else { trials.check(&fixed) };
        let checked = separated.as_ref().unwrap_or(after);
        let rules = fixed.rules.iter();
        let mut places: Vec<Span> =
            rules.flat_map(|rule| idle_preferences(rule, checked)).collect();
        places.extend(idle_predicates(checked).map(|id| checked.bnf.nonterminals[id].span));
        let is_idle = |&index: &usize| separated.is_some() && places.contains(&copy_place(index));
        let copies = (0..copies.len()).filter(is_idle).map(|index| copies[index]).collect();
        Self { places, copies }
    }

    pub(super) fn has(&self, edit: &Edit) -> bool {
        matches!(edit, Edit::Prefer(..) | Edit::Greedy(..) | Edit::Guard(..))
            && edit.span().is_some_and(|span| self.places.contains(&span))
    }

    pub(super) fn has_copy_in(&self, edit: &Edit) -> bool {
        matches!(edit, Edit::Guard(..))
            && self.copies.iter().any(|copy| edit.span() == Some(copy.guard))
    }
}

/// A place that no source has.
fn copy_place(index: usize) -> Span {
    let first = u32::MAX - u32::try_from(index).unwrap_or(0);
    Span { first, last: first }
}

/// Gives what each new predicate has copied a place of its own, as it will have in the text.
fn separate_copies(fixed: &mut Grammar, edits: &[&Edit]) -> Vec<Copied> {
    let guards = edits.iter().filter(|edit| matches!(edit, Edit::Guard(..)));
    let guards: Vec<Span> = guards.filter_map(|edit| edit.span()).collect();
    let mut copies = Vec::new();
    for rule in fixed.rules.iter_mut().filter(|_| !guards.is_empty()) {
        visit_parts(&mut rule.alternatives, &mut |part| {
            let Part::Item(Item { kind: ItemKind::Predicate(_, tested), span, .. }) = part else {
                return;
            };
            let guard = *span;
            if !guards.contains(&guard) {
                return;
            }
            let mut separate = |place: &mut Span| {
                copies.push(Copied { guard, original: *place });
                *place = copy_place(copies.len() - 1);
            };
            visit_marks(tested, &mut |mark| mark.iter_mut().for_each(&mut separate));
            visit_item(tested, &mut |part| {
                if let Part::Item(Item { kind: ItemKind::Predicate(..), span, .. }) = part {
                    separate(span);
                }
            });
        });
    }
    copies
}
