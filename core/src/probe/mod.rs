//! Asking what the parser would do with a token, without changing it.
//!
//! A *probe* takes the parser's own steps on a view of its stack. That is how the lexer learns
//! which contextual tokens may come next, and how an error lists what was expected.
//!
//! There are three ways to answer, and the cheapest that can tell is taken:
//!
//! 1. The token's own cell consumes or refuses it.
//! 2. A `bounded` run of a few steps, with no heap, consumes or refuses it.
//! 3. The `exact` probe runs for as long as it takes. `memo` keeps that linear in time, and
//!    `forks` tries each way where a decision needs more tokens or the answer of a trial.

pub(crate) mod bounded;
mod exact;
mod facts;
mod forks;
mod memo;

use exact::{Probe, Question};
pub(crate) use facts::{Fact, TOO_DEEP};
pub use forks::{FORKS, Forks};
pub(crate) use memo::Memo;

use crate::format::{CellId, Frame, LabelId, RowId, Tables, TerminalId, TrialId};
use crate::lexer::Lexeme;

/// What the parser would do with some tokens.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Verdict {
    Accepted {
        /// The outermost labelled rule that the last token would start.
        label: Option<LabelId>,
        /// Whether the last token would close the innermost pair of brackets.
        closes: bool,
    },
    /// The last token is a `#[nonassoc]` operator after one of its own level.
    Chained,
    Refused,
    /// It depends on a trial that has not been run. [`Fact::slot`] says what a slot is.
    Undecided {
        slot: u8,
        trial: TrialId,
    },
}

impl Verdict {
    pub(crate) fn is_accepted(self) -> bool {
        matches!(self, Self::Accepted { .. })
    }
}

/// What a probe does at a trial that starts at one of the tokens it asks about.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum OnTrial {
    /// The tokens are in no text, so it tries both answers.
    TryBoth,
    /// It uses the known answer, and tries both if there is none.
    TryBothIfUnknown,
    /// It uses the known answer, and gives [`Verdict::Undecided`] if there is none.
    StopIfUnknown,
}

/// All that decides how a parse goes on.
#[derive(Clone, Copy)]
pub(crate) struct Configuration<'a> {
    pub(crate) tables: &'static Tables,
    pub(crate) forks: Option<Forks>,
    pub(crate) state: RowId,
    pub(crate) frames: &'a [Frame],
    /// The tokens that are read but not yet consumed.
    pub(crate) pending: &'a [Lexeme],
    pub(crate) facts: &'a [Fact],
}

impl Configuration<'_> {
    /// Whether some sentence has this terminal after the pending ones.
    pub(crate) fn accepts(&self, terminal: TerminalId, memo: &mut Memo) -> bool {
        self.accepts_quickly(terminal)
            .unwrap_or_else(|| self.verdict(&[terminal], OnTrial::TryBoth, memo).is_accepted())
    }

    /// The same, if the terminal's own cell tells.
    #[inline]
    pub(crate) fn accepts_by_cell(&self, terminal: TerminalId) -> Option<bool> {
        let [] = self.pending else { return None };
        match self.tables.lookup(self.state, terminal) {
            CellId::REFUSE => Some(false),
            cell if self.tables.cell(cell).shifts() => Some(true),
            _ => None,
        }
    }

    /// The same, if that cell or a bounded run tells, whatever the trials find.
    #[inline]
    pub(crate) fn accepts_quickly(&self, terminal: TerminalId) -> Option<bool> {
        self.accepts_by_cell(terminal).or_else(|| self.accepts_in_few_steps(terminal))
    }

    #[inline(never)]
    fn accepts_in_few_steps(&self, terminal: TerminalId) -> Option<bool> {
        bounded::accepts(self.tables, self.state, self.frames, self.pending, terminal)
    }

    /// What the parser would do with these terminals, of which the first three count.
    pub(crate) fn verdict(
        &self,
        terminals: &[TerminalId],
        on_trial: OnTrial,
        memo: &mut Memo,
    ) -> Verdict {
        self.answer(Question::new(self.pending, terminals), on_trial, memo)
    }

    /// What it would do with a terminal as itself. A soft word that could only be a name is refused.
    pub(crate) fn verdict_as_itself(&self, terminal: TerminalId, memo: &mut Memo) -> Verdict {
        if self.accepts_quickly(terminal) == Some(false) {
            return Verdict::Refused;
        }
        let question = Question::new(self.pending, &[terminal]).as_itself();
        self.answer(question, OnTrial::TryBoth, memo)
    }

    fn answer(&self, question: Question, on_trial: OnTrial, memo: &mut Memo) -> Verdict {
        match self.forks {
            Some(forks) => forks.best_verdict(*self, question, on_trial, memo),
            None => Probe::new(*self, question, ()).verdict(memo),
        }
    }
}
