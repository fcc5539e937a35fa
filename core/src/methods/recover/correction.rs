//! Text that is nearly a token, and the small change that makes it one.
//!
//! To replace `"cellar` by some string would mend the text too, but it would lose what the author wrote.

use alloc::string::String;
use alloc::vec::Vec;

use super::spelling::shortest_text;
use crate::format::{DfaState, LexerTable, ModeId, Pattern, TerminalId};
use crate::lexer::{Content, Lexeme};
use crate::text::{is_line_end, twin};

/// The most characters of a token that are read.
const MAX_LENGTH: usize = 2000;
/// How many places in a string are tried for its closing quote.
const MAX_CUTS: usize = 8;

/// A token or a skip that the text up to `end` was meant to be.
pub(super) struct Correction {
    pub(super) end: usize,
    pub(super) terminal: TerminalId,
    /// What it should have been.
    pub(super) text: String,
}

/// A lexeme, to be read again.
pub(super) struct Corrector<'a> {
    pub(super) lexer: &'a LexerTable,
    pub(super) mode: ModeId,
    pub(super) text: Content<'a>,
    pub(super) token: Lexeme,
}

impl Corrector<'_> {
    /// The likeliest come first.
    pub(super) fn corrections(&self) -> Vec<Correction> {
        // With `extern tokens` there is no text, and the tokens of a layout have none.
        if self.text.len() == 0 || self.token.span().is_empty() {
            return Vec::new();
        }
        let mut all = self.with_twins();
        all.extend(self.with_good_escapes());
        all.extend(self.closed());
        all
    }

    /// Each character from the token's start on, with its end.
    fn characters(&self) -> impl Iterator<Item = (char, usize)> {
        self.text.characters(self.token.start).take(MAX_LENGTH)
    }

    fn after(&self, state: DfaState, text: &str) -> DfaState {
        text.chars().fold(state, |state, character| self.lexer.step(state, character))
    }

    fn matching(&self, state: DfaState, end: usize, text: &str) -> Vec<Correction> {
        let terminals = self.lexer.matches(state).map(|id| self.lexer.patterns[id].terminal);
        terminals.map(|terminal| Correction { end, terminal, text: text.into() }).collect()
    }

    /// The longest token with ASCII in place of look-alikes. In a string, only those of its quote are replaced.
    fn with_twins(&self) -> Vec<Correction> {
        let mut state = self.lexer.starts[self.mode];
        let mut text = String::new();
        let mut has_twin = false;
        let mut longest = None;
        for (character, end) in self.characters().take_while(|_| self.text.is_text()) {
            let next = self.lexer.step(state, character);
            let is_quote =
                |twin: &str| self.token.terminal == TerminalId::INVALID && text.starts_with(twin);
            match twin(character).filter(|twin| next == DfaState::DEAD || is_quote(twin)) {
                Some(twin) => {
                    state = self.after(state, twin);
                    text.push_str(twin);
                    has_twin = true;
                }
                None => {
                    state = next;
                    text.push(character);
                }
            }
            if state == DfaState::DEAD {
                break;
            }
            if has_twin && self.lexer.matches(state).next().is_some() {
                longest = Some((state, end, text.len()));
            }
        }
        longest
            .map_or(Vec::new(), |(state, end, length)| self.matching(state, end, &text[..length]))
    }

    /// A string in which each backslash that starts no escape stands for itself, and that lacks any character which it cannot hold.
    fn with_good_escapes(&self) -> Vec<Correction> {
        let span = self.token.span();
        let written = str::from_utf8(&self.text.bytes[span]).ok();
        let Some(written) = written.filter(|written| {
            self.token.terminal == TerminalId::INVALID
                && written.len() <= MAX_LENGTH
                && (self.text.is_text() || written.is_ascii())
        }) else {
            return Vec::new();
        };
        let mut state = self.lexer.starts[self.mode];
        let mut text = String::new();
        // The state before the backslash of an escape that is not complete, and the length of the text there.
        let mut escape = None;
        for character in written.chars() {
            let before = state;
            state = self.lexer.step(before, character);
            text.push(character);
            if state == DfaState::DEAD && self.lexer.inside.get(before).is_some() {
                state = match escape.take() {
                    Some((body, start)) => {
                        text.insert(start, '\\');
                        self.after(body, &text[start..])
                    }
                    None => {
                        text.pop();
                        before
                    }
                };
            } else if self.lexer.step(state, 'z') == state {
                escape = None;
            } else if character == '\\' && escape.is_none() {
                escape = Some((before, text.len() - 1));
            }
        }
        if text == written { Vec::new() } else { self.matching(state, self.token.end, &text) }
    }

    /// A string or a comment with its closer: at the end of its line, before a sign on that line, or where the lexeme ends.
    fn closed(&self) -> Vec<Correction> {
        let Lexeme { terminal, start, end, .. } = self.token;
        let mut state = self.lexer.starts[self.mode];
        let mut cuts = Vec::new();
        let mut solid = None;
        let mut offset = start;
        for (character, next) in self.characters() {
            let is_break = u8::try_from(character).is_ok_and(is_line_end);
            let after = self.lexer.step(state, character);
            if is_break || self.lexer.inside.get(after).is_none() && solid.is_some() {
                break;
            }
            if character.is_ascii_punctuation() {
                cuts.extend(solid);
            }
            if after == DfaState::DEAD {
                break;
            }
            state = after;
            offset = next;
            if self.lexer.inside.get(state).is_some() && !character.is_whitespace() {
                solid = Some((offset, state));
            }
        }
        let is_well_closed = terminal != TerminalId::INVALID
            && offset < end
            && !self.text.bytes[start..end].iter().any(|&byte| is_line_end(byte))
            && self
                .text
                .bytes
                .get(end)
                .is_none_or(|&next| next.is_ascii_whitespace() || b",;:)]}".contains(&next));
        if is_well_closed || solid.is_none() {
            return Vec::new();
        }
        cuts.extend(solid);
        cuts.dedup();
        cuts.reverse();
        cuts.truncate(MAX_CUTS);
        if terminal == TerminalId::INVALID && end > offset {
            let rest = self
                .text
                .part(offset..offset + self.text.bytes[offset..end].trim_ascii_end().len());
            let last = rest
                .characters(0)
                .fold(state, |state, (character, _)| self.lexer.step(state, character));
            cuts.push((offset + rest.len(), last));
        }
        cuts.into_iter().filter_map(|(end, state)| self.closed_at(end, state)).collect()
    }

    fn closed_at(&self, end: usize, state: DfaState) -> Option<Correction> {
        let terminal = self.lexer.patterns[self.lexer.inside.get(state)?].terminal;
        let (closer, _) =
            shortest_text(self.lexer, state, &|pattern: &Pattern| pattern.terminal == terminal)?;
        let written = str::from_utf8(&self.text.bytes[self.token.start..end]).ok()?;
        Some(Correction { end, terminal, text: [written, &closer].concat() })
    }
}
