//! What all readers can say, a constructor each. Each reader has a file for its own messages.

use std::collections::BTreeSet;
use std::ops::Range;

use foretoken::ErrorKind;
pub use foretoken_analysis::diagnostic::Diagnostic;
use foretoken_analysis::diagnostic::Severity;
use foretoken_analysis::model::Span;

pub type Result<T> = std::result::Result<T, Box<Diagnostic>>;

/// The guesses that a reader has made.
#[derive(Default)]
pub struct Warnings {
    all: Vec<Diagnostic>,
    titles: BTreeSet<String>,
    places: BTreeSet<Span>,
}

impl Warnings {
    pub fn push(&mut self, warning: Diagnostic) {
        self.titles.insert(warning.title.clone());
        self.places.insert(warning.span);
        self.all.push(warning);
    }

    /// Adds it unless the same has been said of another place.
    pub fn push_once(&mut self, warning: Diagnostic) {
        if !self.titles.contains(&warning.title) {
            self.push(warning);
        }
    }

    /// Adds it unless its place has a warning already.
    pub fn push_once_at(&mut self, warning: Diagnostic) {
        if !self.places.contains(&warning.span) {
            self.push(warning);
        }
    }

    pub fn extend(&mut self, warnings: impl IntoIterator<Item = Diagnostic>) {
        warnings.into_iter().for_each(|warning| self.push(warning));
    }

    pub fn in_written_order(mut self) -> Vec<Diagnostic> {
        self.all.sort_by_key(|warning| warning.span);
        self.all
    }
}

pub fn span(bytes: &Range<usize>) -> Span {
    // A grammar file is refused long before its offsets could outgrow this.
    let [first, last] = [bytes.start, bytes.end].map(|at| u32::try_from(at).unwrap_or(u32::MAX));
    Span { first, last }
}

pub fn error(bytes: &Range<usize>, title: impl Into<String>, help: &str) -> Box<Diagnostic> {
    Box::new(Diagnostic::error(span(bytes), title).help(help))
}

pub fn warning(bytes: &Range<usize>, title: impl Into<String>, help: &str) -> Diagnostic {
    Diagnostic { severity: Severity::Warning, ..*error(bytes, title, help) }
}

/// The error of one of the readers' own parsers.
pub fn syntax(cause: &foretoken::Error, help: &str) -> Box<Diagnostic> {
    if cause.kind() == ErrorKind::TooDeep {
        return too_deep(&cause.span());
    }
    let error = error(&cause.span(), cause.message(), help);
    match cause.opener() {
        Some(bytes) => Box::new(error.related(span(&bytes), "opened here")),
        None => error,
    }
}

pub fn too_deep(bytes: &Range<usize>) -> Box<Diagnostic> {
    error(bytes, "groups nest too deeply here", "give an inner group a rule of its own")
}

pub fn no_rules() -> Box<Diagnostic> {
    error(&(0..0), "there is no rule in this file", "a rule reads `S -> a S b | ε`")
}

pub fn control_character(offset: usize, character: char) -> Box<Diagnostic> {
    error(
        &(offset..offset + character.len_utf8()),
        format!("the control character U+{:04X} has no place in a grammar", u32::from(character)),
        "save the grammar as plain text; in quotes, `\\u{…}` writes any character",
    )
}

pub fn foreign_format(bytes: &Range<usize>, format: &str, difference: &str) -> Box<Diagnostic> {
    let mut error = error(
        bytes,
        format!("this is {format}, a format that the workbench does not read"),
        "it reads textbook notation, EBNF, yacc and `grammar!`; if this is one of those, name it with `--notation`",
    );
    error.notes.insert(0, format!("to write it as EBNF, {difference}"));
    error
}

pub fn too_many_classes(bytes: &Range<usize>) -> Box<Diagnostic> {
    error(
        bytes,
        "the grammar has too many sets of characters",
        "give each set a rule, and use the rule's name",
    )
}

pub fn exception_ignored(bytes: &Range<usize>) -> Diagnostic {
    warning(
        bytes,
        "what stands after this `-` is ignored, so the sets may hold too much",
        "productions can only subtract single characters from single characters; quote a `-` that is a terminal",
    )
}

pub fn unknown_escape(bytes: &Range<usize>, written: &str) -> Diagnostic {
    warning(
        bytes,
        format!("`{written}` is no escape, so its backslash is read as a character"),
        r"write a character's code as `\u{2c}`, and a backslash as `\\`",
    )
}

pub fn numbers_as_terminals(bytes: &Range<usize>, first: usize) -> Diagnostic {
    warning(
        bytes,
        "the numbers after the rules could number the productions, but are read as terminals",
        &format!(
            "drop them or move them before the heads; `--terminals {first}` confirms the terminals"
        ),
    )
}

pub fn taken_as_range(bytes: &Range<usize>, first: char, last: char) -> Diagnostic {
    warning(
        bytes,
        format!("this is read as any one character from `{first}` to `{last}`"),
        "quote the dots if they are a terminal",
    )
}

pub fn ellipsis_as_terminal(bytes: &Range<usize>, word: &str) -> Diagnostic {
    warning(
        bytes,
        format!("`{word}` is read as a terminal"),
        "quote it if that is meant, or else write out what it stands for; a range reads `a | … | z`",
    )
}

pub fn may_be_empty(bytes: &Range<usize>, word: &str) -> Diagnostic {
    let value = in_shell(word);
    warning(
        bytes,
        format!("`{word}` could stand for the empty text, but is read as a terminal"),
        &format!(
            "`--empty {value}` reads it as ε, and `--terminals {value}` confirms the terminal"
        ),
    )
}

pub fn sign_among_symbols(bytes: &Range<usize>, word: &str) -> Diagnostic {
    warning(
        bytes,
        format!("`{word}` stands beside other symbols, so it is read as a terminal"),
        "quote it if that is meant, or else drop it",
    )
}

pub fn no_rule_for(bytes: &Range<usize>, word: &str) -> Diagnostic {
    warning(
        bytes,
        format!("`{word}` has no rule, so it is read as a terminal"),
        "quote it if that is meant, or else give it a rule",
    )
}

pub fn misspelt_head(bytes: &Range<usize>, word: &str, head: &str) -> Diagnostic {
    let help = format!("did you mean `{head}`, which no other rule uses?");
    Diagnostic { notes: Vec::new(), ..no_rule_for(bytes, word) }.help(help)
}

pub fn run_together(bytes: &Range<usize>, word: &str, parts: &[&str]) -> Diagnostic {
    let is_compact = parts.iter().all(|part| part.chars().count() == 1);
    let split =
        if is_compact { "blanks or `--notation compact` split it" } else { "blanks split it" };
    warning(
        bytes,
        format!("`{word}` could be `{}`, but is read as one terminal", parts.join(" ")),
        &format!("`--terminals {}` confirms that, and {split}", in_shell(word)),
    )
}

pub fn doubtful_start(bytes: &Range<usize>, first: &str, other: &str) -> Diagnostic {
    warning(
        bytes,
        format!("`{first}` is read as the start symbol, though it is only a part of `{other}`"),
        &format!(
            "the first rule is the start unless `--start` names one, as in `--start {}`",
            in_shell(other)
        ),
    )
}

/// A flag's value, in quotes if a shell would take it apart.
pub fn in_shell(value: &str) -> String {
    match value {
        _ if value.chars().all(|next| next.is_alphanumeric() || next == '_') => value.to_string(),
        _ if value.contains('\'') => format!("\"{value}\""),
        _ => format!("'{value}'"),
    }
}
