//! A prefix of a text, and one sentence after another.

use super::EntryRule;
use super::refusal::first_error;
use crate::error::Error;
use crate::format::{Engine, ModeId, TerminalId, UNSETTLED};
use crate::input::{Caches, Prefix};
use crate::lexer::{ByPointer, Content, Edge, LexerCode};
use crate::machine::{Compiled, NullSink, Sink};
use crate::user_error::Failure;
use crate::values::{Context, Evaluator, Routines, Values};

/// Whether more may come after a text.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum TextIs {
    Whole,
    Growing,
}

/// What lies after a sentence.
pub(crate) struct Gap {
    /// Where the next one can be read from.
    pub(crate) end: usize,
    pub(crate) has_token: bool,
    /// Whether more text could change that.
    pub(crate) is_open: bool,
}

impl EntryRule {
    /// Leaves the value of a prefix on the stacks.
    #[inline(never)]
    pub(crate) fn evaluate_prefix<'input, C: Compiled>(
        self,
        prefix: &mut Prefix<'_, 'input>,
        values: &mut impl Values<'input>,
    ) -> Result<(), Failure> {
        let context = Context::at(prefix.spans(), self.max_depth);
        if C::ENGINE == Engine::Interpreter {
            let mut evaluator = Evaluator { values, context };
            let is_accepted = self.interpret_prefix(prefix, &mut evaluator);
            evaluator.context.outcome(is_accepted)
        } else {
            let mut routines = Routines { values, context };
            let is_accepted = prefix.drive::<C>(C::TABLES, self.machine(), &mut routines);
            routines.context.outcome(is_accepted)
        }
    }

    /// Whether a prefix is a sentence. No action runs.
    #[inline]
    pub(crate) fn check_prefix<C: Compiled>(self, prefix: &mut Prefix<'_, '_>) -> bool {
        match C::ENGINE {
            Engine::Interpreter => self.interpret_prefix(prefix, &mut NullSink),
            _ => prefix.drive::<C>(C::TABLES, self.machine(), &mut NullSink),
        }
    }

    pub(crate) fn interpret_prefix(self, prefix: &mut Prefix<'_, '_>, sink: &mut dyn Sink) -> bool {
        prefix.drive::<ByPointer>(self.tables(), self.machine(), sink)
    }

    /// Why a prefix has no sentence, or only the empty one.
    #[cold]
    pub(crate) fn diagnose_prefix(self, prefix: &Prefix<'_, '_>, failure: Failure) -> Error {
        // What follows is no part of the sentence, so it cannot take the blame from an action.
        if let Failure::Action(_, fault) = failure {
            return Error::of_action(*fault).located_in(prefix.text);
        }
        let mut reader = self.reader(prefix.text);
        reader.source.place.offset = prefix.start;
        first_error(reader, failure)
    }

    /// Passes the trivia from an offset on. No action must run unless a token follows.
    #[inline]
    pub(crate) fn gap(
        self,
        text: Content<'_>,
        extent: TextIs,
        mut start: usize,
        caches: &mut Caches,
    ) -> Gap {
        let lexer = &self.runtime.lexer;
        let tables = self.tables();
        let row = tables.entries[self.index];
        // Most trivia needs no machine. A byte-order mark may stand at offset zero.
        while let Some(&byte) = text.bytes.get(start).filter(|_| tables.lexer.layout.is_none()) {
            if !tables.lexer.may_start_skip(byte) {
                return Gap { end: start, has_token: true, is_open: false };
            }
            let barrier = caches.matcher.barrier;
            let (code, end) = ByPointer::lex(lexer, row, ModeId::MAIN, text.bytes, start, barrier);
            if start == 0
                || code >= UNSETTLED
                || !tables.is_trivia(TerminalId(code))
                || end == text.len()
            {
                break;
            }
            start = end;
        }
        self.gap_by_reader(text, extent, start, caches)
    }

    fn gap_by_reader(
        self,
        text: Content<'_>,
        extent: TextIs,
        mut end: usize,
        caches: &mut Caches,
    ) -> Gap {
        let tables = self.tables();
        let mut reader = caches.lend(self.machine(), text, end);
        let gap = loop {
            let lexeme = reader.lexeme();
            let source = &reader.source;
            let is_open = extent == TextIs::Growing
                && (lexeme.end == text.len()
                    || source.matcher.edge != Edge::Clear
                    || tables.has_trials());
            if !tables.is_trivia(lexeme.terminal) {
                break Gap { end, has_token: lexeme.terminal != TerminalId::END, is_open };
            }
            // A sentence starts in the mode `main`, and needs its indentation.
            if !is_open && tables.lexer.layout.is_none() && !source.place.is_nested() {
                end = lexeme.end;
                if text.bytes.get(end).is_some_and(|&byte| !tables.lexer.may_start_skip(byte)) {
                    break Gap { end, has_token: true, is_open };
                }
            }
        };
        caches.take_back(&mut reader.machine, &reader.source);
        gap
    }

    /// Has a prefix parsed, and refuses the empty sentence, which would come for ever.
    #[inline]
    pub(crate) fn sentence<'input, T>(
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

/// A place between two sentences of a text that is all there.
pub(crate) struct SentenceCursor<'input> {
    entry: EntryRule,
    text: Content<'input>,
    /// `None` after an error.
    offset: Option<usize>,
    caches: Caches,
}

impl<'input> SentenceCursor<'input> {
    /// The start of a text.
    #[inline]
    pub(crate) fn new(entry: EntryRule, text: Content<'input>) -> Self {
        Self { entry, text, offset: Some(0), caches: Caches::new(entry.runtime) }
    }

    #[inline]
    pub(crate) fn next<T>(
        &mut self,
        parse: impl FnOnce(&mut Prefix<'_, 'input>) -> Result<T, Failure>,
    ) -> Option<Result<T, Error>> {
        let gap = self.entry.gap(self.text, TextIs::Whole, self.offset.take()?, &mut self.caches);
        gap.has_token.then(|| {
            let mut prefix = Prefix::new(self.text, gap.end, &mut self.caches);
            let sentence = self.entry.sentence(&mut prefix, parse);
            self.offset = sentence.is_ok().then_some(prefix.end);
            sentence
        })
    }
}
