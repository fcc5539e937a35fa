//! How a machine comes to know the answers of its trials.

use alloc::boxed::Box;
use alloc::vec::Vec;

use crate::format::{TerminalId, TrialId};
use crate::lexer::{Lexeme, Origin, Place, Source};
use crate::machine::facts::{Beliefs, Fact, Oracle, Places, TOO_DEEP, Wanted};
use crate::machine::{ActionCounter, Halt, Machine};

/// The answers that an earlier run was given, last first.
#[derive(Clone)]
struct Script(Vec<bool>, Places);

impl Oracle for Script {
    #[inline]
    fn boxed_clone(&self) -> Box<dyn Oracle> {
        Box::new(self.clone())
    }

    #[inline]
    fn places(&mut self) -> &mut Places {
        &mut self.1
    }

    #[inline]
    fn answer(&mut self, _: &Machine, wanted: Wanted, _: Option<&mut Source<'_>>) -> Option<Fact> {
        Some(Fact::new(wanted.slot, wanted.trial, self.0.pop()?))
    }
}

impl Machine {
    #[inline]
    pub(super) fn replay(&mut self, answers: &[bool]) {
        let script = Script(answers.iter().rev().copied().collect(), Places::default());
        self.oracle = Some(Box::new(script));
    }

    /// Makes it guess the answers of its trials.
    #[inline]
    pub(crate) fn guess_answers(&mut self) {
        self.oracle = None;
    }

    /// Notes where the next token starts.
    #[inline]
    pub(super) fn begin_token(&mut self, place: Option<Place>) {
        let (Some(oracle), slot) = (&mut self.oracle, self.pending_len) else { return };
        oracle.places().begin(slot, place);
        self.facts.retain(|fact| usize::from(fact.slot) < slot);
    }

    /// The lookahead is consumed, so each slot moves up.
    #[inline]
    pub(super) fn shift(&mut self) {
        if let Some(oracle) = &mut self.oracle {
            oracle.places().shift();
        }
        self.facts
            .retain_mut(|fact| fact.slot.checked_sub(1).map(|slot| fact.slot = slot).is_some());
    }

    /// The fact of a trial at the lookahead, for a step. It is as it was before that step asked.
    #[inline]
    pub(super) fn answer(&mut self, trial: TrialId) -> Result<Fact, Halt> {
        let Some(fact) = self.facts.iter_mut().find(|fact| (fact.slot, fact.trial) == (0, trial))
        else {
            self.wanted = Some(Wanted { slot: 0, trial, terminal: None });
            return Err(Halt::Undecided);
        };
        if self.frames.len().saturating_add(fact.height) > self.max_depth {
            return Err(Halt::TooDeep);
        }
        Ok(core::mem::replace(fact, Fact { is_used: true, ..*fact }))
    }

    /// Finds the fact that is wanted.
    #[inline(never)]
    pub(super) fn decide(&mut self, source: Option<&mut Source<'_>>) {
        let Some(wanted) = self.wanted else { return };
        let mut oracle = self.oracle.take();
        let fact = oracle.as_mut().and_then(|oracle| oracle.answer(self, wanted, source));
        self.oracle = oracle;
        match fact {
            Some(fact) => self.learn(fact),
            None => _ = self.guess(false),
        }
    }

    #[inline]
    pub(super) fn learn(&mut self, fact: Fact) {
        self.wanted = None;
        self.facts.push(fact);
    }

    /// Takes `matches` for the fact that is wanted, or its opposite if only that lets the tokens fit.
    #[inline]
    pub(crate) fn guess(&mut self, matches: bool) -> Option<Fact> {
        let Wanted { slot, trial, terminal } = self.wanted?;
        self.learn(Fact::new(slot, trial, matches));
        let fits = self.could_fit(terminal.as_slice());
        let fact = self.facts.last_mut()?;
        fact.matches = matches == fits;
        Some(*fact)
    }

    /// The next lexeme, trivia included.
    #[inline]
    pub(super) fn lexeme(&mut self, source: &mut Source<'_>) -> Lexeme {
        if !self.is_in_trivia {
            self.begin_token(Some(source.place.clone()));
        }
        let lexeme = self.lex::<false, _>(self.tables, source, Source::next);
        self.is_in_trivia = self.tables.is_trivia(lexeme.terminal);
        lexeme
    }

    #[inline]
    pub(super) fn is_candidate(&mut self, terminal: TerminalId) -> bool {
        if self.oracle.is_some() {
            self.admits(terminal) == Some(true)
        } else {
            self.could_fit(&[terminal])
        }
    }

    /// Whether the next token fits, after any trials that this depends on.
    #[inline]
    pub(super) fn admits_token(&mut self, token: Lexeme, source: &mut Source<'_>) -> bool {
        if token.origin == Origin::Invented {
            self.begin_token(None);
        }
        loop {
            match self.admits(token.terminal) {
                Some(fits) => return fits,
                None => self.decide(Some(source)),
            }
        }
    }

    /// Takes a token that is in no text, if it fits. The answers of trials are guessed.
    #[inline]
    pub(crate) fn assume(&mut self, terminal: TerminalId) -> Result<(), Halt> {
        self.guess_answers();
        if !self.could_fit(&[terminal]) {
            return Err(Halt::Refused);
        }
        self.advance(Lexeme::invented(terminal, 0), None, &mut ActionCounter::default())
    }
}

impl Beliefs<'_> {
    #[inline]
    fn all(&self) -> impl Iterator<Item = &Fact> {
        self.facts.iter().filter(|fact| fact.slot < self.known_slots).chain(&self.assumed)
    }

    /// Whether the trial at which the probe stands matches.
    #[inline]
    pub(super) fn belief(&self) -> Result<bool, Halt> {
        let fact = self
            .all()
            .find(|fact| (fact.slot, fact.trial) == (self.slot, self.unanswered))
            .ok_or(Halt::Undecided)?;
        if fact.height == TOO_DEEP { Err(Halt::TooDeep) } else { Ok(fact.matches) }
    }

    /// A hash of those that can still matter.
    #[inline]
    pub(super) fn digest(&self) -> u64 {
        let mut digest = u64::from(self.needs_answers);
        for fact in self.all().filter(|fact| fact.slot >= self.slot) {
            let answer = if fact.height == TOO_DEEP { 3 } else { 1 + u64::from(fact.matches) };
            let number =
                u64::from(fact.trial.0) << 16 | u64::from(fact.slot - self.slot) << 8 | answer;
            digest = (digest ^ number << 1).wrapping_mul(0x9E37_79B9_7F4A_7C15).rotate_left(29);
        }
        digest
    }
}
