//! The longest match, by table, in linear time.
//!
//! The DFA runs from the token's start for as long as any pattern could still
//! match, and the token ends where one last did. On `1..2` it passes a match of
//! INT after `1`, goes on to `1.` in hope of a FLOAT, stops at the second dot,
//! and *falls back* to INT. The next token reads the first dot again.
//!
//! Reading again is quadratic if a run can go far past its last match, time
//! after time. `dead_ends` remembers such runs, so that no later one repeats them.
//!
//! A contextual pattern counts as a match only if the parser accepts its
//! terminal. If that leaves no match at all, the run is made again with all of
//! them counted, since "found `>>`" is a better error than "unknown character".
//!
//! Once a `#[prefer]` token has matched, the run goes on in a *narrowed* state,
//! from which no longer token can take its place unless that is preferred too.

use alloc::rc::Rc;
use alloc::vec::Vec;
use core::cell::RefCell;

use super::code::Exact;
use super::dead_ends::DeadEnds;
use super::{Accepts, Content, LexError, Lexer, LexerCode};
use crate::format::{
    DfaState, Found, LexerTable, ModeChange, ModeId, Pattern, PatternId, RETRY, RowId, TerminalId,
    UNSETTLED,
};

/// To read so many bytes again is not worth avoiding.
pub(super) const SHORT_RUN: usize = 32;

/// The token or error at some offset, and its end.
pub(crate) struct Match {
    pub(crate) outcome: Result<(TerminalId, ModeChange), LexError>,
    pub(crate) end: usize,
}

/// One run of the DFA.
pub(super) struct DfaRun {
    /// The pattern, its end and its state.
    pub(super) best: Option<(PatternId, usize, DfaState)>,
    /// Where the run stopped, and in which state.
    pub(super) stop: (usize, DfaState),
    /// The contextual terminals that matched beyond `best`.
    pub(super) refused: Vec<TerminalId>,
}

impl DfaRun {
    /// Takes note of what matches where the run now stands. Returns whether the state alone has decided that.
    fn arrive(&mut self, lexer: &LexerTable, text: Content<'_>, accepts: Accepts<'_>) -> bool {
        let (offset, state) = self.stop;
        let mut is_untested = true;
        for pattern in lexer.matches(state) {
            let entry @ &Pattern { terminal, contextual, .. } = &lexer.patterns[pattern];
            is_untested &= entry.test.is_none();
            if !passes_test(lexer, entry, text, offset) {
                continue;
            }
            if !contextual || (!self.refused.contains(&terminal) && accepts(terminal)) {
                if entry.is_preferred {
                    self.stop.1 = lexer.narrowed.get(state);
                }
                self.best = Some((pattern, offset, self.stop.1));
                self.refused.clear();
                return is_untested && self.stop.1 == state;
            }
            self.refuse(terminal);
        }
        is_untested
    }

    pub(super) fn refuse(&mut self, terminal: TerminalId) {
        if !self.refused.contains(&terminal) {
            self.refused.push(terminal);
        }
    }
}

#[derive(Clone)]
pub(crate) struct Matcher<'input> {
    pub(crate) lexer: &'static Lexer,
    /// That lexer's DFA.
    pub(super) table: &'static LexerTable,
    pub(crate) text: Content<'input>,
    /// They are facts about the text, so clones share them.
    pub(super) dead_ends: Option<Rc<RefCell<DeadEnds>>>,
    /// The DFA's state, if the last run reached the end of the text.
    pub(crate) state_at_end: Option<DfaState>,
    /// How far the lexer's code has read in vain. It keeps no dead ends, so up
    /// to here it must leave the tokens that could overshoot to the table.
    pub(crate) barrier: usize,
    /// Only a stream cares, and clears it.
    pub(crate) edge: Edge,
}

/// Whether a lexeme has depended on where the text ends.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Edge {
    Clear,
    /// The DFA came to the end.
    Reached,
    /// This pattern's `#[scan]` callback failed, or took all the text from this offset on.
    Scanned(PatternId, usize),
}

#[inline]
fn passes_test(lexer: &LexerTable, pattern: &Pattern, text: Content<'_>, end: usize) -> bool {
    pattern.test.is_none_or(|test| lexer.passes(test, text.character(end).map(|(next, _)| next)))
}

