//! A pushdown machine that interprets the parse table.
//!
//! It can be run in two ways.
//!
//! - A [`Reader`] *pushes* tokens into it, one at a time. A decision that needs more lookahead
//!   leaves its tokens pending, so between any two tokens [`Machine::accepts`] is exact. That suits
//!   errors, recovery and completion.
//! - The `driver` *pulls* each token when a row needs it. That is faster, and reads valid input.
//!
//! Either way, a [`Sink`] hears of each step, and builds values or a tree.

mod answers;
mod driver;
mod queries;
mod reader;
mod rivals;
mod runner;
mod runtime;
mod sink;

use alloc::boxed::Box;
use alloc::vec::Vec;
use core::ops::Range;

pub(crate) use driver::Input;
pub use reader::Reader;
pub(crate) use reader::Stop;
pub(crate) use runner::{
    FailedTrial, Gate, GateQuestion, Places, Settledness, TrialRunner, WantedFact,
};
pub use runtime::{Compiled, Runtime, Trials};
pub(crate) use sink::{ActionCounter, Deferred, NullSink, Sink, dispatch_ops};

use crate::format::{
    Cell, ClosingTag, Frame, MAX_LOOKAHEAD, Op, RowId, Structure, Tables, TerminalId, TrialId,
};
use crate::lexer::{Lexeme, Source};
use crate::probe::{Fact, Memo};
use crate::step::{Halt, Run, Step, step};

/// A bracket, or a keyword such as `while`, whose closer has not come yet.
#[derive(Clone, Copy)]
pub(crate) struct Opener {
    pub(crate) lexeme: Lexeme,
    pub(crate) closer: TerminalId,
}

pub(crate) struct Machine {
    pub(crate) runtime: &'static Runtime,
    pub(crate) tables: &'static Tables,
    /// The index of its entry rule.
    pub(crate) entry: usize,
    pub(crate) max_depth: usize,
    pub(crate) state: RowId,
    pub(crate) frames: Vec<Frame>,
    /// The first `pending_len` are the tokens that are read but not yet consumed.
    pending: [Lexeme; MAX_LOOKAHEAD],
    pending_len: usize,
    openers: Vec<Opener>,
    pub(crate) memo: Memo,

    /// What finds the answers of trials. With none, they are guessed. This and the fields after it are for `answers`.
    pub(crate) runner: Option<Box<dyn TrialRunner>>,
    /// The answers that are known at the pending tokens and at the next.
    pub(crate) facts: Vec<Fact>,
    /// The answer that the last step or probe lacked.
    pub(crate) wanted: Option<WantedFact>,
    /// Whether the last lexeme was trivia, so that the runner already knows where the next token's search began.
    pub(crate) is_in_trivia: bool,
    /// The offset to which the facts belong, if they came from [`Machine::trial_at`].
    tried_at: Option<usize>,
}

impl Clone for Machine {
    fn clone(&self) -> Self {
        crate::work::count(self.frames.len());
        Self {
            frames: roomy_copy(&self.frames),
            openers: roomy_copy(&self.openers),
            memo: self.memo.clone(),
            runner: self.runner.as_ref().map(|runner| runner.boxed_clone()),
            facts: self.facts.clone(),
            ..*self
        }
    }
}

/// A machine is copied to take a few more steps, and those should not have to move its stacks.
fn roomy_copy<T: Copy>(stack: &[T]) -> Vec<T> {
    let mut copy = Vec::with_capacity(if stack.is_empty() { 0 } else { stack.len() + 4 });
    copy.extend_from_slice(stack);
    copy
}

impl Machine {
    /// A machine at the start of an entry rule.
    #[inline]
    pub(crate) fn new(runtime: &'static Runtime, entry: usize, max_depth: usize) -> Self {
        let mut machine = Self::in_row(runtime, runtime.tables().entries[entry], max_depth);
        machine.entry = entry;
        machine.runner = runtime.trials.map(Trials::new_runner);
        machine
    }

    /// A machine in any state, with no runner for its trials.
    #[inline]
    pub(crate) fn in_row(runtime: &'static Runtime, state: RowId, max_depth: usize) -> Self {
        Self {
            runtime,
            tables: runtime.tables(),
            entry: 0,
            max_depth,
            state,
            frames: Vec::new(),
            pending: [Lexeme::end(0); MAX_LOOKAHEAD],
            pending_len: 0,
            openers: Vec::new(),
            memo: Memo::default(),
            runner: None,
            facts: Vec::new(),
            wanted: None,
            is_in_trivia: false,
            tried_at: None,
        }
    }

    /// Takes over where compiled rows have stopped.
    pub(crate) fn move_to(&mut self, state: RowId, frames: &[Frame], openers: &[Opener]) {
        self.state = state;
        self.frames = frames.into();
        self.openers = openers.into();
        self.memo.forget_above(0);
    }

    /// How many rules are open.
    #[inline]
    pub(crate) fn depth(&self) -> usize {
        self.frames.len()
    }

    /// How many more rules the depth limit allows.
    #[inline]
    pub(crate) fn room(&self) -> usize {
        self.max_depth - self.depth()
    }

    /// The fewest tokens that would end the sentence. `sums` caches that number for each frame and those below it.
    #[inline]
    pub(crate) fn distance(&self, structure: &Structure, sums: &mut Vec<usize>) -> usize {
        let plus = |sum: Option<&usize>, state| {
            sum.unwrap_or(&0) + usize::from(structure.distances.get(state))
        };
        for frame in self.frames.iter().skip(sums.len()) {
            sums.push(plus(sums.last(), frame.state));
        }
        plus(sums.last(), self.state)
    }

