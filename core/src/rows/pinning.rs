//! The lexer for compiled rows whose tokens depend on how the parser goes on.
//!
//! Each row lexes the lookahead anew, with only the tokens that it can take. That finds what the
//! row before it found, unless a contextual token or a mode meets a peek, a trial or `#[nonassoc]`.
//! In `"a" KEY | "a" "b"`, both KEY and `"b"` are candidates for the peek, but only one of them is
//! for the row after `"a"`.
//!
//! So for such a grammar, a machine stands by. When a row needs it, the machine copies the row's
//! frames, and reads the token as the driver would. That token is then *pinned*: until it is
//! consumed, every row takes it from here.

use core::ops::Range;

use super::Frames;
use super::frames::ShownFrames;
use crate::format::{Found, RowId, TerminalId, TrialId};
use crate::input::TextInput;
use crate::lexer::{Content, Lexeme, plain_terminal};
use crate::machine::{Compiled, Input, Machine, NullSink};
use crate::probe::bounded;
use crate::user_error::Failure;

/// It does the work of both the [`Relexer`](super::Relexer) and [`RowTrials`](super::RowTrials).
pub struct PinningLexer<'input, C> {
    text: Content<'input>,
    /// Where the last pinned token ends. The end of the input is never consumed, so after that it is `usize::MAX`.
    pinned_end: usize,
    /// The last lookahead that a row has asked for. Each rule that ends before it asks again.
    latest: Lexeme,
    /// Where the token before that one ends.
    latest_after: usize,
    /// This and the next are copies of the lexer's fields, which the rows read for many tokens.
    mode: u16,
    barrier: usize,
    /// Many texts never need them, and a short one would notice setting them up.
    standby: Option<(Machine, TextInput<'input, C>)>,
}

/// Where compiled rows are, as they tell a [`PinningLexer`].
pub struct RowPlace<'a, 'buffer> {
    /// The row's number.
    pub state: u16,
    /// Where the last token consumed ends.
    pub consumed: usize,
    /// The open rules.
    pub frames: &'a mut Frames<'buffer>,
}

/// The same, with nothing that would keep the rows' frames out of registers.
#[derive(Clone, Copy)]
struct Snapshot<'a> {
    state: RowId,
    consumed: usize,
    stack: ShownFrames<'a>,
    max_depth: usize,
    /// It is `None` if the rows ask for it.
    lookahead: Option<Lexeme>,
}

impl RowPlace<'_, '_> {
    #[inline(always)]
    fn show<T>(self, lookahead: Option<Lexeme>, look: impl FnOnce(Snapshot<'_>) -> T) -> T {
        let Self { state, consumed, frames } = self;
        let max_depth = frames.depth().limit;
        frames.show(|stack| {
            look(Snapshot { state: RowId(state), consumed, stack, max_depth, lookahead })
        })
    }
}

impl<'input, C: Compiled> PinningLexer<'input, C> {
    /// One that has read nothing.
    #[inline(always)]
    pub fn new(text: Content<'input>) -> Self {
        Self {
            text,
            pinned_end: 0,
            latest: Lexeme::end(0),
            latest_after: usize::MAX,
            mode: 0,
            barrier: 0,
            standby: None,
        }
    }

    /// Whether no token is pinned after the one that ends here, so that a row may lex by itself.
    #[inline(always)]
    pub fn is_idle(&self, consumed: usize) -> bool {
        consumed >= self.pinned_end
    }

    /// The number of the current mode, while it is idle.
    #[inline(always)]
    pub fn mode(&self) -> u16 {
        self.mode
    }

    /// Whether a mode has been entered and not yet left.
    #[inline(always)]
    pub fn is_nested(&self) -> bool {
        self.standby.as_ref().is_some_and(|(_, input)| input.source.place.is_nested())
    }

    /// The barrier that the lexer's code must respect.
    #[inline(always)]
    pub fn barrier(&self) -> usize {
        self.barrier
    }

    /// Where the lookahead starts, with its terminal and its end. `found` is what the row has found at `offset`.
    #[inline(always)]
    pub fn token(
        &mut self,
        place: RowPlace<'_, '_>,
        offset: usize,
        found: Found,
    ) -> Result<(usize, Found), Failure> {
        if self.latest_after != place.consumed {
            place.show(None, |rows| self.pin_lookahead(rows, offset, found))?;
        }
        Ok((self.latest.start, (self.latest.terminal.0, self.latest.end)))
    }

