//! The loop that reads valid input, for a grammar of any size.
//!
//! It takes the machine's own steps, but it *pulls* each token, just when a row
//! needs it. So the lexer is inlined here, and knows for which row it lexes.

use super::step::{Run, Step, step};
use super::{Halt, Machine, Sink};
use crate::format::{Cell, Frame, RowId, Tables, TerminalId, TrialId};
use crate::lexer::Lexeme;

/// Where the driver's tokens come from.
pub(crate) trait Input<S> {
    /// Whether the machine must know the open brackets. A text can be read again to find them.
    const NEEDS_OPENERS: bool;
    /// Whether it may be [cut](Self::cut).
    const IS_PREFIX: bool = false;

    /// The next token, to be looked up in `row`, or `None` to stop.
    fn token(
        &mut self,
        tables: &Tables,
        machine: &mut Machine,
        row: RowId,
        sink: &mut S,
    ) -> Option<Lexeme>;

    /// Ends the input before its last token, if it may end there.
    #[inline(always)]
    fn cut(&mut self) -> bool {
        false
    }

    /// Whether a trial matches from the lookahead on.
    fn trial(
        &mut self,
        _tables: &Tables,
        _machine: &mut Machine,
        _trial: TrialId,
        _lookahead: Lexeme,
    ) -> Result<bool, Halt> {
        Err(Halt::Undecided)
    }

    /// Hears that the lookahead is consumed. If the trials know of that token, it must [tell them](Machine::shift_slots).
    #[inline(always)]
    fn shift(&mut self, _tables: &Tables, _machine: &mut Machine) {}
}

impl Machine {
    /// Runs to the end. As with `advance`, a token that does not fit may be noticed late.
    #[inline(always)]
    pub(crate) fn drive<S: Sink>(
        &mut self,
        tables: &Tables,
        input: &mut impl Input<S>,
        sink: &mut S,
    ) -> Halt {
        let (mut state, lookahead, has_lookahead) =
            (self.state, self.pending[0], self.pending_len > 0);
        let mut run = Driver { tables, machine: self, input, sink, lookahead, has_lookahead };
        loop {
            run.machine.state = state;
            match step(tables, state, &mut run) {
                Step::Goto(next) => state = next,
                Step::NeedsToken(_) => return Halt::Refused,
                Step::Halt(Halt::Refused | Halt::Chained) if run.cut() => {}
                Step::Halt(halt) => return halt,
            }
        }
    }

    /// The token `distance` past the lookahead. From now until they are shifted, all are pending.
    #[inline(never)]
    fn peek<S, I: Input<S>>(
        &mut self,
        lookahead: Lexeme,
        distance: usize,
        row: RowId,
        input: &mut I,
        sink: &mut S,
    ) -> Option<TerminalId> {
        if self.pending_len == 0 {
            self.add_pending(lookahead);
        }
        if self.pending_len == distance {
            let mut token = input.token(self.tables, self, row, sink)?;
            // A token that fits only elsewhere in the grammar must not make the choice.
            if I::IS_PREFIX && !self.accepts(token.terminal) && self.accepts(TerminalId::END) {
                token = input.cut().then_some(Lexeme::end(token.start))?;
            }
            self.add_pending(token);
        }
        Some(self.pending[distance].terminal)
    }
}

struct Driver<'a, I, S> {
    tables: &'a Tables,
    machine: &'a mut Machine,
    input: &'a mut I,
    sink: &'a mut S,
    lookahead: Lexeme,
    has_lookahead: bool,
}

impl<I: Input<S>, S> Driver<'_, I, S> {
    /// Puts the end of the input in place of the last token that was read. A refusal has
    /// changed nothing, and the steps before it were those that the end would have caused.
    #[inline(always)]
    fn cut(&mut self) -> bool {
        let machine = &mut *self.machine;
        if self.lookahead.terminal == TerminalId::END || !self.input.cut() {
            return false;
        }
        let later = machine.pending[..machine.pending_len].iter().skip(1);
        let distance = later.take_while(|own| own.terminal != TerminalId::END).count();
        if distance == 0 {
            (self.lookahead, machine.pending_len) = (Lexeme::end(self.lookahead.start), 0);
        } else {
            machine.pending[distance] = Lexeme::end(machine.pending[distance].start);
            machine.pending_len = distance + 1;
        }
        true
    }
}

impl<I: Input<S>, S: Sink> Run for Driver<'_, I, S> {
    #[inline(always)]
    fn terminal(&mut self, distance: usize, row: RowId) -> Option<TerminalId> {
        if distance > 0 {
            return self.machine.peek(self.lookahead, distance, row, self.input, self.sink);
        }
        if !self.has_lookahead {
            self.lookahead = self.input.token(self.tables, self.machine, row, self.sink)?;
            self.has_lookahead = true;
        }
        Some(self.lookahead.terminal)
    }

    #[inline(always)]
    fn trial(&mut self, trial: TrialId) -> Result<bool, Halt> {
        self.input.trial(self.tables, self.machine, trial, self.lookahead)
    }

    #[inline(always)]
    fn top(&self) -> Option<Frame> {
        self.machine.frames.last().copied()
    }

    #[inline(always)]
    fn pop(&mut self) -> Option<Frame> {
        self.machine.pop(self.sink)
    }

    #[inline(always)]
    fn perform(&mut self, cell: Cell<'_>) -> Result<(), Halt> {
        let machine = &mut *self.machine;
        self.sink.perform(self.tables, cell, self.lookahead, machine.frames.len())?;
        if I::NEEDS_OPENERS {
            machine.track_openers(self.tables, cell, self.lookahead);
        }
        machine.call(self.tables, cell)?;
        self.has_lookahead &= !cell.shifts();
        if machine.pending_len > 0 && cell.shifts() {
            machine.shift_pending();
            (self.lookahead, self.has_lookahead) = (machine.pending[0], machine.pending_len > 0);
        }
        if cell.shifts() {
            self.input.shift(self.tables, machine);
        }
        Ok(())
    }
}
