//! What a cell does to a tree. The cell's own ops would tell too, but most of them concern only values.

use super::index::{KindId, ShapeId, TerminalId};
use super::packed::{Word, three_words};

#[derive(Clone, Copy, Debug)]
pub enum TreeOp {
    /// Put a node around the last symbol.
    Wrap(KindId),
    /// Add the lookahead as a symbol.
    Shift,
    /// Make one symbol of the last so many. It is a node if it has a kind.
    Join { arity: u16, kind: Option<KindId> },
    /// The same by a shape, whose operands also get their bindings.
    Reduce(ShapeId),
    /// The lookahead is a soft word that now stands for this terminal.
    ReadAs(TerminalId),
    /// Count one more frame, for a `Defer` that follows.
    Call,
    /// A `Reduce` that is due when the current frame is popped.
    Defer(ShapeId),
}

impl TreeOp {
    pub fn encode(self) -> [u16; 3] {
        match self {
            Self::Wrap(kind) => [0, kind.0, 0],
            Self::Shift => [1, 0, 0],
            Self::Join { arity, kind } => [2, arity, kind.to_word()],
            Self::Reduce(shape) => [3, shape.0, 0],
            Self::ReadAs(name) => [4, name.0, 0],
            Self::Call => [5, 0, 0],
            Self::Defer(shape) => [6, shape.0, 0],
        }
    }

    /// The common ones are told apart by tests, which are easier to predict than a jump.
    #[inline(always)]
    pub(super) fn decode(bytes: &[u8; 6]) -> Self {
        let [tag, a, b] = three_words(bytes);
        match tag {
            ..2 => {
                if tag == 0 {
                    Self::Wrap(KindId(a))
                } else {
                    Self::Shift
                }
            }
            2..4 => {
                if tag == 2 {
                    Self::Join { arity: a, kind: Word::from_word(b) }
                } else {
                    Self::Reduce(ShapeId(a))
                }
            }
            4 => Self::ReadAs(TerminalId(a)),
            5 => Self::Call,
            _ => Self::Defer(ShapeId(a)),
        }
    }
}
