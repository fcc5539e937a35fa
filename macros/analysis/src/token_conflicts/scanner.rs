//! The lexer and the parser together, as one automaton over characters.
//!
//! The lexer may read past a match and then fall back to it. An automaton cannot go back, so it
//! keeps a chain of runs. With the tokens `1`, `.` and `1.5`, after `1.` the first run still hopes
//! for `1.5`, and a second has begun after `1`. When a run matches, all after it are dropped. When
//! one dies, its last match stands. The chain is all that the rest of the text depends on.

use std::collections::{BTreeSet, VecDeque};

use foretoken_core::format::{DfaState, ModeId, PatternId, TerminalId};

use super::parser::{Parser, StateId};

/// A run of the DFA, and the parser's state before its token.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Run {
    parser: StateId,
    /// It has none until the run has read a character.
    lexer: Option<DfaState>,
}

#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Scanner {
    runs: Vec<Run>,
    /// Whether the text is refused unless one of the runs matches again.
    is_stuck: bool,
    /// Whether the first run is still the one that the scanner began with.
    has_first_run: bool,
}

impl Scanner {
    pub(super) fn new(state: StateId) -> Self {
        Self {
            runs: vec![Run { parser: state, lexer: None }],
            is_stuck: false,
            has_first_run: true,
        }
    }

    /// Reads one character. Returns the terminal that the first run has matched just before it.
    pub(super) fn read(&mut self, parser: &Parser<'_>, character: char) -> Option<TerminalId> {
        let language = &parser.language;
        let matched = self.settle(parser, Some(character));
        let mut index = 0;
        while let Some(&Run { parser: id, lexer }) = self.runs.get(index) {
            parser.count_steps(1);
            let state = parser.state(id);
            let ends_line =
                character == '\n' && language.newline.is_some() && state.mode() == ModeId::MAIN;
            if let (true, None, Some(newline)) = (ends_line, lexer, language.newline) {
                self.runs.pop();
                self.start_run(parser.after(id, newline));
                self.has_first_run &= index > 0;
                break;
            }
            let from = lexer.unwrap_or(language.dfa.starts[state.mode()]);
            let next = language.step(from, character);
            let is_skip =
                |pattern: PatternId| language.is_skip(language.dfa.patterns[pattern].terminal);
            // Where lines count, a skip stops at a line's end.
            let is_cut =
                ends_line && language.dfa.matches[from].first().copied().is_some_and(is_skip);
            if !is_cut && language.ahead[next].meets(&state.sought) {
                self.runs[index].lexer = Some(next);
                index += 1;
            } else {
                self.runs.remove(index);
                self.has_first_run &= index > 0;
                self.is_stuck |= index == self.runs.len();
            }
        }
        matched
    }

    /// Notes what matches at the end of the text so far, given what comes next.
    /// Returns the terminal if it is the first run that matches.
    pub(super) fn settle(&mut self, parser: &Parser<'_>, next: Option<char>) -> Option<TerminalId> {
        let language = &parser.language;
        let (index, (pattern, lexer)) = self.runs.iter().enumerate().find_map(|(index, run)| {
            let mut accepts = |terminal| parser.after(run.parser, terminal).is_some();
            Some((index, language.winner(run.lexer?, next, &mut accepts)?))
        })?;
        let pattern = &language.dfa.patterns[pattern];
        self.runs.truncate(index + 1);
        self.runs[index].lexer = Some(lexer);
        // Where a callback ends its token cannot be known.
        let after = parser.after(self.runs[index].parser, pattern.terminal);
        self.start_run(after.filter(|_| pattern.scanner.is_none()));
        (index == 0 && self.has_first_run).then_some(pattern.terminal)
    }

    fn start_run(&mut self, state: Option<StateId>) {
        self.runs.extend(state.map(|state| Run { parser: state, lexer: None }));
        self.is_stuck = state.is_none();
    }

    /// The parser's state if the text ended here, unless it would end inside a token or be refused.
    pub(super) fn state_at_end(&self, parser: &Parser<'_>) -> Option<StateId> {
        let mut ended = self.clone();
        ended.settle(parser, None);
        ended.runs.last().filter(|run| run.lexer.is_none() && !ended.is_stuck).map(|run| run.parser)
    }

    /// Whether some more text could still be accepted.
    pub(super) fn is_alive(&self, parser: &Parser<'_>) -> bool {
        let ahead = &parser.language.ahead;
        self.runs.iter().any(|run| {
            run.lexer.is_none_or(|lexer| ahead[lexer].meets(&parser.state(run.parser).next))
        })
    }

    /// The DFA's state in the run that the scanner began with, if that goes on.
    pub(super) fn first_run(&self) -> Option<DfaState> {
        self.runs.first().filter(|_| self.has_first_run)?.lexer
    }

    /// Whether two scanners read every further text alike.
    pub(super) fn has_met(&self, other: &Self) -> bool {
        self.runs == other.runs && self.is_stuck == other.is_stuck
    }
}

/// The queue of a breadth-first search. Each node comes once, with the first path that reached it.
pub(super) struct Frontier<Node, Path> {
    queue: VecDeque<(Node, Path)>,
    seen: BTreeSet<Node>,
    limit: usize,
    /// Whether no node has been turned away for the limit.
    pub(super) is_complete: bool,
}

impl<Node: Ord + Clone, Path> Frontier<Node, Path> {
    pub(super) fn new(limit: usize) -> Self {
        Self { queue: VecDeque::new(), seen: BTreeSet::new(), limit, is_complete: true }
    }

    pub(super) fn push(&mut self, node: Node, path: impl FnOnce() -> Path) {
        if self.seen.contains(&node) {
            return;
        }
        self.is_complete &= self.seen.len() < self.limit;
        if self.is_complete {
            self.seen.insert(node.clone());
            self.queue.push_back((node, path()));
        }
    }

    pub(super) fn pop(&mut self) -> Option<(Node, Path)> {
        self.queue.pop_front()
    }
}
