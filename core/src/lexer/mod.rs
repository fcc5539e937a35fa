//! The built-in lexer.
//!
//! The macro writes the DFA out as code. What that code cannot settle (a
//! fallback to a shorter match, an error) it leaves to the table here, which
//! starts the token again. [`Source::next_by`] is where the two meet.
//!
//! A *lexeme* is any piece that a text is cut into: a token, trivia, or text that is no token.

mod callback;
mod code;
mod content;
mod dead_ends;
mod errors;
mod forward;
mod layout;
mod longest;
mod place;
pub(crate) mod scan;
mod source;

use alloc::vec;
use alloc::vec::Vec;
use core::ops::Range;

pub use callback::{Plain, Progress, Resumable, Scan};
pub(crate) use code::ByPointer;
pub use code::{Lexer, LexerCode};
pub(crate) use content::{Buffer, escaped};
pub use content::{Content, InputType};
pub(crate) use errors::LexError;
pub use layout::{LAYOUT, LayoutCode};
pub(crate) use longest::{Edge, Match, Matcher, plain_terminal, unsettled_pattern};
pub(crate) use place::{MAX_MODE_DEPTH, Place};
pub(crate) use source::{Accepts, Guide, Source, Tokens, byte_order_mark};

use crate::format::{DfaState, LexerTable, Tables, TerminalId};

/// By terminal: whether it matches in one of these states or after more text.
pub(crate) fn reachable_terminals(tables: &Tables, states: Vec<DfaState>) -> Vec<bool> {
    let mut reachable = vec![false; tables.terminals.len()];
    reaches(&tables.lexer, states, &mut |terminal| {
        reachable[terminal] = true;
        false
    });
    reachable
}

/// Whether a terminal that is wanted matches in one of these states or after more text.
pub(crate) fn reaches(
    lexer: &LexerTable,
    mut pending: Vec<DfaState>,
    is_wanted: Accepts<'_>,
) -> bool {
    let mut is_seen = vec![false; lexer.state_count()];
    while let Some(state) = pending.pop() {
        if lexer.matches(state).any(|pattern| is_wanted(lexer.patterns[pattern].terminal)) {
            return true;
        }
        for next in lexer.successors(state) {
            if !core::mem::replace(&mut is_seen[next], true) {
                pending.push(next);
            }
        }
    }
    false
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
    #[inline(always)]
    pub(crate) const fn new(terminal: TerminalId, span: Range<usize>) -> Self {
        Self { terminal, origin: Origin::Read, start: span.start, end: span.end }
    }

    /// A lexeme of the text, copied a field at a time. Where a call's result joins a hot path, this keeps that path in
    /// registers. It would otherwise write its fields to the same memory, and stall on reading them as one.
    #[inline(always)]
    pub(crate) const fn in_registers(self) -> Self {
        Self::new(self.terminal, self.span())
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
