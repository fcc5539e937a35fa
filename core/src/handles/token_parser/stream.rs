//! Reading `extern` tokens as they come.

use alloc::boxed::Box;
use core::marker::PhantomData;

use super::SpannedToken;
use super::buffered::Lexed;
use crate::error::Error;
use crate::format::{RowId, Tables, TerminalId};
use crate::handles::Classify;
use crate::lexer::Lexeme;
use crate::machine::{Halt, Input, Machine, Sink};
use crate::user_error::UserError;

/// What came with a lexeme. The end of input has nothing.
pub(super) type Payload<Token> = Option<Result<Token, Box<UserError>>>;

/// The lexeme of what an `extern` lexer gives after the token that ends at `offset`.
#[inline(always)]
pub(super) fn classified<G: Classify<Token>, Token, Form>(
    item: Option<impl SpannedToken<Token, Form>>,
    offset: usize,
) -> (Lexeme, Payload<Token>) {
    let Some(item) = item else { return (Lexeme::end(offset), None) };
    match item.split(offset) {
        Ok((token, span)) => (Lexeme::new(G::terminal(&token), span), Some(Ok(token))),
        Err(fault) => (Lexeme::new(TerminalId::INVALID, fault.span.clone()), Some(Err(fault))),
    }
}

/// The lexemes of an `extern` lexer, and then `TerminalId::END` for ever.
#[inline]
pub(super) fn classify<G: Classify<Token>, Token, Form>(
    items: impl IntoIterator<Item: SpannedToken<Token, Form>>,
    _grammar: PhantomData<G>,
) -> impl FnMut() -> (Lexeme, Payload<Token>) {
    let (mut items, mut offset, mut is_over) = (items.into_iter(), 0, false);
    move || {
        let item = if is_over { None } else { items.next() };
        is_over = item.is_none();
        let (lexeme, payload) = classified::<G, _, _>(item, offset);
        offset = lexeme.end;
        (lexeme, payload)
    }
}

/// The same with no tokens, each of which goes to `keep`. For a lexer's error and for the end, that gets `None`.
#[inline]
pub(super) fn lexemes<Token>(
    mut next: impl FnMut() -> (Lexeme, Payload<Token>),
    mut keep: impl FnMut(Option<Token>),
) -> impl FnMut() -> Lexed {
    move || {
        let (lexed, token) = parted(next());
        keep(token);
        lexed
    }
}

/// Takes a token away from its lexeme.
#[inline]
pub(super) fn parted<Token>((lexeme, payload): (Lexeme, Payload<Token>)) -> (Lexed, Option<Token>) {
    match payload {
        Some(Ok(token)) => ((lexeme, None), Some(token)),
        Some(Err(fault)) => ((lexeme, Some(fault)), None),
        None => ((lexeme, None), None),
    }
}

/// Tokens cannot be read again, so each is checked before the machine takes it.
pub(super) struct Stream<Next, Keep> {
    next: Next,
    /// Hands a token that fits to the sink.
    keep: Keep,
    last: Lexeme,
    fault: Option<Box<UserError>>,
}

impl<Next, Keep> Stream<Next, Keep> {
    #[inline]
    pub(super) fn new(next: Next, keep: Keep) -> Self {
        Self { next, keep, last: Lexeme::end(0), fault: None }
    }

    /// Returns `Ok` also if the sink stopped it.
    #[inline(always)]
    pub(super) fn run<Token, S: Sink>(
        mut self,
        mut machine: Machine,
        tables: &Tables,
        sink: &mut S,
    ) -> Result<(), Error>
    where
        Next: FnMut() -> (Lexeme, Payload<Token>),
        Keep: Fn(&mut S, Token),
    {
        match machine.drive(tables, &mut self, sink) {
            Halt::Accepted | Halt::Sink => Ok(()),
            halt => Err(halted(&mut machine, halt, self.last, self.fault)),
        }
    }
}

impl<Token, S, Next, Keep> Input<S> for Stream<Next, Keep>
where
    Next: FnMut() -> (Lexeme, Payload<Token>),
    Keep: Fn(&mut S, Token),
{
    const NEEDS_OPENERS: bool = true;

    #[inline(always)]
    fn token(
        &mut self,
        tables: &Tables,
        machine: &mut Machine,
        row: RowId,
        sink: &mut S,
    ) -> Option<Lexeme> {
        let (lexeme, payload) = (self.next)();
        self.last = lexeme;
        match payload {
            Some(Err(fault)) => {
                self.fault = Some(fault);
                return None;
            }
            _ if !machine.surely_fits(tables, row, lexeme.terminal)
                && !machine.accepts(lexeme.terminal) =>
            {
                return None;
            }
            Some(Ok(token)) => (self.keep)(sink, token),
            None => {}
        }
        Some(lexeme)
    }
}

/// The error for a machine that has stopped at a token. `fault` is the lexer's, if it had one there.
#[inline]
pub(super) fn halted(
    machine: &mut Machine,
    halt: Halt,
    lexeme: Lexeme,
    fault: Option<Box<UserError>>,
) -> Error {
    match (fault, lexeme.terminal) {
        (Some(fault), _) => Error::lexer_fault(machine, *fault),
        _ if halt == Halt::TooDeep => Error::too_deep(machine, lexeme),
        (_, TerminalId::INVALID) => {
            Error::unexpected(machine, lexeme, &"a token that the grammar does not list")
        }
        (_, terminal) => Error::unexpected(machine, lexeme, &machine.tables.terminal(terminal)),
    }
}
