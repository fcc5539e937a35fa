//! What the page asks, and what it gets. A field named `html` comes from the report's code, which
//! escapes all of the user's text. The page shows every other string as text.

use serde::{Deserialize, Serialize};

#[derive(Deserialize)]
pub struct Request {
    pub document: Document,
    pub question: Question,
}

/// A grammar, and how to read it.
#[derive(Deserialize, PartialEq, Eq)]
pub struct Document {
    pub grammar: String,
    /// A rule's name. If there is no such rule, the grammar's own start is taken.
    pub start: String,
    /// As on the command line, such as `--notation compact`.
    pub flags: String,
}

#[derive(Deserialize)]
#[serde(tag = "ask", rename_all = "camelCase")]
pub enum Question {
    Check,
    Fixes,
    Read { text: String },
    View { tab: Tab, text: String },
    Generate { seed: u64 },
}

#[derive(Clone, Copy, Deserialize)]
#[serde(rename_all = "camelCase")]
pub enum Tab {
    Tree,
    Trace,
    Sets,
    Table,
    Diagrams,
}

/// Part of a text, in UTF-16 code units.
#[derive(Clone, Copy, Serialize)]
pub struct Place {
    pub from: usize,
    pub to: usize,
}

/// An error or a warning.
#[derive(Clone, Serialize)]
#[serde(rename_all = "camelCase")]
pub struct Problem {
    pub place: Place,
    pub is_error: bool,
    pub title: String,
    pub html: String,
    pub related: Option<Related>,
}

/// A second place, with what it has to do with the first.
#[derive(Clone, Serialize)]
pub struct Related {
    pub place: Place,
    pub label: String,
}

/// The answer to [`Question::Check`].
#[derive(Default, Serialize)]
#[serde(rename_all = "camelCase")]
pub struct Check {
    pub problems: Vec<Problem>,
    pub notes: Vec<String>,
    /// The rules that a text can start with. There are none if the grammar cannot be read.
    pub rules: Vec<String>,
    pub start: String,
    pub is_rust: bool,
}

/// The answer to [`Question::Fixes`]. Each is `None` if it would change nothing more.
#[derive(Default, Serialize)]
pub struct Fixes {
    pub proved: Option<Fix>,
    /// It has the proved edits too.
    pub guessed: Option<Fix>,
}

#[derive(Serialize)]
pub struct Fix {
    pub grammar: String,
    /// What to check about its edits.
    pub html: Vec<String>,
}

/// The answer to [`Question::Read`].
#[derive(Serialize)]
pub struct Reading {
    pub verdict: Verdict,
    /// The sort of parser that gave the verdict, such as "predictive".
    pub method: String,
    pub tokens: Vec<Token>,
    pub problems: Vec<Problem>,
    pub notes: Vec<String>,
}

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
pub enum Verdict {
    Accepted,
    Refused,
    Unknown,
}

#[derive(Serialize)]
pub struct Token {
    pub place: Place,
    pub name: String,
    /// Its class in `style.css`.
    pub colour: &'static str,
}

/// The answer to [`Question::View`].
#[derive(Serialize)]
pub struct View {
    pub html: String,
}
