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

impl<'a> Subject<'a> {
    /// There is at least one, and left recursion comes first.
    pub(super) fn of_cause(cause: &Cause<'a>) -> Vec<Self> {
        let mut all = Vec::new();
        for cycle in &cause.cycles {
            all.push(Self::Cycle(cycle));
        }
        for conflict in &cause.conflicts {
            all.push(Self::Conflict(conflict));
        }
        all
    }
}

impl Clash {
    pub(super) fn new(Checked { bnf, sets, .. }: &Checked, subject: Subject<'_>) -> Self {
        let (id, productions, terminals) = match subject {
            Subject::Cycle(cycle) => (cycle.members[0], &[][..], &[][..]),
            Subject::Conflict(own) => (own.nonterminal, &own.productions[..], &own.terminals[..]),
        };
        let own = &bnf.nonterminals[id];
        let (mut rivals, mut is_by_follow) = (Vec::new(), false);
        for &index in productions {
            let production = &own.productions[index];
            rivals.push(production.origin.span);
            is_by_follow |= !sets.can_start_with(&production.symbols, terminals[0]);
        }
        rivals.sort_unstable();
        rivals.dedup();
        Self { rule: own.rule, place: own.span, role: own.role, rivals, is_by_follow }
    }

    /// Each clash of a grammar once. Left recursion stands for the conflicts in its rules.
    pub(super) fn all(checked: &Checked) -> Vec<(Self, Subject<'_>)> {
        let mut is_recursive = vec![false; checked.bnf.nonterminals.len()];
        let mut all = Vec::new();
        let mut add = |subject| {
            let clash = Self::new(checked, subject);
            if !clash.is_among(&all) {
                all.push((clash, subject));
            }
        };
        for cycle in &checked.cycles {
            for &id in &cycle.members {
                is_recursive[id] = true;
            }
            add(Subject::Cycle(cycle));
        }
        for conflict in &checked.prediction.conflicts {
            if !is_recursive[conflict.nonterminal] {
                add(Subject::Conflict(conflict));
            }
        }
        all
    }

    pub(super) fn is_among(&self, all: &[(Self, Subject<'_>)]) -> bool {
        all.iter().any(|own| own.0.place.first == self.place.first && own.0 == *self)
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
    pub(super) fn is_left_of(&self, other: &Self) -> bool {
        self.place == other.place
            && self.rivals.is_empty() == other.rivals.is_empty()
            && self.rivals.iter().all(|rival| other.rivals.contains(rival))
    }
}
