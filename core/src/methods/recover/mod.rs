//! Error recovery, in two passes.
//!
//! The first finds the errors and edits the tokens, by skipping some and
//! inventing others, until they are a sentence. The second parses that
//! sentence, so values and trees never meet a malformed stack.

mod candidates;
mod check;
mod closing;
mod correction;
mod edit;
mod indentation;
mod missing;
mod resync;
mod salvage;
mod search;
mod spelling;
mod text_edit;
mod until;

use alloc::vec::Vec;

use candidates::Fault;
use check::Check;
use edit::{DryRun, Edit, Removal};
pub(crate) use salvage::Salvaged;
pub(super) use salvage::Salvager;
use search::{Choice, Past};
use text_edit::Scene;
pub(crate) use until::Breaks;
use until::Resumed;

use crate::error::{Error, Repair};
use crate::format::Structure;
use crate::lexer::{Lexeme, Origin, Source};
use crate::machine::{Machine, NullSink, Reader, Sink, Stop};
use crate::probe::Fact;
use crate::step::Halt;

/// After this many errors, the rest of the input is skipped. With a bound on
/// the work for each, this keeps recovery linear.
pub(crate) const MAX_ERRORS: usize = 100;

/// An input, edited until it parses.
pub(crate) struct Repaired {
    /// Every lexeme of the input, and the invented ones. The last is `TerminalId::END`.
    pub(crate) lexemes: Vec<Lexeme>,
    /// Each with the index of the lexeme where its edits start.
    pub(crate) errors: Vec<(usize, Error)>,
    /// The answer of each trial, in order. Run anew on the edited input, it might give another.
    pub(crate) answers: Vec<bool>,
}

impl Repaired {
    /// Makes a new machine read the edited input.
    pub(crate) fn reader(&self, mut machine: Machine) -> Reader<'_> {
        machine.max_depth = usize::MAX;
        machine.replay_answers(&self.answers);
        Reader { source: Source::listed(&machine.runtime.lexer, &self.lexemes), machine }
    }
}

/// Collects lexemes, and the answers of trials.
#[derive(Default)]
struct Log {
    lexemes: Vec<Lexeme>,
    answers: Vec<bool>,
    /// The index of the lexeme at which it first followed a trial that had failed.
    at_first_forced: Option<usize>,
}

impl Sink for Log {
    fn read(&mut self, lexeme: Lexeme) {
        self.lexemes.push(lexeme);
    }

    fn answer(&mut self, fact: Fact) {
        self.answers.push(fact.matches);
        self.at_first_forced =
            self.at_first_forced.or(fact.is_forced.then(|| self.lexemes.len() - 1));
    }
}

