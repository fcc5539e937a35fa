//! Cells that differ only in how their token becomes a value.
//!
//! In `pair = key:STRING ":" item:value`, each of `null`, `true` and a number is a whole `value`, so
//! each of their cells goes on to complete the pair. Here they share the code for that.

use foretoken_core::format::{Next, Op, RowId};
use foretoken_ir::values::{Action, StackId, ValueOp};
use proc_macro2::TokenStream;
use quote::quote;

use super::lexing::changes_mode;
use super::{Arm, RowEmitter, returns};
use crate::emit::glue::{Glue, Host};

/// A cell that starts by making a value of its token alone.
pub(super) struct Leaf {
    /// What makes the value.
    own: Vec<ValueOp>,
    pub(super) rest: Rest,
}

/// The stack that a leaf's value is for, and what its cell does then.
#[derive(PartialEq)]
pub(super) struct Rest(StackId, Vec<Op>, Next);

impl RowEmitter<'_> {
    /// Only rows that have their actions inline have code to share.
    pub(super) fn leaf(&self, (cell, terminals): &Arm) -> Option<Leaf> {
        let is_inline = self.is_small && self.accepted.is_some() && self.lexer.is_some();
        if !is_inline || terminals.iter().any(|&own| changes_mode(self.tables, own)) {
            return None;
        }
        let cell = self.tables.cell(*cell);
        let (mut ops, mut own, mut kept) = (self.tables.ops_of(cell), Vec::new(), None);
        loop {
            let Some(op) = ValueOp::of(ops.next()?) else { continue };
            own.push(op);
            let ValueOp::Action(action) = op else { continue };
            match &self.emitter.parts.values.actions[action] {
                Action::Keep { stack, .. } => kept = Some(*stack),
                Action::Compute { operands, result, .. }
                    if own.contains(&ValueOp::Shift) && takes_only(operands, kept) =>
                {
                    let rest = Rest((*result)?, ops.collect::<Vec<_>>(), cell.next());
                    // Shared code tells its tokens apart a second time. For a number or a name,
                    // which are frequent, that pays only if there is much to share.
                    return (kept.is_none() || self.computes(&rest.1))
                        .then_some(Leaf { own, rest });
                }
                _ => return None,
            }
        }
    }

    /// Whether some ops make a new value, and do not just leave one on its stack.
    fn computes(&self, ops: &[Op]) -> bool {
        ops.iter().any(|&op| {
            matches!(ValueOp::of(op), Some(ValueOp::Action(action))
                if matches!(self.emitter.parts.values.actions[action], Action::Compute { .. }))
        })
    }

    /// The code of some cells whose leaves have the same rest.
    pub(super) fn leaves(&self, state: RowId, arms: &[(Arm, Leaf)]) -> TokenStream {
        let ((cell, _), Leaf { rest: Rest(stack, ops, _), .. }) = &arms[0];
        let mut glue = Glue::new(self.emitter, Host::Rows);
        glue.one_of(&[], Some(*stack), &|run| {
            let arms = arms
                .iter()
                .map(|((_, terminals), leaf)| (super::pattern(terminals), run(&leaf.own)));
            returns::choose(&quote!(__terminal), arms.collect::<Vec<_>>())
        });
        let (ops, next) = (self.ops_after(glue, *cell, ops), self.after_cell(state, *cell, &[]));
        quote!({ #ops #next })
    }
}

/// Whether an action takes the value that was kept of its token, if any, and no other.
fn takes_only(operands: &[Option<StackId>], kept: Option<StackId>) -> bool {
    let mut stacked = operands.to_vec();
    stacked.retain(Option::is_some);
    if kept.is_some() { stacked == [kept] } else { stacked.is_empty() }
}
