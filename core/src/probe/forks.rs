//! Probes in a grammar with lookahead or trials.
//!
//! Where a decision peeks past the tokens at hand, the probe *forks*: each branch assumes one
//! terminal there, and keeps to it from then on. No two branches assume the same, so their number
//! depends on the grammar alone, however deep the stack is. Terminals that the peek treats alike
//! share a branch, unless a later decision looks at that token again.
//!
//! It also forks at a trial whose answer is not known, with a branch for each answer.

use alloc::vec;
use alloc::vec::Vec;
use core::ops::Range;

use super::exact::{Assumptions, Lack, MAX_TOKENS, Probe, Question};
use super::facts::{Fact, TrialAnswers};
use super::memo::{Memo, Note};
use super::{Configuration, OnTrial, Verdict};
use crate::format::{CellId, RowId, Structure, TerminalId, TrialId};
use crate::step::Halt;

/// The search through a probe's branches. Only a grammar that [forks](crate::format::Tables::has_forks) links it.
#[derive(Clone, Copy)]
pub struct Forks(fn(Configuration<'_>, Question, OnTrial, &mut Memo) -> Verdict);

/// The one value of `Forks`.
pub const FORKS: Forks = Forks(best_verdict);

impl Forks {
    pub(super) fn best_verdict(
        self,
        from: Configuration<'_>,
        question: Question,
        on_trial: OnTrial,
        memo: &mut Memo,
    ) -> Verdict {
        self.0(from, question, on_trial, memo)
    }
}

/// What a branch has assumed at each fork on its way.
#[derive(Clone)]
struct Choices<'a> {
    /// For each assumed terminal: the row that it was assumed for.
    assumed_in: [RowId; MAX_TOKENS],
    /// For each assumed terminal: whether another row has looked at it.
    is_reread: [bool; MAX_TOKENS],
    answers: TrialAnswers<'a>,
}

type Branch<'a> = Probe<'a, Choices<'a>>;

impl Assumptions for Choices<'_> {
    fn read(&mut self, index: usize, row: RowId) {
        self.is_reread[index] |= self.assumed_in[index] != row;
    }

    fn read_all(&mut self) {
        self.is_reread = [true; MAX_TOKENS];
    }

    fn shift(&mut self) {
        self.answers.slot += 1;
    }

    fn trial(&mut self, trial: TrialId) -> Result<bool, Halt> {
        self.answers.ask(trial)
    }

    fn digest(&self) -> u64 {
        self.answers.digest()
    }
}

fn first_branch(from: Configuration<'_>, question: Question, on_trial: OnTrial) -> Branch<'_> {
    let pending = u8::try_from(from.pending.len()).ok();
    let answers = TrialAnswers {
        known: from.facts,
        known_slots: pending.filter(|_| on_trial == OnTrial::TryBoth).unwrap_or(u8::MAX),
        assumed: Vec::new(),
        slot: 0,
        stops: on_trial == OnTrial::StopIfUnknown,
        last_asked: TrialId(0),
    };
    let choices =
        Choices { assumed_in: [RowId(0); MAX_TOKENS], is_reread: [false; MAX_TOKENS], answers };
    Probe::new(from, question, choices)
}

/// The verdict of the first branch that accepts, or else of one that comes close.
fn best_verdict(
    from: Configuration<'_>,
    question: Question,
    on_trial: OnTrial,
    memo: &mut Memo,
) -> Verdict {
    let mut search = Search::new(first_branch(from, question, on_trial));
    let mut best = Verdict::Refused;
    while !best.is_accepted()
        && let Some((verdict, _)) = search.next_branch(Some(memo))
    {
        match verdict {
            Verdict::Undecided { .. } => return verdict,
            Verdict::Refused => {}
            _ => best = verdict,
        }
    }
    search.notes.into_iter().for_each(|note| memo.insert(note));
    best
}

impl Configuration<'_> {
    /// The next terminal on a short way to the end of a sentence.
    pub(crate) fn closer(&self, structure: &Structure) -> TerminalId {
        let mut first = first_branch(*self, Question::new(self.pending, &[]), OnTrial::TryBoth);
        first.keeps_last_frames = true;
        let mut search = Search::new(first);
        let mut best: Option<Branch<'_>> = None;
        // A verdict from the memo would not say where the branch has got to.
        while let Some((verdict, branch)) = search.next_branch(None) {
            let is_nearer = |best: &Branch<'_>| {
                distance(&branch, best, structure) < distance(best, &branch, structure)
            };
            if verdict.is_accepted() && best.as_ref().is_none_or(is_nearer) {
                best = Some(branch);
            }
        }
        let Some(best) = best else { return TerminalId::END };
        let callers = best.below.iter().chain(&best.above).rev().map(|frame| frame.state);
        let mut states = [best.state].into_iter().chain(callers);
        states.find_map(|state| structure.closers.get(state)).unwrap_or(TerminalId::END)
    }
}

