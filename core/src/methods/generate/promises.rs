//! Generating text where predicates decide.
//!
//! The text after a predicate is not written yet, so the answer of its trial is picked at
//! random. That makes a *promise*: the trial runs beside the parser, and only such
//! tokens are picked as let it come to that answer.

use alloc::vec::Vec;

use super::Random;
use crate::format::TerminalId;
use crate::machine::Machine;
use crate::probe::Fact;
use crate::step::Halt;

/// Older ones are left to chance. The finished text is checked in any case.
const MAX_PROMISES: usize = 16;

/// Each trial that is still running, with whether it must match.
#[derive(Clone, Default)]
pub(super) struct Promises(Vec<(Machine, bool)>);

impl Promises {
    /// The facts that let `machine` take a terminal, and the promises after it.
    /// Returns `None` if the terminal does not fit, or if it breaks a promise and `must_keep`.
    pub(super) fn after(
        &self,
        machine: &Machine,
        terminal: TerminalId,
        must_keep: bool,
        random: &mut Random,
    ) -> Option<(Vec<Fact>, Self)> {
        if !machine.tables.has_trials() {
            return Some(Default::default());
        }
        let mut machine = machine.clone();
        let mut promises = Self::default();
        let mut is_kept = self.0[self.0.len().saturating_sub(MAX_PROMISES)..]
            .iter()
            .all(|(trial, matches)| promises.add(trial.clone(), *matches, &[terminal]));
        while machine.accepts_if_known(terminal).is_none() {
            let Fact { slot, trial, matches, .. } = machine.guess(random.below(2) == 0)?;
            let start = Machine::in_row(
                machine.runtime,
                machine.tables.trials[trial].start,
                machine.max_depth,
            );
            let mut read = Vec::from_iter(machine.pending_terminals());
            read.push(terminal);
            is_kept &= promises.add(start, matches, &read[slot.into()..]);
        }
        (machine.accepts_if_known(terminal)? && (is_kept || !must_keep))
            .then_some((machine.facts, promises))
    }

    /// Gives a trial some tokens, and keeps it if it still runs. Returns false if it comes to the wrong answer.
    fn add(&mut self, mut trial: Machine, matches: bool, terminals: &[TerminalId]) -> bool {
        match terminals.iter().try_for_each(|&terminal| trial.assume(terminal)) {
            Ok(()) => self.0.push((trial, matches)),
            Err(halt) => return (halt == Halt::Accepted) == matches,
        }
        true
    }
}
