//! The longest match, by table, in linear time.
//!
//! Trying a long token and falling back to a short one is quadratic when it
//! happens at every offset (`a` and `a*b` on many `a`). So a long attempt that
//! failed is remembered as a *dead end*: a DFA state that is stepped beside
//! later attempts, which stop as soon as they meet it.

use alloc::vec::Vec;

use super::{DEAD, Lexer, leading_word};
use crate::table::NONE;

/// Shorter attempts are cheaper to repeat than to remember.
const WORTH_REMEMBERING: usize = 16;

/// Why some text is no token.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Flaw {
    /// No token starts with its first character.
    Unknown,
    /// It starts like a token, but is none.
    Partial,
    /// A string-like token meets the end of its line or of the text.
    Unclosed {
        terminal: u16,
    },
    /// A string-like token cannot hold the character at this offset.
    Malformed {
        terminal: u16,
        offset: usize,
    },
    /// A `#[scan]` callback refused it.
    Scan(&'static str),
    /// A `#[scan]` callback gave this length.
    ScanLength {
        terminal: u16,
        length: usize,
    },
    StrayPop,
    TooManyModes,
    /// The text ends in the mode that the token in this span entered.
    UnclosedMode {
        start: usize,
        end: usize,
    },
}

/// From `state` at `offset`, nothing matches but the contextual `refused`.
#[derive(Clone)]
struct DeadEnd {
    state: u16,
    offset: usize,
    refused: Vec<u16>,
}

impl DeadEnd {
    /// Steps a state and its offset up to `offset`, if they are behind.
    fn follow((state, at): &mut (u16, usize), lexer: &Lexer, text: &str, offset: usize) {
        for character in text.get(*at..offset).unwrap_or_default().chars() {
            *state = lexer.step(*state, character);
            *at += character.len_utf8();
            if *state == DEAD {
                break;
            }
        }
    }
}

/// One run of the DFA.
struct Attempt {
    /// The pattern, its end and its state.
    best: Option<(u16, usize, u16)>,
    /// Where the run stopped, and in which state.
    stop: (usize, u16),
    /// The contextual terminals that matched beyond `best`.
    refused: Vec<u16>,
}

#[derive(Clone)]
pub(crate) struct Matcher<'input> {
    pub(crate) lexer: &'static Lexer,
    pub(crate) text: &'input str,
    dead_ends: Vec<DeadEnd>,
    /// The DFA's state, if the last attempt reached the end of the text.
    pub(crate) state_at_end: Option<u16>,
}

impl<'input> Matcher<'input> {
    #[inline]
    pub(crate) fn new(lexer: &'static Lexer, text: &'input str) -> Self {
        Self { lexer, text, dead_ends: Vec::new(), state_at_end: None }
    }

    /// The pattern or flaw at `start`, before the end of the text, and its end.
    #[inline]
    pub(crate) fn token(
        &mut self,
        mode: u16,
        start: usize,
        accepts: &mut dyn FnMut(u16) -> bool,
    ) -> (Result<u16, Flaw>, usize) {
        if let Some(quick) = self.lexer.quick {
            let (pattern, end) = quick(mode, self.text.as_bytes(), start);
            // The last token goes by table, which notes `state_at_end`.
            if pattern != super::RETRY && end < self.text.len() {
                self.state_at_end = None;
                return (Ok(pattern), end);
            }
        }
        self.by_table(self.lexer.starts[usize::from(mode)], start, accepts)
    }

    fn by_table(
        &mut self,
        initial: u16,
        start: usize,
        accepts: &mut dyn FnMut(u16) -> bool,
    ) -> (Result<u16, Flaw>, usize) {
        let mut attempt = self.attempt(initial, start, accepts);
        if attempt.best.is_none() && !attempt.refused.is_empty() {
            // A token in the wrong place makes a better error than no token.
            attempt = self.attempt(initial, start, &mut |_| true);
        }
        self.state_at_end = (attempt.stop.0 == self.text.len()).then_some(attempt.stop.1);
        let Some((pattern, end, state)) = attempt.best else {
            let (flaw, end) = self.flaw(initial, start, attempt.stop);
            return (Err(flaw), end);
        };
        if attempt.stop.0 - end > WORTH_REMEMBERING {
            self.dead_ends.push(DeadEnd { state, offset: end, refused: attempt.refused });
        }
        let super::Pattern { scan, terminal, .. } = *self.lexer.pattern(pattern);
        let rest = &self.text[start..];
        match scan.map(|scan| scan(rest)) {
            None => (Ok(pattern), end),
            Some(Ok(length)) if length > 0 && rest.is_char_boundary(length) => {
                (Ok(pattern), start + length)
            }
            Some(Ok(length)) => (Err(Flaw::ScanLength { terminal, length }), self.text.len()),
            // The callback may have read to the end, so going on could be quadratic.
            Some(Err(message)) => (Err(Flaw::Scan(message)), self.text.len()),
        }
    }

