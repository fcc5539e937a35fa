//! What the machine needs of the code that runs trials.

use alloc::boxed::Box;
use alloc::vec::Vec;

use super::Machine;
use crate::format::{TerminalId, TrialId};
use crate::lexer::{Lexeme, Place, Source};
use crate::probe::Fact;

/// Finds out whether trials match.
pub(crate) trait TrialRunner {
    fn boxed_clone(&self) -> Box<dyn TrialRunner>;

    /// Where the machine's tokens start, which is where its trials may.
    fn places(&mut self) -> &mut Places;

    /// The fact that a machine wants, or `None` if the machine must guess.
    fn answer(
        &mut self,
        machine: &Machine,
        wanted: WantedFact,
        source: Option<&mut Source<'_>>,
    ) -> Option<Fact>;

    /// The failed trials that got furthest.
    fn failures(&self) -> &[FailedTrial] {
        &[]
    }

    /// Hears of a trial at the lookahead that failed in a bounded run.
    fn add_failure(&mut self, _failure: &FailedTrial) {}

    /// Forgets the failures. From now on, a trial that fails at `stop` counts as a match.
    fn follow(&mut self, _stop: Option<usize>) {}

    /// Forgets what earlier trials have found out about the text.
    fn forget_notes(&mut self) {}

    /// For a stream: from now on, a trial *pauses* at a lexeme that more text could change. Its
    /// answer is guessed until it has been resumed to its end. A trial that is paused now is dropped.
    fn allow_pauses(&mut self) {}

    fn is_paused(&self) -> bool {
        false
    }

    /// Lets the paused trial go on, until it ends or `gate` pauses it again.
    fn resume(&mut self, _source: &mut Source<'_>, _gate: Gate<'_>) {}
}

/// A fact that a step or a probe has asked for in vain.
#[derive(Clone, Copy)]
pub(crate) struct WantedFact {
    pub(crate) slot: u8,
    pub(crate) trial: TrialId,
    /// The terminal after the pending ones, if a probe was asking about one.
    pub(crate) terminal: Option<TerminalId>,
}

impl WantedFact {
    pub(crate) fn at_lookahead(trial: TrialId) -> Self {
        Self { slot: 0, trial, terminal: None }
    }
}

/// A trial of an `&item` that has failed. The error is reported there if no other reading gets as far.
#[derive(Clone)]
pub(crate) struct FailedTrial {
    pub(crate) trial: TrialId,
    pub(crate) start: Place,
    /// The [`Place::progress`] at its last token.
    pub(crate) stop: usize,
}

/// By slot: where the lexer stood before the token and its trivia. An invented token has no place.
#[derive(Clone, Default)]
pub(crate) struct Places(pub(crate) Vec<Option<Place>>);

impl Places {
    pub(crate) fn at(&self, slot: u8) -> Option<&Place> {
        self.0.get(usize::from(slot))?.as_ref()
    }

    /// The offset of the first token that has a place.
    pub(crate) fn oldest(&self) -> Option<usize> {
        self.0.iter().flatten().next().map(|place| place.offset)
    }

    /// Sets the place of a slot, and forgets those after it.
    pub(super) fn begin(&mut self, slot: usize, place: Option<Place>) {
        self.0.resize(slot, None);
        self.0.push(place);
    }

    /// Forgets the place of the lookahead, which is consumed.
    pub(crate) fn shift(&mut self) {
        if self.0.len() > 1 {
            self.0.remove(0);
        } else {
            self.0.pop();
        }
    }
}

/// Says whether a trial in a stream may take a lexeme. With `None`, it must pause.
pub(crate) type Gate<'a> = &'a mut dyn FnMut(GateQuestion<'_, '_>) -> Option<Settledness>;

/// A lexeme that a trial has just read.
pub(crate) struct GateQuestion<'a, 'input> {
    /// The trial's own machine.
    pub(crate) machine: &'a mut Machine,
    /// It stands after the lexeme.
    pub(crate) source: &'a Source<'input>,
    pub(crate) before: &'a Place,
    pub(crate) lexeme: Lexeme,
    /// The offset at which the trial began.
    pub(crate) trial_start: usize,
}

/// What is known of a lexeme in a text that may grow.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Settledness {
    Settled,
    /// More text may change it, but not into a token that the trial accepts.
    Hopeless,
}
