//! Parsing `extern` tokens by the driver or by the interpreter, whichever the grammar has.

use alloc::boxed::Box;
use alloc::collections::VecDeque;
use core::cell::RefCell;
use core::marker::PhantomData;

use super::SpannedToken;
use super::buffered::{Lexed, interpret};
use super::stream::{Payload, Stream, classify, lexemes};
use super::trial_stream::TrialStream;
use crate::error::{Error, ErrorKind};
use crate::format::{Cell, Tables};
use crate::handles::{Classify, Language};
use crate::lexer::{Content, Lexeme};
use crate::machine::{Evaluator, Halt, Job, Machine, Routines, Sink, Values};
use crate::user_error::UserError;

/// Runs the driver. `keep` hands each token that fits to the sink. Returns `Ok` also if the sink stopped it.
#[inline(always)]
pub(super) fn drive<G: Language, Token, S: Sink>(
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
            let outcome = drive::<G, _, _>(self.machine, self.next, WithTokens::keep, &mut sink);
            (outcome, sink.routines.context.fault)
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
