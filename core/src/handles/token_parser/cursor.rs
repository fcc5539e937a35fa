//! What compiled rows need to read `extern` tokens.

use alloc::boxed::Box;
use core::mem::replace;
use core::ops::Range;

use super::SpannedToken;
use super::stream::{classified, halted};
use crate::error::{Error, ErrorKind};
use crate::format::{Frame, RowId, Tables, TerminalId};
use crate::handles::{Classify, Language};
use crate::lexer::Lexeme;
use crate::machine::{Frames, Halt, InlineBuffer, Machine, Opener, Stack};
use crate::user_error::{Failure, UserError};

/// The place among the tokens. It is all inlined, so it lives in registers.
pub struct TokenCursor<'buffer, Token> {
    /// The last token that was read.
    terminal: TerminalId,
    /// Where that starts.
    pub offset: usize,
    end: usize,
    token: Option<Token>,
    progress: Progress,
    consumed: Range<usize>,
    openers: Stack<'buffer, Opener>,
    /// How many fallible actions have succeeded.
    pub succeeded: usize,
}

/// How far the parser is with the last token that was read.
#[derive(Clone, Copy, PartialEq)]
enum Progress {
    Read,
    KnownToFit,
    Consumed,
}

impl<'buffer, Token> TokenCursor<'buffer, Token> {
    /// The place before the first token.
    #[inline(always)]
    pub fn new(buffer: &'buffer mut InlineBuffer) -> Self {
        Self {
            terminal: TerminalId::END,
            offset: 0,
            end: 0,
            token: None,
            progress: Progress::Consumed,
            consumed: 0..0,
            openers: Stack::new(buffer),
            succeeded: 0,
        }
    }

    /// The terminal of the lookahead, which is read now if it has to be.
    #[inline(always)]
    pub fn terminal<G: Classify<Token>, Form>(
        &mut self,
        tokens: &mut impl Iterator<Item: SpannedToken<Token, Form>>,
        checker: &mut Checker,
    ) -> u16 {
        if self.progress == Progress::Consumed {
            let (lexeme, payload) = classified::<G, _, _>(tokens.next(), self.end);
            (self.terminal, self.offset, self.end) = (lexeme.terminal, lexeme.start, lexeme.end);
            self.progress = Progress::Read;
            self.token = payload.and_then(|own| own.map_err(|fault| checker.note(fault)).ok());
        }
        self.terminal.0
    }

    /// Whether some sentence has the lookahead next. `state` is the row that looks at it,
    /// and `is_sure` says that the macro has found it to fit there with any stack.
    #[inline(always)]
    pub fn fits<G: Language>(
        &mut self,
        is_sure: bool,
        checker: &mut Checker,
        state: u16,
        frames: &mut Frames<'_>,
    ) -> bool {
        let terminal = self.terminal;
        replace(&mut self.progress, Progress::KnownToFit) == Progress::KnownToFit
            || is_sure
            || frames.show(|frames, least_depth| {
                checker.fits::<G>(RowId(state), frames, least_depth, terminal)
            })
    }

    /// Consumes the lookahead.
    #[inline(always)]
    pub fn shift(&mut self) {
        (self.consumed, self.progress) = (self.offset..self.end, Progress::Consumed);
    }

    /// The token just consumed.
    #[inline(always)]
    pub fn take_token(&mut self) -> Option<Token> {
        self.token.take()
    }

    /// The token just consumed opens a pair that this terminal closes.
    #[inline(always)]
    pub fn open(&mut self, closer: u16) {
        self.openers.push(Opener { lexeme: self.lexeme(), closer: TerminalId(closer) });
    }

    /// The token just consumed closes the innermost pair.
    #[inline(always)]
    pub fn close(&mut self) {
        self.openers.try_pop();
    }

    /// The span of the last token consumed.
    #[inline(always)]
    pub fn token_span(&self) -> Range<usize> {
        self.consumed.clone()
    }

    /// The span from a mark through the last token consumed.
    #[inline(always)]
    pub fn span_from(&self, mark: usize) -> Range<usize> {
        mark.min(self.consumed.end)..self.consumed.end
    }

    /// A span as the user sees it, which for tokens is the lexer's own.
    #[inline(always)]
    pub fn in_whole(&self, span: Range<usize>) -> Range<usize> {
        span
    }

    /// Tells the checker where the rows have stopped.
    #[inline(always)]
    pub fn stop(
        &self,
        checker: &mut Checker,
        state: u16,
        frames: &mut Frames<'_>,
        is_too_deep: bool,
    ) -> Failure {
        let halt = if is_too_deep { Halt::TooDeep } else { Halt::Refused };
        let (lexeme, openers) = (self.lexeme(), self.openers.as_slice());
        frames.show(|frames, _| checker.stop((RowId(state), frames, openers), halt, lexeme));
        Failure::Input
    }

    #[inline(always)]
    fn lexeme(&self) -> Lexeme {
        Lexeme::new(self.terminal, self.offset..self.end)
    }
}

/// The part of the rows' state that only errors and probes need.
pub struct Checker {
    machine: Machine,
    /// That of the lexer.
    fault: Option<Box<UserError>>,
    stop: Option<(Halt, Lexeme)>,
}

impl Checker {
    /// One that has seen no token.
    #[inline]
    pub fn new(tables: &'static Tables, max_depth: usize) -> Self {
        Self { machine: Machine::new(tables, 0, max_depth), fault: None, stop: None }
    }

    /// How many rules may be open at once.
    #[inline(always)]
    pub fn max_depth(&self) -> usize {
        self.machine.max_depth
    }

    /// The probe, compiled once with the grammar's own table.
    #[inline(never)]
    fn fits<G: Language>(
        &mut self,
        state: RowId,
        frames: &[Frame],
        least_depth: usize,
        terminal: TerminalId,
    ) -> bool {
        self.machine.accepts_above(G::TABLES, state, frames, least_depth, terminal)
    }

    #[cold]
    #[inline(never)]
    fn note(&mut self, fault: Box<UserError>) {
        self.fault = Some(fault);
    }

    #[cold]
    #[inline(never)]
    fn stop(
        &mut self,
        (state, frames, openers): (RowId, &[Frame], &[Opener]),
        halt: Halt,
        lexeme: Lexeme,
    ) {
        self.machine.move_to(state, frames, openers);
        self.stop = Some((halt, lexeme));
    }

    /// Why the rows have failed.
    #[cold]
    #[inline]
    pub fn error(&mut self, failure: Failure) -> Error {
        match (failure, self.stop) {
            (Failure::Action(_, fault), _) => Error::fault(ErrorKind::Action, *fault),
            (_, Some((halt, lexeme))) => halted(&mut self.machine, halt, lexeme, self.fault.take()),
            _ => Error::inconsistent(self.machine.tables, 0),
        }
    }
}
