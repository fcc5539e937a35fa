//! Running the user's actions as the machine completes alternatives.

use alloc::boxed::Box;
use alloc::vec::Vec;
use core::ops::Range;

use super::{Halt, Sink};
use crate::format::{ActionId, Cell, RoutineId, ShapeId, Tables};
use crate::lexer::{Content, Lexeme, Origin};
use crate::user_error::{Failure, UserError};

/// How an action, or a routine, went.
pub type Outcome = Result<(), Box<UserError>>;

/// A grammar's value stacks, and the generated code that works on them.
pub trait Values<'input> {
    /// Runs one action.
    fn action(&mut self, action: ActionId, context: &mut Context<'input>) -> Outcome;

    /// Runs all the actions of a cell, with its marks and its shift. An interpreted grammar is never asked to.
    fn routine(&mut self, _routine: RoutineId, _context: &mut Context<'input>) -> Outcome
    where
        Self: Sized,
    {
        Ok(())
    }

    /// Reads a text by compiled rows, and leaves its value on the stacks. Only a grammar that has large ones is asked to.
    fn rows(
        &mut self,
        _text: Content<'input>,
        _entry: usize,
        _max_depth: usize,
    ) -> Result<(), Failure>
    where
        Self: Sized,
    {
        Err(Failure::Input)
    }

    /// The interpreter has consumed a token. That matters only if it is an `extern` one.
    fn shift(&mut self) {}
}

/// Values with a place for the `extern` token just consumed, from which an action takes it.
pub trait HoldsToken<Token> {
    /// That place.
    fn token(&mut self) -> &mut Option<Token>;
}

/// The values of tables that were loaded, and so have no code.
#[cfg(any(feature = "loaded", feature = "std"))]
pub(crate) struct NoValues;

#[cfg(any(feature = "loaded", feature = "std"))]
impl<'input> Values<'input> for NoValues {
    fn action(&mut self, _: ActionId, _: &mut Context<'input>) -> Outcome {
        Ok(())
    }
}

/// Work that needs a grammar's [`Values`]. It is a closure in all but that it is generic.
pub trait Job<'input, Token> {
    /// What it finds, beside the value that it leaves on the stacks.
    type Output;

    /// Does the work.
    fn run(self, values: &mut (impl Values<'input> + HoldsToken<Token>)) -> Self::Output;
}

/// What an action can ask about the input.
pub struct Context<'input> {
    pub(super) text: Content<'input>,
    /// Where the text starts in the whole input.
    pub(super) base: usize,
    pub(super) last: Range<usize>,
    next: Range<usize>,
    marks: Vec<usize>,
    /// How many fallible actions have succeeded.
    pub succeeded: usize,
    /// The error of the one that has not.
    pub(crate) fault: Option<Box<UserError>>,
}

impl<'input> Context<'input> {
    /// The start of a text.
    #[inline]
    pub fn new(text: Content<'input>) -> Self {
        Self { text, base: 0, last: 0..0, next: 0..0, marks: Vec::new(), succeeded: 0, fault: None }
    }

    /// Why a run did not reach the end of its input.
    #[inline]
    pub(crate) fn failure(&mut self) -> Failure {
        self.fault.take().map_or(Failure::Input, |fault| Failure::Action(self.succeeded, fault))
    }

    /// The input.
    #[inline(always)]
    pub fn text(&self) -> Content<'input> {
        self.text
    }

    /// Takes note of the lookahead's span.
    #[inline(always)]
    pub fn set_next(&mut self, start: usize, end: usize) {
        self.next = start..end;
    }

    /// Takes note of a token that is consumed.
    #[inline(always)]
    pub fn set_last(&mut self, start: usize, end: usize) {
        self.last = start..end;
    }

    /// Consumes the lookahead.
    #[inline(always)]
    pub fn shift(&mut self) {
        self.last = self.next.clone();
    }

    /// Remembers where the lookahead starts.
    #[inline(always)]
    pub fn mark(&mut self) {
        self.marks.push(self.next.start);
    }

    /// Forgets the last so many marks.
    #[inline(always)]
    pub fn unmark(&mut self, count: u16) {
        self.marks.truncate(self.marks.len().saturating_sub(count.into()));
    }

    /// The span of the last token consumed.
    #[cfg_attr(not(debug_assertions), inline)]
    pub fn token_span(&self) -> Range<usize> {
        self.last.clone()
    }

    /// The span from the latest mark through the last token consumed.
    #[cfg_attr(not(debug_assertions), inline)]
    pub fn marked_span(&self) -> Range<usize> {
        let start = self.marks.last().map_or(self.last.end, |&mark| mark.min(self.last.end));
        start..self.last.end
    }

    /// The input within a span.
    #[cfg_attr(not(debug_assertions), inline)]
    pub fn slice(&self, span: Range<usize>) -> &'input str {
        self.text.slice(span)
    }

    /// The same, with `#[bytes]`.
    #[cfg_attr(not(debug_assertions), inline)]
    pub fn bytes(&self, span: Range<usize>) -> &'input [u8] {
        &self.text.bytes[span]
    }

    /// A span as the user sees it, from the start of a stream.
    #[cfg_attr(not(debug_assertions), inline)]
    pub fn in_whole(&self, span: Range<usize>) -> Range<usize> {
        self.base.wrapping_add(span.start)..self.base.wrapping_add(span.end)
    }
}

