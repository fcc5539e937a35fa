//! The loop that reads valid input, for a grammar of any size.
//!
//! It takes the machine's own steps, but it *pulls* each token, just when a row
//! needs it. So the lexer is inlined here, and knows for which row it lexes.

use core::marker::PhantomData;

use super::step::{Run, Step, step};
use super::trials::short;
use super::{Halt, Machine, Sink};
use crate::format::{
    Cell, Found, Frame, ModeId, RETRY, RowId, Tables, TerminalId, TrialId, UNSETTLED,
};
use crate::lexer::{Accepts, Content, Lexeme, Source};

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
        if cell.shifts()
            && !self.tables.lexer.is_stateless
            && let Some(code) = machine.trial_code(self.tables)
        {
            (code.shift)(machine);
        }
        if machine.pending_len > 0 && cell.shifts() {
            machine.shift_pending();
            (self.lookahead, self.has_lookahead) = (machine.pending[0], machine.pending_len > 0);
        }
        Ok(())
    }
}

/// A lexer whose code can be called without a pointer.
pub trait DirectLexer {
    /// Whether to call it through the tables after all.
    const IS_BY_POINTER: bool = false;

    /// The function of [`LexerCode::direct`](crate::format::LexerCode::direct).
    #[inline(always)]
    fn lex(_row: RowId, _mode: ModeId, _bytes: &[u8], offset: usize, _barrier: usize) -> Found {
        (RETRY, offset)
    }
}

/// The tokens of a text. Where the parser would refuse one, it may give another that it refuses too.
pub(crate) struct TextInput<'input, L> {
    pub(super) source: Source<'input>,
    pub(super) lexer: PhantomData<L>,
}

impl<'input, L> TextInput<'input, L> {
    #[inline]
    pub(crate) fn new(
        tables: &'static Tables,
        text: Content<'input>,
        sink: &mut impl Sink,
    ) -> Self {
        let mut source = Source::new(tables, text);
        source.place.offset = Source::byte_order_mark(tables, text);
        if source.place.offset > 0 {
            sink.read(Lexeme::new(tables.first_trivia, 0..source.place.offset));
        }
        Self { source, lexer: PhantomData }
    }
}

impl<L: DirectLexer, S: Sink> Input<S> for TextInput<'_, L> {
    const NEEDS_OPENERS: bool = false;

    #[inline(always)]
    fn trial(
        &mut self,
        tables: &Tables,
        machine: &mut Machine,
        trial: TrialId,
        lookahead: Lexeme,
    ) -> Result<bool, Halt> {
        let code = machine.trial_code(tables).ok_or(Halt::Refused)?;
        if tables.lexer.is_stateless {
            let (matcher, room) = (&self.source.matcher, machine.max_depth - machine.frames.len());
            let text = (matcher.text.bytes, matcher.barrier);
            let known = (!L::IS_BY_POINTER && !machine.has_tried_at(lookahead.start))
                .then(|| short::run::<L>(tables, trial, text, lookahead, room));
            return known.flatten().map_or_else(
                || (code.trial_at)(machine, trial, lookahead.start, &mut self.source, room),
                Ok,
            );
        }
        loop {
            match (code.answer)(machine, trial) {
                Err(Halt::Undecided) => (code.decide)(machine, Some(&mut self.source)),
                answer => return answer.map(|fact| fact.matches),
            }
        }
    }

    #[inline(always)]
    fn token(
        &mut self,
        tables: &Tables,
        machine: &mut Machine,
        row: RowId,
        sink: &mut S,
    ) -> Option<Lexeme> {
        let source = &mut self.source;
        if let Some(code) = machine.trial_code(tables).filter(|_| !tables.lexer.is_stateless) {
            (code.begin_token)(machine, Some(source.place.clone()));
        }
        loop {
            let lexeme = match &tables.lexer.layout {
                None => Self::by_patterns(tables, source, machine, row)?,
                Some(_) if L::IS_BY_POINTER => machine.lex(tables, source, Source::next),
                Some(layout) => {
                    let own = |source: &mut Source<'_>, accepts: Accepts<'_>| {
                        source.layout_lexeme(layout, accepts)
                    };
                    match (!source.is_within_line()).then(|| machine.lex(tables, source, own)) {
                        Some(Some(lexeme)) => lexeme,
                        _ => Self::by_patterns(tables, source, machine, row)
                            .map(|own| source.track(layout, own))?,
                    }
                }
            };
            if lexeme.terminal < tables.first_trivia {
                return Some(lexeme);
            }
            if tables.lexer.layout.is_some() && lexeme.terminal == TerminalId::INVALID {
                return None;
            }
            sink.read(lexeme);
        }
    }
}

impl<L: DirectLexer> TextInput<'_, L> {
    /// The next lexeme, trivia included, unless the text there is none.
    #[inline(always)]
    fn by_patterns(
        tables: &Tables,
        source: &mut Source<'_>,
        machine: &mut Machine,
        row: RowId,
    ) -> Option<Lexeme> {
        let (start, mode, matcher) = (source.place.offset, source.place.mode, &source.matcher);
        let (mut code, mut end) = if L::IS_BY_POINTER {
            matcher.direct(row, mode, start)
        } else {
            L::lex(row, mode, matcher.text.bytes, start, matcher.barrier)
        };
        if code >= UNSETTLED {
            let lexeme =
                machine.lex(tables, source, |source, accepts| source.settle((code, end), accepts));
            (TerminalId(code), end) = (lexeme.terminal != TerminalId::INVALID)
                .then_some((lexeme.terminal, lexeme.end))?;
        }
        crate::steps::count(end - start);
        source.place.offset = end;
        Some(Lexeme::new(TerminalId(code), start..end))
    }
}
