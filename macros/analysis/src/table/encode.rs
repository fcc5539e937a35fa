//! Putting all that the stages have made into the run-time's format.
//!
//! This is the one place where the tables are built. The macro writes the result
//! out as it is, and the workbench and the tests run it.

use std::collections::BTreeMap;

use foretoken_core::format::{
    AllTables, Cell, CellId, DfaState, Extent, GrammarData, GrammarRuleId, Id, KindId, Label,
    LexerCode, LexerTable, ModeChange, Op, Packed, ProductionData, ProductionId, RoutineId, Row,
    RuleData, Sample, Shape, Spelling, Structure, Tables, TerminalData, TerminalId, TreeOp,
};
use foretoken_ir::TerminalSet;
use foretoken_ir::terminals::Terminals;
use foretoken_model::Grammar;

use super::fuse::{Fused, FusedRow};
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
        let (mut cells, mut ops) = (Vec::new(), Vec::new());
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
        let (mut slots, mut known) = (Vec::new(), BTreeMap::new());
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
                .collect::<Vec<_>>()
                .into(),
            first_trivia: self.terminals.first_trivia,
            labels: fused.labels.iter().map(label).collect::<Vec<_>>().into(),
            entries: fused.entries.clone().into(),
            trials: fused.trials.clone().into(),
            rows: rows.into(),
            slots: Packed::new(&slots),
            cells: Packed::new(&cells),
            ops: Packed::new(&ops),
            has_long_returns: super::returns::has_long_returns(fused),
            lexer: self.lexer(),
        }
    }

    fn terminal(&self, id: TerminalId) -> TerminalData {
        let terminal = &self.terminals.all[id];
        let bytes = self
            .terminals
            .token(id)
            .and_then(|own| own.pattern.as_ref())
            .filter(|own| own.is_bytes);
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
                .or(bytes.map(|own| format!("`{}`", own.escaped_bytes())))
                .map(Into::into),
            spelling,
        }
    }

    fn lexer(&self) -> LexerTable {
        let (dfa, mut candidates, mut known) = (self.dfa, Vec::new(), BTreeMap::new());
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
                dfa.transitions
                    .iter()
                    .map(|state| state.0.to_le_bytes()[0])
                    .collect::<Vec<_>>()
                    .into()
            } else {
                Packed::new(&dfa.transitions).0
            },
            narrowed: Packed::new(&dfa.narrowed),
            candidate_starts: candidate_starts.into(),
            candidates: Packed::new(&candidates),
            inside: Packed::new(&dfa.inside),
            tests: dfa
                .tests
                .concat()
                .iter()
                .map(|&passes| u8::from(passes))
                .collect::<Vec<_>>()
                .into(),
            is_contextual: dfa.patterns.iter().any(|pattern| pattern.contextual),
            is_stateless: self.grammar.layout().is_none()
                && dfa
                    .patterns
                    .iter()
                    .all(|own| !own.contextual && own.mode_change == ModeChange::Stay),
            starts_skip: dfa.starts_skip(self.terminals),
            naming_byte_order_mark: dfa.naming_byte_order_mark.clone().into(),
            is_bytes: self.grammar.is_bytes,
            overshoots: dfa.overshoots(),
            layout: dfa.layout(self.grammar, self.terminals),
            code: LexerCode::default(),
        }
    }

    fn structure(&self, fused: &Fused) -> Structure {
        let (grammar, has_views) = (self.grammar, self.grammar.has_views);
        let (mut closers, mut distances) = (Vec::new(), Vec::new());
        for row in &fused.rows {
            closers.push(row.way_out.0);
            distances.push(row.way_out.1);
        }
        let mut samples = Vec::new();
        for (terminal, token) in &self.terminals.declarations {
            if let Some(text) = &token.sample {
                samples.push(Sample { terminal: *terminal, text: text.clone().into() });
            }
        }
        let (mut rule_names, mut wrappers) = (Vec::new(), Vec::new());
        for (id, rule) in grammar.indexed_rules() {
            rule_names.push(rule.name.text.clone().into());
            if has_views && rule.is_wrapper() {
                wrappers.push(KindId::new(self.terminals.all.len() + id.index()));
            }
        }
        for name in grammar.alternative_names() {
            rule_names.push(name.text.clone().into());
        }
        let (mut binding_names, mut bindings) = (Vec::new(), Vec::new());
        for name in &self.bnf.binding_names {
            binding_names.push(name.clone().into());
        }
        if has_views {
            for reduction in &self.bnf.reductions {
                bindings.push(reduction.bindings.clone().into());
            }
        }
        let (mut tree_ops, mut tree_op_starts) = (Vec::new(), vec![0]);
        for cell in &fused.cells {
            self.add_tree_ops(&cell.ops, &mut tree_ops);
            tree_op_starts.push(offset(tree_ops.len()));
        }
        Structure {
            tree_ops: Packed::new(tree_ops.as_flattened()),
            tree_op_starts: tree_op_starts.into(),
            rule_names: rule_names.into(),
            binding_names: binding_names.into(),
            bindings: bindings.into(),
            wrappers: wrappers.into(),
            entry_kinds: self.plan.entry_kinds.clone().into(),
            shapes: self.plan.shapes.clone().into(),
            closers: Packed::new(&closers),
            distances: Packed::new(&distances),
            samples: samples.into(),
        }
    }

    /// Adds the ops that make a difference to a tree.
    fn add_tree_ops(&self, ops: &[Op], words: &mut Vec<[u16; 3]>) {
        for (index, &op) in ops.iter().enumerate() {
            let own = match op {
                Op::Reduce { shape, .. } | Op::Try { shape, .. } => match self.plan.shapes[shape] {
                    _ if self.grammar.has_views => TreeOp::Reduce(shape),
                    Shape { arity: 1, kind: None, .. } => continue,
                    Shape { arity: 1, kind: Some(kind), .. } => TreeOp::Wrap(kind),
                    Shape { arity, kind, .. } => TreeOp::Join { arity, kind },
                },
                Op::Push(_) if ops[index..].iter().any(|own| matches!(own, Op::Defer(_))) => {
                    TreeOp::Call
                }
                Op::ReadAs(name) => TreeOp::ReadAs(name),
                Op::Shift => TreeOp::Shift,
                Op::Defer(shape) => TreeOp::Defer(shape),
                _ => continue,
            };
            words.push(own.encode());
        }
    }

    fn grammar(&self, fused: &Fused) -> GrammarData {
        let Self { bnf, sets, .. } = self;
        let number = |symbol: &Symbol| match *symbol {
            Symbol::Terminal(terminal) => terminal.0,
            Symbol::Nonterminal(id) => count(bnf.terminal_count + id.index()),
        };
        let (mut names, mut symbols, mut set_bytes, mut known) =
            (String::new(), Vec::new(), Vec::new(), BTreeMap::new());
        let last = |length: usize, end: usize| Extent(offset(end - length), offset(end));
        let mut set = |set: &TerminalSet| {
            *known.entry(set.to_bits().0.into_owned()).or_insert_with_key(|bytes| {
                set_bytes.extend_from_slice(bytes);
                last(bytes.len(), set_bytes.len())
            })
        };
        let (mut rules, mut productions) = (Vec::new(), Vec::new());
        for (id, name) in bnf.ids().zip(bnf.display_names()) {
            let own = &bnf.nonterminals[id].productions;
            names.push_str(&name);
            rules.push(RuleData {
                name: last(name.len(), names.len()),
                nullable: sets.nullable[id],
                first: set(&sets.first[id]),
                follow: set(&sets.follow[id]),
                first_production: ProductionId::new(productions.len()),
                production_count: count(own.len()),
            });
            for production in own {
                symbols.extend(production.symbols.iter().map(number));
                productions.push(ProductionData {
                    head: GrammarRuleId::new(id.index()),
                    body: last(production.symbols.len(), symbols.len()),
                    predict: set(&sets.predict(id, &production.symbols)),
                });
            }
        }
        let (mut decision_starts, mut decisions) = (vec![0], Vec::new());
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
            entries: bnf
                .entries
                .iter()
                .map(|entry| GrammarRuleId::new(entry.index()))
                .collect::<Vec<_>>()
                .into(),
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
    known: &mut BTreeMap<Vec<u8>, u32>,
) -> Row {
    let entries = || row.entries.iter().filter(|entry| entry.1 != row.default);
    let (mut first, mut after) = (None, 0);
    for (terminals, _) in entries() {
        if let (Some(&least), Some(&most)) = (terminals.first(), terminals.last()) {
            first = Some(least.min(first.unwrap_or(least)));
            after = after.max(most.index() + 1);
        }
    }
    let first = first.unwrap_or_default();
    let (first, after) =
        width.filter(|_| !row.eager).map_or((first, after), |width| (TerminalId::END, width));
    let mut band = vec![row.default; after - first.index()];
    for (terminals, cell) in entries() {
        for terminal in terminals {
            band[terminal.index() - first.index()] = *cell;
        }
    }
    // Bytes compare far faster than numbers in a macro, which runs unoptimised.
    let start = *known.entry(Packed::new(&band).0.into_owned()).or_insert_with(|| {
        slots.extend_from_slice(&band);
        offset(slots.len() - band.len())
    });
    let is_last =
        row.default == CellId::REFUSE && entries().all(|entry| entry.0 == [TerminalId::END]);
    Row { start, first, len: count(band.len()), default: row.default, eager: row.eager, is_last }
}
