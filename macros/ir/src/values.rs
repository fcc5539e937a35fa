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
    /// It is there if the grammar has a chain.
    pub depths: Option<Depths>,
}

impl Values {
    /// What an op computes, if it makes an alternative's value.
    pub fn compute_of(&self, op: ValueOp) -> Option<&Compute> {
        let ValueOp::Action(action) = op else { return None };
        let Action::Compute(compute) = &self.actions[action] else { return None };
        Some(compute)
    }
}

/// How the parser knows the depth of the values that chains build.
#[derive(Clone, Debug)]
pub struct Depths {
    /// It holds a number for each value on the `tracked` stacks, in the order of the input.
    pub stack: StackId,
    /// The stacks whose values can become part of a chain's.
    pub tracked: Vec<StackId>,
    /// The stacks of the chains' own values.
    pub chains: Vec<StackId>,
}

/// Something done to the value stacks.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[allow(missing_docs)]
pub enum Action {
    /// Push the text of the token just consumed, or the value of this `extern` token.
    Keep { external: Option<TerminalId>, stack: StackId },
    /// Make an alternative's value.
    Compute(Compute),
    /// The top of `items` is the first item of a list. If it is a `()`, it is
    /// pushed here.
    StartList { items: StackId, pushes_unit: bool, heights: StackId },
    /// Move a list's items into a `Vec`.
    EndList { items: StackId, heights: StackId, result: StackId },
}

/// Pops the operands that are on a stack, last first, and pushes or drops a value.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Compute {
    /// One that is on no stack is `()` or unused.
    pub operands: Vec<Option<StackId>>,
    /// What is made of them.
    pub value: Value,
    /// Where that gets its span.
    pub span: SpanSource,
    /// Where it goes.
    pub result: Option<StackId>,
    /// How much deeper it is than its operands.
    pub growth: Growth,
}

/// How a value's depth follows from that of its deepest operand.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Growth {
    /// It is the same.
    None,
    /// It is one more, since an action may have boxed that operand.
    Level,
    /// It is one more, in a step of a chain. That must stay within the depth limit.
    Step,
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
