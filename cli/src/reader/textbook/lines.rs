//! Finding each rule's head, and the lines that hold its body.

use std::ops::Range;

use super::messages;
use super::word::{Role, Word};
use crate::reader::messages::{Result, no_rules};
use crate::reader::signs::{
    ARROWS, WEAK_ARROWS, angled_name, block_comment, is_bar, is_bar_or_quote, is_blank, is_prime,
    run_length, without_number,
};

/// The later passes look ahead to the end of a line, from many places in it.
const MAX_LINE_BYTES: usize = 10_000;
/// The starts of comments, and of the fences around a block in Markdown.
const IGNORED: [&str; 3] = ["#", "//", "```"];
const BULLETS: [&str; 5] = ["•", "◦", "▪", "- ", "* "];

/// A rule whose body is still text.
pub struct Outline {
    pub head: Word,
    pub arrow: Range<usize>,
    /// What follows the arrow, and then each continuation line.
    pub lines: Vec<Range<usize>>,
}

/// A line that is neither blank nor a comment, without the blanks around it.
struct Line {
    bytes: Range<usize>,
    indent: usize,
}

pub fn outline(text: &str) -> Result<Vec<Outline>> {
    let lines = lines(text).collect::<Result<Vec<Line>>>()?;
    if let Some(line) = lines.iter().find(|line| line.bytes.len() > MAX_LINE_BYTES) {
        return Err(messages::long_line(line.bytes.start, MAX_LINE_BYTES));
    }
    // Beside real arrows, `S => aSb` is a derivation and `V = {S}` a definition, not a rule.
    let is_rule = |line: &Line| rule_line(text, &line.bytes, &ARROWS).is_some();
    let weak = first_arrow(text).filter(|_| !lines.iter().any(is_rule));
    let arrows = weak.as_ref().map_or(&ARROWS[..], std::slice::from_ref);

    let mut outlines = Vec::<Outline>::new();
    let mut head_indent = 0;
    for Line { bytes, indent } in lines.into_iter().flat_map(|line| split_rules(text, line)) {
        let line = &text[bytes.clone()];
        if let Some(outline) = rule_line(text, &bytes, arrows) {
            if outline.head.text.starts_with('{') {
                return Err(messages::set_notation(&bytes));
            }
            outlines.push(outline);
            head_indent = indent;
            continue;
        }
        let is_open = |outline: &Outline| {
            let last = &text[outline.lines[outline.lines.len() - 1].clone()];
            last.is_empty() || last.ends_with(is_bar)
        };
        let goes_on = line.starts_with(is_bar)
            || line.starts_with("/ ")
            || matches!(line, ";" | ".")
            || arrow_at(line, &ARROWS).is_some()
            || indent > head_indent;
        match outlines.last_mut() {
            Some(outline) if goes_on || is_open(outline) => outline.lines.push(bytes),
            _ if is_set_notation(line) => return Err(messages::set_notation(&bytes)),
            _ if arrows.iter().any(|arrow| line.contains(arrow)) => {
                return Err(messages::bad_head(&bytes));
            }
            _ => return Err(messages::no_arrow(&bytes, weak.unwrap_or("->"))),
        }
    }
    if outlines.is_empty() { Err(no_rules()) } else { Ok(outlines) }
}

/// Such as `G = (V, T, P, S)`, `V = {S, A}`, or a brace around the productions.
fn is_set_notation(line: &str) -> bool {
    let value = line.split_once('=').filter(|(name, _)| !name.ends_with(':'));
    line.starts_with(['{', '}'])
        || value.is_some_and(|(_, value)| value.trim_start().starts_with(['(', '{', '<', '⟨']))
}

/// The arrow of the first line that could be a rule.
pub fn first_arrow(text: &str) -> Option<&str> {
    let arrows = [&ARROWS[..], &WEAK_ARROWS].concat();
    let mut lines = lines(text).map_while(Result::ok);
    lines.find_map(|line| rule_line(text, &line.bytes, &arrows)).map(|rule| &text[rule.arrow])
}

