//! The parts of the machine, for a table whose rows are compiled into code.
//!
//! A small grammar's rows each become a `match` on the next byte, with their
//! cells inline. That code only finds out *that* an input is bad; the
//! interpreter then reads it again to say why.

use core::mem::replace;
use core::ops::Range;

use super::trials::short::{self, Start};
use super::{DirectLexer, InlineBuffer, Machine, Prefix, Relexer, Stack};
use crate::format::{Frame, Power, RowId, Tables, TerminalId, TrialId};
use crate::lexer::{Content, Lexeme, Source};
use crate::user_error::Failure;

/// The place in the text. It is all inlined, so it lives in registers.
pub struct Cursor<'input> {
    text: Content<'input>,
    /// Where the text starts in the whole input.
    base: usize,
    /// Where the next lexeme starts.
    pub offset: usize,
    /// A lexeme that ends here or later may go on in what a stream has yet to give.
    pub horizon: usize,
    last_start: usize,
    last_end: usize,
    /// How many fallible actions have succeeded.
    pub succeeded: usize,
}

impl<'input> Cursor<'input> {
    /// The start of a text, or of the sentence that is wanted from it.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn new(
        tables: &'static Tables,
        text: Content<'input>,
        prefix: Option<&Prefix<'_, 'input>>,
    ) -> Self {
        let (base, start, is_open) =
            prefix.map_or((0, 0, false), |own| (own.base, own.start, own.more.is_some()));
        Self {
            text,
            base,
            offset: if start == 0 { Source::byte_order_mark(tables, text) } else { start },
            horizon: if is_open { text.len() } else { usize::MAX },
            last_start: start,
            last_end: start,
            succeeded: 0,
        }
    }

    /// The input.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn all(&self) -> &'input [u8] {
        self.text.bytes
    }

    /// Whether a prefix could still be ended at the offset.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn can_cut(&self) -> bool {
        self.offset < self.text.len() || self.horizon != usize::MAX
    }

    /// Lets the current row try again: with more text if it is starved, and else with none past the offset.
    /// It takes the cursor by value, which can then stay in registers.
    #[inline(never)]
    pub fn go_on(
        mut self,
        is_starved: bool,
        prefix: Option<&mut Prefix<'_, 'input>>,
        relexer: &mut Relexer<'input>,
    ) -> Option<Self> {
        let prefix = prefix.filter(|_| is_starved || self.can_cut())?;
        if is_starved {
            // A run of blanks may have been cut short too.
            (self.text, self.offset) = (prefix.read_on()?, self.last_end);
        } else {
            self.text = self.text.part(0..self.offset);
        }
        relexer.switch(self.text, is_starved);
        self.horizon = usize::MAX;
        Some(self)
    }

    /// Tells a prefix where its sentence has ended.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn finish(&self, prefix: Option<&mut Prefix<'_, 'input>>, relexer: &Relexer<'input>) {
        if let Some(prefix) = prefix {
            prefix.end = self.last_end;
            relexer.matcher().into_iter().for_each(|own| prefix.memory.keep(own));
        }
    }

    /// The first byte of the next lexeme.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn byte(&self) -> Option<u8> {
        self.text.bytes.get(self.offset).copied()
    }

    /// Passes a space if one is next, with no branch.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn skip_space(&mut self) {
        self.offset += usize::from(self.byte() == Some(b' '));
    }

    /// Consumes the token that ends at `end`.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn shift(&mut self, end: usize) {
        crate::steps::count(end - self.offset);
        (self.last_start, self.last_end, self.offset) = (self.offset, end, end);
    }

    /// Where the last token consumed ends.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn consumed(&self) -> usize {
        self.last_end
    }

    /// The span of the last token consumed.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn token_span(&self) -> Range<usize> {
        self.last_start..self.last_end
    }

    /// The span from a mark through the last token consumed.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn span_from(&self, mark: usize) -> Range<usize> {
        mark.min(self.last_end)..self.last_end
    }

    /// The input within a span.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn slice(&self, span: Range<usize>) -> &'input str {
        self.text.slice(span)
    }

    /// The same, with `#[bytes]`.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn bytes(&self, span: Range<usize>) -> &'input [u8] {
        &self.text.bytes[span]
    }

    /// A span as the user sees it, from the start of a stream.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn in_whole(&self, span: Range<usize>) -> Range<usize> {
        self.base.wrapping_add(span.start)..self.base.wrapping_add(span.end)
    }
}

