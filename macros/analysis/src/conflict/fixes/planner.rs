//! One plan for all the conflicts of a grammar.
//!
//! The plan grows in *stages*, the cheapest sort of edit first. In each *round* of a stage,
//! every open clash gets its next candidate, and one trial judges them all. So the number of
//! trials does not grow with the number of conflicts. A candidate joins the plan if its clash is
//! gone and it refuses no sample. The plan then starts again from the first stage, since an edit
//! can leave a smaller clash behind: `#[rewrite]` turns `a b | a` into a dangling `b`.
//!
//! At the end, a cause that still has a clash loses all its edits, and the whole is checked once more.

use foretoken_ir::terminals::Terminals;
use foretoken_model::Grammar;

use super::candidates::{Candidate, Proposer, Stage};
use super::clash::{Clash, Subject};
use super::edit::Edit;
use super::ledger::Ledger;
use super::loss_search::{LossSearch, places};
use super::losses::Change;
use super::trial::{Comparison, Trials};
use super::{Advice, Fix, FixPlan};
use crate::checked::Checked;
use crate::conflict::causes::Cause;

const STAGES: [Stage; 8] = [
    Stage::Operators,
    Stage::Recursion,
    Stage::Lookahead,
    Stage::Rewrite,
    Stage::Preference,
    Stage::Predicate,
    Stage::ByHand,
    Stage::LastResort,
];

/// Fewer edits are better put on the rules than on the struct.
const MIN_REWRITES_FOR_STRUCT: usize = 4;

pub(in crate::conflict) struct Planner<'a> {
    trials: Trials<'a>,
    original: &'a Checked,
    causes: &'a [Cause<'a>],
    ledger: Ledger,
    tried: Vec<(Clash, Stage)>,
    search: LossSearch,
    /// For each clash, the first candidate that failed only by refusing a sentence.
    lossy: Vec<(Clash, Fix)>,
    /// The grammar with the plan, unless that is empty.
    pub(in crate::conflict) planned: Option<Checked>,
}

/// A clash, and the candidates that it has left, last first.
struct Attempt<'a> {
    clash: &'a Clash,
    subject: Subject<'a>,
    candidates: Vec<Candidate>,
}

