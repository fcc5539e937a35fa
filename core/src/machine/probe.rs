//! Asking what the machine would do, without changing it.
//!
//! A probe takes the machine's own steps on a view of its stack. Where a
//! decision peeks past the tokens at hand, the probe *forks*: each branch
//! assumes one terminal there, and keeps to it from then on. No two branches
//! assume the same, so their number depends on the grammar alone, however deep
//! the stack is. Terminals that the peek treats alike get a branch each only if a
//! later decision looks at that token again.

use alloc::vec::Vec;

use super::memo::Memo;
use super::step::{Run, Step, step};
use super::{Halt, Machine};
use crate::format::{
    Cell, CellId, Frame, LabelId, MAX_LOOKAHEAD, Op, Packed, RowId, Structure, Tables, TerminalId,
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
}

impl Verdict {
    fn fits(self) -> bool {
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
}

/// A probe that needs one more token, and the terminals that are not yet tried there.
struct Fork<'a> {
    probe: Probe<'a>,
    row: RowId,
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
}

impl<'a> Configuration<'a> {
    #[inline]
    pub(super) fn accepts(self, terminal: TerminalId, memo: &mut Memo) -> bool {
        if self.pending.is_empty() {
            let cell = self.tables.lookup(self.state, terminal);
            if cell == CellId::REFUSE || self.tables.cell(cell).shifts() {
                return cell != CellId::REFUSE;
            }
        }
        self.probe(&[terminal]).judge(memo).fits()
    }

    fn probe(self, terminals: &[TerminalId]) -> Probe<'a> {
        let mut question = Question {
            terminals: [TerminalId::END; MAX_TOKENS],
            len: 0,
            asked: 0,
            label: None,
            is_literal: false,
        };
        let pending = self.pending.iter().map(|lexeme| lexeme.terminal);
        let asked = pending.chain(terminals.iter().copied().take(MAX_PROBED));
        asked.take(MAX_TOKENS).for_each(|terminal| question.push(terminal));
        question.asked = question.len;
        let Self { tables, state, frames: below, .. } = self;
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
        }
    }
}

impl Machine {
    #[inline]
    fn configuration(&mut self) -> (Configuration<'_>, &mut Memo) {
        let (tables, state, pending) = (self.tables, self.state, &self.pending[..self.pending_len]);
        (Configuration { tables, state, frames: &self.frames, pending }, &mut self.memo)
    }

    /// Whether some sentence has this terminal next.
    #[inline(never)]
    pub(crate) fn accepts(&mut self, terminal: TerminalId) -> bool {
        let (configuration, memo) = self.configuration();
        configuration.accepts(terminal, memo)
    }

    /// The same for the driver, in which most tokens are shifted at once. `row` is where it looks the terminal up.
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
            for (fork, is_reread) in self.forks.iter_mut().zip(probe.reread) {
                fork.is_reread |= is_reread;
            }
            match outcome {
                Ok(verdict) => {
                    if verdict != Verdict::Refused {
                        self.passed.iter_mut().for_each(|place| place.2 = verdict);
                    }
                    return Some((verdict, probe));
                }
                Err(row) => {
                    let (untried, passed) = (0..probe.tables.first_trivia.0, self.passed.len());
                    self.forks.push(Fork {
                        probe,
                        row,
                        untried,
                        passed,
                        spent: Vec::from([CellId::REFUSE]),
                        is_reread: false,
                    });
                }
            }
        }
    }

    /// The latest fork's probe, with the next terminal assumed that its row does not refuse.
    fn branch_off(&mut self) -> Option<Probe<'a>> {
        loop {
            let Fork { probe, row, untried, passed, spent, is_reread } = self.forks.last_mut()?;
            if core::mem::take(is_reread) {
                spent.pop();
            }
            let mut branches =
                untried.map(TerminalId).map(|next| (next, probe.tables.lookup(*row, next)));
            if let Some((terminal, cell)) = branches.find(|(_, cell)| !spent.contains(cell)) {
                let (mut branch, passed) = (probe.clone(), *passed);
                spent.push(cell);
                branch.assumed_in[usize::from(branch.question.len - branch.question.asked)] = *row;
                branch.question.push(terminal);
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

    /// Steps until the tokens asked about are consumed. An error is a row that needs one more.
    fn run(&mut self, probe: &mut Probe<'a>) -> Result<Verdict, RowId> {
        while probe.question.asked > 0 {
            let depth = probe.below.len();
            probe.state = match step(probe.tables, probe.state, probe) {
                Step::Goto(state) => state,
                Step::NeedsToken(row) => return Err(row),
                Step::Halt(Halt::Accepted) => break,
                Step::Halt(Halt::Chained) => return Ok(Verdict::Chains),
                Step::Halt(_) => return Ok(Verdict::Refused),
            };
            if probe.below.len() < depth
                && Memo::notes_depth(depth)
                && probe.question.asked > 0
                && let Some(memo) = &self.memo
            {
                match memo.get(depth, probe.question) {
                    Some(verdict) => {
                        probe.reread = [true; MAX_TOKENS];
                        return Ok(verdict);
                    }
                    None => self.passed.push((depth, probe.question, Verdict::Refused)),
                }
            }
        }
        Ok(Verdict::Fits { label: probe.question.label, closes: probe.closes })
    }
}

impl Probe<'_> {
    fn judge(self, memo: &mut Memo) -> Verdict {
        let mut search = Search::new(self, Some(memo));
        let mut best = Verdict::Refused;
        while !best.fits()
            && let Some((verdict, _)) = search.next_branch()
        {
            best = if verdict == Verdict::Refused { best } else { verdict };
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
                Op::Shift => self.question.shift(),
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
