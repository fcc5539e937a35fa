//! What the machine knows of its trials, and how it comes to know more.
//!
//! The machine never runs a trial itself. When a step or a probe comes to one whose answer is
//! not among the *facts*, it notes what it wants and stops. Whoever has the tokens lets an
//! *oracle* find the answer, and then takes the step again.
//!
//! The tokens are numbered by *slot*: first those that are pending, and then the next.

use alloc::boxed::Box;
use alloc::vec::Vec;

use super::{ActionCounter, Halt, Machine, Sink};
use crate::format::{Tables, TerminalId, TrialId};
use crate::lexer::{Accepts, Ahead, Lexeme, Listed, Place, TokenSource};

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

pub(super) trait Oracle {
    fn boxed_clone(&self) -> Box<dyn Oracle>;

    /// The fact that a machine wants, unless it must be guessed.
    fn answer(
        &mut self,
        machine: &Machine,
        wanted: Wanted,
        ahead: Option<Ahead<'_, '_>>,
    ) -> Option<Fact>;

    /// Those that got furthest.
    fn failures(&self) -> &[FailedTrial] {
        &[]
    }

    /// Forgets the failures. From now on, a trial that fails at `stop` counts as a match.
    fn follow(&mut self, _stop: Option<usize>) {}
}

/// What [`LexerCode::trials`](crate::format::LexerCode::trials) points to.
pub(super) struct TrialCode(pub(super) fn() -> Box<dyn Oracle>);

#[inline]
pub(super) fn new_oracle(tables: &Tables) -> Option<Box<dyn Oracle>> {
    tables.lexer.code.trials?.downcast_ref().map(|TrialCode(new)| new())
}

/// The answers that an earlier run was given, last first.
#[derive(Clone)]
struct Script(Vec<bool>);

impl Oracle for Script {
    fn boxed_clone(&self) -> Box<dyn Oracle> {
        Box::new(self.clone())
    }

    fn answer(&mut self, _: &Machine, wanted: Wanted, _: Option<Ahead<'_, '_>>) -> Option<Fact> {
        Some(Fact::new(wanted.slot, wanted.trial, self.0.pop()?))
    }
}

impl Machine {
    /// Makes it give its trials the answers that a sink has heard of.
    pub(crate) fn replay(&mut self, answers: &[bool]) {
        if self.oracle.is_some() {
            self.oracle = Some(Box::new(Script(answers.iter().rev().copied().collect())));
        }
    }

    /// Makes it guess the answers of its trials.
    pub(crate) fn guess_answers(&mut self) {
        self.oracle = None;
    }

    /// Notes where the next token starts.
    #[inline(always)]
    pub(super) fn begin_token(&mut self, place: Option<Place>) {
        let slot = self.pending_len;
        self.places.resize(slot, None);
        self.places.push(place);
        if !self.facts.is_empty() {
            self.facts.retain(|fact| usize::from(fact.slot) < slot);
        }
    }

    /// The lookahead is consumed, so each slot moves up.
    #[inline(always)]
    pub(super) fn shift_facts(&mut self, tables: &Tables) {
        if tables.trials.is_empty() {
            return;
        }
        if self.places.len() > 1 {
            self.places.remove(0);
        } else {
            self.places.pop();
        }
        self.facts
            .retain_mut(|fact| fact.slot.checked_sub(1).map(|slot| fact.slot = slot).is_some());
    }

    /// Whether a trial matches at the lookahead, for a step.
    pub(super) fn answer(&mut self, trial: TrialId, sink: &mut impl Sink) -> Result<bool, Halt> {
        let Some(fact) = self.facts.iter_mut().find(|fact| (fact.slot, fact.trial) == (0, trial))
        else {
            self.wanted = Some(Wanted { slot: 0, trial, terminal: None });
            return Err(Halt::Undecided);
        };
        if self.frames.len().saturating_add(fact.height) > self.max_depth {
            return Err(Halt::TooDeep);
        }
        if !core::mem::replace(&mut fact.is_used, true) {
            sink.answer(fact.matches, fact.is_forced);
        }
        Ok(fact.matches)
    }

    /// Finds the fact that is wanted.
    #[inline(never)]
    pub(super) fn decide(&mut self, ahead: Option<Ahead<'_, '_>>) {
        let Some(wanted) = self.wanted else { return };
        let mut oracle = self.oracle.take();
        let fact = oracle.as_mut().and_then(|oracle| oracle.answer(self, wanted, ahead));
        self.oracle = oracle;
        match fact {
            Some(fact) => self.learn(fact),
            None => _ = self.guess(false),
        }
    }

    pub(super) fn learn(&mut self, fact: Fact) {
        self.wanted = None;
        self.facts.push(fact);
    }

    /// Takes `matches` for the fact that is wanted, or its opposite if only that lets the tokens fit.
    pub(crate) fn guess(&mut self, matches: bool) -> Option<Fact> {
        let Wanted { slot, trial, terminal } = self.wanted?;
        self.learn(Fact::new(slot, trial, matches));
        let fits = self.could_fit(terminal.as_slice());
        let fact = self.facts.last_mut()?;
        fact.matches = matches == fits;
        Some(*fact)
    }

    /// Calls `lex` until it has asked for no contextual token whose fate is up to an unknown trial.
    #[inline(always)]
    pub(super) fn lex<'input, S: TokenSource<'input>, T>(
        &mut self,
        tables: &Tables,
        source: &mut S,
        mut lex: impl FnMut(&mut S, Accepts<'_>) -> T,
    ) -> T {
        loop {
            let place = (!tables.trials.is_empty()).then(|| source.place());
            let found = lex(source, &mut |terminal| self.is_candidate(terminal));
            let Some(place) = place.filter(|_| self.wanted.is_some()) else { return found };
            source.seek(place);
            self.decide(Some(source.ahead()));
        }
    }

    fn is_candidate(&mut self, terminal: TerminalId) -> bool {
        if self.oracle.is_some() {
            self.admits(terminal) == Some(true)
        } else {
            self.could_fit(&[terminal])
        }
    }

    /// Takes a token that is in no text, if it fits. The answers of trials are guessed.
    pub(crate) fn assume(&mut self, terminal: TerminalId) -> Result<(), Halt> {
        self.guess_answers();
        if !self.could_fit(&[terminal]) {
            return Err(Halt::Refused);
        }
        self.advance(
            Lexeme::invented(terminal, 0),
            &mut Listed::new(&Vec::new(), 0),
            &mut ActionCounter::default(),
        )
    }
}
