//! The fused parse table, in the form that `foretoken_core` runs.

mod diagram;
mod fuse;
mod load;

use foretoken_core::__private::{Cell, Next, Op, Row};

pub use load::Loaded;

use crate::terminals::Terminals;
use crate::values::Plan;
use crate::{BitSet, Checked, limits};

/// The owned form of `foretoken_core`'s tables, whose types explain the fields.
#[derive(Clone, Debug, Default)]
#[allow(missing_docs)]
pub struct Automaton {
    pub labels: Vec<(String, BitSet)>,
    pub entries: Vec<u16>,
    pub rows: Vec<Row>,
    pub slots: Vec<u16>,
    pub cells: Vec<Cell>,
    pub ops: Vec<Op>,
    pub closers: Vec<u16>,
    pub distances: Vec<u16>,
    pub decision_starts: Vec<u32>,
    pub decisions: Vec<u16>,
}

impl Automaton {
    /// Returns `None` if something outgrows its sixteen bits.
    pub(crate) fn build(checked: &Checked, terminals: &Terminals, plan: &Plan) -> Option<Self> {
        let bnf = &checked.bnf;
        let sizes = [
            bnf.productions().len(),
            bnf.nonterminals.len() + terminals.all.len(),
            plan.actions.len(),
            plan.shapes.len(),
        ];
        if sizes.iter().any(|&size| size > limits::TABLE_ENTRIES) {
            return None;
        }
        fuse::fuse(checked, &diagram::Diagram::new(checked, plan))
    }

    /// The cell in a row for a terminal.
    pub fn lookup(&self, row: u16, terminal: usize) -> u16 {
        let row = self.rows[usize::from(row)];
        match terminal.checked_sub(row.first.into()).filter(|&column| column < row.len.into()) {
            Some(column) => self.slots[row.start as usize + column],
            None => row.default,
        }
    }

    /// The states, so ordered that as many cells as can go on to a later one.
    pub fn states_in_flow_order(&self) -> Vec<u16> {
        let pushed = self.ops.iter().filter_map(|op| match op {
            Op::Push(frame) => Some(frame.state),
            _ => None,
        });
        let (mut order, mut is_seen) = (Vec::new(), vec![false; self.rows.len()]);
        // Each state is met twice: to visit its successors, and after them.
        let mut pending: Vec<(u16, bool)> =
            pushed.chain(self.entries.iter().copied()).map(|state| (state, false)).collect();
        while let Some((state, is_done)) = pending.pop() {
            if is_done {
                order.push(state);
            } else if !std::mem::replace(&mut is_seen[usize::from(state)], true) {
                pending.push((state, true));
                pending.extend(self.successors(state).into_iter().map(|next| (next, false)));
            }
        }
        order.reverse();
        order
    }

    fn successors(&self, state: u16) -> Vec<u16> {
        let cells_of = |row: u16| {
            let row = self.rows[usize::from(row)];
            self.slots[row.start as usize..][..row.len.into()].iter().copied().chain([row.default])
        };
        let (mut cells, mut successors) = (Vec::from_iter(cells_of(state)), Vec::new());
        while let Some(cell) = cells.pop() {
            match self.cells[usize::from(cell)].next {
                Next::Goto(next) => successors.push(next),
                Next::Guard { cell, .. } => cells.push(cell),
                Next::Peek { row, .. } => cells.extend(cells_of(row)),
                Next::Return | Next::Accept | Next::Refuse => {}
            }
        }
        successors
    }

    /// The ops of a cell.
    pub fn ops_of(&self, cell: u16) -> &[Op] {
        let cell = self.cells[usize::from(cell)];
        &self.ops[cell.start as usize..][..cell.len.into()]
    }
}

/// Numbers as `foretoken_core`'s `Packed` reads them.
pub fn pack(numbers: &[u16]) -> Vec<u8> {
    let mut bytes = Vec::with_capacity(2 * numbers.len());
    for number in numbers {
        bytes.extend_from_slice(&number.to_le_bytes());
    }
    bytes
}

/// A production's symbols as `foretoken_core` numbers them.
pub fn numbered_body(production: &crate::bnf::Production, terminal_count: usize) -> Vec<u16> {
    let number = |symbol| match symbol {
        crate::bnf::Symbol::Terminal(terminal) => terminal as u16,
        crate::bnf::Symbol::Nonterminal(id) => (terminal_count + id) as u16,
    };
    production.steps.iter().filter_map(|step| step.symbol()).map(number).collect()
}