impl<'a> Planner<'a> {
    pub(in crate::conflict) fn new(
        grammar: &'a Grammar,
        terminals: &'a Terminals,
        original: &'a Checked,
        causes: &'a [Cause<'a>],
    ) -> Self {
        Self {
            trials: Trials::new(grammar, terminals, original),
            original,
            causes,
            ledger: Ledger::new(original, causes),
            tried: Vec::new(),
            search: LossSearch::new(original),
            lossy: Vec::new(),
            planned: None,
        }
    }

    /// `may_mark_struct` lets one `#[rewrite]` on the struct stand for many on the rules.
    pub(in crate::conflict) fn plan(&mut self, may_mark_struct: bool) -> FixPlan {
        self.grow(may_mark_struct);
        if self.check_whole() {
            (self.ledger, self.planned) = (Ledger::new(self.original, self.causes), None);
            (self.tried, self.lossy) = (Vec::new(), Vec::new());
            self.grow(may_mark_struct);
            self.check_whole();
        }
        let mut advice = self.ledger.advice();
        for (clash, fix) in &std::mem::take(&mut self.lossy) {
            let cause = self.ledger.cause_of(clash);
            // Whoever is offered a predicate will ask why a preference does not do.
            let Advice { planned, others } = &mut advice[cause];
            if others.is_empty()
                && matches!(&planned[..], [Fix { edits, loss: None }] if matches!(edits[..], [Edit::Guard(..)]))
                && matches!(fix.edits[..], [Edit::Greedy(..) | Edit::Prefer(..)])
                && self.mends_alone(&self.causes[cause], &fix.edits[0])
            {
                others.push(fix.clone());
            }
        }
        FixPlan { advice }
    }

    fn grow(&mut self, mut may_mark_struct: bool) {
        while self.trials.left > 0 {
            let latest = self.planned.take();
            let before = latest.as_ref().unwrap_or(self.original);
            let (clashes, mut proposer) =
                (Clash::all(before), Proposer::new(self.trials.grammar, before));
            self.search.open = clashes.len();
            let next = STAGES.iter().find_map(|&stage| {
                if stage == Stage::Lookahead
                    && std::mem::take(&mut may_mark_struct)
                    && let Some(after) = self.rewrite_all(before, &clashes)
                {
                    return Some(after);
                }
                self.run_stage(stage, before, &clashes, &mut proposer)
            });
            let is_done = next.is_none();
            self.planned = next.or(latest);
            if is_done {
                break;
            }
        }
        while self.planned.as_ref().is_some_and(|own| self.ledger.drop_unfinished(&Clash::all(own)))
        {
            self.planned = self
                .trials
                .run(&self.ledger.edits())
                .filter(|own| !Comparison::new(self.original, &[], own).has_faults());
        }
        if self.planned.is_none() {
            self.ledger.truncate(0);
        }
    }

    /// Takes `#[rewrite]` on the struct if it mends at least half of the causes.
    fn rewrite_all(
        &mut self,
        before: &Checked,
        clashes: &[(Clash, Subject<'_>)],
    ) -> Option<Checked> {
        // A rewrite moves a preference, which can change what the grammar reads.
        if !before.prediction.applied.is_empty() || self.trials.grammar.rewrite {
            return None;
        }
        let mut edits = self.ledger.edits();
        edits.push(&Edit::RewriteAll);
        let after = self.trials.run(&edits)?;
        let mut comparison = Comparison::new(before, clashes, &after);
        let mut mended: Vec<_> = self.ledger.causes().collect();
        for (clash, _) in clashes {
            if comparison.new.iter().any(|new| new.0.is_left_of(clash)) {
                mended.retain(|&cause| cause != self.ledger.cause_of(clash));
            }
        }
        if mended.len() < MIN_REWRITES_FOR_STRUCT.max(self.causes.len().div_ceil(2))
            || comparison.has_faults()
            || !comparison.does_no_harm(&Edit::RewriteAll)
        {
            return None;
        }
        let start = self.ledger.rewrite_all();
        self.ledger.follow(start, clashes, &comparison.new);
        Some(after)
    }

    /// Returns the grammar with the plan, if that has grown.
    fn run_stage(
        &mut self,
        stage: Stage,
        before: &Checked,
        clashes: &[(Clash, Subject<'_>)],
        proposer: &mut Proposer<'_>,
    ) -> Option<Checked> {
        let start = self.ledger.len();
        loop {
            let mut attempts = self.attempts(stage, clashes, proposer);
            if attempts.is_empty() || self.trials.left == 0 {
                return None;
            }
            let mut after = None;
            while !attempts.is_empty() && self.trials.left > 0 {
                after = self.run_round((stage, start), (before, clashes), &mut attempts, proposer);
            }
            if self.ledger.len() > start
                && let Some(after) = after.or_else(|| self.trials.run(&self.ledger.edits()))
                && let comparison = Comparison::new(before, clashes, &after)
                && !comparison.has_faults()
            {
                self.ledger.follow(start, clashes, &comparison.new);
                // A preference may have removed what kept its rule from being rewritten.
                let edits = self.ledger.edits_since(start);
                let is_changed =
                    |clash: &Clash| edits.iter().any(|own| own.rule() == Some(clash.rule));
                self.tried.retain(|(clash, own)| {
                    stage != Stage::Preference || *own != Stage::Rewrite || !is_changed(clash)
                });
                return Some(after);
            }
            self.ledger.truncate(start);
        }
    }

    /// One clash of each decision that a stage has not yet tried. Two would get in each other's way.
    fn attempts<'c>(
        &mut self,
        stage: Stage,
        clashes: &'c [(Clash, Subject<'c>)],
        proposer: &mut Proposer<'_>,
    ) -> Vec<Attempt<'c>> {
        let mut attempts: Vec<Attempt<'_>> = Vec::new();
        for (clash, subject) in clashes {
            let is_busy = attempts.iter().any(|own| own.clash.shares_decision(clash))
                && stage != Stage::Lookahead;
            if is_busy || self.tried.iter().any(|own| own.1 == stage && own.0 == *clash) {
                continue;
            }
            self.tried.push((clash.clone(), stage));
            let mut candidates = proposer.propose(stage, *subject);
            for (own, fix) in &self.lossy {
                if stage == Stage::LastResort && own == clash {
                    candidates.push(fix.edits.clone());
                }
            }
            candidates.reverse();
            if !candidates.is_empty() {
                attempts.push(Attempt { clash, subject: *subject, candidates });
            }
        }
        attempts
    }

    /// Tries the next candidate of each attempt. Returns the trial if they all joined the plan.
    fn run_round(
        &mut self,
        (stage, start): (Stage, usize),
        (before, clashes): (&Checked, &[(Clash, Subject<'_>)]),
        attempts: &mut Vec<Attempt<'_>>,
        proposer: &Proposer<'_>,
    ) -> Option<Checked> {
        let (mut batch, mut edits) = (Vec::new(), self.ledger.edits());
        let mut new_places = places(self.ledger.edits_since(start));
        for attempt in attempts.iter_mut() {
            batch.extend(attempt.candidates.pop());
        }
        for candidate in &batch {
            edits.extend(candidate);
            new_places.append(&mut places(candidate));
        }
        let (after, expected) = (self.trials.run(&edits), self.ledger.len() + batch.len());
        if let Some(after) = &after {
            let mut comparison = Comparison::new(before, clashes, after);
            // A predicate in error stops the later stages, so the trial says nothing of the other candidates.
            let is_void =
                !after.is_sound && batch.iter().any(|edits| comparison.is_at_fault(edits));
            for (attempt, edits) in attempts.iter_mut().zip(batch) {
                if is_void && !comparison.is_at_fault(&edits) {
                    attempt.candidates.push(edits);
                } else if comparison.is_mended(attempt.clash, &edits) {
                    let is_shown = stage == Stage::LastResort
                        || self.lossy.iter().all(|own| own.0 != *attempt.clash);
                    let loss = self.search.loss(
                        &Change { before, after },
                        (attempt.clash, attempt.subject),
                        (&edits, &new_places),
                        &proposer.examples,
                        is_shown,
                    );
                    let fix = Fix { edits, loss };
                    if fix.loss.is_none() || stage == Stage::LastResort {
                        attempt.candidates.clear();
                        self.ledger.add(fix, attempt.clash);
                    } else if is_shown {
                        self.lossy.push((attempt.clash.clone(), fix));
                    }
                }
            }
        }
        attempts.retain(|own| !own.candidates.is_empty());
        after.filter(|_| self.ledger.len() == expected)
    }

    /// Notes in the plan what it loses as a whole, and says whether that is anything new.
    fn check_whole(&mut self) -> bool {
        let Some(after) = &self.planned else { return false };
        self.search.check_plan(&Change { before: self.original, after }, &mut self.ledger)
    }

    /// A way to write a rule anew that mends a cause by itself, in the grammar as written.
    pub(in crate::conflict) fn by_hand(&mut self, cause: &Cause<'_>) -> Option<Fix> {
        let proposer = Proposer::new(self.trials.grammar, self.original);
        for edits in proposer.by_hand(Subject::of_cause(cause)[0], true) {
            if self.mends_alone(cause, &edits[0]) {
                return Some(Fix { edits, loss: None });
            }
        }
        None
    }

    /// Whether an edit to the grammar as written removes every clash of a cause, and brings no other.
    fn mends_alone(&mut self, cause: &Cause<'_>, edit: &Edit) -> bool {
        if self.trials.left == 0 {
            return false;
        }
        let Some(after) = self.trials.run(&[edit]) else { return false };
        let (before, subjects) = (self.original, Subject::of_cause(cause));
        let clashes = Clash::all(before);
        let comparison = Comparison::new(before, &clashes, &after);
        let is_another = |clash: &Clash| {
            clash.is_among(&clashes)
                && subjects.iter().all(|&own| Clash::new(before, own) != *clash)
        };
        !comparison.has_faults() && comparison.new.iter().all(|own| is_another(&own.0))
    }
}
