//! The edits that are worth trying at a place, and what each costs.
//!
//! The costs say how much of the author's text an edit drops, and how much it makes up.
//! So a comma is cheaper than to drop a word, and that is cheaper than a new keyword.

use alloc::vec::Vec;

use super::edit::{Attempt, Edit, Removal};
use super::indentation::indent_after;
use crate::format::{Spelling, TerminalId};
use crate::lexer::{Content, Lexeme};
use crate::text::{is_line_end, nearest};

mod cost {
    pub(super) const RESPELLING: usize = 1;
    pub(super) const SEPARATOR: usize = 1;
    /// The one literal that brings the end nearer, such as `)`.
    pub(super) const CLOSER: usize = 2;
    /// A name or number that the grammar requires.
    pub(super) const MISSING_VALUE: usize = 3;
    /// One of several literals that bring the end nearer.
    pub(super) const GUESS: usize = 4;
    /// A token that starts something new.
    pub(super) const INVENTION: usize = 6;
    pub(super) const COMMENT: usize = 1;
    /// To remove anything at all, and for each word and each other token that goes.
    pub(super) const REMOVAL: usize = 1;
    pub(super) const WORD: usize = 1;
    pub(super) const OTHER: usize = 2;
}

const MAX_REMOVED_TOKENS: usize = 8;
const MAX_SKIPPED_TOKENS: usize = 64;
const MAX_REMOVED_LINES: usize = 6;
const MAX_REMOVED_BYTES: usize = 2000;
/// How many tokens are put in to finish a line, and to finish the text.
const MAX_CLOSERS: (usize, usize) = (5, 20);

/// How other languages start a comment, and end it.
const COMMENTS: [(&str, &str); 8] = [
    ("//", "\n"),
    ("#", "\n"),
    ("--", "\n"),
    ("/*", "*/"),
    ("(*", "*)"),
    ("<!--", "-->"),
    (";", "\n"),
    ("%", "\n"),
];

/// The error that is to be mended.
pub(super) struct Fault<'a> {
    /// How many tokens fit before it.
    pub(super) position: usize,
    pub(super) token: Lexeme,
    pub(super) suggestion: Option<&'a str>,
    /// Where the word at a cursor starts, if the text ends at one.
    pub(super) cursor: Option<usize>,
}

impl Fault<'_> {
    /// Whether no edit may go past a token.
    #[inline]
    pub(super) fn is_last(&self, token: Lexeme) -> bool {
        token.terminal == TerminalId::END || self.cursor.is_some_and(|cursor| token.end > cursor)
    }
}

/// An edit that has been made.
#[derive(Clone)]
pub(super) struct Candidate<'input> {
    pub(super) edit: Edit,
    pub(super) cost: usize,
    pub(super) attempt: Attempt<'input>,
}

impl<'input> Candidate<'input> {
    #[inline]
    fn unedited(site: &Attempt<'input>) -> Self {
        let edit = Edit::removing(site.notes.position, Removal::Tokens(0));
        Self { edit, cost: 0, attempt: site.clone() }
    }

    /// Skips up to `limit` tokens, to a place where the parse can go on.
    #[inline]
    pub(super) fn resync(site: &Attempt<'input>, limit: usize) -> Option<Self> {
        let mut own = Self::unedited(site);
        own.edit.removal = Removal::Resync(limit);
        let is_found = own.attempt.remove(&own.edit.removal);
        own.cost = cost::INVENTION + cost::OTHER * own.attempt.notes.edited;
        is_found.then_some(own)
    }

    /// Whether it only respells a keyword, or removes a comment. Any other removal costs more.
    #[inline]
    pub(super) fn is_known_slip(&self) -> bool {
        self.edit.removal != Removal::Tokens(0) && self.cost <= cost::RESPELLING.max(cost::COMMENT)
    }
}

