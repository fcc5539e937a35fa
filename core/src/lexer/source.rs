//! Where lexemes come from: a text, with the stack of modes, or a list.

use alloc::vec::Vec;
use core::ops::Range;

use super::code::Exact;
use super::{
    ByPointer, Content, Edge, LayoutCode, LexError, Lexeme, Lexer, LexerCode, Match, Matcher,
    Origin, Place,
};
use crate::format::{
    DfaState, Found, Id, ModeChange, ModeId, RowId, Tables, TerminalId, UNSETTLED,
};

const BYTE_ORDER_MARK: char = '\u{feff}';

/// Says whether the parser accepts a terminal here. Only then is a contextual token a candidate.
pub(crate) type Accepts<'a> = &'a mut dyn FnMut(TerminalId) -> bool;

/// The parser, as the lexer asks it about contextual tokens. Most tokens need no such question.
pub(crate) trait Guide {
    /// Calls `lex` with the parser's answers. It may put the source back and call it again.
    fn guide<'input, T>(
        &mut self,
        source: &mut Source<'input>,
        lex: impl FnMut(&mut Source<'input>, Accepts<'_>) -> T,
    ) -> T;
}

impl Guide for Accepts<'_> {
    #[inline(always)]
    fn guide<'input, T>(
        &mut self,
        source: &mut Source<'input>,
        mut lex: impl FnMut(&mut Source<'input>, Accepts<'_>) -> T,
    ) -> T {
        lex(source, *self)
    }
}

/// Lexemes by their index, which is the offset of their [`Place`].
pub(crate) trait Tokens {
    /// No index past that of `TerminalId::END` is asked for.
    fn at(&self, index: usize) -> Lexeme;
}

impl Tokens for Vec<Lexeme> {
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
    /// Whether the text may go on, as at a cursor or in a stream. Its end then closes no line and no block.
    pub(crate) is_unfinished: bool,
    /// Whether, in such a text, a NEWLINE or the indentation of a line has depended on where it ends.
    pub(crate) is_starved: bool,
}

/// All that the last lexeme has left in a [`Source`].
pub(crate) struct Bookmark {
    place: Place,
    error: LexError,
    state_at_end: Option<DfaState>,
    edge: Edge,
    is_starved: bool,
}

impl<'input> Source<'input> {
    #[inline]
    pub(crate) fn new(lexer: &'static Lexer, text: Content<'input>) -> Self {
        Self {
            list: None,
            tables: lexer.tables,
            matcher: Matcher::new(lexer, text),
            place: Place::default(),
            error: LexError::Unknown,
            is_unfinished: false,
            is_starved: false,
        }
    }

    #[inline]
    pub(crate) fn listed(lexer: &'static Lexer, list: &'input dyn Tokens) -> Self {
        Self { list: Some(list), ..Self::new(lexer, Content::default()) }
    }

