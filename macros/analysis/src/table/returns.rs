//! Whether any number of rules can end between two tokens.
//!
//! In `names = NAME names => { … } | ()`, a thousand rules may be open that all end at once. A probe
//! needs a memo to pass those quickly. In JSON, each `[` waits for its `]`, so it needs none.

use foretoken_core::format::{Id, Next, Op, RowId};
use foretoken_model::graph;

use super::fuse::{Fused, FusedCell};

/// It may say yes in vain, which costs only the code of the memo.
pub(super) fn has_long_returns(fused: &Fused) -> bool {
    let can_end = rows_that_can_end(fused);
    // An edge leads to a later row of the same rule, or into a called rule whose callers can all end.
    let (mut edges, mut calls) = (vec![Vec::new(); fused.rows.len()], Vec::new());
    for row in RowId::up_to(fused.rows.len()) {
        for cell in cells_of(fused, row) {
            let mut states = Vec::new();
            for op in &cell.ops {
                if let Op::Push(frame) = op {
                    states.push(frame.state);
                }
            }
            if let Next::Goto(next) = cell.next {
                states.push(next);
            }
            for (depth, &state) in states.iter().enumerate() {
                edges[row].push(state);
                if depth > 0 {
                    calls.push((row, state));
                }
                if !can_end[state] {
                    break;
                }
            }
        }
    }
    let components = graph::component_numbers(&edges);
    calls.iter().any(|&(caller, called)| components[caller] == components[called])
}

/// By row: whether its rule can end with no further token.
fn rows_that_can_end(fused: &Fused) -> Vec<bool> {
    let (mut sources, mut ends) = (vec![Vec::new(); fused.rows.len()], Vec::new());
    for row in RowId::up_to(fused.rows.len()) {
        for cell in cells_of(fused, row) {
            match cell.next {
                _ if cell.ops.contains(&Op::Shift) => {}
                Next::Goto(next) => sources[next].push(row),
                Next::Return => ends.push(row),
                _ => {}
            }
        }
    }
    graph::reachable(&sources, ends)
}

/// The cells that a row can run, in a table that neither peeks nor has trials.
fn cells_of(fused: &Fused, row: RowId) -> Vec<&FusedCell> {
    let row = &fused.rows[row];
    let mut cells = vec![&fused.cells[row.default]];
    for &(_, id) in &row.entries {
        cells.push(match fused.cells[id].next {
            Next::Guard { cell, .. } => &fused.cells[cell],
            _ => &fused.cells[id],
        });
    }
    cells
}
