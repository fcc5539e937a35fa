//! A pushdown machine that interprets the fused table.
//!
//! Tokens are pushed into it one at a time. A decision that needs more
//! lookahead leaves its tokens pending, so the machine never asks a lexer for
//! anything, and [`Machine::accepts`] is exact between any two tokens. That
//! suits errors, recovery and completion. Valid input goes through `driver`,
//! which runs the same machine faster, or through `compiled` rows.

mod compiled;
mod driver;
mod evaluator;
mod facts;
mod few_frames;
mod forks;
mod glance;
mod memo;
mod pinning;
mod prefix;
mod probe;
mod reader;
mod relexer;
#[cfg(feature = "std")]
mod scout;
mod sink;
mod spare;
mod stack;
mod step;
mod text_input;
mod trials;

use alloc::boxed::Box;
use alloc::vec::Vec;

pub use compiled::{Cursor, Frames, Tester};
pub(crate) use driver::Input;
#[cfg(any(feature = "loaded", feature = "std"))]
pub(crate) use evaluator::NoValues;
pub use evaluator::{Context, HoldsToken, Job, Outcome, Values};
pub(crate) use evaluator::{Evaluator, Routines};
pub(crate) use facts::Fact;
use facts::{Oracle, TrialCode, Wanted};
pub use forks::FORKS;
use glance::glance;
pub use pinning::{CompiledLexer, PinningLexer};
pub(crate) use prefix::Memory;
pub use prefix::Prefix;
pub use probe::MEMO;
pub(crate) use probe::Verdict;
pub use reader::Reader;
pub use relexer::Relexer;
#[cfg(feature = "std")]
pub(crate) use scout::{Outlooks, Scout};
pub(crate) use sink::{ActionCounter, Deaf, Deferred, Sink};
pub use spare::{Spare, SpareBuffer};
pub use stack::{InlineBuffer, Stack, discard};
use step::{Run, Step, step};
pub use text_input::DirectLexer;
pub(crate) use text_input::TextInput;
pub use trials::TRIALS;
pub(crate) use trials::short;

use crate::format::{
    Cell, Frame, MAX_LOOKAHEAD, Op, RowId, Structure, Tables, TerminalId, TrialId, at, out_of_range,
};
use crate::lexer::{Lexeme, Source};

/// Why the machine stopped.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
// As wide as a `RowId`, so that a `Step` is a pair of registers.
#[repr(u16)]
pub(crate) enum Halt {
    Accepted,
    Refused,
    /// A `#[nonassoc]` operator follows one of its own level.
    Chained,
    TooDeep,
    /// It needs the answer of a trial, and can resume once it has that.
    Undecided,
    /// The sink asked for it.
    Sink,
}

/// A bracket, or the like, that is still open.
#[derive(Clone, Copy)]
pub(crate) struct Opener {
    pub(crate) lexeme: Lexeme,
    pub(crate) closer: TerminalId,
}

pub(crate) struct Machine {
    pub(crate) tables: &'static Tables,
    pub(crate) entry: usize,
    pub(crate) max_depth: usize,
    state: RowId,
    frames: Vec<Frame>,
    pending: [Lexeme; MAX_LOOKAHEAD],
    pending_len: usize,
    openers: Vec<Opener>,
    memo: memo::Memo,
    /// This and the rest of the fields serve only trials.
    trials: Option<&'static TrialCode>,
    oracle: Option<Box<dyn Oracle>>,
    /// The answers that are known at the pending tokens and the next.
    pub(crate) facts: Vec<Fact>,
    wanted: Option<Wanted>,
    /// Whether the last lexeme was trivia, so that the next token's place is already noted.
    is_in_trivia: bool,
    /// The offset to which the facts belong, if the driver has a stateless lexer.
    tried_at: Option<usize>,
}

impl Clone for Machine {
    #[inline]
    fn clone(&self) -> Self {
        crate::steps::count(self.frames.len());
        let (frames, openers) = (self.frames.clone(), self.openers.clone());
        let oracle = self.oracle.as_ref().map(|oracle| oracle.boxed_clone());
        Self {
            frames,
            openers,
            memo: self.memo.clone(),
            oracle,
            facts: self.facts.clone(),
            ..*self
        }
    }
}

impl Machine {
    #[cfg_attr(not(debug_assertions), inline)]
    pub(crate) fn new(tables: &'static Tables, entry: usize, max_depth: usize) -> Self {
        let mut machine = Self::in_row(tables, *at(&tables.entries, entry), max_depth);
        (machine.entry, machine.oracle) = (entry, machine.trials.map(|code| (code.new_oracle)()));
        machine
    }

