//! Checking a grammar again with some edits, and seeing what each did to its errors.

use foretoken_ir::terminals::Terminals;
use foretoken_model::{Grammar, RuleId, Span, graph};

use super::clash::{Clash, Found, Subject};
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
    allowed: usize,
    made: usize,
}

impl<'a> Trials<'a> {
    pub(super) fn new(grammar: &'a Grammar, terminals: &'a Terminals, checked: &Checked) -> Self {
        let allowed = (BUDGET / (checked.bnf.uses.len() + 1000)).max(MIN_TRIALS);
        Self { grammar, terminals, allowed, made: 0 }
    }

    pub(super) fn are_spent(&self) -> bool {
        self.made >= self.allowed
    }

    /// Whether so few are left that a better fix is not worth looking for.
    pub(super) fn are_scarce(&self) -> bool {
        self.made >= self.allowed / 2
    }

    /// Returns `None` if the edits leave the grammar without productions, without sentences,
    /// or without a rule that it needs.
    pub(super) fn run(&mut self, edits: &[&Edit]) -> Option<Checked> {
        let fixed = apply(self.grammar, edits);
        let replacements = standing_replacements(edits);
        let removed: Vec<RuleId> =
            replacements.iter().flat_map(|edit| edit.removed()).copied().collect();
        let checked = self.check(&fixed)?;
        if !removed.is_empty() {
            let is_used = reachable_rules(&fixed, &|id| !removed.contains(&id));
            if removed.iter().any(|&id| is_used[id]) {
                return None;
            }
        }
        Some(checked)
    }

    /// The same for a grammar that has its edits already.
    pub(super) fn check(&mut self, fixed: &Grammar) -> Option<Checked> {
        self.made += 1;
        let (bnf, _, problems) = lower(fixed, self.terminals, false);
        if !problems.is_empty() {
            return None;
        }
        let checked = Checked::new(bnf);
        checked.sets.all_productive(&checked.bnf).then_some(checked)
    }
}

/// What some edits have made of a grammar's errors.
pub(super) struct Comparison<'a> {
    after: &'a Checked,
    old: &'a [Found<'a>],
    pub(super) new: Vec<Found<'a>>,
    /// Those that the grammar did not have before.
    faults: Vec<Fault>,
    finder: LookaheadFinder<'a>,
}

/// A preference or a predicate that is in error.
struct Fault {
    span: Span,
    /// The rule in which a preference leaves an alternative unreachable.
    victim: Option<RuleId>,
}

fn faults(checked: &Checked) -> impl Iterator<Item = Fault> {
    let preferences = checked.prediction.shadowed.iter().map(|shadowed| Fault {
        span: shadowed.preference,
        victim: Some(checked.bnf.nonterminals[shadowed.nonterminal].rule),
    });
    let predicates = checked.problems.iter().filter_map(|problem| match *problem {
        RuleProblem::LeftRecursivePredicate { span, .. }
        | RuleProblem::PredicateNeverHolds { span, .. }
        | RuleProblem::PredicateHides { span, .. } => Some(Fault { span, victim: None }),
        _ => None,
    });
    preferences.chain(predicates)
}

