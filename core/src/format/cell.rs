//! The cells of the parse table, and their ops.
//!
//! They are stored as words, because rustc takes seconds to check thousands of
//! struct literals and no time at all for one byte string.

use super::index::*;
use super::packed::{Word, three_words, word};
use super::parse_table::{Frame, Power};

const CELL_WORDS: usize = 12;

/// Run some ops, then go on as [`Cell::next`] says.
///
/// The ops that work on the machine's own stacks come last: `Open` and `Close`,
/// and then `Push` and `Defer`. So a driver that has a routine for the others can skip to them.
#[derive(Clone, Copy, Debug)]
pub struct Cell<'a> {
    pub id: CellId,
    pub(super) words: &'a [u8; 2 * CELL_WORDS],
}

impl Cell<'_> {
    /// The words of a cell whose ops end at `ops_end` in the table's list.
    ///
    /// # Panics
    /// If it has more ops than a word can count.
    pub fn encode(ops: &[Op], ops_end: u32, routine: RoutineId, next: Next) -> [u16; CELL_WORDS] {
        let from = |first: Option<usize>| {
            u16::try_from(first.map_or(0, |first| ops.len() - first))
                .expect("the table has a limit")
        };
        let first_call = ops.iter().position(|op| matches!(op, Op::Push(_)));
        let first_on_stack =
            ops.iter().position(|op| matches!(op, Op::Open(_) | Op::Close | Op::Push(_)));
        let [_, mut state, min_power] = first_call.map_or([0; 3], |first| ops[first].encode());
        let [kind, a, b] = match next {
            Next::Goto(state) => [0, state.0, 0],
            Next::Return => [1, 0, 0],
            Next::Accept => [2, 0, 0],
            Next::Refuse => [3, 0, 0],
            Next::Guard { power, cell } => [4, power.0, cell.0],
            Next::Peek { distance, row } => [5, distance.into(), row.0],
            Next::Trial { trial, matched, unmatched } => {
                // It has no frame, so that word is free.
                state = trial.0;
                [6, matched.0, unmatched.0]
            }
        };
        let end = ops_end.to_le_bytes();
        let shifts = ops.contains(&Op::Shift);
        let tries = ops.iter().any(|op| matches!(op, Op::Try { .. }));
        [
            word(&end, 0),
            word(&end, 1),
            from(Some(0)),
            from(first_on_stack),
            from(first_call),
            routine.0,
            state,
            min_power,
            u16::from_le_bytes([shifts.into(), tries.into()]),
            kind,
            a,
            b,
        ]
    }

    #[inline(always)]
    fn word(self, index: usize) -> u16 {
        u16::from_le_bytes([self.words[2 * index], self.words[2 * index + 1]])
    }

    #[inline(always)]
    pub(super) fn ops_end(self) -> usize {
        let &[a, b, c, d, ..] = self.words;
        u32::from_le_bytes([a, b, c, d]) as usize
    }

    #[inline(always)]
    pub(super) fn op_count(self) -> u16 {
        self.word(2)
    }

    /// How many ops there are from the first `Open`, `Close` or `Push` on.
    #[inline(always)]
    pub fn stack_ops(self) -> u16 {
        self.word(3)
    }

    /// How many ops there are from the first `Push` on.
    #[inline(always)]
    pub fn calls(self) -> u16 {
        self.word(4)
    }

    #[inline(always)]
    pub fn routine(self) -> RoutineId {
        RoutineId(self.word(5))
    }

    /// The frame of the first `Push`, which is usually the only one.
    #[inline(always)]
    pub fn frame(self) -> Frame {
        Frame { state: RowId(self.word(6)), min_power: Power(self.word(7)) }
    }

    /// Whether one of the ops is `Shift`.
    #[inline(always)]
    pub fn shifts(self) -> bool {
        self.words[2 * 8] != 0
    }

    /// Whether one of the ops is `Try`.
    #[inline(always)]
    pub fn tries(self) -> bool {
        self.words[2 * 8 + 1] != 0
    }

    /// Whether `next` is `Refuse`, `Guard`, `Peek` or `Trial`. Such a cell has no ops.
    #[inline(always)]
    pub fn chooses(self) -> bool {
        self.word(9) >= 3
    }

    #[inline(always)]
    pub fn next(self) -> Next {
        let a = self.word(10);
        let b = self.word(11);
        match self.word(9) {
            0 => Next::Goto(RowId(a)),
            1 => Next::Return,
            2 => Next::Accept,
            4 => Next::Guard { power: Power(a), cell: CellId(b) },
            5 => Next::Peek { distance: a.to_le_bytes()[0], row: RowId(b) },
            6 => Next::Trial {
                trial: TrialId(self.word(6)),
                matched: CellId(a),
                unmatched: CellId(b),
            },
            _ => Next::Refuse,
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Next {
    Goto(RowId),
    /// Pop a frame and resume in its state.
    Return,
    Accept,
    Refuse,
    /// The lookahead is an operator. Run `cell` if it [binds](Frame::binding)
    /// inside the current rule, and the row's default if not.
    Guard {
        power: Power,
        cell: CellId,
    },
    /// Look up the token `distance` past the lookahead in `row`.
    Peek {
        distance: u8,
        row: RowId,
    },
    /// Run one cell if the trial matches from the lookahead on, and the other if not.
    Trial {
        trial: TrialId,
        matched: CellId,
        unmatched: CellId,
    },
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Op {
    /// Call a rule.
    Push(Frame),
    /// The lookahead is this terminal, or a soft word that now stands for it.
    ReadAs(TerminalId),
    /// Consume the lookahead.
    Shift,
    /// Put the value of the token just consumed on its stack. `discard` would drop it again.
    Keep { action: ActionId, discard: ActionId },
    /// Drop the value of the rule just completed, which nothing uses.
    Discard(ActionId),
    /// An alternative is complete. It has no action if its value is already in place.
    Reduce { shape: ShapeId, action: Option<ActionId> },
    /// A `Reduce` that can fail: its action is a `=>?`, or it is a step of a chain, which may be too deep.
    Try { shape: ShapeId, action: ActionId },
    /// A `Reduce` with no action, due when the current frame is popped. It is
    /// what remains of the frame that a tail call does not push.
    Defer(ShapeId),
    /// Remember where the lookahead starts, for a span.
    Mark,
    /// Forget the last so many marks.
    Unmark(u16),
    /// A rule with this label starts at the lookahead.
    Enter(LabelId),
    /// The token just consumed opens a pair that this terminal closes.
    ///
    /// A tag of several tokens opens twice: with `END` at its first token, and at its last with
    /// `first_trivia` plus an index into `closing_tags`.
    Open(TerminalId),
    /// The token just consumed closes the innermost pair.
    Close,
}

impl Op {
    pub fn encode(self) -> [u16; 3] {
        match self {
            Self::Push(Frame { state, min_power }) => [0, state.0, min_power.0],
            Self::Shift => [1, 0, 0],
            Self::Keep { action, discard } => [2, action.0, discard.0],
            Self::Discard(action) => [3, action.0, 0],
            Self::Reduce { shape, action } => [4, shape.0, action.to_word()],
            Self::Try { shape, action } => [5, shape.0, action.0],
            Self::Defer(shape) => [6, shape.0, 0],
            Self::Mark => [7, 0, 0],
            Self::Unmark(count) => [8, count, 0],
            Self::Enter(label) => [9, label.0, 0],
            Self::Open(closer) => [10, closer.0, 0],
            Self::Close => [11, 0, 0],
            Self::ReadAs(name) => [12, name.0, 0],
        }
    }

    #[inline(always)]
    pub(super) fn decode(bytes: &[u8; 6]) -> Self {
        let [kind, a, b] = three_words(bytes);
        match kind {
            0 => Self::Push(Frame { state: RowId(a), min_power: Power(b) }),
            1 => Self::Shift,
            2 => Self::Keep { action: ActionId(a), discard: ActionId(b) },
            3 => Self::Discard(ActionId(a)),
            4 => Self::Reduce { shape: ShapeId(a), action: Word::from_word(b) },
            5 => Self::Try { shape: ShapeId(a), action: ActionId(b) },
            6 => Self::Defer(ShapeId(a)),
            7 => Self::Mark,
            8 => Self::Unmark(a),
            9 => Self::Enter(LabelId(a)),
            10 => Self::Open(TerminalId(a)),
            11 => Self::Close,
            _ => Self::ReadAs(TerminalId(a)),
        }
    }
}