    /// The terminal `distance` tokens past the lookahead, which has this terminal and span. It will be looked up in `row`.
    #[inline(always)]
    pub fn peek(
        &mut self,
        place: RowPlace<'_, '_>,
        terminal: u16,
        span: Range<usize>,
        distance: usize,
        row: u16,
    ) -> Result<u16, Failure> {
        let lookahead = Some(Lexeme::new(TerminalId(terminal), span));
        Ok(place.show(lookahead, |rows| self.read(rows, distance, RowId(row)))?.terminal.0)
    }

    /// Whether a trial matches from the lookahead on, which has this terminal and span.
    #[inline(always)]
    pub fn matches(
        &mut self,
        place: RowPlace<'_, '_>,
        terminal: u16,
        span: Range<usize>,
        trial: u16,
    ) -> Result<bool, Failure> {
        let lookahead = Some(Lexeme::new(TerminalId(terminal), span));
        let matches = place.show(lookahead, |rows| self.run_trial(rows, TrialId(trial)));
        matches.ok_or(Failure::Input)
    }

    /// Most often the row has found a keyword, and a bounded run shows that it is accepted. The machine is then not needed.
    #[inline(never)]
    fn pin_lookahead(
        &mut self,
        rows: Snapshot<'_>,
        offset: usize,
        found: Found,
    ) -> Result<(), Failure> {
        let is_accepted = |&terminal: &TerminalId| {
            !C::TABLES.is_trivia(terminal)
                && bounded::surely_accepts(C::TABLES, rows.state, rows.stack.frames, &[], terminal)
        };
        self.latest = match plain_terminal(&C::TABLES.lexer, self.text, found).filter(is_accepted) {
            Some(terminal) => {
                // No later snapshot will say again that these frames have changed.
                if let Some((machine, _)) = &mut self.standby {
                    machine.frames.truncate(rows.stack.unchanged);
                }
                self.pinned_end = found.1;
                Lexeme::new(terminal, offset..found.1)
            }
            None => self.read(rows, 0, rows.state)?,
        };
        self.latest_after = rows.consumed;
        Ok(())
    }

    #[inline(never)]
    fn read(&mut self, rows: Snapshot<'_>, distance: usize, row: RowId) -> Result<Lexeme, Failure> {
        let (machine, input) = self.catch_up(rows);
        if machine.pending().len() == distance {
            let token = input.token(C::TABLES, machine, row, &mut NullSink);
            machine.add_pending(token.ok_or(Failure::Input)?);
        }
        let token = machine.pending()[distance];
        self.copy_lexer_state();
        Ok(token)
    }

    #[inline(never)]
    fn run_trial(&mut self, rows: Snapshot<'_>, trial: TrialId) -> Option<bool> {
        let (machine, input) = self.catch_up(rows);
        let lookahead = machine.pending()[0];
        let matches = Input::<NullSink>::trial(input, C::TABLES, machine, trial, lookahead);
        self.copy_lexer_state();
        matches.ok()
    }

    /// Brings the machine to where the rows are. Each frame is copied once, so time stays linear.
    #[inline(always)]
    fn catch_up(&mut self, rows: Snapshot<'_>) -> (&mut Machine, &mut TextInput<'input, C>) {
        let (machine, input) = self.standby.get_or_insert_with(|| {
            let input = TextInput::new(&C::RUNTIME.lexer, self.text, &mut NullSink);
            (Machine::new(C::RUNTIME, 0, rows.max_depth), input)
        });
        machine.state = rows.state;
        machine.frames.truncate(rows.stack.unchanged);
        machine.memo.forget_above(machine.depth());
        // They are too few for a call of `memcpy` to pay.
        for &frame in &rows.stack.frames[machine.depth()..] {
            machine.frames.push(frame);
        }
        while let Some(&token) = machine.pending().first()
            && token.end <= rows.consumed
            && !matches!(token.terminal, TerminalId::END | TerminalId::INVALID)
        {
            machine.shift_pending();
            Input::<NullSink>::shift(input, C::TABLES, machine, token);
        }
        if !machine.has_pending() {
            // The lexer may already be further on, past a byte-order mark.
            input.source.place.offset = input.source.place.offset.max(rows.consumed);
            if let Some(lookahead) = rows.lookahead {
                input.pass(C::TABLES, lookahead);
                machine.add_pending(lookahead);
            }
        }
        (machine, input)
    }

    #[inline(always)]
    fn copy_lexer_state(&mut self) {
        let Some((machine, TextInput { source, .. })) = &self.standby else { return };
        let is_last = |terminal| matches!(terminal, TerminalId::END | TerminalId::INVALID);
        let is_at_end = machine.pending_terminals().any(is_last);
        self.pinned_end = if is_at_end { usize::MAX } else { source.place.offset };
        self.mode = source.place.mode.0;
        self.barrier = source.matcher.barrier;
    }
}