    /// A machine that guesses the answers of its trials.
    #[inline]
    pub(crate) fn in_row(tables: &'static Tables, state: RowId, max_depth: usize) -> Self {
        Self {
            tables,
            entry: 0,
            max_depth,
            state,
            frames: Vec::new(),
            pending: [Lexeme::end(0); MAX_LOOKAHEAD],
            pending_len: 0,
            openers: Vec::new(),
            memo: memo::Memo::default(),
            trials: TrialCode::of(tables),
            oracle: None,
            facts: Vec::new(),
            wanted: None,
            is_in_trivia: false,
            tried_at: None,
        }
    }

    /// Takes over where compiled rows have stopped.
    #[inline]
    pub(crate) fn move_to(&mut self, state: RowId, frames: &[Frame], openers: &[Opener]) {
        (self.state, self.frames, self.openers) = (state, frames.into(), openers.into());
        self.memo.forget_above(0);
    }

    #[inline]
    pub(crate) fn depth(&self) -> usize {
        self.frames.len()
    }

    /// The fewest tokens that would end the sentence. `known` has the sums for the frames that have not changed.
    #[inline]
    pub(crate) fn distance(&self, structure: &Structure, known: &mut Vec<usize>) -> usize {
        let plus = |sum: Option<&usize>, state| {
            sum.unwrap_or(&0) + usize::from(structure.distances.get(state))
        };
        for frame in self.frames.iter().skip(known.len()) {
            known.push(plus(known.last(), frame.state));
        }
        plus(known.last(), self.state)
    }

    pub(crate) fn innermost_opener(&self) -> Option<Opener> {
        self.openers.last().copied()
    }

    /// Whether both would treat any further tokens alike.
    #[inline]
    pub(crate) fn is_like(&self, other: &Self) -> bool {
        self.state == other.state
            && self.frames == other.frames
            && self.pending_len == other.pending_len
            && (0..self.pending_len)
                .all(|at| self.pending[at].terminal == other.pending[at].terminal)
    }

    /// The lookahead, if a decision has peeked past it.
    #[inline]
    pub(crate) fn first_pending(&self) -> Option<Lexeme> {
        (self.pending_len > 0).then_some(self.pending[0])
    }

    #[inline]
    pub(crate) fn pending_terminals(&self) -> impl Iterator<Item = TerminalId> {
        self.pending[..self.pending_len].iter().map(|lexeme| lexeme.terminal)
    }

    /// Takes one more token and runs as far as the tokens so far decide.
    ///
    /// A token that [`Machine::accepts`] refuses may be noticed late, and after
    /// a halt the machine is spent. With no source, the answers of trials are guessed.
    fn advance(
        &mut self,
        lexeme: Lexeme,
        mut source: Option<&mut Source<'_>>,
        sink: &mut dyn Sink,
    ) -> Result<(), Halt> {
        self.add_pending(lexeme);
        let mut run = Running { machine: self, sink };
        loop {
            match step(run.machine.tables, run.machine.state, &mut run) {
                Step::Goto(state) => run.machine.state = state,
                Step::NeedsToken(_) => return Ok(()),
                Step::Halt(Halt::Undecided) => {
                    (run.machine.trials.ok_or(Halt::Refused)?.decide)(
                        run.machine,
                        source.as_deref_mut(),
                    );
                }
                Step::Halt(halt) => return Err(halt),
            }
        }
    }

    #[inline]
    fn add_pending(&mut self, lexeme: Lexeme) {
        if self.pending_len >= MAX_LOOKAHEAD {
            out_of_range()
        }
        self.pending[self.pending_len] = lexeme;
        self.pending_len += 1;
    }

    #[inline]
    fn shift_pending(&mut self) {
        self.pending_len -= 1;
        if self.pending_len > 0 {
            self.pending.copy_within(1.., 0);
        }
    }

    #[inline(always)]
    fn pop(&mut self, sink: &mut (impl Sink + ?Sized)) -> Option<Frame> {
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
    fn call(&mut self, tables: &Tables, cell: Cell<'_>) -> Result<(), Halt> {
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

/// The machine, with what listens to it.
struct Running<'a> {
    machine: &'a mut Machine,
    sink: &'a mut dyn Sink,
}

impl Run for Running<'_> {
    #[inline(always)]
    fn terminal(&mut self, distance: usize, _row: RowId) -> Option<TerminalId> {
        let machine = &self.machine;
        if distance < machine.pending_len {
            Some(at(&machine.pending, distance).terminal)
        } else {
            None
        }
    }

    #[inline(always)]
    fn trial(&mut self, trial: TrialId) -> Result<bool, Halt> {
        let fact = (self.machine.trials.ok_or(Halt::Refused)?.answer)(self.machine, trial)?;
        if !fact.is_used {
            self.sink.answer(fact.matches, fact.is_forced);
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
        let (lookahead, machine) = (self.machine.pending[0], &mut *self.machine);
        self.sink.cell(cell.id);
        if cell.shifts() {
            machine.shift_pending();
            machine.shift_slots();
        }
        self.sink.perform(machine.tables, cell, lookahead, machine.frames.len())?;
        machine.track_openers(machine.tables, cell, lookahead);
        machine.call(machine.tables, cell)
    }
}