/// The rules that wait for the ones they called.
pub struct Frames<'buffer> {
    /// It is read for each operator, so it stays in a register.
    top: Frame,
    stack: Stack<'buffer, Frame>,
    max_depth: usize,
    /// The least depth since the frames were last shown.
    least_depth: usize,
}

impl<'buffer> Frames<'buffer> {
    /// No frames.
    #[cfg_attr(not(debug_assertions), inline)]
    pub fn new(buffer: &'buffer mut InlineBuffer, max_depth: usize) -> Self {
        Self { top: Frame::default(), stack: Stack::new(buffer), max_depth, least_depth: 0 }
    }

    /// Calls a rule. Returns false if that would nest too deep.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn push(&mut self, state: u16, min_power: u16) -> bool {
        if self.stack.height() >= self.max_depth {
            return false;
        }
        self.stack.push(replace(
            &mut self.top,
            Frame { state: RowId(state), min_power: Power(min_power) },
        ));
        true
    }

    /// Calls some rules, the outermost first, for rows that are too many to each hold a copy of
    /// [`push`](Self::push). Each frame is its state, and its power in the high half.
    #[inline(never)]
    pub fn push_all<const N: usize>(&mut self, frames: [u32; N]) -> bool {
        #[expect(clippy::cast_possible_truncation, reason = "it takes the halves apart")]
        frames.into_iter().all(|frame| self.push(frame as u16, (frame >> 16) as u16))
    }

    /// Ends a rule, and gives the frame of its caller.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn pop(&mut self) -> Frame {
        crate::steps::count(1);
        let caller = self.stack.pop();
        replace(&mut self.top, caller)
    }

    /// The same, for rows that ask a probe. What that has learnt of a frame ends with the frame.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn pop_probed(&mut self) -> Frame {
        let frame = self.pop();
        self.least_depth = self.least_depth.min(self.stack.height());
        frame
    }

    /// The frame of the current rule's caller.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn top(&self) -> Frame {
        self.top
    }

    /// How many rules may be open at once, and how many more than now.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn limits(&self) -> (usize, usize) {
        (self.max_depth, self.max_depth - self.stack.height())
    }

    /// Shows all the frames to `look`, with the least depth since it last did.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn show<T>(&mut self, look: impl FnOnce(&[Frame], usize) -> T) -> T {
        // The stack lacks the top frame, and has a blank one at the bottom.
        self.stack.push(self.top);
        let seen = look(&self.stack.as_slice()[1..], replace(&mut self.least_depth, usize::MAX));
        self.stack.pop();
        seen
    }
}

/// The trials of compiled rows, whose lexer is then stateless.
pub struct Tester<'input> {
    source: Source<'input>,
    /// It serves only to run the long trials, so it is made for the first of those.
    machine: Option<Machine>,
}

impl<'input> Tester<'input> {
    /// One that has run no trial.
    #[inline]
    pub fn new(tables: &'static Tables, text: Content<'input>) -> Self {
        Self { source: Source::new(tables, text), machine: None }
    }

    /// Whether a trial matches from the lookahead on, which is a terminal and its span.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn matches<L: DirectLexer>(
        &mut self,
        tables: &'static Tables,
        trial: u16,
        (terminal, span): (u16, Range<usize>),
        (max_depth, room): (usize, usize),
    ) -> Result<bool, Failure> {
        let (trial, first) = (TrialId(trial), Lexeme::new(TerminalId(terminal), span));
        let text = (self.source.text().bytes, self.source.matcher.barrier);
        if !self.machine.as_ref().is_some_and(|machine| machine.has_tried_at(first.start))
            && let Some(matches) =
                short::in_text::<L>(tables, trial, text, Start::after(first), room)
        {
            return Ok(matches);
        }
        let machine = self.machine.get_or_insert_with(|| Machine::new(tables, 0, max_depth));
        machine.trial_at(trial, first.start, &mut self.source, room).map_err(|_| Failure::Input)
    }
}
