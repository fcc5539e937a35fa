//! The edited input, as the first pass writes it down and the second reads it.
//!
//! Only the lexemes near an error are listed. A valid stretch between them is lexed again.

use alloc::vec::Vec;
use core::mem::swap;

use super::edit::DryRun;
use crate::error::Error;
use crate::format::Tables;
use crate::input::{Mark, Trail};
use crate::lexer::{Lexeme, Place, Source};
use crate::machine::{Reader, Sink};
use crate::probe::Fact;
use crate::step::Halt;

/// An input, edited until it parses.
pub(crate) struct Repaired {
    /// The lexemes of the input that are in no stretch, and the invented ones. The last is `TerminalId::END`.
    pub(crate) lexemes: Vec<Lexeme>,
    pub(crate) stretches: Vec<Stretch>,
    /// Each with the number of tokens before its edits.
    pub(crate) errors: Vec<(usize, Error)>,
    /// The answer of each trial among the lexemes, in order. Run anew on the edited input, it might give another.
    pub(crate) answers: Vec<bool>,
}

/// Tokens of a text that fit as they are.
pub(crate) struct Stretch {
    /// The index of the listed lexeme that comes after them.
    index: usize,
    start: Place,
    tokens: usize,
}

/// How the parse of an edited input has ended.
pub(crate) struct Replay<'a> {
    pub(crate) halt: Halt,
    /// The lexemes that it has not read.
    pub(crate) rest: &'a [Lexeme],
}

impl Repaired {
    /// Parses the edited input. `start` is a reader at the start of the text.
    pub(crate) fn replay<'a>(&'a self, start: Reader<'a>, sink: &mut impl Sink) -> Replay<'a> {
        let Reader { mut machine, source: mut text } = start;
        machine.max_depth = usize::MAX;
        let mut runner = machine.runner.take();
        machine.replay_answers(&self.answers);
        let mut reader =
            Reader { source: Source::listed(&machine.runtime.lexer, &self.lexemes), machine };
        let mut stretches = self.stretches.iter().peekable();
        loop {
            let index = reader.source.place.offset;
            if let Some(stretch) = stretches.next_if(|stretch| stretch.index == index) {
                text.place = stretch.start.clone();
                swap(&mut reader.source, &mut text);
                swap(&mut reader.machine.runner, &mut runner);
                reader.skim(stretch.tokens, sink);
                swap(&mut reader.source, &mut text);
                swap(&mut reader.machine.runner, &mut runner);
            } else if let Err(halt) = reader.take_unchecked(sink) {
                return Replay { halt, rest: &self.lexemes[reader.source.place.offset..] };
            }
        }
    }
}

/// Collects lexemes, and the answers of trials.
pub(super) struct Log {
    tables: &'static Tables,
    pub(super) lexemes: Vec<Lexeme>,
    stretches: Vec<Stretch>,
    pub(super) answers: Vec<bool>,
    /// How many tokens it has come by, listed or not.
    pub(super) tokens: usize,
    /// How many came before the one at which it first followed a trial that had failed.
    pub(super) at_first_forced: Option<usize>,
}

/// How much a log holds.
#[derive(Clone, Copy)]
pub(super) struct Extent {
    lexemes: usize,
    stretches: usize,
    answers: usize,
    tokens: usize,
}

impl Log {
    pub(super) fn new(tables: &'static Tables) -> Self {
        Self {
            tables,
            lexemes: Vec::new(),
            stretches: Vec::new(),
            answers: Vec::new(),
            tokens: 0,
            at_first_forced: None,
        }
    }

    pub(super) fn extent(&self) -> Extent {
        Extent {
            lexemes: self.lexemes.len(),
            stretches: self.stretches.len(),
            answers: self.answers.len(),
            tokens: self.tokens,
        }
    }

    pub(super) fn truncate(&mut self, extent: Extent) {
        self.lexemes.truncate(extent.lexemes);
        self.stretches.truncate(extent.stretches);
        self.answers.truncate(extent.answers);
        self.tokens = extent.tokens;
    }

    /// Logs the first so many tokens of a trail, and gives the reader after them.
    pub(super) fn take<'input>(
        &mut self,
        trail: &Trail<DryRun<'input>>,
        count: usize,
    ) -> Reader<'input> {
        let mark = trail.before(count);
        let rest = count - mark.position;
        let mut reader = self.skip_to(trail, mark);
        reader.take(rest, self);
        reader
    }

    /// Logs the tokens of a trail up to one of its marks, as a stretch, and gives the reader there.
    pub(super) fn skip_to<'input>(
        &mut self,
        trail: &Trail<DryRun<'input>>,
        Mark { position: mut tokens, run }: Mark<DryRun<'input>>,
    ) -> Reader<'input> {
        if tokens > 0 {
            let mut reader = trail.start().reader.clone();
            while reader.machine.has_pending() {
                reader.take(1, self);
                tokens -= 1;
            }
            let index = self.lexemes.len();
            self.stretches.push(Stretch { index, start: reader.source.place, tokens });
            self.tokens += tokens;
        }
        run.reader
    }

    pub(super) fn finish(self, errors: Vec<(usize, Error)>) -> Repaired {
        Repaired { lexemes: self.lexemes, stretches: self.stretches, errors, answers: self.answers }
    }
}

impl Sink for Log {
    fn read(&mut self, lexeme: Lexeme) {
        self.lexemes.push(lexeme);
        self.tokens += usize::from(!self.tables.is_trivia(lexeme.terminal));
    }

    fn answer(&mut self, fact: Fact) {
        self.answers.push(fact.matches);
        self.at_first_forced = self.at_first_forced.or(fact.is_forced.then(|| self.tokens - 1));
    }
}
