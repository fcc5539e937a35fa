//! The built-in lexer.
//!
//! The macro writes the DFA out as code. What that code cannot settle (a
//! fallback to a shorter match, an error) it leaves to the table here, which
//! starts the token again.

mod dead_ends;
mod layout;
mod longest;
mod place;
pub(crate) mod scan;
mod source;

use alloc::vec;
use alloc::vec::Vec;
use core::ops::Range;

pub use layout::LAYOUT;
pub(crate) use longest::{LexError, Match, Matcher};
pub(crate) use place::{MAX_MODE_DEPTH, Place};
pub use source::lexemes;
pub(crate) use source::{Accepts, Ahead, Listed, TextSource, TokenSource, Tokens};

use crate::format::{DfaState, LexerTable, TerminalId};

/// By terminal: whether it matches in this state or after more text.
pub(crate) fn reachable_terminals(lexer: &LexerTable, state: DfaState) -> Vec<bool> {
    let mut reachable = vec![false; lexer.patterns.len()];
    let (mut is_seen, mut pending) = (vec![false; lexer.state_count()], vec![state]);
    while let Some(state) = pending.pop() {
        if !core::mem::replace(&mut is_seen[state], true) {
            for pattern in lexer.matches(state) {
                reachable[lexer.patterns[pattern].terminal] = true;
            }
            pending.extend(lexer.successors(state));
        }
    }
    reachable
}

/// A token in the input.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Lexeme {
    /// `INVALID` for text that is no token.
    pub(crate) terminal: TerminalId,
    pub(crate) origin: Origin,
    pub(crate) start: usize,
    pub(crate) end: usize,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Origin {
    Read,
    /// Read, but recovery keeps it from the parser.
    Skipped,
    /// Made up by recovery.
    Invented,
}

impl Lexeme {
    #[inline]
    pub(crate) const fn new(terminal: TerminalId, span: Range<usize>) -> Self {
        Self { terminal, origin: Origin::Read, start: span.start, end: span.end }
    }

    pub(crate) const fn end(offset: usize) -> Self {
        Self::new(TerminalId::END, offset..offset)
    }

    pub(crate) const fn invented(terminal: TerminalId, offset: usize) -> Self {
        Self { terminal, origin: Origin::Invented, start: offset, end: offset }
    }

    pub(crate) const fn skipped(self) -> Self {
        Self { origin: Origin::Skipped, ..self }
    }

    #[inline]
    pub(crate) const fn span(self) -> Range<usize> {
        self.start..self.end
    }
}

/// The ASCII letters, digits and underscores at the start of a text. Unicode's
/// table of letters would be in every program, only for its error messages.
pub(crate) fn leading_word(text: &str) -> &str {
    &text[..text.bytes().take_while(|&byte| byte.is_ascii_alphanumeric() || byte == b'_').count()]
}
