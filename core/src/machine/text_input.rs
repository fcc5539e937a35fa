//! The driver's tokens, when they come from a text.

use core::marker::PhantomData;

use super::driver::Input;
use super::trials::short::{self, Start};
use super::{Halt, Machine, Sink};
use crate::format::{Found, ModeId, RETRY, RowId, Tables, TerminalId, TrialId, UNSETTLED};
use crate::lexer::{Accepts, Content, Lexeme, Place, Source};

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
    /// Where the lookahead starts, if the lexer has a state and the trials have not been told.
    /// Most tokens meet no trial, and to tell them of each would take as long as to lex it.
    untold: Option<Place>,
    lexer: PhantomData<L>,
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
        Self::at(source)
    }

    #[inline]
    pub(super) fn at(source: Source<'input>) -> Self {
        Self { source, untold: None, lexer: PhantomData }
    }

    /// Moves past the lookahead, which compiled rows have lexed, and which changes no mode.
    #[inline(always)]
    pub(super) fn pass(&mut self, tables: &Tables, lookahead: Lexeme) {
        if has_slots(tables) {
            self.untold = Some(self.source.place.clone());
        }
        self.source.place.offset = lookahead.end;
    }

    /// Tells the trials where the lookahead starts, since one of them may have to read it.
    #[inline(always)]
    fn tell(&mut self, tables: &Tables, machine: &mut Machine) {
        if has_slots(tables)
            && let Some(place) = self.untold.take()
        {
            machine.begin_lookahead(place);
        }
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
        let (matcher, room) = (&self.source.matcher, machine.max_depth - machine.frames.len());
        let start = match &self.untold {
            _ if L::IS_BY_POINTER || tables.lexer.layout.is_some() => None,
            _ if tables.lexer.is_stateless => {
                (!machine.has_tried_at(lookahead.start)).then_some(Start::after(lookahead))
            }
            place => place.as_ref().map(Start::at),
        };
        let text = (matcher.text.bytes, matcher.barrier);
        if let Some(start) = start
            && let Some(matches) = short::in_text::<L>(tables, trial, text, start, room)
        {
            return Ok(matches);
        }
        if tables.lexer.is_stateless {
            return (code.trial_at)(machine, trial, lookahead.start, &mut self.source, room);
        }
        self.tell(tables, machine);
        machine.run_trial(trial, &mut self.source)
    }

    #[inline(always)]
    fn shift(&mut self, tables: &Tables, machine: &mut Machine) {
        if has_slots(tables) && self.untold.take().is_none() {
            machine.shift_slots();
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
        if has_slots(tables) {
            let place = self.source.place.clone();
            if machine.pending_len == 0 {
                self.untold = Some(place);
            } else {
                self.tell(tables, machine);
                machine.begin_slot(place);
            }
        }
        loop {
            let lexeme = match &tables.lexer.layout {
                None => self.by_patterns(tables, machine, row)?,
                Some(_) if L::IS_BY_POINTER => self.lex(tables, machine, Source::next),
                Some(layout) => {
                    let own = |source: &mut Source<'_>, accepts: Accepts<'_>| {
                        source.layout_lexeme(layout, accepts)
                    };
                    match (!self.source.is_within_line()).then(|| self.lex(tables, machine, own)) {
                        Some(Some(lexeme)) => lexeme,
                        _ => self
                            .by_patterns(tables, machine, row)
                            .map(|own| self.source.track(layout, own))?,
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

impl<'input, L: DirectLexer> TextInput<'input, L> {
    /// Lexes in a way that may ask the machine which tokens it accepts.
    #[inline(always)]
    fn lex<T>(
        &mut self,
        tables: &Tables,
        machine: &mut Machine,
        lex: impl FnMut(&mut Source<'input>, Accepts<'_>) -> T,
    ) -> T {
        self.tell(tables, machine);
        machine.lex::<true, _>(tables, &mut self.source, lex)
    }

    /// The next lexeme, trivia included, unless the text there is none.
    #[inline(always)]
    fn by_patterns(
        &mut self,
        tables: &Tables,
        machine: &mut Machine,
        row: RowId,
    ) -> Option<Lexeme> {
        let Source { place: Place { offset: start, mode, .. }, ref matcher, .. } = self.source;
        let (mut code, mut end) = if L::IS_BY_POINTER {
            matcher.direct(row, mode, start)
        } else {
            L::lex(row, mode, matcher.text.bytes, start, matcher.barrier)
        };
        if code >= UNSETTLED {
            let lexeme =
                self.lex(tables, machine, |source, accepts| source.settle((code, end), accepts));
            (TerminalId(code), end) = (lexeme.terminal != TerminalId::INVALID)
                .then_some((lexeme.terminal, lexeme.end))?;
        }
        crate::steps::count(end - start);
        self.source.place.offset = end;
        Some(Lexeme::new(TerminalId(code), start..end))
    }
}

/// Whether the trials must know where each token starts. With a stateless lexer, its offset says all.
#[inline(always)]
fn has_slots(tables: &Tables) -> bool {
    !tables.trials.is_empty() && !tables.lexer.is_stateless
}
