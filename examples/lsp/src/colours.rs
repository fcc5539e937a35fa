//! Semantic tokens. A word is coloured by its place in the tree, so `type` as a field is no keyword.

use crate::document::Document;
use crate::grammar::GraphQlKind as Kind;
use crate::symbols::{Node, type_name};

pub const LEGEND: [&str; 9] = [
    "comment",
    "string",
    "number",
    "keyword",
    "type",
    "property",
    "variable",
    "decorator",
    "enumMember",
];

fn colour(token: Node<'_, '_>) -> Option<&'static str> {
    let parent = token.parent().filter(|node| !node.is_error())?;
    Some(match (token.kind(), parent.kind()) {
        (Kind::COMMENT, _) => "comment",
        (Kind::STRING | Kind::BLOCK_STRING, _) => "string",
        (Kind::INT | Kind::FLOAT, _) => "number",
        (Kind::NAME, Kind::Variable | Kind::Value) => "variable",
        (Kind::NAME, Kind::Directive | Kind::DirectiveDefinition) => "decorator",
        (Kind::NAME, Kind::EnumName | Kind::Location) => "enumMember",
        (Kind::NAME, Kind::Ty | Kind::Interfaces | Kind::Root | Kind::UnionType) => "type",
        (Kind::NAME, _) if token.binding() == Some("on") || type_name(parent).is_some() => "type",
        (Kind::NAME, _) => "property",
        _ if token.text().starts_with(char::is_alphabetic) => "keyword",
        _ => return None,
    })
}

/// Five numbers for each token: its line and column, counted from the token before, its length, its colour and no modifiers.
pub fn tokens(document: &Document<'_>) -> Vec<usize> {
    let tree = document.tree();
    let lines = &document.lines;
    let mut numbers = Vec::new();
    let mut last = lines.position(0);
    for token in tree.tokens() {
        let Some(colour) =
            colour(token).and_then(|name| LEGEND.iter().position(|&known| known == name))
        else {
            continue;
        };
        // Not every client takes a token of several lines.
        for span in lines.split(token.span()) {
            let start = lines.position(span.start);
            let end = lines.position(span.end);
            let column = start.column - if start.line == last.line { last.column } else { 0 };
            numbers.extend([start.line - last.line, column, end.column - start.column, colour, 0]);
            last = start;
        }
    }
    numbers
}