/// The length of the arrow that a text starts with.
pub fn arrow_at(text: &str, arrows: &[&str]) -> Option<usize> {
    arrows.iter().find(|arrow| text.starts_with(**arrow)).map(|arrow| arrow.len())
}

fn lines(text: &str) -> impl Iterator<Item = Result<Line>> {
    let mut offset = 0;
    std::iter::from_fn(move || {
        while offset < text.len() {
            let blanks = run_length(&text[offset..], |next| next != '\n' && is_blank(next));
            let start = offset + blanks;
            let indent = text[offset..][..blanks].chars().count();
            let rest = &text[start..];
            if rest.starts_with("/*") {
                let Ok(length) = block_comment(rest) else {
                    offset = text.len();
                    return Some(Err(messages::unclosed_comment(start)));
                };
                offset = start + length;
                continue;
            }
            let length = rest.find('\n').unwrap_or(rest.len());
            let line = rest[..length].trim_end_matches(is_blank);
            offset = start + length + 1;
            if !line.is_empty() && !IGNORED.iter().any(|sign| line.starts_with(sign)) {
                return Some(Ok(Line { bytes: start..start + line.len(), indent }));
            }
        }
        None
    })
}

/// Makes a line of each rule in `S -> aA, A -> b`.
fn split_rules(text: &str, Line { bytes, indent }: Line) -> Vec<Line> {
    const SEPARATORS: [char; 2] = [',', ';'];
    let line = &text[bytes.clone()];
    let starts_with_rule =
        rule_line(text, &bytes, &ARROWS).is_some_and(|rule| !rule.head.text.contains(SEPARATORS));
    // An arrow in a comment starts no rule.
    let code =
        ["#", "//", "/*"].iter().filter_map(|sign| line.find(sign)).min().unwrap_or(line.len());
    let mut lines = Vec::new();
    let mut start = bytes.start;
    let mut offset = bytes.start;
    for part in line[..code].split(SEPARATORS) {
        let end = offset + part.len();
        let trimmed = end - part.trim_start_matches(is_blank).len()..end;
        if offset > bytes.start && starts_with_rule && rule_line(text, &trimmed, &ARROWS).is_some()
        {
            lines.push(Line { bytes: start..offset - 1, indent });
            start = trimmed.start;
        }
        offset = end + 1;
    }
    let has_separator = !lines.is_empty() && line.ends_with(SEPARATORS);
    lines.push(Line { bytes: start..bytes.end - usize::from(has_separator), indent });
    lines
}

/// A line that reads `head arrow …`, perhaps after a number or a bullet.
fn rule_line(text: &str, bytes: &Range<usize>, arrows: &[&str]) -> Option<Outline> {
    let line = &text[bytes.clone()];
    let unmarked = BULLETS.iter().find_map(|bullet| line.strip_prefix(bullet));
    let unmarked = unmarked.unwrap_or_else(|| without_number(line));
    let line = Some(unmarked.trim_start_matches(is_blank))
        .filter(|rest| arrow_at(rest, arrows).is_none())
        .unwrap_or(line);
    let start = bytes.end - line.len();
    let length = match angled_name(line) {
        Some(length) => length + run_length(&line[length..], is_prime),
        None => {
            let ends = |&(at, next): &(usize, char)| {
                is_blank(next) || arrow_at(&line[at..], arrows).is_some()
            };
            line.char_indices().find(ends)?.0
        }
    };
    if length == 0 || line.starts_with(is_bar_or_quote) {
        return None;
    }
    let rest = line[length..].trim_start_matches(is_blank);
    let arrow = bytes.end - rest.len()..bytes.end - rest.len() + arrow_at(rest, arrows)?;
    let head = Word::new(text, start..start + length, Role::Bare);
    let body = arrow.end..bytes.end;
    Some(Outline { head, arrow, lines: vec![body] })
}
