//! Moving a reader over valid text at the driver's speed.
//!
//! A [`Reader`] probes before each token, so it stops exactly at an error. The driver is several
//! times as fast, but it notices an error only after it has spoilt the machine. To *skim* is to let
//! the driver take some of a reader's tokens.

use super::TextInput;
use crate::format::{RowId, Tables, TerminalId, TrialId};
use crate::lexer::{ByPointer, Edge, Lexeme};
use crate::machine::{Input, Machine, Reader, Sink};
use crate::step::Halt;

/// How a skim has ended.
#[derive(Clone, Copy)]
pub(crate) struct Skimmed {
    /// How many tokens the parser has consumed, and where the last of them ends.
    pub(crate) tokens: usize,
    pub(crate) end: usize,
    /// With a halt, the reader is of no more use.
    pub(crate) halt: Option<Halt>,
    /// How many tokens came before the first whose lexing reached the end of the text.
    pub(crate) before_edge: Option<usize>,
}

impl Reader<'_> {
    /// Whether the driver would learn all that this reader would.
    ///
    /// `extern` tokens carry values, which only their own input handles. And to settle a contextual
    /// token, a reader runs trials that the driver does not, whose failure may be the error.
    pub(crate) fn can_skim(&self) -> bool {
        let tables = self.machine.tables;
        self.source.list.is_none() && !(tables.has_trials() && tables.lexer.is_contextual)
    }

    /// Takes `count` tokens, and as many more as it takes until none is pending.
    /// None may be pending at the start. The sink hears what it would from [`Reader::take`].
    #[inline]
    pub(crate) fn skim(&mut self, count: usize, sink: &mut impl Sink) -> Skimmed {
        let Self { machine, source } = self;
        if let Some(mark) = source.take_byte_order_mark() {
            sink.read(mark);
        }
        source.matcher.edge = Edge::Clear;
        let skimmed =
            Skimmed { tokens: 0, end: source.place.offset, halt: None, before_edge: None };
        let text = TextInput::at(source.clone());
        let mut input = SkimmedInput { text, wanted: count, last: None, is_done: false, skimmed };
        machine.forget_slots();
        let halt = machine.drive(machine.tables, &mut input, sink);
        machine.forget_slots();
        *source = input.text.source;
        Skimmed { halt: (!input.is_done).then_some(halt), ..input.skimmed }
    }
}

struct SkimmedInput<'input> {
    text: TextInput<'input, ByPointer>,
    wanted: usize,
    /// The token that was read last.
    last: Option<Lexeme>,
    is_done: bool,
    skimmed: Skimmed,
}

impl<S: Sink> Input<S> for SkimmedInput<'_> {
    const NEEDS_OPENERS: bool = true;

    #[inline(always)]
    fn token(
        &mut self,
        tables: &Tables,
        machine: &mut Machine,
        row: RowId,
        sink: &mut S,
    ) -> Option<Lexeme> {
        if let Some(last) = self.last {
            sink.settle(machine, last);
        }
        if self.skimmed.tokens >= self.wanted && !machine.has_pending() {
            self.is_done = true;
            return None;
        }
        let token = self.text.token(tables, machine, row, sink)?;
        if self.text.source.matcher.edge != Edge::Clear {
            self.skimmed.before_edge.get_or_insert(self.skimmed.tokens);
        }
        sink.read(token);
        self.last = Some(token);
        self.last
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
        if token.terminal != TerminalId::END {
            self.skimmed.tokens += 1;
            self.skimmed.end = token.end;
        }
        Input::<S>::shift(&mut self.text, tables, machine, token);
    }
}
