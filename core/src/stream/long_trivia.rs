//! Passing a comment or a run of blanks that is longer than a stream's window.
//!
//! The limit is on sentences, and a quiet connection may send nothing but line ends for days.
//! No action sees that text, so only the DFA's state is kept.

use super::window::Window;
use crate::error::Error;
use crate::format::{DfaState, LexerTable, ModeChange, ModeId, Pattern, Tables};
use crate::lexer::reaches;

pub(super) struct LongTrivia {
    /// The DFA's state at the window's `start`.
    state: DfaState,
    /// The error to give if it does not end as trivia after all. Its text is gone by then.
    error: Error,
}

impl LongTrivia {
    /// Fails with `error` unless a full window holds one lexeme that can only be trivia.
    pub(super) fn new(tables: &Tables, window: &Window, error: Error) -> Result<Self, Error> {
        let lexer = &tables.lexer;
        let initial = lexer.starts[ModeId::MAIN];
        let characters = window.text.content().characters(window.start);
        let last = characters.fold(initial, |state, (character, _)| lexer.step(state, character));
        let may_be_token =
            reaches(lexer, [last].into(), &mut |terminal| !tables.is_trivia(terminal));
        if last == DfaState::DEAD || may_be_token || lexer.layout.is_some() {
            return Err(error);
        }
        Ok(Self { state: initial, error })
    }

    /// Moves the window's `start` on, and returns whether the trivia has ended there.
    pub(super) fn pass(
        &mut self,
        lexer: &LexerTable,
        window: &mut Window,
        is_whole: bool,
    ) -> Result<bool, Error> {
        let text = window.text.content();
        for (character, end) in text.characters(window.start) {
            match lexer.step(self.state, character) {
                DfaState::DEAD => break,
                next => self.state = next,
            }
            window.start = end;
        }
        if window.start == text.len() && !is_whole {
            return Ok(false);
        }
        match lexer.matches(self.state).next().map(|best| lexer.patterns[best]) {
            Some(Pattern { mode_change: ModeChange::Stay, scanner: None, test: None, .. }) => {
                Ok(true)
            }
            _ => Err(self.error.clone()),
        }
    }
}
