//! The whole lexer, for the tokens that a row's own code cannot settle.

use super::Frames;
use super::frames::ShownFrames;
use crate::format::{
    Found, MAX_LOOKAHEAD, ModeChange, Pattern, RETRY, RowId, TerminalId, UNSETTLED,
};
use crate::input::Prefix;
use crate::lexer::{ByPointer, Content, Match, Matcher, Source, unsettled_pattern};
use crate::machine::Runtime;
use crate::probe::Memo;
use crate::user_error::Failure;

/// A lexeme that was found by lexing from an offset.
#[derive(Clone, Copy)]
struct Seen {
    from: usize,
    terminal: TerminalId,
    mode_change: ModeChange,
    end: usize,
}

const NOTHING: Seen =
    Seen { from: usize::MAX, terminal: TerminalId::INVALID, mode_change: ModeChange::Stay, end: 0 };

/// The lexer that compiled rows fall back on.
///
/// It remembers its answers, because every rule that ends before a token looks at that token
/// again. For the same reason, a token changes the mode only when it is consumed.
pub struct Relexer<'input> {
    runtime: &'static Runtime,
    text: Content<'input>,
    /// A copy of the matcher's, which the rows read for many tokens.
    barrier: usize,
    /// Many texts never need it, and a short one would notice setting it up.
    state: Option<RelexerState<'input>>,
}

struct RelexerState<'input> {
    runtime: &'static Runtime,
    source: Source<'input>,
    /// The next lexeme, and then the tokens that a decision has peeked at.
    seen: [Seen; MAX_LOOKAHEAD],
    memo: Memo,
}

impl<'input> Relexer<'input> {
    /// A lexer that has seen nothing but the earlier sentences of a prefix's text.
    #[inline(always)]
    pub fn new(
        runtime: &'static Runtime,
        text: Content<'input>,
        prefix: Option<&Prefix<'_, 'input>>,
    ) -> Self {
        let mut relexer = Self { runtime, text, barrier: 0, state: None };
        if let Some(known) = prefix.map(|prefix| &prefix.caches.matcher)
            && known.has_learnt()
        {
            relexer.state().source.matcher = known.carried_to(text);
            relexer.barrier = known.barrier;
        }
        relexer
    }

