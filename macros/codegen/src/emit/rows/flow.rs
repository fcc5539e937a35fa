//! Which piece of code can follow which.
//!
//! The table does not say where a `Return` leads: that is on the stack. But only some frames can be
//! on top in a given row. With those known, a return is a choice among a few rows, or a plain jump.

use foretoken_core::format::{
    Binding, CellId, Frame, Id, Next, Op, RoutineId, RowId, Tables, TerminalId,
};

foretoken_core::index_types! {
    /// An index into [`Flow::points`]. Each row's is its own number.
    pub(super) struct PointId(u32);
}

/// A piece of code that can be jumped to.
#[derive(PartialEq)]
pub(super) enum Point {
    Row(RowId),
    /// Pops one of these frames, and goes on in its state.
    Return(Vec<Frame>),
    /// Goes to the row of an entry rule.
    Start,
}

pub(super) struct Flow {
    pub(super) points: Vec<Point>,
    /// By row: the point to which its returns jump.
    returns: Vec<PointId>,
    /// By row: the row whose code serves for it.
    twins: Vec<RowId>,
}

/// What a cell's code depends on: its ops, less those that only trees and errors see, and where it leads.
#[derive(PartialEq)]
struct Effect {
    routine: RoutineId,
    shifts: bool,
    frames: Vec<Frame>,
    next: Next,
}

impl Flow {
    pub(super) fn new(tables: &Tables) -> Self {
        let mut points: Vec<_> = RowId::up_to(tables.rows.len()).map(Point::Row).collect();
        let mut returns = Vec::new();
        for frames in top_frames(tables) {
            let point = Point::Return(frames);
            let known = points.iter().position(|known| *known == point);
            returns.push(PointId::new(known.unwrap_or(points.len())));
            if known.is_none() {
                points.push(point);
            }
        }
        points.push(Point::Start);
        Self { points, returns, twins: RowId::up_to(tables.rows.len()).collect::<Vec<_>>() }
    }

    /// Lets rows that would have the same code share it. The rows after the first item of a
    /// list and after a later one are such twins, since only a tree tells them apart.
    pub(super) fn merge_twins(
        &mut self,
        tables: &Tables,
        lex_alike: &dyn Fn(RowId, RowId) -> bool,
    ) {
        let mut effects: Vec<Vec<Effect>> = Vec::new();
        let mut terminals: Vec<_> = tables.significant().collect();
        terminals.push(TerminalId::INVALID);
        for row in RowId::up_to(tables.rows.len()) {
            let mut by_terminal = Vec::new();
            for &terminal in &terminals {
                let cell = tables.cell(tables.lookup(row, terminal));
                let frames = pushes(tables, cell.id);
                by_terminal.push(Effect {
                    routine: cell.routine(),
                    shifts: cell.shifts(),
                    frames,
                    next: cell.next(),
                });
            }
            let is_twin = |&other: &RowId| {
                (tables.rows[other].eager, tables.rows[other].is_last)
                    == (tables.rows[row].eager, tables.rows[row].is_last)
                    && self.returns[other] == self.returns[row]
                    && effects[other] == by_terminal
                    && lex_alike(other, row)
            };
            self.twins[row] = RowId::up_to(row.index()).find(is_twin).unwrap_or(row);
            effects.push(by_terminal);
        }
    }

    /// Where a jump to a row leads.
    pub(super) fn point(&self, row: RowId) -> PointId {
        self.twins[row].into()
    }

    /// The frames that can be on top of the stack in a row.
    fn tops(&self, row: RowId) -> &[Frame] {
        match &self.points[self.returns[row]] {
            Point::Return(frames) => frames,
            _ => &[],
        }
    }

