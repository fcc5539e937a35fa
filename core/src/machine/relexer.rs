//! The whole lexer, for compiled rows.

use super::memo::Memo;
use super::probe::Configuration;
use super::{Frames, Prefix};
use crate::format::{
    Found, Frame, MAX_LOOKAHEAD, ModeChange, Pattern, RETRY, RowId, Tables, TerminalId, UNSETTLED,
};
use crate::lexer::{Content, Edge, Matcher, Source, unsettled_pattern};
use crate::user_error::Failure;

/// A lexeme that was found by looking from an offset.
#[derive(Clone, Copy)]
struct Seen {
    from: usize,
    terminal: TerminalId,
    mode_change: ModeChange,
    end: usize,
}

const NOTHING: Seen =
    Seen { from: usize::MAX, terminal: TerminalId::INVALID, mode_change: ModeChange::Stay, end: 0 };

/// The whole lexer, for what a row's own code leaves to it.
///
/// It remembers its answers, because every rule that ends before a token looks
/// at that token again. For the same reason, a token changes the mode only when it is consumed.
pub struct Relexer<'input> {
    tables: &'static Tables,
    text: Content<'input>,
    /// Whether a stream may add to the text.
    is_open: bool,
    /// A copy of the matcher's, which the rows read for many tokens.
    barrier: usize,
    /// Many texts never need it, and a short one would notice setting it up.
    state: Option<RelexerState<'input>>,
}

struct RelexerState<'input> {
    tables: &'static Tables,
    source: Source<'input>,
    /// The next lexeme, then the tokens after it.
    seen: [Seen; MAX_LOOKAHEAD],
    memo: Memo,
}

