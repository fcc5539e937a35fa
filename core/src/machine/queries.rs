//! Asking the machine which tokens may come next. Each question is a probe, and changes nothing.

use super::{Machine, WantedFact};
use crate::format::{RowId, Structure, Tables, TerminalId};
use crate::probe::{Configuration, Memo, OnTrial, Verdict, bounded};

impl Machine {
    #[inline]
    pub(super) fn configuration(&mut self) -> (Configuration<'_>, &mut Memo) {
        let configuration = Configuration {
            pending: &self.pending[..self.pending_len],
            facts: &self.facts,
            ..self.runtime.configuration(self.state, &self.frames)
        };
        (configuration, &mut self.memo)
    }

    /// Whether some sentence has this terminal next, whatever text may come after it.
    pub(crate) fn accepts(&mut self, terminal: TerminalId) -> bool {
        let (configuration, memo) = self.configuration();
        configuration.accepts(terminal, memo)
    }

    /// The opposite, for a machine that is asked only once and need not remember.
    pub(crate) fn refuses(&self, terminal: TerminalId) -> bool {
        let from = self.runtime.configuration(self.state, &self.frames);
        !Configuration { pending: self.pending(), ..from }.accepts(terminal, &mut Memo::default())
    }

    /// Whether a few steps show that it accepts a terminal. `row` is where the driver looks the terminal up.
    #[inline(always)]
    pub(crate) fn surely_accepts(&self, tables: &Tables, row: RowId, terminal: TerminalId) -> bool {
        (!self.has_pending() && tables.cell(tables.lookup(row, terminal)).shifts())
            || bounded::surely_accepts(tables, self.state, &self.frames, self.pending(), terminal)
    }

    /// Whether some sentence goes on with these terminals, of which the first three count.
    pub(crate) fn accepts_all(&mut self, terminals: &[TerminalId]) -> bool {
        let (configuration, memo) = self.configuration();
        configuration.verdict(terminals, OnTrial::TryBoth, memo).is_accepted()
    }

    /// What it would do with a terminal as itself. A soft word that could only be a name is refused.
    pub(crate) fn verdict(&mut self, terminal: TerminalId) -> Verdict {
        let (configuration, memo) = self.configuration();
        configuration.verdict_as_itself(terminal, memo)
    }

    /// Whether it accepts a terminal as itself, so that a list of what may come next should name it.
    pub(crate) fn accepts_as_itself(&mut self, terminal: TerminalId) -> bool {
        self.verdict(terminal).is_accepted()
    }

    /// Whether it accepts a terminal as itself, and then another.
    pub(crate) fn accepts_before(&mut self, terminal: TerminalId, next: TerminalId) -> bool {
        self.accepts_as_itself(terminal) && self.accepts_all(&[terminal, next])
    }

    /// Whether it accepts the next token of the input, if that is this terminal.
    ///
    /// Returns `None` if that depends on a trial that has not been run. The machine then wants its answer.
    pub(crate) fn accepts_if_known(&mut self, terminal: TerminalId) -> Option<bool> {
        let (configuration, memo) = self.configuration();
        if let Some(is_accepted) = configuration.accepts_by_cell(terminal) {
            return Some(is_accepted);
        }
        match configuration.verdict(&[terminal], OnTrial::StopIfUnknown, memo) {
            Verdict::Undecided { slot, trial } => {
                self.wanted = Some(WantedFact { slot, trial, terminal: Some(terminal) });
                None
            }
            verdict => Some(verdict.is_accepted()),
        }
    }

    /// Whether it accepts the pending tokens and this terminal, with the known answers of trials and any for the rest.
    pub(super) fn accepts_given_facts(&mut self, terminal: Option<TerminalId>) -> bool {
        let (configuration, memo) = self.configuration();
        let by_cell = terminal.and_then(|terminal| configuration.accepts_by_cell(terminal));
        by_cell.unwrap_or_else(|| {
            configuration
                .verdict(terminal.as_slice(), OnTrial::TryBothIfUnknown, memo)
                .is_accepted()
        })
    }

    /// The next terminal on a short way to the end of a sentence.
    pub(crate) fn closer(&mut self, structure: &Structure) -> TerminalId {
        // The ways in the table avoid `EOF`, which fits only if nothing else is open.
        if self.tables.tests_for_end() && self.accepts(TerminalId::END) {
            return TerminalId::END;
        }
        self.configuration().0.closer(structure)
    }
}
