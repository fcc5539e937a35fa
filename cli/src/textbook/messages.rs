//! What the reader of textbook notation can say, a constructor each.

use std::ops::Range;

use foretoken_analysis::diagnostic::{Diagnostic, Severity};

use super::{Word, span};

fn error(bytes: &Range<usize>, title: impl Into<String>, help: &str) -> Box<Diagnostic> {
    Box::new(Diagnostic::error(span(bytes), title).help(help))
}

fn warning(bytes: &Range<usize>, title: impl Into<String>, help: &str) -> Diagnostic {
    Diagnostic { severity: Severity::Warning, ..*error(bytes, title, help) }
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

pub fn long_line(offset: usize, limit: usize) -> Box<Diagnostic> {
    error(
        &(offset..offset),
        format!("this line is longer than {limit} bytes"),
        "start a new line before a `|`",
    )
}

pub fn no_arrow(line: &Range<usize>) -> Box<Diagnostic> {
    error(
        line,
        "this line has no arrow: expected `->`, `→`, `::=` or `⟼` after a head",
        "to go on with the rule above, indent the line or start it with `|`; a comment starts with `#`",
    )
}

pub fn bad_head(line: &Range<usize>) -> Box<Diagnostic> {
    error(
        line,
        "a rule needs exactly one unquoted symbol before its arrow",
        "write a name of several words as `if_statement` or `<if statement>`",
    )
}

pub fn second_arrow(arrow: &Range<usize>) -> Box<Diagnostic> {
    error(
        arrow,
        "an arrow stands inside the body of a rule",
        "give each rule a line of its own, with one symbol before the arrow; quote an arrow that is a terminal",
    )
}

pub fn line_without_bar(line: &Range<usize>) -> Box<Diagnostic> {
    error(
        line,
        "this line could be a new alternative, or the rest of the one above",
        "start it with `|`, or join it to the line above",
    )
}

pub fn double_bar(offset: usize) -> Box<Diagnostic> {
    error(
        &(offset..offset + 2),
        "`||` could be a terminal, or an empty alternative between two bars",
        "write `'||'` or `| ε |`",
    )
}

pub fn unclosed_comment(offset: usize) -> Box<Diagnostic> {
    error(&(offset..offset + 2), "this comment is never closed", "end it with `*/`")
}

pub fn unclosed_quote(offset: usize, quote: char) -> Box<Diagnostic> {
    error(
        &(offset..offset + quote.len_utf8()),
        "this quote is not closed on its line",
        r#"a prime follows its name with no blank; as terminals, write `"'"`, `'"'` and `'\\'`"#,
    )
}

pub fn comment_or_terminal(offset: usize, sign: &str) -> Box<Diagnostic> {
    error(
        &(offset..offset + sign.len()),
        format!("`{sign}` could start a comment here, or be a terminal"),
        "pass `--comments anywhere` for a comment; quote it or pass `--comments line-start` for a terminal",
    )
}

pub fn leading_bar(arrow: &Range<usize>) -> Diagnostic {
    warning(
        arrow,
        "nothing stands before the first `|`, so this rule has an empty alternative",
        "write `ε` if that is meant, or else drop the first `|`",
    )
}

pub fn taken_as_compact(word: &Word) -> Diagnostic {
    warning(
        &word.bytes,
        format!(
            "`{}` could be one terminal, but is read as a symbol for each character",
            word.text
        ),
        "settle it with `--notation compact` or `--notation spaced`",
    )
}

pub fn taken_as_spaced(word: &Word) -> Diagnostic {
    warning(
        &word.bytes,
        format!(
            "`{}` could be a symbol for each character, but is read as one terminal",
            word.text
        ),
        "settle it with `--notation spaced` or `--notation compact`",
    )
}

pub fn kept_whole(word: &Word) -> Diagnostic {
    warning(
        &word.bytes,
        format!("`{}` is read as one terminal, though the grammar is compact", word.text),
        &format!("`--terminals {}` confirms that, and `--notation compact` splits it", word.text),
    )
}

pub fn no_repetition(word: &Word) -> Diagnostic {
    warning(
        &word.bytes,
        format!("`{}` is read as a terminal: textbook notation has no repetition", word.text),
        "put a blank before it if that is meant; `--notation spaced` keeps it in the word before it",
    )
}

pub fn sign_among_symbols(word: &Word) -> Diagnostic {
    warning(
        &word.bytes,
        format!("`{}` stands beside other symbols, so it is read as a terminal", word.text),
        "quote it if that is meant, or else drop it",
    )
}

pub fn no_rule_for(word: &Word) -> Diagnostic {
    warning(
        &word.bytes,
        format!("`{}` has no rule, so it is read as a terminal", word.text),
        "quote it if that is meant, or else give it a rule",
    )
}

pub fn terminator(word: &Word) -> Diagnostic {
    warning(
        &word.bytes,
        format!("every rule ends in `{}`, so that is read as the end of a rule", word.text),
        "quote it if it is a terminal, or else drop it",
    )
}
