//! Where lexemes come from: a text, with the stack of modes, or a list.

use alloc::vec::Vec;
use core::ops::Range;

use super::{Content, Edge, FeatureError, LexError, Lexeme, Match, Matcher, Origin, Place};
use crate::format::{DfaState, Found, Id, ModeChange, ModeId, Tables, TerminalId, code_of};

const BYTE_ORDER_MARK: char = '\u{feff}';

/// What [`LexerCode::layout`](crate::format::LexerCode::layout) points to.
pub(super) struct LayoutCode(pub(super) fn(&mut Source<'_>, Accepts<'_>) -> Lexeme);

/// Says whether a contextual token is a candidate.
pub(crate) type Accepts<'a> = &'a mut dyn FnMut(TerminalId) -> bool;

/// Lexemes by their index, which is the offset of their [`Place`].
pub(crate) trait Tokens {
    /// No index past that of `TerminalId::END` is asked for.
    fn at(&self, index: usize) -> Lexeme;
}

impl Tokens for Vec<Lexeme> {
    #[inline]
    fn at(&self, index: usize) -> Lexeme {
        self.get(index).copied().unwrap_or(Lexeme::end(0))
    }
}

/// A place among the lexemes of an input.
#[derive(Clone)]
pub(crate) struct Source<'input> {
    /// The lexemes, if they do not depend on the parser: `extern` tokens, or a repaired input. The text is then empty.
    pub(crate) list: Option<&'input dyn Tokens>,
    pub(super) tables: &'static Tables,
    pub(crate) matcher: Matcher<'input>,
    pub(crate) place: Place,
    /// What was wrong with the last lexeme that was no token.
    pub(crate) error: LexError,
    /// Whether the text ends at a cursor, so that its end closes no line and no block.
    pub(crate) is_unfinished: bool,
    /// Whether, in such a text, the indentation of a line has depended on where it ends.
    pub(crate) is_starved: bool,
}

pub(crate) struct Bookmark {
    place: Place,
    error: LexError,
    state_at_end: Option<DfaState>,
    edge: Edge,
    is_starved: bool,
}

impl<'input> Source<'input> {
    #[inline]
    pub(crate) fn new(tables: &'static Tables, text: Content<'input>) -> Self {
        let matcher = Matcher::new(&tables.lexer, text);
        Self {
            list: None,
            tables,
            matcher,
            place: Place::default(),
            error: LexError::Unknown,
            is_unfinished: false,
            is_starved: false,
        }
    }

    #[inline]
    pub(crate) fn listed(tables: &'static Tables, list: &'input dyn Tokens) -> Self {
        Self { list: Some(list), ..Self::new(tables, Content::default()) }
    }

