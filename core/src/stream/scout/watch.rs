//! Deciding whether a lexeme is settled, for the parser and for its trials alike.

use alloc::vec::Vec;

use super::scanning::Scanning;
use super::stall::{Outlooks, Stall};
use crate::format::{Tables, TerminalId};
use crate::lexer::{Content, Edge, Lexeme, Lexer, Place, Source};
use crate::machine::{GateQuestion, Machine, Settledness};

/// The bytes that may be read again before the watch waits for larger pieces: so many, and so many more for each byte.
const FREE_RETRIES: usize = 1 << 16;
const RETRIES_PER_BYTE: usize = 16;

/// Which terminals are worth waiting for. Each includes those before it.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Interest {
    /// Trivia, and the tokens that the parser accepts or tests for.
    Useful,
    /// Those that can take the text from a token that it accepts.
    Rival,
    /// All, since an error quotes the whole token.
    Any,
}

/// A lexeme that has just been read.
#[derive(Clone, Copy)]
pub(super) struct Lexed<'a, 'input> {
    /// It stands after the lexeme.
    pub(super) source: &'a Source<'input>,
    pub(super) before: &'a Place,
    pub(super) lexeme: Lexeme,
}

/// Each method that starts with `in_` gives the stall for one kind of place, or `None` if that is settled.
pub(super) struct Watch {
    lexer: &'static Lexer,
    tables: &'static Tables,
    /// Where the sentence starts.
    start: usize,
    /// How far the trivia before a line's first token is settled, while that token is awaited.
    leading: Option<Place>,
    /// Before each token that was still growing when a trial failed at it.
    hopeless: Vec<Place>,
    /// The start of the furthest lexeme that a trial has paused at.
    furthest: Option<usize>,
    retried: usize,
}

impl Watch {
    pub(super) fn new(lexer: &'static Lexer, start: usize) -> Self {
        Self {
            lexer,
            tables: lexer.tables,
            start,
            leading: None,
            hopeless: Vec::new(),
            furthest: None,
            retried: 0,
        }
    }

    /// Keeps the loose ends of an earlier sentence's trials, which a note may stand for from now on.
    pub(super) fn take_over(&mut self, earlier: Self) {
        self.hopeless = earlier.hopeless;
        self.furthest = earlier.furthest;
    }

    /// The stall for the lexeme that a machine has just been given, from `before` on.
    pub(super) fn in_lexeme(
        &mut self,
        machine: &mut Machine,
        Lexed { source, before, lexeme }: Lexed<'_, '_>,
        widest: Interest,
        outlooks: &mut Outlooks,
    ) -> Option<Stall> {
        let tables = self.tables;
        let text = source.text();
        if source.is_starved {
            self.leading = before.starts_line().then(|| before.clone());
            let stall = self.in_leading_trivia(text, outlooks);
            return stall.or_else(|| Some(self.retry(text, before)));
        }
        if lexeme.start == text.len() {
            return Some(Stall::Length(text.len() + 1));
        }
        let is_everywhere = |terminal: TerminalId| {
            tables
                .lexer
                .patterns
                .iter()
                .any(|pattern| pattern.terminal == terminal && !pattern.contextual)
        };
        // The sentence may be over as soon as nothing useful can come.
        let is_useful = &mut |terminal| {
            tables.is_trivia(terminal)
                || tables.tested_at_end.contains(terminal)
                || machine.accepts(terminal)
        };
        self.until_settled(source, before, is_useful, outlooks).or_else(|| {
            let is_awaited = &mut |terminal| {
                widest == Interest::Any || (widest == Interest::Rival && is_everywhere(terminal))
            };
            self.until_settled(source, before, is_awaited, outlooks)
        })
    }

    /// What a trial may do with the lexeme that it has just been given.
    pub(super) fn in_trial(
        &mut self,
        GateQuestion { machine, source, before, lexeme, trial_start }: GateQuestion<'_, '_>,
        outlooks: &mut Outlooks,
    ) -> Result<Settledness, Stall> {
        self.furthest = self.furthest.max(Some(lexeme.start));
        let fits = self.tables.is_trivia(lexeme.terminal) || machine.accepts(lexeme.terminal);
        let widest = if fits { Interest::Rival } else { Interest::Useful };
        let stall = self.in_lexeme(machine, Lexed { source, before, lexeme }, widest, outlooks);
        stall.map_or(Ok(()), Err)?;
        let growing = (!fits).then(|| self.until_settled(source, before, &mut |_| true, outlooks));
        let Some(stall) = growing.flatten() else { return Ok(Settledness::Settled) };
        // The trial will keep no notes, so a later one may have to do its work again.
        if !self.can_afford(lexeme.end - trial_start, source.text()) {
            return Err(stall);
        }
        if self.hopeless.last() != Some(before) {
            self.hopeless.push(before.clone());
        }
        Ok(Settledness::Hopeless)
    }

