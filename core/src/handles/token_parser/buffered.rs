//! `extern` tokens for the interpreter, which may read ahead of the parser and go back.
//!
//! It sees only their lexemes, so nothing here but [`Fed`] depends on the type of the tokens.

use alloc::boxed::Box;
use alloc::collections::VecDeque;
use core::cell::RefCell;

use super::stream::halted;
use crate::error::{Error, Refusal, furthest};
use crate::format::{ActionId, Id, Structure, TerminalId};
use crate::lexer::{Lexeme, Source, Tokens};
use crate::machine::{
    ActionCounter, Context, Halt, HoldsToken, Machine, Outcome, Reader, Sink, Values,
};
use crate::methods::{Grammar, Repaired, Repairer, Trace};
use crate::user_error::UserError;

/// A lexeme, with the lexer's error if it stands for one.
pub(super) type Lexed = (Lexeme, Option<Box<UserError>>);

/// The lexemes from the oldest that is still needed to the last that anything has looked at.
#[derive(Default)]
pub(super) struct Window {
    /// The index of the first.
    first: usize,
    lexemes: VecDeque<Lexed>,
}

impl Window {
    #[inline]
    pub(super) fn is_empty(&self) -> bool {
        self.lexemes.is_empty()
    }

    /// The index after the last.
    #[inline]
    pub(super) fn end(&self) -> usize {
        self.first + self.lexemes.len()
    }

    #[inline]
    pub(super) fn push(&mut self, lexed: Lexed) {
        self.lexemes.push_back(lexed);
    }

    /// The lexeme at an index, which `next` gives if it is just past the end.
    #[inline(always)]
    pub(super) fn at(&mut self, index: usize, mut next: impl FnMut() -> Lexed) -> Lexeme {
        while self.end() <= index {
            self.push(next());
        }
        self.lexemes[index - self.first].0
    }

    #[inline]
    pub(super) fn forget_before(&mut self, index: usize) {
        while self.first < index && self.lexemes.pop_front().is_some() {
            self.first += 1;
        }
    }
}

/// A window, with the lexer that fills it.
pub(super) struct Buffer<'a> {
    parts: RefCell<(Window, &'a mut dyn FnMut() -> Lexed)>,
    /// Where the last token ends, if all have been read. None is then forgotten.
    end: Option<usize>,
}

impl Tokens for Buffer<'_> {
    #[inline]
    fn at(&self, index: usize) -> Lexeme {
        let (window, next) = &mut *self.parts.borrow_mut();
        window.at(index, &mut **next)
    }
}

impl<'a> Buffer<'a> {
    #[inline]
    pub(super) fn new(window: Window, next: &'a mut dyn FnMut() -> Lexed) -> Self {
        Self { parts: RefCell::new((window, next)), end: None }
    }

    #[inline]
    pub(super) fn into_window(self) -> Window {
        self.parts.into_inner().0
    }

    /// The lexer's error at a lexeme that has been read, if it stands for one.
    #[inline]
    fn take_fault(&self, index: usize) -> Option<Box<UserError>> {
        let (window, _) = &mut *self.parts.borrow_mut();
        window.lexemes.get_mut(index - window.first)?.1.take()
    }

    /// Reads all the tokens, so that recovery can go back.
    #[cfg_attr(not(debug_assertions), inline)]
    pub(super) fn filled(next: &'a mut dyn FnMut() -> Lexed) -> Self {
        let (buffer, mut index) = (Self::new(Window::default(), next), 0);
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
    pub(super) fn first_error(&self, reader: Reader<'_>, sink: &mut dyn Sink) -> Option<Error> {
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
                self.parts.borrow_mut().0.forget_before(reader.machine.needed_from(position));
            }
            match reader.offer(token, sink) {
                Ok(()) => {}
                Err(Halt::Accepted | Halt::Sink) => return Ok(reader),
                Err(halt) => {
                    let error = halted(&mut reader.machine, halt, token, self.take_fault(position));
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
    let buffer = Buffer::new(Window::default(), next);
    buffer.first_error(buffer.reader(machine), sink).map_or(Ok(()), Err)
}

/// A grammar's values, which are handed each token as it is consumed.
pub(super) struct Fed<'a, V, Consume> {
    pub(super) values: &'a mut V,
    pub(super) consume: Consume,
}

impl<'input, Token, V, Consume> Values<'input> for Fed<'_, V, Consume>
where
    V: Values<'input> + HoldsToken<Token>,
    Consume: FnMut() -> Option<Token>,
{
    fn action(&mut self, action: ActionId, context: &mut Context<'input>) -> Outcome {
        self.values.action(action, context)
    }

    fn shift(&mut self) {
        *self.values.token() = (self.consume)();
    }
}
