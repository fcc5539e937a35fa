//! The answers of trials, as far as they are known.

use alloc::vec::Vec;

use crate::format::TrialId;
use crate::step::Halt;

/// The answer of a trial that starts at one token.
#[derive(Clone, Copy)]
pub(crate) struct Fact {
    /// Which token: 0 is the lookahead, 1 the token after it, and so on.
    pub(crate) slot: u8,
    pub(crate) trial: TrialId,
    pub(crate) matches: bool,
    /// How many rules the trial had open at once, or [`TOO_DEEP`].
    pub(crate) height: usize,
    /// Whether the trial really failed, and recovery counts it as a match because it got furthest.
    pub(crate) is_forced: bool,
    /// Whether a step has asked for it.
    pub(crate) is_used: bool,
}

/// The height of a trial that met the depth limit, and so has no answer.
pub(crate) const TOO_DEEP: usize = usize::MAX;

impl Fact {
    pub(crate) fn new(slot: u8, trial: TrialId, matches: bool) -> Self {
        Self { slot, trial, matches, height: 0, is_forced: false, is_used: false }
    }
}

/// The answers that one branch of a probe goes by: those that are known, and those that it assumes.
#[derive(Clone)]
pub(super) struct TrialAnswers<'a> {
    pub(super) known: &'a [Fact],
    /// The known ones count only for the slots before this one.
    pub(super) known_slots: u8,
    pub(super) assumed: Vec<Fact>,
    /// The slot of the probe's lookahead.
    pub(super) slot: u8,
    /// Whether the probe stops at a trial with no answer, instead of trying both.
    pub(super) stops: bool,
    /// The last trial that was asked about.
    pub(super) last_asked: TrialId,
}

impl TrialAnswers<'_> {
    fn all(&self) -> impl Iterator<Item = &Fact> {
        self.known.iter().filter(|fact| fact.slot < self.known_slots).chain(&self.assumed)
    }

    /// Whether a trial matches at the probe's lookahead.
    pub(super) fn ask(&mut self, trial: TrialId) -> Result<bool, Halt> {
        self.last_asked = trial;
        match self.all().find(|fact| fact.slot == self.slot && fact.trial == trial) {
            None => Err(Halt::Undecided),
            Some(fact) if fact.height == TOO_DEEP => Err(Halt::TooDeep),
            Some(fact) => Ok(fact.matches),
        }
    }

    /// A hash of the answers for the tokens that the probe has not passed yet.
    pub(super) fn digest(&self) -> u64 {
        let ahead = self.all().filter(|fact| fact.slot >= self.slot);
        ahead.fold(u64::from(self.stops), |digest, fact| {
            let answer = if fact.height == TOO_DEEP { 3 } else { 1 + u64::from(fact.matches) };
            let number =
                u64::from(fact.trial.0) << 16 | u64::from(fact.slot - self.slot) << 8 | answer;
            (digest ^ number << 1).wrapping_mul(0x9E37_79B9_7F4A_7C15).rotate_left(29)
        })
    }
}
