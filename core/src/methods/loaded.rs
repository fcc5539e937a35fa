//! Tables that were built at run time, as the workbench and the tests do.
//!
//! Nothing here is `#[inline]`, so with the feature `loaded` every method is compiled in this crate.

#![allow(missing_docs)]

use alloc::boxed::Box;
use alloc::string::String;
use alloc::vec::Vec;

use super::{Completion, GenerateError, Grammar, TextEntry, Trace, Tree, completion, repair_all};
use crate::error::{Error, FEATURE_ERRORS, TRIAL_ERRORS};
use crate::format::{AllTables, Structure, Tables};
use crate::lexer::{Content, DEAD_ENDS, InputType, LAYOUT, MODES};
use crate::machine::{FORKS, MEMO, NoValues, TRIALS};
use crate::user_error::Failure;

/// The tables of a grammar. They have no actions and no `#[scan]` callbacks.
#[derive(Clone, Copy, Debug)]
pub struct Loaded {
    pub tables: &'static Tables,
    pub structure: &'static Structure,
    pub grammar: Grammar,
}

impl Loaded {
    /// Leaks the tables, since errors and trees refer to them for good.
    pub fn new(mut all: AllTables) -> Self {
        let probes = if all.tables.has_forks() {
            FORKS
        } else {
            MEMO.filter(|_| all.tables.has_long_returns)
        };
        let Tables { lexer, trials, .. } = &mut all.tables;
        lexer.code.probes = probes;
        lexer.code.trial_errors = TRIAL_ERRORS.filter(|_| !trials.is_empty());
        lexer.code.dead_ends = DEAD_ENDS.filter(|_| lexer.overshoots);
        lexer.code.modes = MODES.filter(|_| lexer.has_modes());
        lexer.code.feature_errors = FEATURE_ERRORS.filter(|_| lexer.has_features());
        lexer.code.layout = LAYOUT.filter(|_| lexer.layout.is_some());
        lexer.code.trials = TRIALS.filter(|_| !trials.is_empty());
        let AllTables { tables, structure, grammar } = Box::leak(Box::new(all));
        Self { tables, structure, grammar: Grammar::new(tables, grammar) }
    }

    /// An entry rule, by its place among the entry rules.
    pub fn entry(&self, entry: usize) -> TextEntry {
        TextEntry { tables: self.tables, entry, max_depth: TextEntry::DEFAULT_MAX_DEPTH }
    }
}

impl TextEntry {
    pub fn validate(self, text: &str) -> Result<(), Error> {
        let text = Content::for_grammar(self.tables, text);
        if self.interpret_syntax(text) { Ok(()) } else { Err(self.diagnose(text, Failure::Input)) }
    }

    /// The errors that `recover` finds where there are no actions.
    pub fn errors(self, structure: &'static Structure, text: &str) -> Vec<Error> {
        self.salvage(
            (structure, repair_all),
            Content::for_grammar(self.tables, text),
            &mut NoValues,
            None,
        )
        .1
    }

    pub fn tree<'input, K>(
        self,
        structure: &'static Structure,
        kinds: &'static [K],
        text: &'input str,
    ) -> Tree<'input, K> {
        let content = Content::for_grammar(self.tables, text);
        Tree::new(self.tree_by_pointer((structure, repair_all), content), text, kinds)
    }

    pub fn trace(self, grammar: Grammar, text: &str) -> Trace {
        self.trace_of(grammar, Content::for_grammar(self.tables, text))
    }

    pub fn complete(self, structure: &'static Structure, text: &str) -> Completion {
        completion(self.reader(Content::for_grammar(self.tables, text)), structure)
    }

    /// Bytes that are not UTF-8 come escaped.
    pub fn generate(
        self,
        structure: &'static Structure,
        seed: u64,
    ) -> Result<String, GenerateError> {
        self.generate_bytes(structure, seed).map(str::from_bytes)
    }
}

/// For the tests of tables that have no actions.
#[cfg(feature = "std")]
impl TextEntry {
    /// Where the prefix ends.
    pub fn prefix_end(self, text: &str) -> Result<usize, Error> {
        let mut memory = crate::machine::Memory::new(self.tables);
        let mut prefix =
            crate::machine::Prefix::new(Content::for_grammar(self.tables, text), 0, &mut memory);
        self.end_of(&mut prefix).map_err(|failure| self.diagnose_prefix(&mut prefix, failure))
    }

    /// Where each sentence ends.
    pub fn sentence_ends(self, text: &str) -> impl Iterator<Item = Result<usize, Error>> {
        let mut cutter = super::Cutter::new(self, Content::for_grammar(self.tables, text));
        core::iter::from_fn(move || cutter.next(|prefix| self.end_of(prefix)))
    }
}