/// A sink that builds values.
pub(crate) trait Builder<'input>: Sink {
    fn context(&mut self) -> &mut Context<'input>;
}

impl<'input, V: Values<'input>> Builder<'input> for Routines<'_, 'input, V> {
    #[inline(always)]
    fn context(&mut self) -> &mut Context<'input> {
        &mut self.context
    }
}

impl<'input> Builder<'input> for Evaluator<'_, 'input> {
    #[inline(always)]
    fn context(&mut self) -> &mut Context<'input> {
        &mut self.context
    }
}

/// The sink that builds values with one call for each cell.
pub(crate) struct Routines<'a, 'input, V> {
    pub(crate) values: &'a mut V,
    pub(crate) context: Context<'input>,
}

impl<'a, 'input, V> Routines<'a, 'input, V> {
    #[inline]
    pub(crate) fn new(values: &'a mut V, text: Content<'input>) -> Self {
        Self { values, context: Context::new(text) }
    }
}

impl<'input, V: Values<'input>> Sink for Routines<'_, 'input, V> {
    #[inline(always)]
    fn perform(
        &mut self,
        _: &Tables,
        cell: Cell<'_>,
        lookahead: Lexeme,
        _: usize,
    ) -> Result<(), Halt> {
        self.context.next = lookahead.span();
        if let Err(fault) = self.values.routine(cell.routine(), &mut self.context) {
            self.context.fault = Some(fault);
            return Err(Halt::Sink);
        }
        // A routine leaves out a shift that comes last.
        if cell.shifts() {
            self.context.last = lookahead.span();
        }
        Ok(())
    }
}

/// The sink that builds values one action at a time.
pub(crate) struct Evaluator<'a, 'input> {
    values: &'a mut dyn Values<'input>,
    pub(crate) context: Context<'input>,
}

impl<'a, 'input> Evaluator<'a, 'input> {
    #[cfg_attr(not(debug_assertions), inline)]
    pub(crate) fn new(values: &'a mut dyn Values<'input>, text: Content<'input>) -> Self {
        Self { values, context: Context::new(text) }
    }

    #[inline]
    pub(crate) fn run(&mut self, action: ActionId) {
        if let Err(fault) = self.values.action(action, &mut self.context) {
            self.context.fault = Some(fault);
        }
    }
}

impl Sink for Evaluator<'_, '_> {
    #[inline]
    fn shift(&mut self, lexeme: Lexeme) {
        if matches!(lexeme.origin, Origin::Read) {
            self.context.last = lexeme.start..lexeme.end;
            self.values.shift();
        }
    }

    #[inline]
    fn keep(&mut self, action: ActionId, _discard: ActionId) {
        self.run(action);
    }

    #[inline]
    fn discard(&mut self, action: ActionId) {
        self.run(action);
    }

    #[inline]
    fn reduce(&mut self, _shape: ShapeId, action: Option<ActionId>) {
        if let Some(action) = action {
            self.run(action);
        }
    }

    #[inline]
    fn try_reduce(&mut self, _shape: ShapeId, action: ActionId) -> Result<(), Halt> {
        self.run(action);
        if self.context.fault.is_some() { Err(Halt::Sink) } else { Ok(()) }
    }

    #[inline]
    fn mark(&mut self, start: usize) {
        push_mark(&mut self.context.marks, start);
    }

    #[inline]
    fn unmark(&mut self, count: u16) {
        self.context.unmark(count);
    }
}

/// Crates share the code that grows a `Vec<usize>`, and this puts it in `core`. Otherwise the search for
/// repairs would hold it, and each program with such a `Vec` would link 6 KiB of that search's unwind tables.
#[inline(never)]
fn push_mark(marks: &mut Vec<usize>, start: usize) {
    marks.push(start);
}
