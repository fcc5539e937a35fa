//! A grammar's tables, together with the code that runs them.

use alloc::boxed::Box;

use super::TrialRunner;
use crate::format::{Engine, Frame, RowId, Tables};
use crate::lexer::{Lexer, LexerCode};
use crate::probe::{Configuration, Forks};

/// All that it takes to parse by a grammar, but for its actions.
///
/// The larger parts of this crate that few grammars need are reached only from here, so a program
/// holds them only if one of its grammars does need them.
pub struct Runtime {
    /// The tables, and the lexer's code.
    pub lexer: Lexer,
    /// It is there if the grammar has lookahead or trials.
    pub forks: Option<Forks>,
    /// It is there if the grammar has trials.
    pub trials: Option<Trials>,
}

impl Runtime {
    #[inline(always)]
    pub(crate) fn tables(&self) -> &'static Tables {
        self.lexer.tables
    }

    /// The configuration of a parser that has no token pending, as a probe takes it.
    #[inline(always)]
    pub(crate) fn configuration<'a>(&self, state: RowId, frames: &'a [Frame]) -> Configuration<'a> {
        let tables = self.tables();
        Configuration { tables, forks: self.forks, state, frames, pending: &[], facts: &[] }
    }
}

/// The code that runs the trials of predicates.
#[derive(Clone, Copy)]
pub struct Trials(pub(crate) fn() -> Box<dyn TrialRunner>);

impl Trials {
    pub(super) fn new_runner(self) -> Box<dyn TrialRunner> {
        self.0()
    }
}

/// A [`Runtime`] that the macro has written. Code that is generic over this is compiled with the
/// grammar's tables as constants, and with its lexer inline.
pub trait Compiled: LexerCode {
    /// The tables and the code.
    const RUNTIME: &'static Runtime;
    /// The tables in `RUNTIME`.
    const TABLES: &'static Tables;
    /// What reads valid input.
    const ENGINE: Engine;
}
