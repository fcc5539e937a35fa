//! Where compiled rows are among `extern` tokens.
//!
//! Such tokens cannot be read again to find an error. So before a row acts on a token that it does
//! not consume, it makes sure that some rule accepts that token.

use alloc::boxed::Box;
use core::mem::replace;

use super::Frames;
use super::frames::ShownFrames;
use crate::error::Error;
use crate::format::{RowId, TerminalId};
use crate::input::tokens::{Classify, Item, SpannedToken};
use crate::lexer::{Content, Lexeme};
use crate::machine::{Compiled, Machine, Opener, Runtime};
use crate::probe::bounded;
use crate::step::Halt;
use crate::user_error::{Failure, UserError};
use crate::values::{InlineBuffer, Spans, Stack};

/// The place among the tokens. Its methods are all inlined, so it lives in registers.
pub struct TokenCursor<'buffer, Token> {
    /// The terminal of the last token that was read.
    terminal: TerminalId,
    /// Where that token starts.
    pub offset: usize,
    end: usize,
    token: Option<Token>,
    status: Status,
    /// What is consumed. It has no text.
    pub spans: Spans<'static>,
    openers: Stack<'buffer, Opener>,
    /// How many fallible actions have succeeded.
    pub succeeded: usize,
}

/// How far the parser is with the last token that was read.
#[derive(Clone, Copy, PartialEq)]
enum Status {
    Read,
    Accepted,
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
            status: Status::Consumed,
            spans: Spans::new(Content::default()),
            openers: Stack::new(buffer),
            succeeded: 0,
        }
    }

    /// The terminal of the lookahead, which is read now if it has to be.
    #[inline(always)]
    pub fn terminal<G: Classify<Token>, Form>(
        &mut self,
        tokens: &mut impl Iterator<Item: SpannedToken<Token, Form>>,
        checker: &mut TokenChecker,
    ) -> u16 {
        if self.status == Status::Consumed {
            let Item { lexeme, payload } = Item::classified::<G, _>(tokens.next(), self.end);
            self.terminal = lexeme.terminal;
            self.offset = lexeme.start;
            self.end = lexeme.end;
            self.status = Status::Read;
            self.token =
                payload.and_then(|payload| payload.map_err(|fault| checker.note(fault)).ok());
        }
        self.terminal.0
    }

    /// Whether some sentence has the lookahead next. `state` is the row that looks at it,
    /// and `is_sure` says that the macro has found it to be accepted there with any stack.
    #[inline(always)]
    pub fn is_accepted<C: Compiled>(
        &mut self,
        is_sure: bool,
        checker: &mut TokenChecker,
        state: u16,
        frames: &mut Frames<'_>,
    ) -> bool {
        let terminal = self.terminal;
        replace(&mut self.status, Status::Accepted) == Status::Accepted
            || is_sure
            || frames.show(|stack| checker.accepts::<C>(RowId(state), stack, terminal))
    }

    /// Consumes the lookahead.
    #[inline(always)]
    pub fn shift(&mut self) {
        self.spans.last = self.offset..self.end;
        self.status = Status::Consumed;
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

    /// Tells the checker where the rows have stopped.
    #[inline(always)]
    pub fn stop(
        &self,
        checker: &mut TokenChecker,
        state: u16,
        frames: &mut Frames<'_>,
        is_too_deep: bool,
    ) -> Failure {
        let openers = self.openers.as_slice();
        frames.show(|stack| checker.machine.move_to(RowId(state), stack.frames, openers));
        let halt = if is_too_deep { Halt::TooDeep } else { Halt::Refused };
        checker.stop = Some((halt, self.lexeme()));
        Failure::Input
    }

    #[inline(always)]
    fn lexeme(&self) -> Lexeme {
        Lexeme::new(self.terminal, self.offset..self.end)
    }
}

/// The part of the rows' state that only errors and probes need.
pub struct TokenChecker {
    machine: Machine,
    /// The lexer's error, if it has given one.
    fault: Option<Box<UserError>>,
    stop: Option<(Halt, Lexeme)>,
}

impl TokenChecker {
    /// One that has seen no token.
    #[inline]
    pub fn new(runtime: &'static Runtime, max_depth: usize) -> Self {
        Self { machine: Machine::new(runtime, 0, max_depth), fault: None, stop: None }
    }

    /// How many rules may be open at once.
    #[inline(always)]
    pub fn max_depth(&self) -> usize {
        self.machine.max_depth
    }

    #[inline(never)]
    fn accepts<C: Compiled>(
        &mut self,
        state: RowId,
        stack: ShownFrames<'_>,
        terminal: TerminalId,
    ) -> bool {
        let memo = &mut self.machine.memo;
        memo.forget_above(stack.unchanged);
        bounded::surely_accepts(C::TABLES, state, stack.frames, &[], terminal)
            || C::RUNTIME.configuration(state, stack.frames).accepts(terminal, memo)
    }

    #[cold]
    fn note(&mut self, fault: Box<UserError>) {
        self.fault = Some(fault);
    }

    /// Why the rows have failed.
    #[cold]
    pub fn error(&mut self, failure: Failure) -> Error {
        match (failure, self.stop) {
            (Failure::Action(_, fault), _) => Error::of_action(*fault),
            (_, Some((halt, lexeme))) => {
                Error::at_extern_token(&mut self.machine, halt, lexeme, self.fault.take())
            }
            _ => Error::inconsistent(self.machine.runtime, 0),
        }
    }
}
