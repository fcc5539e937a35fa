//! Reading `extern` tokens as they come.

use alloc::boxed::Box;
use alloc::collections::VecDeque;
use core::cell::RefCell;
use core::marker::PhantomData;

use super::SpannedToken;
use super::buffered::{Lexed, interpret};
use crate::error::{Error, ErrorKind};
use crate::format::{Cell, RowId, Tables, TerminalId};
use crate::handles::{Classify, Language};
use crate::lexer::{Content, Lexeme};
use crate::machine::{Evaluator, Halt, Input, Job, Machine, Routines, Sink, Values};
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
        let (lexeme, payload) = next();
        let (token, fault) = match payload {
            Some(Ok(token)) => (Some(token), None),
            Some(Err(fault)) => (None, Some(fault)),
            None => (None, None),
        };
        keep(token);
        (lexeme, fault)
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
            _ if !machine.accepts_in(tables, row, lexeme.terminal) => return None,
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

/// Builds a value from tokens.
#[inline]
pub(in crate::handles) fn parse_job<'input, G: Classify<Token>, Token, Form>(
    tokens: impl Iterator<Item: SpannedToken<Token, Form>>,
    entry: usize,
    max_depth: usize,
) -> impl Job<'input, Token, Output = Result<(), Error>> {
    let (machine, language) = (Machine::new(G::TABLES, entry, max_depth), PhantomData::<G>);
    Parse { machine, next: classify(tokens, language), language }
}

struct Parse<G, Next> {
    machine: Machine,
    next: Next,
    language: PhantomData<G>,
}

impl<'input, G: Language, Token, Next> Job<'input, Token> for Parse<G, Next>
where
    Next: FnMut() -> (Lexeme, Payload<Token>),
{
    type Output = Result<(), Error>;

    #[inline(never)]
    fn run(self, values: &mut impl Values<'input, Token>) -> Self::Output {
        let (outcome, fault) = if !G::IS_INTERPRETED {
            let mut sink = WithTokens {
                routines: Routines::new(values, Content::default()),
                later: VecDeque::new(),
            };
            (
                Stream::new(self.next, WithTokens::keep).run(self.machine, G::TABLES, &mut sink),
                sink.routines.context.fault,
            )
        } else if G::LOOKS_AHEAD {
            let waiting = RefCell::new(VecDeque::new());
            let next = &mut lexemes(self.next, |token| waiting.borrow_mut().push_back(token));
            evaluate(self.machine, next, values, &mut || waiting.borrow_mut().pop_front()?)
        } else {
            // Each token is consumed before the next is read, and a queue would only slow the build.
            let waiting = core::cell::Cell::new(None);
            let next = &mut lexemes(self.next, |token| waiting.set(token));
            evaluate(self.machine, next, values, &mut || waiting.replace(None))
        };
        match fault {
            Some(fault) => Err(Error::fault(ErrorKind::Action, *fault)),
            None => outcome,
        }
    }
}

/// Runs the interpreter with the actions, and gives the error of the one that has stopped it.
#[inline(always)]
fn evaluate<Token>(
    machine: Machine,
    next: &mut dyn FnMut() -> Lexed,
    values: &mut dyn Values<'_, Token>,
    consume: &mut dyn FnMut() -> Option<Token>,
) -> (Result<(), Error>, Option<Box<UserError>>) {
    let mut sink = Evaluator::of_tokens(values, consume);
    (interpret(machine, next, &mut sink), sink.context.fault)
}

/// Keeps the lookahead's token where a routine can take it.
struct WithTokens<'a, 'input, Token, V> {
    routines: Routines<'a, 'input, Token, V>,
    /// The tokens that a decision has peeked at.
    later: VecDeque<Token>,
}

impl<Token, V> WithTokens<'_, '_, Token, V> {
    #[inline(always)]
    fn keep(&mut self, token: Token) {
        match &mut self.routines.context.token {
            Some(_) => self.later.push_back(token),
            lookahead => *lookahead = Some(token),
        }
    }
}

impl<'input, Token, V: Values<'input, Token>> Sink for WithTokens<'_, 'input, Token, V> {
    #[inline(always)]
    fn perform(
        &mut self,
        tables: &Tables,
        cell: Cell<'_>,
        lookahead: Lexeme,
        depth: usize,
    ) -> Result<(), Halt> {
        self.routines.perform(tables, cell, lookahead, depth)?;
        if cell.shifts() {
            self.routines.context.token = None;
            if !self.later.is_empty() {
                self.routines.context.token = self.later.pop_front();
            }
        }
        Ok(())
    }
}
