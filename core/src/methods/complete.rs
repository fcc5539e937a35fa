//! What may come next at a cursor.

use alloc::vec::Vec;
use core::ops::Range;

use crate::format::{Terminal, TerminalId};
use crate::lexer::{LexError, Lexeme, TextSource, reachable_terminals};
use crate::machine::{ActionCounter, Machine, Reader};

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
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Completion {
    terminals: Vec<Terminal>,
    span: Range<usize>,
}

impl Completion {
    /// Exactly the terminals that may come next and can start with the
    /// half-typed word. There are none if the text before has an error.
    pub fn terminals(&self) -> &[Terminal] {
        &self.terminals
    }

    /// The half-typed word that a completion replaces. If there is none, the
    /// range is empty and at the cursor.
    pub fn span(&self) -> Range<usize> {
        self.span.clone()
    }

    pub(crate) fn new(
        machine: &mut Machine,
        span: Range<usize>,
        keep: impl Fn(TerminalId) -> bool,
    ) -> Self {
        let tables = machine.tables;
        let fitting =
            tables.significant().filter(|&terminal| keep(terminal) && machine.expects(terminal));
        Self { terminals: fitting.map(|terminal| tables.terminal(terminal)).collect(), span }
    }
}

pub(crate) fn complete(mut reader: Reader<TextSource<'_>>) -> Completion {
    let (tables, text) = (reader.machine.tables, reader.source.text());
    let cursor = text.len();
    reader.source.is_unfinished = true;
    let word_start =
        text.trim_end_matches(|last: char| last.is_alphanumeric() || last == '_').len();
    loop {
        let lexeme = reader.lexeme();
        if tables.is_trivia(lexeme.terminal) {
            if lexeme.end == cursor && would_swallow_a_word(&reader.source, lexeme) {
                return Completion { terminals: Vec::new(), span: cursor..cursor };
            }
            continue;
        }
        let is_invalid = lexeme.terminal == TerminalId::INVALID;
        if lexeme.terminal == TerminalId::END
            || (is_invalid && matches!(reader.source.error, LexError::UnclosedMode { .. }))
        {
            return Completion::new(&mut reader.machine, cursor..cursor, |terminal| {
                !is_invalid || terminal != TerminalId::END
            });
        }
        let is_half_typed = is_invalid || (word_start < cursor && lexeme.end > word_start);
        if let Some(state) = reader.source.matcher.state_at_end.filter(|_| is_half_typed) {
            let reachable = reachable_terminals(&tables.lexer, state);
            return Completion::new(&mut reader.machine, lexeme.start..cursor, |terminal| {
                reachable[terminal]
            });
        }
        if reader.offer(lexeme, &mut ActionCounter::default()).is_err() {
            return Completion { terminals: Vec::new(), span: word_start..cursor };
        }
    }
}

/// Whether trivia at the cursor is still open, as a line comment is.
fn would_swallow_a_word(source: &TextSource<'_>, trivia: Lexeme) -> bool {
    let longer = [source.text(), "a"].concat();
    let (found, end) =
        source.moved_to(&longer).matcher.token(source.place.mode, trivia.start, &mut |_| false);
    end == longer.len() && found.is_ok_and(|(terminal, _)| terminal == trivia.terminal)
}
