//! An edit of tokens, as one of the text.
//!
//! It can be written in several ways, which differ in their place and their blanks. They are tried in
//! turn, and the first that passes the `check` is the repair.

use alloc::string::{String, ToString};
use alloc::vec::Vec;
use core::ops::Range;

use super::check::Check;
use super::edit::Edit;
use super::spelling::{shortest_text, spell};
use crate::error::Repair;
use crate::format::{
    DfaState, ModeChange, ModeId, Pattern, Spelling, Structure, Tables, TerminalId,
};
use crate::lexer::{Content, InputType, Lexeme, Origin};
use crate::text::{Quoted, is_line_end};

/// How far back a line's start, or the line that a block is under, is looked for.
const MAX_LOOK_BACK: usize = 4096;
const INDENT: &str = "    ";

/// The place of an edit.
pub(super) struct Scene<'a> {
    pub(super) tables: &'static Tables,
    pub(super) structure: &'a Structure,
    /// Whether the tokens are `extern`. The text is then empty.
    pub(super) is_external: bool,
    pub(super) text: Content<'a>,
    /// The lexer's modes there, with the current one last.
    pub(super) modes: Vec<ModeId>,
    /// The last token before it.
    pub(super) previous: Option<Range<usize>>,
    /// Where the repair before this one ends.
    pub(super) earliest: usize,
}

/// Something that a repair writes.
struct Word {
    kind: WordKind,
    /// The mode of the blank after it.
    mode: ModeId,
}

enum WordKind {
    Text(String),
    Newline,
    Indent,
    Dedent,
}

/// The words of a repair, and what its description says.
#[derive(Default)]
struct Words {
    all: Vec<Word>,
    /// The mode of the blank before the first.
    mode: ModeId,
    names: Vec<String>,
    has_placeholder: bool,
    /// Whether one is for a token whose text only the user's code knows.
    has_unknown: bool,
}

#[derive(Clone, Copy, PartialEq)]
enum Spacing {
    /// A blank where people would write one, or where the lexer's table shows that it is needed.
    Usual,
    Everywhere,
    Nowhere,
    /// As usual, but after a line end, which ends a comment.
    OnNewLine,
}

