//! A run of a few steps, which needs no heap.
//!
//! Most questions about valid input are settled within a token or two: whether a contextual or
//! `extern` token is accepted, and whether a predicate holds. A bounded run answers those. Where
//! it meets its bounds it gives up, and the caller takes the general way.
//!
//! It is all inlined, so that it is compiled with a grammar's own table and lexer.

use crate::format::{Cell, Frame, Op, RowId, Tables, TerminalId, TrialId};
use crate::lexer::Lexeme;
use crate::step::{Halt, Run, Step, step};

pub(crate) const MAX_STEPS: usize = 24;
const MAX_FRAMES: usize = 8;

/// The tokens of a bounded run.
trait Tokens {
    /// The terminal this far past the lookahead, or `None` to give up.
    fn terminal(&mut self, distance: usize, row: RowId) -> Option<TerminalId>;
    /// Consumes the lookahead. An error ends the run.
    fn shift(&mut self) -> Result<(), Halt>;
    /// What a trial is taken to find, or `None` to give up.
    fn trial(&mut self) -> Option<bool> {
        None
    }
}

struct BoundedRun<'a, T> {
    tables: &'a Tables,
    tokens: T,
    /// The parser's frames that it has not popped.
    below: &'a [Frame],
    /// The first `depth` are the frames that it has pushed.
    above: [Frame; MAX_FRAMES],
    depth: usize,
    /// How many more rules the depth limit allows.
    room: usize,
}

impl<'a, T: Tokens> BoundedRun<'a, T> {
    #[inline(always)]
    fn new(tables: &'a Tables, tokens: T, below: &'a [Frame], room: usize) -> Self {
        Self { tables, tokens, below, above: [Frame::default(); MAX_FRAMES], depth: 0, room }
    }

    /// The step that ends the run. It is [`Halt::Undecided`] if the run gives up.
    #[inline(always)]
    fn finish(&mut self, mut state: RowId) -> Step {
        for _ in 0..MAX_STEPS {
            match step(self.tables, state, self) {
                Step::Goto(next) => state = next,
                last => return last,
            }
        }
        Step::Halt(Halt::Undecided)
    }
}

impl<T: Tokens> Run for BoundedRun<'_, T> {
    #[inline(always)]
    fn terminal(&mut self, distance: usize, row: RowId) -> Option<TerminalId> {
        self.tokens.terminal(distance, row)
    }

    #[inline(always)]
    fn trial(&mut self, _trial: TrialId) -> Result<bool, Halt> {
        self.tokens.trial().ok_or(Halt::Undecided)
    }

    #[inline(always)]
    fn top(&self) -> Option<Frame> {
        self.above.get(self.depth.wrapping_sub(1)).or(self.below.last()).copied()
    }

    #[inline(always)]
    fn pop(&mut self) -> Option<Frame> {
        if self.depth == 0 {
            return self.below.split_off_last().copied();
        }
        self.top().inspect(|_| self.depth -= 1)
    }

    #[inline(always)]
    fn perform(&mut self, cell: Cell<'_>) -> Result<(), Halt> {
        if cell.shifts() {
            self.tokens.shift()?;
        }
        if cell.calls() > 0 {
            for op in self.tables.last_ops(cell, cell.calls()) {
                if let Op::Push(frame) = op {
                    let slot = self.above.get_mut(self.depth).filter(|_| self.depth < self.room);
                    *slot.ok_or(Halt::Undecided)? = frame;
                    self.depth += 1;
                }
            }
        }
        Ok(())
    }
}

/// Whether a few steps show that a terminal is accepted after the pending ones, whatever the trials find.
#[inline(always)]
pub(crate) fn surely_accepts(
    tables: &Tables,
    state: RowId,
    frames: &[Frame],
    pending: &[Lexeme],
    terminal: TerminalId,
) -> bool {
    accepts(tables, state, frames, pending, terminal) == Some(true)
}

/// Whether it is accepted, if a few steps can tell and the trials do not matter.
#[inline(always)]
pub(super) fn accepts(
    tables: &Tables,
    state: RowId,
    frames: &[Frame],
    pending: &[Lexeme],
    terminal: TerminalId,
) -> Option<bool> {
    for answer in [false, true] {
        let tokens = AskedTokens { pending, terminal, answer: Some(answer) };
        let mut run = BoundedRun::new(tables, tokens, frames, usize::MAX);
        let last = run.finish(state);
        let has_met_trial = run.tokens.answer.is_none();
        match last {
            Step::NeedsToken(row) if run.tokens.pending.is_empty() && can_shift(tables, row) => {}
            Step::Halt(Halt::Stopped | Halt::Accepted) => {}
            Step::Halt(Halt::Refused) if !has_met_trial => return Some(false),
            _ => return None,
        }
        if !has_met_trial {
            break;
        }
    }
    Some(true)
}

/// Whether some token, in a row that peeks, lets the lookahead be consumed.
#[inline(always)]
fn can_shift(tables: &Tables, row: RowId) -> bool {
    let row = &tables.rows[row];
    let mut named = row.first.0..row.first.0 + row.len;
    named.any(|terminal| tables.cell(tables.cell_in(row, TerminalId(terminal))).shifts())
}

/// The pending tokens, and then the terminal in question. The run stops once that is consumed.
struct AskedTokens<'a> {
    pending: &'a [Lexeme],
    terminal: TerminalId,
    /// What the first trial is taken to find. At a second one the run gives up.
    answer: Option<bool>,
}

impl Tokens for AskedTokens<'_> {
    #[inline(always)]
    fn terminal(&mut self, distance: usize, _row: RowId) -> Option<TerminalId> {
        match self.pending.get(distance) {
            Some(lexeme) => Some(lexeme.terminal),
            None => (distance == self.pending.len()).then_some(self.terminal),
        }
    }

    #[inline(always)]
    fn shift(&mut self) -> Result<(), Halt> {
        self.pending.split_off_first().map(drop).ok_or(Halt::Stopped)
    }

    #[inline(always)]
    fn trial(&mut self) -> Option<bool> {
        self.answer.take()
    }
}

/// Whether a trial matches, if a few steps can tell.
///
/// `first` is its first terminal, if that is already read. `read` gives each further one for a
/// row, or `None` to give up. `room` is how many more rules the depth limit allows.
#[inline(always)]
pub(crate) fn trial_matches(
    tables: &Tables,
    trial: TrialId,
    first: Option<TerminalId>,
    room: usize,
    read: impl FnMut(RowId) -> Option<TerminalId>,
) -> Option<bool> {
    let mut run = BoundedRun::new(tables, ReadTokens { lookahead: first, read }, &[], room);
    match run.finish(tables.trials[trial].start) {
        Step::Halt(halt) if halt != Halt::Undecided => Some(halt == Halt::Accepted),
        _ => None,
    }
}

/// Tokens that are read one at a time. The run gives up where a decision peeks.
struct ReadTokens<Read> {
    lookahead: Option<TerminalId>,
    read: Read,
}

impl<Read: FnMut(RowId) -> Option<TerminalId>> Tokens for ReadTokens<Read> {
    #[inline(always)]
    fn terminal(&mut self, distance: usize, row: RowId) -> Option<TerminalId> {
        if self.lookahead.is_none() {
            self.lookahead = (self.read)(row);
        }
        self.lookahead.filter(|_| distance == 0)
    }

    #[inline(always)]
    fn shift(&mut self) -> Result<(), Halt> {
        self.lookahead = None;
        Ok(())
    }
}
