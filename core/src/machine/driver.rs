//! The loop that reads valid input, for a grammar of any size.
//!
//! It takes the machine's own steps, but it *pulls* each token, just when a row needs it. So the
//! lexer is inlined here, and knows for which row it lexes.

use super::{Machine, Sink};
use crate::format::{Cell, Frame, Power, RowId, Tables, TerminalId, TrialId};
use crate::lexer::Lexeme;
use crate::step::{Halt, Run, Step, step};

/// Where the driver's tokens come from.
///
/// Each method gets the machine's tables as an argument, so that they can be a constant.
pub(crate) trait Input<S: ?Sized> {
    /// Whether the machine must track the open brackets. A text can be read again to find them.
    const NEEDS_OPENERS: bool;
    /// Whether the sentence may end before the input does.
    const IS_PREFIX: bool = false;

    /// The next token, to be looked up in `row`. With `None`, the input is refused.
    fn token(
        &mut self,
        tables: &Tables,
        machine: &mut Machine,
        row: RowId,
        sink: &mut S,
    ) -> Option<Lexeme>;

    /// Whether a trial matches from the lookahead on.
    fn trial(
        &mut self,
        tables: &Tables,
        machine: &mut Machine,
        trial: TrialId,
        lookahead: Lexeme,
    ) -> Result<bool, Halt>;

    /// Hears that a token is consumed. If the machine was told its place, this must call [`Machine::shift_slots`].
    fn shift(&mut self, tables: &Tables, machine: &mut Machine, token: Lexeme);
}

impl Machine {
    /// Runs to the end. A token that is not accepted may be noticed only some steps later.
    #[inline(always)]
    pub(crate) fn drive<S: Sink + ?Sized, I: Input<S>>(
        &mut self,
        tables: &Tables,
        input: &mut I,
        sink: &mut S,
    ) -> Halt {
        let mut state = self.state;
        let mut driver = Driver {
            tables,
            lookahead: self.pending[0],
            has_lookahead: self.has_pending(),
            machine: self,
            input,
            sink,
            excluded: None,
        };
        loop {
            driver.machine.state = state;
            match step(tables, state, &mut driver) {
                Step::Goto(next) => state = next,
                Step::NeedsToken(_) => return Halt::Refused,
                Step::Halt(halt) if I::IS_PREFIX && driver.exclude_after(halt) => {}
                Step::Halt(halt) => return halt,
            }
        }
    }

    /// Reads the token `distance` past the lookahead, unless it is pending already.
    #[inline(never)]
    fn peek<S: ?Sized>(
        &mut self,
        distance: usize,
        row: RowId,
        input: &mut impl Input<S>,
        sink: &mut S,
    ) -> Option<TerminalId> {
        if self.pending_len == distance {
            let token = input.token(self.tables, self, row, sink)?;
            self.add_pending(token);
        }
        Some(self.pending[distance].terminal)
    }

    /// Whether the sentence must end before the last of the pending tokens, and can.
    fn ends_before_last(&mut self) -> bool {
        self.pending_len -= 1;
        let last = self.pending[self.pending_len].terminal;
        let ends = !self.accepts(last) && self.accepts(TerminalId::END);
        self.pending_len += 1;
        ends
    }
}

struct Driver<'a, I, S: ?Sized> {
    tables: &'a Tables,
    machine: &'a mut Machine,
    input: &'a mut I,
    sink: &'a mut S,
    /// It is among the machine's pending tokens only once a decision has peeked past it.
    lookahead: Lexeme,
    has_lookahead: bool,
    /// In a prefix: how far past the lookahead a token is that cannot be part of the sentence.
    /// A decision sees the end of the input there, while a predicate still sees the token.
    excluded: Option<usize>,
}

impl<I: Input<S>, S: ?Sized> Driver<'_, I, S> {
    /// Leaves the token at fault out of a prefix, if the step may then succeed. A step that halts has changed nothing.
    fn exclude_after(&mut self, halt: Halt) -> bool {
        let distance = match halt {
            Halt::Chained => 0,
            Halt::Refused if self.machine.pending_len > 1 => {
                self.excluded.unwrap_or(self.machine.pending_len).saturating_sub(1)
            }
            _ => return false,
        };
        let is_new = self.excluded.is_none_or(|excluded| distance < excluded);
        self.excluded = Some(distance);
        is_new
    }

    #[inline(always)]
    fn is_lookahead_excluded(&self) -> bool {
        I::IS_PREFIX && self.excluded == Some(0)
    }

    #[inline(always)]
    fn peek(&mut self, distance: usize, row: RowId) -> Option<TerminalId> {
        if I::IS_PREFIX && self.excluded.is_some_and(|excluded| excluded <= distance) {
            return Some(TerminalId::END);
        }
        if !self.machine.has_pending() {
            self.machine.add_pending(self.lookahead);
        }
        let is_new = self.machine.pending_len == distance;
        let terminal = self.machine.peek(distance, row, self.input, self.sink)?;
        // The row may know this terminal from another use of the rule. It must not make the choice.
        if I::IS_PREFIX && is_new && self.machine.ends_before_last() {
            self.excluded = Some(distance);
            return Some(TerminalId::END);
        }
        Some(terminal)
    }
}

impl<I: Input<S>, S: Sink + ?Sized> Run for Driver<'_, I, S> {
    #[inline(always)]
    fn terminal(&mut self, distance: usize, row: RowId) -> Option<TerminalId> {
        if distance > 0 {
            return self.peek(distance, row);
        }
        if I::IS_PREFIX && self.tables.rows[row].is_last {
            return Some(TerminalId::END);
        }
        if !self.has_lookahead {
            self.lookahead = self.input.token(self.tables, self.machine, row, self.sink)?;
            self.has_lookahead = true;
        }
        let terminal = self.lookahead.terminal;
        if self.is_lookahead_excluded() && !self.tables.tested_at_end.contains(terminal) {
            return Some(TerminalId::END);
        }
        Some(terminal)
    }

    #[inline(always)]
    fn trial(&mut self, trial: TrialId) -> Result<bool, Halt> {
        self.input.trial(self.tables, self.machine, trial, self.lookahead)
    }

    #[inline(always)]
    fn top(&self) -> Option<Frame> {
        if self.is_lookahead_excluded() {
            // No operator binds tightly enough for this frame.
            return Some(Frame { min_power: Power(u16::MAX), ..Frame::default() });
        }
        self.machine.frames.last().copied()
    }

    #[inline(always)]
    fn pop(&mut self) -> Option<Frame> {
        self.machine.pop(self.sink)
    }

    #[inline(always)]
    fn perform(&mut self, cell: Cell<'_>) -> Result<(), Halt> {
        if self.is_lookahead_excluded() && cell.shifts() {
            return Err(Halt::Refused);
        }
        let machine = &mut *self.machine;
        self.sink.perform(self.tables, cell, self.lookahead, machine.depth())?;
        if I::NEEDS_OPENERS {
            machine.track_openers(self.tables, cell, self.lookahead);
        }
        machine.call(self.tables, cell)?;
        let consumed = self.lookahead;
        self.has_lookahead &= !cell.shifts();
        if machine.has_pending() && cell.shifts() {
            machine.shift_pending();
            self.lookahead = machine.pending[0];
            self.has_lookahead = machine.has_pending();
        }
        if cell.shifts() {
            self.input.shift(self.tables, machine, consumed);
            if I::IS_PREFIX {
                self.excluded = self.excluded.map(|distance| distance - 1);
            }
        }
        Ok(())
    }
}
