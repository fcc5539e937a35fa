//! Fusing the diagrams into a table with one look-up for each token.
//!
//! Each state gets a row. `walk` follows the diagram from the state for every
//! lookahead, and what a walk did on its way is one cell. Where a walk stops is
//! a new state, until no new one comes up.

mod walk;

use std::collections::{BTreeMap, HashMap};
use std::rc::Rc;

use foretoken_core::format::{
    CellId, Frame, Id, Next, Op, ProductionId, RowId, TerminalBits, TerminalId, Trial,
};
use foretoken_ir::TerminalSet;
use foretoken_model::{Polarity, graph, limits};
use walk::{End, Waiting, Walk, Walker};

use super::conditions::Conditions;
use super::diagram::{Diagram, Node, NodeId};
use crate::bnf::{Bnf, Symbol};
use crate::checked::Checked;
use crate::predict::Outcome;
use crate::values::Plan;

/// A cell before it is encoded.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(crate) struct FusedCell {
    pub(super) ops: Vec<Op>,
    /// The productions that it picks, for traces.
    pub(super) decisions: Vec<ProductionId>,
    pub(super) next: Next,
}

/// A row before it is encoded.
#[derive(Default)]
pub(crate) struct FusedRow {
    /// Each cell with the terminals that lead to it, in order.
    pub(super) entries: Vec<(Vec<TerminalId>, CellId)>,
    pub(super) default: CellId,
    pub(super) eager: bool,
    pub(super) is_last: bool,
    /// The first terminal on a shortest way to the end of its rule, and the way's length.
    pub(super) way_out: (Option<TerminalId>, u16),
    /// What comes next in the grammar, if that is known. A row that a decision peeks with has none.
    pub(super) expects: Option<Symbol>,
}

#[derive(Default)]
pub(crate) struct Fused {
    pub(super) labels: Vec<(String, TerminalSet)>,
    pub(super) entries: Vec<RowId>,
    pub(super) trials: Vec<Trial>,
    pub(super) tested_at_end: TerminalBits,
    pub(super) rows: Vec<FusedRow>,
    pub(super) cells: Vec<FusedCell>,
}

/// Returns `None` if something outgrows the sixteen bits that the table has for it.
pub(crate) fn fuse(checked: &Checked, plan: &Plan, rivals: &[TerminalSet]) -> Option<Fused> {
    let bnf = &checked.bnf;
    if bnf.productions().len().max(bnf.nonterminals.len() + bnf.terminal_count)
        > limits::TABLE_ENTRIES
    {
        return None;
    }
    let conditions = Conditions::new(checked, rivals);
    let diagram = Diagram::new(checked, plan, &conditions.trials);
    let mut fuser = Fuser {
        walker: Walker::new(checked, &diagram, &conditions, leaves(bnf)),
        fused: Fused::default(),
        states: vec![None; diagram.nodes.len()],
        pending: Vec::new(),
        cells: HashMap::new(),
        peek_rows: BTreeMap::new(),
    };
    fuser.plain_cell(Next::Refuse)?;
    for &entry in &diagram.entries {
        let state = fuser.state(entry)?;
        fuser.fused.entries.push(state);
    }
    for (&start, predicate) in diagram.trials.iter().zip(&conditions.trials) {
        let trial = Trial {
            start: fuser.state(start)?,
            is_negative: predicate.polarity == Polarity::Negative,
        };
        fuser.fused.trials.push(trial);
    }
    let ways_out = diagram.closers(checked);
    while let Some((row, node)) = fuser.pending.pop() {
        fuser.fused.rows[row] = FusedRow {
            way_out: ways_out[node],
            expects: diagram.next_symbol(node),
            is_last: diagram.is_last(node),
            ..fuser.row(node)?
        };
    }
    let tested_at_end = conditions.tested_at_end.to_bits();
    Some(Fused { labels: diagram.labels.clone(), tested_at_end, ..fuser.fused })
}

