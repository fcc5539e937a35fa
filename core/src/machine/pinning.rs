//! The driver's way to lex, for compiled rows whose tokens depend on how the parser goes on.
//!
//! A row lexes the lookahead anew, with only the tokens that it can take. That finds what the row
//! before it found, unless a contextual token or a mode meets a peek, a trial or `#[nonassoc]`. In
//! `"a" KEY | "a" "b"`, both KEY and `"b"` are candidates for the peek, but only one is for the row after `"a"`.
//!
//! So for such a grammar, a machine stands by. When a row needs it, it catches up with the row's
//! frames, and reads the token as the driver would. That token is then *pinned*: until it is
//! consumed, every row takes it from here.

use core::ops::Range;

use super::{Deaf, DirectLexer, Frames, Input, Machine, TextInput, glance};
use crate::format::{Found, Frame, RowId, Tables, TerminalId, TrialId};
use crate::lexer::{Content, Lexeme, plain_terminal};
use crate::user_error::Failure;

/// A grammar's lexer and its tables, as constants that code can be specialised to.
pub trait CompiledLexer: DirectLexer {
    /// The tables.
    const TABLES: &'static Tables;
}

/// It takes the place of both the [`Relexer`](super::Relexer) and the [`Tester`](super::Tester).
pub struct PinningLexer<'input, L> {
    text: Content<'input>,
    /// Where the last pinned token ends. The end of the input is never consumed, so after that it is `usize::MAX`.
    pinned_end: usize,
    /// The last token that a row has asked for, and where the one before it ends. Each rule that ends there asks again.
    latest: (Lexeme, usize),
    /// This and the next are copies of the lexer's, which the rows read for many tokens.
    mode: u16,
    barrier: usize,
    /// Many texts never need it, and a short one would notice setting it up.
    state: Option<(Machine, TextInput<'input, L>)>,
}

/// Where the rows are.
#[derive(Clone, Copy)]
struct Snapshot<'a> {
    state: RowId,
    frames: &'a [Frame],
    /// So many of those have not changed since the last snapshot.
    kept_frames: usize,
    max_depth: usize,
    /// Where the last token that was consumed ends.
    consumed: usize,
    /// It is known unless it is what they ask for.
    lookahead: Option<Lexeme>,
}

/// The rows' state, and where the last token that they have consumed ends.
type Position = (u16, usize);