/// The fewest tokens from a branch to the end, leaving out the frames that `other` has too.
fn distance(branch: &Branch<'_>, other: &Branch<'_>, structure: &Structure) -> usize {
    let frames = branch.below.iter().skip(other.below.len()).chain(&branch.above);
    let states = frames.map(|frame| frame.state).chain([branch.state]);
    states.map(|state| usize::from(structure.distances.get(state))).sum()
}

/// A probe that can go on in several ways.
struct Fork<'a> {
    probe: Branch<'a>,
    lack: Lack,
    /// The numbers of the terminals, or 0 and 1 for the answers of a trial, that are still to be assumed.
    untried: Range<u16>,
    /// How many of the search's notes lie on the way to it.
    notes: usize,
    /// The cells that need no further branch. The last may be that of the current branch.
    tried_cells: Vec<CellId>,
    /// Whether the current branch has looked at its terminal again, so that another with the same cell may go differently.
    is_reread: bool,
}

/// Visits the branches of a probe, depth first.
struct Search<'a> {
    first: Option<Branch<'a>>,
    forks: Vec<Fork<'a>>,
    /// The notes for the memo on the way to the current branch, each with the best verdict through it so far.
    notes: Vec<Note>,
}

impl<'a> Search<'a> {
    fn new(probe: Branch<'a>) -> Self {
        Self { first: Some(probe), forks: Vec::new(), notes: Vec::new() }
    }

    /// Runs the next branch to its verdict.
    fn next_branch(&mut self, mut memo: Option<&mut Memo>) -> Option<(Verdict, Branch<'a>)> {
        loop {
            let mut probe = self.first.take().or_else(|| self.branch_off(memo.as_deref_mut()))?;
            let outcome = probe.run(memo.as_deref().unwrap_or(&Memo::default()), &mut self.notes);
            let Choices { is_reread, ref answers, .. } = probe.assumptions;
            let peeks = self.forks.iter_mut().filter(|fork| matches!(fork.lack, Lack::Token(_)));
            for (fork, is_reread) in peeks.zip(is_reread) {
                fork.is_reread |= is_reread;
            }
            match outcome {
                Ok(verdict) => {
                    if verdict != Verdict::Refused {
                        self.notes.iter_mut().for_each(|note| note.verdict = verdict);
                    }
                    return Some((verdict, probe));
                }
                Err(Lack::TrialAnswer) if answers.stops => {
                    let verdict =
                        Verdict::Undecided { slot: answers.slot, trial: answers.last_asked };
                    return Some((verdict, probe));
                }
                Err(lack) => self.forks.push(Fork {
                    untried: match lack {
                        Lack::Token(_) => 0..probe.tables.first_trivia.0,
                        Lack::TrialAnswer => 0..2,
                    },
                    probe,
                    lack,
                    notes: self.notes.len(),
                    tried_cells: vec![CellId::REFUSE],
                    is_reread: false,
                }),
            }
        }
    }

    /// The next branch of the latest fork that has one. The notes past that fork are then final.
    fn branch_off(&mut self, memo: Option<&mut Memo>) -> Option<Branch<'a>> {
        loop {
            let fork = self.forks.last_mut()?;
            if let Some(branch) = fork.next_branch() {
                let finished = self.notes.drain(fork.notes..);
                if let Some(memo) = memo {
                    finished.for_each(|note| memo.insert(note));
                }
                return Some(branch);
            }
            self.forks.pop();
        }
    }
}

impl<'a> Fork<'a> {
    fn next_branch(&mut self) -> Option<Branch<'a>> {
        let Lack::Token(row) = self.lack else {
            let matches = self.untried.next()? == 1;
            let mut branch = self.probe.clone();
            let answers = &mut branch.assumptions.answers;
            answers.assumed.push(Fact::new(answers.slot, answers.last_asked, matches));
            return Some(branch);
        };
        if core::mem::take(&mut self.is_reread) {
            self.tried_cells.pop();
        }
        let cell_of = |terminal| self.probe.tables.lookup(row, terminal);
        let mut terminals = self.untried.by_ref().map(TerminalId);
        let terminal =
            terminals.find(|&terminal| !self.tried_cells.contains(&cell_of(terminal)))?;
        self.tried_cells.push(cell_of(terminal));
        let mut branch = self.probe.clone();
        let index = usize::from(branch.question.len - branch.question.asked);
        branch.assumptions.assumed_in[index] = row;
        branch.question.push(terminal);
        Some(branch)
    }
}
