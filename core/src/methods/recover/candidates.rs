//! The edits that are worth trying at a place, and what each costs.
//!
//! The costs say how much of the author's text an edit drops, and how much it makes up.
//! So a comma is cheaper than to drop a word, and that is cheaper than a new keyword.

use alloc::vec::Vec;

use super::correction::{Correction, Corrector};
use super::edit::{DryRun, Edit, Removal, undo_modes};
use super::indentation::indent_after;
use crate::format::{Spelling, Tables, TerminalId};
use crate::lexer::{Content, Lexeme};
use crate::text::{is_line_end, nearest, twin};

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
const MAX_LINE_CLOSERS: usize = 5;
const MAX_TEXT_CLOSERS: usize = 20;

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
    pub(super) fn is_last(&self, token: Lexeme) -> bool {
        token.terminal == TerminalId::END || self.cursor.is_some_and(|cursor| token.end > cursor)
    }
}

/// An edit that has been made.
#[derive(Clone)]
pub(super) struct Candidate<'input> {
    pub(super) edit: Edit,
    pub(super) cost: usize,
    pub(super) run: DryRun<'input>,
}

impl<'input> Candidate<'input> {
    fn unedited(site: &DryRun<'input>) -> Self {
        let edit = Edit::removing(site.notes.position, Removal::Tokens(0));
        Self { edit, cost: 0, run: site.clone() }
    }

    /// Skips up to `limit` tokens, to a place where the parse can go on.
    pub(super) fn resync(site: &DryRun<'input>, limit: usize) -> Option<Self> {
        let mut candidate = Self::unedited(site);
        candidate.edit.removal = Removal::Resync(limit);
        let is_found = candidate.run.remove(&candidate.edit.removal);
        candidate.cost = cost::INVENTION + cost::OTHER * candidate.run.notes.edited;
        is_found.then_some(candidate)
    }

    /// Whether it puts another sign in place of one such as `−`, which would change what the text means.
    fn replaces_lookalike(&self, text: Content<'_>, start: usize, fault: &Fault<'_>) -> bool {
        let tables = self.run.reader.machine.tables;
        let is_sign = |token: &Lexeme| tables.terminal(token.terminal).literal().is_some();
        let is_lookalike = |(character, _)| twin(character).is_some_and(|twin| twin != " ");
        self.edit.correction.is_none()
            && self.edit.inserted.first().is_some_and(is_sign)
            && (start..self.run.offset()).contains(&fault.token.start)
            && text.is_text()
            && text.character(fault.token.start).is_some_and(is_lookalike)
    }

    /// Whether it only corrects a token, or removes a comment. Any other removal costs more.
    pub(super) fn is_known_slip(&self) -> bool {
        self.edit.removal != Removal::Tokens(0) && self.cost <= cost::RESPELLING.max(cost::COMMENT)
    }
}

/// A candidate that has put in one token, before its cost is known.
struct Insertion<'input> {
    candidate: Candidate<'input>,
    terminal: TerminalId,
    /// Whether it brings the end of the sentence nearer.
    is_closer: bool,
    /// Its cost, if it takes the place of a misspelt word.
    respelling: Option<usize>,
}

/// Makes the edits at one place.
pub(super) struct Editor<'a, 'input> {
    tables: &'static Tables,
    fault: &'a Fault<'a>,
    /// The token at the place.
    first: Lexeme,
    /// That of the line that is edited, and whether the line after the removal has more.
    indent: usize,
    is_before_block: bool,
    found: Found<'a, 'input>,
    /// What that has last returned.
    bound: usize,
}

/// Hears of a candidate, and returns the cost from which on it has no use for any.
pub(super) type Found<'a, 'input> = &'a mut dyn FnMut(&Candidate<'input>) -> usize;

impl<'a, 'input> Editor<'a, 'input> {
    /// Of two that cost the same, the one that is found first is the better.
    pub(super) fn find(site: &DryRun<'input>, fault: &'a Fault<'a>, found: Found<'a, 'input>) {
        let unedited = Candidate::unedited(site);
        let first = site.peek();
        let own_line = indent_after(site.reader.source.text().bytes, first.start..first.start);
        let indent = site.indentation.indent().min(own_line.unwrap_or(usize::MAX));
        let tables = site.reader.machine.tables;
        let mut editor =
            Self { tables, fault, first, indent, is_before_block: false, found, bound: usize::MAX };
        editor.correct(&unedited);
        editor.remove_tokens(unedited.clone());
        editor.is_before_block = false;
        if tables.lexer.layout.is_none() {
            editor.remove_text(&unedited);
        }
        if site.notes.position == fault.position
            && let Some(candidate) = Candidate::resync(site, MAX_SKIPPED_TOKENS)
        {
            editor.offer(&candidate);
        }
    }

    fn offer(&mut self, candidate: &Candidate<'input>) {
        let text = candidate.run.reader.source.text();
        if !candidate.replaces_lookalike(text, self.first.start, self.fault) {
            self.bound = (self.found)(candidate);
        }
    }

