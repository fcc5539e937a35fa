//! The order in which the code of the rows is laid out.

use foretoken_core::format::{Next, Op, RowId, Tables};

/// The states, so ordered that as many cells as can go on to a later one.
pub(super) fn states_in_flow_order(tables: &Tables) -> Vec<RowId> {
    let pushed =
        tables.all_cells().flat_map(|cell| tables.ops_of(cell)).filter_map(|op| match op {
            Op::Push(frame) => Some(frame.state),
            _ => None,
        });
    let (mut order, mut is_seen) = (Vec::new(), vec![false; tables.rows.len()]);
    // Each state is met twice: to visit its successors, and after them.
    let mut pending: Vec<(RowId, bool)> =
        pushed.chain(tables.entries.iter().copied()).map(|state| (state, false)).collect();
    while let Some((state, is_done)) = pending.pop() {
        if is_done {
            order.push(state);
        } else if !std::mem::replace(&mut is_seen[state], true) {
            pending.push((state, true));
            pending.extend(successors(tables, state).into_iter().map(|next| (next, false)));
        }
    }
    order.reverse();
    order
}

fn successors(tables: &Tables, state: RowId) -> Vec<RowId> {
    let cells_of = |row: RowId| {
        let row = tables.rows[row];
        (row.start as usize..)
            .take(row.len.into())
            .map(|slot| tables.slots.get(slot))
            .chain([row.default])
    };
    let (mut cells, mut successors) = (Vec::from_iter(cells_of(state)), Vec::new());
    let mut is_seen = vec![false; tables.all_cells().len()];
    while let Some(cell) = cells.pop() {
        if std::mem::replace(&mut is_seen[cell], true) {
            continue;
        }
        match tables.cell(cell).next() {
            Next::Goto(next) => successors.push(next),
            Next::Guard { cell, .. } => cells.push(cell),
            Next::Peek { row, .. } => cells.extend(cells_of(row)),
            Next::Trial { matched, unmatched, .. } => cells.extend([matched, unmatched]),
            Next::Return | Next::Accept | Next::Refuse => {}
        }
    }
    successors
}
