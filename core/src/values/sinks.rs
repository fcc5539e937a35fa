//! The two sinks that run the user's actions.

use super::{Context, Values};
use crate::format::{ActionId, Cell, ShapeId, Tables};
use crate::lexer::{Lexeme, Origin};
use crate::machine::Sink;
use crate::step::Halt;

/// Builds values with one call of generated code for each cell.
pub(crate) struct Routines<'a, 'input, V> {
    pub(crate) values: &'a mut V,
    pub(crate) context: Context<'input>,
}

impl<'input, V: Values<'input>> Sink for Routines<'_, 'input, V> {
    #[inline(always)]
    fn perform(
        &mut self,
        _: &Tables,
        cell: Cell<'_>,
        lookahead: Lexeme,
        depth: usize,
    ) -> Result<(), Halt> {
        self.context.set_next(lookahead.span());
        self.context.depth.open = depth;
        if let Err(fault) = self.values.routine(cell.routine(), &mut self.context) {
            self.context.fault = Some(fault);
            return Err(Halt::Stopped);
        }
        // A routine leaves out a shift that comes last.
        if cell.shifts() {
            self.context.set_last(lookahead.span());
        }
        Ok(())
    }
}

/// Builds values one action at a time.
pub(crate) struct Evaluator<'a, 'input> {
    pub(crate) values: &'a mut dyn Values<'input>,
    pub(crate) context: Context<'input>,
}

impl Evaluator<'_, '_> {
    /// Runs an action. If it fails, its error is left in the context.
    pub(crate) fn run(&mut self, action: ActionId) {
        if let Err(fault) = self.values.action(action, &mut self.context) {
            self.context.fault = Some(fault);
        }
    }
}

impl Sink for Evaluator<'_, '_> {
    fn shift(&mut self, lexeme: Lexeme) {
        if lexeme.origin == Origin::Read {
            self.context.set_last(lexeme.span());
            self.values.shift();
        }
    }

    fn keep(&mut self, action: ActionId, _discard: ActionId) {
        self.run(action);
    }

    fn discard(&mut self, action: ActionId) {
        self.run(action);
    }

    fn reduce(&mut self, _shape: ShapeId, action: Option<ActionId>) {
        if let Some(action) = action {
            self.run(action);
        }
    }

    fn try_reduce(&mut self, _shape: ShapeId, action: ActionId, depth: usize) -> Result<(), Halt> {
        self.context.depth.open = depth;
        self.run(action);
        if self.context.fault.is_some() { Err(Halt::Stopped) } else { Ok(()) }
    }

    fn mark(&mut self, start: usize) {
        self.context.marks.push(start);
    }

    fn unmark(&mut self, count: u16) {
        self.context.unmark(count);
    }
}
