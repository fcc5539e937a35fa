//! What must come in a growing text before it is worth reading on. Each new byte is looked at once.

use alloc::vec::Vec;

use super::scanning::Scanning;
use crate::format::{DfaState, Id, Tables, TerminalId};
use crate::lexer::{Content, reachable_terminals};

/// By state of the DFA, once it is needed: the terminals that more text could make or unmake there.
#[derive(Default)]
pub(crate) struct Outlooks(Vec<Option<Vec<TerminalId>>>);

impl Outlooks {
    fn of(&mut self, tables: &Tables, state: DfaState) -> &[TerminalId] {
        let lexer = &tables.lexer;
        self.0.resize(lexer.state_count(), None);
        self.0[state].get_or_insert_with(|| {
            let mut is_open = reachable_terminals(tables, lexer.successors(state).collect());
            let tested = lexer
                .matches(state)
                .map(|id| lexer.patterns[id])
                .filter(|pattern| pattern.test.is_some());
            tested.for_each(|pattern| is_open[pattern.terminal] = true);
            TerminalId::up_to(is_open.len()).filter(|&terminal| is_open[terminal]).collect()
        })
    }

    /// The stall for a DFA that has come to the end of a text, if it could yet match an awaited terminal.
    pub(super) fn stall(
        &mut self,
        tables: &Tables,
        state: DfaState,
        offset: usize,
        mut is_awaited: impl FnMut(TerminalId) -> bool,
    ) -> Option<Stall> {
        let awaited = Vec::from_iter(
            self.of(tables, state).iter().copied().filter(|&terminal| is_awaited(terminal)),
        );
        (!awaited.is_empty()).then_some(Stall::Lexeme { state, offset, awaited })
    }
}

pub(super) enum Stall {
    /// Until the DFA, which has come to this state and offset, can match none of these terminals.
    Lexeme { state: DfaState, offset: usize, awaited: Vec<TerminalId> },
    /// Until a `#[resumable]` callback has found the end of its token.
    Scan(Scanning),
    /// Until the word that reaches this offset ends.
    Word(usize),
    /// Until the text has this length.
    Length(usize),
}

impl Stall {
    /// The stall for the word that starts at an offset, if it may go on. A message shows all of a word.
    pub(super) fn in_word(text: Content<'_>, start: usize) -> Option<Self> {
        (start + text.word_at(start).len() == text.len()).then_some(Self::Word(text.len()))
    }

    /// Takes in what is new in a text, and says whether the stall goes on.
    pub(super) fn holds(
        &mut self,
        tables: &Tables,
        text: Content<'_>,
        outlooks: &mut Outlooks,
    ) -> bool {
        match self {
            Self::Length(length) => text.len() < *length,
            Self::Scan(scanning) => scanning.goes_on(&tables.lexer, text),
            Self::Word(offset) => {
                *offset += text.word_at(*offset).len();
                *offset == text.len()
            }
            Self::Lexeme { state, offset, awaited } => {
                let start = core::mem::replace(offset, text.len());
                crate::work::count(text.len() - start);
                let is_alive = text.characters(start).all(|(character, _)| {
                    *state = tables.lexer.step(*state, character);
                    *state != DfaState::DEAD
                });
                is_alive
                    && outlooks
                        .of(tables, *state)
                        .iter()
                        .any(|terminal| awaited.binary_search(terminal).is_ok())
            }
        }
    }
}
