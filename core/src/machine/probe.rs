//! Asking what the machine would do, without changing it.
//!
//! A probe takes the machine's own steps on a view of its stack. Where a
//! decision peeks past the tokens at hand, the probe *forks*: each branch
//! assumes one terminal there, and keeps to it from then on. No two branches
//! assume the same, so their number depends on the grammar alone, however deep
//! the stack is. Terminals that the peek treats alike get a branch each only if a
//! later decision looks at that token again.
//!
//! At a trial whose answer is not known, a probe about a token in the text stops and wants
//! that answer. One about a token that might be there forks, and assumes each answer.

use alloc::vec::Vec;

use super::facts::{Fact, TOO_DEEP, Wanted};
use super::memo::Memo;
use super::step::{Run, Step, step};
use super::{Halt, Machine};
use crate::format::{
    Cell, CellId, Frame, LabelId, MAX_LOOKAHEAD, Op, Packed, RowId, Structure, Tables, TerminalId,
    TrialId,
};
use crate::lexer::Lexeme;

/// The most tokens that one probe adds to the pending ones.
const MAX_PROBED: usize = 3;
const MAX_TOKENS: usize = MAX_LOOKAHEAD - 1 + MAX_PROBED;

/// How the machine would take some tokens.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Verdict {
    Fits {
        /// The outermost labelled rule that the last token would start.
        label: Option<LabelId>,
        /// Whether the last token would close the innermost pair.
        closes: bool,
    },
    /// The last token is an operator that does not chain.
    Chains,
    Refused,
    /// It depends on this trial at this slot.
    Undecided(u8, TrialId),
}

impl Verdict {
    pub(crate) fn fits(self) -> bool {
        matches!(self, Self::Fits { .. })
    }
}

/// What a probe has yet to find out. With the frames below, it fixes the verdict.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Question {
    /// Those that are not yet consumed: first those asked about, then those assumed.
    terminals: [TerminalId; MAX_TOKENS],
    len: u8,
    asked: u8,
    /// The labelled rule that the last token has been seen to start.
    label: Option<LabelId>,
    /// Whether the last token, if it is a soft word, must be the keyword.
    is_literal: bool,
    /// A hash of what is known of the trials at those tokens.
    facts: u64,
}

impl Question {
    fn push(&mut self, terminal: TerminalId) {
        self.terminals[usize::from(self.len)] = terminal;
        self.len += 1;
    }

    fn shift(&mut self) {
        self.terminals.copy_within(1.., 0);
        self.terminals[MAX_TOKENS - 1] = TerminalId::END;
        (self.len, self.asked) = (self.len - 1, self.asked - 1);
    }
}

/// The machine's stack with frames popped and pushed.
#[derive(Clone)]
struct Probe<'a> {
    tables: &'static Tables,
    state: RowId,
    below: &'a [Frame],
    above: Vec<Frame>,
    question: Question,
    closes: bool,
    /// Whether the stack after the last token is of no interest, which saves allocating it.
    is_for_verdict: bool,
    /// For each terminal that is assumed: the row that it was assumed for.
    assumed_in: [RowId; MAX_TOKENS],
    /// For each of those: whether another row has looked at it.
    reread: [bool; MAX_TOKENS],
    facts: &'a [Fact],
    /// The facts hold for the slots before this one.
    known_slots: u8,
    assumed_facts: Vec<Fact>,
    /// The slot of its lookahead.
    slot: u8,
    /// Whether it stops at a trial whose answer is not known.
    needs_answers: bool,
    /// The trial at which it stands.
    unanswered: TrialId,
}

/// A probe that can go several ways, and those that are not yet tried.
struct Fork<'a> {
    probe: Probe<'a>,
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
    first: Option<Probe<'a>>,
    forks: Vec<Fork<'a>>,
    memo: Option<&'a mut Memo>,
    /// The places on the way to the current branch at which the memo takes a
    /// note, each with the best verdict of the branches through it so far.
    passed: Vec<(usize, Question, Verdict)>,
}