/// Edits the rest of a reader's input until it is a sentence. `diagnose` gives the first error after a place.
pub(super) fn repair_all(
    mut reader: Reader<'_>,
    structure: &'static Structure,
    diagnose: &mut dyn FnMut(&Reader<'_>) -> Error,
) -> Repaired {
    let mut log = Log::default();
    let mut errors: Vec<(usize, Error)> = Vec::new();
    let mut resumed = None;
    for round in 1.. {
        let past = match (errors.is_empty(), reader.source.list.is_some()) {
            (true, true) => Past::Fixed,
            (true, false) => Past::KeepsActions,
            (false, _) => Past::Open,
        };
        let lexemes_before = log.lexemes.len();
        let answers_before = log.answers.len();
        // Any trial from here on may be the reading that gets furthest.
        reader.machine.follow(None);
        let start = reader.clone();
        if past != Past::Fixed {
            reader.follow_furthest();
        }
        let Stop { halt, token, taken } = reader.clone().run(&mut log);
        if !matches!(halt, Halt::Refused | Halt::TooDeep) {
            break;
        }
        log.lexemes.truncate(lexemes_before);
        log.answers.truncate(answers_before);
        let forced = log.at_first_forced.take().unwrap_or(usize::MAX);

        let mut error = diagnose(&start);
        let fault = Fault { position: taken, token, suggestion: error.suggestion(), cursor: None };
        let gives_up = halt == Halt::TooDeep || round == MAX_ERRORS;
        let is_new = resumed.take() != Some(Resumed::AtStop) || taken > 0;
        if !gives_up && !structure.untils.is_empty() {
            let mut skipping = reader.clone();
            skipping.take(taken, &mut log);
            let place = log.lexemes.len().min(forced);
            resumed = until::skip(&mut skipping, structure, &mut log);
            log.at_first_forced = None;
            if resumed.is_some() {
                errors.extend(is_new.then_some((place, error)));
                reader = skipping;
                continue;
            }
            log.lexemes.truncate(lexemes_before);
            log.answers.truncate(answers_before);
        }
        let choice = match gives_up {
            true => None,
            false => search::best(DryRun::new(reader.clone(), structure), &fault, past),
        };
        let edit = choice.as_ref().map(|choice| &choice.edit);
        let before =
            check::approach(&mut reader, edit.map_or(taken, |edit| edit.position), &mut log);
        let mut place = log.lexemes.len();
        let earliest = errors
            .iter()
            .rev()
            .find_map(|(_, error)| error.repair())
            .map_or(0, |repair| repair.span().end);
        let repair = mend(&mut reader, before, earliest, edit, structure, &mut log);
        error.set_repair(repair.filter(|_| !gives_up));
        if let Some(Choice { edit, settled }) = &choice
            && *settled > edit.position
        {
            let edited = log.lexemes[place..].iter();
            let tokens = edited.filter(|lexeme| !reader.machine.tables.is_trivia(lexeme.terminal));
            let removed = tokens.filter(|lexeme| lexeme.origin == Origin::Skipped).count();
            reader.take((settled - edit.position).saturating_sub(removed), &mut log);
            place = log.lexemes.len();
        }
        errors.extend(is_new.then_some((place.min(forced), error)));
        log.at_first_forced = None;
        if choice.is_none() {
            break;
        }
    }
    // Two readings of a predicate may meet the same error. The first repair alone has then not mended it.
    errors.dedup_by(|(_, later), (_, earlier)| {
        let is_same = !log.answers.is_empty() && later == earlier;
        if is_same {
            earlier.set_repair(None);
        }
        is_same
    });
    Repaired { lexemes: log.lexemes, errors, answers: log.answers }
}

/// Makes an edit where the reader is. With none, it gives up on the rest of the input.
/// Its repair is tried from `before` on, and starts at the offset `earliest` or later.
fn mend<'input>(
    reader: &mut Reader<'input>,
    before: Reader<'input>,
    earliest: usize,
    edit: Option<&Edit>,
    structure: &'static Structure,
    log: &mut Log,
) -> Option<Repair> {
    let tables = reader.machine.tables;
    let start = log.lexemes.len();
    let previous = log.lexemes.iter().rfind(|lexeme| {
        lexeme.origin != Origin::Invented
            && lexeme.start < lexeme.end
            && !tables.is_trivia(lexeme.terminal)
    });
    let scene = Scene {
        tables,
        structure,
        is_external: reader.source.list.is_some(),
        text: reader.source.text(),
        modes: reader.source.place.modes().collect(),
        earliest,
        previous: previous.map(|lexeme| lexeme.span()),
    };
    match edit {
        Some(edit) => edit.apply(reader, structure, log),
        None if resync::finish(reader, structure, log) => {}
        None => return None,
    }
    let check = if scene.is_external { None } else { Some(Check::new(before, reader)?) };
    scene.repair(&log.lexemes[start..], edit, reader.source.place.unclosed_modes(), check.as_ref())
}

/// Takes a reader past all the errors that come before the word at a cursor, which starts at `cursor`.
pub(crate) fn pass_errors(reader: &mut Reader<'_>, structure: &'static Structure, cursor: usize) {
    for _ in 0..MAX_ERRORS {
        reader.machine.follow(None);
        let Stop { halt: Halt::Refused, token, taken: position } =
            reader.clone().run(&mut NullSink)
        else {
            return;
        };
        let fault = Fault { position, token, suggestion: None, cursor: Some(cursor) };
        if fault.is_last(token) {
            return;
        }
        let fallback = Edit::removing(position, Removal::Tokens(1));
        let edit = search::best(DryRun::new(reader.clone(), structure), &fault, Past::Open)
            .map_or(fallback, |choice| choice.edit);
        reader.take(edit.position, &mut NullSink);
        edit.apply(reader, structure, &mut NullSink);
    }
}
