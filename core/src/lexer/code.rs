//! A lexer's tables, together with the code that the macro and the user have written for it.

use super::{LayoutCode, Scan, forward};
use crate::format::{Found, ModeId, PatternId, RETRY, RowId, Tables};

/// All that it takes to lex by a grammar.
pub struct Lexer {
    /// The grammar's tables.
    pub tables: &'static Tables,
    /// The DFA as code. Tables that were built at run time have none.
    pub generated: Option<GeneratedCode>,
    /// The callbacks of `#[scan]`.
    pub scanners: &'static [&'static dyn Scan],
    /// It is there if the grammar has `#[lines]` or `#[indentation]`.
    pub layout: Option<LayoutCode>,
}

/// Takes the parser's row, the mode, the text, an offset in it, and the
/// [barrier](super::Matcher::barrier). It may leave out the tokens that the row refuses.
type GeneratedCode = fn(RowId, ModeId, &[u8], usize, usize) -> Found;

impl Lexer {
    /// The callback of a pattern, if it has one and the tables are compiled.
    #[inline]
    pub(crate) fn scanner(&self, pattern: PatternId) -> Option<&'static dyn Scan> {
        let scanner = self.tables.lexer.patterns[pattern].scanner?;
        self.scanners.get(usize::from(scanner.0)).copied()
    }
}

/// A way to call [`Lexer::generated`]. The macro implements it with a direct call, which can be inlined.
pub trait LexerCode {
    /// What that code finds at `offset`. For a lexer with no code, the table stands in.
    #[inline(always)]
    fn lex(
        lexer: &Lexer,
        row: RowId,
        mode: ModeId,
        bytes: &[u8],
        offset: usize,
        barrier: usize,
    ) -> Found {
        match lexer.generated {
            Some(lex) => lex(row, mode, bytes, offset, barrier),
            None => forward::lex(lexer.tables, row, mode, bytes, offset, barrier),
        }
    }
}

/// Calls the code through its pointer.
pub(crate) struct ByPointer;

impl LexerCode for ByPointer {}

/// Takes from the code only what the table would find too, even if the parser refuses it. Errors need that.
pub(super) struct Exact;

impl LexerCode for Exact {
    fn lex(
        lexer: &Lexer,
        row: RowId,
        mode: ModeId,
        bytes: &[u8],
        offset: usize,
        barrier: usize,
    ) -> Found {
        // With no contextual pattern, the code is the same for every row.
        if lexer.tables.lexer.is_contextual {
            return (RETRY, offset);
        }
        let (code, end) = ByPointer::lex(lexer, row, mode, bytes, offset, barrier);
        // The last token goes by table, which notes the DFA's state at the end of the text.
        (if end < bytes.len() { code } else { RETRY }, end)
    }
}
