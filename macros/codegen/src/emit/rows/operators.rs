//! One piece of code for all the one-byte operators of a row.
//!
//! Which operator comes next is the least predictable thing in an expression.
//! Their cells differ only in constants, so looking those up saves a branch.

use foretoken_core::format::{CellId, DfaState, Frame, Next, Op, Power, RowId, Tables};
use proc_macro2::TokenStream;
use quote::quote;

use super::lexing::changes_mode;
use crate::emit::lexer::{DirectLexer, FirstStep, Simple};

pub(super) struct Operators {
    /// In order of their bytes.
    members: Vec<Member>,
    /// The cell of any of them.
    pub(super) cell: CellId,
    /// What each does before it pushes its frame.
    pub(super) ops: Vec<Op>,
    /// The state that each goes to.
    pub(super) next: RowId,
}

#[derive(Clone, Copy)]
struct Member {
    byte: u8,
    power: Power,
    frame: Frame,
}

impl Operators {
    /// The most operators of a row that can share code, if several can.
    pub(super) fn find(
        tables: &Tables,
        lexer: &DirectLexer,
        row: RowId,
        start: DfaState,
    ) -> Option<Self> {
        let mut groups: Vec<Self> = Vec::new();
        for (step, bytes) in lexer.steps_from(start) {
            let Some(single) = Self::single(tables, row, step, bytes) else { continue };
            match groups
                .iter_mut()
                .find(|group| group.ops == single.ops && group.next == single.next)
            {
                Some(group) => group.members.push(single.members[0]),
                None => groups.push(single),
            }
        }
        groups.retain(|group| group.members.len() > 1);
        groups.sort_by_key(|group| group.members.len());
        groups.pop()
    }

    /// The operator that a first byte is the whole of, if there is one.
    fn single(tables: &Tables, row: RowId, step: &FirstStep, bytes: &[u8]) -> Option<Self> {
        let (&[byte], Some(Simple::Byte(terminal))) = (bytes, step.simple) else { return None };
        let Next::Guard { power, cell } = tables.cell(tables.lookup(row, terminal)).next() else {
            return None;
        };
        let ops: Vec<_> = tables.ops_of(tables.cell(cell)).collect();
        let (Next::Goto(next), [before @ .., Op::Push(frame)]) =
            (tables.cell(cell).next(), &ops[..])
        else {
            return None;
        };
        // The shared code does not know which operator it shifts.
        if changes_mode(tables, terminal) {
            return None;
        }
        let mut ops = before.to_vec();
        ops.retain(|op| !matches!(op, Op::Reduce { action: None, .. }));
        Some(Self { members: vec![Member { byte, power, frame: *frame }], cell, ops, next })
    }

    pub(super) fn has(&self, byte: u8) -> bool {
        self.members.iter().any(|member| member.byte == byte)
    }

    /// A condition that binds `power`, `resume` and `min_power` if one of them is next.
    /// An entry's last number says whether its byte is one.
    pub(super) fn test(&self) -> TokenStream {
        let lowest = self.members[0].byte;
        let highest = self.members[self.members.len() - 1].byte;
        let entries = (lowest..=highest).map(|byte| {
            match self.members.iter().find(|member| member.byte == byte) {
                Some(Member {
                    power: Power(power),
                    frame: Frame { state: RowId(state), min_power: Power(min_power) },
                    ..
                }) => {
                    quote!([#power, #state, #min_power, 1])
                }
                None => quote!([0; 4]),
            }
        });
        quote! {
            let __rt::Some(&[__power, __resume, __min_power, 1u16]) =
                __place.byte().and_then(|__byte| [#(#entries),*].get(__rt::usize::from(__byte.wrapping_sub(#lowest))))
        }
    }
}
