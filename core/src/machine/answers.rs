//! How the machine comes to know the answers of its trials.
//!
//! The machine never runs a trial itself. When a step or a probe comes to one whose answer is not
//! among its facts, it notes what it wants and stops. Whoever has the tokens then calls
//! [`Machine::find_wanted_fact`], and takes the step again.

use alloc::boxed::Box;
use alloc::vec::Vec;

use super::{FailedTrial, Machine, NullSink, Places, TrialRunner, WantedFact};
use crate::format::{Tables, TerminalId, TrialId};
use crate::lexer::{Accepts, Lexeme, Origin, Place, Source};
use crate::probe::Fact;
use crate::step::Halt;

/// Telling the runner where the tokens are.
impl Machine {
    /// Notes where the lookahead starts, before any later token is read.
    pub(crate) fn begin_lookahead(&mut self, place: Place) {
        if let Some(runner) = &mut self.runner {
            runner.places().begin(0, Some(place));
        }
    }

    /// Notes where the token after the pending ones starts. An invented one has no place.
    pub(crate) fn begin_token(&mut self, place: Option<Place>) {
        let Some(runner) = &mut self.runner else { return };
        let slot = self.pending_len;
        runner.places().begin(slot, place);
        self.facts.retain(|fact| usize::from(fact.slot) < slot);
    }

    /// Moves each token up a slot, since the lookahead is consumed.
    #[inline]
    pub(crate) fn shift_slots(&mut self) {
        if let Some(runner) = &mut self.runner {
            runner.places().shift();
        }
        if !self.facts.is_empty() {
            self.facts.retain(|fact| fact.slot > 0);
            self.facts.iter_mut().for_each(|fact| fact.slot -= 1);
        }
    }

    /// Goes on with the runner of an earlier sentence, for what that knows of the text.
    #[inline(always)]
    pub(crate) fn take_over(&mut self, runner: Option<Box<dyn TrialRunner>>) {
        if let Some(mut runner) = runner {
            runner.follow(None);
            runner.places().0.clear();
            self.runner = Some(runner);
        }
    }

    /// Forgets the places and the facts, while no token is pending. A reader and the driver keep them in different ways.
    pub(crate) fn forget_slots(&mut self) {
        if let Some(runner) = &mut self.runner {
            runner.places().0.clear();
        }
        self.facts.clear();
        self.tried_at = None;
        self.is_in_trivia = false;
    }

    /// The offset from which a trial may yet read the input, if that is before `next`.
    pub(crate) fn needed_from(&mut self, next: usize) -> usize {
        let Some(runner) = &mut self.runner else { return next };
        let oldest = runner.places().oldest();
        let failures = runner.failures().iter().map(|failure| failure.start.offset);
        failures.chain(oldest).fold(next, usize::min)
    }
}

/// Finding answers.
impl Machine {
    /// The fact of a trial at the lookahead, as it was before this call marked it as used.
    pub(crate) fn use_fact(&mut self, trial: TrialId) -> Result<Fact, Halt> {
        let is_wanted = |fact: &&mut Fact| fact.slot == 0 && fact.trial == trial;
        let Some(fact) = self.facts.iter_mut().find(is_wanted) else {
            self.wanted = Some(WantedFact::at_lookahead(trial));
            return Err(Halt::Undecided);
        };
        if self.frames.len().saturating_add(fact.height) > self.max_depth {
            return Err(Halt::TooDeep);
        }
        Ok(core::mem::replace(fact, Fact { is_used: true, ..*fact }))
    }

    /// Has the runner find the fact that is wanted, or else guesses it.
    pub(super) fn find_wanted_fact(&mut self, source: Option<&mut Source<'_>>) {
        let Some(wanted) = self.wanted else { return };
        let mut runner = self.runner.take();
        let fact = runner.as_mut().and_then(|runner| runner.answer(self, wanted, source));
        self.runner = runner;
        match fact {
            Some(fact) => self.learn(fact),
            None => _ = self.guess(false),
        }
    }

    pub(crate) fn learn(&mut self, fact: Fact) {
        self.wanted = None;
        self.facts.push(fact);
    }

    /// Takes `matches` for the fact that is wanted, or its opposite if only that lets the tokens be accepted.
    pub(crate) fn guess(&mut self, matches: bool) -> Option<Fact> {
        let WantedFact { slot, trial, terminal } = self.wanted?;
        self.learn(Fact::new(slot, trial, matches));
        let is_accepted = self.accepts_given_facts(terminal);
        let fact = self.facts.last_mut()?;
        fact.matches = matches == is_accepted;
        Some(*fact)
    }

    /// Whether a trial matches from the lookahead on. The runner must know where that starts.
    pub(crate) fn run_trial(
        &mut self,
        trial: TrialId,
        source: &mut Source<'_>,
    ) -> Result<bool, Halt> {
        loop {
            match self.use_fact(trial) {
                Err(Halt::Undecided) => self.find_wanted_fact(Some(source)),
                fact => return fact.map(|fact| fact.matches),
            }
        }
    }

