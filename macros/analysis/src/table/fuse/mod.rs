//! Fusing the diagrams into a table with one look-up for each token.
//!
//! From each state, the diagram is walked with the set of all lookaheads, which
//! splits at each choice. A walk goes through calls and returns to the match of
//! its lookahead, and on for as long as nothing depends on the next token. What
//! it did on the way is one cell. A frame that is pushed and popped within a
//! walk never reaches the table.

mod walk;

use std::collections::{BTreeMap, HashMap};

use foretoken_core::__private::{Cell, Frame, NONE, Next, Op, REFUSE, Row};

use super::Automaton;
use super::diagram::{Diagram, Node, NodeId};
use crate::bnf::Symbol;
use crate::predict::Outcome;
use crate::terminals::TerminalId;
use crate::{BitSet, Checked, graph, limits};
use walk::{End, Waiting, Walk};

/// Walking into a call makes a cell for each token in the callee's FIRST. A
/// grammar of up to `SMALL_GRAMMAR` nonterminals can afford many.
const SMALL_GRAMMAR: usize = 400;
const WIDEST_CALLEE: (usize, usize) = (32, 2);

pub(super) fn fuse(checked: &Checked, diagram: &Diagram) -> Option<Automaton> {
    let nonterminals = &checked.bnf.nonterminals;
    let first_productions = nonterminals.iter().scan(0, |next, nonterminal| {
        Some(std::mem::replace(next, *next + nonterminal.productions.len()))
    });
    let mut fuser = Fuser {
        checked,
        diagram,
        automaton: Automaton {
            labels: diagram.labels.clone(),
            decision_starts: vec![0],
            ..Automaton::default()
        },
        widest_callee: if nonterminals.len() <= SMALL_GRAMMAR {
            WIDEST_CALLEE.0
        } else {
            WIDEST_CALLEE.1
        },
        first_productions: first_productions.collect(),
        anything: BitSet::of(checked.bnf.terminal_count, 0..checked.bnf.terminal_count),
        is_leaf: leaves(checked),
        states: vec![None; diagram.nodes.len()],
        pending: Vec::new(),
        cells: HashMap::new(),
        bands: BTreeMap::new(),
    };
    fuser.cell(Vec::new(), Vec::new(), Next::Refuse);
    fuser.automaton.entries = diagram.entries.iter().map(|&entry| fuser.state(entry)).collect();
    while let Some((row, node)) = fuser.pending.pop() {
        fuser.automaton.rows[usize::from(row)] = fuser.row(node);
        if fuser.automaton.rows.len().max(fuser.automaton.cells.len()) > limits::TABLE_ENTRIES {
            return None;
        }
    }
    let mut automaton = fuser.automaton;
    let mut ways = vec![(NONE, 0); automaton.rows.len()];
    for (state, way) in fuser.states.iter().zip(diagram.closers(checked)) {
        state.iter().for_each(|&state| ways[usize::from(state)] = way);
    }
    (automaton.closers, automaton.distances) = ways.into_iter().unzip();
    Some(automaton)
}

struct Fuser<'a> {
    checked: &'a Checked,
    diagram: &'a Diagram,
    automaton: Automaton,
    widest_callee: usize,
    /// By nonterminal: the number of its first production.
    first_productions: Vec<usize>,
    anything: BitSet,
    /// By nonterminal: whether one token can be the whole of it.
    is_leaf: Vec<bool>,
    /// By node.
    states: Vec<Option<u16>>,
    pending: Vec<(u16, NodeId)>,
    cells: HashMap<(Vec<Op>, Vec<u16>, Next), u16>,
    /// Where each distinct run of slots starts. Equal rows share theirs.
    bands: BTreeMap<Vec<u8>, u32>,
}

