//! Which terminals each row can accept, as far as that is known without the stack.

use foretoken_core::format::{CellId, Tables};
use foretoken_ir::TerminalSet;

use super::fuse::{Fused, FusedRow};
use crate::bnf::{Bnf, Symbol};
use crate::lexer::Candidates;
use crate::sets::Sets;

/// By row. One that is eager never lexes, and has none. The sets have room for skips.
pub(crate) fn candidates(
    fused: &Fused,
    tables: &Tables,
    bnf: &Bnf,
    sets: &Sets,
) -> Vec<Option<Candidates>> {
    let count = tables.terminals.len();
    let of_row = |row: &FusedRow| {
        let mut sure = TerminalSet::new(count);
        let mut possible = TerminalSet::new(count);
        if row.default != CellId::REFUSE {
            possible = match row.expects {
                Some(Symbol::Nonterminal(id)) => {
                    let mut next = sets.first[id].clone();
                    next.add_all(&sets.follow[id]);
                    next.with_bound(count)
                }
                _ => TerminalSet::full(count),
            };
            bnf.soft_words.widen(&mut possible);
        }
        for (terminals, cell) in &row.entries {
            // What a decision peeks at is only what could follow the rule somewhere.
            let is_sure = tables.cell(*cell).shifts() && row.expects.is_some();
            for &terminal in terminals {
                if *cell == CellId::REFUSE {
                    possible.remove(terminal);
                } else {
                    possible.insert(terminal);
                }
                if is_sure {
                    sure.insert(terminal);
                }
            }
        }
        Candidates { sure, possible }
    };
    fused.rows.iter().map(|row| (!row.eager).then(|| of_row(row))).collect()
}
