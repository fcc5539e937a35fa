//! An edit of tokens, as one of the text.

use alloc::collections::VecDeque;
use alloc::string::{String, ToString};
use alloc::vec::Vec;
use alloc::{format, vec};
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
    pub(super) fn repair(
        &self,
        lexemes: &[Lexeme],
        is_opening: bool,
        unclosed: &[ModeId],
    ) -> Option<Repair> {
        let with_origin = |origin| lexemes.iter().filter(move |lexeme| lexeme.origin == origin);
        let skipped: Vec<&Lexeme> = with_origin(Origin::Skipped).collect();
        let inserted: Vec<TerminalId> =
            with_origin(Origin::Invented).map(|lexeme| lexeme.terminal).collect();
        let invented_at = with_origin(Origin::Invented).next().map(|lexeme| lexeme.start);
        let span = match (skipped.first(), skipped.last(), &self.previous) {
            (Some(first), Some(last), _) => first.start..last.end,
            // What ends something belongs right after it, and not on the line of the next token.
            (.., Some(previous)) if !is_opening => previous.end..previous.end,
            _ => invented_at?..invented_at?,
        };
        let at_end = self.text.len()..self.text.len();
        let ends_modes = span == at_end && !skipped.is_empty();
        let mut words = if ends_modes { self.closing_skips(unclosed) } else { Vec::new() };
        let mut names: Vec<String> =
            words.iter().map(|closer| Quoted(closer).to_string()).collect();
        let mut is_spelt = true;
        let mut is_complete = true;
        for &terminal in &inserted {
            // A token with no spelling is still worth naming.
            names.push(self.tables.terminal(terminal).to_string());
            match self.spell(terminal) {
                Some(word) => words.push(word),
                None => is_spelt = false,
            }
            is_complete &=
                is_spelt && self.tables.terminals[terminal].spelling != Spelling::Pattern;
        }
        // The token that ends where the next word goes, or else just the last character there.
        let before = self.previous.as_ref().filter(|previous| previous.end == span.start);
        let start = before.map_or(span.start.saturating_sub(1), |previous| previous.start);
        let before = self.text.clamp(start)..self.text.clamp(span.start);
        let mut text = String::new();
        let mut left = self.text.part(before);
        for word in &words {
            text += &self.blank(left, word.chars().next());
            text += word;
            left = word.content();
        }
        text += &self.blank(left, self.text.character(span.end).map(|(next, _)| next));

        let is_same = if self.text.len() > 0 {
            self.text.bytes.get(span.clone()) == Some(text.as_bytes())
        } else {
            skipped.iter().map(|lexeme| lexeme.terminal).eq(inserted)
        };
        if is_spelt && is_same { None } else { Some(Repair::new(span, text, names, is_complete)) }
    }

    /// The texts that leave some modes, for as long as a skip does that. The parser never asks for those, as for the end of a comment.
    fn closing_skips(&self, modes: &[ModeId]) -> Vec<String> {
        let lexer = &self.tables.lexer;
        let is_closer = |pattern: &Pattern| {
            pattern.mode_change == ModeChange::Pop && self.tables.is_trivia(pattern.terminal)
        };
        modes.iter().map_while(|&mode| shortest_text(lexer, mode, &is_closer)).collect()
    }

    /// What goes between a token and the next character: a space where people would write one,
    /// and any skipped text where the two would otherwise be lexed differently.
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
        let is_blank = |pattern: &Pattern| {
            self.tables.is_trivia(pattern.terminal)
                && pattern.mode_change == ModeChange::Stay
                && pattern.scanner.is_none()
        };
        let state_after = |text: Content<'_>| {
            text.characters(0).fold(start, |state, (character, _)| lexer.step(state, character))
        };
        let state = state_after(left);
        let best = lexer
            .matches(state)
            .next()
            .map(|id| &lexer.patterns[id])
            .filter(|pattern| !is_blank(pattern));
        let is_needed = best.is_some_and(|pattern| {
            lexer.step(state, right) != DfaState::DEAD
                || pattern.test.is_some_and(|test| !lexer.passes(test, Some(right)))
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

    fn spell(&self, terminal: TerminalId) -> Option<String> {
        let lexer = &self.tables.lexer;
        let sample = self
            .structure
            .samples
            .iter()
            .find(|sample| sample.terminal == terminal)
            .map(|sample| &*sample.text);
        let newline =
            lexer.layout.as_ref().filter(|layout| layout.newline == terminal).map(|_| "\n");
        let fixed = self.tables.terminal(terminal).literal().or(sample).or(newline);
        fixed
            .map(String::from)
            .or_else(|| shortest_text(lexer, self.mode, &|pattern| pattern.terminal == terminal))
    }
}

/// A short text for one of some patterns. It is ASCII if it can be.
fn shortest_text(
    lexer: &LexerTable,
    mode: ModeId,
    is_wanted: &dyn Fn(&Pattern) -> bool,
) -> Option<String> {
    let start = *lexer.starts.get(usize::from(mode.0))?;
    let mut alphabet = String::from(PLACEHOLDER_CHARACTERS);
    alphabet.extend('!'..='~');
    alphabet += " \t\n";
    shortest_over(&alphabet, lexer, start, is_wanted).or_else(|| {
        // One character stands for all of its class. A replacement is a `str`, so it cannot hold other bytes.
        let mut is_seen = vec![lexer.is_bytes; lexer.class_count.into()];
        for &range in lexer.wide.iter() {
            let (first, class) = LexerTable::split_range(range);
            if !core::mem::replace(&mut is_seen[class], true) {
                alphabet.extend(char::from_u32(first));
            }
        }
        shortest_over(&alphabet, lexer, start, is_wanted)
    })
}

/// The shortest text that a wanted pattern wins, or else one that it matches.
fn shortest_over(
    alphabet: &str,
    lexer: &LexerTable,
    start: DfaState,
    is_wanted: &dyn Fn(&Pattern) -> bool,
) -> Option<String> {
    let mut is_seen = vec![false; lexer.state_count()];
    let mut queue = VecDeque::from([(start, String::new())]);
    let mut shared = None;
    while let Some((state, text)) = queue.pop_front() {
        match lexer.matches(state).position(|id| is_wanted(&lexer.patterns[id])) {
            Some(0) => return Some(text),
            Some(_) => shared = shared.or_else(|| Some(text.clone())),
            None => {}
        }
        for character in alphabet.chars() {
            let next = lexer.step(state, character);
            if next != DfaState::DEAD && !core::mem::replace(&mut is_seen[next], true) {
                queue.push_back((next, format!("{text}{character}")));
            }
        }
    }
    shared
}