    /// The same place in a text that is the same up to there.
    #[inline]
    pub(crate) fn moved_to<'other>(&self, text: Content<'other>) -> Source<'other> {
        Source { place: self.place.clone(), ..Source::new(self.tables, text) }
    }

    pub(crate) fn text(&self) -> Content<'input> {
        self.matcher.text
    }

    /// The length of the byte-order mark, unless it is absent or a pattern that names it takes it.
    #[inline]
    pub(crate) fn byte_order_mark(tables: &'static Tables, text: Content<'_>) -> usize {
        #[cold]
        fn is_taken(tables: &'static Tables, text: Content<'_>) -> bool {
            let mut names_it = |terminal| tables.lexer.naming_byte_order_mark.contains(&terminal);
            !tables.lexer.naming_byte_order_mark.is_empty()
                && match Matcher::new(&tables.lexer, text).token(ModeId::MAIN, 0, &mut names_it) {
                    (Ok((terminal, _)), _) => names_it(terminal),
                    (Err(_), _) => false,
                }
        }
        if text.text.starts_with(BYTE_ORDER_MARK) && !is_taken(tables, text) {
            BYTE_ORDER_MARK.len_utf8()
        } else {
            0
        }
    }

    /// All that the last lexeme has left here.
    #[inline]
    pub(crate) fn bookmark(&self) -> Bookmark {
        let (state_at_end, edge) = (self.matcher.state_at_end, self.matcher.edge);
        Bookmark {
            place: self.place.clone(),
            error: self.error,
            state_at_end,
            edge,
            is_starved: self.is_starved,
        }
    }

    #[inline]
    pub(crate) fn return_to(&mut self, mark: Bookmark) {
        (self.place, self.error, self.is_starved) = (mark.place, mark.error, mark.is_starved);
        (self.matcher.state_at_end, self.matcher.edge) = (mark.state_at_end, mark.edge);
    }

    /// Notes whether more text could change the last lexeme.
    #[inline]
    pub(super) fn note_starving(&mut self, lexeme: Lexeme) {
        if self.is_unfinished {
            self.is_starved |= match self.matcher.state_at_end {
                Some(state) => self.tables.lexer.is_open(state),
                None => lexeme.end == self.text().len(),
            };
        }
    }

    /// Moves past a match at the offset.
    #[inline]
    pub(crate) fn take(&mut self, (found, end): Match) -> Lexeme {
        let start = self.place.offset;
        self.place.offset = end;
        self.error = match found {
            Ok((terminal, ModeChange::Stay)) => return Lexeme::new(terminal, start..end),
            Ok((terminal, change)) => {
                match self.place.change_mode(self.matcher.lexer, change, start..end) {
                    Ok(()) => return Lexeme::new(terminal, start..end),
                    Err(error) => error.into(),
                }
            }
            Err(error) => error,
        };
        Lexeme::new(TerminalId::INVALID, start..end)
    }

    pub(crate) fn at_end(&mut self) -> Lexeme {
        self.matcher.state_at_end = None;
        let offset = self.place.offset;
        let Some(Range { start, end }) = self.place.leave_modes(self.matcher.lexer) else {
            return Lexeme::end(offset);
        };
        self.error = FeatureError::UnclosedMode { start, end }.into();
        Lexeme::new(TerminalId::INVALID, offset..offset)
    }

    /// Takes the lexeme that the lexer's code has begun.
    #[inline(never)]
    pub(crate) fn settle(&mut self, found: Found, accepts: Accepts<'_>) -> Lexeme {
        if self.place.offset == self.text().len() {
            return self.at_end();
        }
        let found = self.matcher.settle(self.place.mode, self.place.offset, found, accepts);
        self.take(found)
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

    /// The next lexeme, trivia included. At the end it gives `TerminalId::END` for ever.
    #[inline]
    pub(crate) fn next(&mut self, accepts: Accepts<'_>) -> Lexeme {
        if let Some(list) = self.list {
            let lexeme = list.at(self.place.offset);
            self.place.offset += usize::from(lexeme.terminal != TerminalId::END);
            return lexeme;
        }
        if self.place.offset == 0 {
            self.place.offset = Self::byte_order_mark(self.tables, self.text());
            if self.place.offset > 0 {
                // The mark is the first of the trivia.
                return Lexeme::new(self.tables.first_trivia, 0..self.place.offset);
            }
        }
        match code_of(self.tables.lexer.code.layout) {
            Some(LayoutCode(next)) => next(self, accepts),
            None => self.by_patterns(accepts),
        }
    }

    /// Hears that recovery has put a token in, or has taken one out.
    #[inline]
    pub(crate) fn amend(&mut self, lexeme: Lexeme) {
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
#[inline]
pub fn lexemes(
    tables: &'static Tables,
    text: &str,
) -> impl Iterator<Item = (TerminalId, Range<usize>)> {
    let mut source = Source::new(tables, Content::for_grammar(tables, text));
    let all = core::iter::repeat_with(move || source.next(&mut |_| true));
    all.take_while(|lexeme| lexeme.terminal != TerminalId::END)
        .map(|lexeme| (lexeme.terminal, lexeme.span()))
}
