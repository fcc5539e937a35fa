//! What an action can learn about the input.

use alloc::boxed::Box;
use alloc::vec::Vec;
use core::ops::Range;

use super::Depth;
use crate::lexer::Content;
use crate::user_error::{Failure, UserError};

/// The input, and how far the parser has consumed it. Every engine keeps one, for the texts and spans of actions.
pub struct Spans<'input> {
    pub(crate) text: Content<'input>,
    /// Where the text starts in the whole input. It is 0 except in a stream.
    pub(crate) base: usize,
    /// The last token consumed.
    pub(crate) last: Range<usize>,
}

impl<'input> Spans<'input> {
    /// Before the first token of a text.
    #[inline(always)]
    pub(crate) fn new(text: Content<'input>) -> Self {
        Self { text, base: 0, last: 0..0 }
    }

    /// The span of the last token consumed.
    #[inline(always)]
    pub fn token(&self) -> Range<usize> {
        self.last.start..self.last.end
    }

    /// The span from a mark through the last token consumed. It is empty if no token came after the mark.
    #[inline(always)]
    pub fn since(&self, mark: usize) -> Range<usize> {
        mark.min(self.last.end)..self.last.end
    }

    /// The text within a span.
    #[inline(always)]
    pub fn slice(&self, span: Range<usize>) -> &'input str {
        self.text.slice(span)
    }

    /// The same, with `#[bytes]`.
    #[inline(always)]
    pub fn bytes(&self, span: Range<usize>) -> &'input [u8] {
        &self.text.bytes[span]
    }

    /// A span as the user sees it, which in a stream counts from the stream's start.
    #[inline(always)]
    pub fn in_whole(&self, span: Range<usize>) -> Range<usize> {
        self.base.wrapping_add(span.start)..self.base.wrapping_add(span.end)
    }
}

/// The state of the actions, where they are called and not inlined into rows.
pub struct Context<'input> {
    /// What is consumed.
    pub spans: Spans<'input>,
    /// The span of the lookahead.
    next: Range<usize>,
    /// The starts of the open alternatives that need their span.
    pub(super) marks: Vec<usize>,
    /// How deep the parser is. It is kept up to date only for the steps of a chain.
    pub depth: Depth,
    /// How many fallible actions have succeeded.
    pub succeeded: usize,
    /// The error of the one that has not.
    pub(crate) fault: Option<Box<UserError>>,
}

impl<'input> Context<'input> {
    /// Before the first token of a text.
    #[inline]
    pub fn new(text: Content<'input>, max_depth: usize) -> Self {
        Self::at(Spans::new(text), max_depth)
    }

    #[inline]
    pub(crate) fn at(spans: Spans<'input>, max_depth: usize) -> Self {
        let depth = Depth { open: 0, limit: max_depth };
        Self { spans, next: 0..0, marks: Vec::new(), depth, succeeded: 0, fault: None }
    }

    /// How a run has ended, given whether the machine has accepted its input.
    #[inline]
    pub(crate) fn outcome(&mut self, is_accepted: bool) -> Result<(), Failure> {
        match self.fault.take() {
            Some(fault) => Err(Failure::Action(self.succeeded, fault)),
            None if is_accepted => Ok(()),
            None => Err(Failure::Input),
        }
    }

    /// The input.
    #[inline(always)]
    pub fn text(&self) -> Content<'input> {
        self.spans.text
    }

    /// Takes note of the lookahead's span.
    #[inline(always)]
    pub fn set_next(&mut self, span: Range<usize>) {
        self.next = span;
    }

    /// Takes note of a token that is consumed.
    #[inline(always)]
    pub fn set_last(&mut self, span: Range<usize>) {
        self.spans.last = span;
    }

    /// Consumes the lookahead.
    #[inline(always)]
    pub fn shift(&mut self) {
        self.spans.last = self.next.clone();
    }

    /// Remembers where the lookahead starts.
    #[inline(always)]
    pub fn mark(&mut self) {
        self.marks.push(self.next.start);
    }

    /// Forgets the last `count` marks.
    #[inline(always)]
    pub fn unmark(&mut self, count: u16) {
        self.marks.truncate(self.marks.len().saturating_sub(count.into()));
    }

    /// The latest mark.
    #[inline(always)]
    pub fn last_mark(&self) -> usize {
        self.marks.last().map_or(usize::MAX, |&mark| mark)
    }
}