impl Scene<'_> {
    /// The repair that skips and invents as these lexemes say. There is none if no text is read as they are.
    /// `unclosed` are the modes that were still open, if the lexer has come to the end of the text.
    pub(super) fn repair(
        &self,
        lexemes: &[Lexeme],
        edit: Option<&Edit>,
        unclosed: &[ModeId],
        check: Option<&Check<'_>>,
    ) -> Option<Repair> {
        let with_origin = |origin| lexemes.iter().filter(move |lexeme| lexeme.origin == origin);
        let skipped: Vec<&Lexeme> = with_origin(Origin::Skipped).collect();
        let removed =
            skipped.first().zip(skipped.last()).map(|(first, last)| first.start..last.end);
        let invented: Vec<&Lexeme> = with_origin(Origin::Invented).collect();
        let at_end = self.text.len()..self.text.len();
        let unclosed = if removed.as_ref() == Some(&at_end) { unclosed } else { &[] };
        let correction = edit.and_then(|edit| edit.correction.as_deref());
        let words = self.words(&invented, correction, unclosed)?;
        let is_complete = !words.has_placeholder && !words.has_unknown;
        let spans = match removed {
            Some(span) => self.around(span),
            None => {
                let next = invented.first()?.start;
                // What ends something belongs right after it, and not on the line of the next token.
                let mut places =
                    [self.previous.as_ref().map_or(next, |previous| previous.end), next];
                if edit.is_some_and(|edit| edit.is_opening) {
                    places.reverse();
                }
                Vec::from([places[0]..places[0], places[1]..places[1], places[0].min(next)..next])
            }
        };
        let Some(check) = check.filter(|_| !words.has_unknown) else {
            let is_same = skipped
                .iter()
                .map(|lexeme| lexeme.terminal)
                .eq(invented.iter().map(|lexeme| lexeme.terminal));
            let text = self.written(&words, &spans[0], Spacing::Usual);
            return (!is_same)
                .then(|| Repair::new(spans[0].clone(), text, words.names, is_complete));
        };
        let spacings = [Spacing::Usual, Spacing::Everywhere, Spacing::Nowhere, Spacing::OnNewLine];
        let ways =
            spacings.into_iter().flat_map(|spacing| spans.iter().map(move |span| (span, spacing)));
        let (span, text) =
            ways.filter(|(span, _)| span.start >= self.earliest).find_map(|(span, spacing)| {
                let text = self.written(&words, span, spacing);
                let is_same = self.text.bytes[span.clone()] == *text.as_bytes();
                (!is_same && check.mends(span.clone(), &text)).then(|| (span.clone(), text))
            })?;
        Some(match correction {
            Some(_) => self.smallest(span, &text, is_complete),
            None => Repair::new(span, text, words.names, is_complete),
        })
    }

    /// What is removed: the span alone, with the blanks on either side, and with the end of its line.
    fn around(&self, span: Range<usize>) -> Vec<Range<usize>> {
        let is_blank = |byte: &&u8| matches!(byte, b' ' | b'\t');
        let before = self.text.bytes.get(..span.start).unwrap_or_default();
        let after = self.text.bytes.get(span.end..).unwrap_or_default();
        let start = span.start - before.iter().rev().take_while(is_blank).count();
        let blanks = after.iter().take_while(is_blank).count();
        let line_end =
            after[blanks..].iter().take(2).take_while(|&&byte| is_line_end(byte)).count();
        let end = span.end + blanks;
        let mut spans =
            Vec::from([span.clone(), span.start..end, start..span.end, start..end + line_end]);
        spans.dedup();
        spans
    }

    /// The repair that changes only what differs between a span and its new text.
    fn smallest(&self, mut span: Range<usize>, mut text: &str, is_complete: bool) -> Repair {
        let old = |span: &Range<usize>| &self.text.bytes[span.clone()];
        while let Some(length) = text.chars().next().map(char::len_utf8)
            && old(&span).starts_with(&text.as_bytes()[..length])
        {
            span.start += length;
            text = &text[length..];
        }
        while let Some((start, _)) = text.char_indices().next_back()
            && old(&span).ends_with(&text.as_bytes()[start..])
        {
            span.end -= text.len() - start;
            text = &text[..start];
        }
        let names = (!text.is_empty()).then(|| Quoted(text).to_string());
        Repair::new(span, text.into(), Vec::from_iter(names), is_complete)
    }

    /// A correction is the text of the first token, if that has a span, and otherwise of a skip.
    fn words(
        &self,
        invented: &[&Lexeme],
        correction: Option<&str>,
        unclosed: &[ModeId],
    ) -> Option<Words> {
        let lexer = &self.tables.lexer;
        let mut modes = match unclosed {
            [] => self.modes.clone(),
            _ => [ModeId::MAIN].into_iter().chain(unclosed.iter().rev().copied()).collect(),
        };
        let current = |modes: &[ModeId]| modes.last().copied().unwrap_or_default();
        let mut words = Words { mode: current(&modes), ..Words::default() };
        // The parser never asks for a skip that leaves a mode, such as the end of a comment.
        let is_closer = |pattern: &Pattern| {
            pattern.mode_change == ModeChange::Pop && self.tables.is_trivia(pattern.terminal)
        };
        while !unclosed.is_empty()
            && modes.len() > 1
            && let Some((text, _)) = shortest_text(lexer, lexer.starts[current(&modes)], &is_closer)
        {
            modes.pop();
            words.names.push(Quoted(&text).to_string());
            words.all.push(Word { kind: WordKind::Text(text), mode: current(&modes) });
        }
        let mut correction = correction.map(String::from);
        if invented.first().is_none_or(|first| first.span().is_empty()) {
            words.all.extend(
                correction.take().map(|text| Word { kind: WordKind::Text(text), mode: words.mode }),
            );
        }
        for &&Lexeme { terminal, .. } in invented {
            words.names.push(self.tables.terminal(terminal).to_string());
            let kind = match &lexer.layout {
                Some(layout) if layout.newline == terminal => WordKind::Newline,
                Some(layout) if layout.indent == Some(terminal) => WordKind::Indent,
                Some(layout) if layout.dedent == Some(terminal) => WordKind::Dedent,
                _ => {
                    let spelt = spell(self.tables, self.structure, current(&modes), terminal);
                    match spelt.as_ref().map(|(_, change)| *change) {
                        Some(ModeChange::Push(mode)) => modes.push(mode),
                        Some(ModeChange::Pop) => _ = modes.pop(),
                        _ => {}
                    }
                    let corrected = correction.take();
                    let is_unknown = corrected.is_none() && self.is_unknown(terminal);
                    words.has_unknown |= is_unknown;
                    words.has_placeholder |= corrected.is_none()
                        && self.tables.terminals[terminal].spelling == Spelling::Pattern;
                    match corrected.or(spelt.map(|(text, _)| text)) {
                        Some(text) => WordKind::Text(text),
                        // It is still worth naming.
                        None if is_unknown => continue,
                        None => return None,
                    }
                }
            };
            words.all.push(Word { kind, mode: current(&modes) });
        }
        Some(words)
    }

    /// Whether a terminal is `extern` and no literal, or has a callback and no `#[sample]`.
    fn is_unknown(&self, terminal: TerminalId) -> bool {
        let mut patterns =
            self.tables.lexer.patterns.iter().filter(|pattern| pattern.terminal == terminal);
        self.tables.terminal(terminal).literal().is_none()
            && self.structure.samples.iter().all(|sample| sample.terminal != terminal)
            && (self.is_external || patterns.any(|pattern| pattern.scanner.is_some()))
    }

    /// The words as the replacement of a span.
    fn written(&self, words: &Words, span: &Range<usize>, spacing: Spacing) -> String {
        // The token that ends where the next word goes, or else just the last character there.
        let before = self.previous.as_ref().filter(|previous| previous.end == span.start);
        let start = before.map_or(span.start.saturating_sub(1), |previous| previous.start);
        let mut left = self.text.part(self.text.clamp(start)..self.text.clamp(span.start));
        let mut mode = words.mode;
        let mut lines = Lines::before(self.text, span.start);
        let mut text = String::new();
        if spacing == Spacing::OnNewLine {
            lines.end(&mut text);
        }
        let separate =
            |text: &mut String, lines: &mut Lines<'_>, left: Content<'_>, mode, right| {
                if !lines.indent(text) {
                    *text += &self.blank(mode, left, right, spacing);
                }
            };
        for word in &words.all {
            match &word.kind {
                WordKind::Text(word) => {
                    separate(&mut text, &mut lines, left, mode, word.chars().next());
                    text += word;
                    left = word.content();
                }
                WordKind::Newline => lines.end(&mut text),
                WordKind::Indent | WordKind::Dedent => {
                    lines.change_block(&mut text, matches!(word.kind, WordKind::Indent))
                }
            }
            mode = word.mode;
        }
        let next = self.text.character(span.end).map(|(next, _)| next);
        if next.is_some_and(|next| !matches!(next, '\n' | '\r')) {
            separate(&mut text, &mut lines, left, mode, next);
        }
        text
    }

    /// What goes between a token and the next character: a space if the mode skips that, and else any other skipped text.
    fn blank(
        &self,
        mode: ModeId,
        left: Content<'_>,
        right: Option<char>,
        spacing: Spacing,
    ) -> String {
        let (Some(&last), Some(right)) = (left.bytes.last(), right) else { return String::new() };
        let is_usual = !last.is_ascii_whitespace()
            && !b"([{".contains(&last)
            && !right.is_ascii_whitespace()
            && !",;:()]}".contains(right);
        let lexer = &self.tables.lexer;
        let Some(&start) = lexer.starts.get(usize::from(mode.0)).filter(|_| !self.is_external)
        else {
            // There is no table to ask, and to an `extern` lexer `[[` may be one token.
            let is_doubled = matches!((last, right), (b'[', '[') | (b'{', '{'));
            return if is_usual || is_doubled { " " } else { "" }.into();
        };
        let is_blank = |pattern: &Pattern| {
            self.tables.is_trivia(pattern.terminal)
                && pattern.mode_change == ModeChange::Stay
                && pattern.scanner.is_none()
        };
        let state =
            left.characters(0).fold(start, |state, (character, _)| lexer.step(state, character));
        let best = lexer
            .matches(state)
            .next()
            .map(|id| &lexer.patterns[id])
            .filter(|pattern| !is_blank(pattern));
        let would_join = best.is_some_and(|pattern| {
            lexer.step(state, right) != DfaState::DEAD
                || pattern.test.is_some_and(|test| !lexer.passes(test, Some(right)))
        });
        let skips_space =
            lexer.matches(lexer.step(start, ' ')).any(|id| is_blank(&lexer.patterns[id]));
        match spacing {
            Spacing::Nowhere => String::new(),
            Spacing::Usual | Spacing::OnNewLine if !(would_join || (is_usual && skips_space)) => {
                String::new()
            }
            _ if skips_space => " ".into(),
            _ => shortest_text(lexer, start, &is_blank).map(|(text, _)| text).unwrap_or_default(),
        }
    }
}

