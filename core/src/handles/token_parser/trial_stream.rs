//! `extern` tokens for the driver, in a grammar with trials.
//!
//! A trial reads ahead of the parser, and an error may have to read a failed trial's tokens again.
//! But most tokens meet no trial. So they go straight to the parser, until one does. From that
//! one on they are *held* in a window, until the parser has passed all that the trials have read.

use alloc::collections::VecDeque;
use core::mem::{replace, take};

use super::buffered::{Buffer, Lexed, Window};
use super::stream::{Payload, halted, parted};
use crate::error::Error;
use crate::format::{RowId, Tables, TerminalId, TrialId};
use crate::lexer::{Lexeme, Place, Source};
use crate::machine::{ActionCounter, Halt, Input, Machine, Sink, short};

/// Like a [`Stream`](super::stream::Stream), it checks each token before the machine takes it.
pub(super) struct TrialStream<Token, Next, Keep> {
    next: Next,
    /// Hands a token that fits to the sink.
    keep: Keep,
    last: Lexeme,
    window: Window,
    /// The index in the window of the parser's next token. Those that were never held have none.
    position: usize,
    /// The tokens of the window from there on.
    waiting: VecDeque<Option<Token>>,
    /// Whether the trials have been told where the lookahead is. A short run needs no telling.
    is_told: bool,
}

impl<Token, Next: FnMut() -> (Lexeme, Payload<Token>), Keep> TrialStream<Token, Next, Keep> {
    #[inline]
    pub(super) fn new(next: Next, keep: Keep) -> Self {
        let (window, waiting) = (Window::default(), VecDeque::new());
        Self { next, keep, last: Lexeme::end(0), window, position: 0, waiting, is_told: false }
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

    /// The lexeme at an index of the window.
    #[inline(never)]
    fn lexeme(&mut self, index: usize) -> Lexeme {
        self.window.at(index, || set_aside((self.next)(), &mut self.waiting))
    }

    /// Puts the lookahead in the window, if it has gone straight to the parser.
    #[inline(always)]
    fn hold(&mut self, lookahead: Lexeme) {
        if self.window.is_empty() {
            self.window.push((lookahead, None));
            self.position += 1;
        }
    }

    /// Tells the trials where the lookahead is, which must be held.
    #[inline(always)]
    fn tell(&mut self, machine: &mut Machine) {
        if !replace(&mut self.is_told, true) {
            machine.begin_lookahead(Place::at(self.position - 1));
        }
    }

    /// Tells the trials of the token at the position.
    #[inline(never)]
    fn begin_slot(&mut self, machine: &mut Machine) {
        machine.begin_slot(Place::at(self.position));
        self.is_told = true;
        self.window.forget_before(machine.needed_from(self.position));
    }

    /// Whether that token fits, after any trials that this depends on.
    #[inline(never)]
    fn fits(&mut self, machine: &mut Machine, lexeme: Lexeme) -> bool {
        self.with_buffer(|buffer| machine.fits(lexeme, &mut Source::listed(machine.tables, buffer)))
    }

    /// Whether a trial matches from the lookahead on, which is the last token before the position.
    #[inline(always)]
    fn short_trial(
        &mut self,
        tables: &Tables,
        machine: &mut Machine,
        trial: TrialId,
    ) -> Option<bool> {
        let (start, room) = (self.position - 1, machine.max_depth - machine.depth());
        self.window.forget_before(machine.needed_from(start));
        let (mut next, mut last) = (self.position, self.last);
        let matches = short::run(tables, trial, Some(last.terminal), room, |_| {
            last = self.lexeme(next);
            next += usize::from(last.terminal != TerminalId::END);
            Some(last.terminal)
        })?;
        if !matches {
            machine.add_failure(trial, Place::at(start), Place::at(next).progress(last));
        }
        Some(matches)
    }
}

impl<Token, S, Next, Keep> Input<S> for TrialStream<Token, Next, Keep>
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
        let is_lookahead = machine.first_pending().is_none();
        if let Some(lookahead) = machine.first_pending() {
            self.hold(lookahead);
            self.tell(machine);
        }
        let payload = if self.window.is_empty() {
            let payload;
            (self.last, payload) = (self.next)();
            payload
        } else {
            self.last = self.lexeme(self.position);
            None
        };
        let lexeme = self.last;
        let is_sure = machine.surely_fits(tables, row, lexeme.terminal);
        let token = match payload {
            Some(Ok(token)) if is_sure => Some(token),
            payload => {
                if self.window.is_empty() {
                    self.window.push(set_aside((lexeme, payload), &mut self.waiting));
                }
                // Only a lookahead that is just before the position can be told of later.
                if !is_sure || !is_lookahead || lexeme.terminal == TerminalId::END {
                    self.begin_slot(machine);
                }
                if !is_sure && !self.fits(machine, lexeme) {
                    return None;
                }
                self.position += usize::from(lexeme.terminal != TerminalId::END);
                self.waiting.pop_front().flatten()
            }
        };
        if let Some(token) = token {
            (self.keep)(sink, token);
        }
        Some(lexeme)
    }

    #[inline(always)]
    fn trial(
        &mut self,
        tables: &Tables,
        machine: &mut Machine,
        trial: TrialId,
        lookahead: Lexeme,
    ) -> Result<bool, Halt> {
        self.hold(lookahead);
        if !self.is_told
            && let Some(matches) = self.short_trial(tables, machine, trial)
        {
            return Ok(matches);
        }
        self.tell(machine);
        self.with_buffer(|buffer| {
            machine.run_trial(trial, &mut Source::listed(machine.tables, buffer))
        })
    }

    #[inline(always)]
    fn shift(&mut self, _: &Tables, machine: &mut Machine) {
        if self.window.is_empty() {
            return;
        }
        if self.is_told {
            machine.shift_slots();
            self.is_told = machine.first_pending().is_some();
        }
        // A trial that has failed within what is consumed can no longer be the one that got furthest.
        if !self.is_told && self.position == self.window.end() {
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
