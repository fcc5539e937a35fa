//! Where compiled rows are in a text.

use super::Relexer;
use crate::input::Prefix;
use crate::lexer::{Content, Edge, byte_order_mark};
use crate::machine::Runtime;
use crate::values::Spans;

/// The place in the text. Its methods are all inlined, so it lives in registers.
pub struct Cursor<'input> {
    /// What is consumed.
    pub spans: Spans<'input>,
    /// Where the next lexeme starts.
    pub offset: usize,
    /// In a prefix: where the last lexeme ends that a row has looked at.
    pub reach: usize,
    /// How many fallible actions have succeeded.
    pub succeeded: usize,
}

impl<'input> Cursor<'input> {
    /// The start of a text, or of the sentence that is wanted from it.
    #[inline(always)]
    pub fn new(
        runtime: &'static Runtime,
        text: Content<'input>,
        prefix: Option<&Prefix<'_, 'input>>,
    ) -> Self {
        let spans = prefix.map_or(Spans::new(text), Prefix::spans);
        let offset = match spans.last.end {
            0 => byte_order_mark(&runtime.lexer, text),
            start => start,
        };
        Self { spans, offset, reach: offset, succeeded: 0 }
    }

    /// The input.
    #[inline(always)]
    pub fn all(&self) -> &'input [u8] {
        self.spans.text.bytes
    }

    /// Tells a prefix where its sentence has ended.
    #[inline(always)]
    pub fn finish(&self, prefix: Option<&mut Prefix<'_, 'input>>, relexer: &Relexer<'input>) {
        let Some(prefix) = prefix else { return };
        prefix.end = self.consumed();
        prefix.has_met_end = self.reach.max(self.offset) == self.all().len();
        if let Some(matcher) = relexer.matcher() {
            prefix.has_met_end |= matcher.edge != Edge::Clear;
            prefix.caches.learn_from(matcher);
        }
    }

    /// The first byte of the next lexeme.
    #[inline(always)]
    pub fn byte(&self) -> Option<u8> {
        crate::lexer::scan::byte_at(self.all(), self.offset)
    }

    /// Passes a space if one is next, with no branch.
    #[inline(always)]
    pub fn skip_space(&mut self) {
        self.offset += usize::from(self.byte() == Some(b' '));
    }

    /// Consumes the token that ends at `end`.
    #[inline(always)]
    pub fn shift(&mut self, end: usize) {
        crate::work::count(end - self.offset);
        self.spans.last = self.offset..end;
        self.offset = end;
    }

    /// Where the last token consumed ends.
    #[inline(always)]
    pub fn consumed(&self) -> usize {
        self.spans.last.end
    }
}
