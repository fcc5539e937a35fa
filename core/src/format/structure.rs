//! What trees, recovery and generation need to know of the grammar as written.

use super::index::*;
use super::packed::{Packed, TerminalBits, chunk};
use super::tree_op::TreeOp;
use super::{List, Text};

#[derive(Clone, Debug, Default)]
pub struct Structure {
    /// The names of the kinds that come after the terminals.
    pub rule_names: List<Text>,
    /// The kind of each entry rule's node.
    pub entry_kinds: List<KindId>,
    pub shapes: List<Shape>,
    /// The words of the [`TreeOp`]s of each cell, end to end.
    pub tree_ops: Packed<u16>,
    /// By cell: the number of its first op in `tree_ops`. One more entry ends the list.
    pub tree_op_starts: List<u32>,
    /// By row: the first terminal on a shortest way to the end of its rule,
    /// unless the rule can end there.
    pub closers: Packed<Option<TerminalId>>,
    /// By row: how many tokens that way has.
    pub distances: Packed<u16>,
    pub samples: List<Sample>,
    pub untils: List<Until>,
    /// This and the rest are empty unless the grammar has typed views. The first two names are blank.
    pub binding_names: List<Text>,
    /// By shape.
    pub bindings: List<List<Bound>>,
    /// The rules that only wrap their arguments. A binding of one stands for what is in it.
    pub wrappers: List<KindId>,
}

impl Structure {
    /// What a cell does to a tree.
    #[inline(always)]
    pub fn tree_ops(&self, cell: CellId) -> impl Iterator<Item = TreeOp> {
        let starts: &[u32] = &self.tree_op_starts;
        let ops: &[u8] = &self.tree_ops.0;
        (starts[cell]..starts[cell.index() + 1])
            .map(|index| TreeOp::decode(chunk(ops, index as usize)))
    }
}

/// What binds an operand of a shape.
#[derive(Clone, Copy, Debug)]
pub struct Bound {
    pub operand: u16,
    pub binding: BindingId,
}

/// A production of the grammar as written, whatever was rewritten.
#[derive(Clone, Copy, Debug)]
pub struct Shape {
    /// How many symbols it has.
    pub arity: u16,
    /// The kind of its node. A group or a list has none.
    pub kind: Option<KindId>,
    /// The action that drops its value, if it has one.
    pub discard: Option<ActionId>,
    pub recovery: Recovery,
    /// Whether its action is a `=>?`.
    pub is_fallible: bool,
    /// Whether it has one operand, and that is a token.
    pub is_one_token: bool,
}

/// What a production does about a broken operand. An action is absent if no value is needed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Recovery {
    /// It is broken too.
    Plain,
    /// It has a `#[recover]`.
    StandIn(StandIn),
    /// This action gives the value that it has when it matches nothing.
    OrEmpty(Option<ActionId>),
    /// It leaves the item out. If the list has no item yet, this action starts it.
    Append(Option<ActionId>),
    /// It keeps the list as it is.
    Separator,
    /// The list is broken if it has fewer items than this.
    AtLeast(u16),
}

impl Recovery {
    pub fn stand_in(self) -> Option<StandIn> {
        match self {
            Self::StandIn(stand_in) => Some(stand_in),
            _ => None,
        }
    }

    pub fn until(self) -> Option<UntilId> {
        self.stand_in()?.until
    }
}

/// The `#[recover]` of a rule.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct StandIn {
    /// It gives the value. For `@span`, it takes the span of the last token.
    pub action: Option<ActionId>,
    pub until: Option<UntilId>,
}

/// The `until` of a rule.
#[derive(Clone, Debug)]
pub struct Until {
    /// The terminals that it lists.
    pub stops: TerminalBits,
    /// How many terminals the rule can start with. It has no fewer than any rule that it starts with.
    pub first_count: u16,
    /// The terminals that the rule can end with.
    pub last: TerminalBits,
}

/// The `#[sample]` of a `#[scan]` token.
#[derive(Clone, Debug)]
pub struct Sample {
    pub terminal: TerminalId,
    pub text: Text,
}