    fn state(&mut self) -> &mut RelexerState<'input> {
        self.state.get_or_insert_with(|| RelexerState {
            runtime: self.runtime,
            source: Source::new(&self.runtime.lexer, self.text),
            seen: [NOTHING; MAX_LOOKAHEAD],
            memo: Memo::default(),
        })
    }

    #[inline(always)]
    pub(super) fn matcher(&self) -> Option<&Matcher<'input>> {
        self.state.as_ref().map(|state| &state.source.matcher)
    }

    /// The number of the current mode.
    #[inline(always)]
    pub fn mode(&self) -> u16 {
        self.state.as_ref().map_or(0, |state| state.source.place.mode.0)
    }

    /// Whether a mode has been entered and not yet left.
    #[inline(always)]
    pub fn is_nested(&self) -> bool {
        self.state.as_ref().is_some_and(|state| state.source.place.is_nested())
    }

    /// The barrier that the lexer's code must respect.
    #[inline(always)]
    pub fn barrier(&self) -> usize {
        self.barrier
    }

    /// The terminal and the end of the lexeme at `offset`, which may be trivia. `found` is how far the row has got with it.
    #[inline(always)]
    pub fn lexeme(&mut self, offset: usize, found: Found) -> Found {
        self.lexeme_for(offset, found, RowId(0), ShownFrames::default())
    }

    /// The same in a grammar with a `#[scan]` skip and no contextual token. Comments are many, and need nothing but their callback.
    #[inline(never)]
    pub fn lexeme_or_comment(&mut self, offset: usize, found: Found) -> Found {
        self.comment(offset, found).unwrap_or_else(|| self.lexeme(offset, found))
    }

    /// The skip that a row has found, if only its callback is left to run and that succeeds.
    fn comment(&self, offset: usize, (code, _): Found) -> Option<Found> {
        let tables = self.runtime.tables();
        let id = unsettled_pattern(code)?;
        let Pattern { terminal, mode_change, test, .. } = tables.lexer.patterns[id];
        if mode_change != ModeChange::Stay || test.is_some() || !tables.is_trivia(terminal) {
            return None;
        }
        let rest = self.text.rest(offset);
        let length = self.runtime.lexer.scanner(id)?.scan(rest).ok()?;
        crate::work::count(length);
        (length > 0 && rest.is_boundary(length)).then_some((terminal.0, offset + length))
    }

    /// The same in a grammar with contextual tokens, where it depends on the row and the open rules.
    #[inline(always)]
    pub fn lexeme_in(
        &mut self,
        offset: usize,
        found: Found,
        state: u16,
        frames: &mut Frames<'_>,
    ) -> Found {
        frames.show(|stack| self.lexeme_for(offset, found, RowId(state), stack))
    }

    /// The start of the first token from `offset` on, with its terminal and its end.
    /// `found` is what the row has found at `offset`: trivia, or nothing that is settled.
    #[inline(never)]
    pub fn token_in(
        &mut self,
        mut offset: usize,
        mut found: Found,
        state: u16,
        frames: &mut Frames<'_>,
    ) -> (usize, Found) {
        let tables = self.runtime.tables();
        loop {
            if found.0 < UNSETTLED {
                offset = found.1;
                found = (RETRY, offset);
            }
            found = if tables.lexer.is_contextual {
                self.lexeme_in(offset, found, state, frames)
            } else {
                self.lexeme(offset, found)
            };
            if !tables.is_trivia(TerminalId(found.0)) {
                return (offset, found);
            }
        }
    }

    #[cold]
    #[inline(never)]
    fn lexeme_for(
        &mut self,
        offset: usize,
        found: Found,
        row: RowId,
        stack: ShownFrames<'_>,
    ) -> Found {
        let state = self.state();
        state.memo.forget_above(stack.unchanged);
        if state.seen[0].from != offset {
            state.seen[0] = state.lex(offset, found, row, stack);
            // No row consumes trivia, so it changes the mode at once.
            let is_trivia = state.runtime.tables().is_trivia(state.seen[0].terminal);
            if is_trivia && state.change_mode().is_err() {
                state.seen[0].terminal = TerminalId::INVALID;
            }
        }
        let Seen { terminal, end, .. } = state.seen[0];
        self.barrier = state.source.matcher.barrier;
        (terminal.0, end)
    }

    /// Changes the mode if the token at `offset` does. Only this lexer finds such tokens.
    pub fn change_mode(&mut self, offset: usize) -> Result<(), Failure> {
        let state = self.state.as_mut().filter(|state| state.seen[0].from == offset);
        state.map_or(Ok(()), RelexerState::change_mode)
    }

    /// The terminal `distance` tokens past the one that ends at `offset`. With
    /// modes or contextual tokens, rows that peek have a pinning lexer instead.
    pub fn peek(&mut self, mut offset: usize, distance: usize) -> u16 {
        let state = self.state();
        for slot in 1..=distance {
            if state.seen[slot].from != offset {
                state.seen[slot] = Seen { from: offset, ..state.token(offset) };
            }
            offset = state.seen[slot].end;
        }
        let terminal = state.seen[distance].terminal;
        self.barrier = state.source.matcher.barrier;
        terminal.0
    }
}

impl RelexerState<'_> {
    fn change_mode(&mut self) -> Result<(), Failure> {
        let Seen { from, mode_change, end, .. } = self.seen[0];
        self.source.place.change_mode(mode_change, from..end).map_err(|_| Failure::Input)
    }

    /// The first token from an offset on, by a stateless lexer.
    fn token(&mut self, mut from: usize) -> Seen {
        loop {
            let seen = self.lex(from, (RETRY, from), RowId(0), ShownFrames::default());
            if !self.runtime.tables().is_trivia(seen.terminal) {
                return seen;
            }
            from = seen.end;
        }
    }

    fn lex(&mut self, from: usize, mut found: Found, row: RowId, stack: ShownFrames<'_>) -> Seen {
        let mode = self.source.place.mode;
        let matcher = &mut self.source.matcher;
        if from == matcher.text.len() {
            let is_nested = self.source.place.is_nested();
            let terminal = if is_nested { TerminalId::INVALID } else { TerminalId::END };
            return Seen { from, terminal, end: from, ..NOTHING };
        }
        // A row also gives `RETRY` for a token that it has no code for.
        if found.0 == RETRY {
            found = matcher.by_code::<ByPointer>(row, mode, from);
        }
        let configuration = self.runtime.configuration(row, stack.frames);
        let accepts = &mut |terminal| configuration.accepts(terminal, &mut self.memo);
        let Match { outcome, end } = matcher.settle(mode, from, found, accepts);
        let (terminal, mode_change) = outcome.unwrap_or((TerminalId::INVALID, ModeChange::Stay));
        Seen { from, terminal, mode_change, end }
    }
}
