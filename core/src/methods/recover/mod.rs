//! Error recovery, in two passes.
//!
//! The first finds the errors and edits the tokens, by skipping some and
//! inventing others, until they are a sentence. The second parses that
//! sentence, so values and trees never meet a malformed stack. Both skim the stretches between errors.

mod candidates;
mod check;
mod closing;
mod correction;
mod edit;
mod indentation;
mod log;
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
use log::Log;
pub(crate) use log::Repaired;
pub(crate) use salvage::Salvaged;
pub(super) use salvage::Salvager;
use search::{Choice, Past};
use text_edit::Scene;
pub(crate) use until::Breaks;
use until::Resumed;

use crate::error::{Error, Repair};
use crate::format::Structure;
use crate::input::Trail;
use crate::lexer::Origin;
use crate::machine::{NullSink, Reader, Stop};
use crate::step::Halt;

/// After this many errors, the rest of the input is skipped. With a bound on
/// the work for each, this keeps recovery linear.
pub(crate) const MAX_ERRORS: usize = 100;
/// So many times, the token at which an `until` has stopped may be refused as part of the same error.
const MAX_SILENT_ERRORS: usize = 1000;

/// Edits the rest of a reader's input until it is a sentence. `diagnose` gives the first error after a place.
pub(super) fn repair_all(
    mut reader: Reader<'_>,
    structure: &'static Structure,
    diagnose: &mut dyn FnMut(&Reader<'_>) -> Error,
) -> Repaired {
    let mut log = Log::new(reader.machine.tables);
    let mut errors: Vec<(usize, Error)> = Vec::new();
    let mut resumed = None;
    let mut silent_errors = 0;
    loop {
        let past = match (errors.is_empty(), reader.source.list.is_some()) {
            (true, true) => Past::Fixed,
            (true, false) => Past::KeepsActions,
            (false, _) => Past::Open,
        };
        // Any trial from here on may be the reading that gets furthest.
        reader.machine.follow(None);
        let mut trail = Trail::new(DryRun::new(reader, structure));
        let start = trail.last().run.reader.clone();
        if past != Past::Fixed {
            trail.follow_furthest();
        }
        let extent = log.extent();
        let Stop { halt, token, taken } = log.skip_to(&trail, trail.last().clone()).run(&mut log);
        if !matches!(halt, Halt::Refused | Halt::TooDeep) {
            break;
        }
        let taken = trail.last().position + taken;
        let forced = log.at_first_forced.take().unwrap_or(usize::MAX);
        log.truncate(extent);

        let is_new = resumed.take() != Some(Resumed::AtStop)
            || taken > 0
            || silent_errors == MAX_SILENT_ERRORS;
        silent_errors += usize::from(!is_new);
        let gives_up = halt == Halt::TooDeep || (is_new && errors.len() + 1 == MAX_ERRORS);
        if !gives_up && !structure.untils.is_empty() {
            let mut skipping = log.take(&trail, taken);
            let place = log.tokens.min(forced);
            resumed = until::skip(&mut skipping, structure, &mut log);
            log.at_first_forced = None;
            if resumed.is_some() {
                errors.extend(is_new.then(|| (place, diagnose(&start))));
                reader = skipping;
                continue;
            }
            log.truncate(extent);
        }
        let mut error = diagnose(&start);
        let fault = Fault { position: taken, token, suggestion: error.suggestion(), cursor: None };
        let choice = match gives_up {
            true => None,
            false => search::best(&trail, &fault, past),
        };
        let edit = choice.as_ref().map(|choice| &choice.edit);
        let before;
        (before, reader) =
            check::approach(&trail, edit.map_or(taken, |edit| edit.position), &mut log);
        let unedited = log.lexemes.len();
        let mut place = log.tokens;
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
            let edited = log.lexemes[unedited..].iter();
            let tokens = edited.filter(|lexeme| !reader.machine.tables.is_trivia(lexeme.terminal));
            let removed = tokens.filter(|lexeme| lexeme.origin == Origin::Skipped).count();
            reader.take((settled - edit.position).saturating_sub(removed), &mut log);
            place = log.tokens;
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
    log.finish(errors)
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
/// Returns a reader that is close to that word.
pub(crate) fn pass_errors<'input>(
    mut reader: Reader<'input>,
    structure: &'static Structure,
    cursor: usize,
) -> Reader<'input> {
    for _ in 0..MAX_ERRORS {
        reader.machine.follow(None);
        let trail = Trail::new(DryRun::new(reader, structure));
        let Stop { halt, token, taken } = trail.last().run.reader.clone().run(&mut NullSink);
        let position = trail.last().position + taken;
        let fault = Fault { position, token, suggestion: None, cursor: Some(cursor) };
        if halt != Halt::Refused || fault.is_last(token) {
            return trail.into_last().run.reader;
        }
        let fallback = Edit::removing(position, Removal::Tokens(1));
        let edit = search::best(&trail, &fault, Past::Open).map_or(fallback, |choice| choice.edit);
        reader = DryRun::at(&trail, edit.position).reader;
        edit.apply(&mut reader, structure, &mut NullSink);
    }
    Trail::new(reader).into_last().run
}
