//! Probes in a grammar with lookahead or trials.
//!
//! Where a decision peeks past the tokens at hand, the probe *forks*: each branch
//! assumes one terminal there, and keeps to it from then on. No two branches
//! assume the same, so their number depends on the grammar alone, however deep
//! the stack is. Terminals that the peek treats alike get a branch each only if a
//! later decision looks at that token again.
//!
//! At a trial whose answer is not known, a probe about a token in the text stops and wants
//! that answer. One about a token that might be there forks, and assumes each answer.

use alloc::vec::Vec;

use super::facts::{Beliefs, Fact, TrialCode, Wanted};
use super::memo::Memo;
use super::probe::{
    Assumptions, Configuration, Doubt, MAX_TOKENS, Passed, Probe, ProbeCode, Question, Verdict,
    glance_from,
};
use super::{Halt, Machine};
use crate::format::{CellId, Extension, Packed, RowId, Structure, TerminalId, TrialId};

/// For the tables of a grammar that [forks](crate::format::Tables::has_forks).
pub const FORKS: Extension = Some(&ProbeCode { judge, surely_fits: glance_from });

/// The way that a branch has taken at each fork.
#[derive(Clone)]
struct Ways<'a> {
    /// For each terminal that is assumed: the row that it was assumed for.
    assumed_in: [RowId; MAX_TOKENS],
    /// For each of those: whether another row has looked at it.
    reread: [bool; MAX_TOKENS],
    trials: Option<&'static TrialCode>,
    beliefs: Beliefs<'a>,
}

type Branch<'a> = Probe<'a, Ways<'a>>;

impl Assumptions for Ways<'_> {
    #[inline]
    fn read(&mut self, place: usize, row: RowId) {
        self.reread[place] |= self.assumed_in[place] != row;
    }

    #[inline]
    fn read_all(&mut self) {
        self.reread = [true; MAX_TOKENS];
    }

    #[inline]
    fn shift(&mut self) {
        self.beliefs.slot += 1;
    }

    #[inline]
    fn trial(&mut self, trial: TrialId) -> Result<bool, Halt> {
        self.beliefs.unanswered = trial;
        (self.trials.ok_or(Halt::Refused)?.belief)(&self.beliefs)
    }

    #[inline]
    fn digest(&self) -> u64 {
        self.trials.map_or(0, |code| (code.digest)(&self.beliefs))
    }
}

#[inline]
fn first_branch(from: Configuration<'_>, question: Question, doubt: Doubt) -> Branch<'_> {
    let pending = u8::try_from(from.pending.len()).ok();
    let beliefs = Beliefs {
        facts: from.facts,
        known_slots: pending.filter(|_| doubt == Doubt::Forks).unwrap_or(u8::MAX),
        assumed: Vec::new(),
        slot: 0,
        needs_answers: doubt == Doubt::Stops,
        unanswered: TrialId(0),
    };
    let (assumed_in, reread) = ([RowId(0); MAX_TOKENS], [false; MAX_TOKENS]);
    from.probe(question, Ways { assumed_in, reread, trials: TrialCode::of(from.tables), beliefs })
}

/// The best verdict of any branch.
#[cfg_attr(not(debug_assertions), inline)]
fn judge(from: Configuration<'_>, question: Question, doubt: Doubt, memo: &mut Memo) -> Verdict {
    let mut search = Search::new(first_branch(from, question, doubt), Some(memo));
    let mut best = Verdict::Refused;
    while !best.fits()
        && let Some((verdict, _)) = search.next_branch()
    {
        match verdict {
            Verdict::Undecided(..) => return verdict,
            Verdict::Refused => {}
            _ => best = verdict,
        }
    }
    search.settle(0);
    best
}

impl Machine {
    /// Whether the next token of the input fits, if it is this terminal. Returns `None` if that
    /// depends on a trial, whose answer the machine then wants.
    #[inline(never)]
    pub(crate) fn admits(&mut self, terminal: TerminalId) -> Option<bool> {
        let (configuration, memo) = self.configuration();
        if let Some(fits) = configuration.by_own_cell(terminal) {
            return Some(fits);
        }
        match configuration.judge(&[terminal], false, Doubt::Stops, memo) {
            Verdict::Undecided(slot, trial) => {
                self.wanted = Some(Wanted { slot, trial, terminal: Some(terminal) });
                None
            }
            verdict => Some(verdict.fits()),
        }
    }

    /// Whether these terminals fit with all the facts, for some answers of the other trials.
    #[inline]
    pub(super) fn could_fit(&mut self, terminals: &[TerminalId]) -> bool {
        let (configuration, memo) = self.configuration();
        let by_own_cell = terminals.first().and_then(|&only| configuration.by_own_cell(only));
        by_own_cell.unwrap_or_else(|| {
            configuration.judge(terminals, false, Doubt::ForksBeyondFacts, memo).fits()
        })
    }

    /// The next terminal on a short way to the end of a sentence.
    #[inline]
    pub(crate) fn closer(&mut self, structure: &Structure) -> TerminalId {
        let (from, _) = self.configuration();
        let mut first = first_branch(from, from.question(&[]), Doubt::Forks);
        first.is_for_verdict = false;
        let (mut search, mut best) = (Search::new(first, None), None::<Branch<'_>>);
        while let Some((verdict, branch)) = search.next_branch() {
            let is_nearer = |best: &Branch<'_>| {
                distance(&branch, best, &structure.distances)
                    < distance(best, &branch, &structure.distances)
            };
            if verdict.fits() && best.as_ref().is_none_or(is_nearer) {
                best = Some(branch);
            }
        }
        let Some(probe) = best else { return TerminalId::END };
        let mut closer = structure.closers.get(probe.state);
        for frames in [&probe.above[..], probe.below] {
            closer = closer
                .or_else(|| frames.iter().rev().find_map(|own| structure.closers.get(own.state)));
        }
        closer.unwrap_or(TerminalId::END)
    }
}

/// The fewest tokens from a branch to the end, leaving out the frames that `other` has too.
#[inline]
fn distance(branch: &Branch<'_>, other: &Branch<'_>, distances: &Packed<u16>) -> usize {
    let mut sum = usize::from(distances.get(branch.state));
    for frames in [branch.below.get(other.below.len()..).unwrap_or_default(), &branch.above] {
        for frame in frames {
            sum += usize::from(distances.get(frame.state));
        }
    }
    sum
}

/// A probe that can go several ways, and those that are not yet tried.
struct Fork<'a> {
    probe: Branch<'a>,
    /// The row in which it needs one more token. With none, it needs the answer of a trial.
    row: Option<RowId>,
    untried: core::ops::Range<u16>,
    /// How many of the search's `passed` lie on the way to it.
    passed: usize,
    /// The cells that need no further branch. The last may be that of the current one.
    spent: Vec<CellId>,
    /// Whether the current branch has depended on more of its terminal than the cell.
    is_reread: bool,
}

