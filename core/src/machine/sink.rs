//! What listens to the machine: values, trees and traces are each a sink.

use alloc::vec::Vec;

use super::Halt;
use crate::format::{ActionId, Cell, CellId, Op, ShapeId, Tables};
use crate::lexer::Lexeme;

/// Hears of a parse bottom-up, in the order of the grammar as written. Most
/// methods answer to the [`Op`](crate::format::Op) of their name.
pub(crate) trait Sink {
    /// A lexeme was read, trivia too. It may be shifted only later.
    fn read(&mut self, _lexeme: Lexeme) {}
    fn cell(&mut self, _cell: CellId) {}
    /// A step has asked whether a trial matches, for the first time at its token.
    fn answer(&mut self, _matches: bool, _is_forced: bool) {}
    fn shift(&mut self, _lexeme: Lexeme) {}
    fn keep(&mut self, _action: ActionId, _discard: ActionId) {}
    fn discard(&mut self, _action: ActionId) {}
    fn reduce(&mut self, _shape: ShapeId, _action: Option<ActionId>) {}
    #[inline]
    fn try_reduce(&mut self, shape: ShapeId, action: ActionId) -> Result<(), Halt> {
        self.reduce(shape, Some(action));
        Ok(())
    }
    fn defer(&mut self, _shape: ShapeId, _depth: usize) {}
    /// The frame that makes the stack this deep is about to be popped.
    fn leave(&mut self, _depth: usize) {}
    fn mark(&mut self, _start: usize) {}
    fn unmark(&mut self, _count: u16) {}

    /// Hears of each of a cell's ops. It starts with `depth` frames on the stack.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn perform(
        &mut self,
        tables: &Tables,
        cell: Cell<'_>,
        mut lookahead: Lexeme,
        mut depth: usize,
    ) -> Result<(), Halt> {
        for op in tables.ops_of(cell) {
            match op {
                Op::Push(_) => depth += 1,
                Op::ReadAs(name) => lookahead.terminal = name,
                Op::Shift => self.shift(lookahead),
                Op::Keep { action, discard } => self.keep(action, discard),
                Op::Discard(action) => self.discard(action),
                Op::Reduce { shape, action } => self.reduce(shape, action),
                Op::Try { shape, action } => self.try_reduce(shape, action)?,
                Op::Defer(shape) => self.defer(shape, depth),
                Op::Mark => self.mark(lookahead.start),
                Op::Unmark(count) => self.unmark(count),
                Op::Enter(_) | Op::Open(_) | Op::Close => {}
            }
        }
        Ok(())
    }
}

/// The sink of a run that wants only a verdict.
pub(crate) struct Deaf;

impl Sink for Deaf {
    #[inline(always)]
    fn perform(&mut self, _: &Tables, _: Cell<'_>, _: Lexeme, _: usize) -> Result<(), Halt> {
        Ok(())
    }
}

/// Counts fallible actions in place of running them.
#[derive(Default)]
pub(crate) struct ActionCounter {
    pub(crate) passed: usize,
    /// Halt at the action that follows this many.
    pub(crate) limit: Option<usize>,
}

impl Sink for ActionCounter {
    /// The actions from here on are not those that were counted.
    #[inline]
    fn answer(&mut self, _matches: bool, is_forced: bool) {
        self.limit.take_if(|_| is_forced);
    }

    #[inline]
    fn try_reduce(&mut self, _shape: ShapeId, _action: ActionId) -> Result<(), Halt> {
        if self.limit == Some(self.passed) {
            return Err(Halt::Sink);
        }
        self.passed += 1;
        Ok(())
    }
}

/// The reductions that tail calls have put off.
#[derive(Default)]
pub(crate) struct Deferred(Vec<(ShapeId, usize)>);

impl Deferred {
    #[inline]
    pub(crate) fn push(&mut self, shape: ShapeId, depth: usize) {
        self.0.push((shape, depth));
    }

    /// The next one that is due when the frame at `depth` goes.
    #[inline]
    pub(crate) fn pop_due(&mut self, depth: usize) -> Option<ShapeId> {
        self.0.pop_if(|(_, due)| *due == depth).map(|(shape, _)| shape)
    }
}
