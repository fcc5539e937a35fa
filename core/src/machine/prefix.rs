//! Reading one sentence from the middle of a text.
//!
//! The parser runs as ever until it refuses a token. It then tries the end of the input in that
//! token's place. So a prefix costs nothing for each token.
//!
//! The text of a stream is *open*: more may come. When a lexeme meets its end, the parser asks
//! for a longer text, in which the sentence is sure to be whole. It gets that in a second buffer,
//! since the values so far borrow from the first.

use alloc::boxed::Box;

use super::evaluator::Builder;
use super::facts::Oracle;
use super::{DirectLexer, Halt, Input, Machine, Reader, TextInput};
use crate::format::{Found, MAX_LOOKAHEAD, ModeId, RETRY, RowId, Tables, TerminalId, TrialId};
use crate::lexer::{Content, Edge, Lexeme, Matcher, Place, Source};
use crate::user_error::Failure;

/// What the lexer and the trials know of a text. Without it, each sentence
/// could repeat the long look ahead of the one before.
pub(crate) struct Memory {
    pub(super) matcher: Matcher<'static>,
    oracle: Option<Box<dyn Oracle>>,
}

impl Memory {
    #[inline]
    pub(crate) fn new(tables: &'static Tables) -> Self {
        Self { matcher: Matcher::new(&tables.lexer, Content::default()), oracle: None }
    }

    #[inline]
    pub(super) fn keep(&mut self, matcher: &Matcher<'_>) {
        if matcher.has_learnt() {
            self.matcher = matcher.carried_to(Content::default());
        }
    }

    /// What the lexer's code finds at an offset, in the mode `main`.
    #[inline]
    pub(crate) fn direct(&self, row: RowId, text: Content<'_>, start: usize) -> Found {
        let Matcher { lexer, barrier, .. } = self.matcher;
        lexer
            .code
            .direct
            .map_or((RETRY, start), |lex| lex(row, ModeId::MAIN, text.bytes, start, barrier))
    }

    /// A reader that starts at an offset, and knows all that this does.
    #[inline(always)]
    pub(crate) fn lend<'input>(
        &mut self,
        mut machine: Machine,
        text: Content<'input>,
        start: usize,
    ) -> Reader<'input> {
        if let Some(mut oracle) = self.oracle.take() {
            oracle.follow(None);
            oracle.places().0.clear();
            machine.oracle = Some(oracle);
        }
        let mut source = Source::new(machine.tables, text);
        (source.matcher, source.place) = (self.matcher.carried_to(text), Place::at(start));
        Reader { machine, source }
    }

    #[inline(always)]
    pub(crate) fn take_back(&mut self, machine: &mut Machine, source: &Source<'_>) {
        self.keep(&source.matcher);
        self.oracle = machine.oracle.take();
    }
}

/// The sentence that is wanted from a text.
pub struct Prefix<'a, 'input> {
    /// The text, as it is by now.
    pub text: Content<'input>,
    /// Where that starts in the whole input.
    pub(crate) base: usize,
    pub(crate) start: usize,
    /// Where its last token ends, once it is read.
    pub(crate) end: usize,
    pub(crate) memory: &'a mut Memory,
    /// Gives the longer text, if this one is open. It fails if the stream does.
    pub(crate) more: Option<&'a mut dyn FnMut() -> Option<Content<'input>>>,
}

impl<'a, 'input> Prefix<'a, 'input> {
    #[inline]
    pub(crate) fn new(text: Content<'input>, start: usize, memory: &'a mut Memory) -> Self {
        Self { text, base: 0, start, end: start, memory, more: None }
    }

    /// Whether the parser can take a longer text halfway. Trials and indentation lex on their own.
    #[cfg(feature = "std")]
    #[inline]
    pub(crate) fn can_be_open(tables: &Tables) -> bool {
        tables.trials.is_empty() && tables.lexer.layout.is_none()
    }

    #[cold]
    #[inline]
    pub(crate) fn read_on(&mut self) -> Option<Content<'input>> {
        self.text = self.more.take()?()?;
        self.memory.matcher = Matcher::new(self.memory.matcher.lexer, Content::default());
        Some(self.text)
    }

    /// Reads it with the driver. `tables` is the machine's own, as a constant.
    #[inline(always)]
    pub(crate) fn drive<L: DirectLexer>(
        &mut self,
        tables: &'static Tables,
        machine: Machine,
        sink: &mut impl Builder<'input>,
    ) -> Result<(), Failure> {
        (sink.context().base, sink.context().last) = (self.base, self.start..self.start);
        let first =
            if self.start == 0 { Source::byte_order_mark(tables, self.text) } else { self.start };
        let Reader { mut machine, source } = self.memory.lend(machine, self.text, first);
        let text = TextInput::<L>::at(source);
        let mut input =
            PrefixInput { text, prefix: self, is_cut: false, was_nested: [false; MAX_LOOKAHEAD] };
        let halt = machine.drive(tables, &mut input, sink);
        input.prefix.memory.take_back(&mut machine, &input.text.source);
        self.end = sink.context().last.end;
        if halt == Halt::Accepted { Ok(()) } else { Err(sink.context().failure()) }
    }
}

struct PrefixInput<'p, 'a, 'input, L> {
    text: TextInput<'input, L>,
    prefix: &'p mut Prefix<'a, 'input>,
    is_cut: bool,
    /// For the last few tokens, latest first: whether a mode was open before it.
    was_nested: [bool; MAX_LOOKAHEAD],
}

impl<'input, L: DirectLexer, S: Builder<'input>> Input<S> for PrefixInput<'_, '_, 'input, L> {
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
        let before = self.text.source.place.clone();
        let is_nested = tables.lexer.starts.len() > 1 && before.is_nested();
        while !self.is_cut && !tables.rows[row].is_last {
            let token = self.text.token(tables, machine, row, sink);
            let source = &mut self.text.source;
            if self.prefix.more.is_some()
                && (source.place.offset == source.text().len()
                    || !matches!(source.matcher.edge, Edge::Clear))
            {
                let text = self.prefix.read_on()?;
                (source.matcher, source.place) =
                    (Matcher::new(source.matcher.lexer, text), before.clone());
                sink.context().text = text;
            } else if token.is_some_and(|own| own.terminal != TerminalId::END) {
                if tables.lexer.starts.len() > 1 {
                    self.was_nested.rotate_right(1);
                    self.was_nested[0] = is_nested;
                }
                return token;
            } else {
                break;
            }
        }
        // Text that is no token is left to whoever reads on.
        self.is_cut = true;
        (!is_nested).then_some(Lexeme::end(before.offset))
    }

    /// A sentence cannot end within a mode.
    fn cut(&mut self) -> bool {
        self.is_cut = true;
        self.was_nested.rotate_left(1);
        !self.was_nested[MAX_LOOKAHEAD - 1]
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
    fn shift(&mut self, tables: &Tables, machine: &mut Machine) {
        Input::<S>::shift(&mut self.text, tables, machine);
    }
}
