//! What the reader of yacc's files can say, a constructor each.

use std::ops::Range;

use crate::reader::messages::{self, Diagnostic, error, warning};

const SHAPE: &str =
    "this file is read as yacc's, where a rule reads `sum : sum '+' NUM { … } | NUM ;`";

pub fn syntax(cause: &foretoken::Error, text: &str) -> Box<Diagnostic> {
    let start = cause.span().start;
    match text[start..].lines().next().unwrap_or_default() {
        line if line.starts_with("->") && line.contains(':') => error(
            &(start..start + 2),
            "a type after a rule's head is grmtools' dialect of yacc, which the workbench does not read",
            "remove each `-> Type`, so that a rule reads `sum : …`",
        ),
        _ => messages::syntax(cause, SHAPE),
    }
}

pub fn no_rules() -> Box<Diagnostic> {
    error(&(0..0), "there is no rule in this file", SHAPE)
}

pub fn no_head(bytes: &Range<usize>) -> Box<Diagnostic> {
    error(bytes, "this alternative comes before any rule", SHAPE)
}

pub fn token_with_rule(bytes: &Range<usize>, name: &str) -> Box<Diagnostic> {
    error(bytes, format!("`{name}` is a token, but has a rule"), "remove one or the other")
}

pub fn start_without_rule(bytes: &Range<usize>) -> Box<Diagnostic> {
    error(bytes, "the start symbol has no rule", "name the head of a rule after `%start`")
}

pub fn empty_among_symbols(bytes: &Range<usize>) -> Box<Diagnostic> {
    error(bytes, "`%empty` stands in an alternative that is not empty", "remove it, or add a `|`")
}

pub fn second_precedence(bytes: &Range<usize>) -> Box<Diagnostic> {
    error(bytes, "this token has a precedence already", "list it in only one declaration")
}

pub fn undeclared(bytes: &Range<usize>, name: &str) -> Diagnostic {
    warning(
        bytes,
        format!("`{name}` has no rule and is not declared, so it is read as a terminal"),
        &format!("write `%token {name}` if that is meant, or else give it a rule"),
    )
}

pub fn unknown_precedence(bytes: &Range<usize>) -> Diagnostic {
    warning(
        bytes,
        "this `%prec` names a symbol that has no precedence",
        "list the symbol after `%left`, `%right`, `%nonassoc` or `%precedence`",
    )
}

pub fn further_start(bytes: &Range<usize>) -> Diagnostic {
    warning(bytes, "only the first start symbol is used", "`--start` picks another")
}

pub fn end_as_terminal(bytes: &Range<usize>) -> Diagnostic {
    warning(
        bytes,
        "this token stands for the end of input, but is read as an ordinary terminal",
        "write it out at the end of a text to parse",
    )
}

pub fn unknown_directive(bytes: &Range<usize>, name: &str) -> Diagnostic {
    warning(
        bytes,
        format!("`{name}` is no directive of yacc or Bison, so it is skipped"),
        "those that shape a grammar are `%token`, `%start`, `%left`, `%right`, `%nonassoc` and `%precedence`",
    )
}
