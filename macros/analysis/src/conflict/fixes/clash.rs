//! Knowing a conflict again after an edit, which gives the nonterminals new numbers.

use foretoken_model::{RuleId, Span};

use crate::bnf::Role;
use crate::checked::Checked;
use crate::conflict::causes::Cause;
use crate::predict::Conflict;
use crate::rewrite::Cycle;

/// A conflict or a left recursion, by its places in the source.
#[derive(Clone, PartialEq, Eq)]
pub(super) struct Clash {
    pub(super) rule: RuleId,
    /// The rule, group or repetition that has to decide.
    pub(super) place: Span,
    role: Role,
    /// The alternatives that fit, in order. Left recursion has none.
    pub(super) rivals: Vec<Span>,
    /// Whether one of them fits by being empty.
    is_by_follow: bool,
}

/// What a clash is in one grammar.
#[derive(Clone, Copy)]
pub(super) enum Subject<'a> {
    Cycle(&'a Cycle),
    Conflict(&'a Conflict),
}

/// A clash, as it was found in one grammar.
pub(super) struct Found<'a> {
    pub(super) clash: Clash,
    pub(super) subject: Subject<'a>,
}

impl<'a> Subject<'a> {
    /// There is at least one, and left recursion comes first.
    pub(super) fn of_cause(cause: &Cause<'a>) -> Vec<Self> {
        let cycles = cause.cycles.iter().copied().map(Self::Cycle);
        cycles.chain(cause.conflicts.iter().copied().map(Self::Conflict)).collect()
    }
}

impl Clash {
    pub(super) fn new(Checked { bnf, sets, .. }: &Checked, subject: Subject<'_>) -> Self {
        let (id, productions, terminals) = match subject {
            Subject::Cycle(cycle) => (cycle.members[0], &[][..], &[][..]),
            Subject::Conflict(Conflict { nonterminal, productions, terminals }) => {
                (*nonterminal, &productions[..], &terminals[..])
            }
        };
        let head = &bnf.nonterminals[id];
        let productions = || productions.iter().map(|&index| &head.productions[index]);
        let mut rivals: Vec<Span> = productions().map(|rival| rival.origin.span).collect();
        rivals.sort_unstable();
        rivals.dedup();
        let is_by_follow =
            productions().any(|rival| !sets.can_start_with(&rival.symbols, terminals[0]));
        Self { rule: head.rule, place: head.span, role: head.role, rivals, is_by_follow }
    }

    /// Each clash of a grammar once. Left recursion stands for the conflicts in its rules.
    pub(super) fn all(checked: &Checked) -> Vec<Found<'_>> {
        let mut is_recursive = vec![false; checked.bnf.nonterminals.len()];
        for &id in checked.cycles.iter().flat_map(|cycle| &cycle.members) {
            is_recursive[id] = true;
        }
        let conflicts = checked.prediction.conflicts.iter();
        let conflicts = conflicts.filter(|conflict| !is_recursive[conflict.nonterminal]);
        let mut all = Vec::new();
        for subject in
            checked.cycles.iter().map(Subject::Cycle).chain(conflicts.map(Subject::Conflict))
        {
            let clash = Self::new(checked, subject);
            if !clash.is_among(&all) {
                all.push(Found { clash, subject });
            }
        }
        all
    }

    pub(super) fn is_among(&self, all: &[Found<'_>]) -> bool {
        // The first test is only a quick way out.
        all.iter().any(|found| found.clash.place.first == self.place.first && found.clash == *self)
    }

    pub(super) fn is_left_recursion(&self) -> bool {
        self.rivals.is_empty()
    }

    /// Whether it lies within a group or a predicate's item, and not in the choice to take that.
    pub(super) fn is_in_helper_of_item(&self) -> bool {
        matches!(self.role, Role::Group | Role::Prefix)
    }

    /// A rule's operators are a decision of their own.
    pub(super) fn shares_decision(&self, other: &Self) -> bool {
        self.place == other.place
            && (self.role == Role::Operators) == (other.role == Role::Operators)
    }

    /// Whether it is another clash in all but the helper that has it.
    pub(super) fn is_moved(&self, other: &Self) -> bool {
        self.place == other.place
            && self.rivals == other.rivals
            && self.is_by_follow == other.is_by_follow
    }

    /// Whether it is between alternatives of another clash, if perhaps at a later token.
    pub(super) fn is_part_of(&self, other: &Self) -> bool {
        self.place == other.place
            && self.is_left_recursion() == other.is_left_recursion()
            && self.rivals.iter().all(|rival| other.rivals.contains(rival))
    }
}