/// Makes the edits at one place.
pub(super) struct Editor<'a, 'input> {
    fault: &'a Fault<'a>,
    /// The token at the place.
    first: Lexeme,
    /// That of the line that is edited, and whether the line after the removal has more.
    indent: usize,
    is_before_block: bool,
    found: &'a mut dyn FnMut(Candidate<'input>),
}

impl<'a, 'input> Editor<'a, 'input> {
    /// Of two that cost the same, the one that is found first is the better.
    #[inline]
    pub(super) fn find(
        site: &Attempt<'input>,
        fault: &'a Fault<'a>,
        found: &'a mut dyn FnMut(Candidate<'input>),
    ) {
        let (unedited, first) = (Candidate::unedited(site), site.peek());
        let own_line = indent_after(site.reader.source.text().bytes, first.start..first.start);
        let indent =
            own_line.map_or(site.indentation.indent(), |own| own.min(site.indentation.indent()));
        let mut editor = Self { fault, first, indent, is_before_block: false, found };
        editor.remove_tokens(unedited.clone());
        editor.is_before_block = false;
        if site.reader.machine.tables.lexer.layout.is_none() {
            editor.remove_text(&unedited);
        }
        if site.notes.position == fault.position
            && let Some(candidate) = Candidate::resync(site, MAX_SKIPPED_TOKENS)
        {
            (editor.found)(candidate);
        }
    }

    #[inline]
    fn remove_tokens(&mut self, mut base: Candidate<'input>) {
        let (text, mut next) = (base.attempt.reader.source.text(), self.first);
        for count in 0..=MAX_REMOVED_TOKENS {
            let reaches_error = base.edit.position + count >= self.fault.position;
            let indent = indent_after(text.bytes, next.start..next.start);
            let ends_line = next.terminal == TerminalId::END || indent.is_some();
            self.is_before_block = indent.is_some_and(|own| own > self.indent);
            if count > 0 && (count == 1 || reaches_error || ends_line) {
                (self.found)(base.clone());
            }
            // A line that is half typed may lack anything.
            if count <= 1 + usize::from(ends_line) {
                self.insert_any(&base, ends_line);
            }
            if reaches_error || ends_line {
                self.close(
                    base.clone(),
                    if next.terminal == TerminalId::END { MAX_CLOSERS.1 } else { MAX_CLOSERS.0 },
                );
            }
            if self.fault.is_last(next) {
                return;
            }
            let is_word = text.bytes.get(next.start).is_some_and(u8::is_ascii_alphabetic)
                || next.terminal == TerminalId::INVALID;
            // Before a cursor, a keyword is the best sign of where the author is.
            let is_word = is_word
                && (self.fault.cursor.is_none()
                    || next.terminal == TerminalId::INVALID
                    || base
                        .attempt
                        .reader
                        .machine
                        .tables
                        .terminal(next.terminal)
                        .literal()
                        .is_none());
            base.cost += if count == 0 { cost::REMOVAL } else { 0 }
                + if is_word { cost::WORD } else { cost::OTHER };
            base.cost += text
                .bytes
                .get(next.span())
                .map_or(0, |own| cost::OTHER * usize::from(own.trim_ascii().contains(&b'\n')));
            base.attempt.remove(&Removal::Tokens(1));
            (base.edit.removal, next) = (Removal::Tokens(count + 1), base.attempt.peek());
        }
    }

    /// Puts in each token that fits, alone or with closers after it.
    #[inline]
    fn insert_any(&mut self, base: &Candidate<'input>, ends_line: bool) {
        let mut own = base.attempt.clone();
        let (tables, distance) = (own.reader.machine.tables, own.distance());
        let is_in_brackets = own.reader.machine.innermost_opener().is_some_and(|opener| {
            own.reader.machine.accepts(opener.closer)
                && tables
                    .terminal(opener.closer)
                    .literal()
                    .is_some_and(|own| !own.starts_with(char::is_alphabetic))
        });
        let (mut all, mut closers) = (Vec::new(), 0);
        for terminal in tables.tokens() {
            if !own.reader.machine.expects(terminal) {
                continue;
            }
            let (mut candidate, respelling) = (base.clone(), self.respelling(base, terminal));
            let token = Lexeme {
                end: respelling.map_or(self.first.start, |_| self.first.end),
                ..Lexeme::invented(terminal, self.first.start)
            };
            if candidate.attempt.insert(token) {
                candidate.edit.inserted.push(token);
                let is_closer = candidate.attempt.distance() < distance;
                closers += usize::from(is_closer);
                all.push((is_closer, terminal, respelling, candidate));
            }
        }

        for (is_closer, terminal, respelling, mut candidate) in all {
            let is_separator = candidate.attempt.notes.has_separator
                || matches!(tables.terminal(terminal).literal(), Some("," | ";"));
            let own = match (is_closer, tables.terminals[terminal].spelling == Spelling::Pattern) {
                (true, true) => cost::MISSING_VALUE,
                (true, false) if closers == 1 || is_separator => cost::CLOSER,
                (true, false) => cost::GUESS,
                (false, false) if is_separator => cost::SEPARATOR,
                (false, _) => cost::INVENTION,
            };
            candidate.edit.is_opening = own == cost::INVENTION
                && tables
                    .terminal(terminal)
                    .literal()
                    .is_none_or(|own| own.starts_with(char::is_alphabetic));
            candidate.cost = respelling.unwrap_or(candidate.cost + own);
            if respelling.is_none() && !(is_separator && is_in_brackets) {
                candidate.attempt.indentation.note_edit();
            }
            (self.found)(candidate.clone());
            if ends_line {
                // A separator that may be left out must not make the closers after it cheaper.
                candidate.cost += usize::from(is_separator && !is_closer);
                self.close(candidate, MAX_CLOSERS.0);
            }
        }
    }

    /// The cost, if the one word that is removed is a slip for this keyword, or the start of it.
    #[inline]
    fn respelling(&self, base: &Candidate<'input>, terminal: TerminalId) -> Option<usize> {
        let reader = &base.attempt.reader;
        let keyword = reader
            .machine
            .tables
            .terminal(terminal)
            .literal()
            .filter(|_| base.edit.removal == Removal::Tokens(1))?;
        let word = reader.source.text().bytes.get(self.first.span())?;
        let word = str::from_utf8(word)
            .ok()
            .filter(|own| own.len() > 1 && own.starts_with(char::is_alphabetic))?;
        let is_near = keyword.starts_with(word) || nearest(word, [keyword]).is_some();
        is_near.then_some(if self.fault.suggestion == Some(keyword) { 0 } else { cost::RESPELLING })
    }

    /// Puts in more and more of the shortest way to the end.
    #[inline]
    fn close(&mut self, mut candidate: Candidate<'input>, limit: usize) {
        candidate.attempt.indentation.note_edit();
        for _ in 0..limit {
            if self.is_before_block {
                self.open(&mut candidate);
            }
            let Some(token) =
                candidate.attempt.closer().map(|own| Lexeme::invented(own, self.first.start))
            else {
                return;
            };
            if !candidate.attempt.insert(token) {
                return;
            }
            let is_value = candidate.attempt.reader.machine.tables.terminals[token.terminal]
                .spelling
                == Spelling::Pattern;
            candidate.cost += if candidate.edit.inserted.is_empty() {
                cost::GUESS
            } else {
                1 + usize::from(is_value)
            };
            candidate.edit.inserted.push(token);
            (self.found)(candidate.clone());
        }
    }

    /// Puts in each opening bracket that fits.
    #[inline]
    fn open(&mut self, base: &mut Candidate<'input>) {
        let tables = base.attempt.reader.machine.tables;
        for terminal in tables.tokens() {
            let is_bracket = tables
                .terminal(terminal)
                .literal()
                .is_some_and(|own| matches!(own.as_bytes(), [.., b'(' | b'[' | b'{']));
            if is_bracket
                && !base.edit.inserted.is_empty()
                && base.attempt.reader.machine.accepts(terminal)
            {
                let (mut candidate, token) = (
                    Candidate { cost: base.cost + cost::CLOSER, ..base.clone() },
                    Lexeme::invented(terminal, self.first.start),
                );
                candidate.edit.inserted.push(token);
                if candidate.attempt.insert(token) {
                    (self.found)(candidate);
                }
            }
        }
    }

    /// Removes a comment of another language, or all up to the end of one of the next lines.
    #[inline]
    fn remove_text(&mut self, base: &Candidate<'input>) {
        let (text, start) = (base.attempt.reader.source.text(), self.first.start);
        let is_first = starts_line(text, self.first);
        let Some(rest) = text
            .bytes
            .get(start..self.fault.cursor.unwrap_or(text.len()))
            .filter(|_| is_first || base.edit.position + 1 >= self.fault.position)
        else {
            return;
        };
        let is_whole = rest.len() <= MAX_REMOVED_BYTES && self.fault.cursor.is_none();
        let rest = &rest[..rest.len().min(MAX_REMOVED_BYTES)];
        let mut line_ends = Vec::new();
        for at in 1..=rest.len() {
            let is_end = if at < rest.len() { is_line_end(rest[at]) } else { is_whole };
            if is_end && !is_line_end(rest[at - 1]) {
                line_ends.push(at);
            }
        }
        if (is_first || base.edit.position == self.fault.position)
            && let Some(length) = comment_length(rest, &line_ends, is_first)
        {
            self.remove_bytes(base, length, cost::COMMENT);
        }
        line_ends.truncate(MAX_REMOVED_LINES);
        for &length in &line_ends {
            if start + length >= self.fault.token.start {
                self.remove_bytes(base, length, text_cost(&rest[..length]));
            }
        }
    }

    #[inline]
    fn remove_bytes(&mut self, base: &Candidate<'input>, length: usize, cost: usize) {
        let mut candidate = Candidate { cost, ..base.clone() };
        candidate.edit.removal = Removal::Text(self.first.start..self.first.start + length);
        candidate.attempt.remove(&candidate.edit.removal);
        (self.found)(candidate.clone());
        self.close(candidate, MAX_CLOSERS.0);
    }
}

