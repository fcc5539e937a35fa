//! Error recovery, in two passes.
//!
//! The first finds the errors and edits the tokens, by skipping some and
//! inventing others, until they are a sentence. The second parses that
//! sentence, so values and trees never meet a malformed stack.

mod candidates;
mod edit;
mod indentation;
mod resync;
mod salvage;
mod search;
mod text_edit;

use alloc::vec::Vec;

use candidates::Fault;
use edit::{Attempt, Edit, Removal};
pub(crate) use salvage::salvage;
use text_edit::Scene;

use crate::error::{Error, Repair};
use crate::format::{Structure, TerminalId};
use crate::lexer::{Lexeme, Origin, Source};
use crate::machine::{Deaf, Halt, Machine, Reader, Sink};

/// After this many errors, the rest of the input is skipped. With a bound on
/// the work for each, this keeps recovery linear.
pub(crate) const MAX_ERRORS: usize = 100;

/// An input, edited until it parses.
pub struct Repaired {
    /// Every lexeme of the input, and the invented ones. The last is `TerminalId::END`.
    pub(crate) lexemes: Vec<Lexeme>,
    /// Each with the index of the lexeme where its edits start.
    pub(crate) errors: Vec<(usize, Error)>,
    /// The answer of each trial, in order. Run anew on the edited input, it might give another.
    pub(crate) answers: Vec<bool>,
}

impl Repaired {
    /// Makes a new machine read the edited input.
    #[inline]
    pub(crate) fn reader(&self, mut machine: Machine) -> Reader<'_> {
        machine.max_depth = usize::MAX;
        machine.give_answers(&self.answers);
        Reader { source: Source::listed(machine.tables, &self.lexemes), machine }
    }
}

/// Collects lexemes, and the answers of trials.
#[derive(Default)]
struct Log {
    lexemes: Vec<Lexeme>,
    answers: Vec<bool>,
    /// How many there were when it first followed a trial that had failed.
    at_first_forced: Option<usize>,
}

impl Sink for Log {
    #[inline]
    fn read(&mut self, lexeme: Lexeme) {
        self.lexemes.push(lexeme);
    }

    #[inline]
    fn answer(&mut self, matches: bool, is_forced: bool) {
        self.answers.push(matches);
        self.at_first_forced = self.at_first_forced.or(is_forced.then(|| self.lexemes.len() - 1));
    }
}

/// Gives the first error after a place.
pub type Diagnoser<'a> = &'a mut dyn FnMut(&Reader<'_>) -> Error;

/// Edits the rest of a reader's input until it is a sentence.
#[cfg_attr(not(debug_assertions), inline)]
pub fn repair_all(
    mut reader: Reader<'_>,
    structure: &'static Structure,
    diagnose: Diagnoser<'_>,
) -> Repaired {
    let (mut log, mut errors) = (Log::default(), Vec::new());
    loop {
        let (sound, answered) = (log.lexemes.len(), log.answers.len());
        // Any trial from here on may be the reading that gets furthest.
        reader.follow_nothing();
        let start = reader.clone();
        reader.follow_furthest();
        let (position, stop) = reader.clone().take(usize::MAX, &mut log);
        let Some((halt @ (Halt::Refused | Halt::TooDeep), token)) = stop else { break };
        log.lexemes.truncate(sound);
        log.answers.truncate(answered);
        let forced = log.at_first_forced.take().unwrap_or(usize::MAX);

        let mut error = diagnose(&start);
        let fault = Fault { position, token, suggestion: error.suggestion(), cursor: None };
        let gives_up = halt == Halt::TooDeep || errors.len() + 1 == MAX_ERRORS;
        let best = (!gives_up)
            .then(|| {
                search::best(Attempt::new(reader.clone(), structure), &fault, errors.is_empty())
            })
            .flatten();
        reader.take(best.as_ref().map_or(position, |own| own.0.position), &mut log);
        let mut place = log.lexemes.len();
        error.set_repair(
            mend(&mut reader, best.as_ref().map(|own| &own.0), structure, &mut log)
                .filter(|_| !gives_up),
        );
        if let Some((edit, settled)) = best.as_ref().filter(|own| own.1 > own.0.position) {
            let mut removed = 0;
            for own in &log.lexemes[place..] {
                removed += usize::from(own.origin == Origin::Skipped);
            }
            reader.take((settled - edit.position).saturating_sub(removed), &mut log);
            place = log.lexemes.len();
        }
        errors.push((place.min(forced), error));
        log.at_first_forced = None;
        if best.is_none() {
            break;
        }
    }
    errors.dedup_by(|later, earlier| !log.answers.is_empty() && later.1 == earlier.1);
    debug_assert!(log.lexemes.last().is_some_and(|last| last.terminal == TerminalId::END));
    Repaired { lexemes: log.lexemes, errors, answers: log.answers }
}

/// Makes an edit where the reader is. With none, it gives up on the rest of the input.
#[inline]
fn mend(
    reader: &mut Reader<'_>,
    edit: Option<&Edit>,
    structure: &'static Structure,
    log: &mut Log,
) -> Option<Repair> {
    let (tables, start) = (reader.machine.tables, log.lexemes.len());
    let previous = log.lexemes.iter().rfind(|own| {
        own.origin != Origin::Invented && own.start < own.end && !tables.is_trivia(own.terminal)
    });
    let scene = Scene {
        tables,
        structure,
        text: reader.source.text(),
        mode: reader.source.place.mode,
        previous: previous.map(|own| own.span()),
    };
    let is_opening = edit.is_some_and(|own| own.is_opening);
    match edit {
        Some(edit) => edit.apply(reader, structure, log),
        None if resync::finish(reader, structure, log) => {}
        None => return None,
    }
    scene.repair(&log.lexemes[start..], is_opening, reader.source.place.unclosed_modes())
}

/// Takes a reader past all the errors that come before the word at a cursor, which starts at `cursor`.
#[inline]
pub(crate) fn pass_errors(reader: &mut Reader<'_>, structure: &'static Structure, cursor: usize) {
    for _ in 0..MAX_ERRORS {
        reader.follow_nothing();
        let (position, Some((Halt::Refused, token))) = reader.clone().take(usize::MAX, &mut Deaf)
        else {
            return;
        };
        let fault = Fault { position, token, suggestion: None, cursor: Some(cursor) };
        if fault.is_last(token) {
            return;
        }
        let fallback = Edit::removing(position, Removal::Tokens(1));
        let edit = search::best(Attempt::new(reader.clone(), structure), &fault, false)
            .map_or(fallback, |own| own.0);
        reader.take(edit.position, &mut Deaf);
        edit.apply(reader, structure, &mut Deaf);
    }
}
