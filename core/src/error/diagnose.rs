//! Finding the error in a text that an unchecked run has refused.
//!
//! The text is read again, asking before each token whether it fits. So the
//! machine stops exactly at the first token that no sentence allows, and
//! parsing valid input pays nothing for good errors.

use core::ptr;

use super::found::Found;
use super::{Error, ErrorKind, Refusal, furthest};
use crate::format::{DfaState, Extension, ModeId, Tables, TerminalId, code_of};
use crate::lexer::{Accepts, InputType, LexError, Lexeme, reaches};
use crate::machine::{ActionCounter, Halt, Reader};
use crate::text::{gap_between, nearest};
use crate::user_error::Failure;

/// Gives a reader at the place from which an error is sought.
type Start<'a, 'input> = &'a dyn Fn() -> Reader<'input>;

/// What [`LexerCode::trial_errors`](crate::format::LexerCode::trial_errors) points to.
struct TrialErrorCode(fn(Start<'_, '_>, Failure) -> Error);

/// For the tables of a grammar that has trials.
pub const TRIAL_ERRORS: Extension = Some(&TrialErrorCode(among_trials));

/// The first error after `start`. It is the failed action only if the input is
/// well-formed up to there.
#[cold]
pub(crate) fn diagnose(start: Start<'_, '_>, failure: Failure) -> Error {
    let mut reader = start();
    let error = match code_of(reader.machine.tables.lexer.code.trial_errors) {
        Some(TrialErrorCode(among_trials)) => among_trials(start, failure),
        None => first_refusal(start, &mut reader, failure).0,
    };
    error.located_in(reader.source.text())
}

#[inline]
fn among_trials<'input>(start: Start<'_, 'input>, mut failure: Failure) -> Error {
    if let Failure::Action(succeeded, _) = failure {
        // An action that ran only because a trial met the error before it is not at fault.
        let (mut reader, mut counter) =
            (start(), ActionCounter { passed: 0, limit: Some(succeeded) });
        if reader.follow_furthest()
            && !matches!(reader.take(usize::MAX, &mut counter).1, Some((Halt::Sink, _)))
        {
            failure = Failure::Input;
        }
    }
    let refusal = |start: Start<'_, 'input>, failure| {
        let mut reader = start();
        let (error, token) = first_refusal(start, &mut reader, failure);
        Refusal { error, reader, token, position: token.start }
    };
    furthest(refusal(start, failure), &mut |reader| refusal(&|| reader.clone(), Failure::Input))
}

/// Runs a reader from the start to its error, and gives the token at which it stops.
#[inline(never)]
fn first_refusal(
    start: Start<'_, '_>,
    reader: &mut Reader<'_>,
    failure: Failure,
) -> (Error, Lexeme) {
    let (tables, mut counter) = (reader.machine.tables, ActionCounter::default());
    if let Failure::Action(succeeded, _) = failure {
        counter.limit = Some(succeeded);
    }
    let mut previous = None;
    // Whether a token so far could grow into one that fits, and if so a string-like one.
    let (mut mendable, mut unclosed) = (false, None);
    let (halt, mode, lexeme) = loop {
        let (mode, lexeme) = (reader.source.place.mode, reader.lexeme());
        if let Some(state) = reader.source.matcher.state_at_end {
            mendable = mendable || could_grow_to_fit(reader, state);
            if let Some(error) = unclosed_at(reader, lexeme, state) {
                unclosed = Some((lexeme, error));
            }
        }
        if !tables.is_trivia(lexeme.terminal) {
            if let Err(halt) = reader.offer(lexeme, &mut counter) {
                break (halt, mode, lexeme);
            }
            previous = Some(lexeme).filter(|own| own.start < own.end).or(previous);
        }
    };
    let mut error = match (halt, unclosed, failure) {
        // Such as `/*` with no end, which was lexed as `/` and `*`.
        (Halt::Refused, Some((opening, error)), _)
            if opening == lexeme || opening.end == lexeme.start =>
        {
            error
        }
        (Halt::Refused, ..) => refusal(start, reader, mode, previous, lexeme),
        (Halt::TooDeep, ..) => Error::too_deep(&reader.machine, lexeme),
        (.., Failure::Action(_, fault)) => Error::fault(ErrorKind::Action, *fault),
        _ => Error::inconsistent(tables, reader.source.text().len()),
    };
    error.0.incomplete |= mendable && halt == Halt::Refused;
    (error, lexeme)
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
    let (tables, text) = (reader.machine.tables, reader.source.text());
    let inside = tables.lexer.inside.get(state).filter(|_| lexeme.end < text.len())?;
    let terminal = tables.lexer.patterns[inside].terminal;
    let whole = Lexeme::new(TerminalId::INVALID, lexeme.start..text.len());
    let why = LexError::Unclosed { terminal };
    (tables.is_trivia(terminal) || reader.machine.accepts(terminal))
        .then(|| Error::invalid_text(&mut reader.machine, whole, why, &Found::plain(text, whole)))
}

fn refusal(
    start: Start<'_, '_>,
    Reader { machine, source }: &mut Reader<'_>,
    mode: ModeId,
    previous: Option<Lexeme>,
    mut token: Lexeme,
) -> Error {
    let (text, patterns) = (source.text(), &machine.tables.lexer.patterns);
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
            && patterns.iter().any(|own| own.terminal == before.terminal && own.test.is_some())
    };
    let whole = Lexeme { start: previous.filter(is_cut_short).unwrap_or(token).start, ..token };
    let found = Found::new(machine, (text, mode), previous, whole);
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
    let (tables, word) = (machine.tables, text.word_at(token.start));
    // They are all from one table, and to compare their addresses takes less code than `==` does.
    let is_expected =
        &mut |id| error.expected().iter().any(|own| ptr::eq(own.0, tables.terminal(id).0));
    if let Some(keyword) = nearest_keyword(tables, word, is_expected) {
        error.suggest(keyword, None);
    } else if let Some(name) =
        previous.filter(|own| tables.terminal(own.terminal).literal().is_none())
    {
        let word = text.shown(name.span());
        if let Some(keyword) = keyword_meant_by(start, tables, (name, &word), token) {
            error.suggest(keyword, Some(&word));
        }
    }
    error
}

/// The keyword that a word most nearly spells, among those that fit.
#[inline(never)]
fn nearest_keyword(tables: &'static Tables, word: &str, fits: Accepts<'_>) -> Option<&'static str> {
    let keyword = |terminal| {
        let text = tables.terminal(terminal).literal()?;
        (text.content().word_at(0).len() == text.len() && fits(terminal)).then_some(text)
    };
    nearest(word, tables.tokens().filter_map(keyword))
}

/// A misspelt keyword is often a fine name, so the error shows one token later.
fn keyword_meant_by(
    start: Start<'_, '_>,
    tables: &'static Tables,
    (name, word): (Lexeme, &str),
    next: Lexeme,
) -> Option<&'static str> {
    // Reading the text once more is worth it only if some keyword is near.
    nearest_keyword(tables, word, &mut |_| true)?;
    let (mut reader, mut counter) = (start(), ActionCounter::default());
    loop {
        let token = reader.token(&mut counter);
        if token.end >= name.end {
            break;
        }
        reader.offer(token, &mut counter).ok()?;
    }
    nearest_keyword(tables, word, &mut |meant| reader.machine.leads_to(meant, next.terminal))
}
