//! Every way to read a text, given only tables.

#![allow(missing_docs)]

use alloc::vec::Vec;

use super::recover::{self, Diagnoser, Repaired};
use super::tree::FlatTree;
use super::{Completion, GenerateError, Grammar, Trace, TreeBuilder};
use crate::error::{Error, diagnose};
use crate::format::{Structure, Tables};
use crate::lexer::{Content, Source};
use crate::machine::{
    ActionCounter, Deaf, DirectLexer, Evaluator, Halt, Machine, Reader, Routines, Sink, TextInput,
    Values,
};
use crate::user_error::Failure;

/// [`repair_all`](super::repair_all), from wherever it is compiled.
pub type Repairer = fn(Reader<'_>, &'static Structure, Diagnoser<'_>) -> Repaired;
/// [`completion`](super::completion), likewise.
pub type Completer = fn(Reader<'_>, &'static Structure) -> Completion;

/// The lexer whose code is wherever the tables point.
pub(super) struct ByPointer;

impl DirectLexer for ByPointer {
    const IS_BY_POINTER: bool = true;
}

/// An entry rule of a grammar with the built-in lexer.
#[derive(Clone, Copy)]
pub struct TextEntry {
    pub tables: &'static Tables,
    pub entry: usize,
    pub max_depth: usize,
}

impl TextEntry {
    pub const DEFAULT_MAX_DEPTH: usize = 4096;

    #[inline]
    pub(super) fn machine(self) -> Machine {
        Machine::new(self.tables, self.entry, self.max_depth)
    }

    pub(crate) fn reader(self, text: Content<'_>) -> Reader<'_> {
        Reader { machine: self.machine(), source: Source::new(self.tables, text) }
    }

    #[cold]
    pub(crate) fn diagnose(self, text: Content<'_>, failure: Failure) -> Error {
        diagnose(&|| self.reader(text), failure)
    }

    /// Whether the driver reads the whole text.
    #[inline(always)]
    fn drive<L: DirectLexer>(
        self,
        tables: &'static Tables,
        text: Content<'_>,
        sink: &mut impl Sink,
    ) -> bool {
        let mut input = TextInput::<L>::new(tables, text, sink);
        self.machine().drive(tables, &mut input, sink) == Halt::Accepted
    }

    /// `tables` is the entry's own. It is passed apart so that it can be a constant.
    #[inline(always)]
    pub(crate) fn is_valid<L: DirectLexer>(
        self,
        tables: &'static Tables,
        text: Content<'_>,
    ) -> bool {
        self.drive::<L>(tables, text, &mut Deaf)
    }

    /// The same by the code that diagnoses a text, which every program has anyway.
    #[inline]
    pub(crate) fn interpret_syntax(self, text: Content<'_>) -> bool {
        self.reader(text).run_unchecked(&mut ActionCounter::default()) == Halt::Accepted
    }

    /// Builds the values by the cells' routines.
    #[inline(always)]
    pub(crate) fn evaluate<'input, L: DirectLexer>(
        self,
        tables: &'static Tables,
        text: Content<'input>,
        values: &mut impl Values<'input>,
    ) -> Result<(), Failure> {
        let mut routines = Routines::new(values, text);
        if self.drive::<L>(tables, text, &mut routines) {
            Ok(())
        } else {
            Err(routines.context.failure())
        }
    }

    /// Builds the values one action at a time.
    #[cfg_attr(not(debug_assertions), inline)]
    pub(crate) fn interpret<'input>(
        self,
        text: Content<'input>,
        values: &mut dyn Values<'input>,
    ) -> Result<(), Failure> {
        let mut evaluator = Evaluator::new(values, text);
        match self.reader(text).run_unchecked(&mut evaluator) {
            Halt::Accepted => Ok(()),
            _ => Err(evaluator.context.failure()),
        }
    }

    #[inline]
    fn repair(
        self,
        (structure, repair): (&'static Structure, Repairer),
        text: Content<'_>,
    ) -> Repaired {
        repair(self.reader(text), structure, &mut |reader| {
            diagnose(&|| reader.clone(), Failure::Input)
        })
    }

    /// Returns whether the actions left a value, and the errors. `failure` says how far they have run, if at all.
    #[cfg_attr(not(debug_assertions), inline)]
    pub(crate) fn salvage<'input>(
        self,
        (structure, repair): (&'static Structure, Repairer),
        text: Content<'input>,
        values: &mut dyn Values<'input>,
        failure: Option<Failure>,
    ) -> (bool, Vec<Error>) {
        let done = match failure {
            None => None,
            Some(Failure::Action(succeeded, fault)) => Some((succeeded, fault)),
            // Where they stopped is not known, and no action may run twice.
            Some(Failure::Input) => {
                return (false, Vec::from([self.diagnose(text, Failure::Input)]));
            }
        };
        let (repaired, actions) =
            (self.repair((structure, repair), text), Evaluator::new(values, text));
        let (has_value, errors) =
            recover::salvage(self.machine(), structure, &repaired, actions, done);
        let mut located = Vec::new();
        for error in errors {
            located.push(error.located_in(text));
        }
        (has_value, located)
    }

    #[cfg_attr(not(debug_assertions), inline)]
    pub(crate) fn tree_by_pointer(
        self,
        (structure, repair): (&'static Structure, Repairer),
        text: Content<'_>,
    ) -> FlatTree {
        self.tree_of::<ByPointer>(self.tables, (structure, repair), text)
    }

    #[inline(always)]
    pub(crate) fn tree_of<L: DirectLexer>(
        self,
        tables: &'static Tables,
        (structure, repair): (&'static Structure, Repairer),
        text: Content<'_>,
    ) -> FlatTree {
        let mut builder = TreeBuilder::new(tables, structure);
        if self.drive::<L>(tables, text, &mut builder) {
            return builder.finish(text.len(), Vec::new());
        }
        drop(builder);
        TreeBuilder::replay(
            self.machine(),
            structure,
            self.repair((structure, repair), text),
            text.len(),
        )
    }

    #[cfg_attr(not(debug_assertions), inline)]
    pub(crate) fn trace_of(self, grammar: Grammar, text: Content<'_>) -> Trace {
        let error = (!self.interpret_syntax(text)).then(|| self.diagnose(text, Failure::Input));
        Trace::record(self.reader(text), grammar, error, &|token| {
            text.shown(token.span()).into_owned()
        })
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn generate_bytes(
        self,
        structure: &'static Structure,
        seed: u64,
    ) -> Result<Vec<u8>, GenerateError> {
        Ok(super::generate::generate(self.tables, &self.machine(), structure, seed)?.into_bytes())
    }
}
