//! What the machine knows of its trials.
//!
//! The machine never runs a trial itself. When a step or a probe comes to one whose answer is
//! not among the *facts*, it notes what it wants and stops. Whoever has the tokens lets an
//! *oracle* find the answer, and then takes the step again.
//!
//! The tokens are numbered by *slot*: first those that are pending, and then the next.
//!
//! The code for all this is in `trials`. The rest of the machine reaches it through
//! [`TrialCode`], so a program whose grammar has no trial holds none of it.

use alloc::boxed::Box;
use alloc::vec::Vec;

use super::{Halt, Machine, Reader};
use crate::format::{Tables, TerminalId, TrialId, code_of};
use crate::lexer::{Accepts, Lexeme, Place, Source};

/// The answer of a trial at one token.
#[derive(Clone, Copy)]
pub(crate) struct Fact {
    pub(crate) slot: u8,
    pub(crate) trial: TrialId,
    pub(crate) matches: bool,
    /// How many rules the trial had open at once. It is `TOO_DEEP` if that kept it from an answer.
    pub(super) height: usize,
    /// Whether it is in truth a failure, which recovery follows because it got furthest.
    pub(super) is_forced: bool,
    /// Whether a step has asked for it.
    pub(super) is_used: bool,
}

pub(super) const TOO_DEEP: usize = usize::MAX;

impl Fact {
    #[inline]
    pub(super) fn new(slot: u8, trial: TrialId, matches: bool) -> Self {
        Self { slot, trial, matches, height: 0, is_forced: false, is_used: false }
    }
}

#[derive(Clone, Copy)]
pub(super) struct Wanted {
    pub(super) slot: u8,
    pub(super) trial: TrialId,
    /// The terminal after the pending ones, if a probe was asking about one.
    pub(super) terminal: Option<TerminalId>,
}

/// A trial of an `&item` that has failed. The error may be there, if no other reading gets as far.
#[derive(Clone)]
pub(super) struct FailedTrial {
    pub(super) trial: TrialId,
    pub(super) start: Place,
    /// The [`Place::progress`] at its last token.
    pub(super) stop: usize,
}

/// By slot: where its token starts, trivia included. One that was invented has no place.
#[derive(Clone, Default)]
pub(super) struct Places(pub(super) Vec<Option<Place>>);

impl Places {
    #[inline]
    pub(super) fn at(&self, slot: u8) -> Option<&Place> {
        self.0.get(usize::from(slot))?.as_ref()
    }

    /// The offset of the first that has one.
    #[inline]
    pub(super) fn oldest(&self) -> Option<usize> {
        self.0.iter().flatten().next().map(|place| place.offset)
    }

    #[inline]
    pub(super) fn begin(&mut self, slot: usize, place: Option<Place>) {
        self.0.resize(slot, None);
        self.0.push(place);
    }

    #[inline]
    pub(super) fn shift(&mut self) {
        if self.0.len() > 1 {
            self.0.remove(0);
        } else {
            self.0.pop();
        }
    }
}

pub(super) trait Oracle {
    fn boxed_clone(&self) -> Box<dyn Oracle>;

    /// Those of its machine's tokens.
    fn places(&mut self) -> &mut Places;

    /// The fact that a machine wants, unless it must be guessed.
    fn answer(
        &mut self,
        machine: &Machine,
        wanted: Wanted,
        source: Option<&mut Source<'_>>,
    ) -> Option<Fact>;

    /// Those that got furthest.
    fn failures(&self) -> &[FailedTrial] {
        &[]
    }

    /// Hears of a failure that a short run has found, at the lookahead.
    fn add_failure(&mut self, _failure: &FailedTrial) {}

    /// Forgets the failures. From now on, a trial that fails at `stop` counts as a match.
    fn follow(&mut self, _stop: Option<usize>) {}

    /// From now on, a trial *pauses* at a lexeme that more text could change, and its answer
    /// is guessed until it has been resumed to its end. One that is paused already is dropped.
    #[cfg(feature = "std")]
    fn be_patient(&mut self) {}

    #[cfg(feature = "std")]
    fn is_paused(&self) -> bool {
        false
    }

    /// Lets the paused trial go on, for as long as `gate` does not stop it.
    #[cfg(feature = "std")]
    fn resume(&mut self, _source: &mut Source<'_>, _gate: Gate<'_>) {}
}

/// Says how a trial may take a lexeme, or with `None` that it must pause. It gets the trial's
/// machine, the lexeme with the place before it, and the offset at which the trial began.
pub(super) type Gate<'a> =
    &'a mut dyn FnMut(&mut Machine, &Source<'_>, (&Place, Lexeme), usize) -> Option<Reading>;

/// What is known of a lexeme in a text that may grow.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Reading {
    Settled,
    /// More text may change it, but not into a token that the trial can take.
    Misfit,
}

/// The facts as a probe sees them.
#[derive(Clone)]
pub(super) struct Beliefs<'a> {
    pub(super) facts: &'a [Fact],
    /// The facts hold for the slots before this one.
    pub(super) known_slots: u8,
    pub(super) assumed: Vec<Fact>,
    /// The slot of the probe's lookahead.
    pub(super) slot: u8,
    /// Whether the probe stops at a trial whose answer is not known.
    pub(super) needs_answers: bool,
    /// The trial at which it stands.
    pub(super) unanswered: TrialId,
}