    /// Whether [`trial_at`](Self::trial_at) was last called for this offset, and so may know the answer.
    #[inline(always)]
    pub(crate) fn has_tried_at(&self, offset: usize) -> bool {
        self.tried_at == Some(offset)
    }

    /// Whether a trial matches at an offset. With a stateless lexer, that offset is all that the
    /// runner needs to know. `room` is how many more rules the depth limit allows.
    pub(crate) fn trial_at(
        &mut self,
        trial: TrialId,
        offset: usize,
        source: &mut Source<'_>,
        room: usize,
    ) -> Result<bool, Halt> {
        if !self.has_tried_at(offset) {
            self.facts.clear();
            self.tried_at = Some(offset);
            self.begin_lookahead(Place::at(offset));
        }
        loop {
            match self.facts.iter().find(|fact| fact.trial == trial) {
                Some(fact) if fact.height > room => return Err(Halt::TooDeep),
                Some(fact) => return Ok(fact.matches),
                None => self.wanted = Some(WantedFact::at_lookahead(trial)),
            }
            self.find_wanted_fact(Some(source));
        }
    }

    /// Whether the next token is accepted. It runs the trials that this depends on.
    pub(crate) fn accepts_token(&mut self, token: Lexeme, source: &mut Source<'_>) -> bool {
        if !self.tables.has_trials() {
            return self.accepts(token.terminal);
        }
        if token.origin == Origin::Invented {
            self.begin_token(None);
        }
        loop {
            match self.accepts_if_known(token.terminal) {
                Some(is_accepted) => return is_accepted,
                None => self.find_wanted_fact(Some(source)),
            }
        }
    }

    /// Calls `lex` with a test for contextual tokens. If that test needs the answer of a trial,
    /// it runs the trial and lexes again.
    ///
    /// With `IS_UNCHECKED`, it skips a trial on whose answer the test does not depend. A reader
    /// that looks for an error runs that one too, because its failure may be the error.
    #[inline(always)]
    pub(crate) fn lex<'input, const IS_UNCHECKED: bool, T>(
        &mut self,
        tables: &Tables,
        source: &mut Source<'input>,
        mut lex: impl FnMut(&mut Source<'input>, Accepts<'_>) -> T,
    ) -> T {
        if !tables.has_trials() {
            return lex(source, &mut |terminal| self.accepts(terminal));
        }
        loop {
            let place = source.place.clone();
            let found = lex(source, &mut |terminal| {
                (IS_UNCHECKED && self.configuration().0.accepts_quickly(terminal) == Some(true))
                    || self.is_candidate(terminal)
            });
            if self.wanted.is_none() {
                return found;
            }
            source.place = place;
            self.find_wanted_fact(Some(source));
        }
    }

    /// Whether a contextual token competes for the text.
    fn is_candidate(&mut self, terminal: TerminalId) -> bool {
        match self.runner {
            Some(_) => self.accepts_if_known(terminal) == Some(true),
            None => self.accepts_given_facts(Some(terminal)),
        }
    }

    /// Takes a token that is in no text, if it is accepted. From now on the answers of trials are guessed.
    pub(crate) fn assume(&mut self, terminal: TerminalId) -> Result<(), Halt> {
        self.runner = None;
        if !self.accepts_given_facts(Some(terminal)) {
            return Err(Halt::Refused);
        }
        self.advance(Lexeme::invented(terminal, 0), None, &mut NullSink)
    }
}

/// Failed trials, for errors and recovery.
impl Machine {
    pub(crate) fn failures(&self) -> &[FailedTrial] {
        self.runner.as_ref().map_or(&[], |runner| runner.failures())
    }

    /// Notes that a trial has failed in a bounded run. The failure of an `!item` is never an error.
    pub(crate) fn add_failure(&mut self, failure: &FailedTrial) {
        if let Some(runner) = &mut self.runner
            && !self.tables.trials[failure.trial].is_negative
        {
            runner.add_failure(failure);
        }
    }

    /// Forgets the failed trials. From now on, one that fails at `stop` counts as a match.
    pub(crate) fn follow(&mut self, stop: Option<usize>) {
        if let Some(runner) = &mut self.runner {
            runner.follow(stop);
        }
    }

    /// Makes it take the answers that an earlier run was given, instead of running its trials.
    pub(crate) fn replay_answers(&mut self, answers: &[bool]) {
        if self.tables.has_trials() {
            let answers = answers.iter().rev().copied().collect();
            self.runner = Some(Box::new(Replay { answers, places: Places::default() }));
        }
    }
}

#[derive(Clone)]
struct Replay {
    /// The next one is last.
    answers: Vec<bool>,
    places: Places,
}

impl TrialRunner for Replay {
    fn boxed_clone(&self) -> Box<dyn TrialRunner> {
        Box::new(self.clone())
    }

    fn places(&mut self) -> &mut Places {
        &mut self.places
    }

    fn answer(
        &mut self,
        _machine: &Machine,
        wanted: WantedFact,
        _source: Option<&mut Source<'_>>,
    ) -> Option<Fact> {
        Some(Fact::new(wanted.slot, wanted.trial, self.answers.pop()?))
    }
}