/// All that decides how a parse goes on.
#[derive(Clone, Copy)]
pub(super) struct Configuration<'a> {
    pub(super) tables: &'static Tables,
    pub(super) state: RowId,
    pub(super) frames: &'a [Frame],
    pub(super) pending: &'a [Lexeme],
    pub(super) facts: &'a [Fact],
}

impl<'a> Configuration<'a> {
    #[inline]
    pub(super) fn accepts(self, terminal: TerminalId, memo: &mut Memo) -> bool {
        self.at_a_glance(terminal).unwrap_or_else(|| self.probe(&[terminal]).judge(memo).fits())
    }

    /// Whether a terminal fits, if its own cell says so.
    #[inline]
    fn at_a_glance(self, terminal: TerminalId) -> Option<bool> {
        let cell = self.pending.is_empty().then(|| self.tables.lookup(self.state, terminal))?;
        (cell == CellId::REFUSE || self.tables.cell(cell).shifts())
            .then_some(cell != CellId::REFUSE)
    }

    fn probe(self, terminals: &[TerminalId]) -> Probe<'a> {
        let mut question = Question {
            terminals: [TerminalId::END; MAX_TOKENS],
            len: 0,
            asked: 0,
            label: None,
            is_literal: false,
            facts: 0,
        };
        let pending = self.pending.iter().map(|lexeme| lexeme.terminal);
        pending.for_each(|terminal| question.push(terminal));
        let known_slots = question.len;
        let room = MAX_PROBED.min(MAX_TOKENS - self.pending.len());
        terminals.iter().take(room).for_each(|&terminal| question.push(terminal));
        question.asked = question.len;
        let Self { tables, state, frames: below, facts, .. } = self;
        Probe {
            tables,
            state,
            below,
            above: Vec::new(),
            question,
            closes: false,
            is_for_verdict: true,
            assumed_in: [RowId(0); MAX_TOKENS],
            reread: [false; MAX_TOKENS],
            facts,
            known_slots,
            assumed_facts: Vec::new(),
            slot: 0,
            needs_answers: false,
            unanswered: TrialId(0),
        }
    }
}

impl Machine {
    #[inline]
    fn configuration(&mut self) -> (Configuration<'_>, &mut Memo) {
        let (tables, state, pending) = (self.tables, self.state, &self.pending[..self.pending_len]);
        (
            Configuration { tables, state, frames: &self.frames, pending, facts: &self.facts },
            &mut self.memo,
        )
    }

    /// Whether some sentence has this terminal next.
    #[inline(never)]
    pub(crate) fn accepts(&mut self, terminal: TerminalId) -> bool {
        let (configuration, memo) = self.configuration();
        configuration.accepts(terminal, memo)
    }

    /// Whether the next token of the input fits, if it is this terminal. Returns `None` if that
    /// depends on a trial, whose answer the machine then wants.
    #[inline(never)]
    pub(crate) fn admits(&mut self, terminal: TerminalId) -> Option<bool> {
        let (configuration, memo) = self.configuration();
        if let Some(fits) = configuration.at_a_glance(terminal) {
            return Some(fits);
        }
        match (Probe {
            known_slots: u8::MAX,
            needs_answers: true,
            ..configuration.probe(&[terminal])
        })
        .judge(memo)
        {
            Verdict::Undecided(slot, trial) => {
                self.wanted = Some(Wanted { slot, trial, terminal: Some(terminal) });
                None
            }
            verdict => Some(verdict.fits()),
        }
    }

    /// Whether these terminals fit with all the facts, for some answers of the other trials.
    pub(super) fn could_fit(&mut self, terminals: &[TerminalId]) -> bool {
        let (configuration, memo) = self.configuration();
        terminals.first().and_then(|&only| configuration.at_a_glance(only)).unwrap_or_else(|| {
            Probe { known_slots: u8::MAX, ..configuration.probe(terminals) }.judge(memo).fits()
        })
    }

    /// `accepts` for the driver, in which most tokens are shifted at once. `row` is where it looks the terminal up.
    #[inline(always)]
    pub(crate) fn accepts_in(&mut self, tables: &Tables, row: RowId, terminal: TerminalId) -> bool {
        (self.pending_len == 0 && tables.cell(tables.lookup(row, terminal)).shifts())
            || self.accepts(terminal)
    }

