//! What listens to a parse. Values, trees and traces are each built by a sink.

use alloc::vec::Vec;

use super::Machine;
use crate::format::{ActionId, Cell, CellId, Op, ShapeId, Tables};
use crate::lexer::Lexeme;
use crate::probe::Fact;
use crate::step::Halt;

/// Hears of a parse bottom-up, in the order of the grammar as written.
///
/// Most methods stand for the [`Op`] of their name. A `depth` is the number of open rules.
pub(crate) trait Sink {
    /// A lexeme was read. A reader tells of each, and the driver only of trivia.
    fn read(&mut self, _lexeme: Lexeme) {}
    /// In a skim: the machine has gone as far as the tokens up to this one decide.
    fn settle(&mut self, _machine: &Machine, _token: Lexeme) {}
    /// A reader has chosen this cell.
    fn cell(&mut self, _cell: CellId) {}
    /// A reader's step has used the answer of a trial, for the first time at this token.
    fn answer(&mut self, _fact: Fact) {}
    fn shift(&mut self, _lexeme: Lexeme) {}
    fn keep(&mut self, _action: ActionId, _discard: ActionId) {}
    fn discard(&mut self, _action: ActionId) {}
    fn reduce(&mut self, _shape: ShapeId, _action: Option<ActionId>) {}
    fn try_reduce(&mut self, shape: ShapeId, action: ActionId, _depth: usize) -> Result<(), Halt> {
        self.reduce(shape, Some(action));
        Ok(())
    }
    fn defer(&mut self, _shape: ShapeId, _depth: usize) {}
    /// The top frame is about to be popped.
    fn leave(&mut self, _depth: usize) {}
    fn mark(&mut self, _start: usize) {}
    fn unmark(&mut self, _count: u16) {}

    /// Runs a cell. A sink that has a quicker way than op by op overrides this.
    fn perform(
        &mut self,
        tables: &Tables,
        cell: Cell<'_>,
        lookahead: Lexeme,
        depth: usize,
    ) -> Result<(), Halt> {
        dispatch_ops(self, tables, cell, lookahead, depth)
    }
}

/// Tells a sink of each of a cell's ops.
#[inline]
pub(crate) fn dispatch_ops(
    sink: &mut (impl Sink + ?Sized),
    tables: &Tables,
    cell: Cell<'_>,
    mut lookahead: Lexeme,
    mut depth: usize,
) -> Result<(), Halt> {
    for op in tables.ops_of(cell) {
        match op {
            Op::Push(_) => depth += 1,
            Op::ReadAs(name) => lookahead.terminal = name,
            Op::Shift => sink.shift(lookahead),
            Op::Keep { action, discard } => sink.keep(action, discard),
            Op::Discard(action) => sink.discard(action),
            Op::Reduce { shape, action } => sink.reduce(shape, action),
            Op::Try { shape, action } => sink.try_reduce(shape, action, depth)?,
            Op::Defer(shape) => sink.defer(shape, depth),
            Op::Mark => sink.mark(lookahead.start),
            Op::Unmark(count) => sink.unmark(count),
            Op::Enter(_) | Op::Open(_) | Op::Close => {}
        }
    }
    Ok(())
}

/// The sink of a run that only has to say whether the input is valid.
pub(crate) struct NullSink;

impl Sink for NullSink {
    #[inline(always)]
    fn perform(&mut self, _: &Tables, _: Cell<'_>, _: Lexeme, _: usize) -> Result<(), Halt> {
        Ok(())
    }
}

/// Runs no action, and stops the parse at the one that failed in an earlier run.
#[derive(Clone)]
pub(crate) struct ActionCounter {
    /// How many fallible actions come before that one. It is `None` if none failed.
    pub(crate) left: Option<usize>,
}

impl Sink for ActionCounter {
    /// After a forced answer, the actions are no longer those of the earlier run.
    fn answer(&mut self, fact: Fact) {
        self.left.take_if(|_| fact.is_forced);
    }

    fn try_reduce(&mut self, _: ShapeId, _: ActionId, _: usize) -> Result<(), Halt> {
        if let Some(left) = &mut self.left {
            *left = left.checked_sub(1).ok_or(Halt::Stopped)?;
        }
        Ok(())
    }
}

/// The reductions that tail calls have put off, each with the depth at which it is due.
#[derive(Default)]
pub(crate) struct Deferred(Vec<(ShapeId, usize)>);

impl Deferred {
    #[inline]
    pub(crate) fn push(&mut self, shape: ShapeId, depth: usize) {
        self.0.push((shape, depth));
    }

    /// The next one that is due when the frame at `depth` is popped.
    #[inline]
    pub(crate) fn pop_due(&mut self, depth: usize) -> Option<ShapeId> {
        self.0.pop_if(|(_, due)| *due == depth).map(|(shape, _)| shape)
    }
}