impl<'input, L: CompiledLexer> PinningLexer<'input, L> {
    /// One that has read nothing.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn new(text: Content<'input>) -> Self {
        Self {
            text,
            pinned_end: 0,
            latest: (Lexeme::end(0), usize::MAX),
            mode: 0,
            barrier: 0,
            state: None,
        }
    }

    /// Whether no token is pinned after the one that ends here, so that a row may lex by itself.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn is_idle(&self, consumed: usize) -> bool {
        consumed >= self.pinned_end
    }

    /// The number of the current mode, while it is idle.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn mode(&self) -> u16 {
        self.mode
    }

    /// Whether a mode has been entered and not yet left.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn is_nested(&self) -> bool {
        self.state.as_ref().is_some_and(|(_, input)| input.source.place.is_nested())
    }

    /// The barrier that the lexer's code must respect.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn barrier(&self) -> usize {
        self.barrier
    }

    /// Where the lookahead starts, with its terminal and its end. `found` is what the row has found at `offset`.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn token(
        &mut self,
        position: Position,
        (offset, found): (usize, Found),
        frames: &mut Frames<'_>,
    ) -> Result<(usize, Found), Failure> {
        if self.latest.1 != position.1 {
            show(position, None, frames, |rows| self.find_lookahead(rows, offset, found))
                .ok_or(Failure::Input)?;
        }
        let Lexeme { start, terminal, end, .. } = self.latest.0;
        Ok((start, (terminal.0, end)))
    }

    /// The terminal `distance` tokens past the lookahead. It will be looked up in `row`.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn peek(
        &mut self,
        position: Position,
        lookahead: (u16, Range<usize>),
        frames: &mut Frames<'_>,
        (distance, row): (usize, u16),
    ) -> Result<u16, Failure> {
        let read = |rows: Snapshot<'_>| self.read(rows, distance, RowId(row));
        let token = show(position, Some(lookahead), frames, read);
        token.map(|own| own.terminal.0).ok_or(Failure::Input)
    }

    /// Whether a trial matches from the lookahead on.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn matches(
        &mut self,
        position: Position,
        lookahead: (u16, Range<usize>),
        frames: &mut Frames<'_>,
        trial: u16,
    ) -> Result<bool, Failure> {
        let run = |rows: Snapshot<'_>| self.run_trial(rows, TrialId(trial));
        show(position, Some(lookahead), frames, run).ok_or(Failure::Input)
    }

    /// Most often the row has found a keyword, and a glance shows that it fits. The machine then need not catch up.
    #[inline(never)]
    fn find_lookahead(&mut self, rows: Snapshot<'_>, offset: usize, found: Found) -> Option<()> {
        let (Snapshot { state, frames, consumed, .. }, tables) = (rows, L::TABLES);
        let fits = |&terminal: &TerminalId| {
            !tables.is_trivia(terminal) && glance(tables, (state, frames, &[]), terminal)
        };
        let token = match plain_terminal(&tables.lexer, self.text, found).filter(fits) {
            Some(terminal) => {
                // No later snapshot will say again that these frames are gone.
                if let Some((machine, _)) = &mut self.state {
                    machine.frames.truncate(rows.kept_frames);
                }
                self.pinned_end = found.1;
                Lexeme::new(terminal, offset..found.1)
            }
            None => self.read(rows, 0, state)?,
        };
        self.latest = (token, consumed);
        Some(())
    }

    #[inline(never)]
    fn read(&mut self, rows: Snapshot<'_>, distance: usize, row: RowId) -> Option<Lexeme> {
        let (machine, input) = self.catch_up(rows);
        if machine.pending_len == distance {
            let token = input.token(L::TABLES, machine, row, &mut Deaf)?;
            machine.add_pending(token);
        }
        let token = machine.pending[distance];
        self.take_notes();
        Some(token)
    }

    #[inline(never)]
    fn run_trial(&mut self, rows: Snapshot<'_>, trial: TrialId) -> Option<bool> {
        let (machine, input) = self.catch_up(rows);
        let matches = Input::<Deaf>::trial(input, L::TABLES, machine, trial, machine.pending[0]);
        self.take_notes();
        matches.ok()
    }

    /// Brings the machine to where the rows are. Each frame is copied once, so time stays linear.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn catch_up(&mut self, rows: Snapshot<'_>) -> (&mut Machine, &mut TextInput<'input, L>) {
        let (machine, input) = self.state.get_or_insert_with(|| {
            let input = TextInput::new(L::TABLES, self.text, &mut Deaf);
            (Machine::new(L::TABLES, 0, rows.max_depth), input)
        });
        machine.state = rows.state;
        machine.frames.truncate(rows.kept_frames);
        machine.memo.forget_above(machine.frames.len());
        for &frame in &rows.frames[machine.frames.len()..] {
            machine.frames.push(frame);
        }
        let is_consumed = |own: Lexeme| own.terminal != TerminalId::END && own.end <= rows.consumed;
        while machine.first_pending().is_some_and(is_consumed) {
            machine.shift_pending();
            Input::<Deaf>::shift(input, L::TABLES, machine);
        }
        if machine.pending_len == 0 {
            // The lexer may already be further on, past a byte-order mark.
            input.source.place.offset = input.source.place.offset.max(rows.consumed);
            if let Some(lookahead) = rows.lookahead {
                input.pass(L::TABLES, lookahead);
                machine.add_pending(lookahead);
            }
        }
        (machine, input)
    }

    /// Copies what the rows need to know.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn take_notes(&mut self) {
        let Some((machine, TextInput { source, .. })) = &self.state else { return };
        let is_at_end = machine.pending_terminals().any(|own| own == TerminalId::END);
        self.pinned_end = if is_at_end { usize::MAX } else { source.place.offset };
        (self.mode, self.barrier) = (source.place.mode.0, source.matcher.barrier);
    }
}

/// Shows the rows' place to `look`. It is inlined, so that their frames can stay in registers.
#[cfg_attr(not(debug_assertions), inline(always))]
fn show<T>(
    (state, consumed): Position,
    lookahead: Option<(u16, Range<usize>)>,
    frames: &mut Frames<'_>,
    look: impl FnOnce(Snapshot<'_>) -> T,
) -> T {
    let lookahead = lookahead.map(|(terminal, span)| Lexeme::new(TerminalId(terminal), span));
    let (state, (max_depth, _)) = (RowId(state), frames.limits());
    frames.show(|frames, kept_frames| {
        look(Snapshot { state, frames, kept_frames, max_depth, consumed, lookahead })
    })
}