/// What [`LexerCode::trials`](crate::format::LexerCode::trials) points to. Each
/// function is the method of that name in `trials`.
pub(super) struct TrialCode {
    pub(super) new_oracle: fn() -> Box<dyn Oracle>,
    pub(super) begin_token: fn(&mut Machine, Option<Place>),
    pub(super) lexeme: fn(&mut Machine, &mut Source<'_>) -> Lexeme,
    pub(super) admits_token: fn(&mut Machine, Lexeme, &mut Source<'_>) -> bool,
    pub(super) answer: fn(&mut Machine, TrialId) -> Result<Fact, Halt>,
    pub(super) decide: fn(&mut Machine, Option<&mut Source<'_>>),
    pub(super) is_candidate: fn(&mut Machine, TerminalId) -> bool,
    pub(super) trial_at:
        fn(&mut Machine, TrialId, usize, &mut Source<'_>, usize) -> Result<bool, Halt>,
    pub(super) replay: fn(&mut Machine, &[bool]),
    pub(super) failed_trials: for<'a> fn(&Reader<'a>) -> Vec<Reader<'a>>,
    pub(super) follow_furthest: fn(&mut Reader<'_>) -> bool,
    pub(super) shift: fn(&mut Machine),
    pub(super) belief: fn(&Beliefs<'_>) -> Result<bool, Halt>,
    pub(super) digest: fn(&Beliefs<'_>) -> u64,
}

impl TrialCode {
    #[inline]
    pub(super) fn of(tables: &Tables) -> Option<&'static Self> {
        code_of(tables.lexer.code.trials)
    }
}

impl Machine {
    /// The code for trials. Where `tables` is a constant, so is whether there is any.
    #[inline(always)]
    pub(super) fn trial_code(&self, tables: &Tables) -> Option<&'static TrialCode> {
        self.trials.filter(|_| !tables.trials.is_empty())
    }

    /// Notes where the lookahead starts, before any later token has begun.
    #[inline]
    pub(crate) fn begin_lookahead(&mut self, place: Place) {
        if let Some(oracle) = &mut self.oracle {
            oracle.places().begin(0, Some(place));
        }
    }

    /// Notes where the token after the pending ones starts.
    #[inline]
    pub(crate) fn begin_slot(&mut self, place: Place) {
        if let Some(code) = self.trials {
            (code.begin_token)(self, Some(place));
        }
    }

    /// Moves each token up a slot, since the lookahead is consumed.
    #[inline]
    pub(crate) fn shift_slots(&mut self) {
        if let Some(code) = self.trials {
            (code.shift)(self);
        }
    }

    /// Whether a trial matches from the lookahead on, whose place must be known.
    #[inline]
    pub(crate) fn run_trial(
        &mut self,
        trial: TrialId,
        source: &mut Source<'_>,
    ) -> Result<bool, Halt> {
        let code = self.trials.ok_or(Halt::Refused)?;
        loop {
            match (code.answer)(self, trial) {
                Err(Halt::Undecided) => (code.decide)(self, Some(source)),
                answer => return answer.map(|fact| fact.matches),
            }
        }
    }

    /// Whether the token in the last slot fits, after any trials that this depends on.
    #[inline]
    pub(crate) fn fits(&mut self, token: Lexeme, source: &mut Source<'_>) -> bool {
        match self.trials {
            Some(code) => (code.admits_token)(self, token, source),
            None => self.accepts(token.terminal),
        }
    }

    /// The offset from which on the readers of failed trials need the input, if it is before `next`.
    #[inline]
    pub(crate) fn needed_from(&mut self, next: usize) -> usize {
        let Some(oracle) = &mut self.oracle else { return next };
        let oldest = oracle.places().oldest().into_iter().fold(next, usize::min);
        oracle.failures().iter().map(|failure| failure.start.offset).fold(oldest, usize::min)
    }

    /// Notes that a short run of a trial has failed at this [`Place::progress`], as an error may have to ask it.
    #[inline]
    pub(crate) fn add_failure(&mut self, trial: TrialId, start: Place, stop: usize) {
        if let Some(oracle) =
            self.oracle.as_mut().filter(|_| !self.tables.trials[trial].is_negative)
        {
            oracle.add_failure(&FailedTrial { trial, start, stop });
        }
    }

    /// Forgets the failed trials. From now on, one that fails at `stop` counts as a match.
    #[inline]
    pub(crate) fn follow(&mut self, stop: Option<usize>) {
        self.oracle.iter_mut().for_each(|oracle| oracle.follow(stop));
    }

    /// Makes it give its trials the answers that a sink has heard of.
    #[inline]
    pub(crate) fn give_answers(&mut self, answers: &[bool]) {
        if let Some(code) = self.trials {
            (code.replay)(self, answers);
        }
    }

    /// Calls `lex` until it has asked for no contextual token whose fate is up to an unknown trial.
    /// A hurried caller words no error, and so needs no trial whose answer would change nothing.
    #[inline(always)]
    pub(super) fn lex<'input, const IS_HURRIED: bool, T>(
        &mut self,
        tables: &Tables,
        source: &mut Source<'input>,
        mut lex: impl FnMut(&mut Source<'input>, Accepts<'_>) -> T,
    ) -> T {
        let Some(code) = self.trial_code(tables) else {
            return lex(source, &mut |terminal| self.accepts(terminal));
        };
        loop {
            let place = source.place.clone();
            let found = lex(source, &mut |terminal| {
                (IS_HURRIED && self.configuration().0.surely_fits(terminal))
                    || (code.is_candidate)(self, terminal)
            });
            if self.wanted.is_none() {
                return found;
            }
            source.place = place;
            (code.decide)(self, Some(source));
        }
    }
}
