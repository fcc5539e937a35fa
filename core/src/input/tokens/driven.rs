//! The driver's tokens, when they come from an `extern` lexer.
//!
//! Most tokens go straight to the parser. But a trial reads ahead, and an error may have to read a
//! failed trial's tokens again. So from the first token that meets a trial, they are *held* in a
//! window, until the parser has passed all that the trials have read.

use alloc::collections::VecDeque;
use core::mem::{replace, take};

use super::{Item, SharedWindow, Window};
use crate::error::Error;
use crate::format::{RowId, Tables, TerminalId, TrialId};
use crate::lexer::{Lexeme, Place, Source};
use crate::machine::{FailedTrial, Input, Machine, Sink};
use crate::probe::bounded;
use crate::step::Halt;

/// Gives the driver only the tokens that the machine accepts, so an error finds the machine just before its token.
pub(crate) struct TokenInput<Token, Next, Keep> {
    next: Next,
    /// Hands a token that is accepted to the sink.
    keep: Keep,
    /// The last token that the driver has asked for.
    last: Lexeme,
    window: Window,
    /// The index in the window of the driver's next token. Tokens that were never held have no index.
    position: usize,
    /// The tokens of the window's items from there on.
    waiting: VecDeque<Option<Token>>,
    /// Whether the machine knows where the lookahead is. A bounded trial does not need that.
    is_told: bool,
}

impl<Token, Next: FnMut() -> Item<Token>, Keep> TokenInput<Token, Next, Keep> {
    #[inline]
    pub(crate) fn new(next: Next, keep: Keep) -> Self {
        Self {
            next,
            keep,
            last: Lexeme::end(0),
            window: Window::default(),
            position: 0,
            waiting: VecDeque::new(),
            is_told: false,
        }
    }

    /// Runs the driver to the first error of the lexer or the syntax. It is `Ok` also if the sink has stopped it.
    #[inline(always)]
    pub(crate) fn run<S: Sink + ?Sized>(
        mut self,
        mut machine: Machine,
        tables: &Tables,
        sink: &mut S,
    ) -> Result<(), Error>
    where
        Keep: Fn(&mut S, Token),
    {
        match machine.drive(tables, &mut self, sink) {
            Halt::Accepted | Halt::Stopped => Ok(()),
            Halt::TooDeep => Err(Error::too_deep(machine.max_depth, self.last.span())),
            _ => Err(self.refusal(machine)),
        }
    }

    /// The error for the token at the position. A reader is offered it again, and asks the failed trials too.
    #[cold]
    fn refusal(mut self, machine: Machine) -> Error {
        let place = Place::at(self.position);
        let runtime = machine.runtime;
        let error = self.with_window(|window| {
            let mut reader = window.reader(machine);
            reader.source.place = place;
            window.first_error(reader)
        });
        error.unwrap_or_else(|| Error::inconsistent(runtime, self.last.end))
    }

    /// Lends out the window, together with the lexer.
    fn with_window<T>(&mut self, work: impl FnOnce(&SharedWindow<'_>) -> T) -> T {
        let mut next = || (self.next)().bare(|token| self.waiting.push_back(token));
        let window = SharedWindow::new(take(&mut self.window), &mut next);
        let outcome = work(&window);
        self.window = window.into_window();
        outcome
    }

    /// The lexeme at an index of the window.
    #[inline(never)]
    fn lexeme(&mut self, index: usize) -> Lexeme {
        self.window.at(index, || (self.next)().bare(|token| self.waiting.push_back(token)))
    }

    /// Puts the lookahead in the window, if it has gone straight to the parser.
    #[inline(always)]
    fn hold(&mut self, lookahead: Lexeme) {
        if self.window.is_empty() {
            self.window.push(Item { lexeme: lookahead, payload: None });
            self.position += 1;
        }
    }

    /// Tells the machine where the lookahead is, which must be held.
    #[inline(always)]
    fn tell(&mut self, machine: &mut Machine) {
        if !replace(&mut self.is_told, true) {
            machine.begin_lookahead(Place::at(self.position - 1));
        }
    }

    /// Tells the machine where the token at the position is.
    #[inline(never)]
    fn begin_token(&mut self, machine: &mut Machine) {
        machine.begin_token(Some(Place::at(self.position)));
        self.is_told = true;
        self.window.forget_before(machine.needed_from(self.position));
    }

    /// Whether the machine accepts that token. It runs the trials that this depends on.
    #[inline(never)]
    fn accepts_token(&mut self, machine: &mut Machine) -> bool {
        let token = self.last;
        let lexer = &machine.runtime.lexer;
        self.with_window(|window| machine.accepts_token(token, &mut Source::listed(lexer, window)))
    }

    /// Whether a trial matches from the lookahead on, if a bounded run can tell. The lookahead is just before the position.
    #[inline(always)]
    fn bounded_trial(
        &mut self,
        tables: &Tables,
        machine: &mut Machine,
        trial: TrialId,
    ) -> Option<bool> {
        let start = self.position - 1;
        self.window.forget_before(machine.needed_from(start));
        let mut next = self.position;
        let mut last = self.last;
        let first = Some(last.terminal);
        let matches = bounded::trial_matches(tables, trial, first, machine.room(), |_| {
            last = self.lexeme(next);
            next += usize::from(last.terminal != TerminalId::END);
            Some(last.terminal)
        })?;
        if !matches {
            let stop = Place::at(next).progress(last);
            machine.add_failure(&FailedTrial { trial, start: Place::at(start), stop });
        }
        Some(matches)
    }
}

impl<Token, S: ?Sized, Next, Keep> Input<S> for TokenInput<Token, Next, Keep>
where
    Next: FnMut() -> Item<Token>,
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
        let has_trials = tables.has_trials();
        if has_trials && let Some(&lookahead) = machine.pending().first() {
            self.hold(lookahead);
            self.tell(machine);
        }
        let is_held = has_trials && !self.window.is_empty();
        let Item { lexeme, payload } = match is_held {
            true => Item { lexeme: self.lexeme(self.position), payload: None },
            false => (self.next)(),
        };
        self.last = lexeme;
        let is_accepted = machine.surely_accepts(tables, row, lexeme.terminal)
            || (!has_trials && machine.accepts(lexeme.terminal));
        let token = match payload {
            Some(Ok(token)) if is_accepted => Some(token),
            None if is_accepted && !has_trials => None,
            payload => {
                if !is_held {
                    let item = Item { lexeme, payload };
                    self.window.push(item.bare(|token| self.waiting.push_back(token)));
                }
                // `tell` can make up for this later, but only for a lookahead just before the position.
                if !is_accepted || machine.has_pending() || lexeme.terminal == TerminalId::END {
                    self.begin_token(machine);
                }
                if !is_accepted && !self.accepts_token(machine) {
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
            && let Some(matches) = self.bounded_trial(tables, machine, trial)
        {
            return Ok(matches);
        }
        self.tell(machine);
        let lexer = &machine.runtime.lexer;
        self.with_window(|window| machine.run_trial(trial, &mut Source::listed(lexer, window)))
    }

    #[inline(always)]
    fn shift(&mut self, tables: &Tables, machine: &mut Machine, _token: Lexeme) {
        if !tables.has_trials() || self.window.is_empty() {
            return;
        }
        if self.is_told {
            machine.shift_slots();
            self.is_told = machine.has_pending();
        }
        // A trial that failed within what is now consumed can no longer be the one that got furthest.
        if !self.is_told && self.position == self.window.end() {
            machine.follow(None);
            self.window.forget_before(self.position);
        }
    }
}