/// Visits the branches of a probe, depth first.
struct Search<'a> {
    first: Option<Branch<'a>>,
    forks: Vec<Fork<'a>>,
    memo: Option<&'a mut Memo>,
    /// On the way to the current branch.
    passed: Passed,
}

impl<'a> Search<'a> {
    #[inline]
    fn new(probe: Branch<'a>, memo: Option<&'a mut Memo>) -> Self {
        Self { first: Some(probe), forks: Vec::new(), memo, passed: Vec::new() }
    }

    /// Runs the next branch to its verdict.
    #[inline]
    fn next_branch(&mut self) -> Option<(Verdict, Branch<'a>)> {
        loop {
            let mut probe = self.first.take().or_else(|| self.branch_off())?;
            let outcome = probe.run(self.memo.as_deref().zip(Some(&mut self.passed)));
            let Ways { reread, ref beliefs, .. } = probe.assumptions;
            let peeks = self.forks.iter_mut().filter(|fork| fork.row.is_some());
            peeks.zip(reread).for_each(|(fork, is_reread)| fork.is_reread |= is_reread);
            match outcome {
                Ok(verdict) => {
                    if verdict != Verdict::Refused {
                        self.passed.iter_mut().for_each(|place| place.2 = verdict);
                    }
                    return Some((verdict, probe));
                }
                Err(None) if beliefs.needs_answers => {
                    return Some((Verdict::Undecided(beliefs.slot, beliefs.unanswered), probe));
                }
                Err(row) => {
                    let untried = 0..row.map_or(2, |_| probe.tables.first_trivia.0);
                    let (passed, spent) = (self.passed.len(), Vec::from([CellId::REFUSE]));
                    self.forks.push(Fork { probe, row, untried, passed, spent, is_reread: false });
                }
            }
        }
    }

    /// The latest fork's probe, with the next of its ways assumed.
    #[inline]
    fn branch_off(&mut self) -> Option<Branch<'a>> {
        loop {
            let fork = self.forks.last_mut()?;
            if let (Some(branch), passed) = (fork.next_branch(), fork.passed) {
                self.settle(passed);
                return Some(branch);
            }
            self.forks.pop();
        }
    }

    /// Notes the verdicts of all but the first `kept` places, as no further branch passes them.
    #[inline]
    fn settle(&mut self, kept: usize) {
        if let Some(memo) = &mut self.memo {
            for (depth, key, verdict) in self.passed.drain(kept..) {
                memo.insert(depth, key, verdict);
            }
        }
    }
}

impl<'a> Fork<'a> {
    #[inline]
    fn next_branch(&mut self) -> Option<Branch<'a>> {
        let Some(row) = self.row else {
            let (matches, mut branch) = (self.untried.next()? == 1, self.probe.clone());
            let Beliefs { assumed, slot, unanswered, .. } = &mut branch.assumptions.beliefs;
            assumed.push(Fact::new(*slot, *unanswered, matches));
            return Some(branch);
        };
        if core::mem::take(&mut self.is_reread) {
            self.spent.pop();
        }
        let cell = |next: u16| (TerminalId(next), self.probe.tables.lookup(row, TerminalId(next)));
        let (terminal, cell) =
            self.untried.by_ref().map(cell).find(|(_, cell)| !self.spent.contains(cell))?;
        self.spent.push(cell);
        let mut branch = self.probe.clone();
        let place = usize::from(branch.question.len - branch.question.asked);
        branch.assumptions.assumed_in[place] = row;
        branch.question.push(terminal);
        Some(branch)
    }
}
