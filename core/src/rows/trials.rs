//! The trials of compiled rows whose lexer is stateless.

use core::marker::PhantomData;
use core::ops::Range;

use crate::format::{TerminalId, TrialId};
use crate::input::{TrialStart, bounded_trial};
use crate::lexer::{Content, Lexeme, Source};
use crate::machine::{Compiled, Machine};
use crate::user_error::Failure;
use crate::values::Depth;

/// Answers the predicates in the rows of the grammar `C`.
pub struct RowTrials<'input, C> {
    source: Source<'input>,
    /// It runs the trials that a bounded run cannot answer, and is made for the first of those.
    machine: Option<Machine>,
    grammar: PhantomData<C>,
}

impl<'input, C: Compiled> RowTrials<'input, C> {
    /// One that has run no trial.
    #[inline]
    pub fn new(text: Content<'input>) -> Self {
        Self { source: Source::new(&C::RUNTIME.lexer, text), machine: None, grammar: PhantomData }
    }

    /// Whether a trial matches from the lookahead on, which has this terminal and span.
    #[inline(never)]
    pub fn matches(
        &mut self,
        trial: u16,
        terminal: u16,
        span: Range<usize>,
        depth: Depth,
    ) -> Result<bool, Failure> {
        let trial = TrialId(trial);
        let lookahead = Lexeme::new(TerminalId(terminal), span);
        let start = TrialStart::after(lookahead);
        if !self.machine.as_ref().is_some_and(|machine| machine.has_tried_at(lookahead.start))
            && let Some(matches) =
                bounded_trial::<C>(C::TABLES, trial, &self.source.matcher, start, depth.room())
        {
            return Ok(matches);
        }
        let machine = self.machine.get_or_insert_with(|| Machine::new(C::RUNTIME, 0, depth.limit));
        let matches = machine.trial_at(trial, lookahead.start, &mut self.source, depth.room());
        matches.map_err(|_| Failure::Input)
    }
}
