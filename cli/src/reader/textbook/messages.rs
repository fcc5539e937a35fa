//! What the reader of textbook notation can say, a constructor each.

use std::ops::Range;

use super::word::Word;
use crate::reader::messages::{Diagnostic, error, in_shell, warning};
use crate::reader::options::{Notation, Options};

pub fn long_line(offset: usize, limit: usize) -> Box<Diagnostic> {
    error(
        &(offset..offset),
        format!("this line is longer than {limit} bytes"),
        "start a new line before a `|`",
    )
}

pub fn no_arrow(line: &Range<usize>, arrow: &str) -> Box<Diagnostic> {
    error(
        line,
        format!("this line has no arrow: expected a head, and then `{arrow}`"),
        "to go on with the rule above, indent the line or start it with `|`; a comment starts with `#`",
    )
}

pub fn set_notation(line: &Range<usize>) -> Box<Diagnostic> {
    error(
        line,
        "this line belongs to a definition by sets, as in `G = (V, T, P, S)`, and only productions are read",
        "keep only the productions, with no braces around them; the first head is the start, unless `--start` names one",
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

pub fn double_bar(bars: &Range<usize>) -> Box<Diagnostic> {
    error(
        bars,
        "`||` could be a terminal, or an empty alternative between two bars",
        "write `'||'` or `| ε |`",
    )
}

pub fn unclosed_comment(offset: usize) -> Box<Diagnostic> {
    error(&(offset..offset + 2), "this comment is never closed", "end it with `*/`")
}

pub fn unclosed_quote(quote: &Range<usize>) -> Box<Diagnostic> {
    error(
        quote,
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

fn either_spacing(first: Notation, second: Notation, options: &Options) -> String {
    format!("settle it with {} or {}", options.flag_for(first), options.flag_for(second))
}

pub fn taken_as_compact(word: &Word, options: &Options) -> Diagnostic {
    warning(
        &word.bytes,
        format!(
            "`{}` could be one terminal, but is read as a symbol for each character",
            word.text
        ),
        &either_spacing(Notation::Compact, Notation::Spaced, options),
    )
}

pub fn taken_as_spaced(word: &Word, options: &Options) -> Diagnostic {
    warning(
        &word.bytes,
        format!(
            "`{}` could be a symbol for each character, but is read as one terminal",
            word.text
        ),
        &either_spacing(Notation::Spaced, Notation::Compact, options),
    )
}

pub fn kept_whole(word: &Word, options: &Options) -> Diagnostic {
    warning(
        &word.bytes,
        format!("`{}` is read as one terminal, though the grammar is compact", word.text),
        &format!(
            "`--terminals {}` confirms that, and {} splits it",
            word.text,
            options.flag_for(Notation::Compact)
        ),
    )
}

pub fn split_up(bytes: &Range<usize>, word: &str, options: &Options) -> Diagnostic {
    warning(
        bytes,
        format!("`{word}` could be one terminal, but is read as a symbol for each character"),
        &format!(
            "`--terminals {}` keeps it whole, and {} confirms the split",
            in_shell(word),
            options.flag_for(Notation::Compact)
        ),
    )
}

pub fn signs_kept_together(word: &Word) -> Diagnostic {
    warning(
        &word.bytes,
        format!("`{}` could be several signs, but is read as one terminal", word.text),
        &format!(
            "put blanks between the signs, or confirm the terminal with `--terminals {}`",
            in_shell(&word.text)
        ),
    )
}

pub fn slash_as_bar(slash: &Word) -> Diagnostic {
    warning(
        &slash.bytes,
        "the file has no `|`, so `/` is read as parting alternatives",
        "`--slash bar` confirms that, and `--slash terminal` reads a terminal",
    )
}

pub fn slash_as_terminal(slash: &Word) -> Diagnostic {
    warning(
        &slash.bytes,
        "`/` could part alternatives, but is read as a terminal",
        "`--slash terminal` confirms that, and `--slash bar` reads it as `|`",
    )
}

pub fn terminator(word: &Word) -> Diagnostic {
    warning(
        &word.bytes,
        format!("every rule ends in `{}`, so that is read as the end of a rule", word.text),
        "quote it if it is a terminal, or else drop it",
    )
}

pub fn terminator_as_terminal(word: &Word) -> Diagnostic {
    warning(
        &word.bytes,
        format!("`{}` could be the end of the rule, but is read as a terminal", word.text),
        "quote it if it is a terminal, or else drop it",
    )
}

pub fn comma_as_terminal(comma: &Word) -> Diagnostic {
    warning(
        &comma.bytes,
        "`,` is read as a terminal, and not as ISO's sign between symbols",
        "quote it to confirm that; `--notation iso` reads the sign, and needs quotes on the other terminals",
    )
}

/// Such as `{ … }` or `*`, with what that is in EBNF and what it is otherwise.
fn operator(first: &Word, last: &Word) -> (String, &'static str, &'static str) {
    let meaning = match &*first.text {
        "(" => "grouping",
        "[" | "?" => "option",
        _ => "repetition",
    };
    match first.bytes == last.bytes {
        true => (first.text.clone(), meaning, "a terminal"),
        false => (format!("{} … {}", first.text, last.text), meaning, "two terminals"),
    }
}

fn either_reading(operators: &str, terminals: &str, options: &Options) -> String {
    let [ebnf, bnf] = [Notation::Ebnf, Notation::Bnf].map(|notation| options.flag_for(notation));
    format!("{ebnf} {operators}, and {bnf} {terminals}; a sign in quotes is always a terminal")
}

pub fn taken_as_operator(first: &Word, last: &Word, options: &Options) -> Diagnostic {
    let (signs, meaning, terminals) = operator(first, last);
    warning(
        &(first.bytes.start..last.bytes.end),
        format!("`{signs}` is read as EBNF's {meaning}, and not as {terminals}"),
        &either_reading("confirms that", "reads terminals", options),
    )
}

pub fn taken_as_terminal(first: &Word, last: &Word, options: &Options) -> Diagnostic {
    let (signs, meaning, terminals) = operator(first, last);
    warning(
        &(first.bytes.start..last.bytes.end),
        format!("`{signs}` is read as {terminals}, and not as EBNF's {meaning}"),
        &either_reading("reads the operator", "confirms the terminals", options),
    )
}

pub fn taken_as_class(word: &Word, options: &Options) -> Diagnostic {
    warning(
        &word.bytes,
        format!("`{}` is read as any one character of that set", word.text),
        &either_reading("confirms that", "reads terminals", options),
    )
}

pub fn unmatched_bracket(word: &Word) -> Diagnostic {
    warning(
        &word.bytes,
        format!("some `{}` has no partner, so it is read as a terminal", word.text),
        "quote it if that is meant, or else add the missing bracket",
    )
}

pub fn stray_sign(word: &Word) -> Diagnostic {
    warning(
        &word.bytes,
        format!("`{}` is read as a terminal, though other signs have quotes", word.text),
        "quote it or pass `--notation ebnf` if that is meant; a comment starts with `#` or `//`",
    )
}

pub fn line_joined(line: &Range<usize>) -> Diagnostic {
    warning(
        line,
        "this line could be a new alternative, but is read as the rest of the one above",
        "start it with `|` for an alternative, or join it to the line above",
    )
}
