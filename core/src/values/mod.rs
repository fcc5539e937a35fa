//! Building a rule's value: the stacks that hold values, and the sinks that run the user's actions.
//!
//! The generated code has one [`Stack`] for each type of value. It implements [`Values`], through
//! which this crate runs actions without knowing those types.

mod context;
mod depth;
mod sinks;
mod stack;

use alloc::boxed::Box;

pub use context::{Context, Spans};
pub use depth::{Depth, MayDeepen};
pub(crate) use sinks::{Evaluator, Routines};
pub use stack::{InlineBuffer, Spare, SpareBuffer, Stack};

use crate::format::{ActionId, RoutineId};
use crate::lexer::Content;
use crate::user_error::{Failure, UserError};

/// How an action, or a routine, went.
pub type Outcome = Result<(), Box<UserError>>;

/// A grammar's value stacks, and the generated code that works on them.
pub trait Values<'input> {
    /// Runs one action.
    fn action(&mut self, action: ActionId, context: &mut Context<'input>) -> Outcome;

    /// Runs all the actions of a cell, with its marks and its shift. An interpreted grammar has no routines.
    fn routine(&mut self, _routine: RoutineId, _context: &mut Context<'input>) -> Outcome
    where
        Self: Sized,
    {
        Ok(())
    }

    /// Reads a text by large rows, and leaves its value on the stacks. No other engine has this.
    fn read_by_rows(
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

/// The values of tables that were built at run time, and so have no actions.
pub(crate) struct NoValues;

impl<'input> Values<'input> for NoValues {
    fn action(&mut self, _: ActionId, _: &mut Context<'input>) -> Outcome {
        Ok(())
    }
}

/// Work that needs a grammar's [`Values`]. It would be a closure, if those could be generic.
pub trait Job<'input, Token> {
    /// What it finds, beside the value that it leaves on the stacks.
    type Output;

    /// Does the work.
    fn run(self, values: &mut (impl Values<'input> + HoldsToken<Token>)) -> Self::Output;
}

/// Drops a value. Unlike `drop`, it draws no warning if the value is a reference or `Copy`.
#[inline(always)]
pub fn discard<T>(_value: T) {}

/// Calls a closure that holds one cell's actions.
///
/// Unoptimised code gives each local a slot of its own. As a closure, a cell's values take room on
/// the call stack only while that cell runs.
#[inline(always)]
pub fn in_own_frame<T>(actions: impl FnOnce() -> T) -> T {
    actions()
}