    /// Whether no edit that adds to this one can be of use.
    fn is_too_dear(&self, candidate: &Candidate<'input>) -> bool {
        candidate.cost + candidate.run.indentation.cost >= self.bound
    }

    /// Reads a text that is nearly a token as that token.
    fn correct(&mut self, base: &Candidate<'input>) {
        let source = &base.run.reader.source;
        let corrector = Corrector {
            lexer: &self.tables.lexer,
            mode: source.place.mode,
            text: source.text(),
            token: self.first,
        };
        for Correction { end, terminal, text } in corrector.corrections() {
            let span = self.first.start..end;
            let mut candidate = Candidate { cost: cost::RESPELLING, ..base.clone() };
            candidate.edit.correction = Some(text.into());
            candidate.edit.removal = Removal::Text(span.clone());
            candidate.run.remove(&candidate.edit.removal);
            let token = Lexeme { end, ..Lexeme::invented(terminal, span.start) };
            let is_token = !self.tables.is_trivia(terminal);
            if self.fault.cursor.is_some_and(|cursor| end >= cursor)
                || (is_token && !candidate.run.insert(token))
            {
                continue;
            }
            candidate.edit.inserted.extend(is_token.then_some(token));
            self.offer(&candidate);
            self.close(candidate, MAX_LINE_CLOSERS);
        }
    }

    fn remove_tokens(&mut self, mut removed: Candidate<'input>) {
        let text = removed.run.reader.source.text();
        let place = removed.run.reader.source.place.clone();
        let mut next = self.first;
        for count in 0..=MAX_REMOVED_TOKENS {
            // A respelling takes the place of one token, and may cost less than its removal.
            if count > 1 && self.is_too_dear(&removed) {
                return;
            }
            let mut base = removed.clone();
            undo_modes(&mut base.run.reader.source.place, &place);
            let reaches_error = base.edit.position + count >= self.fault.position;
            let indent = indent_after(text.bytes, next.start..next.start);
            let ends_line = next.terminal == TerminalId::END || indent.is_some();
            self.is_before_block = indent.is_some_and(|indent| indent > self.indent);
            if count > 0 && (count == 1 || reaches_error || ends_line) {
                self.offer(&base);
            }
            // A line that is half typed may lack anything.
            if count <= 1 + usize::from(ends_line) {
                self.insert_any(&base, ends_line);
            }
            if reaches_error || ends_line {
                self.close(
                    base,
                    if next.terminal == TerminalId::END {
                        MAX_TEXT_CLOSERS
                    } else {
                        MAX_LINE_CLOSERS
                    },
                );
            }
            if self.fault.is_last(next) {
                return;
            }
            removed.cost +=
                if count == 0 { cost::REMOVAL } else { 0 } + self.removal_cost(text, next);
            removed.run.remove(&Removal::Tokens(1));
            removed.edit.removal = Removal::Tokens(count + 1);
            next = removed.run.peek();
        }
    }

    fn removal_cost(&self, text: Content<'_>, token: Lexeme) -> usize {
        let bytes = text.bytes.get(token.span()).unwrap_or_default();
        // Before a cursor, a keyword is the best sign of where the author is.
        let is_cheap = token.terminal == TerminalId::INVALID
            || (text.bytes.get(token.start).is_some_and(u8::is_ascii_alphabetic)
                && (self.fault.cursor.is_none() || self.literal(token.terminal).is_none()));
        let spans_lines = bytes.trim_ascii().contains(&b'\n');
        cost::OTHER * usize::from(spans_lines) + if is_cheap { cost::WORD } else { cost::OTHER }
    }

