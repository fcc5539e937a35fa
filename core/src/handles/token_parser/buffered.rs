//! `extern` tokens for a grammar with trials, which read ahead of the parser.

use alloc::boxed::Box;
use alloc::collections::VecDeque;
use core::cell::RefCell;

use super::stream::{Payload, halted};
use crate::error::{Error, Refusal, furthest};
use crate::format::TerminalId;
use crate::lexer::{Lexeme, Listed, Tokens};
use crate::machine::{ActionCounter, Halt, Machine, Reader, Sink};
use crate::user_error::UserError;

/// The tokens from the oldest that is still needed to the last that anything has looked at.
struct Window<'a, Token> {
    next: &'a mut dyn FnMut() -> (Lexeme, Payload<Token>),
    /// The index of the first.
    first: usize,
    tokens: VecDeque<(Lexeme, Payload<Token>)>,
}

impl<Token> Window<'_, Token> {
    fn get(&mut self, index: usize) -> &mut (Lexeme, Payload<Token>) {
        while self.first + self.tokens.len() <= index {
            self.tokens.push_back((self.next)());
        }
        &mut self.tokens[index - self.first]
    }
}

impl<Token> Tokens for RefCell<Window<'_, Token>> {
    fn at(&self, index: usize) -> Lexeme {
        self.borrow_mut().get(index).0
    }
}

/// Runs to the end. Returns `Ok` also if the sink stopped it. `keep` hands it each token.
pub(super) fn run<Token, S: Sink>(
    machine: Machine,
    next: &mut dyn FnMut() -> (Lexeme, Payload<Token>),
    keep: impl Fn(&mut S, Token),
    sink: &mut S,
) -> Result<(), Error> {
    let window = RefCell::new(Window { next, first: 0, tokens: VecDeque::new() });
    let mut hand_over = |sink: &mut S, reader: &mut Reader<Listed<'_>>| {
        let (mut window, index) = (window.borrow_mut(), reader.source.next - 1);
        if let Some(Ok(token)) = window.get(index).1.take_if(|payload| payload.is_ok()) {
            keep(sink, token);
        }
        let spent = reader.needed_from(index).saturating_sub(window.first);
        window.tokens.drain(..spent);
        window.first += spent;
    };
    let fault = |index| window.borrow_mut().get(index).1.take_if(|payload| payload.is_err())?.err();
    read(Reader { machine, source: Listed::new(&window, 0) }, sink, &mut hand_over, &fault)
}

/// Gives the error of the lexer at an index, if there was one.
type Fault<'a> = &'a dyn Fn(usize) -> Option<Box<UserError>>;
/// Hears that a reader has just read a token other than the end.
type OnToken<'a, S> = &'a mut dyn FnMut(&mut S, &mut Reader<Listed<'_>>);

/// Runs a reader to the end, or to the error of the reading that gets furthest.
pub(super) fn read<S: Sink>(
    reader: Reader<Listed<'_>>,
    sink: &mut S,
    on_token: OnToken<'_, S>,
    fault: Fault<'_>,
) -> Result<(), Error> {
    let tables = reader.machine.tables;
    let Err(own) = first_refusal(reader, sink, on_token, fault) else { return Ok(()) };
    Err(furthest(*own, &mut |reader| match first_refusal(
        reader,
        &mut ActionCounter::default(),
        &mut |_, _| {},
        fault,
    ) {
        Err(refusal) => *refusal,
        Ok(reader) => Refusal {
            error: Error::inconsistent(tables, 0),
            reader,
            token: Lexeme::end(0),
            position: 0,
        },
    }))
}

fn first_refusal<'a, S: Sink>(
    mut reader: Reader<Listed<'a>>,
    sink: &mut S,
    on_token: OnToken<'_, S>,
    fault: Fault<'_>,
) -> Result<Reader<Listed<'a>>, Box<Refusal<Listed<'a>>>> {
    loop {
        let (position, token) = (reader.source.next, reader.lexeme());
        if token.terminal != TerminalId::END {
            on_token(sink, &mut reader);
        }
        match reader.offer(token, sink) {
            Ok(()) => {}
            Err(Halt::Accepted | Halt::Sink) => return Ok(reader),
            Err(halt) => {
                let error = halted(&mut reader.machine, halt, token, fault(position));
                return Err(Box::new(Refusal { error, reader, token, position }));
            }
        }
    }
}
