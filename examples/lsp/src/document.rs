//! One text: its places as the protocol writes them, its errors, and what may be typed in it.

use std::collections::BTreeSet;
use std::ops::Range;

use foretoken::{ColumnUnit, Error, ErrorKind, LineColumn, LineIndex, Tree};
use serde_json::{Value, json};

use crate::grammar::{GraphQl, GraphQlKind};
use crate::symbols;

/// Dropping a document's value recurses, so its depth must suit the stack.
const MAX_DEPTH: usize = 1000;

/// The protocol's numbers.
const SEVERITY_ERROR: u8 = 1;
const ITEM_CLASS: u8 = 7;
const ITEM_KEYWORD: u8 = 14;

pub struct Document<'text> {
    text: &'text str,
    pub lines: LineIndex<'text>,
}

impl<'text> Document<'text> {
    pub fn new(text: &'text str) -> Self {
        Self { text, lines: LineIndex::new(text, ColumnUnit::Utf16) }
    }

    pub fn tree(&self) -> Tree<'text, GraphQlKind> {
        GraphQl.document().max_depth(MAX_DEPTH).tree(self.text)
    }

    pub fn range(&self, span: Range<usize>) -> Value {
        let [start, end] = [span.start, span.end].map(|offset| self.lines.position(offset));
        json!({ "start": { "line": start.line, "character": start.column }, "end": { "line": end.line, "character": end.column } })
    }

    fn offset(&self, position: &Value) -> usize {
        let number =
            |key: &str| position[key].as_u64().and_then(|value| value.try_into().ok()).unwrap_or(0);
        self.lines.offset(LineColumn { line: number("line"), column: number("character") })
    }

    /// Unlike the tree's, these include the errors of actions.
    fn errors(&self) -> Vec<Error> {
        GraphQl.document().max_depth(MAX_DEPTH).recover(self.text).1
    }

    pub fn diagnostics(&self) -> Vec<Value> {
        self.errors().iter().map(|error| self.diagnostic(error)).collect()
    }

    fn diagnostic(&self, error: &Error) -> Value {
        json!({ "range": self.range(error.span()), "severity": SEVERITY_ERROR, "message": error.message() })
    }

    /// The repairs that are on some lines, or whose errors are.
    pub fn quick_fixes(&self, uri: &str, range: &Value) -> Vec<Value> {
        let line = |offset| self.lines.position(offset).line;
        let lines = line(self.offset(&range["start"]))..=line(self.offset(&range["end"]));
        let fix = |error: &Error| {
            let repair = error.repair().filter(|repair| {
                lines.contains(&line(repair.span().start))
                    || lines.contains(&line(error.span().start))
            })?;
            Some(json!({
                "title": repair.to_string(),
                "kind": "quickfix",
                "diagnostics": [self.diagnostic(error)],
                "isPreferred": repair.is_complete(),
                "edit": { "changes": { uri: [{ "range": self.range(repair.span()), "newText": repair.replacement() }] } },
            }))
        };
        self.errors().iter().filter_map(fix).collect()
    }

    /// The keywords that fit, and where a name does, the document's types.
    pub fn completions(&self, position: &Value) -> Vec<Value> {
        let before = &self.text[..self.offset(position)];
        if ends_in_description(before) {
            return Vec::new();
        }
        let completion = GraphQl.document().max_depth(MAX_DEPTH).complete(before);
        let item = |label: &str, kind: u8| json!({ "label": label, "kind": kind, "textEdit": { "range": self.range(completion.span()), "newText": label } });
        let keywords = completion
            .terminals()
            .iter()
            .filter_map(|terminal| terminal.literal())
            .filter(|literal| literal.starts_with(char::is_alphabetic));
        let mut items: Vec<Value> = keywords.map(|word| item(word, ITEM_KEYWORD)).collect();
        if completion.terminals().iter().any(|terminal| terminal.name() == "NAME") {
            let tree = self.tree();
            let typed = &self.text[completion.span()];
            let types: BTreeSet<&str> = tree
                .root()
                .descendants()
                .filter_map(symbols::type_name)
                .map(|name| name.text())
                .collect();
            items.extend(
                types
                    .into_iter()
                    .filter(|name| name.starts_with(typed))
                    .map(|name| item(name, ITEM_CLASS)),
            );
        }
        items
    }
}

/// Whether the text ends inside `"""`. `complete` would take that for an error, and go on after it.
fn ends_in_description(text: &str) -> bool {
    let is_open_description = |error: &Error| {
        matches!(error.kind(), ErrorKind::Unclosed | ErrorKind::InvalidToken)
            && text[error.span().start..].starts_with(r#"""""#)
    };
    Document::new(text).errors().iter().any(is_open_description)
}
