//! An edit of tokens, as one of the text.

use alloc::collections::VecDeque;
use alloc::string::{String, ToString};
use alloc::vec;
use alloc::vec::Vec;
use core::ops::Range;

use crate::error::Repair;
use crate::format::{
    DfaState, LexerTable, ModeChange, ModeId, Pattern, Spelling, Structure, Tables, TerminalId,
};
use crate::lexer::{Content, InputType, Lexeme, Origin};
use crate::text::Quoted;

/// The characters of a placeholder, likeliest first. Few keywords start with the first.
const PLACEHOLDER_CHARACTERS: &str = "x0X1_\"'";

/// The place of an edit.
pub(super) struct Scene<'a> {
    pub(super) tables: &'static Tables,
    pub(super) structure: &'a Structure,
    /// It is empty for `extern tokens`.
    pub(super) text: Content<'a>,
    pub(super) mode: ModeId,
    /// The last token before it.
    pub(super) previous: Option<Range<usize>>,
}

impl Scene<'_> {
    /// The repair that skips and invents as these lexemes say. There is none if the text would stay as it is.
    /// `unclosed` are the modes that were still open, if the lexer has come to the end of the text.
    #[inline]
    pub(super) fn repair(
        &self,
        lexemes: &[Lexeme],
        is_opening: bool,
        unclosed: &[ModeId],
    ) -> Option<Repair> {
        let with = |origin| lexemes.iter().filter(move |own| own.origin == origin);
        let inserted: Vec<TerminalId> = with(Origin::Invented).map(|own| own.terminal).collect();
        let span = match (with(Origin::Skipped).next(), with(Origin::Skipped).next_back()) {
            (Some(first), Some(last)) => first.start..last.end,
            // What ends something belongs right after it, and not on the line of the next token.
            _ => self
                .previous
                .as_ref()
                .map(|own| own.end)
                .filter(|_| !is_opening)
                .or(with(Origin::Invented).next().map(|own| own.start))
                .map(|at| at..at)?,
        };
        let at_end = self.text.len()..self.text.len();
        let ends_modes = span == at_end && with(Origin::Skipped).next().is_some();
        let closers = if ends_modes { self.closing_skips(unclosed) } else { Vec::new() };
        let spellings: Vec<Option<String>> = inserted.iter().map(|&own| self.spell(own)).collect();
        let is_fixed = |(&terminal, text): (&TerminalId, &Option<String>)| {
            text.is_some() && self.tables.terminals[terminal].spelling != Spelling::Pattern
        };
        // The token that ends where the next word goes, or else just the last character there.
        let before = self.previous.as_ref().filter(|own| own.end == span.start);
        let start = before.map_or(span.start.saturating_sub(1), |own| own.start);
        let before = self.text.clamp(start)..self.text.clamp(span.start);
        let (mut text, mut left) = (String::new(), self.text.part(before));
        for word in closers.iter().chain(spellings.iter().flatten()) {
            text += &self.blank(left, word.chars().next());
            text += word;
            left = word.content();
        }
        text += &self.blank(left, self.text.character(span.end).map(|own| own.0));
        // A token with no spelling is still worth naming.
        let is_spelt = spellings.iter().all(Option::is_some);
        let is_same = if self.text.len() > 0 {
            self.text.bytes.get(span.clone()) == Some(text.as_bytes())
        } else {
            with(Origin::Skipped).map(|own| own.terminal).eq(inserted.iter().copied())
        };
        if is_spelt && is_same {
            return None;
        }
        let mut names = Vec::from_iter(closers.iter().map(|closer| Quoted(closer).to_string()));
        names.extend(inserted.iter().map(|&own| self.tables.terminal(own).to_string()));
        Some(Repair::new(span, text, names, inserted.iter().zip(&spellings).all(is_fixed)))
    }

    /// The texts that leave some modes, for as long as a skip does that. The parser never asks for those, as for the end of a comment.
    #[inline]
    fn closing_skips(&self, modes: &[ModeId]) -> Vec<String> {
        let lexer = &self.tables.lexer;
        let is_closer = |own: &Pattern| {
            own.mode_change == ModeChange::Pop && self.tables.is_trivia(own.terminal)
        };
        modes.iter().map_while(|&mode| shortest_text(lexer, mode, &is_closer)).collect()
    }

    /// What goes between a token and the next character: a space where people would write one,
    /// and any skipped text where the two would otherwise be lexed differently.
    #[inline]
    fn blank(&self, left: Content<'_>, right: Option<char>) -> String {
        let (Some(&last), Some(right)) = (left.bytes.last(), right) else { return String::new() };
        let is_usual = !last.is_ascii_whitespace()
            && !b"([{".contains(&last)
            && !right.is_ascii_whitespace()
            && !",;:()]}".contains(right);
        let lexer = &self.tables.lexer;
        let start = lexer.starts.get(usize::from(self.mode.0)).filter(|_| self.text.len() > 0);
        let Some(&start) = start else {
            // There is no table to ask, and to an `extern` lexer `[[` may be one token.
            let is_doubled = matches!((last, right), (b'[', '[') | (b'{', '{'));
            return if is_usual || is_doubled { " " } else { "" }.into();
        };
        let is_blank = |own: &Pattern| {
            self.tables.is_trivia(own.terminal)
                && own.mode_change == ModeChange::Stay
                && own.scanner.is_none()
        };
        let state_after = |text: Content<'_>| {
            text.characters(0).fold(start, |state, own| lexer.step(state, own.0))
        };
        let state = state_after(left);
        let best =
            lexer.matches(state).next().map(|id| &lexer.patterns[id]).filter(|own| !is_blank(own));
        let is_needed = best.is_some_and(|own| {
            lexer.step(state, right) != DfaState::DEAD
                || own.test.is_some_and(|test| !lexer.passes(test, Some(right)))
        });
        if lexer.matches(lexer.step(start, ' ')).any(|id| is_blank(&lexer.patterns[id])) {
            return if is_usual || is_needed { " " } else { "" }.into();
        }
        // A comment would swallow what comes after it.
        let is_closed =
            |text: &String| lexer.step(state_after(text.content()), right) == DfaState::DEAD;
        let other = is_needed.then(|| shortest_text(lexer, self.mode, &is_blank)).flatten();
        other.filter(is_closed).unwrap_or_default()
    }

    #[inline]
    fn spell(&self, terminal: TerminalId) -> Option<String> {
        let lexer = &self.tables.lexer;
        let sample = self
            .structure
            .samples
            .iter()
            .find(|own| own.terminal == terminal)
            .map(|own| &*own.text);
        let newline = lexer.layout.as_ref().filter(|own| own.newline == terminal).map(|_| "\n");
        let fixed = self.tables.terminal(terminal).literal().or(sample).or(newline);
        fixed
            .map(String::from)
            .or_else(|| shortest_text(lexer, self.mode, &|own| own.terminal == terminal))
    }
}

