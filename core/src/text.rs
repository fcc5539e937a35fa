//! Every way to read a text, given only tables. Nothing here depends on a
//! grammar's types, so it is compiled once, and serves tables made at run time.

#![allow(missing_docs)]

use alloc::collections::VecDeque;
use alloc::string::{String, ToString};
use alloc::vec::Vec;

use crate::actions::{Actions, Evaluator, Failure};
use crate::error::diagnose;
use crate::lex::TextSource;
use crate::machine::{Halt, Machine, Reader, Tally};
use crate::recover::{self, Plan};
use crate::table::{Structure, Tables};
use crate::tree::Builder;
use crate::{Completion, Error, GenerateError, Grammar, Trace, Tree};

/// An entry rule of a grammar with the built-in lexer.
#[derive(Clone, Copy, Debug)]
pub struct TextEntry {
    pub tables: &'static Tables,
    pub entry: usize,
    pub max_depth: usize,
}

impl TextEntry {
    pub const DEFAULT_MAX_DEPTH: usize = 4096;

    fn machine(self) -> Machine {
        Machine::new(self.tables, self.entry, self.max_depth)
    }

    fn reader(self, text: &str) -> Reader<TextSource<'_>> {
        Reader { machine: self.machine(), source: TextSource::new(self.tables, text) }
    }

    #[cold]
    pub(crate) fn diagnose(self, text: &str, failure: Failure) -> Error {
        diagnose(&self.reader(text), failure)
    }

    pub fn validate(self, text: &str) -> Result<(), Error> {
        match self.reader(text).hurry(&mut Tally::default()) {
            Halt::Accepted => Ok(()),
            _ => Err(self.diagnose(text, Failure::Input)),
        }
    }

    pub(crate) fn evaluate<'input>(
        self,
        text: &'input str,
        actions: &mut Actions<'_, 'input, ()>,
    ) -> Result<(), Failure> {
        let mut evaluator = Evaluator::new(actions, text);
        match self.reader(text).hurry(&mut evaluator) {
            Halt::Accepted => Ok(()),
            _ => Err(evaluator.failure()),
        }
    }

    fn plan(self, structure: &Structure, text: &str) -> Plan {
        recover::plan(self.reader(text), structure, &mut |reader| diagnose(reader, Failure::Input))
    }

    /// Returns whether the actions left a value, and the errors.
    pub fn recover<'input>(
        self,
        structure: &'static Structure,
        text: &'input str,
        actions: &mut Actions<'_, 'input, ()>,
    ) -> (bool, Vec<Error>) {
        let plan = self.plan(structure, text);
        let (has_value, errors) =
            recover::salvage(self.machine(), structure, &plan, (text, VecDeque::new()), actions);
        (has_value, errors.into_iter().map(|error| error.locate(text)).collect())
    }

    pub fn tree<'input, K>(
        self,
        structure: &'static Structure,
        kinds: &'static [K],
        text: &'input str,
    ) -> Tree<'input, K> {
        match self.sound_tree(structure, text) {
            Some(builder) => builder.finish(text, kinds, Vec::new()),
            None => {
                Builder::replay(self.machine(), structure, self.plan(structure, text), text, kinds)
            }
        }
    }

    fn sound_tree(self, structure: &'static Structure, text: &str) -> Option<Builder> {
        let mut builder = Builder::new(self.tables, structure);
        (self.reader(text).hurry(&mut builder) == Halt::Accepted).then_some(builder)
    }

    pub fn trace(self, grammar: Grammar, text: &str) -> Trace {
        let error = self.validate(text).err();
        Trace::record(self.reader(text), (grammar, self.entry), error, &|token| {
            text[token.span()].to_string()
        })
    }

    pub fn complete(self, text: &str) -> Completion {
        crate::complete::complete(self.reader(text))
    }

    pub fn generate(
        self,
        structure: &'static Structure,
        seed: u64,
    ) -> Result<String, GenerateError> {
        crate::generate::generate(&self.machine(), structure, seed)
    }
}