    /// The same place in a text that is the same up to there.
    pub(crate) fn moved_to<'other>(&self, text: Content<'other>) -> Source<'other> {
        Source { place: self.place.clone(), ..Source::new(self.matcher.lexer, text) }
    }

    #[inline]
    pub(crate) fn text(&self) -> Content<'input> {
        self.matcher.text
    }

    pub(crate) fn bookmark(&self) -> Bookmark {
        Bookmark {
            place: self.place.clone(),
            error: self.error,
            state_at_end: self.matcher.state_at_end,
            edge: self.matcher.edge,
            is_starved: self.is_starved,
        }
    }

    pub(crate) fn return_to(&mut self, bookmark: Bookmark) {
        self.place = bookmark.place;
        self.error = bookmark.error;
        self.matcher.state_at_end = bookmark.state_at_end;
        self.matcher.edge = bookmark.edge;
        self.is_starved = bookmark.is_starved;
    }

    /// At the start of a text: passes its byte-order mark, which is the first of the trivia.
    #[inline]
    pub(crate) fn take_byte_order_mark(&mut self) -> Option<Lexeme> {
        if self.place.offset > 0 {
            return None;
        }
        self.place.offset = byte_order_mark(self.matcher.lexer, self.text());
        (self.place.offset > 0).then(|| Lexeme::new(self.tables.first_trivia, 0..self.place.offset))
    }

    /// The next lexeme, trivia included. At the end it gives `TerminalId::END` for ever.
    pub(crate) fn next(&mut self, mut accepts: Accepts<'_>) -> Lexeme {
        if let Some(list) = self.list {
            let lexeme = list.at(self.place.offset);
            self.place.offset += usize::from(lexeme.terminal != TerminalId::END);
            return lexeme;
        }
        self.take_byte_order_mark()
            .unwrap_or_else(|| self.next_by::<Exact>(self.tables, RowId(0), &mut accepts))
    }

    /// The same, but quicker. Where `row` would refuse the lexeme, it may give another that is refused too.
    #[inline]
    pub(crate) fn next_for_row(&mut self, row: RowId, mut accepts: Accepts<'_>) -> Lexeme {
        if self.list.is_some() || self.place.offset == 0 || self.is_unfinished {
            return self.next(accepts);
        }
        self.next_by::<ByPointer>(self.tables, row, &mut accepts)
    }

    /// The next lexeme of a text, past its byte-order mark. `tables` is the lexer's own, so that it can be a constant.
    #[inline(always)]
    pub(crate) fn next_by<L: LexerCode>(
        &mut self,
        tables: &Tables,
        row: RowId,
        parser: &mut impl Guide,
    ) -> Lexeme {
        let layout = tables.lexer.layout.as_ref();
        if let Some(layout) = layout
            && !self.is_within_line()
            && let Some(LayoutCode(next)) = self.matcher.lexer.layout
            && let Some(lexeme) =
                parser.guide(self, |source, accepts| next(source, layout, accepts))
        {
            return lexeme.in_registers();
        }
        let lexeme = self.next_match::<L>(row, parser);
        match layout {
            Some(layout) => self.track(layout, lexeme),
            None => lexeme,
        }
    }

    /// The next lexeme by the patterns alone. It tries the generated code, and then the table.
    #[inline(always)]
    pub(super) fn next_match<L: LexerCode>(
        &mut self,
        row: RowId,
        parser: &mut impl Guide,
    ) -> Lexeme {
        let start = self.place.offset;
        let found @ (code, end) = self.matcher.by_code::<L>(row, self.place.mode, start);
        if code >= UNSETTLED {
            let lexeme = parser.guide(self, |source, accepts| source.settle(found, accepts));
            return lexeme.in_registers();
        }
        crate::work::count(end - start);
        self.matcher.state_at_end = None;
        self.place.offset = end;
        Lexeme::new(TerminalId(code), start..end)
    }

    /// Takes the lexeme that the generated code has begun.
    #[inline(never)]
    fn settle(&mut self, found: Found, accepts: Accepts<'_>) -> Lexeme {
        let start = self.place.offset;
        if start == self.text().len() {
            return self.at_end();
        }
        let Match { outcome, end } = self.matcher.settle(self.place.mode, start, found, accepts);
        self.place.offset = end;
        let terminal = outcome.and_then(|(terminal, change)| {
            if change != ModeChange::Stay {
                self.place.change_mode(change, start..end)?;
            }
            Ok(terminal)
        });
        let terminal = terminal.inspect_err(|&error| self.error = error);
        Lexeme::new(terminal.unwrap_or(TerminalId::INVALID), start..end)
    }

    fn at_end(&mut self) -> Lexeme {
        self.matcher.state_at_end = None;
        let offset = self.place.offset;
        let Some(Range { start, end }) = self.place.leave_modes() else {
            return Lexeme::end(offset);
        };
        self.error = LexError::UnclosedMode { start, end };
        Lexeme::new(TerminalId::INVALID, offset..offset)
    }

    /// Hears that recovery has put a token in, or has taken one out.
    pub(crate) fn amend(&mut self, lexeme: Lexeme) {
        let layout = self.tables.lexer.layout.as_ref();
        if let Some(opened) = layout.and_then(|layout| layout.opened.get(lexeme.terminal.index())) {
            let change = i32::from(opened.cast_signed());
            let change = if lexeme.origin == Origin::Skipped { -change } else { change };
            self.place.brackets = self.place.brackets.saturating_add_signed(change);
        }
    }
}

/// The length of a text's byte-order mark. It is 0 if there is none, or if a pattern that names it takes it.
#[inline]
pub(crate) fn byte_order_mark(lexer: &'static Lexer, text: Content<'_>) -> usize {
    #[cold]
    fn is_taken(lexer: &'static Lexer, text: Content<'_>) -> bool {
        let naming = &lexer.tables.lexer.naming_byte_order_mark;
        let names_it = &mut |terminal| naming.contains(&terminal);
        let first = Matcher::new(lexer, text).token(ModeId::MAIN, 0, names_it);
        first.outcome.is_ok_and(|(terminal, _)| names_it(terminal))
    }
    if text.text.starts_with(BYTE_ORDER_MARK) && !is_taken(lexer, text) {
        BYTE_ORDER_MARK.len_utf8()
    } else {
        0
    }
}
