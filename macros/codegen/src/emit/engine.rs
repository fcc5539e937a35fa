//! Choosing the code that reads a grammar's valid input. The profile of the build plays no part.

use foretoken_core::format::{CellId, Engine, Id, Next, RowId, Tables};
use foretoken_ir::Parts;
use foretoken_syntax::Source;

use super::rows::Helper;

/// The most cells that rows of each size may have, since rustc's time for a function grows faster
/// than its size. A cell that is written out in several places counts for each.
const MAX_SMALL: usize = 200;
const MAX_LARGE: usize = 600;

/// The fastest engine that can run a grammar. A test may name a slower one to start from.
pub(super) fn choose(source: &Source, parts: &Parts) -> Engine {
    let tables = &parts.tables.tables;
    if source.grammar.is_small || tables.entries.is_empty() {
        return Engine::Interpreter;
    }
    let size = code_size(tables);
    let is_external = source.grammar.is_external;
    let can_have_rows = match is_external {
        true => !tables.has_forks(),
        false => parts.lexer.is_some() && Helper::of(tables).is_some(),
    };
    match source.engine.unwrap_or(Engine::SmallRows) {
        Engine::SmallRows if can_have_rows && size <= MAX_SMALL => Engine::SmallRows,
        Engine::SmallRows | Engine::LargeRows
            if can_have_rows && !is_external && size <= MAX_LARGE =>
        {
            Engine::LargeRows
        }
        _ => Engine::Driver,
    }
}

/// How many cells the rows of a table would hold.
fn code_size(tables: &Tables) -> usize {
    let count = tables.all_cells().len();
    if count > MAX_LARGE {
        return count;
    }
    // By cell: how many it stands for. A cell comes after those that it leads to.
    let mut sizes: Vec<usize> = Vec::new();
    for cell in tables.all_cells() {
        sizes.push(match cell.next() {
            Next::Trial { matched, unmatched, .. } => {
                sizes[matched].saturating_add(sizes[unmatched])
            }
            Next::Peek { row, .. } => size_of_row(tables, row, &sizes),
            _ => 1,
        });
    }
    let rows = RowId::up_to(tables.rows.len()).map(|row| size_of_row(tables, row, &sizes));
    rows.fold(0, usize::saturating_add).max(count)
}

fn size_of_row(tables: &Tables, row: RowId, sizes: &[usize]) -> usize {
    let mut cells: Vec<CellId> =
        tables.significant().map(|terminal| tables.lookup(row, terminal)).collect();
    cells.sort_unstable();
    cells.dedup();
    cells.retain(|&cell| cell != CellId::REFUSE);
    cells.into_iter().map(|cell| sizes[cell]).fold(0, usize::saturating_add).max(1)
}
