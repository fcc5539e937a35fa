//! How much code the rows of a table would be. rustc's time for a function grows faster than its size.

use foretoken_core::format::{CellId, Id, Next, RowId, Tables};

/// The most cells of each size. One that is written out in several places counts for each.
const MAX_SMALL: usize = 200;
const MAX_LARGE: usize = 600;

#[derive(PartialEq)]
pub(super) enum Size {
    Small,
    Large,
    /// It is left to the driver.
    Huge,
}

impl Size {
    pub(super) fn of(tables: &Tables) -> Self {
        if tables.all_cells().len() > MAX_LARGE {
            return Self::Huge;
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
        let mut total = 0_usize;
        for row in RowId::up_to(tables.rows.len()) {
            total = total.saturating_add(size_of_row(tables, row, &sizes));
        }
        match total.max(sizes.len()) {
            ..=MAX_SMALL => Self::Small,
            size if size <= MAX_LARGE => Self::Large,
            _ => Self::Huge,
        }
    }
}

fn size_of_row(tables: &Tables, row: RowId, sizes: &[usize]) -> usize {
    let (mut seen, mut size) = (vec![CellId::REFUSE], 0usize);
    for terminal in tables.significant() {
        let cell = tables.lookup(row, terminal);
        if !seen.contains(&cell) {
            seen.push(cell);
            size = size.saturating_add(sizes[cell]);
        }
    }
    size.max(1)
}
