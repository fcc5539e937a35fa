//! What may come next at a cursor.

use alloc::vec::Vec;
use core::ops::Range;

use super::recover::pass_errors;
use crate::format::{Structure, Tables, Terminal, TerminalId};
use crate::input::Trail;
use crate::lexer::{Buffer, Content, LexError, Lexeme, Match, Source, reachable_terminals};
use crate::machine::{Machine, NullSink, Reader};
use crate::text::gap_between;

/// The terminals that may stand at a cursor.
///
/// ```
/// foretoken::grammar! {
///     struct Shell;
///     skip " ";
///     pub command = "show" ("tables" | "time" | "users");
/// }
///
/// let completion = Shell.command().complete("show t");
/// let names: Vec<_> = completion.terminals().iter().map(|terminal| terminal.name()).collect();
/// assert_eq!(names, ["tables", "time"]);
/// assert_eq!(completion.span(), 5..6);
/// ```
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Completion {
    terminals: Vec<Terminal>,
    span: Range<usize>,
}

impl Completion {
    /// Exactly the terminals that may come next and can start with the
    /// half-typed word. Errors in the text before it are repaired first, as by `recover`.
    pub fn terminals(&self) -> &[Terminal] {
        &self.terminals
    }

    /// The half-typed word that a completion replaces. If there is none, the
    /// range is empty and at the cursor.
    pub fn span(&self) -> Range<usize> {
        self.span.clone()
    }

    fn new(machine: &mut Machine, span: Range<usize>, keep: &dyn Fn(TerminalId) -> bool) -> Self {
        let tables = machine.tables;
        let offered = tables.significant().filter(|&id| keep(id) && machine.accepts_as_itself(id));
        let terminals = offered.map(|id| tables.terminal(id)).collect();
        Self { terminals, span }
    }
}

/// The most tokens that are put in to finish the line before the cursor's.
const MAX_CLOSERS: usize = 4;

/// What may come at the end of a reader's input.
pub(crate) fn completion(mut reader: Reader<'_>, structure: &'static Structure) -> Completion {
    reader.source.is_unfinished = true;
    let completion = of_all_readings(Trail::new(reader.clone()).into_last().run, structure);
    if !completion.terminals.is_empty() {
        return completion;
    }
    let cursor =
        if reader.source.list.is_some() { usize::MAX } else { word_start(reader.source.text()) };
    of_all_readings(pass_errors(reader, structure, cursor), structure)
}

/// Where the letters and digits at the end of a text start.
fn word_start(text: Content<'_>) -> usize {
    if text.is_text() {
        return text
            .text
            .trim_end_matches(|last: char| last.is_alphanumeric() || last == '_')
            .len();
    }
    text.bytes
        .iter()
        .rposition(|&last| !last.is_ascii_alphanumeric() && last != b'_')
        .map_or(0, |last| last + 1)
}

/// What the parser's own reading offers, with what the trials offer that have run into the cursor.
fn of_all_readings(mut reader: Reader<'_>, structure: &Structure) -> Completion {
    let complete = if reader.source.list.is_some() { in_tokens } else { in_text };
    let tables = reader.machine.tables;
    let mut all = complete(&mut reader, structure);
    for trial in &mut reader.failed_trials() {
        let more = complete(trial, structure);
        if all.terminals.is_empty() && !more.terminals.is_empty() {
            all = more;
        } else if all.span == more.span {
            let is_offered = |terminal: &Terminal| {
                all.terminals.contains(terminal) || more.terminals.contains(terminal)
            };
            all.terminals =
                tables.significant().map(|id| tables.terminal(id)).filter(is_offered).collect();
        }
    }
    all
}

fn in_tokens(reader: &mut Reader<'_>, _: &Structure) -> Completion {
    loop {
        let token = reader.lexeme();
        let is_end = token.terminal == TerminalId::END;
        if is_end || reader.offer(token, &mut NullSink).is_err() {
            return Completion::new(&mut reader.machine, token.span(), &|_| is_end);
        }
    }
}

fn in_text(reader: &mut Reader<'_>, structure: &Structure) -> Completion {
    let tables = reader.machine.tables;
    let text = reader.source.text();
    let cursor = text.len();
    let word_start = word_start(text);
    loop {
        let lexeme = reader.lexeme();
        if tables.is_trivia(lexeme.terminal) {
            if lexeme.end == cursor && would_swallow_a_word(tables, &reader.source, lexeme) {
                return Completion { terminals: Vec::new(), span: cursor..cursor };
            }
            continue;
        }
        let is_invalid = lexeme.terminal == TerminalId::INVALID;
        if lexeme.terminal == TerminalId::END
            || (is_invalid && matches!(reader.source.error, LexError::UnclosedMode { .. }))
        {
            return Completion::new(&mut reader.machine, cursor..cursor, &|terminal| {
                !is_invalid || terminal != TerminalId::END
            });
        }
        let is_half_typed = is_invalid || (word_start < cursor && lexeme.end > word_start);
        if let Some(state) = reader.source.matcher.state_at_end.filter(|_| is_half_typed) {
            let reachable = reachable_terminals(tables, [state].into());
            let starts_line = gap_between(text.bytes, 0..lexeme.start, lexeme.start).is_some();
            let mut closers = if starts_line { MAX_CLOSERS } else { 0 };
            // A word that starts a line and fits nowhere may follow a line that is unfinished.
            loop {
                let completion =
                    Completion::new(&mut reader.machine, lexeme.start..cursor, &|terminal| {
                        reachable[terminal]
                    });
                let closer = reader.machine.closer(structure);
                if !completion.terminals.is_empty()
                    || closers == 0
                    || reader.machine.assume(closer).is_err()
                {
                    return completion;
                }
                closers -= 1;
            }
        }
        if reader.offer(lexeme, &mut NullSink).is_err() {
            return Completion { terminals: Vec::new(), span: word_start..cursor };
        }
    }
}

/// Whether trivia at the cursor is still open, as a line comment is.
fn would_swallow_a_word(tables: &Tables, source: &Source<'_>, trivia: Lexeme) -> bool {
    let mut longer = Buffer::new(!tables.lexer.is_bytes);
    longer.append(source.text());
    longer.push('a');
    let Match { outcome, end } = source.moved_to(longer.content()).matcher.token(
        source.place.mode,
        trivia.start,
        &mut |_| false,
    );
    end == longer.len() && outcome.is_ok_and(|(terminal, _)| terminal == trivia.terminal)
}