/// The line ends and the indentation that a repair writes.
struct Lines<'a> {
    /// The lines before the repair, with the start of its own.
    above: &'a [u8],
    indentation: String,
    /// Whether a line has been ended, and nothing is on the next one yet.
    is_at_start: bool,
}

impl<'a> Lines<'a> {
    fn before(text: Content<'a>, offset: usize) -> Self {
        let above =
            text.bytes.get(offset.saturating_sub(MAX_LOOK_BACK)..offset).unwrap_or_default();
        let indentation = indentations(above).next().unwrap_or_default().into();
        Self { above, indentation, is_at_start: false }
    }

    fn end(&mut self, text: &mut String) {
        *text += if self.above.contains(&b'\r') { "\r\n" } else { "\n" };
        self.is_at_start = true;
    }

    fn change_block(&mut self, text: &mut String, opens: bool) {
        let follows_line_end =
            text.is_empty() && self.above.last().is_some_and(|&last| is_line_end(last));
        if !self.is_at_start && !follows_line_end {
            self.end(text);
        }
        self.is_at_start = true;
        if opens {
            self.indentation += INDENT;
        } else {
            let outer = indentations(self.above).find(|outer| outer.len() < self.indentation.len());
            self.indentation = outer.unwrap_or_default().into();
        }
    }

    /// Indents a line that is empty so far. Returns whether it was.
    fn indent(&mut self, text: &mut String) -> bool {
        if self.is_at_start {
            *text += &self.indentation;
        }
        core::mem::take(&mut self.is_at_start)
    }
}

/// The blanks at the start of each line that is not blank, from the last line up.
fn indentations(text: &[u8]) -> impl Iterator<Item = &str> {
    let lines = text.rsplit(|&byte| is_line_end(byte)).filter(|line| !line.trim_ascii().is_empty());
    lines.map(|line| {
        str::from_utf8(&line[..line.len() - line.trim_ascii_start().len()]).unwrap_or_default()
    })
}
