//! One sentence after another, from a text that is all there.

use super::TextEntry;
use super::entry::ByPointer;
use crate::error::{Error, ErrorKind, diagnose};
use crate::format::{Tables, TerminalId, UNSETTLED};
use crate::lexer::{Content, Edge};
use crate::machine::{DirectLexer, Evaluator, Memory, Prefix, Routines, Values};
use crate::user_error::Failure;

/// What lies after a sentence.
pub(super) struct Gap {
    /// Where the next one can be read from.
    pub(super) end: usize,
    pub(super) has_token: bool,
    /// Whether more text could change that.
    #[cfg_attr(not(feature = "std"), expect(dead_code, reason = "only a stream has more text"))]
    pub(super) is_open: bool,
}

impl TextEntry {
    /// Builds the values of a prefix by the cells' routines.
    #[inline(always)]
    pub(crate) fn evaluate_prefix<'input, L: DirectLexer>(
        self,
        tables: &'static Tables,
        prefix: &mut Prefix<'_, 'input>,
        values: &mut impl Values<'input>,
    ) -> Result<(), Failure> {
        prefix.drive::<L>(tables, self.machine(), &mut Routines::new(values, prefix.text))
    }

    /// The same, one action at a time.
    #[inline]
    pub(crate) fn interpret_prefix<'input>(
        self,
        prefix: &mut Prefix<'_, 'input>,
        values: &mut dyn Values<'input>,
    ) -> Result<(), Failure> {
        prefix.drive::<ByPointer>(
            self.tables,
            self.machine(),
            &mut Evaluator::new(values, prefix.text),
        )
    }

    /// Where a prefix ends. No action runs.
    #[cfg(feature = "std")]
    #[inline]
    pub(super) fn end_of(self, prefix: &mut Prefix<'_, '_>) -> Result<usize, Failure> {
        self.interpret_prefix(prefix, &mut crate::machine::NoValues)?;
        Ok(prefix.base + prefix.end)
    }

    /// Why a prefix has no sentence, or only the empty one.
    #[cold]
    #[inline]
    pub(crate) fn diagnose_prefix(self, prefix: &mut Prefix<'_, '_>, failure: Failure) -> Error {
        // What follows is no part of the sentence, so it cannot take the blame from an action.
        if let Failure::Action(_, fault) = failure {
            return Error::fault(ErrorKind::Action, *fault).located_in(prefix.text);
        }
        prefix.read_on();
        let start = || {
            let mut reader = self.reader(prefix.text);
            reader.source.place.offset = prefix.start;
            reader
        };
        diagnose(&start, failure)
    }

    /// Passes the trivia from an offset on. No action must run unless a token follows.
    /// `is_whole` says that the text holds all that decides the next sentence.
    #[inline]
    pub(super) fn gap(
        self,
        (text, is_whole): (Content<'_>, bool),
        mut start: usize,
        memory: &mut Memory,
    ) -> Gap {
        let (tables, lexer) = (self.tables, &self.tables.lexer);
        while let Some(&byte) = text.bytes.get(start).filter(|_| lexer.layout.is_none()) {
            if !lexer.may_start_skip(byte) {
                return Gap { end: start, has_token: true, is_open: false };
            }
            // Most trivia needs only the lexer's code.
            let (code, end) = memory.direct(tables.entries[self.entry], text, start);
            if code >= UNSETTLED || !tables.is_trivia(TerminalId(code)) || end == text.len() {
                break;
            }
            start = end;
        }
        self.gap_with_trivia((text, is_whole), start, memory)
    }

    #[inline(never)]
    fn gap_with_trivia(
        self,
        (text, is_whole): (Content<'_>, bool),
        start: usize,
        memory: &mut Memory,
    ) -> Gap {
        let (lexer, mut end) = (&self.tables.lexer, start);
        let mut reader = memory.lend(self.machine(), text, start);
        let gap = loop {
            let (lexeme, source) = (reader.lexeme(), &reader.source);
            let is_open = lexeme.end == text.len()
                || !matches!(source.matcher.edge, Edge::Clear)
                || !self.tables.trials.is_empty();
            if !self.tables.is_trivia(lexeme.terminal) {
                break Gap { end, has_token: lexeme.terminal != TerminalId::END, is_open };
            }
            // A sentence starts in the mode `main`, and needs its indentation.
            if (is_whole || !is_open) && lexer.layout.is_none() && !source.place.is_nested() {
                end = lexeme.end;
                if text.bytes.get(end).is_some_and(|&byte| !lexer.may_start_skip(byte)) {
                    break Gap { end, has_token: true, is_open };
                }
            }
        };
        memory.take_back(&mut reader.machine, &reader.source);
        gap
    }

    /// Has a prefix parsed, and refuses the empty sentence, which would come for ever.
    #[inline]
    pub(super) fn sentence<'input, T>(
        self,
        prefix: &mut Prefix<'_, 'input>,
        parse: impl FnOnce(&mut Prefix<'_, 'input>) -> Result<T, Failure>,
    ) -> Result<T, Error> {
        let outcome = parse(prefix).and_then(|value| {
            if prefix.end > prefix.start { Ok(value) } else { Err(Failure::Input) }
        });
        outcome.map_err(|failure| self.diagnose_prefix(prefix, failure))
    }
}

/// A place between two sentences.
pub(crate) struct Cutter<'input> {
    entry: TextEntry,
    text: Content<'input>,
    /// `None` after an error.
    offset: Option<usize>,
    memory: Memory,
}

impl<'input> Cutter<'input> {
    /// The start of a text.
    #[inline]
    pub(crate) fn new(entry: TextEntry, text: Content<'input>) -> Self {
        Self { entry, text, offset: Some(0), memory: Memory::new(entry.tables) }
    }

    #[inline]
    pub(crate) fn next<T>(
        &mut self,
        parse: impl FnOnce(&mut Prefix<'_, 'input>) -> Result<T, Failure>,
    ) -> Option<Result<T, Error>> {
        let gap = Some(self.entry.gap((self.text, true), self.offset.take()?, &mut self.memory))
            .filter(|own| own.has_token)?;
        let mut prefix = Prefix::new(self.text, gap.end, &mut self.memory);
        let sentence = self.entry.sentence(&mut prefix, parse);
        self.offset = sentence.is_ok().then_some(prefix.end);
        Some(sentence)
    }
}