    fn attempt(
        &mut self,
        initial: u16,
        start: usize,
        accepts: &mut dyn FnMut(u16) -> bool,
    ) -> Attempt {
        let (lexer, text) = (self.lexer, self.text);
        let mut rivals = self.dead_ends_at(start, accepts);
        let mut attempt = Attempt { best: None, stop: (start, initial), refused: Vec::new() };
        for character in text[start..].chars() {
            let state = lexer.step(attempt.stop.1, character);
            if state == DEAD {
                break;
            }
            let offset = attempt.stop.0 + character.len_utf8();
            attempt.stop = (offset, state);
            for pattern in lexer.matches(state) {
                let super::Pattern { terminal, contextual, .. } = *lexer.pattern(pattern);
                if !contextual || (!attempt.refused.contains(&terminal) && accepts(terminal)) {
                    attempt.best = Some((pattern, offset, state));
                    attempt.refused.clear();
                    break;
                }
                add(&mut attempt.refused, terminal);
            }
            // With no match to fall back to, the run goes on, to describe the flaw.
            for (index, place) in rivals.iter_mut().filter(|_| attempt.best.is_some()) {
                let dead_end = &self.dead_ends[*index];
                DeadEnd::follow(place, lexer, text, offset);
                if *place == (state, offset) {
                    dead_end
                        .refused
                        .iter()
                        .for_each(|&terminal| add(&mut attempt.refused, terminal));
                    return attempt;
                }
            }
        }
        attempt
    }

    /// Brings the dead ends up to `start`, and lists those that hold in this context.
    fn dead_ends_at(
        &mut self,
        start: usize,
        accepts: &mut dyn FnMut(u16) -> bool,
    ) -> Vec<(usize, (u16, usize))> {
        let mut holding = Vec::new();
        let mut index = 0;
        while let Some(dead_end) = self.dead_ends.get_mut(index) {
            let mut place = (dead_end.state, dead_end.offset);
            DeadEnd::follow(&mut place, self.lexer, self.text, start);
            (dead_end.state, dead_end.offset) = place;
            let (earlier, dead_end) = (&self.dead_ends[..index], &self.dead_ends[index]);
            let repeats = |other: &DeadEnd| {
                (other.state, other.offset) == place && other.refused == dead_end.refused
            };
            if place.0 == DEAD || earlier.iter().any(repeats) {
                self.dead_ends.swap_remove(index);
                continue;
            }
            if !dead_end.refused.iter().any(|&terminal| accepts(terminal)) {
                holding.push((index, place));
            }
            index += 1;
        }
        holding
    }

    /// Describes text that matched nothing, and says where lexing should resume.
    fn flaw(&self, initial: u16, start: usize, (stop, state): (usize, u16)) -> (Flaw, usize) {
        let starts_nothing = |character| self.lexer.step(initial, character) == DEAD;
        let rest = &self.text[stop..];
        if stop == start {
            return (
                Flaw::Unknown,
                self.text.len() - rest.trim_start_matches(starts_nothing).len(),
            );
        }
        let inside = self.lexer.inside.get(state.into());
        if inside == NONE {
            let in_word = self.text.as_bytes()[stop - 1].is_ascii_alphanumeric();
            return (Flaw::Partial, stop + if in_word { leading_word(rest).len() } else { 0 });
        }
        let terminal = self.lexer.pattern(inside).terminal;
        if rest.is_empty() || rest.starts_with(['\n', '\r']) {
            return (Flaw::Unclosed { terminal }, stop);
        }
        (Flaw::Malformed { terminal, offset: stop }, self.end_of_malformed(initial, start))
    }

    /// Where a string with a bad escape, or the like, was meant to end.
    fn end_of_malformed(&self, initial: u16, start: usize) -> usize {
        let (mut state, mut body) = (initial, DEAD);
        for (index, character) in self.text[start..].char_indices() {
            let mut next = self.lexer.step(state, character);
            if next == DEAD && matches!(character, '\n' | '\r') {
                return start + index;
            }
            if next == DEAD {
                next = self.lexer.step(body, character);
            }
            state = if next == DEAD { body } else { next };
            if state == DEAD || self.lexer.matches(state).next().is_some() {
                return start + index + character.len_utf8();
            }
            if self.lexer.step(state, 'a') == state {
                body = state;
            }
        }
        self.text.len()
    }
}

fn add(set: &mut Vec<u16>, terminal: u16) {
    if !set.contains(&terminal) {
        set.push(terminal);
    }
}
