//! The trial of a few plain tokens, which most trials are.
//!
//! It needs no notes and no heap, and is compiled with the grammar's own table and lexer. Where
//! it meets anything else, it gives up, and the trial is run in the general way.

use crate::format::{Cell, Frame, ModeId, RowId, Tables, TerminalId, TrialId, UNSETTLED};
use crate::lexer::{Lexeme, Place, Source};
use crate::machine::facts::Wanted;
use crate::machine::few_frames::{FewFrames, MAX_STEPS};
use crate::machine::step::{Run, Step, step};
use crate::machine::{DirectLexer, Halt, Machine};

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

/// Whether a trial matches in a text, if a short run can tell. The grammar must have no `#[indentation]`.
#[inline(always)]
pub(in crate::machine) fn in_text<L: DirectLexer>(
    tables: &Tables,
    trial: TrialId,
    (bytes, barrier): (&[u8], usize),
    Start { first, offset, mode }: Start,
    room: usize,
) -> Option<bool> {
    let mut end = offset;
    let matches = run(
        tables,
        trial,
        first,
        room,
        #[inline(always)]
        |row| loop {
            let (code, next) = L::lex(row, mode, bytes, end, barrier);
            crate::steps::count(next - end);
            // A token that changes the mode is among these.
            if code >= UNSETTLED {
                return None;
            }
            end = next;
            if TerminalId(code) < tables.first_trivia {
                return Some(TerminalId(code));
            }
        },
    );
    matches.filter(|_| end - offset <= MAX_BYTES)
}

/// The same for any tokens. `read` gives the next one for a row, or `None` to give up.
/// `room` is how many more rules may be open.
#[inline(always)]
pub(crate) fn run(
    tables: &Tables,
    trial: TrialId,
    first: Option<TerminalId>,
    room: usize,
    read: impl FnMut(RowId) -> Option<TerminalId>,
) -> Option<bool> {
    let mut run = Short { tables, read, next: first, frames: FewFrames::above(&[], room) };
    let mut state = tables.trials[trial].start;
    for _ in 0..MAX_STEPS {
        state = match step(tables, state, &mut run) {
            Step::Goto(state) => state,
            Step::NeedsToken(_) | Step::Halt(Halt::Undecided) => break,
            Step::Halt(halt) => return Some(halt == Halt::Accepted),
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

struct Short<'a, Read> {
    tables: &'a Tables,
    read: Read,
    /// The lookahead, once it is read.
    next: Option<TerminalId>,
    frames: FewFrames<'static>,
}

impl<Read: FnMut(RowId) -> Option<TerminalId>> Run for Short<'_, Read> {
    #[inline(always)]
    fn terminal(&mut self, distance: usize, row: RowId) -> Option<TerminalId> {
        if self.next.is_none() {
            self.next = (self.read)(row);
        }
        self.next.filter(|_| distance == 0)
    }

    #[inline(always)]
    fn trial(&mut self, _trial: TrialId) -> Result<bool, Halt> {
        Err(Halt::Undecided)
    }

    #[inline(always)]
    fn top(&self) -> Option<Frame> {
        self.frames.top()
    }

    #[inline(always)]
    fn pop(&mut self) -> Option<Frame> {
        self.frames.pop()
    }

    #[inline(always)]
    fn perform(&mut self, cell: Cell<'_>) -> Result<(), Halt> {
        self.next.take_if(|_| cell.shifts());
        self.frames.call(self.tables, cell)
    }
}
