//! The driver's tokens, when they come from a text.

use core::marker::PhantomData;

use crate::format::{ModeId, RowId, Tables, TerminalId, TrialId, UNSETTLED};
use crate::lexer::{Accepts, Content, Guide, Lexeme, Lexer, LexerCode, Matcher, Place, Source};
use crate::machine::{Input, Machine, Sink};
use crate::probe::bounded;
use crate::step::Halt;

/// Any number of rules may ask for a trial at one token. So the answer of one that reads more
/// bytes than this must be remembered, which a bounded run does not do.
const MAX_BOUNDED_BYTES: usize = 256;

/// The tokens of a text. Where the parser would refuse one, it may give another that the parser refuses too.
pub(crate) struct TextInput<'input, L> {
    pub(crate) source: Source<'input>,
    /// Where the lookahead starts, if trials need that and the machine has not been told yet.
    /// Most tokens meet no trial, and to tell the machine of each would take as long as to lex it.
    untold: Option<Place>,
    code: PhantomData<L>,
}

impl<'input, L> TextInput<'input, L> {
    /// The start of a text. The sink reads its byte-order mark, if it has one.
    #[inline]
    pub(crate) fn new(
        lexer: &'static Lexer,
        text: Content<'input>,
        sink: &mut (impl Sink + ?Sized),
    ) -> Self {
        let mut source = Source::new(lexer, text);
        if let Some(mark) = source.take_byte_order_mark() {
            sink.read(mark);
        }
        Self::at(source)
    }

    #[inline]
    pub(super) fn at(source: Source<'input>) -> Self {
        Self { source, untold: None, code: PhantomData }
    }

    /// Moves past a lookahead that compiled rows have lexed. It must change no mode.
    #[inline(always)]
    pub(crate) fn pass(&mut self, tables: &Tables, lookahead: Lexeme) {
        if trials_need_places(tables) {
            self.untold = Some(self.source.place.clone());
        }
        self.source.place.offset = lookahead.end;
    }
}

/// Whether a trial must know where the lexer stood before a token. With a stateless lexer, the token's offset says all.
#[inline(always)]
fn trials_need_places(tables: &Tables) -> bool {
    tables.has_trials() && !tables.lexer.is_stateless
}

/// The machine, as the lexer asks it about contextual tokens.
struct Asked<'a> {
    tables: &'a Tables,
    machine: &'a mut Machine,
    untold: &'a mut Option<Place>,
}

impl Asked<'_> {
    /// Tells the machine where the lookahead starts, since a trial may have to read it.
    #[inline(always)]
    fn tell(&mut self) {
        if trials_need_places(self.tables)
            && let Some(place) = self.untold.take()
        {
            self.machine.begin_lookahead(place);
        }
    }
}

impl Guide for Asked<'_> {
    #[inline(always)]
    fn guide<'input, T>(
        &mut self,
        source: &mut Source<'input>,
        lex: impl FnMut(&mut Source<'input>, Accepts<'_>) -> T,
    ) -> T {
        self.tell();
        self.machine.lex::<true, _>(self.tables, source, lex)
    }
}

impl<L: LexerCode, S: Sink + ?Sized> Input<S> for TextInput<'_, L> {
    const NEEDS_OPENERS: bool = false;

    #[inline(always)]
    fn token(
        &mut self,
        tables: &Tables,
        machine: &mut Machine,
        row: RowId,
        sink: &mut S,
    ) -> Option<Lexeme> {
        let mut parser = Asked { tables, machine, untold: &mut self.untold };
        if trials_need_places(tables) {
            let place = Some(self.source.place.clone());
            if parser.machine.has_pending() {
                parser.tell();
                parser.machine.begin_token(place);
            } else {
                *parser.untold = place;
            }
        }
        loop {
            let lexeme = self.source.next_by::<L>(tables, row, &mut parser);
            if !tables.is_trivia(lexeme.terminal) {
                return Some(lexeme);
            }
            sink.read(lexeme);
        }
    }

    #[inline(always)]
    fn trial(
        &mut self,
        tables: &Tables,
        machine: &mut Machine,
        trial: TrialId,
        lookahead: Lexeme,
    ) -> Result<bool, Halt> {
        let room = machine.room();
        let start = if tables.lexer.is_stateless {
            (!machine.has_tried_at(lookahead.start)).then_some(TrialStart::after(lookahead))
        } else {
            self.untold.as_ref().filter(|_| tables.lexer.layout.is_none()).map(TrialStart::at)
        };
        if let Some(start) = start
            && let Some(matches) =
                bounded_trial::<L>(tables, trial, &self.source.matcher, start, room)
        {
            return Ok(matches);
        }
        if tables.lexer.is_stateless {
            return machine.trial_at(trial, lookahead.start, &mut self.source, room);
        }
        Asked { tables, machine, untold: &mut self.untold }.tell();
        machine.run_trial(trial, &mut self.source)
    }

    #[inline(always)]
    fn shift(&mut self, tables: &Tables, machine: &mut Machine, _token: Lexeme) {
        if trials_need_places(tables) && self.untold.take().is_none() {
            machine.shift_slots();
        }
    }
}

/// Where a bounded trial starts to lex.
#[derive(Clone, Copy)]
pub(crate) struct TrialStart {
    /// The terminal of the trial's first token, if that ends at the offset.
    first: Option<TerminalId>,
    offset: usize,
    mode: ModeId,
}

impl TrialStart {
    /// For a stateless lexer, which would only find the parser's lookahead again.
    #[inline(always)]
    pub(crate) fn after(lookahead: Lexeme) -> Self {
        Self { first: Some(lookahead.terminal), offset: lookahead.end, mode: ModeId::MAIN }
    }

    /// For a lexer that may find another first token, since the trial accepts others than the parser does.
    #[inline(always)]
    fn at(place: &Place) -> Self {
        Self { first: None, offset: place.offset, mode: place.mode }
    }
}

/// Whether a trial matches in a text, if a bounded run can tell with the lexer's code alone.
/// `room` is how many more rules the depth limit allows.
#[inline(always)]
pub(crate) fn bounded_trial<L: LexerCode>(
    tables: &Tables,
    trial: TrialId,
    matcher: &Matcher<'_>,
    start: TrialStart,
    room: usize,
) -> Option<bool> {
    let mut end = start.offset;
    let matches = bounded::trial_matches(
        tables,
        trial,
        start.first,
        room,
        #[inline(always)]
        |row| loop {
            let (code, next) = matcher.by_code::<L>(row, start.mode, end);
            crate::work::count(next - end);
            // A token that changes the mode is among these.
            if code >= UNSETTLED {
                return None;
            }
            end = next;
            if TerminalId(code) < tables.first_trivia {
                return Some(TerminalId(code));
            }
        },
    );
    matches.filter(|_| end - start.offset <= MAX_BOUNDED_BYTES)
}
