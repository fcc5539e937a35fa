//! An edit of tokens, as one of the text.

use alloc::collections::VecDeque;
use alloc::string::String;
use alloc::vec;
use alloc::vec::Vec;

use crate::error::Repair;
use crate::format::{DfaState, LexerTable, ModeId, Spelling, Structure, Tables, TerminalId};
use crate::lexer::{Content, Lexeme, Origin};

/// The characters of a placeholder, likeliest first. Few keywords start with the first.
const PLACEHOLDER_CHARACTERS: &str = "x0X1_\"'";

/// The place of an edit.
pub(super) struct Scene<'a> {
    pub(super) tables: &'static Tables,
    pub(super) structure: &'a Structure,
    /// It is empty for `extern tokens`.
    pub(super) text: Content<'a>,
    pub(super) mode: ModeId,
    /// Where the last token before it ends.
    pub(super) previous_end: Option<usize>,
}

impl Scene<'_> {
    /// The repair that skips and invents as these lexemes say.
    #[inline]
    pub(super) fn repair(&self, lexemes: &[Lexeme], is_opening: bool) -> Option<Repair> {
        let with = |origin| lexemes.iter().filter(move |own| own.origin == origin);
        let inserted: Vec<TerminalId> = with(Origin::Invented).map(|own| own.terminal).collect();
        let span = match (with(Origin::Skipped).next(), with(Origin::Skipped).next_back()) {
            (Some(first), Some(last)) => first.start..last.end,
            // What ends something belongs right after it, and not on the line of the next token.
            _ => self
                .previous_end
                .filter(|_| !is_opening)
                .or(with(Origin::Invented).next().map(|own| own.start))
                .map(|at| at..at)?,
        };
        let spellings: Vec<Option<String>> = inserted.iter().map(|&own| self.spell(own)).collect();
        let is_fixed = |(&terminal, text): (&TerminalId, &Option<String>)| {
            text.is_some() && self.tables.terminals[terminal].spelling != Spelling::Pattern
        };
        let (mut text, mut left) = (
            String::new(),
            span.start.checked_sub(1).and_then(|at| self.text.bytes.get(at).copied()),
        );
        for word in spellings.iter().flatten() {
            text.extend(self.needs_blank(left, word.bytes().next()).then_some(' '));
            text += word;
            left = word.bytes().next_back();
        }
        text.extend(self.needs_blank(left, self.text.bytes.get(span.end).copied()).then_some(' '));
        let terminals = Vec::from_iter(inserted.iter().map(|&own| self.tables.terminal(own)));
        Some(Repair::new(span, text, &terminals, inserted.iter().zip(&spellings).all(is_fixed)))
    }

    #[inline]
    fn needs_blank(&self, left: Option<u8>, right: Option<u8>) -> bool {
        let lexer = &self.tables.lexer;
        let is_skipped = |&start: &DfaState| {
            lexer
                .matches(lexer.step(start, ' '))
                .any(|own| self.tables.is_trivia(lexer.patterns[own].terminal))
        };
        left.is_some_and(|own| {
            !own.is_ascii_whitespace() && (!b"([{".contains(&own) || right == left)
        }) && right.is_some_and(|own| !own.is_ascii_whitespace() && !b",;:()]}".contains(&own))
            && lexer
                .starts
                .get(usize::from(self.mode.0))
                .filter(|_| self.text.len() > 0)
                .is_none_or(is_skipped)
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
        fixed.map(String::from).or_else(|| {
            shortest_text(lexer, *lexer.starts.get(usize::from(self.mode.0))?, terminal)
        })
    }
}

/// The shortest ASCII text that a terminal wins, or else one that it matches.
#[inline]
fn shortest_text(lexer: &LexerTable, start: DfaState, terminal: TerminalId) -> Option<String> {
    let (mut is_seen, mut queue, mut shared) =
        (vec![false; lexer.state_count()], VecDeque::from([(start, String::new())]), None);
    while let Some((state, text)) = queue.pop_front() {
        match lexer.matches(state).position(|own| lexer.patterns[own].terminal == terminal) {
            Some(0) => return Some(text),
            Some(_) => shared = shared.or_else(|| Some(text.clone())),
            None => {}
        }
        for character in PLACEHOLDER_CHARACTERS.chars().chain('!'..='~').chain([' ', '\n']) {
            let next = lexer.step(state, character);
            if next != DfaState::DEAD && !core::mem::replace(&mut is_seen[next], true) {
                queue.push_back((next, text.chars().chain([character]).collect()));
            }
        }
    }
    shared
}