    /// Whether a terminal is consumed from a row on, whatever the stack holds. In `product = atom ("*" atom)*`,
    /// that is so for `+` if every caller of `product` goes on with a `+`, and never for `)`.
    pub(super) fn always_accepts(&self, tables: &Tables, row: RowId, terminal: TerminalId) -> bool {
        let mut seen: Vec<(RowId, Frame)> = Vec::new();
        let add = |seen: &mut Vec<_>, row, tops: &[Frame]| {
            for &top in tops {
                if !seen.contains(&(row, top)) {
                    seen.push((row, top));
                }
            }
            // A row with nothing below it ends the parse.
            !tops.is_empty()
        };
        let mut fits = add(&mut seen, row, self.tops(row));
        let mut done = 0;
        while fits && let Some(&(row, top)) = seen.get(done) {
            done += 1;
            let named = tables.lookup(row, terminal);
            let default = tables.rows[row].default;
            let cell = tables.cell(match tables.cell(named).next() {
                Next::Guard { power, cell } => match top.binding(power) {
                    Binding::Inside => cell,
                    Binding::Outside => default,
                    Binding::Chained => CellId::REFUSE,
                },
                _ => named,
            });
            fits = cell.shifts()
                || match cell.next() {
                    _ if cell.calls() > 0 => false,
                    Next::Goto(next) => add(&mut seen, next, &[top]),
                    Next::Return => add(&mut seen, top.state, self.tops(top.state)),
                    _ => false,
                };
        }
        fits
    }

    pub(super) fn start(&self) -> PointId {
        PointId::new(self.points.len() - 1)
    }

    /// Where one of a row's cells goes on, unless it only chooses another cell or ends the parse.
    pub(super) fn after(&self, tables: &Tables, row: RowId, cell: CellId) -> Option<PointId> {
        match tables.cell(cell).next() {
            Next::Goto(next) => Some(self.point(next)),
            Next::Return => Some(match pushes(tables, cell).last() {
                Some(frame) => self.point(frame.state),
                None => self.returns[row],
            }),
            _ => None,
        }
    }
}

impl From<RowId> for PointId {
    fn from(row: RowId) -> Self {
        Self(row.0.into())
    }
}

/// By row: the frames that can be on top of the stack there.
fn top_frames(tables: &Tables) -> Vec<Vec<Frame>> {
    // Each is a frame that is on top in a row. `heirs` has the rows that have the same on top.
    let mut pending: Vec<(RowId, Frame)> = Vec::new();
    let mut heirs = vec![Vec::new(); tables.rows.len()];
    for row in RowId::up_to(tables.rows.len()) {
        for &cell in &cells_of(tables, row) {
            let mut top = None;
            let mut enter = |state, top: Option<Frame>| match top {
                Some(frame) => pending.push((state, frame)),
                None => heirs[row].push(state),
            };
            for &frame in &pushes(tables, cell) {
                enter(frame.state, top.replace(frame));
            }
            if let Next::Goto(next) = tables.cell(cell).next() {
                enter(next, top);
            }
        }
    }
    let mut tops: Vec<Vec<Frame>> = vec![Vec::new(); tables.rows.len()];
    while let Some((row, frame)) = pending.pop() {
        let key = |frame: &Frame| (frame.min_power, frame.state);
        if let Err(index) = tops[row].binary_search_by_key(&key(&frame), key) {
            tops[row].insert(index, frame);
            for &heir in &heirs[row] {
                pending.push((heir, frame));
            }
        }
    }
    tops
}

fn pushes(tables: &Tables, cell: CellId) -> Vec<Frame> {
    let ops = tables.ops_of(tables.cell(cell));
    ops.filter_map(|op| if let Op::Push(frame) = op { Some(frame) } else { None }).collect()
}

/// The cells that a row can run or pass through.
pub(super) fn cells_of(tables: &Tables, state: RowId) -> Vec<CellId> {
    let slots = |row: RowId| {
        let row = tables.rows[row];
        let mut cells: Vec<_> = (0..usize::from(row.len))
            .map(|slot| tables.slots.get(row.start as usize + slot))
            .collect();
        cells.push(row.default);
        cells
    };
    let mut pending = slots(state);
    let mut cells = Vec::new();
    while let Some(cell) = pending.pop() {
        if cells.contains(&cell) {
            continue;
        }
        cells.push(cell);
        match tables.cell(cell).next() {
            Next::Guard { cell, .. } => pending.push(cell),
            Next::Peek { row, .. } => pending.append(&mut slots(row)),
            Next::Trial { matched, unmatched, .. } => {
                pending.extend_from_slice(&[matched, unmatched])
            }
            Next::Goto(_) | Next::Return | Next::Accept | Next::Refuse => {}
        }
    }
    cells
}
