//! Cutting bodies into alternatives, and those into words and quoted terminals.

use std::collections::BTreeSet;
use std::ops::Range;

use foretoken_analysis::diagnostic::Diagnostic;

use super::lines::{Outline, arrow_at};
use super::{
    Alternative, Comments, Heads, Result, Rule, Word, angled_name, is_blank, is_mark, is_prime,
    messages,
};

pub fn cut(
    text: &str,
    outlines: Vec<Outline>,
    heads: &Heads,
    comments: Option<Comments>,
    warnings: &mut Vec<Diagnostic>,
) -> Result<Vec<Rule>> {
    let lines = outlines.iter().flat_map(|outline| &outline.lines);
    let words = lines.flat_map(|line| {
        text[line.clone()].split_whitespace().take_while(|word| comment_sign(word).is_none())
    });
    let cutter = Cutter {
        text,
        heads,
        comments,
        symbols: words.chain(heads.iter().map(String::as_str)).collect(),
        has_primed_heads: heads.iter().any(|head| head.contains('\'')),
        has_angled_heads: heads.iter().any(|head| angled_name(head).is_some()),
    };
    outlines.into_iter().map(|outline| cutter.rule(outline, warnings)).collect()
}

struct Cutter<'a> {
    text: &'a str,
    heads: &'a Heads,
    comments: Option<Comments>,
    /// The words that are surely no part of a comment.
    symbols: BTreeSet<&'a str>,
    has_primed_heads: bool,
    has_angled_heads: bool,
}

impl Cutter<'_> {
    fn rule(&self, outline: Outline, warnings: &mut Vec<Diagnostic>) -> Result<Rule> {
        let mut alternatives = vec![Alternative { opener: outline.arrow, words: Vec::new() }];
        let starts_below = outline.lines[0].is_empty();
        for (index, mut line) in outline.lines.into_iter().enumerate() {
            let rest = &self.text[line.clone()];
            let is_open = alternatives.last().is_some_and(|last| last.words.is_empty());
            if let Some(length) = arrow_at(rest).filter(|_| index > 0) {
                let opener = line.start..line.start + length;
                line.start = opener.end;
                alternatives.push(Alternative { opener, words: Vec::new() });
            } else if starts_below && index == 1 && rest.starts_with(is_bar) {
                warnings.push(messages::leading_bar(&alternatives[0].opener));
            } else if starts_below && index == 2 && !is_open && !rest.starts_with(is_bar) {
                return Err(messages::line_without_bar(&line));
            }
            self.line(line, &mut alternatives)?;
        }
        Ok(Rule { head: outline.head, alternatives })
    }

    fn line(&self, line: Range<usize>, alternatives: &mut Vec<Alternative>) -> Result<()> {
        let mut offset = line.start;
        loop {
            let rest = self.text[offset..line.end].trim_start_matches(is_blank);
            let start = line.end - rest.len();
            let Some(first) = rest.chars().next() else { return Ok(()) };
            let last = alternatives.len() - 1;
            let words = &mut alternatives[last].words;
            if rest.starts_with("||") {
                return Err(messages::double_bar(start));
            } else if is_bar(first) {
                offset = start + first.len_utf8();
                alternatives.push(Alternative { opener: start..offset, words: Vec::new() });
            } else if let Some(length) = arrow_at(rest) {
                return Err(messages::second_arrow(&(start..start + length)));
            } else if let Some(length) = rest.strip_prefix("/*").and_then(|rest| rest.find("*/")) {
                offset = start + length + 4;
            } else if start > offset && self.starts_comment(start, rest, words.is_empty())? {
                return Ok(());
            } else if closing_quote(first).is_some() {
                let (text, length) =
                    quoted(rest).ok_or_else(|| messages::unclosed_quote(start, first))?;
                offset = start + length;
                words.push(Word { text, bytes: start..offset, is_quoted: true });
            } else {
                offset = start + self.word_length(rest);
                words.push(Word::bare(self.text, start..offset));
            }
        }
    }

    /// `#` and `//` are terminals in many books, so only what follows tells a comment.
    fn starts_comment(&self, start: usize, rest: &str, opens_alternative: bool) -> Result<bool> {
        let Some(sign) = comment_sign(rest) else { return Ok(false) };
        if let Some(comments) = self.comments {
            return Ok(comments == Comments::Anywhere);
        }
        let after = rest[sign.len()..].trim_start_matches(is_blank);
        if after.starts_with(is_bar) || after.is_empty() && (opens_alternative || sign == "#") {
            return Ok(false);
        }
        let is_symbol = |word: &str| self.symbols.contains(word);
        let is_prose = |word: &str| {
            let letters = word.chars().filter(|letter| letter.is_alphabetic()).count();
            !is_symbol(word) && (letters >= 3 || sign == "//")
        };
        let goes_on =
            after.contains(is_bar) && after.split_whitespace().next().is_some_and(is_symbol);
        if !goes_on && after.split_whitespace().any(is_prose) {
            return Ok(true);
        }
        Err(messages::comment_or_terminal(start, sign))
    }

    fn word_length(&self, rest: &str) -> usize {
        // A head may hold any character, but none is this long.
        let blank = rest.char_indices().take(200).find(|&(_, next)| is_blank(next));
        let whole = blank.map_or(rest.len(), |(length, _)| length);
        if self.heads.contains(&rest[..whole]) {
            return whole;
        }
        let (mut length, mut takes_prime) = (0, false);
        while let Some(next) = rest[length..].chars().next() {
            let here = &rest[length..];
            if let Some(name) = angled_name(here).filter(|_| self.has_angled_heads) {
                (length, takes_prime) = (length + name, true);
                continue;
            }
            // In `'('E')'` the mark after E opens a quote, and in `TE'` it is a prime.
            let is_primed = is_prime(next)
                && takes_prime
                && (self.has_primed_heads
                    || quoted(here).is_none_or(|(text, _)| text.contains(' ')));
            let ends = is_blank(next) || is_bar_or_quote(next) || arrow_at(here).is_some();
            if ends && !is_primed && length > 0 {
                break;
            }
            (length, takes_prime) =
                (length + next.len_utf8(), is_primed || next.is_alphanumeric() || is_mark(next));
        }
        length
    }
}

