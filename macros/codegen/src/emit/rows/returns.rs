//! The code that ends a rule.
//!
//! After an operand, it first picks the level of the operator that waits, which the processor can
//! guess from the comparisons before. The operators of a level then share all but the call of their action.

use foretoken_core::format::{Frame, Next, Op, RowId, Tables};
use foretoken_ir::values::{Compute, StackId, ValueOp};
use proc_macro2::TokenStream;
use quote::quote;

use super::RowEmitter;
use super::flow::PointId;
use super::helper::Helper;
use crate::emit::Emitter;
use crate::emit::glue::{Glue, Host};

/// States that a return goes to by the same code.
pub(super) struct Group<'a> {
    /// Each with what it does.
    members: Vec<(RowId, Vec<ValueOp>)>,
    /// With none, there is one member, and the code only jumps to that.
    reduction: Option<Reduction<'a>>,
}

/// All that a state does is to run one action.
#[derive(PartialEq)]
struct Reduction<'a> {
    operands: &'a [Option<StackId>],
    result: Option<StackId>,
    next: RowId,
}

impl Group<'_> {
    pub(super) fn next(&self) -> RowId {
        self.reduction.as_ref().map_or(self.members[0].0, |reduction| reduction.next)
    }
}

impl Emitter<'_> {
    /// The groups of each level. The frames are sorted by power. Only a small table has the actions inline that could be shared.
    pub(super) fn groups(&self, frames: &[Frame], is_small: bool) -> Vec<(u16, Vec<Group<'_>>)> {
        let mut levels = Vec::new();
        for level in frames.chunk_by(|a, b| a.min_power == b.min_power) {
            let mut groups: Vec<Group<'_>> = Vec::new();
            for frame in level {
                let (member, reduction) = match self.reduction(frame.state) {
                    Some((ops, reduction)) if is_small => ((frame.state, ops), Some(reduction)),
                    _ => ((frame.state, Vec::new()), None),
                };
                match groups
                    .iter_mut()
                    .find(|group| reduction.is_some() && group.reduction == reduction)
                {
                    Some(group) => group.members.push(member),
                    None => groups.push(Group { members: vec![member], reduction }),
                }
            }
            // Other returns may lead to a state too, and should share its code.
            for group in &mut groups {
                if group.members.len() == 1 {
                    group.reduction = None;
                }
            }
            levels.push((level[0].min_power.0, groups));
        }
        levels
    }

    fn reduction(&self, state: RowId) -> Option<(Vec<ValueOp>, Reduction<'_>)> {
        let tables: &Tables = &self.parts.tables.tables;
        let row = tables.rows[state];
        let mut ops = Vec::new();
        let (true, Next::Goto(next)) = (row.eager, tables.cell(row.default).next()) else {
            return None;
        };
        for op in tables.ops_of(tables.cell(row.default)) {
            match op {
                Op::Reduce { .. } | Op::Try { .. } | Op::Unmark(_) => ops.extend(ValueOp::of(op)),
                _ => return None,
            }
        }
        let (operands, result) = match ops[..] {
            [] => (&[][..], None),
            [op] | [op, ValueOp::Unmark(_)] => {
                let Compute { operands, result, .. } = self.parts.values.compute_of(op)?;
                (&operands[..], *result)
            }
            _ => return None,
        };
        Some((ops, Reduction { operands, result, next }))
    }
}

impl RowEmitter<'_> {
    /// The code of a point that pops one of these frames.
    pub(super) fn return_to(&self, point: PointId, frames: &[Frame]) -> TokenStream {
        let levels = self.emitter.groups(frames, self.is_small);
        let levels = levels.iter().map(|(power, groups)| {
            let arms = groups.iter().map(|group| {
                let states = group.members.iter().map(|member| member.0.0);
                let code = self.reduce(group);
                let jump = self.layout.jump(point, self.flow.point(group.next()));
                (quote!(#(#states)|*), quote!({ #code #jump }))
            });
            (quote!(#power), choose(&quote!(__frame.state.0), arms.collect::<Vec<_>>()))
        });
        let choice = choose(&quote!(__frame.min_power.0), levels.collect::<Vec<_>>());
        let pop = self.pop_frame();
        quote!(let __frame = #pop; #choice)
    }

    pub(super) fn pop_frame(&self) -> TokenStream {
        let is_probed = self.lexer.is_none()
            || self.tables.lexer.is_contextual
            || self.helper == Helper::PinningLexer;
        if is_probed { quote!(__frames.pop_probed()) } else { quote!(__frames.pop()) }
    }

    fn reduce(&self, group: &Group<'_>) -> Option<TokenStream> {
        let Reduction { operands, result, .. } = *group.reduction.as_ref()?;
        self.accepted?;
        let mut glue = Glue::new(self.emitter, Host::Rows);
        glue.one_of(operands, result, &|run| {
            let arms = group.members.iter().map(|(RowId(state), ops)| (quote!(#state), run(ops)));
            choose(&quote!(__frame.state.0), arms.collect::<Vec<_>>())
        });
        Some(glue.finish_in_own_frame())
    }
}

/// A `match` on a value that one of the patterns is known to fit.
pub(super) fn choose(
    value: &TokenStream,
    mut arms: Vec<(TokenStream, TokenStream)>,
) -> TokenStream {
    let last = arms.pop().map_or_else(super::refusal, |arm| arm.1);
    let arms = arms.iter().map(|(pattern, code)| quote!(#pattern => #code,));
    quote!(match #value { #(#arms)* _ => #last })
}
