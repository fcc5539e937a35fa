//! Cells that differ only in how their token becomes a value.
//!
//! In `pair = key:STRING ":" item:value`, each of `null`, `true` and a number is a whole `value`, so
//! each of their cells goes on to complete the pair. Here they share the code for that.

use foretoken_core::format::{Next, Op, RowId};
use foretoken_ir::values::{Action, Compute, StackId, ValueOp};
use proc_macro2::TokenStream;
use quote::quote;

use super::lexing::changes_mode;
use super::{Arm, RowEmitter, returns};
use crate::emit::glue::{Glue, Host};

/// A cell that starts by making a value of its token alone.
pub(super) struct Leaf {
    /// What makes the value.
    making: Vec<ValueOp>,
    pub(super) rest: Rest,
}

/// The stack that a leaf's value is for, and what its cell does then.
#[derive(PartialEq)]
pub(super) struct Rest(StackId, Vec<Op>, Next);

impl RowEmitter<'_> {
    /// Only rows that have their actions inline have code to share.
    pub(super) fn leaf(&self, (cell, terminals): &Arm) -> Option<Leaf> {
        let is_inline = self.is_small && self.accepted.is_some() && self.lexer.is_some();
        if !is_inline || terminals.iter().any(|&terminal| changes_mode(self.tables, terminal)) {
            return None;
        }
        let cell = self.tables.cell(*cell);
        let mut ops = self.tables.ops_of(cell);
        let mut making = Vec::new();
        let mut kept = None;
        loop {
            let Some(op) = ValueOp::of(ops.next()?) else { continue };
            making.push(op);
            let ValueOp::Action(action) = op else { continue };
            match &self.emitter.parts.values.actions[action] {
                Action::Keep { stack, .. } => kept = Some(*stack),
                Action::Compute(Compute { operands, result, .. })
                    if making.contains(&ValueOp::Shift) && takes_only(operands, kept) =>
                {
                    let rest = Rest((*result)?, ops.collect::<Vec<_>>(), cell.next());
                    // Shared code tells its tokens apart a second time. For a number or a name,
                    // which are frequent, that pays only if there is much to share.
                    return (kept.is_none() || self.computes(&rest.1))
                        .then_some(Leaf { making, rest });
                }
                _ => return None,
            }
        }
    }

    /// Whether some ops make a new value, and do not just leave one on its stack.
    fn computes(&self, ops: &[Op]) -> bool {
        ops.iter()
            .filter_map(|&op| ValueOp::of(op))
            .any(|op| self.emitter.parts.values.compute_of(op).is_some())
    }

    /// The code of some cells whose leaves have the same rest.
    pub(super) fn leaves(&self, state: RowId, arms: &[(Arm, Leaf)]) -> TokenStream {
        let ((cell, _), Leaf { rest: Rest(stack, ops, _), .. }) = &arms[0];
        let mut glue = Glue::new(self.emitter, Host::Rows);
        glue.one_of(&[], Some(*stack), &|run| {
            let arms = arms
                .iter()
                .map(|((_, terminals), leaf)| (super::pattern(terminals), run(&leaf.making)));
            returns::choose(&quote!(__terminal), arms.collect::<Vec<_>>())
        });
        let ops = self.ops_after(glue, *cell, ops);
        let next = self.after_cell(state, *cell, &[]);
        quote!({ #ops #next })
    }
}

/// Whether an action takes the value that was kept of its token, if any, and no other.
fn takes_only(operands: &[Option<StackId>], kept: Option<StackId>) -> bool {
    operands.iter().flatten().eq(&kept)
}
