//! What happens on the value stacks. There is one stack for each type of value.

use foretoken_core::format::{ActionId, Op, TerminalId};

use crate::signatures::{TypeId, Value};

foretoken_core::index_types! {
    /// An index into [`Values::stacks`].
    pub struct StackId(u32);
}

/// The stacks, and all that is done to them.
#[derive(Clone, Debug, Default)]
pub struct Values {
    /// The type of each stack.
    pub stacks: Vec<TypeId>,
    /// The actions, by number.
    pub actions: Vec<Action>,
    /// Where each entry rule leaves its value, unless that is `()`.
    pub results: Vec<Option<StackId>>,
}

/// Something done to the value stacks.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[allow(missing_docs)]
pub enum Action {
    /// Push the text of the token just consumed, or the value of this `extern` token.
    Keep { external: Option<TerminalId>, stack: StackId },
    /// Pop the operands that are on a stack, last first, and push or drop a
    /// value. An operand on no stack is `()` or unused.
    Compute {
        operands: Vec<Option<StackId>>,
        value: Value,
        span: SpanSource,
        result: Option<StackId>,
    },
    /// The top of `items` is the first item of a list. If it is a `()`, it is
    /// pushed here.
    StartList { items: StackId, pushes_unit: bool, heights: StackId },
    /// Move a list's items into a `Vec`.
    EndList { items: StackId, heights: StackId, result: StackId },
}

/// Where the span of an alternative comes from.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum SpanSource {
    /// It is not needed.
    Unused,
    /// It is that of the last token.
    Token,
    /// It starts at the latest mark.
    Mark,
}

/// One step of a routine. Each stands for the [`Op`] of its name.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[allow(missing_docs)]
pub enum ValueOp {
    /// Any op that has an action.
    Action(ActionId),
    Shift,
    Mark,
    Unmark(u16),
}

impl ValueOp {
    /// What an op means for the values, if anything.
    pub fn of(op: Op) -> Option<Self> {
        match op {
            Op::Keep { action, .. }
            | Op::Discard(action)
            | Op::Reduce { action: Some(action), .. }
            | Op::Try { action, .. } => Some(Self::Action(action)),
            Op::Shift => Some(Self::Shift),
            Op::Mark => Some(Self::Mark),
            Op::Unmark(count) => Some(Self::Unmark(count)),
            _ => None,
        }
    }
}