/// A short text for one of some patterns. It is ASCII if it can be.
#[inline]
fn shortest_text(
    lexer: &LexerTable,
    mode: ModeId,
    is_wanted: &dyn Fn(&Pattern) -> bool,
) -> Option<String> {
    let start = *lexer.starts.get(usize::from(mode.0))?;
    let mut alphabet =
        Vec::from_iter(PLACEHOLDER_CHARACTERS.chars().chain('!'..='~').chain([' ', '\t', '\n']));
    shortest_over(&alphabet, lexer, start, is_wanted).or_else(|| {
        // One character stands for all of its class. A replacement is a `str`, so it cannot hold other bytes.
        let mut is_seen = vec![lexer.is_bytes; lexer.class_count.into()];
        for (first, class) in lexer.wide.iter().map(|&range| LexerTable::split_range(range)) {
            if !core::mem::replace(&mut is_seen[class], true) {
                alphabet.extend(char::from_u32(first));
            }
        }
        shortest_over(&alphabet, lexer, start, is_wanted)
    })
}

/// The shortest text that a wanted pattern wins, or else one that it matches.
#[inline]
fn shortest_over(
    alphabet: &[char],
    lexer: &LexerTable,
    start: DfaState,
    is_wanted: &dyn Fn(&Pattern) -> bool,
) -> Option<String> {
    let (mut is_seen, mut queue, mut shared) =
        (vec![false; lexer.state_count()], VecDeque::from([(start, String::new())]), None);
    while let Some((state, text)) = queue.pop_front() {
        match lexer.matches(state).position(|own| is_wanted(&lexer.patterns[own])) {
            Some(0) => return Some(text),
            Some(_) => shared = shared.or_else(|| Some(text.clone())),
            None => {}
        }
        for &character in alphabet {
            let next = lexer.step(state, character);
            if next != DfaState::DEAD && !core::mem::replace(&mut is_seen[next], true) {
                queue.push_back((next, text.chars().chain([character]).collect()));
            }
        }
    }
    shared
}