impl Fuser<'_> {
    fn state(&mut self, node: NodeId) -> u16 {
        let node = self.diagram.resolve(node);
        *self.states[node].get_or_insert_with(|| {
            let row = self.automaton.rows.len() as u16;
            self.automaton.rows.push(Row {
                start: 0,
                first: 0,
                len: 0,
                default: REFUSE,
                eager: false,
            });
            self.pending.push((row, node));
            row
        })
    }

    fn row(&mut self, node: NodeId) -> Row {
        // Work that needs no lookahead is done once, not copied into each cell.
        if let Some((walk, end)) = self.walk(Walk { is_blind: true, ..self.start(node) }).pop()
            && (end == End::Return
                || walk.waiting.iter().any(|waiting| matches!(waiting, Waiting::Frame { .. }))
                || walk.ops.iter().any(has_effect))
        {
            return Row {
                start: 0,
                first: 0,
                len: 0,
                default: self.finish(walk, end),
                eager: true,
            };
        }
        let mut refused = self.anything.clone();
        let (mut entries, mut default) = (Vec::new(), REFUSE);
        for (walk, end) in self.walk(self.start(node)) {
            refused.remove_all(&walk.lookaheads);
            if walk.is_default {
                default = self.finish(walk, end);
            } else {
                let terminals = walk.lookaheads.members();
                entries.push((terminals, self.finish(walk, end)));
            }
        }
        if default != REFUSE {
            entries.push((refused.members(), REFUSE));
        }
        self.lay_out(&entries, default)
    }

    fn lay_out(&mut self, entries: &[(Vec<TerminalId>, u16)], default: u16) -> Row {
        let entries = || entries.iter().filter(|entry| entry.1 != default);
        let first = entries().filter_map(|entry| entry.0.first()).min().map_or(0, |first| *first);
        let after = entries().filter_map(|entry| entry.0.last()).max().map_or(0, |last| last + 1);
        let mut band = vec![default; after - first];
        for (terminals, cell) in entries() {
            for terminal in terminals {
                band[terminal - first] = *cell;
            }
        }
        let slots = &mut self.automaton.slots;
        let start = *self.bands.entry(super::pack(&band)).or_insert_with(|| {
            slots.extend_from_slice(&band);
            (slots.len() - band.len()) as u32
        });
        Row { start, first: first as u16, len: band.len() as u16, default, eager: false }
    }

    fn finish(&mut self, mut walk: Walk, end: End) -> u16 {
        let next = match end {
            End::Rest => Next::Goto(self.state(walk.node)),
            End::Return => Next::Return,
            End::Accept => Next::Accept,
            End::Peek => return self.peek(&walk),
        };
        for waiting in walk.waiting {
            walk.ops.push(match waiting {
                Waiting::Frame { resume, floor } => {
                    Op::Push(Frame { state: self.state(resume), floor })
                }
                Waiting::Deferred(shape) => Op::Defer(shape),
            });
        }
        let cell = self.cell(walk.ops, walk.decisions, next);
        walk.power
            .map_or(cell, |power| self.cell(Vec::new(), Vec::new(), Next::Guard { power, cell }))
    }

    fn peek(&mut self, walk: &Walk) -> u16 {
        let Node::Choice(id, _) = self.diagram.nodes[walk.node] else { return REFUSE };
        let mut peeks = self.checked.prediction.decisions[id].peeks.iter();
        peeks
            .find(|peek| walk.lookaheads.contains(peek.0))
            .map_or(REFUSE, |(_, outcome)| self.outcome(walk, outcome, 1))
    }

    fn outcome(&mut self, walk: &Walk, outcome: &Outcome, distance: u8) -> u16 {
        match outcome {
            Outcome::Take(production) => {
                let mut walk = walk.clone();
                self.take(&mut walk, *production);
                self.walk(walk).pop().map_or(REFUSE, |(walk, end)| self.finish(walk, end))
            }
            Outcome::Peek(branches) => {
                let entries: Vec<_> = branches
                    .iter()
                    .map(|(terminal, next)| {
                        (vec![*terminal], self.outcome(walk, next, distance + 1))
                    })
                    .collect();
                let row = self.lay_out(&entries, REFUSE);
                self.automaton.rows.push(row);
                self.cell(
                    Vec::new(),
                    Vec::new(),
                    Next::Peek { distance, row: self.automaton.rows.len() as u16 - 1 },
                )
            }
        }
    }

    fn cell(&mut self, ops: Vec<Op>, decisions: Vec<u16>, next: Next) -> u16 {
        let automaton = &mut self.automaton;
        *self.cells.entry((ops, decisions, next)).or_insert_with_key(|(ops, decisions, _)| {
            let shifts = ops.contains(&Op::Shift);
            automaton.cells.push(Cell {
                start: automaton.ops.len() as u32,
                len: ops.len() as u16,
                shifts,
                next,
            });
            automaton.ops.extend_from_slice(ops);
            automaton.decisions.extend_from_slice(decisions);
            automaton.decision_starts.push(automaton.decisions.len() as u32);
            (automaton.cells.len() - 1) as u16
        })
    }
}

/// The nonterminals that can end after one token with no further decision.
fn leaves(Checked { bnf, .. }: &Checked) -> Vec<bool> {
    let (mut wrappers, mut leaves) = (vec![Vec::new(); bnf.nonterminals.len()], Vec::new());
    for (head, _, production) in bnf.productions() {
        match production.symbols[..] {
            [Symbol::Terminal(_)] => leaves.push(head),
            [Symbol::Nonterminal(inner)] => wrappers[inner].push(head),
            _ => {}
        }
    }
    graph::reachable(&wrappers, leaves)
}

fn has_effect(op: &Op) -> bool {
    !matches!(op, Op::Reduce { action: NONE, .. })
}
