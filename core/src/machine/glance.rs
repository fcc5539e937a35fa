//! A probe of a few steps, for valid input: each `extern` token is asked about, and many contextual ones.
//!
//! It needs no heap and no memo, and only ever finds that a token fits. Where a few steps
//! do not show that, it gives up, and the general probe is asked.

use super::few_frames::{FewFrames, MAX_STEPS};
use super::step::{Run, Step, step};
use super::{Halt, Machine};
use crate::format::{Cell, Frame, RowId, Tables, TerminalId, TrialId};
use crate::lexer::Lexeme;

impl Machine {
    /// Whether a few steps show that a terminal fits after the pending ones. `row` is where the driver looks it up.
    #[inline(always)]
    pub(crate) fn surely_fits(&self, tables: &Tables, row: RowId, terminal: TerminalId) -> bool {
        let pending = &self.pending[..self.pending_len];
        (pending.is_empty() && tables.cell(tables.lookup(row, terminal)).shifts())
            || glance(tables, (self.state, &self.frames, pending), terminal)
    }
}

/// Whether a few steps from a state, with some frames and pending tokens, show that a terminal fits whatever the trials find.
#[inline(always)]
pub(crate) fn glance(
    tables: &Tables,
    (state, frames, pending): (RowId, &[Frame], &[Lexeme]),
    terminal: TerminalId,
) -> bool {
    for answer in [false, true] {
        let frames = FewFrames::above(frames, usize::MAX);
        let mut glance = Glance { tables, pending, terminal, frames, answer: Some(answer) };
        if !glance.fits(state) {
            return false;
        }
        if glance.answer.is_some() {
            break;
        }
    }
    true
}

struct Glance<'a> {
    tables: &'a Tables,
    /// The tokens that come before the terminal, and are not yet consumed.
    pending: &'a [Lexeme],
    terminal: TerminalId,
    frames: FewFrames<'a>,
    /// What the first trial is taken to find. At a second one, it gives up.
    answer: Option<bool>,
}

impl Glance<'_> {
    #[inline(always)]
    fn fits(&mut self, mut state: RowId) -> bool {
        for _ in 0..MAX_STEPS {
            state = match step(self.tables, state, self) {
                Step::Goto(state) => state,
                Step::NeedsToken(row) => {
                    return self.pending.is_empty() && can_shift(self.tables, row);
                }
                Step::Halt(halt) => return matches!(halt, Halt::Sink | Halt::Accepted),
            };
        }
        false
    }
}

/// Whether some token in a row that peeks lets the lookahead be consumed.
#[inline(always)]
fn can_shift(tables: &Tables, row: RowId) -> bool {
    let own = &tables.rows[row];
    let mut named = own.first.0..own.first.0 + own.len;
    named.any(|terminal| tables.cell(tables.cell_in(own, TerminalId(terminal))).shifts())
}

impl Run for Glance<'_> {
    #[inline(always)]
    fn terminal(&mut self, distance: usize, _row: RowId) -> Option<TerminalId> {
        match self.pending.get(distance) {
            Some(lexeme) => Some(lexeme.terminal),
            None => (distance == self.pending.len()).then_some(self.terminal),
        }
    }

    #[inline(always)]
    fn trial(&mut self, _trial: TrialId) -> Result<bool, Halt> {
        self.answer.take().ok_or(Halt::Undecided)
    }

    #[inline(always)]
    fn top(&self) -> Option<Frame> {
        self.frames.top()
    }

    #[inline(always)]
    fn pop(&mut self) -> Option<Frame> {
        self.frames.pop()
    }

    /// It halts with `Sink` once the terminal is consumed.
    #[inline(always)]
    fn perform(&mut self, cell: Cell<'_>) -> Result<(), Halt> {
        if cell.shifts() {
            self.pending.split_off_first().ok_or(Halt::Sink)?;
        }
        self.frames.call(self.tables, cell)
    }
}