pub fn is_bar(character: char) -> bool {
    matches!(character, '|' | '∣' | '│' | '｜')
}

pub fn is_bar_or_quote(character: char) -> bool {
    is_bar(character) || closing_quote(character).is_some()
}

fn comment_sign(text: &str) -> Option<&'static str> {
    ["#", "//"].into_iter().find(|sign| text.starts_with(sign))
}

/// Word processors curl quotes, and not always the right way.
fn closing_quote(opener: char) -> Option<&'static [char]> {
    match opener {
        '\'' => Some(&['\'']),
        '"' => Some(&['"']),
        '‘' | '’' => Some(&['’', '‘', '\'']),
        '“' | '”' | '„' => Some(&['”', '“', '"']),
        _ => None,
    }
}

/// The terminal that a text starts with, and its length with the quotes.
fn quoted(text: &str) -> Option<(String, usize)> {
    let mut characters = text.chars();
    let (closers, mut terminal) = (closing_quote(characters.next()?)?, String::new());
    loop {
        match characters.next()? {
            '\\' => {
                let (character, rest) = escape(characters.as_str());
                terminal.push(character);
                characters = rest.chars();
            }
            next if closers.contains(&next) => {
                return Some((terminal, text.len() - characters.as_str().len()));
            }
            next => terminal.push(next),
        }
    }
}

/// What a backslash before `text` stands for, and the rest. With no known escape, it is itself.
fn escape(text: &str) -> (char, &str) {
    let code_point = || {
        let digits = text.strip_prefix("u{")?;
        let rest = digits.trim_start_matches(|digit: char| digit.is_ascii_hexdigit());
        let code = u32::from_str_radix(&digits[..digits.len() - rest.len()], 16).ok()?;
        Some((char::from_u32(code)?, rest.strip_prefix('}')?))
    };
    match text.chars().next() {
        Some('n') => ('\n', &text[1..]),
        Some('r') => ('\r', &text[1..]),
        Some('t') => ('\t', &text[1..]),
        Some('0') => ('\0', &text[1..]),
        Some(same @ ('\\' | '\'' | '"')) => (same, &text[1..]),
        _ => code_point().unwrap_or(('\\', text)),
    }
}
