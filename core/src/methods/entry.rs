//! The ways to read a whole text.

use alloc::vec;
use alloc::vec::Vec;

use super::recover::{Repaired, Salvaged, Salvager, repair_all};
use super::refusal::first_error;
use super::tree::FlatTree;
use super::{Grammar, Trace, TreeBuilder};
use crate::error::{Error, diagnose};
use crate::format::{Engine, Structure, Tables};
use crate::input::TextInput;
use crate::lexer::{ByPointer, Content, Lexeme, LexerCode, Source};
use crate::machine::{Compiled, Machine, NullSink, Reader, Runtime, Sink};
use crate::step::Halt;
use crate::user_error::Failure;
use crate::values::{Context, Evaluator, Routines, Values};

/// An entry rule, with all that it takes to parse by it but the actions.
#[derive(Clone, Copy)]
pub struct EntryRule {
    /// The grammar's tables and code.
    pub runtime: &'static Runtime,
    /// Its place among the entry rules.
    pub index: usize,
    /// How many rules may be open at once.
    pub max_depth: usize,
}

impl EntryRule {
    /// A value that is this deep can be dropped on a thread of 2 MiB, even if it is made of `BTreeMap`s.
    pub const DEFAULT_MAX_DEPTH: usize = 2048;

    #[inline]
    pub(crate) fn tables(self) -> &'static Tables {
        self.runtime.tables()
    }

    #[inline]
    pub(crate) fn machine(self) -> Machine {
        Machine::new(self.runtime, self.index, self.max_depth)
    }

    pub(crate) fn reader(self, text: Content<'_>) -> Reader<'_> {
        Reader { machine: self.machine(), source: Source::new(&self.runtime.lexer, text) }
    }

    /// The error of a text that has been refused.
    #[cold]
    pub(crate) fn diagnose(self, text: Content<'_>, failure: Failure) -> Error {
        first_error(self.reader(text), failure)
    }

    /// Whether the grammar `C`'s driver, or else the interpreter, reads the whole text.
    #[inline(always)]
    pub(crate) fn drive<C: Compiled>(self, text: Content<'_>, sink: &mut impl Sink) -> bool {
        match C::ENGINE {
            Engine::Interpreter => self.interpret(text, sink),
            _ => self.drive_by::<C>(C::TABLES, text, sink),
        }
    }

    /// Whether the interpreter does. That is the driver with nothing inlined.
    pub(crate) fn interpret(self, text: Content<'_>, sink: &mut dyn Sink) -> bool {
        self.drive_by::<ByPointer>(self.tables(), text, sink)
    }

    #[inline(always)]
    fn drive_by<L: LexerCode>(
        self,
        tables: &Tables,
        text: Content<'_>,
        sink: &mut (impl Sink + ?Sized),
    ) -> bool {
        let mut input = TextInput::<L>::new(&self.runtime.lexer, text, sink);
        self.machine().drive(tables, &mut input, sink) == Halt::Accepted
    }

    /// Leaves the value of a text on the stacks. Small rows have stacks of their own, so the driver stands in for them.
    #[inline(never)]
    pub(crate) fn evaluate<'input, C: Compiled>(
        self,
        text: Content<'input>,
        values: &mut impl Values<'input>,
    ) -> Result<(), Failure> {
        let context = Context::new(text, self.max_depth);
        match C::ENGINE {
            Engine::LargeRows => values.read_by_rows(text, self.index, self.max_depth),
            Engine::SmallRows | Engine::Driver => {
                let mut routines = Routines { values, context };
                let is_accepted = self.drive_by::<C>(C::TABLES, text, &mut routines);
                routines.context.outcome(is_accepted)
            }
            Engine::Interpreter => {
                let mut evaluator = Evaluator { values, context };
                let is_accepted = self.interpret(text, &mut evaluator);
                evaluator.context.outcome(is_accepted)
            }
        }
    }

    fn repair(self, structure: &'static Structure, text: Content<'_>) -> Repaired {
        repair_all(self.reader(text), structure, &mut |reader| {
            diagnose(reader.clone(), Failure::Input)
        })
    }

    /// Runs the actions over the repaired text. If they have run before, `failure` says how far.
    pub(crate) fn salvage<'input>(
        self,
        structure: &'static Structure,
        text: Content<'input>,
        values: &mut dyn Values<'input>,
        failure: Option<Failure>,
    ) -> Salvaged {
        let actions = Evaluator { values, context: Context::new(text, self.max_depth) };
        let mut salvager = Salvager::new(self.tables(), structure, actions);
        match failure {
            None => {}
            Some(Failure::Action(succeeded, fault)) => salvager.catch_up_with(succeeded, fault),
            // Where they stopped is not known, and no action may run twice.
            Some(Failure::Input) => {
                return Salvaged {
                    has_value: false,
                    errors: vec![self.diagnose(text, Failure::Input)],
                };
            }
        }
        let repaired = self.repair(structure, text);
        let halt = repaired.replay(self.reader(text), &mut salvager).halt;
        let Salvaged { has_value, errors } = salvager.finish(halt, repaired.errors);
        Salvaged {
            has_value,
            errors: errors.into_iter().map(|error| error.located_in(text)).collect(),
        }
    }

    /// The tree of a text. `drive` builds it, if the text is valid.
    #[inline(always)]
    pub(crate) fn flat_tree(
        self,
        structure: &'static Structure,
        text: Content<'_>,
        drive: impl FnOnce(&mut TreeBuilder) -> bool,
    ) -> FlatTree {
        let mut builder = TreeBuilder::new(self.tables(), structure);
        if drive(&mut builder) {
            return builder.finish(text.len(), Vec::new());
        }
        drop(builder);
        TreeBuilder::replay(self.reader(text), structure, self.repair(structure, text), text.len())
    }

    pub(crate) fn trace_of(self, grammar: Grammar, text: Content<'_>) -> Trace {
        let is_valid = self.interpret(text, &mut NullSink);
        let error = (!is_valid).then(|| self.diagnose(text, Failure::Input));
        let spell = |token: Lexeme| text.shown(token.span()).into_owned();
        Trace::record(self.reader(text), grammar, error, &spell)
    }
}
