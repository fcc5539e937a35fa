//! One plan for all the conflicts of a grammar.
//!
//! The plan grows in *stages*, the best sort of edit first. In each *round* of a stage, every open
//! clash gets its next candidate, and one trial judges them all. So the number of trials does not
//! grow with the number of conflicts. A candidate joins the plan if its clash is gone and it is
//! proved to keep every input; a guess must wait until no proof is found. The plan then starts
//! again from the first stage, since an edit can leave a smaller clash behind: `#[rewrite]` turns
//! `a b | a` into a dangling `b`.
//!
//! At the end, a cause that still has a clash loses all its edits, and each fix is judged once
//! more among all the others.

mod others;
mod review;

use foretoken_ir::terminals::Terminals;
use foretoken_model::Grammar;

use super::candidates::{Candidate, Proposer, Stage};
use super::clash::{Clash, Found};
use super::edit::Edit;
use super::judge::{Conflicts, Judge, MAX_SEARCH_STEPS, Sentence};
use super::ledger::Ledger;
use super::plan::{Fix, FixPlan, Verdict};
use super::trial::{Comparison, Trials};
use crate::checked::Checked;
use crate::conflict::Detail;
use crate::conflict::causes::Cause;

const STAGES: [Stage; 9] = [
    Stage::Operators,
    Stage::Recursion,
    Stage::Lookahead,
    Stage::Rewrite,
    Stage::Preference,
    Stage::Predicate,
    Stage::Guess,
    Stage::ByHand,
    Stage::LastResort,
];

/// Fewer edits are better put on the rules than on the struct.
const MIN_REWRITES_FOR_STRUCT: usize = 4;
/// After so many clashes of one decision in vain, a stage gives way to the next. The others get
/// their turn when the plan has grown; if it never does, their cause has no fix anyway.
const MAX_FAILURES_AT_DECISION: usize = 2;
/// With more clashes than this, they share the steps of so many searches for a loss.
const FULL_SEARCHES: usize = 4;
const MIN_SEARCH_STEPS: usize = MAX_SEARCH_STEPS / 10;

pub(in crate::conflict) struct Planner<'a> {
    trials: Trials<'a>,
    original: &'a Checked,
    causes: &'a [Cause<'a>],
    ledger: Ledger,
    tried: Vec<(Clash, Stage)>,
    /// For each clash, the first candidate that lacked only a proof, and the first that refused a sentence.
    spares: Vec<Spare>,
    /// Sentences that an earlier plan lost. Every guess must read them.
    suspects: Vec<Sentence>,
    /// The grammar with the plan, unless that is empty.
    pub(in crate::conflict) planned: Option<Checked>,
}

/// A fix to fall back on.
struct Spare {
    clash: Clash,
    fix: Fix,
}

/// The grammar with the plan so far.
struct Progress<'c> {
    checked: &'c Checked,
    clashes: &'c [Found<'c>],
}