    /// Whether some sentence goes on with these terminals, of which three count.
    pub(crate) fn accepts_all(&mut self, terminals: &[TerminalId]) -> bool {
        let (configuration, memo) = self.configuration();
        configuration.probe(terminals).judge(memo).fits()
    }

    /// How the machine would take a terminal as itself. A soft word that could only be a name is refused.
    pub(crate) fn judge(&mut self, terminal: TerminalId) -> Verdict {
        let (configuration, memo) = self.configuration();
        let mut probe = configuration.probe(&[terminal]);
        probe.question.is_literal = true;
        probe.judge(memo)
    }

    /// Whether a terminal belongs in a list of what may come next.
    pub(crate) fn expects(&mut self, terminal: TerminalId) -> bool {
        self.accepts(terminal) && self.judge(terminal).fits()
    }

    /// The next terminal on a short way to the end of a sentence.
    pub(crate) fn closer(&mut self, structure: &Structure) -> TerminalId {
        let first = Probe { is_for_verdict: false, ..self.configuration().0.probe(&[]) };
        let (mut search, mut best) = (Search::new(first, None), None::<Probe<'_>>);
        while let Some((verdict, branch)) = search.next_branch() {
            let is_nearer = |best: &Probe<'_>| {
                branch.distance(best, &structure.distances)
                    < best.distance(&branch, &structure.distances)
            };
            if verdict.fits() && best.as_ref().is_none_or(is_nearer) {
                best = Some(branch);
            }
        }
        let Some(probe) = best else { return TerminalId::END };
        let waiting = probe.below.iter().chain(&probe.above).rev().map(|frame| frame.state);
        let states = core::iter::once(probe.state).chain(waiting);
        states.filter_map(|state| structure.closers.get(state)).next().unwrap_or(TerminalId::END)
    }
}

impl<'a> Search<'a> {
    fn new(probe: Probe<'a>, memo: Option<&'a mut Memo>) -> Self {
        Self { first: Some(probe), forks: Vec::new(), memo, passed: Vec::new() }
    }