    pub(crate) fn innermost_opener(&self) -> Option<Opener> {
        self.openers.last().copied()
    }

    /// If the innermost opener is a tag of several tokens: its span, and what closes it.
    pub(crate) fn innermost_tag(&self) -> Option<(Range<usize>, &'static ClosingTag)> {
        let [.., first, last] = self.openers[..] else { return None };
        let index = last.closer.0.checked_sub(self.tables.first_trivia.0)?;
        Some((first.lexeme.start..last.lexeme.end, &self.tables.closing_tags[usize::from(index)]))
    }

    /// Whether both would treat any further tokens alike.
    pub(crate) fn is_like(&self, other: &Self) -> bool {
        self.state == other.state
            && self.frames == other.frames
            && self.pending_terminals().eq(other.pending_terminals())
    }

    /// The tokens that are read but not yet consumed. The first is the lookahead.
    #[inline]
    pub(crate) fn pending(&self) -> &[Lexeme] {
        &self.pending[..self.pending_len]
    }

    #[inline]
    pub(crate) fn has_pending(&self) -> bool {
        self.pending_len > 0
    }

    #[inline]
    pub(crate) fn pending_terminals(&self) -> impl Iterator<Item = TerminalId> {
        self.pending().iter().map(|lexeme| lexeme.terminal)
    }

    #[inline]
    pub(crate) fn add_pending(&mut self, lexeme: Lexeme) {
        self.pending[self.pending_len] = lexeme;
        self.pending_len += 1;
    }

    /// Drops the first of the pending tokens.
    #[inline]
    pub(crate) fn shift_pending(&mut self) {
        self.pending_len -= 1;
        if self.pending_len > 0 {
            self.pending.copy_within(1.., 0);
        }
    }

    pub(crate) fn clear_pending(&mut self) {
        self.pending_len = 0;
    }

    /// Takes one more token, and runs as far as the tokens so far decide.
    ///
    /// A token that [`Machine::accepts`] refuses may be noticed only some steps later, and after a
    /// halt the machine is of no more use. With no source, the answers of trials are guessed.
    fn advance(
        &mut self,
        lexeme: Lexeme,
        mut source: Option<&mut Source<'_>>,
        sink: &mut dyn Sink,
    ) -> Result<(), Halt> {
        self.add_pending(lexeme);
        loop {
            match step(self.tables, self.state, &mut Pushed { machine: self, sink }) {
                Step::Goto(state) => self.state = state,
                Step::NeedsToken(_) => return Ok(()),
                Step::Halt(Halt::Undecided) => self.find_wanted_fact(source.as_deref_mut()),
                Step::Halt(halt) => return Err(halt),
            }
        }
    }

    #[inline(always)]
    pub(crate) fn pop(&mut self, sink: &mut (impl Sink + ?Sized)) -> Option<Frame> {
        sink.leave(self.frames.len());
        let frame = self.frames.pop();
        self.memo.forget_above(self.frames.len());
        frame
    }

    /// Runs a cell's `Open`s and `Close`s.
    #[inline(always)]
    fn track_openers(&mut self, tables: &Tables, cell: Cell<'_>, lookahead: Lexeme) {
        if cell.stack_ops() > cell.calls() {
            for op in tables.last_ops(cell, cell.stack_ops()) {
                match op {
                    Op::Open(closer) => self.openers.push(Opener { lexeme: lookahead, closer }),
                    Op::Close => drop(self.openers.pop()),
                    _ => break,
                }
            }
        }
    }

    /// Runs a cell's `Push`es.
    #[inline(always)]
    pub(crate) fn call(&mut self, tables: &Tables, cell: Cell<'_>) -> Result<(), Halt> {
        if cell.calls() > 0 {
            self.frames.push(cell.frame());
            if cell.calls() > 1 {
                for op in tables.last_ops(cell, cell.calls() - 1) {
                    if let Op::Push(frame) = op {
                        self.frames.push(frame);
                    }
                }
            }
            if self.frames.len() > self.max_depth {
                return Err(Halt::TooDeep);
            }
        }
        Ok(())
    }
}

/// The machine, stepping on the tokens that were pushed into it.
struct Pushed<'a> {
    machine: &'a mut Machine,
    sink: &'a mut dyn Sink,
}

impl Run for Pushed<'_> {
    #[inline(always)]
    fn terminal(&mut self, distance: usize, _row: RowId) -> Option<TerminalId> {
        self.machine.pending().get(distance).map(|lexeme| lexeme.terminal)
    }

    fn trial(&mut self, trial: TrialId) -> Result<bool, Halt> {
        let fact = self.machine.use_fact(trial)?;
        if !fact.is_used {
            self.sink.answer(fact);
        }
        Ok(fact.matches)
    }

    #[inline(always)]
    fn top(&self) -> Option<Frame> {
        self.machine.frames.last().copied()
    }

    #[inline(always)]
    fn pop(&mut self) -> Option<Frame> {
        self.machine.pop(self.sink)
    }

    #[inline(always)]
    fn perform(&mut self, cell: Cell<'_>) -> Result<(), Halt> {
        let machine = &mut *self.machine;
        let lookahead = machine.pending[0];
        self.sink.cell(cell.id);
        if cell.shifts() {
            machine.shift_pending();
            machine.shift_slots();
        }
        self.sink.perform(machine.tables, cell, lookahead, machine.depth())?;
        machine.track_openers(machine.tables, cell, lookahead);
        machine.call(machine.tables, cell)
    }
}
