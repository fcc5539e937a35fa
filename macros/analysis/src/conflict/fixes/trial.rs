//! Checking a grammar again with some edits, and judging what each of them did.

use foretoken_ir::terminals::Terminals;
use foretoken_model::{Grammar, RuleId, Span};

use super::clash::{Clash, Subject};
use super::edit::{Edit, apply, standing_replacements};
use crate::checked::Checked;
use crate::lower::lower;
use crate::names::reachable_rules;
use crate::predict::LookaheadFinder;
use crate::problem::RuleProblem;

/// Uses of symbols that may be checked again, over all the trials of one build.
const BUDGET: usize = 400_000;
/// The largest grammars still get this many trials.
const MIN_TRIALS: usize = 12;

pub(super) struct Trials<'a> {
    pub(super) grammar: &'a Grammar,
    /// Those of the grammar as written, so that a sentence means the same in every trial.
    terminals: &'a Terminals,
    pub(super) left: usize,
}

impl<'a> Trials<'a> {
    pub(super) fn new(grammar: &'a Grammar, terminals: &'a Terminals, checked: &Checked) -> Self {
        Self {
            grammar,
            terminals,
            left: (BUDGET / (checked.bnf.uses.len() + 1000)).max(MIN_TRIALS),
        }
    }

    /// Returns `None` if the edits leave the grammar without productions, without sentences, or without a rule that it needs.
    pub(super) fn run(&mut self, edits: &[&Edit]) -> Option<Checked> {
        self.left = self.left.saturating_sub(1);
        let (fixed, mut removed) = (apply(self.grammar, edits), Vec::new());
        for edit in &standing_replacements(edits) {
            removed.extend_from_slice(edit.removed());
        }
        if !removed.is_empty() {
            let is_used = reachable_rules(&fixed, &|id| !removed.contains(&id));
            if removed.iter().any(|&id| is_used[id]) {
                return None;
            }
        }
        let (bnf, _, problems) = lower(&fixed, self.terminals, false);
        if !problems.is_empty() {
            return None;
        }
        let checked = Checked::new(bnf);
        checked.sets.all_productive(&checked.bnf).then_some(checked)
    }
}

/// What some edits have made of a grammar's errors.
pub(super) struct Comparison<'a> {
    old: &'a [(Clash, Subject<'a>)],
    pub(super) new: Vec<(Clash, Subject<'a>)>,
    /// The preferences and predicates that are newly in error, with the rule that suffers.
    faults: Vec<(Span, Option<RuleId>)>,
    finder: LookaheadFinder<'a>,
}

fn faults(checked: &Checked) -> Vec<(Span, Option<RuleId>)> {
    let shadowed = checked.prediction.shadowed.iter();
    let mut faults: Vec<_> = shadowed
        .map(|own| (own.preference, Some(checked.bnf.nonterminals[own.nonterminal].rule)))
        .collect();
    for problem in &checked.problems {
        if let RuleProblem::LeftRecursivePredicate { span, .. }
        | RuleProblem::PredicateNeverHolds { span, .. }
        | RuleProblem::PredicateHides { span, .. } = *problem
        {
            faults.push((span, None));
        }
    }
    faults
}

impl<'a> Comparison<'a> {
    pub(super) fn new(
        before: &Checked,
        old: &'a [(Clash, Subject<'a>)],
        after: &'a Checked,
    ) -> Self {
        let (known, mut faults) = (faults(before), faults(after));
        faults.retain(|fault| known.iter().all(|own| own.0 != fault.0));
        let finder = LookaheadFinder::new(&after.bnf, &after.sets, &after.cycles);
        Self { old, new: Clash::all(after), faults, finder }
    }

    pub(super) fn has_faults(&self) -> bool {
        !self.faults.is_empty()
    }

    /// Whether one of the edits has caused an error that is no conflict.
    pub(super) fn is_at_fault(&self, edits: &[Edit]) -> bool {
        self.faults.iter().any(|&(span, rule)| {
            edits.iter().any(|edit| edit.span().map_or(edit.rule() == rule, |own| own == span))
        })
    }

    /// Whether some edits have removed a clash, and left nothing worse in its place.
    pub(super) fn is_mended(&mut self, clash: &Clash, edits: &[Edit]) -> bool {
        if clash.is_among(&self.new) || self.is_at_fault(edits) {
            return false;
        }
        // Left recursion hides what comes after it.
        if clash.rivals.is_empty() {
            return !self.new.iter().any(|own| {
                own.0.rivals.is_empty() && own.0.rule == clash.rule && !own.0.is_among(self.old)
            });
        }
        // A rewrite that only moves a clash into a helper has gained nothing.
        let is_moved =
            self.new.iter().any(|own| own.0.is_moved(clash) && !own.0.is_among(self.old));
        !is_moved && edits.iter().all(|edit| self.does_no_harm(edit))
    }

    /// Whether each new clash that an edit may have made is one that the plan can go on with.
    pub(super) fn does_no_harm(&mut self, edit: &Edit) -> bool {
        let is_own = |clash: &Clash| {
            edit.rule().is_none_or(|rule| rule == clash.rule) && !clash.is_among(self.old)
        };
        self.new.iter().all(|(clash, subject)| match (edit, subject) {
            _ if !is_own(clash) => true,
            (Edit::Replace(..), _) | (_, Subject::Cycle(_)) => false,
            (
                Edit::RewriteAll | Edit::Rewrite(_) | Edit::Lookahead(..),
                Subject::Conflict(conflict),
            ) => {
                self.old.iter().any(|old| clash.is_left_of(&old.0))
                    || self.finder.fewest_tokens(conflict).is_some()
            }
            _ => edit.span().is_none_or(|span| !clash.rivals.contains(&span)),
        })
    }
}