    /// Runs the next branch to its verdict.
    fn next_branch(&mut self) -> Option<(Verdict, Probe<'a>)> {
        loop {
            let mut probe = self.first.take().or_else(|| self.branch_off())?;
            let outcome = self.run(&mut probe);
            let peeks = self.forks.iter_mut().filter(|fork| fork.row.is_some());
            peeks.zip(probe.reread).for_each(|(fork, is_reread)| fork.is_reread |= is_reread);
            match outcome {
                Ok(verdict) => {
                    if verdict != Verdict::Refused {
                        self.passed.iter_mut().for_each(|place| place.2 = verdict);
                    }
                    return Some((verdict, probe));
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
    fn branch_off(&mut self) -> Option<Probe<'a>> {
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
    fn settle(&mut self, kept: usize) {
        if let Some(memo) = &mut self.memo {
            for (depth, question, verdict) in self.passed.drain(kept..) {
                memo.insert(depth, question, verdict);
            }
        }
    }

    /// Steps until the tokens asked about are consumed. An error is the `row` of a fork.
    fn run(&mut self, probe: &mut Probe<'a>) -> Result<Verdict, Option<RowId>> {
        while probe.question.asked > 0 {
            let depth = probe.below.len();
            probe.state = match step(probe.tables, probe.state, probe) {
                Step::Goto(state) => state,
                Step::NeedsToken(row) => return Err(Some(row)),
                Step::Halt(Halt::Undecided) if probe.needs_answers => {
                    return Ok(Verdict::Undecided(probe.slot, probe.unanswered));
                }
                Step::Halt(Halt::Undecided) => return Err(None),
                // It is for the step itself to say that a trial is too deep.
                Step::Halt(Halt::Accepted | Halt::TooDeep) => break,
                Step::Halt(Halt::Chained) => return Ok(Verdict::Chains),
                Step::Halt(_) => return Ok(Verdict::Refused),
            };
            if probe.below.len() < depth
                && Memo::notes_depth(depth)
                && probe.question.asked > 0
                && let Some(memo) = &self.memo
            {
                let question = probe.whole_question();
                match memo.get(depth, question) {
                    Some(verdict) => {
                        probe.reread = [true; MAX_TOKENS];
                        return Ok(verdict);
                    }
                    None => self.passed.push((depth, question, Verdict::Refused)),
                }
            }
        }
        Ok(Verdict::Fits { label: probe.question.label, closes: probe.closes })
    }
}

impl<'a> Fork<'a> {
    fn next_branch(&mut self) -> Option<Probe<'a>> {
        let Some(row) = self.row else {
            let (matches, mut branch) = (self.untried.next()? == 1, self.probe.clone());
            branch.assumed_facts.push(Fact::new(branch.slot, branch.unanswered, matches));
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
        branch.assumed_in[usize::from(branch.question.len - branch.question.asked)] = row;
        branch.question.push(terminal);
        Some(branch)
    }
}

impl Probe<'_> {
    fn facts(&self) -> impl Iterator<Item = &Fact> {
        self.facts.iter().filter(|fact| fact.slot < self.known_slots).chain(&self.assumed_facts)
    }

    /// The question as the memo knows it.
    fn whole_question(&self) -> Question {
        let mut facts = u64::from(self.needs_answers && !self.tables.trials.is_empty());
        for fact in self.facts().filter(|fact| fact.slot >= self.slot) {
            let answer = if fact.height == TOO_DEEP { 3 } else { 1 + u64::from(fact.matches) };
            let number =
                u64::from(fact.trial.0) << 16 | u64::from(fact.slot - self.slot) << 8 | answer;
            facts = (facts ^ number << 1).wrapping_mul(0x9E37_79B9_7F4A_7C15).rotate_left(29);
        }
        Question { facts, ..self.question }
    }

    fn judge(self, memo: &mut Memo) -> Verdict {
        let mut search = Search::new(self, Some(memo));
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

    /// The fewest tokens to the end, leaving out the frames that `other` has too.
    fn distance(&self, other: &Self, distances: &Packed<u16>) -> usize {
        let own = self.below.iter().skip(other.below.len()).chain(&self.above);
        let states = own.map(|frame| frame.state).chain([self.state]);
        states.map(|state| usize::from(distances.get(state))).sum()
    }
}

impl Run for Probe<'_> {
    fn terminal(&mut self, distance: usize, row: RowId) -> Option<TerminalId> {
        let terminal = *self.question.terminals[..self.question.len.into()].get(distance)?;
        if let Some(assumed) = distance.checked_sub(self.question.asked.into()) {
            self.reread[assumed] |= self.assumed_in[assumed] != row;
        }
        Some(terminal)
    }

    fn trial(&mut self, trial: TrialId) -> Result<bool, Halt> {
        self.unanswered = trial;
        let fact = self
            .facts()
            .find(|fact| (fact.slot, fact.trial) == (self.slot, trial))
            .ok_or(Halt::Undecided)?;
        if fact.height == TOO_DEEP { Err(Halt::TooDeep) } else { Ok(fact.matches) }
    }

    fn top(&self) -> Option<Frame> {
        self.above.last().or(self.below.last()).copied()
    }

    fn pop(&mut self) -> Option<Frame> {
        self.above.pop().or_else(|| self.below.split_off_last().copied())
    }

    fn perform(&mut self, _id: CellId, cell: Cell<'_>) -> Result<(), Halt> {
        self.closes = false;
        for op in self.tables.ops_of(cell) {
            match op {
                Op::Push(_) if self.is_for_verdict && self.question.asked == 0 => {}
                Op::Push(frame) => self.above.push(frame),
                Op::ReadAs(name)
                    if self.question.is_literal
                        && self.question.asked == 1
                        && self.question.terminals[0] != name =>
                {
                    return Err(Halt::Refused);
                }
                Op::Shift => {
                    self.question.shift();
                    self.slot += 1;
                }
                Op::Enter(label) if self.question.asked == 1 => {
                    let first = &self.tables.labels[label].first;
                    self.question.label = self
                        .question
                        .label
                        .or(first.contains(self.question.terminals[0]).then_some(label));
                }
                Op::Close => self.closes = true,
                _ => {}
            }
        }
        Ok(())
    }
}