impl<'a> Comparison<'a> {
    pub(super) fn new(before: &Checked, old: &'a [Found<'a>], after: &'a Checked) -> Self {
        let known: Vec<Span> = faults(before).map(|fault| fault.span).collect();
        Self {
            after,
            old,
            new: Clash::all(after),
            faults: faults(after).filter(|fault| !known.contains(&fault.span)).collect(),
            finder: LookaheadFinder::new(&after.bnf, &after.sets, &after.cycles),
        }
    }

    pub(super) fn has_faults(&self) -> bool {
        !self.faults.is_empty()
    }

    /// Whether one of the edits has caused an error that is no conflict.
    pub(super) fn is_at_fault(&self, edits: &[Edit]) -> bool {
        self.faults.iter().any(|fault| {
            edits.iter().any(|edit| match edit.span() {
                Some(span) => span == fault.span,
                None => edit.rule() == fault.victim,
            })
        })
    }

    /// Whether a new predicate has a copy of an item with a conflict in it, or would run into left recursion.
    pub(super) fn copies_conflict(&self, edits: &[Edit]) -> bool {
        edits.iter().any(|edit| {
            let Edit::Guard(_, guard) = edit else { return false };
            if self.reaches_left_recursion(guard.predicate.span) {
                return true;
            }
            let mut places = Vec::new();
            guard.predicate.visit(&mut |item| places.push(item.span));
            // The predicate and its group have the place of the choice, which is not copied.
            places.retain(|&place| place != guard.predicate.span);
            self.new.iter().any(|Found { clash, .. }| {
                let is_copied = places.iter().any(|place| place.holds(clash.place));
                is_copied || clash.place == guard.predicate.span && clash.is_in_helper_of_item()
            })
        })
    }

    /// Whether a new predicate is in a rule that still has a conflict. Its author will change
    /// that rule, and would then have to change the predicate's copy of its items too.
    pub(super) fn guards_unmended_rule(&self, edits: &[Edit]) -> bool {
        let is_unmended = |rule| self.new.iter().any(|found| found.clash.rule == rule);
        edits.iter().any(|edit| matches!(*edit, Edit::Guard(rule, _) if is_unmended(rule)))
    }

    fn reaches_left_recursion(&self, predicate: Span) -> bool {
        let Checked { bnf, cycles, .. } = self.after;
        if cycles.is_empty() {
            return false;
        }
        let instances =
            bnf.predicates().into_iter().filter(|&(id, _)| bnf.nonterminals[id].span == predicate);
        let is_read =
            graph::reachable(&bnf.references(), instances.map(|(_, test)| test.root).collect());
        cycles.iter().any(|cycle| is_read[cycle.members[0]])
    }

    /// Whether an edit has brought a conflict into a rule that had none.
    pub(super) fn troubles_sound_rule(&self, before: &Checked, edits: &[Edit]) -> bool {
        let recursive = before.cycles.iter().flat_map(|cycle| &cycle.members).copied();
        let open = before.prediction.conflicts.iter().map(|conflict| conflict.nonterminal);
        let had_conflict = |rule| {
            open.clone().chain(recursive.clone()).any(|id| before.bnf.nonterminals[id].rule == rule)
        };
        self.new.iter().any(|Found { clash, .. }| {
            // A predicate adds to what can follow the rules that it names.
            let is_cause = |edit: &Edit| {
                matches!(edit, Edit::Guard(..)) || edit.rule().is_none_or(|rule| rule == clash.rule)
            };
            edits.iter().any(is_cause) && !had_conflict(clash.rule)
        })
    }

    /// Whether some edits have removed a clash, and left nothing worse in its place.
    pub(super) fn is_mended(&mut self, clash: &Clash, edits: &[Edit]) -> bool {
        if clash.is_among(&self.new) || self.is_at_fault(edits) {
            return false;
        }
        let has_appeared = |is_like: &dyn Fn(&Clash) -> bool| {
            self.new.iter().any(|found| is_like(&found.clash) && !found.clash.is_among(self.old))
        };
        // Left recursion hides the conflicts that come after it, so those are no fault of its fix.
        if clash.is_left_recursion() {
            return !has_appeared(&|new| new.is_left_recursion() && new.rule == clash.rule);
        }
        // A rewrite that only moves a clash into a helper has gained nothing.
        !has_appeared(&|new| new.is_moved(clash))
            && edits.iter().all(|edit| self.does_no_harm(edit))
    }

    /// Whether each new clash that an edit may have made is one that the plan can go on with.
    pub(super) fn does_no_harm(&mut self, edit: &Edit) -> bool {
        let may_be_its_doing = |clash: &Clash| {
            edit.rule().is_none_or(|rule| rule == clash.rule) && !clash.is_among(self.old)
        };
        self.new.iter().all(|Found { clash, subject }| match (edit, subject) {
            _ if !may_be_its_doing(clash) => true,
            (Edit::Replace(..), _) | (_, Subject::Cycle(_)) => false,
            (_, Subject::Conflict(conflict)) if edit.is_attribute() => {
                self.old.iter().any(|old| clash.is_part_of(&old.clash))
                    || self.finder.fewest_tokens(conflict).is_some()
            }
            _ => edit.span().is_none_or(|span| !clash.rivals.contains(&span)),
        })
    }
}