impl<'input> Relexer<'input> {
    /// A lexer that has seen nothing but the earlier sentences of a prefix.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn new(
        tables: &'static Tables,
        text: Content<'input>,
        prefix: Option<&Prefix<'_, 'input>>,
    ) -> Self {
        let mut relexer = Self {
            tables,
            text,
            is_open: prefix.is_some_and(|own| own.more.is_some()),
            barrier: 0,
            state: None,
        };
        if let Some(known) = prefix.map(|own| &own.memory.matcher).filter(|own| own.has_learnt()) {
            relexer.state().source.matcher = known.carried_to(text);
            relexer.barrier = known.barrier;
        }
        relexer
    }

    fn state(&mut self) -> &mut RelexerState<'input> {
        let Self { tables, text, .. } = *self;
        self.state.get_or_insert_with(|| RelexerState {
            tables,
            source: Source::new(tables, text),
            seen: [NOTHING; MAX_LOOKAHEAD],
            memo: Memo::default(),
        })
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn matcher(&self) -> Option<&Matcher<'input>> {
        self.state.as_ref().map(|state| &state.source.matcher)
    }

    /// Goes on in a longer text, or in one that ends at the next lexeme.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn switch(&mut self, text: Content<'input>, is_longer: bool) {
        (self.text, self.is_open) = (text, false);
        if let Some(RelexerState { source, seen, .. }) = &mut self.state {
            source.matcher = if is_longer {
                Matcher::new(&self.tables.lexer, text)
            } else {
                source.matcher.carried_to(text)
            };
            (seen[0], self.barrier) = (NOTHING, source.matcher.barrier);
        }
    }

    /// The number of the current mode.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn mode(&self) -> u16 {
        self.state.as_ref().map_or(0, |state| state.source.place.mode.0)
    }

    /// Whether a mode has been entered and not yet left.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn is_nested(&self) -> bool {
        self.state.as_ref().is_some_and(|state| state.source.place.is_nested())
    }

    /// The barrier that the lexer's code must respect.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn barrier(&self) -> usize {
        self.barrier
    }

    /// The terminal and end of the lexeme at `offset`, which may be trivia. `found` is how far a row has got with it.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn lexeme(&mut self, offset: usize, found: Found) -> Found {
        self.lexeme_for(offset, found, RowId(0), &[], 0)
    }

    /// The same in a grammar with a `#[scan]` skip and no contextual token. Comments are many, and need nothing but their callback.
    #[inline(never)]
    pub fn lexeme_or_comment(&mut self, offset: usize, found: Found) -> Found {
        self.comment(offset, found).unwrap_or_else(|| self.lexeme(offset, found))
    }

    /// The skip that a row has found, if only its callback is left to run and that succeeds.
    #[inline]
    fn comment(&self, offset: usize, (code, _): Found) -> Option<Found> {
        let lexer = &self.tables.lexer;
        let id = unsettled_pattern(code)?;
        let Pattern { terminal, mode_change, test, .. } = lexer.patterns[id];
        let is_plain = mode_change == ModeChange::Stay && test.is_none();
        let scan = lexer
            .scanner(id)
            .filter(|_| is_plain && self.tables.is_trivia(terminal) && !self.is_open)?;
        let rest = self.text.rest(offset);
        let length = scan(rest.bytes, rest.text, None)
            .ok()
            .filter(|&own| own > 0 && rest.is_boundary(own))?;
        crate::steps::count(length);
        Some((terminal.0, offset + length))
    }

    /// The same in a grammar with contextual tokens, where it depends on the parser.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn lexeme_in(
        &mut self,
        offset: usize,
        found: Found,
        state: u16,
        frames: &mut Frames<'_>,
    ) -> Found {
        frames.show(|frames, least_depth| {
            self.lexeme_for(offset, found, RowId(state), frames, least_depth)
        })
    }

    /// The start of the first token from `offset` on, with its terminal and its end.
    /// `found` is what a row has found at `offset`: trivia, or nothing that is settled.
    #[inline(never)]
    pub fn token_in(
        &mut self,
        mut offset: usize,
        mut found: Found,
        state: u16,
        frames: &mut Frames<'_>,
    ) -> (usize, Found) {
        loop {
            if found.0 < UNSETTLED {
                (offset, found) = (found.1, (RETRY, found.1));
            }
            found = if self.tables.lexer.is_contextual {
                self.lexeme_in(offset, found, state, frames)
            } else {
                self.lexeme(offset, found)
            };
            if !self.tables.is_trivia(TerminalId(found.0)) {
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
        frames: &[Frame],
        least_depth: usize,
    ) -> Found {
        let (is_open, state) = (self.is_open, self.state());
        state.memo.forget_above(least_depth);
        if state.seen[0].from != offset {
            state.seen[0] = state.lex(offset, found, row, frames);
            if state.tables.is_trivia(state.seen[0].terminal) && state.change_mode().is_err() {
                state.seen[0].terminal = TerminalId::INVALID;
            }
        }
        // What has met the end of an open text is taken to reach it.
        let is_cut_off = is_open && !matches!(state.source.matcher.edge, Edge::Clear);
        let Seen { terminal, end, .. } = state.seen[0];
        let end = if is_cut_off { state.source.text().len() } else { end };
        self.barrier = state.source.matcher.barrier;
        (terminal.0, end)
    }

    /// Changes the mode if the lexeme at `offset` does. Only this lexer finds such lexemes.
    #[inline]
    pub fn change_mode(&mut self, offset: usize) -> Result<(), Failure> {
        let state = self.state.as_mut().filter(|state| state.seen[0].from == offset);
        state.map_or(Ok(()), RelexerState::change_mode)
    }

    /// The terminal `distance` tokens past the one that ends at `offset`. With
    /// modes or contextual tokens, rows that peek have a pinning lexer instead.
    #[inline(never)]
    pub fn peek(&mut self, mut offset: usize, distance: usize) -> u16 {
        let state = self.state();
        for slot in 1..=distance {
            if state.seen[slot].from != offset {
                let mut seen = state.lex(offset, (RETRY, offset), RowId(0), &[]);
                while state.tables.is_trivia(seen.terminal) {
                    seen = state.lex(seen.end, (RETRY, seen.end), RowId(0), &[]);
                }
                state.seen[slot] = Seen { from: offset, ..seen };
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
        self.source
            .place
            .change_mode(&self.tables.lexer, mode_change, from..end)
            .map_err(|_| Failure::Input)
    }

    fn lex(&mut self, from: usize, found: Found, state: RowId, frames: &[Frame]) -> Seen {
        let (mode, matcher) = (self.source.place.mode, &mut self.source.matcher);
        if from == matcher.text.len() {
            return Seen {
                from,
                terminal: TerminalId::END,
                mode_change: ModeChange::Stay,
                end: from,
            };
        }
        let configuration =
            Configuration { tables: self.tables, state, frames, pending: &[], facts: &[] };
        let accepts = &mut |terminal| configuration.accepts(terminal, &mut self.memo);
        // A row also gives `RETRY` for a token that it has not tried.
        let found = if found.0 == RETRY { matcher.direct(state, mode, from) } else { found };
        let (found, end) = matcher.settle(mode, from, found, accepts);
        let (terminal, mode_change) = found.unwrap_or((TerminalId::INVALID, ModeChange::Stay));
        Seen { from, terminal, mode_change, end }
    }
}
