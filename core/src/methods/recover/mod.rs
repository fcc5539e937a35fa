//! Error recovery, in two passes.
//!
//! The first finds the errors and edits the tokens, by skipping some and
//! inventing others, until they are a sentence. The second parses that
//! sentence, so values and trees never meet a malformed stack.

mod repair;
mod resync;
mod salvage;

use alloc::vec::Vec;

pub(crate) use salvage::salvage;

use crate::error::Error;
use crate::format::{ActionId, ShapeId, Structure, TerminalId};
use crate::lexer::{Lexeme, TokenSource};
use crate::machine::{Halt, Reader, Sink};

/// After this many errors, the rest of the input is skipped. With a bound on
/// the work for each, this keeps recovery linear.
pub(crate) const MAX_ERRORS: usize = 100;
/// How many tokens before an error a repair may change.
const WINDOW: usize = 12;

/// An input, edited until it parses.
pub(crate) struct Repaired {
    /// Every lexeme of the input, and the invented ones. The last is `TerminalId::END`.
    pub(crate) lexemes: Vec<Lexeme>,
    /// Each with the index of the lexeme where its edits start.
    pub(crate) errors: Vec<(usize, Error)>,
    /// The answer of each trial, in order. Run anew on the edited input, it might give another.
    pub(crate) answers: Vec<bool>,
}

/// Collects lexemes, and notes how many there were at the last fallible action.
#[derive(Default)]
struct Log {
    lexemes: Vec<Lexeme>,
    at_last_action: usize,
    answers: Vec<bool>,
    /// How many there were when it first followed a trial that had failed.
    at_first_forced: Option<usize>,
}

impl Sink for Log {
    fn read(&mut self, lexeme: Lexeme) {
        self.lexemes.push(lexeme);
    }

    fn answer(&mut self, matches: bool, is_forced: bool) {
        self.answers.push(matches);
        self.at_first_forced = self.at_first_forced.or(is_forced.then(|| self.lexemes.len() - 1));
    }

    fn try_reduce(&mut self, _shape: ShapeId, _action: ActionId) -> Result<(), Halt> {
        self.at_last_action = self.lexemes.len();
        Ok(())
    }
}

/// `diagnose` gives the first error after a place.
pub(crate) fn repair_all<'input, S: TokenSource<'input> + Clone>(
    mut reader: Reader<S>,
    structure: &Structure,
    diagnose: &mut dyn FnMut(&Reader<S>) -> Error,
) -> Repaired {
    let (mut log, mut errors) = (Log::default(), Vec::new());
    loop {
        let (sound, answered) = (log.lexemes.len(), log.answers.len());
        // Any trial from here on may be the reading that gets furthest.
        reader.follow_nothing();
        let start = (!reader.machine.tables.trials.is_empty()).then(|| reader.clone());
        reader.follow_furthest();
        let (fitting, stop) = reader.clone().take(usize::MAX, &mut log);
        let Some((halt @ (Halt::Refused | Halt::TooDeep), _)) = stop else { break };
        // The first error must be the one that `parse` gives, so a repair may
        // not undo an action that could have failed before it.
        let settled = if errors.is_empty() { log.at_last_action } else { 0 };
        log.lexemes.truncate(sound);
        log.answers.truncate(answered);
        let forced = log.at_first_forced.take();

        let mut window = fitting.min(WINDOW);
        reader.take(fitting - window, &mut log);
        let error = diagnose(start.as_ref().unwrap_or(&reader));
        while window > 0 && log.lexemes.len() < settled {
            reader.take(1, &mut log);
            window -= 1;
        }

        let gives_up = halt == Halt::TooDeep || errors.len() + 1 == MAX_ERRORS;
        let best = if gives_up { None } else { repair::best(&reader, window, error.suggestion()) };
        reader.take(best.map_or(window, |repair| repair.position), &mut log);
        errors.push((log.lexemes.len().min(forced.unwrap_or(usize::MAX)), error));
        match best {
            Some(repair) => drop(repair.edit.apply(&mut reader, &mut log)),
            None if !gives_up && resync::resume(&mut reader, structure, &mut log) => {}
            None => {
                resync::finish(&mut reader, structure, &mut log);
                break;
            }
        }
        log.at_first_forced = None;
    }
    errors.dedup_by(|later, earlier| !log.answers.is_empty() && later.1 == earlier.1);
    debug_assert!(log.lexemes.last().is_some_and(|last| last.terminal == TerminalId::END));
    Repaired { lexemes: log.lexemes, errors, answers: log.answers }
}
