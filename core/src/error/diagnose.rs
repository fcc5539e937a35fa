//! Finding the error in a text that an unchecked run has refused.
//!
//! The text is read again, asking before each token whether it fits. So the
//! machine stops exactly at the first token that no sentence allows, and
//! parsing valid input pays nothing for good errors.

use super::found::Found;
use super::{Error, ErrorKind, Refusal, furthest};
use crate::format::{DfaState, ModeId, Terminal, TerminalId};
use crate::lexer::{InputType, LexError, Lexeme, TextSource, reachable_terminals};
use crate::machine::{ActionCounter, Halt, Reader};
use crate::text::nearest;
use crate::user_error::Failure;

type TextReader<'input> = Reader<TextSource<'input>>;

/// The first error after `start`. It is the failed action only if the input is
/// well-formed up to there.
#[cold]
pub(crate) fn diagnose_without_trials(start: &TextReader<'_>, failure: Failure) -> Error {
    first_refusal(start, failure).error.located_in(start.source.text())
}

/// The same for any grammar.
#[cold]
pub(crate) fn diagnose(start: &TextReader<'_>, mut failure: Failure) -> Error {
    if let Failure::Action(succeeded, _) = failure {
        // An action that ran only because a trial met the error before it is not at fault.
        let (mut reader, mut counter) =
            (start.clone(), ActionCounter { passed: 0, limit: Some(succeeded) });
        if reader.follow_furthest()
            && !matches!(reader.take(usize::MAX, &mut counter).1, Some((Halt::Sink, _)))
        {
            failure = Failure::Input;
        }
    }
    let error = furthest(first_refusal(start, failure), &mut |reader| {
        first_refusal(&reader, Failure::Input)
    });
    error.located_in(start.source.text())
}

fn first_refusal<'input>(
    start: &TextReader<'input>,
    failure: Failure,
) -> Refusal<TextSource<'input>> {
    let text = start.source.text();
    let mut counter = ActionCounter::default();
    let mut fault = None;
    if let Failure::Action(succeeded, failed) = failure {
        (counter.limit, fault) = (Some(succeeded), Some(failed));
    }
    let mut reader = start.clone();
    let mut previous = None;
    // Whether a token so far could grow into one that fits, and if so a string-like one.
    let (mut mendable, mut unclosed) = (false, None);
    let (error, token) = loop {
        let mode = reader.source.place.mode;
        let lexeme = reader.lexeme();
        if let Some(state) = reader.source.matcher.state_at_end {
            mendable = mendable || could_grow_to_fit(&mut reader, state);
            unclosed = unclosed_at(&mut reader, lexeme, state).or(unclosed);
        }
        if reader.machine.tables.is_trivia(lexeme.terminal) {
            continue;
        }
        let error = match (reader.offer(lexeme, &mut counter), fault.take()) {
            (Ok(()), pending) => {
                (previous, fault) =
                    (Some(lexeme).filter(|own| own.start < own.end).or(previous), pending);
                continue;
            }
            (Err(Halt::Refused), _) => {
                let mut error = match unclosed {
                    // Such as `/*` with no end, which was lexed as `/` and `*`.
                    Some((opening, error)) if opening == lexeme || opening.end == lexeme.start => {
                        error
                    }
                    _ => refusal(start, &mut reader, mode, previous, lexeme),
                };
                error.0.incomplete |= mendable;
                error
            }
            (Err(Halt::TooDeep), _) => Error::too_deep(&reader.machine, lexeme),
            (Err(_), Some(fault)) => Error::fault(ErrorKind::Action, *fault),
            (Err(_), None) => Error::inconsistent(reader.machine.tables, text.len()),
        };
        break (error, lexeme);
    };
    Refusal { error, reader, token, position: token.start }
}

fn could_grow_to_fit(reader: &mut TextReader<'_>, state: DfaState) -> bool {
    let tables = reader.machine.tables;
    let mut reachable =
        (0..).map(TerminalId).zip(reachable_terminals(&tables.lexer, [state].into()));
    reachable.any(|(terminal, reachable)| {
        reachable && (tables.is_trivia(terminal) || reader.machine.accepts(terminal))
    })
}

