//! Putting all that the stages have made into the run-time's format.
//!
//! This is the one place where the tables are built. The macro writes the result
//! out as it is, and the workbench and the tests run it.

use std::collections::BTreeMap;

use foretoken_core::format::{
    AllTables, Cell, CellId, DfaState, Extent, GrammarData, GrammarRuleId, Id, KindId, Label,
    LexerTable, ModeChange, Op, Packed, ProductionData, ProductionId, RoutineId, Row, RuleData,
    Sample, Shape, Spelling, Structure, Tables, TerminalData, TerminalId, TreeOp,
};
use foretoken_ir::TerminalSet;
use foretoken_ir::terminals::Terminals;
use foretoken_model::Grammar;

use super::fuse::{Fused, FusedRow};
use super::untils::untils;
use crate::bnf::{Bnf, Symbol};
use crate::lexer::Dfa;
use crate::sets::Sets;
use crate::values::Plan;

/// Up to this size each row has a slot for every terminal, which saves a branch that is hard to predict.
const MAX_DENSE_SLOTS: usize = 1 << 15;

pub(crate) struct Encoder<'a> {
    pub(crate) grammar: &'a Grammar,
    pub(crate) terminals: &'a Terminals,
    pub(crate) bnf: &'a Bnf,
    pub(crate) sets: &'a Sets,
    pub(crate) dfa: &'a Dfa,
    pub(crate) plan: &'a Plan,
    /// By cell.
    pub(crate) routines: &'a [RoutineId],
}

/// A count that `fuse` has found to be within `limits::TABLE_ENTRIES`, or that a lower limit bounds.
fn count(number: usize) -> u16 {
    u16::try_from(number).expect("the limits keep each count within sixteen bits")
}

/// An offset into lists that lie end to end. There are under 2¹⁶ of them, each with under 2¹⁶ items.
fn offset(number: usize) -> u32 {
    u32::try_from(number).expect("the limits keep each offset within thirty-two bits")
}