/// Each of its methods returns `None` once the table is too large.
struct Fuser<'a> {
    walker: Walker<'a>,
    fused: Fused,
    /// By node.
    states: Vec<Option<RowId>>,
    /// The states whose rows are still to be made.
    pending: Vec<(RowId, NodeId)>,
    cells: HashMap<FusedCell, CellId>,
    /// By their terminals and cells.
    peek_rows: BTreeMap<Vec<(TerminalId, CellId)>, RowId>,
}

/// Tells the outcomes of one decision apart, without comparing their branches.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
enum OutcomeKey {
    Take(usize),
    /// The address of the branches.
    Peek(usize),
}

impl Fuser<'_> {
    fn add_row(&mut self, row: FusedRow) -> Option<RowId> {
        self.fused.rows.push(row);
        (self.fused.rows.len() <= limits::TABLE_ENTRIES)
            .then(|| RowId::new(self.fused.rows.len() - 1))
    }

    fn state(&mut self, node: NodeId) -> Option<RowId> {
        let node = self.walker.diagram.resolve(node);
        if self.states[node].is_none() {
            let row = self.add_row(FusedRow::default())?;
            self.states[node] = Some(row);
            self.pending.push((row, node));
        }
        self.states[node]
    }

    fn row(&mut self, node: NodeId) -> Option<FusedRow> {
        // Work that needs no lookahead is done once, not copied into each cell.
        if let Some((walk, end)) =
            self.walker.walk(Walk { is_blind: true, ..self.walker.start(node) }).pop()
            && (matches!(end, End::Return | End::Accept)
                || walk.has_effect()
                || (walk.length > 0 && self.walker.diagram.is_last(walk.node)))
        {
            return Some(FusedRow {
                default: self.finish(walk, end)?,
                eager: true,
                ..FusedRow::default()
            });
        }
        let start = self.walker.start(node);
        let mut row = FusedRow::default();
        let mut refused = start.lookaheads.clone();
        for (walk, end) in self.walker.walk(start) {
            refused.remove_all(&walk.lookaheads);
            if walk.is_default {
                row.default = self.finish(walk, end)?;
            } else {
                row.entries.push((walk.lookaheads.members(), self.finish(walk, end)?));
            }
        }
        if row.default != CellId::REFUSE {
            row.entries.push((refused.members(), CellId::REFUSE));
        }
        Some(row)
    }

    /// The cell for a walk that is over.
    fn finish(&mut self, mut walk: Walk, end: End) -> Option<CellId> {
        let next = match end {
            End::State => Next::Goto(self.state(walk.node)?),
            End::Return => Next::Return,
            End::Accept => Next::Accept,
            End::Peek => return self.peek(&walk),
        };
        // `Cell` wants these last.
        walk.ops.sort_by_key(|op| matches!(op, Op::Open(_) | Op::Close));
        for waiting in &walk.waiting {
            walk.ops.push(match *waiting {
                Waiting::Frame { resume, min_power } => {
                    Op::Push(Frame { state: self.state(resume)?, min_power })
                }
                Waiting::Deferred(shape) => Op::Defer(shape),
            });
        }
        let cell = self.cell(FusedCell { ops: walk.ops, decisions: walk.decisions, next })?;
        walk.power.map_or(Some(cell), |power| self.plain_cell(Next::Guard { power, cell }))
    }

    /// The cell for a choice that needs trials or more tokens. The walk has one lookahead.
    fn peek(&mut self, walk: &Walk) -> Option<CellId> {
        let (Node::Choice(id, _), &[lookahead]) =
            (&self.walker.diagram.nodes[walk.node], &walk.lookaheads.members()[..])
        else {
            return Some(CellId::REFUSE);
        };
        let decision = &self.walker.checked.prediction.decisions[*id];
        let conditions = self.walker.conditions;
        let mut cell = match decision.outcome(lookahead).or(decision.default.map(Outcome::Take)) {
            Some(outcome) => self.outcome(walk, &outcome, 1, &mut BTreeMap::new())?,
            None => CellId::REFUSE,
        };
        // Each guard goes on to the next if it fails, so they are chained from the last.
        for guard in decision.guards.iter().rev() {
            let (sure, asked) = conditions.split(guard, &[]);
            if !sure.contains(lookahead) && !asked.contains(lookahead) {
                continue;
            }
            let fails = cell;
            let taken = Walk { known: guard.predicates.clone(), ..walk.clone() };
            cell = CellId::REFUSE;
            if guard.first.contains(lookahead) {
                cell = self.outcome(
                    &taken,
                    &Outcome::Take(guard.production),
                    1,
                    &mut BTreeMap::new(),
                )?;
            }
            for &trial in conditions.trials_for(guard, lookahead).iter().rev() {
                let is_negative = self.fused.trials[trial].is_negative;
                let (matched, unmatched) = if is_negative { (fails, cell) } else { (cell, fails) };
                if matched != unmatched {
                    cell = self.plain_cell(Next::Trial { trial, matched, unmatched })?;
                }
            }
        }
        Some(cell)
    }

    /// The cell for what is decided by the tokens before the one at `distance`.
    fn outcome(
        &mut self,
        walk: &Walk,
        outcome: &Outcome,
        distance: u8,
        known: &mut BTreeMap<OutcomeKey, CellId>,
    ) -> Option<CellId> {
        let key = match outcome {
            Outcome::Take(production) => OutcomeKey::Take(*production),
            Outcome::Peek(branches) => OutcomeKey::Peek(Rc::as_ptr(branches).addr()),
        };
        if let Some(&cell) = known.get(&key) {
            return Some(cell);
        }
        let cell = match outcome {
            Outcome::Take(production) => {
                let mut walk = walk.clone();
                self.walker.take(&mut walk, *production);
                let ended = self.walker.walk(walk).pop();
                ended.map_or(Some(CellId::REFUSE), |(walk, end)| self.finish(walk, end))?
            }
            Outcome::Peek(branches) => {
                let mut cells: Vec<(TerminalId, CellId)> = Vec::new();
                for (terminal, next) in branches.iter() {
                    cells.push((*terminal, self.outcome(walk, next, distance + 1, known)?));
                }
                let row = self.peek_row(&cells)?;
                self.plain_cell(Next::Peek { distance, row })?
            }
        };
        Some(*known.entry(key).or_insert(cell))
    }

    /// The row with these cells. Decisions that peek alike share it.
    fn peek_row(&mut self, cells: &[(TerminalId, CellId)]) -> Option<RowId> {
        if let Some(&known) = self.peek_rows.get(cells) {
            return Some(known);
        }
        let mut row = FusedRow::default();
        for &(terminal, cell) in cells {
            match row.entries.iter_mut().find(|entry| entry.1 == cell) {
                Some((terminals, _)) => terminals.push(terminal),
                None => row.entries.push((vec![terminal], cell)),
            }
        }
        let row = self.add_row(row)?;
        self.peek_rows.insert(cells.to_vec(), row);
        Some(row)
    }

    fn plain_cell(&mut self, next: Next) -> Option<CellId> {
        self.cell(FusedCell { ops: Vec::new(), decisions: Vec::new(), next })
    }

    fn cell(&mut self, cell: FusedCell) -> Option<CellId> {
        let cells = &mut self.fused.cells;
        if cell.ops.len().max(cells.len()) >= limits::TABLE_ENTRIES {
            return None;
        }
        Some(*self.cells.entry(cell).or_insert_with_key(|cell| {
            cells.push(cell.clone());
            CellId::new(cells.len() - 1)
        }))
    }
}

/// By nonterminal: whether it can end after one token, with no further decision.
fn leaves(bnf: &Bnf) -> Vec<bool> {
    let mut wrappers = vec![Vec::new(); bnf.nonterminals.len()];
    let mut leaves = Vec::new();
    for (head, _, production) in bnf.productions() {
        match production.symbols[..] {
            [Symbol::Terminal(_)] => leaves.push(head),
            [Symbol::Nonterminal(inner)] => wrappers[inner].push(head),
            _ => {}
        }
    }
    graph::reachable(&wrappers, leaves)
}