/// The error to give if `lexeme` is only the fallback from a string-like token
/// that fits here and runs to the end of the text.
fn unclosed_at(
    reader: &mut TextReader<'_>,
    lexeme: Lexeme,
    state: DfaState,
) -> Option<(Lexeme, Error)> {
    let (tables, text) = (reader.machine.tables, reader.source.text());
    let inside = tables.lexer.inside.get(state).filter(|_| lexeme.end < text.len())?;
    let terminal = tables.lexer.patterns[inside].terminal;
    let whole = Lexeme::new(TerminalId::INVALID, lexeme.start..text.len());
    (tables.is_trivia(terminal) || reader.machine.accepts(terminal)).then(|| {
        (
            lexeme,
            Error::invalid_text(
                &mut reader.machine,
                text,
                whole,
                LexError::Unclosed { terminal },
                &Found::plain(""),
            ),
        )
    })
}

fn refusal(
    start: &TextReader<'_>,
    reader: &mut TextReader<'_>,
    mode: ModeId,
    previous: Option<Lexeme>,
    mut token: Lexeme,
) -> Error {
    let text = reader.source.text();
    // The end of a text closes its line and its blocks, but more text could have come first.
    let is_closer = token.start == token.end && token.terminal != TerminalId::INVALID;
    if is_closer && reader.source.is_closing() && !reader.machine.accepts(TerminalId::END) {
        token = Lexeme::end(text.len());
    }
    let mut error = if token.terminal == TerminalId::INVALID {
        // With `[0-9]+(?![a-z])`, `12a` is read as `1` and then fails. The fault is in all of it.
        let lexer = &reader.machine.tables.lexer;
        let is_cut_short = |before: &Lexeme| {
            before.end == token.start
                && matches!(reader.source.error, LexError::Partial)
                && lexer
                    .patterns
                    .iter()
                    .any(|own| own.terminal == before.terminal && own.test.is_some())
        };
        let start = previous.filter(is_cut_short).map_or(token.start, |before| before.start);
        let whole = Lexeme { start, ..token };
        let found = Found::new(&mut reader.machine, (text, mode), previous, whole);
        Error::invalid_text(&mut reader.machine, text, whole, reader.source.error, &found)
    } else {
        let found = Found::new(&mut reader.machine, (text, mode), previous, token);
        Error::unexpected(&mut reader.machine, token, &found)
    };
    error.0.knows_gap = true;
    let is_unexpected =
        matches!(error.kind(), ErrorKind::UnexpectedToken | ErrorKind::UnexpectedEnd);
    let gap = previous
        .filter(|_| is_unexpected)
        .map(|own| own.start + text.bytes[own.span()].trim_ascii_end().len()..token.start);
    if let Some(gap) =
        gap.filter(|own| text.bytes[own.clone()].iter().any(|byte| matches!(byte, b'\n' | b'\r')))
    {
        error.note_gap(gap.start, &mut reader.machine, token.terminal);
    }
    let word = text.word_at(token.start);
    if let Some(keyword) = nearest(word, &mut error.expected().iter().filter_map(keyword)) {
        error.suggest(keyword, None);
    } else if let Some(previous) = previous
        && let Some(keyword) = keyword_meant_by(start, previous, token)
    {
        error.suggest(keyword, Some(&text.shown(previous.span())));
    }
    error
}

fn keyword(terminal: &Terminal) -> Option<&'static str> {
    terminal.literal().filter(|text| text.content().word_at(0) == *text)
}

/// A misspelt keyword is often a fine name, so the error shows one token later.
fn keyword_meant_by(start: &TextReader<'_>, name: Lexeme, next: Lexeme) -> Option<&'static str> {
    let tables = start.machine.tables;
    if tables.terminal(name.terminal).literal().is_some() {
        return None;
    }
    let keyword_of = |terminal: TerminalId| keyword(&tables.terminal(terminal));
    let word = &*start.source.text().shown(name.span());
    // Reading the text once more is worth it only if some keyword is near.
    nearest(word, &mut tables.significant().filter_map(keyword_of))?;

    let (mut reader, mut counter) = (start.clone(), ActionCounter::default());
    loop {
        let token = reader.token(&mut counter);
        if token == name || token.terminal == TerminalId::END {
            let fitting = tables.significant().filter(|&meant| {
                reader.machine.expects(meant) && reader.machine.accepts_all(&[meant, next.terminal])
            });
            return nearest(word, &mut fitting.filter_map(keyword_of));
        }
        reader.offer(token, &mut counter).ok()?;
    }
}
