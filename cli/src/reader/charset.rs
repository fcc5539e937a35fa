//! Sets of characters, as `[a-z_]` and `[^#x20]` write them.

use std::fmt::Write;

pub use regex_syntax::hir::ClassUnicode as CharSet;
use regex_syntax::hir::ClassUnicodeRange;

use super::signs::{escape, hexadecimal};

/// These are sets even without brackets.
pub const BARE_RANGES: [&str; 4] = ["0-9", "1-9", "a-z", "A-Z"];

pub fn between(first: char, last: char) -> CharSet {
    of_ranges(vec![(first, last)])
}

pub fn of_ranges(ranges: Vec<(char, char)>) -> CharSet {
    CharSet::new(ranges.into_iter().map(|(first, last)| ClassUnicodeRange::new(first, last)))
}

pub fn holds(set: &CharSet, character: char) -> bool {
    let index = set.ranges().partition_point(|range| range.end() < character);
    set.ranges().get(index).is_some_and(|range| range.start() <= character)
}

/// Whether two characters can be the ends of a run of digits or of letters in one case.
pub fn is_ascending_run(first: char, last: char) -> bool {
    let kinds = [char::is_ascii_digit, char::is_ascii_lowercase, char::is_ascii_uppercase];
    first < last && kinds.iter().any(|is_kind| is_kind(&first) && is_kind(&last))
}

pub fn members(set: &CharSet) -> impl Iterator<Item = char> {
    set.iter().flat_map(|range| range.start()..=range.end())
}

/// Reads what stands between the brackets.
pub fn parse(text: &str) -> Result<CharSet, &'static str> {
    let negated = text.strip_prefix('^').filter(|rest| !rest.is_empty());
    let mut rest = negated.unwrap_or(text);
    let mut ranges = Vec::new();
    while !rest.is_empty() {
        let (first, after) = character(rest)?;
        let (last, after) = match after.strip_prefix('-').filter(|end| !end.is_empty()) {
            Some(end) => character(end)?,
            None => (first, after),
        };
        if last < first {
            return Err("a range in this set of characters runs backwards");
        }
        ranges.push((first, last));
        rest = after;
    }
    let mut set = of_ranges(ranges);
    if negated.is_some() {
        set.negate();
    }
    if set.ranges().is_empty() { Err("this set of characters is empty") } else { Ok(set) }
}

/// The first character of a set's text, which is not empty, and the rest.
fn character(text: &str) -> Result<(char, &str), &'static str> {
    const NO_CHARACTER: &str = "this is not the code of a character";
    let is_code = |digits: &&str| digits.starts_with(|next: char| next.is_ascii_hexdigit());
    if let Some(digits) = text.strip_prefix("#x").filter(is_code) {
        return hexadecimal(digits).ok_or(NO_CHARACTER);
    }
    let mut characters = text.chars();
    let first = characters.next().unwrap_or_default();
    let rest = characters.as_str();
    match (first, characters.next()) {
        ('\\', Some('x' | 'u')) if !rest[1..].starts_with('{') => {
            let end = if rest.starts_with('x') { 3 } else { 5 };
            let code = rest.get(1..end).and_then(hexadecimal).filter(|code| code.1.is_empty());
            Ok((code.ok_or(NO_CHARACTER)?.0, &rest[end..]))
        }
        ('\\', Some('d' | 's' | 'w' | 'p' | 'D' | 'S' | 'W' | 'P')) => {
            Err("EBNF has no named sets of characters, so list them, as in `[0-9]`")
        }
        ('\\', Some(sign)) if sign.is_ascii_punctuation() => Ok((sign, characters.as_str())),
        ('\\', Some(next)) if next.is_alphanumeric() && escape(rest).1 == rest => Err(
            "this set has an unknown escape; write a character as `#x0C`, and a backslash as `\\\\`",
        ),
        ('\\', _) => Ok(escape(rest)),
        _ => Ok((first, rest)),
    }
}

/// The set as one word that is both a regular expression and a class of textbook notation.
pub fn show(set: &CharSet) -> String {
    let mut complement = set.clone();
    complement.negate();
    let is_negated = members(&complement).next().is_some_and(|first| first > '\0');
    let mut text = String::from(if is_negated { "[^" } else { "[" });
    for range in if is_negated { &complement } else { set }.iter() {
        push_character(&mut text, range.start());
        if range.start() < range.end() {
            text.push('-');
            push_character(&mut text, range.end());
        }
    }
    text + "]"
}

fn push_character(text: &mut String, character: char) {
    if character.is_ascii_alphanumeric() || "!$%()*+,.:;=?@_{}".contains(character) {
        text.push(character);
    } else {
        let _ = write!(text, "\\u{{{:x}}}", u32::from(character));
    }
}
