//! Finding each rule's head, and the lines that hold its body.

use std::ops::Range;

use super::words::is_bar;
use super::{ARROWS, Result, Word, angled_name, is_blank, is_prime, messages};

/// The later passes look ahead to the end of a line, from many places in it.
const MAX_LINE_BYTES: usize = 10_000;

/// A rule whose body is still text.
pub struct Outline {
    pub head: Word,
    pub arrow: Range<usize>,
    /// What follows the arrow, and then each continuation line.
    pub lines: Vec<Range<usize>>,
}

pub fn outline(text: &str) -> Result<Vec<Outline>> {
    let is_stray = |character: char| character.is_control() && !character.is_whitespace();
    if let Some((offset, character)) = text.char_indices().find(|found| is_stray(found.1)) {
        return Err(messages::control_character(offset, character));
    }
    let mut outlines: Vec<Outline> = Vec::new();
    let (mut offset, mut head_indent) = (0, 0);
    while offset < text.len() {
        let indent = text[offset..].chars().take_while(|&next| next != '\n' && is_blank(next));
        let (start, depth) = indent.fold((offset, 0), |(at, n), c| (at + c.len_utf8(), n + 1));
        if let Some(comment) = text[start..].strip_prefix("/*") {
            let length = comment.find("*/").ok_or_else(|| messages::unclosed_comment(start))?;
            offset = start + length + 4;
            continue;
        }
        let end = text[start..].find('\n').map_or(text.len(), |length| start + length);
        if end - start > MAX_LINE_BYTES {
            return Err(messages::long_line(start, MAX_LINE_BYTES));
        }
        let line = text[start..end].trim_end_matches(is_blank);
        let bytes = start..start + line.len();
        offset = end + 1;
        if line.is_empty() || line.starts_with('#') || line.starts_with("//") {
            continue;
        }
        if let Some(outline) = rule_line(text, bytes.clone()) {
            outlines.push(outline);
            head_indent = depth;
            continue;
        }
        let is_open = |outline: &Outline| {
            let last = &text[outline.lines[outline.lines.len() - 1].clone()];
            last.is_empty() || last.ends_with(is_bar)
        };
        let goes_on = line.starts_with(is_bar) || arrow_at(line).is_some() || depth > head_indent;
        match outlines.last_mut() {
            Some(outline) if goes_on || is_open(outline) => outline.lines.push(bytes),
            _ if ARROWS.iter().any(|arrow| line.contains(arrow)) => {
                return Err(messages::bad_head(&bytes));
            }
            _ => return Err(messages::no_arrow(&bytes)),
        }
    }
    if outlines.is_empty() { Err(messages::no_rules()) } else { Ok(outlines) }
}

/// The length of the arrow that a text starts with.
pub fn arrow_at(text: &str) -> Option<usize> {
    ARROWS.iter().find(|arrow| text.starts_with(**arrow)).map(|arrow| arrow.len())
}

/// A line that reads `head arrow …`, perhaps after a number.
fn rule_line(text: &str, bytes: Range<usize>) -> Option<Outline> {
    let line = without_number(&text[bytes.clone()]);
    let start = bytes.end - line.len();
    let length = match angled_name(line) {
        Some(length) => line.len() - line[length..].trim_start_matches(is_prime).len(),
        None => {
            let ends =
                |&(at, next): &(usize, char)| is_blank(next) || arrow_at(&line[at..]).is_some();
            line.char_indices().find(ends)?.0
        }
    };
    if length == 0 || line.starts_with(super::words::is_bar_or_quote) {
        return None;
    }
    let rest = line[length..].trim_start_matches(is_blank);
    let arrow = bytes.end - rest.len()..bytes.end - rest.len() + arrow_at(rest)?;
    let body = arrow.end..bytes.end;
    Some(Outline { head: Word::bare(text, start..start + length), arrow, lines: vec![body] })
}

/// Books number their productions: `1.`, `1)`, `1:` or `(1)`.
fn without_number(line: &str) -> &str {
    let digits = line.strip_prefix('(').unwrap_or(line);
    let rest = digits.trim_start_matches(|next: char| next.is_ascii_digit());
    match rest.strip_prefix(['.', ')', ':']).map(|rest| rest.trim_start_matches(is_blank)) {
        Some(rule) if rest.len() < digits.len() && arrow_at(rest).is_none() => rule,
        _ => line,
    }
}