    fn literal(&self, terminal: TerminalId) -> Option<&'static str> {
        self.tables.terminal(terminal).literal()
    }

    /// Whether a terminal is a literal such as `)`, and no word.
    fn is_punctuation(&self, terminal: TerminalId) -> bool {
        self.literal(terminal).is_some_and(|literal| !literal.starts_with(char::is_alphabetic))
    }

    fn is_pattern(&self, terminal: TerminalId) -> bool {
        self.tables.terminals[terminal].spelling == Spelling::Pattern
    }

    /// Puts in each token that fits, alone or with closers after it.
    fn insert_any(&mut self, base: &Candidate<'input>, ends_line: bool) {
        let mut run = base.run.clone();
        let distance = run.distance();
        let machine = &mut run.reader.machine;
        let is_in_brackets = machine.innermost_opener().is_some_and(|opener| {
            machine.accepts(opener.closer) && self.is_punctuation(opener.closer)
        });
        let mut all = Vec::new();
        for terminal in self.tables.tokens().filter(|&terminal| machine.accepts_as_itself(terminal))
        {
            let mut candidate = base.clone();
            let respelling = self.respelling(base, terminal);
            let token = Lexeme {
                end: respelling.map_or(self.first.start, |_| self.first.end),
                ..Lexeme::invented(terminal, self.first.start)
            };
            if candidate.run.insert(token) {
                candidate.edit.inserted.push(token);
                let is_closer = candidate.run.distance() < distance;
                all.push(Insertion { candidate, terminal, is_closer, respelling });
            }
        }

        let closers = all.iter().filter(|insertion| insertion.is_closer).count();
        for Insertion { mut candidate, terminal, is_closer, respelling } in all {
            let is_separator = candidate.run.notes.has_separator
                || matches!(self.literal(terminal), Some("," | ";"));
            let cost = match (is_closer, self.is_pattern(terminal)) {
                (true, true) => cost::MISSING_VALUE,
                (true, false) if closers == 1 || is_separator => cost::CLOSER,
                (true, false) => cost::GUESS,
                (false, false) if is_separator => cost::SEPARATOR,
                (false, _) => cost::INVENTION,
            };
            candidate.edit.is_opening = cost == cost::INVENTION && !self.is_punctuation(terminal);
            candidate.cost = respelling.unwrap_or(candidate.cost + cost);
            if respelling.is_none() && !(is_separator && is_in_brackets) {
                candidate.run.indentation.note_edit();
            }
            self.offer(&candidate);
            if ends_line {
                // A separator that may be left out must not make the closers after it cheaper.
                candidate.cost += usize::from(is_separator && !is_closer);
                self.close(candidate, MAX_LINE_CLOSERS);
            }
        }
    }

    /// The cost, if the one word that is removed is a slip for this keyword, or the start of it.
    fn respelling(&self, base: &Candidate<'input>, terminal: TerminalId) -> Option<usize> {
        let keyword = self.literal(terminal).filter(|_| base.edit.removal == Removal::Tokens(1))?;
        let word = base.run.reader.source.text().bytes.get(self.first.span())?;
        let word = str::from_utf8(word).ok();
        let word = word.filter(|word| word.len() > 1 && word.starts_with(char::is_alphabetic))?;
        let is_near = keyword.starts_with(word) || nearest(word, [keyword]).is_some();
        is_near.then_some(if self.fault.suggestion == Some(keyword) { 0 } else { cost::RESPELLING })
    }

    /// Puts in more and more of the shortest way to the end.
    fn close(&mut self, mut candidate: Candidate<'input>, limit: usize) {
        candidate.run.indentation.note_edit();
        for _ in 0..limit {
            if self.is_too_dear(&candidate) {
                return;
            }
            if self.is_before_block {
                self.open(&mut candidate);
            }
            let Some(closer) = candidate.run.closer() else { return };
            let token = Lexeme::invented(closer, self.first.start);
            if !candidate.run.insert(token) {
                return;
            }
            candidate.cost += if candidate.edit.inserted.is_empty() {
                cost::GUESS
            } else {
                1 + usize::from(self.is_pattern(closer))
            };
            candidate.edit.inserted.push(token);
            self.offer(&candidate);
        }
    }

    /// Puts in each opening bracket that fits.
    fn open(&mut self, base: &mut Candidate<'input>) {
        for terminal in self.tables.tokens() {
            let is_bracket =
                self.literal(terminal).is_some_and(|literal| literal.ends_with(['(', '[', '{']));
            if is_bracket
                && !base.edit.inserted.is_empty()
                && base.run.reader.machine.accepts(terminal)
            {
                let mut candidate = Candidate { cost: base.cost + cost::CLOSER, ..base.clone() };
                let token = Lexeme::invented(terminal, self.first.start);
                candidate.edit.inserted.push(token);
                if candidate.run.insert(token) {
                    self.offer(&candidate);
                }
            }
        }
    }

    /// Removes a comment of another language, or all up to the end of one of the next lines.
    fn remove_text(&mut self, base: &Candidate<'input>) {
        let text = base.run.reader.source.text();
        let start = self.first.start;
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
        let ends_line = |&end: &usize| {
            rest.get(end).map_or(is_whole, |&byte| is_line_end(byte)) && !is_line_end(rest[end - 1])
        };
        let mut line_ends: Vec<usize> = (1..=rest.len()).filter(ends_line).collect();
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

    fn remove_bytes(&mut self, base: &Candidate<'input>, length: usize, cost: usize) {
        let mut candidate = Candidate { cost, ..base.clone() };
        candidate.edit.removal = Removal::Text(self.first.start..self.first.start + length);
        candidate.run.remove(&candidate.edit.removal);
        self.offer(&candidate);
        self.close(candidate, MAX_LINE_CLOSERS);
    }
}

fn starts_line(text: Content<'_>, token: Lexeme) -> bool {
    indent_after(text.bytes, token.start..token.start).is_some()
}

/// The length of the comment that a text starts with, along with those right below it.
fn comment_length(text: &[u8], line_ends: &[usize], starts_line: bool) -> Option<usize> {
    // The last two are common signs, so they count only at the start of a line.
    let known = &COMMENTS[..COMMENTS.len() - if starts_line { 0 } else { 2 }];
    let (opener, closer) = known.iter().find(|(opener, _)| text.starts_with(opener.as_bytes()))?;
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
fn text_cost(text: &[u8]) -> usize {
    let mut sum = 2 * cost::REMOVAL;
    let mut is_in_word = false;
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
