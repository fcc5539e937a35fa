//! Finding the rules with a `#[recover]` that are open at an error.
//!
//! The machine's stack does not tell: calls are fused into cells, and a rewrite dissolves whole
//! rules. But each rule still ends with its own reduction. So a copy of the parse is given the tokens
//! that close it, and each reduction that starts at the error, or before, is of a rule that was open.

use alloc::collections::VecDeque;
use alloc::vec::Vec;

use super::resync::Headway;
use crate::format::{ActionId, ShapeId, StandIn, Structure, TerminalId};
use crate::lexer::Lexeme;
use crate::machine::{Deferred, Reader, Sink};

/// A rule with a stand-in that holds the place of the error, or starts there.
#[derive(Clone, Copy)]
pub(super) struct OpenRule {
    pub(super) stand_in: StandIn,
    /// Whether nothing of it has been read.
    pub(super) is_missing: bool,
    /// How many of the invented tokens it takes to end it.
    pub(super) closers: usize,
    /// How many rules with an `until` have ended by then, with itself.
    pub(super) untils: usize,
    /// It is greater for a rule that lies further out.
    pub(super) level: usize,
}

/// A copy of a parse that is being closed.
pub(super) struct Closing<'input> {
    reader: Reader<'input>,
    watcher: Watcher,
    pub(super) invented: Vec<TerminalId>,
    headway: Headway,
    is_over: bool,
}

/// Where a symbol starts, seen from the error.
#[derive(Clone, Copy, PartialEq)]
enum Start {
    Before,
    At,
    After,
}

struct Watcher {
    structure: &'static Structure,
    /// The tokens before the error that are not yet consumed. What ends among those was not open.
    pending: usize,
    /// For each symbol that has been made since, and waits to be reduced.
    starts: Vec<Start>,
    /// The frames up to this depth are from before the error.
    old_depth: usize,
    deferred: Deferred,
    closers: usize,
    untils: usize,
    level: usize,
    found: VecDeque<OpenRule>,
}

impl<'input> Closing<'input> {
    pub(super) fn new(reader: &Reader<'input>, structure: &'static Structure) -> Self {
        let watcher = Watcher {
            structure,
            pending: reader.machine.pending().len(),
            starts: Vec::new(),
            old_depth: reader.machine.depth(),
            deferred: Deferred::default(),
            closers: 0,
            untils: 0,
            level: 0,
            found: VecDeque::new(),
        };
        let headway = Headway::new(&reader.machine);
        Self { reader: reader.clone(), watcher, invented: Vec::new(), headway, is_over: false }
    }

    pub(super) fn invent(&mut self, terminal: TerminalId) {
        self.invented.push(terminal);
        self.is_over = self.reader.offer(Lexeme::invented(terminal, 0), &mut self.watcher).is_err();
    }

    /// The next rule outwards, unless it takes more than `limit` tokens in all to come to its end.
    pub(super) fn next_rule(&mut self, limit: usize) -> Option<OpenRule> {
        while self.watcher.found.is_empty()
            && !self.is_over
            && self.invented.len() < limit
            && self.headway.goes_on(&self.reader.machine)
        {
            let closer = self.reader.machine.closer(self.watcher.structure);
            self.invent(closer);
        }
        self.watcher.found.pop_front()
    }
}

impl Watcher {
    fn here(&self) -> Start {
        if self.closers == 0 { Start::At } else { Start::After }
    }
}

impl Sink for Watcher {
    fn shift(&mut self, _lexeme: Lexeme) {
        if self.pending > 0 {
            self.pending -= 1;
        } else {
            self.starts.push(self.here());
            self.closers += 1;
        }
    }

    fn reduce(&mut self, shape: ShapeId, _action: Option<ActionId>) {
        if self.pending > 0 {
            return;
        }
        let shape = self.structure.shapes[shape];
        let arity = usize::from(shape.arity);
        let base = self.starts.len().checked_sub(arity);
        let start = base
            .map_or(Start::Before, |base| self.starts.get(base).copied().unwrap_or(self.here()));
        self.level += arity.saturating_sub(self.starts.len());
        self.starts.truncate(base.unwrap_or(0));
        self.starts.push(start);
        let Some(stand_in) = shape.recovery.stand_in() else { return };
        self.untils += usize::from(stand_in.until.is_some());
        if start != Start::After {
            let Self { closers, untils, level, .. } = *self;
            let is_missing = start == Start::At;
            self.found.push_back(OpenRule { stand_in, is_missing, closers, untils, level });
        }
    }

    fn defer(&mut self, shape: ShapeId, depth: usize) {
        self.deferred.push(shape, depth);
    }

    fn leave(&mut self, depth: usize) {
        while let Some(shape) = self.deferred.pop_due(depth) {
            self.reduce(shape, None);
        }
        // The reductions that were put off before the error are not known here. All of them start before it.
        if depth <= self.old_depth {
            self.old_depth = depth.saturating_sub(1);
            self.starts.clear();
        }
    }
}
