//! `extern` tokens for the interpreter, which may read ahead of the parser and go back.
//!
//! It sees only their lexemes, so nothing here depends on the type of the tokens.

use alloc::boxed::Box;
use alloc::collections::VecDeque;
use core::cell::RefCell;

use super::stream::halted;
use crate::error::{Error, Refusal, furthest};
use crate::format::{Id, Structure, TerminalId};
use crate::lexer::{Lexeme, Source, Tokens};
use crate::machine::{ActionCounter, Halt, Machine, Reader, Sink};
use crate::methods::{Grammar, Repaired, Repairer, Trace};
use crate::user_error::UserError;

/// A lexeme, with the lexer's error if it stands for one.
pub(super) type Lexed = (Lexeme, Option<Box<UserError>>);

/// The lexemes from the oldest that is still needed to the last that anything has looked at.
struct Window<'a> {
    next: &'a mut dyn FnMut() -> Lexed,
    /// The index of the first.
    first: usize,
    lexemes: VecDeque<Lexed>,
}

impl Window<'_> {
    #[inline]
    fn get(&mut self, index: usize) -> &mut Lexed {
        while self.first + self.lexemes.len() <= index {
            self.lexemes.push_back((self.next)());
        }
        &mut self.lexemes[index - self.first]
    }

    #[inline]
    fn forget_before(&mut self, index: usize) {
        while self.first < index && self.lexemes.pop_front().is_some() {
            self.first += 1;
        }
    }
}

pub(super) struct Buffer<'a> {
    window: RefCell<Window<'a>>,
    /// Where the last token ends, if all have been read. None is then forgotten.
    end: Option<usize>,
}

impl Tokens for Buffer<'_> {
    #[inline]
    fn at(&self, index: usize) -> Lexeme {
        self.window.borrow_mut().get(index).0
    }
}

impl<'a> Buffer<'a> {
    #[inline]
    fn new(next: &'a mut dyn FnMut() -> Lexed) -> Self {
        Self {
            window: RefCell::new(Window { next, first: 0, lexemes: VecDeque::new() }),
            end: None,
        }
    }

    /// Reads all the tokens, so that recovery can go back.
    #[cfg_attr(not(debug_assertions), inline)]
    pub(super) fn filled(next: &'a mut dyn FnMut() -> Lexed) -> Self {
        let (buffer, mut index) = (Self::new(next), 0);
        while buffer.at(index).terminal != TerminalId::END {
            index += 1;
        }
        Self { end: Some(buffer.at(index).end), ..buffer }
    }

    #[cfg_attr(not(debug_assertions), inline)]
    pub(super) fn reader(&self, machine: Machine) -> Reader<'_> {
        Reader { source: Source::listed(machine.tables, self), machine }
    }

    #[cfg_attr(not(debug_assertions), inline)]
    pub(super) fn repair(
        &self,
        machine: Machine,
        (structure, repair): (&'static Structure, Repairer),
    ) -> Repaired {
        repair(self.reader(machine), structure, &mut |reader| {
            self.first_error(reader.clone(), &mut ActionCounter::default()).unwrap_or_else(|| {
                Error::inconsistent(reader.machine.tables, self.end.unwrap_or(0))
            })
        })
    }

    #[cfg_attr(not(debug_assertions), inline)]
    pub(super) fn trace(&self, machine: Machine, grammar: Grammar) -> Trace {
        let (reader, terminals) = (self.reader(machine), &grammar.tables.terminals);
        let error = self.first_error(reader.clone(), &mut ActionCounter::default());
        Trace::record(reader, grammar, error, &|token| {
            terminals.get(token.terminal.index()).map_or("?", |terminal| &terminal.name).into()
        })
    }

    /// The error of the reading that gets furthest. There is none if the sink stops the reader.
    #[inline]
    fn first_error(&self, reader: Reader<'_>, sink: &mut dyn Sink) -> Option<Error> {
        let tables = reader.machine.tables;
        let own = self.refusal(reader, sink, self.end.is_none()).err()?;
        Some(furthest(*own, &mut |reader| match self.refusal(
            reader,
            &mut ActionCounter::default(),
            false,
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

    #[inline]
    fn refusal<'input>(
        &self,
        mut reader: Reader<'input>,
        sink: &mut dyn Sink,
        forgets: bool,
    ) -> Result<Reader<'input>, Box<Refusal<'input>>> {
        loop {
            let (position, token) = (reader.source.place.offset, reader.lexeme());
            if forgets {
                self.window.borrow_mut().forget_before(reader.needed_from(position));
            }
            match reader.offer(token, sink) {
                Ok(()) => {}
                Err(Halt::Accepted | Halt::Sink) => return Ok(reader),
                Err(halt) => {
                    let fault = self.window.borrow_mut().get(position).1.take();
                    let error = halted(&mut reader.machine, halt, token, fault);
                    return Err(Box::new(Refusal { error, reader, token, position }));
                }
            }
        }
    }
}

/// Reads each token only when it is needed. Returns `Ok` also if the sink stopped it.
#[cfg_attr(not(debug_assertions), inline)]
pub(super) fn interpret(
    machine: Machine,
    next: &mut dyn FnMut() -> Lexed,
    sink: &mut dyn Sink,
) -> Result<(), Error> {
    let buffer = Buffer::new(next);
    buffer.first_error(buffer.reader(machine), sink).map_or(Ok(()), Err)
}
