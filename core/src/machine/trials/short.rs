//! The trial of a few plain tokens, which most trials are.
//!
//! It needs no notes and no heap, and is compiled with the grammar's own table and lexer. Where
//! it meets anything else, it gives up, and the trial is run in the general way.

use core::marker::PhantomData;

use crate::format::{Cell, Frame, ModeId, Op, RowId, Tables, TerminalId, TrialId, UNSETTLED};
use crate::lexer::{Lexeme, Place, Source};
use crate::machine::facts::Wanted;
use crate::machine::step::{Run, Step, step};
use crate::machine::{DirectLexer, Halt, Machine};

const MAX_STEPS: usize = 24;
const MAX_FRAMES: usize = 8;
/// Any number of rules may ask at one token, so a trial past this many bytes must be remembered.
const MAX_BYTES: usize = 256;

/// Where a short run starts to lex.
#[derive(Clone, Copy)]
pub(in crate::machine) struct Start {
    /// The terminal of the trial's first token, if that ends at the offset.
    first: Option<TerminalId>,
    offset: usize,
    mode: ModeId,
}

impl Start {
    /// For a stateless lexer, which would find the parser's lookahead again.
    #[inline(always)]
    pub(in crate::machine) fn after(lookahead: Lexeme) -> Self {
        Self { first: Some(lookahead.terminal), offset: lookahead.end, mode: ModeId::MAIN }
    }

    /// For one that may find another token there, since the trial accepts others than the parser.
    #[inline(always)]
    pub(in crate::machine) fn at(place: &Place) -> Self {
        Self { first: None, offset: place.offset, mode: place.mode }
    }
}

/// Whether a trial matches, if a short run can tell. The grammar must have no `#[indentation]`.
/// `room` is how many more rules may be open.
#[inline(always)]
pub(in crate::machine) fn run<L: DirectLexer>(
    tables: &Tables,
    trial: TrialId,
    (bytes, barrier): (&[u8], usize),
    Start { first: next, offset, mode }: Start,
    room: usize,
) -> Option<bool> {
    let mut run = Short::<L> {
        tables,
        bytes,
        barrier,
        mode,
        next,
        end: offset,
        frames: [Frame::default(); MAX_FRAMES],
        depth: 0,
        room,
        lexer: PhantomData,
    };
    let mut state = tables.trials[trial].start;
    for _ in 0..MAX_STEPS {
        state = match step(tables, state, &mut run) {
            Step::Goto(state) => state,
            Step::NeedsToken(_) | Step::Halt(Halt::Undecided) => break,
            Step::Halt(halt) => {
                return (run.end - offset <= MAX_BYTES).then_some(halt == Halt::Accepted);
            }
        };
    }
    None
}

impl Machine {
    /// Whether `trial_at` has been asked at this offset, so that it may know the answer.
    #[inline(always)]
    pub(in crate::machine) fn has_tried_at(&self, offset: usize) -> bool {
        self.tried_at == Some(offset)
    }

    /// Whether a trial matches at an offset, with a stateless lexer.
    #[inline(never)]
    pub(in crate::machine) fn trial_at(
        &mut self,
        trial: TrialId,
        offset: usize,
        source: &mut Source<'_>,
        room: usize,
    ) -> Result<bool, Halt> {
        if !self.has_tried_at(offset) {
            self.facts.clear();
            self.tried_at = Some(offset);
            self.begin_lookahead(Place::at(offset));
        }
        loop {
            match self.facts.iter().find(|fact| fact.trial == trial) {
                Some(fact) => {
                    return if fact.height > room { Err(Halt::TooDeep) } else { Ok(fact.matches) };
                }
                None => self.wanted = Some(Wanted { slot: 0, trial, terminal: None }),
            }
            self.decide(Some(source));
        }
    }
}

struct Short<'a, L> {
    tables: &'a Tables,
    bytes: &'a [u8],
    barrier: usize,
    /// A token that changes it is unsettled, and so ends the run.
    mode: ModeId,
    /// The lookahead, once it is lexed.
    next: Option<TerminalId>,
    /// Where the last token that was lexed ends.
    end: usize,
    frames: [Frame; MAX_FRAMES],
    depth: usize,
    room: usize,
    lexer: PhantomData<L>,
}

impl<L: DirectLexer> Run for Short<'_, L> {
    #[inline(always)]
    fn terminal(&mut self, distance: usize, row: RowId) -> Option<TerminalId> {
        while self.next.is_none() {
            let (code, end) = L::lex(row, self.mode, self.bytes, self.end, self.barrier);
            crate::steps::count(end - self.end);
            if code >= UNSETTLED {
                return None;
            }
            (self.next, self.end) =
                (Some(TerminalId(code)).filter(|&own| own < self.tables.first_trivia), end);
        }
        self.next.filter(|_| distance == 0)
    }

    #[inline(always)]
    fn trial(&mut self, _trial: TrialId) -> Result<bool, Halt> {
        Err(Halt::Undecided)
    }

    #[inline(always)]
    fn top(&self) -> Option<Frame> {
        self.frames.get(self.depth.wrapping_sub(1)).copied()
    }

    #[inline(always)]
    fn pop(&mut self) -> Option<Frame> {
        self.top().inspect(|_| self.depth -= 1)
    }

    #[inline(always)]
    fn perform(&mut self, cell: Cell<'_>) -> Result<(), Halt> {
        self.next.take_if(|_| cell.shifts());
        if cell.calls() > 0 {
            for op in self.tables.last_ops(cell, cell.calls()) {
                if let Op::Push(frame) = op {
                    *self
                        .frames
                        .get_mut(self.depth)
                        .filter(|_| self.depth < self.room)
                        .ok_or(Halt::Undecided)? = frame;
                    self.depth += 1;
                }
            }
        }
        Ok(())
    }
}
