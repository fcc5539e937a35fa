//! Tables that were built at run time, as the workbench and the tests do.

use alloc::boxed::Box;
use alloc::string::String;
use alloc::vec::Vec;
use core::ops::Range;

use crate::error::Error;
use crate::format::{AllTables, Structure, Tables, TerminalId};
use crate::input::{Caches, Prefix};
use crate::lexer::{Content, InputType, LAYOUT, Lexer, Source};
use crate::machine::{NullSink, Runtime};
use crate::methods::{
    Completion, EntryRule, GenerateError, Grammar, SentenceCursor, Trace, Tree, completion,
    generate,
};
use crate::probe::FORKS;
use crate::trials::TRIALS;
use crate::user_error::Failure;
use crate::values::NoValues;

/// The tables of a grammar. They have no actions and no `#[scan]` callbacks.
#[derive(Clone, Copy)]
pub struct Loaded {
    /// What runs `tables`.
    pub runtime: &'static Runtime,
    /// What every way of parsing needs.
    pub tables: &'static Tables,
    /// What trees, recovery and generation need.
    pub structure: &'static Structure,
    /// The textbook view.
    pub grammar: Grammar,
}

impl Loaded {
    /// Leaks the tables, since errors and trees refer to them for good.
    pub fn new(all: AllTables) -> Self {
        let AllTables { tables, structure, grammar } = &*Box::leak(Box::new(all));
        let runtime = Box::leak(Box::new(Runtime {
            lexer: Lexer { tables, generated: None, scanners: &[], layout: Some(LAYOUT) },
            forks: tables.has_forks().then_some(FORKS),
            trials: tables.has_trials().then_some(TRIALS),
        }));
        Self { runtime, tables, structure, grammar: Grammar::new(tables, grammar) }
    }

    /// An entry rule, by its place among the entry rules.
    pub fn entry(&self, index: usize) -> EntryRule {
        EntryRule { runtime: self.runtime, index, max_depth: EntryRule::DEFAULT_MAX_DEPTH }
    }
}

/// The terminals of a text, trivia included, with every contextual token a
/// candidate. Text that is no token has the terminal `INVALID`.
pub fn lexemes(
    runtime: &'static Runtime,
    text: &str,
) -> impl Iterator<Item = (TerminalId, Range<usize>)> {
    let mut source = Source::new(&runtime.lexer, Content::for_grammar(runtime.tables(), text));
    let all = core::iter::repeat_with(move || source.next(&mut |_| true));
    all.take_while(|lexeme| lexeme.terminal != TerminalId::END)
        .map(|lexeme| (lexeme.terminal, lexeme.span()))
}

/// The methods of a [`Parser`](crate::Parser), with no actions. A grammar with `#[bytes]` reads the text's bytes.
impl EntryRule {
    fn content(self, text: &str) -> Content<'_> {
        Content::for_grammar(self.tables(), text)
    }

    /// As [`Parser::validate`](crate::Parser::validate).
    pub fn validate(self, text: &str) -> Result<(), Error> {
        let text = self.content(text);
        if self.interpret(text, &mut NullSink) {
            Ok(())
        } else {
            Err(self.diagnose(text, Failure::Input))
        }
    }

    /// The errors that [`Parser::recover`](crate::Parser::recover) finds.
    pub fn errors(self, structure: &'static Structure, text: &str) -> Vec<Error> {
        self.salvage(structure, self.content(text), &mut NoValues, None).errors
    }

    /// As [`Parser::tree`](crate::Parser::tree).
    pub fn tree<'input, K>(
        self,
        structure: &'static Structure,
        kinds: &'static [K],
        text: &'input str,
    ) -> Tree<'input, K> {
        let content = self.content(text);
        let flat = self.flat_tree(structure, content, |builder| self.interpret(content, builder));
        Tree::new(flat, text, kinds)
    }

    /// As [`Parser::trace`](crate::Parser::trace).
    pub fn trace(self, grammar: Grammar, text: &str) -> Trace {
        self.trace_of(grammar, self.content(text))
    }

    /// As [`Parser::complete`](crate::Parser::complete).
    pub fn complete(self, structure: &'static Structure, text: &str) -> Completion {
        completion(self.reader(self.content(text)), structure)
    }

    /// As [`Parser::try_generate`](crate::Parser::try_generate). Bytes that are not UTF-8 come escaped.
    pub fn generate(
        self,
        structure: &'static Structure,
        seed: u64,
    ) -> Result<String, GenerateError> {
        generate(&self.machine(), structure, seed).map(str::from_bytes)
    }

    /// Where the sentence of [`Parser::parse_prefix`](crate::Parser::parse_prefix) ends.
    pub fn prefix_end(self, text: &str) -> Result<usize, Error> {
        let mut caches = Caches::new(self.runtime);
        let mut prefix = Prefix::new(self.content(text), 0, &mut caches);
        self.end_of(&mut prefix).map_err(|failure| self.diagnose_prefix(&prefix, failure))
    }

    /// Where each sentence of [`Parser::parse_each`](crate::Parser::parse_each) ends.
    pub fn sentence_ends(self, text: &str) -> impl Iterator<Item = Result<usize, Error>> {
        let mut cursor = SentenceCursor::new(self, self.content(text));
        core::iter::from_fn(move || cursor.next(|prefix| self.end_of(prefix)))
    }

    /// Where each sentence of [`Parser::parse_reader`](crate::Parser::parse_reader) ends.
    #[cfg(feature = "std")]
    pub fn sentence_ends_in(
        self,
        mut reader: impl std::io::Read,
    ) -> impl Iterator<Item = Result<usize, Error>> {
        let mut stream = crate::stream::Stream::new(self);
        let mut chunk = Vec::new();
        let check = |entry: Self, prefix: &mut Prefix<'_, '_>| entry.end_of(prefix).is_ok();
        core::iter::from_fn(move || match stream.advance_by(&mut reader, &mut chunk, &check) {
            Ok(has_sentence) => has_sentence.then(|| stream.parse(|prefix| self.end_of(prefix))),
            Err(error) => Some(Err(error)),
        })
    }

    fn end_of(self, prefix: &mut Prefix<'_, '_>) -> Result<usize, Failure> {
        let is_sentence = self.interpret_prefix(prefix, &mut NullSink);
        if is_sentence { Ok(prefix.base + prefix.end) } else { Err(Failure::Input) }
    }
}
