//! What is wrong with a grammar, as data. Each message has one constructor, in
//! the file for its stage.

mod advice;
mod conflicts;
mod evidence;
mod lexical;
mod narrator;
mod rules;

pub use foretoken_core::__private::nearest;
pub(crate) use lexical::Unsupported;
pub(crate) use narrator::Narrator;

use crate::model::Span;

/// An error or a warning.
#[derive(Clone, Debug)]
pub struct Diagnostic {
    /// Whether it stops the build.
    pub severity: Severity,
    /// The place at fault.
    pub span: Span,
    /// One line that says what is wrong.
    pub title: String,
    /// The lines under it: the evidence, and then any help.
    pub notes: Vec<String>,
    /// A second place, with what it has to do with the first.
    pub related: Option<(Span, String)>,
    /// For a conflict, the evidence as data.
    pub conflict: Option<Box<crate::conflict::Conflict>>,
}

/// Whether a diagnostic stops the build.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[allow(missing_docs)]
pub enum Severity {
    Error,
    Warning,
}

impl Diagnostic {
    /// An error with no notes.
    pub fn error(span: Span, title: impl Into<String>) -> Self {
        Self {
            severity: Severity::Error,
            span,
            title: title.into(),
            notes: Vec::new(),
            related: None,
            conflict: None,
        }
    }

    fn warning(span: Span, title: String) -> Self {
        Self { severity: Severity::Warning, ..Self::error(span, title) }
    }

    /// Adds a line of evidence.
    #[must_use]
    pub fn note(mut self, note: impl Into<String>) -> Self {
        self.notes.push(note.into());
        self
    }

    /// Adds a line of advice.
    #[must_use]
    pub fn help(self, help: impl AsRef<str>) -> Self {
        self.note(format!("help: {}", help.as_ref()))
    }

    /// Adds the second place.
    #[must_use]
    pub fn related(self, span: Span, label: impl Into<String>) -> Self {
        Self { related: Some((span, label.into())), ..self }
    }

    /// Whether it stops the build.
    pub fn is_error(&self) -> bool {
        self.severity == Severity::Error
    }

    /// The title and the notes, a line each.
    pub fn message(&self) -> String {
        [std::slice::from_ref(&self.title), &self.notes].concat().join("\n")
    }
}

pub(crate) fn any_error(diagnostics: &[Diagnostic]) -> bool {
    diagnostics.iter().any(Diagnostic::is_error)
}

/// A piece of the source, cut to fit in a line.
pub(crate) fn shorten(text: &str) -> String {
    match text.char_indices().nth(60) {
        Some((cut, _)) => {
            format!("{} …", text[..cut].rsplit_once(' ').map_or(&text[..cut], |(start, _)| start))
        }
        None => text.to_string(),
    }
}

/// Such as "a, b or c", with a count in place of a long tail.
fn list(items: &[String], conjunction: &str) -> String {
    match items {
        [] => String::new(),
        [only] => only.clone(),
        _ if items.len() > 5 => {
            format!("{} {conjunction} {} more", items[..4].join(", "), items.len() - 4)
        }
        [rest @ .., last] => format!("{} {conjunction} {last}", rest.join(", ")),
    }
}
