//! Finding the error in a text that an unchecked run has refused.
//!
//! The text is read again, asking before each token whether it fits. So the
//! machine stops exactly at the first token that no sentence allows, and
//! parsing valid input pays nothing for good errors.

use super::found::Found;
use super::hints::Runaway;
use super::{Error, Refusal, furthest};
use crate::format::{DfaState, ModeId, Tables, TerminalId};
use crate::lexer::{Accepts, InputType, LexError, Lexeme, reaches};
use crate::machine::{ActionCounter, NullSink, Reader};
use crate::step::Halt;
use crate::text::{gap_between, nearest};
use crate::user_error::Failure;

/// The first error after `start`. It is the failed action only if the input is
/// well-formed up to there.
#[cold]
pub(crate) fn diagnose<'input>(mut start: Reader<'input>, mut failure: Failure) -> Error {
    // A note keeps only one failed trial, so the message would depend on which runs came before.
    if let Some(runner) = &mut start.machine.runner {
        runner.forget_notes();
    }
    let start = &start;
    if let Failure::Action(succeeded, _) = failure {
        // An action that ran only because a trial met the error before it is not at fault.
        let mut reader = start.clone();
        let mut counter = ActionCounter { left: Some(succeeded) };
        if reader.follow_furthest().is_some() && reader.run(&mut counter).halt != Halt::Stopped {
            failure = Failure::Input;
        }
    }
    let refusal = first_refusal(start, failure);
    let text = refusal.reader.source.text();
    let of_trial = &mut |reader: Reader<'input>| first_refusal(&reader, Failure::Input);
    furthest(refusal, of_trial).located_in(text)
}

/// Runs a reader from the start to its error.
fn first_refusal<'input>(start: &Reader<'input>, failure: Failure) -> Refusal<'input> {
    let mut reader = start.clone();
    let tables = reader.machine.tables;
    let mut counter = ActionCounter { left: None };
    if let Failure::Action(succeeded, _) = failure {
        counter.left = Some(succeeded);
    }
    let mut previous = None;
    // Whether more text could turn some token so far into one that is accepted.
    let mut is_mendable = false;
    let mut unclosed = None;
    let mut runaway = Runaway::default();
    let (halt, mode, token) = loop {
        let mode = reader.source.place.mode;
        let lexeme = reader.lexeme();
        if let Some(state) = reader.source.matcher.state_at_end {
            is_mendable = is_mendable || could_grow_to_fit(&mut reader, state);
            if let Some(error) = unclosed_at(&mut reader, lexeme, state) {
                unclosed = Some((lexeme, error));
            }
        }
        if !tables.is_trivia(lexeme.terminal) {
            if let Err(halt) = reader.offer(lexeme, &mut counter) {
                break (halt, mode, lexeme);
            }
            if !lexeme.span().is_empty() {
                previous = Some(lexeme);
                runaway.note(tables, &reader.source, mode, lexeme);
            }
        }
    };
    let mut error = match (halt, unclosed, failure) {
        // Such as `/*` with no end, which was lexed as `/` and `*`.
        (Halt::Refused, Some((opening, error)), _)
            if opening == token || opening.end == token.start =>
        {
            error
        }
        (Halt::Refused, ..) => refusal(start, &mut reader, mode, previous, token),
        (Halt::TooDeep, ..) => Error::too_deep(reader.machine.max_depth, token.span()),
        (.., Failure::Action(_, fault)) => Error::of_action(*fault),
        _ => Error::inconsistent(reader.machine.runtime, reader.source.text().len()),
    };
    if halt == Halt::Refused {
        runaway.mark(reader.source.text(), token, &mut error);
        error.note_lookalike(reader.source.text(), previous, token);
    }
    error.0.incomplete |= is_mendable && halt == Halt::Refused;
    Refusal { error, halt, reader, token, position: token.start }
}

fn could_grow_to_fit(reader: &mut Reader<'_>, state: DfaState) -> bool {
    let tables = reader.machine.tables;
    reaches(&tables.lexer, [state].into(), &mut |terminal| {
        tables.is_trivia(terminal) || reader.machine.accepts(terminal)
    })
}