    /// Whether an error could quote something that a trial has read, and that is not yet whole.
    pub(super) fn has_loose_ends(&self, text: Content<'_>) -> bool {
        !self.hopeless.is_empty() || self.in_furthest_word(text).is_some()
    }

    /// The stall for a word that a trial has got to.
    pub(super) fn in_furthest_word(&self, text: Content<'_>) -> Option<Stall> {
        Stall::in_word(text, self.furthest?)
    }

    /// The stall for a token at which a trial has failed, since an error may quote it.
    pub(super) fn in_hopeless(
        &mut self,
        text: Content<'_>,
        outlooks: &mut Outlooks,
    ) -> Option<Stall> {
        let mut source = Source::new(self.lexer, text);
        source.is_unfinished = true;
        while let Some(before) = self.hopeless.pop() {
            source.place = before.clone();
            source.matcher.edge = Edge::Clear;
            source.next(&mut |_| false);
            if let Some(stall) = self.until_settled(&source, &before, &mut |_| true, outlooks) {
                self.hopeless.push(before);
                return Some(stall);
            }
        }
        None
    }

    /// Reads on through the trivia before a line's first token. Returns `None` once that token is there.
    pub(super) fn in_leading_trivia(
        &mut self,
        text: Content<'_>,
        outlooks: &mut Outlooks,
    ) -> Option<Stall> {
        let layout = self.tables.lexer.layout.as_ref()?;
        let mut source = Source::new(self.lexer, text);
        source.place = self.leading.take()?;
        let (stall, place) = loop {
            let before = source.place.clone();
            if before.offset == text.len() {
                break (Stall::Length(text.len() + 1), before);
            }
            source.matcher.state_at_end = None;
            source.matcher.edge = Edge::Clear;
            let trivia = source.leading_trivia(layout, &mut |_| true);
            if let Some(stall) = self.until_settled(&source, &before, &mut |_| true, outlooks) {
                break (stall, before);
            }
            trivia?;
        };
        self.leading = Some(place);
        Some(stall)
    }

    /// The stall for the source's last lexeme, if more text could make or unmake an awaited terminal there.
    fn until_settled(
        &mut self,
        source: &Source<'_>,
        before: &Place,
        is_awaited: &mut dyn FnMut(TerminalId) -> bool,
        outlooks: &mut Outlooks,
    ) -> Option<Stall> {
        let lexer = &self.tables.lexer;
        let text = source.text();
        let state = source.matcher.state_at_end;
        if let Edge::Scanned(pattern, start) = source.matcher.edge
            && is_awaited(lexer.patterns[pattern].terminal)
            && let Some(scanner) = self.lexer.scanner(pattern)
            && let mut scanning = Scanning::new(scanner, text, start, state)
            && scanning.goes_on(lexer, text)
        {
            let is_resumed = scanning.is_resumable() && self.can_afford(text.len() - start, text);
            return Some(if is_resumed { Stall::Scan(scanning) } else { self.retry(text, before) });
        }
        outlooks.stall(self.tables, state?, text.len(), is_awaited)
    }

    /// Waits for one more byte, to read again from `before`. Once that has cost too much, it waits for a quarter more.
    fn retry(&mut self, text: Content<'_>, before: &Place) -> Stall {
        let unsettled = text.len() - before.offset;
        let more = if self.can_afford(unsettled, text) { 0 } else { unsettled / 4 };
        Stall::Length(text.len() + 1 + more)
    }

    /// Counts some bytes as read again, unless the time would then no longer be linear.
    fn can_afford(&mut self, bytes: usize, text: Content<'_>) -> bool {
        let budget = FREE_RETRIES + RETRIES_PER_BYTE * (text.len() - self.start);
        let is_cheap = self.retried + bytes < budget;
        self.retried += if is_cheap { bytes } else { 0 };
        is_cheap
    }
}