/// A clash, and the candidates that it has left, last first.
struct Attempt<'c> {
    clash: &'c Clash,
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
            spares: Vec::new(),
            suspects: Vec::new(),
            planned: None,
        }
    }

    /// With a summary, one `#[rewrite]` on the struct may stand for many on the rules.
    pub(in crate::conflict) fn plan(&mut self, detail: Detail) -> FixPlan {
        self.grow(detail);
        self.suspects = self.judge_whole();
        if !self.suspects.is_empty() && !self.trials.are_scarce() {
            self.ledger = Ledger::new(self.original, self.causes);
            self.planned = None;
            self.tried.clear();
            self.spares.clear();
            self.grow(detail);
            self.judge_whole();
        }
        let mut plan = FixPlan { advice: self.ledger.advice() };
        self.confirm_proofs(&mut plan);
        self.show_lossy_preferences(&mut plan);
        plan
    }

    fn grow(&mut self, detail: Detail) {
        let mut may_mark_struct = detail == Detail::Summary;
        while !self.trials.are_spent() {
            let latest = self.planned.take();
            let checked = latest.as_ref().unwrap_or(self.original);
            let progress = Progress { checked, clashes: &Clash::all(checked) };
            let mut proposer = Proposer::new(self.trials.grammar, checked);
            let next = STAGES.iter().find_map(|&stage| {
                if stage == Stage::Lookahead
                    && std::mem::take(&mut may_mark_struct)
                    && let Some(after) = self.rewrite_all(&progress)
                {
                    return Some(after);
                }
                self.run_stage(stage, &progress, &mut proposer)
            });
            let is_done = next.is_none();
            self.planned = next.or(latest);
            if is_done {
                break;
            }
        }
        self.trim();
    }

    /// Takes `#[rewrite]` on the struct if it mends at least half of the causes.
    fn rewrite_all(&mut self, progress: &Progress<'_>) -> Option<Checked> {
        // A rewrite moves a preference, which can change what the grammar reads.
        if !progress.checked.prediction.applied.is_empty() || self.trials.grammar.rewrite {
            return None;
        }
        let mut edits = self.ledger.edits();
        edits.push(&Edit::RewriteAll);
        let after = self.trials.run(&edits)?;
        let mut comparison = Comparison::new(progress.checked, progress.clashes, &after);
        let mut mended: Vec<_> = self.ledger.causes().collect();
        for Found { clash, .. } in progress.clashes {
            if comparison.new.iter().any(|new| new.clash.is_part_of(clash)) {
                let unmended = self.ledger.cause_of(clash);
                mended.retain(|&cause| cause != unmended);
            }
        }
        if mended.len() < MIN_REWRITES_FOR_STRUCT.max(self.causes.len().div_ceil(2))
            || comparison.has_faults()
            || !comparison.does_no_harm(&Edit::RewriteAll)
        {
            return None;
        }
        let start = self.ledger.rewrite_all();
        self.ledger.follow(start, progress.clashes, &comparison.new);
        Some(after)
    }

    /// Returns the grammar with the plan, if that has grown.
    fn run_stage(
        &mut self,
        stage: Stage,
        progress: &Progress<'_>,
        proposer: &mut Proposer<'_>,
    ) -> Option<Checked> {
        let start = self.ledger.len();
        for _ in 0..MAX_FAILURES_AT_DECISION {
            let mut attempts = self.attempts(stage, progress.clashes, proposer);
            if attempts.is_empty() || self.trials.are_spent() {
                return None;
            }
            let mut after = None;
            while !attempts.is_empty() && !self.trials.are_spent() {
                after = self.run_round(stage, start, progress, &mut attempts);
            }
            if self.ledger.len() > start
                && let Some(after) = after.or_else(|| self.trials.run(&self.ledger.edits()))
                && let comparison = Comparison::new(progress.checked, progress.clashes, &after)
                && !comparison.has_faults()
            {
                self.ledger.follow(start, progress.clashes, &comparison.new);
                // A preference may have removed what kept its rule from being rewritten.
                let edits = self.ledger.edits_since(start);
                let has_new_preference = |clash: &Clash| {
                    edits.iter().any(|edit| edit.is_preference() && edit.rule() == Some(clash.rule))
                };
                self.tried.retain(|(clash, tried)| {
                    *tried != Stage::Rewrite || !has_new_preference(clash)
                });
                return Some(after);
            }
            self.ledger.truncate(start);
        }
        None
    }

    /// One clash of each decision that a stage has not yet tried. Two would get in each other's way.
    fn attempts<'c>(
        &mut self,
        stage: Stage,
        clashes: &'c [Found<'c>],
        proposer: &mut Proposer<'_>,
    ) -> Vec<Attempt<'c>> {
        let mut attempts: Vec<Attempt<'_>> = Vec::new();
        for Found { clash, subject } in clashes {
            let is_busy = stage != Stage::Lookahead
                && attempts.iter().any(|attempt| attempt.clash.shares_decision(clash));
            if is_busy || self.tried.iter().any(|(known, tried)| *tried == stage && known == clash)
            {
                continue;
            }
            self.tried.push((clash.clone(), stage));
            let mut candidates = proposer.propose(stage, *subject);
            candidates.extend(self.spare(clash, stage).map(|fix| fix.edits.clone()));
            candidates.reverse();
            if !candidates.is_empty() {
                attempts.push(Attempt { clash, candidates });
            }
        }
        attempts
    }

    /// The fix that was put aside for a later stage.
    fn spare(&self, clash: &Clash, stage: Stage) -> Option<&Fix> {
        let is_due = |fix: &Fix| match fix.verdict {
            Verdict::Loses(_) => stage == Stage::LastResort,
            _ => stage == Stage::Guess,
        };
        let spare = self.spares.iter().find(|spare| spare.clash == *clash && is_due(&spare.fix))?;
        Some(&spare.fix)
    }

    /// Tries the next candidate of each attempt. The stage's fixes are in the ledger from `start`
    /// on. Returns the trial if all the candidates joined the plan.
    fn run_round(
        &mut self,
        stage: Stage,
        start: usize,
        progress: &Progress<'_>,
        attempts: &mut Vec<Attempt<'_>>,
    ) -> Option<Checked> {
        let batch: Vec<Candidate> =
            attempts.iter_mut().filter_map(|attempt| attempt.candidates.pop()).collect();
        let mut edits = self.ledger.edits();
        edits.extend(batch.iter().flatten());
        let after = self.trials.run(&edits);
        let expected = self.ledger.len() + batch.len();
        if let Some(after) = &after {
            let earlier: Vec<Edit> = self.ledger.edits_since(start).into_iter().cloned().collect();
            let new_edits = earlier.iter().chain(batch.iter().flatten()).collect();
            let mut judge = Judge::new(progress.checked, after, new_edits, Conflicts::WillBeMended);
            let mut comparison = Comparison::new(progress.checked, progress.clashes, after);
            // A predicate in error stops the later stages, so the trial says nothing of the other candidates.
            let is_void =
                !after.is_sound && batch.iter().any(|edits| comparison.is_at_fault(edits));
            for (attempt, edits) in attempts.iter_mut().zip(&batch) {
                if is_void && !comparison.is_at_fault(edits) {
                    attempt.candidates.push(edits.clone());
                } else if comparison.is_mended(attempt.clash, edits)
                    && !judge.leaves_something_dead(edits)
                    && let steps = search_steps(progress.clashes.len())
                    && let Some(fix) = self.weigh(stage, attempt.clash, edits, &mut judge, steps)
                {
                    attempt.candidates.clear();
                    self.ledger.add(fix, attempt.clash);
                }
            }
        }
        attempts.retain(|attempt| !attempt.candidates.is_empty());
        after.filter(|_| self.ledger.len() == expected)
    }

    /// The fix, if a candidate that mends its clash is to join the plan now.
    fn weigh(
        &mut self,
        stage: Stage,
        clash: &Clash,
        edits: &[Edit],
        judge: &mut Judge<'_>,
        steps: usize,
    ) -> Option<Fix> {
        let fix = |verdict| Fix::new(edits.to_vec(), verdict);
        if let Some(verdict) = judge.prove(edits) {
            return Some(fix(verdict));
        }
        // A spare has been searched already, and `judge_whole` will search it again.
        if let Some(spare) = self.spare(clash, stage)
            && spare.is_same(&fix(Verdict::Guess))
        {
            return Some(spare.clone());
        }
        let may_find_proof =
            matches!(stage, Stage::Preference | Stage::Predicate) && !self.trials.are_scarce();
        if may_find_proof && self.spare(clash, Stage::Guess).is_some() {
            return None;
        }
        let loss = judge.find_loss(edits, &self.suspects, steps);
        let must_wait = if loss.is_some() { stage != Stage::LastResort } else { may_find_proof };
        let fix = fix(loss.map_or(Verdict::Guess, |sentence| Verdict::Loses(sentence.tokens)));
        if must_wait {
            self.spares.push(Spare { clash: clash.clone(), fix });
            return None;
        }
        Some(fix)
    }
}

/// The steps for one search, where so many may be needed.
fn search_steps(searches: usize) -> usize {
    (MAX_SEARCH_STEPS * FULL_SEARCHES / searches.max(FULL_SEARCHES)).max(MIN_SEARCH_STEPS)
}