/// The error to give if `lexeme` is only the fallback from a string-like token
/// that fits here and runs to the end of the text.
fn unclosed_at(reader: &mut Reader<'_>, lexeme: Lexeme, state: DfaState) -> Option<Error> {
    let tables = reader.machine.tables;
    let text = reader.source.text();
    let inside = tables.lexer.inside.get(state).filter(|_| lexeme.end < text.len())?;
    let terminal = tables.lexer.patterns[inside].terminal;
    let whole = Lexeme::new(TerminalId::INVALID, lexeme.start..text.len());
    let why = LexError::Unclosed { terminal };
    (tables.is_trivia(terminal) || reader.machine.accepts(terminal))
        .then(|| Error::invalid_text(&mut reader.machine, whole, why, &Found::plain(text, whole)))
}

/// The error for a token that is refused. It was lexed in `mode`.
fn refusal(
    start: &Reader<'_>,
    Reader { machine, source }: &mut Reader<'_>,
    mode: ModeId,
    previous: Option<Lexeme>,
    mut token: Lexeme,
) -> Error {
    let tables = machine.tables;
    let text = source.text();
    let is_invalid = token.terminal == TerminalId::INVALID;
    // The end of a text closes its line and its blocks, but more text could have come first.
    let is_closer = token.start == token.end && !is_invalid;
    if is_closer && source.is_closing() && !machine.accepts(TerminalId::END) {
        token = Lexeme::end(text.len());
    }
    // With `[0-9]+(?![a-z])`, `12a` is read as `1` and then fails. The fault is in all of it.
    let is_cut_short = |before: &Lexeme| {
        is_invalid
            && before.end == token.start
            && matches!(source.error, LexError::Partial)
            && tables
                .lexer
                .patterns
                .iter()
                .any(|pattern| pattern.terminal == before.terminal && pattern.test.is_some())
    };
    let whole = Lexeme { start: previous.filter(is_cut_short).unwrap_or(token).start, ..token };
    let found = Found::new(machine, text, mode, previous, whole);
    let mut error = if is_invalid {
        Error::invalid_text(machine, whole, source.error, &found)
    } else {
        Error::unexpected(machine, token, &found)
    };
    error.0.knows_gap = true;
    if let Some(previous) = previous.filter(|_| error.is_unexpected())
        && let Some(offset) = gap_between(text.bytes, previous.span(), token.start)
    {
        error.note_gap(offset, machine, token.terminal);
    }
    let is_expected = &mut |id| error.expected().contains(&tables.terminal(id));
    if let Some(keyword) = nearest_keyword(tables, text.word_at(token.start), is_expected) {
        error.suggest(keyword, None);
    } else if let Some(name) =
        previous.filter(|previous| tables.terminal(previous.terminal).literal().is_none())
    {
        let word = text.shown(name.span());
        if let Some(keyword) = keyword_meant_by(start, tables, name, &word, token) {
            error.suggest(keyword, Some(&word));
        }
    }
    error
}

/// The keyword that a word most nearly spells, among those that fit.
fn nearest_keyword(tables: &'static Tables, word: &str, fits: Accepts<'_>) -> Option<&'static str> {
    let keyword = |terminal| {
        let text = tables.terminal(terminal).literal()?;
        (text.content().word_at(0).len() == text.len() && fits(terminal)).then_some(text)
    };
    nearest(word, tables.tokens().filter_map(keyword))
}

/// A misspelt keyword is often a fine name, so the error shows one token later.
fn keyword_meant_by(
    start: &Reader<'_>,
    tables: &'static Tables,
    name: Lexeme,
    word: &str,
    next: Lexeme,
) -> Option<&'static str> {
    // Reading the text once more is worth it only if some keyword is near.
    nearest_keyword(tables, word, &mut |_| true)?;
    let mut reader = start.clone();
    loop {
        let token = reader.token(&mut NullSink);
        if token.end >= name.end {
            break;
        }
        reader.offer(token, &mut NullSink).ok()?;
    }
    nearest_keyword(tables, word, &mut |meant| reader.machine.accepts_before(meant, next.terminal))
}
