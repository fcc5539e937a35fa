//! Reading one sentence from the middle of a text.
//!
//! The parser runs as it does on a whole text. At a token that no open rule can take, each of them
//! that may end does so. That leads to the entry's last row, which would ask for the end of the
//! input. For a prefix it accepts without looking, so a prefix costs nothing for each token.

use alloc::boxed::Box;

use super::TextInput;
use crate::format::{RowId, Tables, TerminalId, TrialId};
use crate::lexer::{Content, Edge, Lexeme, LexerCode, Matcher, Place, Source};
use crate::machine::{Input, Machine, Reader, Runtime, Sink, TrialRunner};
use crate::step::Halt;
use crate::values::Spans;

/// What the lexer and the trials have learnt about a text. Without it, each sentence
/// could repeat the long look ahead of the one before.
pub(crate) struct Caches {
    /// It has no text.
    pub(crate) matcher: Matcher<'static>,
    runner: Option<Box<dyn TrialRunner>>,
}

impl Caches {
    #[inline]
    pub(crate) fn new(runtime: &'static Runtime) -> Self {
        Self { matcher: Matcher::new(&runtime.lexer, Content::default()), runner: None }
    }

    #[inline]
    pub(crate) fn learn_from(&mut self, matcher: &Matcher<'_>) {
        if matcher.has_learnt() {
            self.matcher = matcher.carried_to(Content::default());
        }
    }

    /// A reader that starts at an offset, and knows all that this does.
    #[inline(always)]
    pub(crate) fn lend<'input>(
        &mut self,
        mut machine: Machine,
        text: Content<'input>,
        start: usize,
    ) -> Reader<'input> {
        machine.take_over(self.runner.take());
        let mut source = Source::new(&machine.runtime.lexer, text);
        source.matcher = self.matcher.carried_to(text);
        source.place = Place::at(start);
        Reader { machine, source }
    }

    /// Keeps what a lent reader has learnt.
    #[inline(always)]
    pub(crate) fn take_back(&mut self, machine: &mut Machine, source: &Source<'_>) {
        self.learn_from(&source.matcher);
        self.runner = machine.runner.take();
    }
}

/// The sentence that is wanted from a text.
pub struct Prefix<'a, 'input> {
    /// The text.
    pub text: Content<'input>,
    /// Where that starts in the whole input. It is 0 except in a stream.
    pub(crate) base: usize,
    pub(crate) start: usize,
    /// Once the sentence is read: where its last token ends.
    pub(crate) end: usize,
    /// Once it is read: whether the lexer has come to the end of the text, so that more text could change it.
    /// What trials and `#[indentation]` have read does not count.
    pub(crate) has_met_end: bool,
    pub(crate) caches: &'a mut Caches,
}

impl<'a, 'input> Prefix<'a, 'input> {
    #[inline]
    pub(crate) fn new(text: Content<'input>, start: usize, caches: &'a mut Caches) -> Self {
        Self { text, base: 0, start, end: start, has_met_end: false, caches }
    }

    /// The spans before its first token.
    #[inline(always)]
    pub(crate) fn spans(&self) -> Spans<'input> {
        Spans { text: self.text, base: self.base, last: self.start..self.start }
    }

    /// Reads it with the driver, and says whether it is a sentence. `tables` is the machine's own, as a constant.
    #[inline(always)]
    pub(crate) fn drive<L: LexerCode>(
        &mut self,
        tables: &Tables,
        machine: Machine,
        sink: &mut (impl Sink + ?Sized),
    ) -> bool {
        let Reader { mut machine, mut source } = self.caches.lend(machine, self.text, self.start);
        source.take_byte_order_mark();
        let mut input = PrefixInput {
            text: TextInput::<L>::at(source),
            end: self.start,
            in_mode: 0,
            unconsumed: 0,
        };
        let halt = machine.drive(tables, &mut input, sink);
        let source = &input.text.source;
        self.caches.take_back(&mut machine, source);
        self.end = input.end;
        self.has_met_end =
            source.place.offset == self.text.len() || source.matcher.edge != Edge::Clear;
        halt == Halt::Accepted && !input.ends_in_mode()
    }
}

struct PrefixInput<'input, L> {
    text: TextInput<'input, L>,
    /// Where the last token consumed ends.
    end: usize,
    /// A bit for each of the last tokens read, the latest lowest: whether a mode is open after it.
    in_mode: u8,
    /// How many tokens are read but not consumed.
    unconsumed: u8,
}

impl<L> PrefixInput<'_, L> {
    /// Whether a mode is open after the last token consumed. A sentence cannot end there.
    fn ends_in_mode(&self) -> bool {
        self.in_mode >> self.unconsumed & 1 == 1
    }
}

impl<L: LexerCode, S: Sink + ?Sized> Input<S> for PrefixInput<'_, L> {
    const NEEDS_OPENERS: bool = false;
    const IS_PREFIX: bool = true;

    #[inline(always)]
    fn token(
        &mut self,
        tables: &Tables,
        machine: &mut Machine,
        row: RowId,
        sink: &mut S,
    ) -> Option<Lexeme> {
        let token = self.text.token(tables, machine, row, sink)?;
        self.in_mode = self.in_mode << 1 | u8::from(self.text.source.place.is_nested());
        self.unconsumed += 1;
        // Text that is no token is left to whoever reads on, but `EOF` must not match before it.
        let is_left = token.terminal == TerminalId::INVALID && !tables.tests_for_end();
        Some(if is_left { Lexeme::end(token.start) } else { token })
    }

    #[inline(always)]
    fn trial(
        &mut self,
        tables: &Tables,
        machine: &mut Machine,
        trial: TrialId,
        lookahead: Lexeme,
    ) -> Result<bool, Halt> {
        Input::<S>::trial(&mut self.text, tables, machine, trial, lookahead)
    }

    #[inline(always)]
    fn shift(&mut self, tables: &Tables, machine: &mut Machine, token: Lexeme) {
        self.end = token.end;
        self.unconsumed -= 1;
        Input::<S>::shift(&mut self.text, tables, machine, token);
    }
}