impl Encoder<'_> {
    pub(crate) fn encode(&self, fused: &Fused) -> AllTables {
        AllTables {
            tables: self.tables(fused),
            structure: self.structure(fused),
            grammar: self.grammar(fused),
        }
    }

    fn tables(&self, fused: &Fused) -> Tables {
        let mut cells = Vec::new();
        let mut ops = Vec::new();
        for (cell, &routine) in fused.cells.iter().zip(self.routines) {
            for op in &cell.ops {
                ops.extend_from_slice(&op.encode());
            }
            cells.extend_from_slice(&Cell::encode(
                &cell.ops,
                offset(ops.len() / 3),
                routine,
                cell.next,
            ));
        }
        let mut slots = Vec::new();
        let mut known = BTreeMap::new();
        let width = self.terminals.first_trivia.index();
        let is_dense = !self.grammar.is_small && fused.rows.len() * width <= MAX_DENSE_SLOTS;
        let mut rows = Vec::new();
        for row in &fused.rows {
            rows.push(lay_out(row, is_dense.then_some(width), &mut slots, &mut known));
        }
        let label = |(text, first): &(String, TerminalSet)| Label {
            text: text.clone().into(),
            first: first.to_bits(),
        };
        Tables {
            terminals: TerminalId::up_to(self.terminals.all.len())
                .map(|id| self.terminal(id))
                .collect(),
            first_trivia: self.terminals.first_trivia,
            labels: fused.labels.iter().map(label).collect(),
            closing_tags: self.plan.closing_tags.clone().into(),
            entries: fused.entries.clone().into(),
            trials: fused.trials.clone().into(),
            rows: rows.into(),
            slots: Packed::new(&slots),
            cells: Packed::new(&cells),
            ops: Packed::new(&ops),
            tested_at_end: fused.tested_at_end.clone(),
            lexer: self.lexer(),
        }
    }

    fn terminal(&self, id: TerminalId) -> TerminalData {
        let terminal = &self.terminals.all[id];
        let bytes = self
            .terminals
            .token(id)
            .and_then(|token| token.pattern.as_ref())
            .filter(|pattern| pattern.is_bytes);
        let spelling = match &terminal.literal {
            Some(_) if bytes.is_some() => Spelling::Marker,
            Some(literal) => Spelling::Literal(literal.clone().into()),
            None if id == TerminalId::END => Spelling::End,
            None if self.terminals.is_marker(id) => Spelling::Marker,
            None => Spelling::Pattern,
        };
        TerminalData {
            name: terminal.name.clone().into(),
            label: terminal
                .label
                .clone()
                .or(bytes.map(|pattern| format!("`{}`", pattern.escaped_bytes())))
                .map(Into::into),
            spelling,
        }
    }

    fn lexer(&self) -> LexerTable {
        let dfa = self.dfa;
        let mut candidates = Vec::new();
        let mut known = BTreeMap::new();
        let mut candidate_starts = Vec::new();
        for (state, matches) in DfaState::enumerate(&dfa.matches) {
            let lists = [&matches[..], &dfa.beaten[state]];
            let start = offset(candidates.len());
            candidate_starts.push(*known.entry(lists.concat()).or_insert_with(|| {
                for list in lists {
                    for &pattern in list {
                        candidates.push(Some(pattern));
                    }
                    candidates.push(None);
                }
                start
            }));
        }
        let (pages, paged) = dfa.alphabet.pages();
        LexerTable {
            patterns: dfa.patterns.clone().into(),
            starts: dfa.starts.clone().into(),
            ascii: Packed::new(&dfa.alphabet.ascii),
            wide: dfa.alphabet.wide.clone().into(),
            pages: Packed::new(&pages),
            paged: Packed::new(&paged),
            class_count: count(dfa.alphabet.count),
            transitions: if dfa.matches.len() <= LexerTable::FEW_STATES {
                dfa.transitions.iter().map(|state| state.0.to_le_bytes()[0]).collect()
            } else {
                Packed::new(&dfa.transitions).0
            },
            narrowed: Packed::new(&dfa.narrowed),
            candidate_starts: candidate_starts.into(),
            candidates: Packed::new(&candidates),
            inside: Packed::new(&dfa.inside),
            ahead: Default::default(),
            possible: Default::default(),
            tests: dfa.tests.concat().iter().map(|&passes| u8::from(passes)).collect(),
            is_contextual: dfa.patterns.iter().any(|pattern| pattern.contextual),
            is_stateless: self.grammar.layout().is_none()
                && dfa
                    .patterns
                    .iter()
                    .all(|pattern| !pattern.contextual && pattern.mode_change == ModeChange::Stay),
            starts_skip: dfa.starts_skip(self.terminals),
            naming_byte_order_mark: dfa.naming_byte_order_mark.clone().into(),
            is_bytes: self.grammar.is_bytes,
            overshoots: dfa.overshoots(),
            layout: dfa.layout(self.grammar, self.terminals),
        }
    }

    fn structure(&self, fused: &Fused) -> Structure {
        let grammar = self.grammar;
        let (closers, distances): (Vec<_>, Vec<_>) =
            fused.rows.iter().map(|row| row.way_out).unzip();
        let samples = self.terminals.declarations.iter().filter_map(|(terminal, token)| {
            Some(Sample { terminal: *terminal, text: token.sample.clone()?.into() })
        });
        let rule_names =
            grammar.rules.iter().map(|rule| &rule.name).chain(grammar.alternative_names());
        let wrappers =
            grammar.indexed_rules().filter(|(_, rule)| grammar.has_views && rule.is_wrapper());
        let with_bindings = self.bnf.reductions.iter().filter(|_| grammar.has_views);
        let mut tree_ops = Vec::new();
        let mut tree_op_starts = vec![0];
        for cell in &fused.cells {
            self.add_tree_ops(&cell.ops, &mut tree_ops);
            tree_op_starts.push(offset(tree_ops.len()));
        }
        Structure {
            tree_ops: Packed::new(tree_ops.as_flattened()),
            tree_op_starts: tree_op_starts.into(),
            rule_names: rule_names.map(|name| name.text.clone().into()).collect(),
            binding_names: self.bnf.binding_names.iter().map(|name| name.clone().into()).collect(),
            bindings: with_bindings.map(|reduction| reduction.bindings.clone().into()).collect(),
            wrappers: wrappers
                .map(|(id, _)| KindId::new(self.terminals.all.len() + id.index()))
                .collect(),
            entry_kinds: self.plan.entry_kinds.clone().into(),
            shapes: self.plan.shapes.clone().into(),
            closers: Packed::new(&closers),
            distances: Packed::new(&distances),
            samples: samples.collect(),
            untils: untils(self.bnf, self.sets, &self.plan.untils).into(),
        }
    }

    /// Adds the ops that make a difference to a tree.
    fn add_tree_ops(&self, ops: &[Op], words: &mut Vec<[u16; 3]>) {
        for (index, &op) in ops.iter().enumerate() {
            let tree_op = match op {
                Op::Reduce { shape, .. } | Op::Try { shape, .. } => match self.plan.shapes[shape] {
                    _ if self.grammar.has_views => TreeOp::Reduce(shape),
                    Shape { arity: 1, kind: None, .. } => continue,
                    Shape { arity: 1, kind: Some(kind), .. } => TreeOp::Wrap(kind),
                    Shape { arity, kind, .. } => TreeOp::Join { arity, kind },
                },
                Op::Push(_) if ops[index..].iter().any(|later| matches!(later, Op::Defer(_))) => {
                    TreeOp::Call
                }
                Op::ReadAs(name) => TreeOp::ReadAs(name),
                Op::Shift => TreeOp::Shift,
                Op::Defer(shape) => TreeOp::Defer(shape),
                _ => continue,
            };
            words.push(tree_op.encode());
        }
    }

    fn grammar(&self, fused: &Fused) -> GrammarData {
        let Self { bnf, sets, .. } = self;
        let number = |symbol: &Symbol| match *symbol {
            Symbol::Terminal(terminal) => terminal.0,
            Symbol::Nonterminal(id) => count(bnf.terminal_count + id.index()),
        };
        let mut names = String::new();
        let mut symbols = Vec::new();
        let mut set_bytes = Vec::new();
        let mut known = BTreeMap::new();
        let last = |length: usize, end: usize| Extent(offset(end - length), offset(end));
        let mut set = |set: &TerminalSet| {
            *known.entry(set.to_bits().0.into_owned()).or_insert_with_key(|bytes| {
                set_bytes.extend_from_slice(bytes);
                last(bytes.len(), set_bytes.len())
            })
        };
        let mut rules = Vec::new();
        let mut productions = Vec::new();
        for (id, name) in bnf.ids().zip(bnf.display_names()) {
            let alternatives = &bnf.nonterminals[id].productions;
            names.push_str(&name);
            rules.push(RuleData {
                name: last(name.len(), names.len()),
                nullable: sets.nullable[id],
                first: set(&sets.first[id]),
                follow: set(&sets.follow[id]),
                first_production: ProductionId::new(productions.len()),
                production_count: count(alternatives.len()),
            });
            for production in alternatives {
                symbols.extend(production.symbols.iter().map(number));
                productions.push(ProductionData {
                    head: GrammarRuleId::new(id.index()),
                    body: last(production.symbols.len(), symbols.len()),
                    predict: set(&sets.predict(id, &production.symbols)),
                });
            }
        }
        let mut decision_starts = vec![0];
        let mut decisions = Vec::new();
        for cell in &fused.cells {
            decisions.extend_from_slice(&cell.decisions);
            decision_starts.push(offset(decisions.len()));
        }
        GrammarData {
            names: names.into(),
            sets: set_bytes.into(),
            symbols: Packed::new(&symbols),
            rules: rules.into(),
            productions: productions.into(),
            entries: bnf.entries.iter().map(|entry| GrammarRuleId::new(entry.index())).collect(),
            decision_starts: decision_starts.into(),
            decisions: Packed::new(&decisions),
        }
    }
}

/// Stores the cells from a row's first to its last that is not the default, or `width` of
/// them. Equal rows share them.
fn lay_out(
    row: &FusedRow,
    width: Option<usize>,
    slots: &mut Vec<CellId>,
    known: &mut BTreeMap<Vec<CellId>, u32>,
) -> Row {
    let entries = || row.entries.iter().filter(|entry| entry.1 != row.default);
    let terminals = || entries().flat_map(|(terminals, _)| terminals).copied();
    let first = terminals().min().unwrap_or_default();
    let after = terminals().max().map_or(0, |last| last.index() + 1);
    let (first, after) =
        width.filter(|_| !row.eager).map_or((first, after), |width| (TerminalId::END, width));
    let mut band = vec![row.default; after - first.index()];
    for (terminals, cell) in entries() {
        for terminal in terminals {
            band[terminal.index() - first.index()] = *cell;
        }
    }
    let start = *known.entry(band.clone()).or_insert_with(|| {
        slots.extend_from_slice(&band);
        offset(slots.len() - band.len())
    });
    let FusedRow { default, eager, is_last, .. } = *row;
    let is_peek = row.expects.is_none();
    Row { start, first, len: count(band.len()), default, eager, is_last, is_peek }
}
