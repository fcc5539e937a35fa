//! What each cell does to the value stacks. Cells that do the same share one piece of code.

use std::collections::BTreeMap;

use foretoken_core::format::{Id, RoutineId};
use foretoken_ir::values::ValueOp;

use super::fuse::Fused;

/// The distinct routines, and that of each cell.
pub(crate) fn routines(fused: &Fused) -> (Vec<Vec<ValueOp>>, Vec<RoutineId>) {
    let mut routines = vec![Vec::new()];
    let mut known = BTreeMap::new();
    known.insert(Vec::new(), RoutineId::NONE);
    let mut by_cell = Vec::new();
    for cell in &fused.cells {
        let mut ops: Vec<_> = cell.ops.iter().copied().filter_map(ValueOp::of).collect();
        // The driver shifts by itself, once the routine is over.
        ops.pop_if(|last| *last == ValueOp::Shift);
        by_cell.push(*known.entry(ops).or_insert_with_key(|ops| {
            routines.push(ops.clone());
            RoutineId::new(routines.len() - 1)
        }));
    }
    (routines, by_cell)
}