#[inline]
fn starts_line(text: Content<'_>, token: Lexeme) -> bool {
    indent_after(text.bytes, token.start..token.start).is_some()
}

/// The length of the comment that a text starts with, along with those right below it.
#[inline]
fn comment_length(text: &[u8], line_ends: &[usize], starts_line: bool) -> Option<usize> {
    // The last two are common signs, so they count only at the start of a line.
    let known = &COMMENTS[..COMMENTS.len() - if starts_line { 0 } else { 2 }];
    let (opener, closer) = known.iter().find(|own| text.starts_with(own.0.as_bytes()))?;
    if *closer != "\n" {
        let at =
            (opener.len()..text.len()).find(|&at| text[at..].starts_with(closer.as_bytes()))?;
        return Some(at + closer.len());
    }
    line_ends
        .iter()
        .find(|&&end| !text[end..].trim_ascii_start().starts_with(opener.as_bytes()))
        .copied()
}

/// About what it would cost to remove the tokens of a text.
#[inline]
fn text_cost(text: &[u8]) -> usize {
    let (mut sum, mut is_in_word) = (2 * cost::REMOVAL, false);
    for &byte in text {
        if byte.is_ascii_alphanumeric() && !is_in_word {
            sum += cost::WORD;
        } else if byte.is_ascii_punctuation() || byte == b'\n' {
            sum += cost::OTHER;
        }
        is_in_word = byte.is_ascii_alphanumeric();
    }
    sum
}
