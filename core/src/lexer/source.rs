//! Lexemes from text, with the stack of modes.

use core::ops::Range;

use super::{LexError, Lexeme, Match, Matcher, Origin, Place};
use crate::format::{DfaState, Id, ModeId, Tables, TerminalId};

const BYTE_ORDER_MARK: char = '\u{feff}';

/// Where tokens come from.
pub(crate) trait TokenSource {
    /// The next lexeme, trivia included. `accepts` says whether a contextual
    /// token is a candidate. At the end it gives `TerminalId::END` for ever.
    fn next(&mut self, accepts: &mut dyn FnMut(TerminalId) -> bool) -> Lexeme;

    /// Hears that recovery has put a token in, or has taken one out.
    fn amend(&mut self, _lexeme: Lexeme) {}
}

/// What [`LexerCode::layout`](crate::format::LexerCode::layout) points to.
pub(super) struct LayoutCode(pub(super) fn(&mut TextSource<'_>, Accepts<'_>) -> Lexeme);

/// Says whether a contextual token is a candidate.
pub(super) type Accepts<'a> = &'a mut dyn FnMut(TerminalId) -> bool;

/// Lexemes that are already known. The last one is `TerminalId::END`.
impl TokenSource for &[Lexeme] {
    fn next(&mut self, _accepts: &mut dyn FnMut(TerminalId) -> bool) -> Lexeme {
        let lexeme = self.first().copied().unwrap_or(Lexeme::end(0));
        if self.len() > 1 {
            *self = &self[1..];
        }
        lexeme
    }
}

#[derive(Clone)]
pub(crate) struct TextSource<'input> {
    pub(super) tables: &'static Tables,
    pub(crate) matcher: Matcher<'input>,
    pub(crate) place: Place,
    /// What was wrong with the last lexeme that was no token.
    pub(crate) error: LexError,
    /// Whether the text ends at a cursor, so that its end closes no line and no block.
    pub(crate) is_unfinished: bool,
}

impl<'input> TextSource<'input> {
    #[inline]
    pub(crate) fn new(tables: &'static Tables, text: &'input str) -> Self {
        let matcher = Matcher::new(&tables.lexer, text);
        Self {
            tables,
            matcher,
            place: Place::default(),
            error: LexError::Unknown,
            is_unfinished: false,
        }
    }

    /// The same place in a text that is the same up to there.
    pub(crate) fn moved_to<'other>(&self, text: &'other str) -> TextSource<'other> {
        TextSource { place: self.place.clone(), ..TextSource::new(self.tables, text) }
    }

    pub(crate) fn text(&self) -> &'input str {
        self.matcher.text
    }

    /// The length of the byte-order mark, unless it is absent or a token takes it.
    #[inline]
    pub(crate) fn byte_order_mark(tables: &'static Tables, text: &str) -> usize {
        #[cold]
        fn is_taken(tables: &'static Tables, text: &str) -> bool {
            tables.lexer.step(tables.lexer.starts[0], BYTE_ORDER_MARK) != DfaState::DEAD
                && Matcher::new(&tables.lexer, text).token(ModeId::MAIN, 0, &mut |_| true).0.is_ok()
        }
        if text.starts_with(BYTE_ORDER_MARK) && !is_taken(tables, text) {
            BYTE_ORDER_MARK.len_utf8()
        } else {
            0
        }
    }

    /// Moves past a match at the offset.
    #[inline]
    pub(crate) fn take(&mut self, (found, end): Match) -> Lexeme {
        let span = core::mem::replace(&mut self.place.offset, end)..end;
        let terminal = found.and_then(|(terminal, change)| {
            self.place.change_mode(change, span.clone()).map(|()| terminal)
        });
        let terminal = terminal.unwrap_or_else(|error| {
            self.error = error;
            TerminalId::INVALID
        });
        Lexeme::new(terminal, span)
    }

    pub(crate) fn at_end(&mut self) -> Lexeme {
        self.matcher.state_at_end = None;
        let offset = self.place.offset;
        let Some(Range { start, end }) = self.place.leave_modes() else {
            return Lexeme::end(offset);
        };
        self.error = LexError::UnclosedMode { start, end };
        Lexeme::new(TerminalId::INVALID, offset..offset)
    }

    /// The next lexeme by the patterns alone.
    #[inline]
    pub(super) fn by_patterns(&mut self, accepts: Accepts<'_>) -> Lexeme {
        if self.place.offset == self.text().len() {
            return self.at_end();
        }
        let found = self.matcher.token(self.place.mode, self.place.offset, accepts);
        self.take(found)
    }
}

impl TokenSource for TextSource<'_> {
    #[inline]
    fn next(&mut self, accepts: Accepts<'_>) -> Lexeme {
        if self.place.offset == 0 {
            self.place.offset = Self::byte_order_mark(self.tables, self.text());
            if self.place.offset > 0 {
                // The mark is the first of the trivia.
                return Lexeme::new(self.tables.first_trivia, 0..self.place.offset);
            }
        }
        match self.tables.lexer.code.layout.and_then(|code| code.downcast_ref()) {
            Some(LayoutCode(next)) => next(self, accepts),
            None => self.by_patterns(accepts),
        }
    }

    fn amend(&mut self, lexeme: Lexeme) {
        let layout = self.tables.lexer.layout.as_ref();
        if let Some(opened) = layout.and_then(|layout| layout.opened.get(lexeme.terminal.index())) {
            let change = i32::from(opened.cast_signed());
            let change = if lexeme.origin == Origin::Skipped { -change } else { change };
            self.place.brackets = self.place.brackets.saturating_add_signed(change);
        }
    }
}

/// The terminals of a text, trivia included, with every contextual token a
/// candidate. Text that is no token has the terminal `INVALID`.
pub fn lexemes(
    tables: &'static Tables,
    text: &str,
) -> impl Iterator<Item = (TerminalId, Range<usize>)> {
    let mut source = TextSource::new(tables, text);
    let all = core::iter::repeat_with(move || source.next(&mut |_| true));
    all.take_while(|lexeme| lexeme.terminal != TerminalId::END)
        .map(|lexeme| (lexeme.terminal, lexeme.span()))
}
