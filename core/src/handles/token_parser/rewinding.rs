//! `extern` tokens for the driver, in a grammar with trials.
//!
//! A trial reads ahead of the parser, and an error may have to read a failed trial's tokens again.
//! But most tokens meet no trial. So they go straight to the parser, until one does. From that
//! one on they are *held* in a window, until the parser has passed all that the trials have read.

use alloc::collections::VecDeque;
use core::mem::take;

use super::buffered::{Buffer, Lexed, Window};
use super::stream::{Payload, halted, parted};
use crate::error::Error;
use crate::format::{RowId, Tables, TerminalId, TrialId};
use crate::lexer::{Lexeme, Place, Source, Tokens};
use crate::machine::{ActionCounter, Halt, Input, Machine, Sink};

/// Like a [`Stream`](super::stream::Stream), it checks each token before the machine takes it.
pub(super) struct Rewinding<Token, Next, Keep> {
    next: Next,
    /// Hands a token that fits to the sink.
    keep: Keep,
    last: Lexeme,
    window: Window,
    /// The index in the window of the parser's next token. Those that were never held have none.
    position: usize,
    /// The tokens of the window from there on.
    waiting: VecDeque<Option<Token>>,
}

impl<Token, Next: FnMut() -> (Lexeme, Payload<Token>), Keep> Rewinding<Token, Next, Keep> {
    #[inline]
    pub(super) fn new(next: Next, keep: Keep) -> Self {
        let (window, waiting) = (Window::default(), VecDeque::new());
        Self { next, keep, last: Lexeme::end(0), window, position: 0, waiting }
    }

    /// Returns `Ok` also if the sink stopped it.
    #[inline(always)]
    pub(super) fn run<S: Sink>(
        mut self,
        mut machine: Machine,
        tables: &Tables,
        sink: &mut S,
    ) -> Result<(), Error>
    where
        Keep: Fn(&mut S, Token),
    {
        match machine.drive(tables, &mut self, sink) {
            Halt::Accepted | Halt::Sink => Ok(()),
            Halt::Refused => {
                // The interpreter is offered the same token, and asks the failed trials too.
                let (position, tables, end) = (self.position, machine.tables, self.last.end);
                let error = self.with_buffer(|buffer| {
                    let mut reader = buffer.reader(machine);
                    reader.source.place = Place::at(position);
                    buffer.first_error(reader, &mut ActionCounter::default())
                });
                Err(error.unwrap_or_else(|| Error::inconsistent(tables, end)))
            }
            halt => Err(halted(&mut machine, halt, self.last, None)),
        }
    }

    /// Lends out the window, together with the lexer.
    #[inline]
    fn with_buffer<T>(&mut self, work: impl FnOnce(&Buffer<'_>) -> T) -> T {
        let mut next = || set_aside((self.next)(), &mut self.waiting);
        let buffer = Buffer::new(take(&mut self.window), &mut next);
        let outcome = work(&buffer);
        self.window = buffer.into_window();
        outcome
    }

    /// Puts the lookahead in the window, if it has gone straight to the parser.
    #[inline]
    fn hold_lookahead(&mut self, machine: &mut Machine, lookahead: Lexeme) {
        if self.window.is_empty() {
            machine.begin_lookahead(Place::at(self.position));
            self.window.push((lookahead, None));
            self.position += 1;
        }
    }

    /// The next token by way of the window, if it fits.
    #[inline(never)]
    fn held_token(&mut self, machine: &mut Machine) -> Option<(Lexeme, Option<Token>)> {
        if let Some(lookahead) = machine.first_pending() {
            self.hold_lookahead(machine, lookahead);
        }
        let position = self.position;
        machine.begin_slot(Place::at(position));
        self.window.forget_before(machine.needed_from(position));
        let (lexeme, fits) = self.with_buffer(|buffer| {
            let lexeme = buffer.at(position);
            (lexeme, machine.fits(lexeme, &mut Source::listed(machine.tables, buffer)))
        });
        self.last = lexeme;
        if !fits {
            return None;
        }
        self.position += usize::from(lexeme.terminal != TerminalId::END);
        Some((lexeme, self.waiting.pop_front().flatten()))
    }
}

impl<Token, S, Next, Keep> Input<S> for Rewinding<Token, Next, Keep>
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
        let (lexeme, token) = if self.window.is_empty() && machine.first_pending().is_none() {
            let (lexeme, payload) = (self.next)();
            self.last = lexeme;
            match payload {
                Some(Ok(token)) if machine.surely_fits(tables, row, lexeme.terminal) => {
                    (lexeme, Some(token))
                }
                payload => {
                    self.window.push(set_aside((lexeme, payload), &mut self.waiting));
                    self.held_token(machine)?
                }
            }
        } else {
            self.held_token(machine)?
        };
        if let Some(token) = token {
            (self.keep)(sink, token);
        }
        Some(lexeme)
    }

    #[inline]
    fn trial(
        &mut self,
        _: &Tables,
        machine: &mut Machine,
        trial: TrialId,
        lookahead: Lexeme,
    ) -> Result<bool, Halt> {
        self.hold_lookahead(machine, lookahead);
        self.with_buffer(|buffer| {
            machine.run_trial(trial, &mut Source::listed(machine.tables, buffer))
        })
    }

    #[inline(always)]
    fn shift(&mut self, _: &Tables, machine: &mut Machine) {
        if self.window.is_empty() {
            return;
        }
        machine.shift_slots();
        // A trial that has failed within what is consumed can no longer be the one that got furthest.
        if machine.first_pending().is_none() && self.position == self.window.end() {
            machine.follow(None);
            self.window.forget_before(self.position);
        }
    }
}

/// A lexeme for the window. Its token waits in line.
#[inline]
fn set_aside<Token>(
    read: (Lexeme, Payload<Token>),
    waiting: &mut VecDeque<Option<Token>>,
) -> Lexed {
    let (lexed, token) = parted(read);
    waiting.push_back(token);
    lexed
}
