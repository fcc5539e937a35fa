//! The driver: a pushdown machine that interprets the fused table.
//!
//! Tokens are pushed into it one at a time. A decision that needs more
//! lookahead leaves its tokens pending, so the machine never asks a lexer for
//! anything, and [`Machine::accepts`] is exact between any two tokens.

mod probe;
mod reader;
mod sink;

use alloc::vec::Vec;

pub(crate) use probe::Verdict;
pub(crate) use reader::{Reader, Source};
pub(crate) use sink::{Deferred, Sink, Tally};

use crate::lex::Lexeme;
use crate::table::{Cell, Frame, MAX_LOOKAHEAD, Next, Op, REFUSE, Tables};

/// Why the machine stopped.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Halt {
    Accepted,
    Refused,
    TooDeep,
    /// The sink asked for it.
    Sink,
}

/// A bracket, or the like, that is still open.
#[derive(Clone, Copy)]
pub(crate) struct Opener {
    pub(crate) lexeme: Lexeme,
    pub(crate) closer: u16,
}

#[derive(Clone)]
pub(crate) struct Machine {
    pub(crate) tables: &'static Tables,
    pub(crate) max_depth: usize,
    state: u16,
    frames: Vec<Frame>,
    pending: [Lexeme; MAX_LOOKAHEAD],
    pending_len: usize,
    openers: Vec<Opener>,
    memo: probe::Memo,
}

impl Machine {
    pub(crate) fn new(tables: &'static Tables, entry: usize, max_depth: usize) -> Self {
        Self {
            tables,
            max_depth,
            state: tables.entries[entry],
            frames: Vec::new(),
            pending: [Lexeme::end(0); MAX_LOOKAHEAD],
            pending_len: 0,
            openers: Vec::new(),
            memo: probe::Memo::default(),
        }
    }

    pub(crate) fn depth(&self) -> usize {
        self.frames.len()
    }

    pub(crate) fn innermost_opener(&self) -> Option<Opener> {
        self.openers.last().copied()
    }

    /// Whether both would treat any further tokens alike.
    pub(crate) fn is_like(&self, other: &Self) -> bool {
        self.state == other.state
            && self.frames == other.frames
            && self.pending_terminals().eq(other.pending_terminals())
    }

    fn pending_terminals(&self) -> impl Iterator<Item = u16> {
        self.pending[..self.pending_len].iter().map(|lexeme| lexeme.terminal)
    }

    /// Takes one more token and runs as far as the tokens so far decide.
    ///
    /// A token that [`Machine::accepts`] refuses may be noticed late, and after
    /// a halt the machine is spent.
    #[inline]
    pub(crate) fn advance(&mut self, lexeme: Lexeme, sink: &mut impl Sink) -> Result<(), Halt> {
        self.pending[self.pending_len] = lexeme;
        self.pending_len += 1;
        let tables = self.tables;
        loop {
            let id = if self.pending_len > 0 {
                match self.decide() {
                    Some(id) => id,
                    None => return Ok(()),
                }
            } else {
                let row = &tables.rows[usize::from(self.state)];
                if !row.eager {
                    return Ok(());
                }
                row.default
            };
            sink.cell(id);
            self.execute(&tables.cells[usize::from(id)], sink)?;
        }
    }

    /// The cell to run, unless that takes more tokens.
    #[inline(always)]
    fn decide(&self) -> Option<u16> {
        let mut id = self.tables.lookup(self.state, self.pending[0].terminal);
        loop {
            id = match self.tables.cells[usize::from(id)].next {
                Next::Peek { distance, row } => {
                    let ahead = self.pending[..self.pending_len].get(usize::from(distance))?;
                    self.tables.lookup(row, ahead.terminal)
                }
                Next::Guard { power, cell } => match self.frames.last() {
                    Some(frame) if frame.would_chain(power) => REFUSE,
                    Some(frame) if power < frame.floor => {
                        self.tables.rows[usize::from(self.state)].default
                    }
                    _ => cell,
                },
                _ => return Some(id),
            };
        }
    }

    #[inline(always)]
    fn execute(&mut self, cell: &Cell, sink: &mut impl Sink) -> Result<(), Halt> {
        let lookahead = self.pending[0];
        for op in self.tables.ops_of(cell) {
            match *op {
                Op::Push(_) if self.frames.len() >= self.max_depth => return Err(Halt::TooDeep),
                Op::Push(frame) => self.frames.push(frame),
                Op::Shift => {
                    self.pending_len -= 1;
                    if self.pending_len > 0 {
                        self.pending.copy_within(1.., 0);
                    }
                    sink.shift(lookahead);
                }
                Op::Keep { action, discard } => sink.keep(action, discard),
                Op::Discard(action) => sink.discard(action),
                Op::Reduce { shape, action } => sink.reduce(shape, action),
                Op::Try { shape, action } => sink.try_reduce(shape, action)?,
                Op::Defer(shape) => sink.defer(shape, self.frames.len()),
                Op::Mark => sink.mark(lookahead.start),
                Op::Unmark(count) => sink.unmark(count),
                Op::Enter(_) => {}
                Op::Open(closer) => self.openers.push(Opener { lexeme: lookahead, closer }),
                Op::Close => drop(self.openers.pop()),
            }
        }
        self.state = match cell.next {
            Next::Goto(state) => state,
            Next::Return => {
                sink.leave(self.frames.len());
                let frame = self.frames.pop().ok_or(Halt::Refused)?;
                self.memo.forget_above(self.frames.len());
                frame.state
            }
            Next::Accept => return Err(Halt::Accepted),
            Next::Refuse | Next::Guard { .. } | Next::Peek { .. } => return Err(Halt::Refused),
        };
        Ok(())
    }
}
