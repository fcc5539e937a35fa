//! Parsing `extern` tokens by the driver or by the interpreter, whichever the grammar has.

#![allow(missing_docs)]

use alloc::boxed::Box;
use alloc::collections::VecDeque;
use core::cell::RefCell;
use core::marker::PhantomData;

use super::SpannedToken;
use super::buffered::{Fed, Lexed, interpret};
use super::stream::{Payload, Stream, classify, lexemes};
use super::trial_stream::TrialStream;
use crate::error::{Error, ErrorKind};
use crate::format::{Cell, Tables};
use crate::handles::{Classify, Driver, Interpreter, Language};
use crate::lexer::{Content, Lexeme};
use crate::machine::{Deaf, Evaluator, Halt, HoldsToken, Machine, Routines, Sink, Values};
use crate::user_error::UserError;

/// What an [`Engine`](crate::handles::Engine) does with `extern` tokens.
pub trait TokenEngine {
    fn validate_tokens<G: Classify<Token>, Token, Form>(
        tokens: impl Iterator<Item: SpannedToken<Token, Form>>,
        entry: usize,
        max_depth: usize,
    ) -> Result<(), Error>;

    /// Leaves their value on the stacks.
    fn evaluate_tokens<'input, G: Classify<Token>, Token, Form>(
        tokens: impl Iterator<Item: SpannedToken<Token, Form>>,
        entry: usize,
        max_depth: usize,
        values: &mut (impl Values<'input> + HoldsToken<Token>),
    ) -> Result<(), Error>;
}

impl TokenEngine for Interpreter {
    fn validate_tokens<G: Classify<Token>, Token, Form>(
        tokens: impl Iterator<Item: SpannedToken<Token, Form>>,
        entry: usize,
        max_depth: usize,
    ) -> Result<(), Error> {
        let next = &mut lexemes(classify(tokens, PhantomData::<G>), drop);
        interpret(Machine::new(G::TABLES, entry, max_depth), next, &mut Deaf)
    }

    #[inline(never)]
    fn evaluate_tokens<'input, G: Classify<Token>, Token, Form>(
        tokens: impl Iterator<Item: SpannedToken<Token, Form>>,
        entry: usize,
        max_depth: usize,
        values: &mut (impl Values<'input> + HoldsToken<Token>),
    ) -> Result<(), Error> {
        let (machine, next) =
            (Machine::new(G::TABLES, entry, max_depth), classify(tokens, PhantomData::<G>));
        if G::LOOKS_AHEAD {
            let waiting = RefCell::new(VecDeque::new());
            let next = &mut lexemes(next, |token| waiting.borrow_mut().push_back(token));
            let consume = || waiting.borrow_mut().pop_front()?;
            evaluate(machine, next, &mut Fed { values, consume })
        } else {
            // Each token is consumed before the next is read, and a queue would only slow the build.
            let waiting = core::cell::Cell::new(None);
            let next = &mut lexemes(next, |token| waiting.set(token));
            evaluate(machine, next, &mut Fed { values, consume: || waiting.replace(None) })
        }
    }
}

impl TokenEngine for Driver {
    fn validate_tokens<G: Classify<Token>, Token, Form>(
        tokens: impl Iterator<Item: SpannedToken<Token, Form>>,
        entry: usize,
        max_depth: usize,
    ) -> Result<(), Error> {
        let next = classify(tokens, PhantomData::<G>);
        drive::<G, _, _>(Machine::new(G::TABLES, entry, max_depth), next, |_, _| {}, &mut Deaf)
    }

    #[inline(never)]
    fn evaluate_tokens<'input, G: Classify<Token>, Token, Form>(
        tokens: impl Iterator<Item: SpannedToken<Token, Form>>,
        entry: usize,
        max_depth: usize,
        values: &mut (impl Values<'input> + HoldsToken<Token>),
    ) -> Result<(), Error> {
        let (machine, next) =
            (Machine::new(G::TABLES, entry, max_depth), classify(tokens, PhantomData::<G>));
        let routines = Routines::new(values, Content::default());
        let mut sink = WithTokens { routines, later: VecDeque::new() };
        let outcome = drive::<G, _, _>(machine, next, WithTokens::keep, &mut sink);
        fault_first(sink.routines.context.fault, outcome)
    }
}

/// A run that an action has stopped has no error of its own.
#[inline]
fn fault_first(fault: Option<Box<UserError>>, outcome: Result<(), Error>) -> Result<(), Error> {
    match fault {
        Some(fault) => Err(Error::fault(ErrorKind::Action, *fault)),
        None => outcome,
    }
}

/// Runs the driver. `keep` hands each token that fits to the sink. Returns `Ok` also if the sink stopped it.
#[inline(always)]
fn drive<G: Language, Token, S: Sink>(
    machine: Machine,
    next: impl FnMut() -> (Lexeme, Payload<Token>),
    keep: impl Fn(&mut S, Token),
    sink: &mut S,
) -> Result<(), Error> {
    if G::HAS_TRIALS {
        TrialStream::new(next, keep).run(machine, G::TABLES, sink)
    } else {
        Stream::new(next, keep).run(machine, G::TABLES, sink)
    }
}

/// Runs the interpreter with the actions.
#[cfg_attr(not(debug_assertions), inline)]
fn evaluate(
    machine: Machine,
    next: &mut dyn FnMut() -> Lexed,
    values: &mut dyn Values<'_>,
) -> Result<(), Error> {
    let mut sink = Evaluator::new(values, Content::default());
    let outcome = interpret(machine, next, &mut sink);
    fault_first(sink.context.fault, outcome)
}

/// Keeps the lookahead's token where a routine can take it.
struct WithTokens<'a, 'input, Token, V> {
    routines: Routines<'a, 'input, V>,
    /// The tokens that a decision has peeked at.
    later: VecDeque<Token>,
}

impl<Token, V: HoldsToken<Token>> WithTokens<'_, '_, Token, V> {
    #[inline(always)]
    fn keep(&mut self, token: Token) {
        match self.routines.values.token() {
            Some(_) => self.later.push_back(token),
            lookahead => *lookahead = Some(token),
        }
    }
}

impl<'input, Token, V: Values<'input> + HoldsToken<Token>> Sink
    for WithTokens<'_, 'input, Token, V>
{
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
            *self.routines.values.token() = None;
            if !self.later.is_empty() {
                *self.routines.values.token() = self.later.pop_front();
            }
        }
        Ok(())
    }
}