/// The pattern that the lexer's code has matched, if it has left that unsettled.
#[inline(always)]
pub(crate) fn unsettled_pattern(code: u16) -> Option<PatternId> {
    (code >= UNSETTLED && code != RETRY).then(|| PatternId(code - UNSETTLED))
}

/// The terminal of what the lexer's code has found, if only the parser could yet refuse that, and it changes no mode.
#[inline(always)]
pub(crate) fn plain_terminal(
    lexer: &LexerTable,
    text: Content<'_>,
    (code, end): Found,
) -> Option<TerminalId> {
    let pattern = &lexer.patterns[unsettled_pattern(code)?];
    let is_plain = pattern.mode_change == ModeChange::Stay && pattern.scanner.is_none();
    (is_plain && passes_test(lexer, pattern, text, end)).then_some(pattern.terminal)
}

impl<'input> Matcher<'input> {
    #[inline]
    pub(crate) fn new(lexer: &'static Lexer, text: Content<'input>) -> Self {
        Self {
            lexer,
            table: &lexer.tables.lexer,
            text,
            dead_ends: None,
            state_at_end: None,
            barrier: 0,
            edge: Edge::Clear,
        }
    }

    /// One that knows what this one does, for the same text under another lifetime.
    #[inline]
    pub(crate) fn carried_to<'other>(&self, text: Content<'other>) -> Matcher<'other> {
        Matcher {
            dead_ends: self.dead_ends.clone(),
            barrier: self.barrier,
            ..Matcher::new(self.lexer, text)
        }
    }

    /// Whether it has learnt anything that keeps later tokens linear.
    #[inline]
    pub(crate) fn has_learnt(&self) -> bool {
        self.barrier > 0 || self.dead_ends.is_some()
    }

    /// The match at `start`, before the end of the text. It is exact even where the parser refuses it.
    pub(crate) fn token(&mut self, mode: ModeId, start: usize, accepts: Accepts<'_>) -> Match {
        self.settle(mode, start, self.by_code::<Exact>(RowId(0), mode, start), accepts)
    }

    /// What the generated code finds at `start`.
    #[inline(always)]
    pub(crate) fn by_code<L: LexerCode>(&self, row: RowId, mode: ModeId, start: usize) -> Found {
        L::lex(self.lexer, row, mode, self.text.bytes, start, self.barrier)
    }

    /// Finishes what the generated code began at `start`.
    pub(crate) fn settle(
        &mut self,
        mode: ModeId,
        start: usize,
        (code, end): Found,
        accepts: Accepts<'_>,
    ) -> Match {
        crate::work::count(end - start);
        self.state_at_end = None;
        if code < UNSETTLED {
            return Match { outcome: Ok((TerminalId(code), ModeChange::Stay)), end };
        }
        let mut candidate = unsettled_pattern(code);
        while let Some(id) = candidate {
            let pattern = &self.table.patterns[id];
            if passes_test(self.table, pattern, self.text, end)
                && (!pattern.contextual || accepts(pattern.terminal))
            {
                return self.scan(id, start, end);
            }
            candidate = pattern.carrier;
        }
        if end > start + SHORT_RUN {
            self.barrier = end;
        }
        self.by_table(self.table.starts[mode], start, accepts)
    }

    #[inline(never)]
    fn by_table(&mut self, initial: DfaState, start: usize, accepts: Accepts<'_>) -> Match {
        let mut run = self.run_to_dead_end(initial, start, accepts);
        if run.best.is_none() && !run.refused.is_empty() {
            // A token in the wrong place makes a better error than no token.
            run = self.run_to_dead_end(initial, start, &mut |_| true);
        }
        let (stop, state) = run.stop;
        self.state_at_end = (stop == self.text.len()).then_some(state);
        if self.state_at_end.is_some() {
            self.edge = Edge::Reached;
        }
        let Some((pattern, end, _)) = run.best else {
            let (error, end) = self.describe(initial, start, stop, state);
            return Match { outcome: Err(error), end };
        };
        self.scan(pattern, start, end)
    }

    /// The token of a pattern that matches up to `end`. Its callback, if it has one, gives the true end.
    #[inline]
    fn scan(&mut self, pattern: PatternId, start: usize, end: usize) -> Match {
        let Pattern { terminal, mode_change, .. } = self.table.patterns[pattern];
        let Some(scanner) = self.lexer.scanner(pattern) else {
            return Match { outcome: Ok((terminal, mode_change)), end };
        };
        let rest = self.text.rest(start);
        let length = scanner.scan(rest).map_err(LexError::Scan).and_then(|length| {
            let is_sound = length > 0 && rest.is_boundary(length);
            if is_sound { Ok(length) } else { Err(LexError::ScanLength { terminal, length }) }
        });
        // A callback that fails may have read to the end, so going on before that could be quadratic.
        let end = start + length.unwrap_or(rest.len());
        if end == self.text.len() {
            self.edge = Edge::Scanned(pattern, start);
        }
        Match { outcome: length.map(|_| (terminal, mode_change)), end }
    }

    /// Runs the DFA until it dies, or until `stops` says so after a character.
    #[inline]
    pub(super) fn run(
        &self,
        initial: DfaState,
        start: usize,
        accepts: Accepts<'_>,
        mut stops: impl FnMut(&mut DfaRun, Accepts<'_>) -> bool,
    ) -> DfaRun {
        let table = self.table;
        let mut run = DfaRun { best: None, stop: (start, initial), refused: Vec::new() };
        // Whether one more character in the same state would match just as the last has.
        let mut is_steady = false;
        for (character, offset) in self.text.characters(start) {
            crate::work::count(1);
            let state = table.step_class(run.stop.1, table.class(character));
            if state == DfaState::DEAD {
                break;
            }
            let (before, last) = core::mem::replace(&mut run.stop, (offset, state));
            if !is_steady || state != last {
                is_steady = run.arrive(table, self.text, accepts);
            } else if let Some((_, end, _)) = run.best.as_mut().filter(|best| best.1 == before) {
                *end = offset;
            }
            if stops(&mut run, accepts) {
                break;
            }
        }
        run
    }

    /// Describes text that matched nothing, and says where lexing should resume. The DFA stopped at `stop`, in `state`.
    fn describe(
        &self,
        initial: DfaState,
        start: usize,
        stop: usize,
        state: DfaState,
    ) -> (LexError, usize) {
        let starts_nothing = |&(character, end): &(char, usize)| {
            let is_newline = self.table.layout.is_some() && matches!(character, '\n' | '\r');
            self.table.step(initial, character) == DfaState::DEAD
                && !(is_newline && end > start + 1)
        };
        if stop == start {
            let last = self.text.characters(start).take_while(starts_nothing).last();
            return (LexError::Unknown, last.map_or(start, |(_, end)| end));
        }
        let Some(inside) = self.table.inside.get(state) else {
            let in_word = self.text.bytes[stop - 1].is_ascii_alphanumeric();
            return (
                LexError::Partial,
                stop + if in_word { self.text.word_at(stop).len() } else { 0 },
            );
        };
        let terminal = self.table.patterns[inside].terminal;
        if matches!(self.text.bytes.get(stop), None | Some(b'\n' | b'\r')) {
            return (LexError::Unclosed { terminal }, stop);
        }
        (LexError::Malformed { terminal, offset: stop }, self.end_of_malformed(initial, start))
    }

    /// Where a string with a bad escape, or the like, was meant to end.
    fn end_of_malformed(&self, initial: DfaState, start: usize) -> usize {
        let mut state = initial;
        let mut body = DfaState::DEAD;
        for (character, end) in self.text.characters(start) {
            let mut next = self.table.step(state, character);
            if next == DfaState::DEAD && matches!(character, '\n' | '\r') {
                return end - 1;
            }
            if next == DfaState::DEAD {
                next = self.table.step(body, character);
            }
            state = if next == DfaState::DEAD { body } else { next };
            if state == DfaState::DEAD || self.table.matches(state).next().is_some() {
                return end;
            }
            if self.table.step(state, 'a') == state {
                body = state;
            }
        }
        self.text.len()
    }
}
