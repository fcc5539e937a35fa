//! The stages for a grammar with no error, and what the code generator gets of their results.

use foretoken_core::format::AllTables;
use foretoken_ir::signatures::Signatures;
use foretoken_ir::terminals::Terminals;
use foretoken_ir::values::{ValueOp, Values};
use foretoken_ir::{Parts, RuleSets};
use foretoken_model::{Grammar, graph};

use crate::bnf::{Bnf, Role, Symbol};
use crate::checked::Checked;
use crate::lexer::{self, Candidates, Dfa};
use crate::sets::Sets;
use crate::table;
use crate::values::Plan;

/// A grammar that has no error, compiled.
pub struct Compiled {
    /// The lexer. It matches nothing if the tokens are `extern`.
    pub dfa: Dfa,
    /// The tables that the run-time reads.
    pub tables: AllTables,
    /// The productions that the table was made from, after any rewriting.
    bnf: Bnf,
    sets: Sets,
    values: Values,
    routines: Vec<Vec<ValueOp>>,
    /// By row, if some token is contextual.
    candidates: Vec<Option<Candidates>>,
}

impl Compiled {
    /// Returns `None` if the table is too large.
    pub(crate) fn new(
        grammar: &Grammar,
        terminals: &Terminals,
        signatures: &Signatures,
        checked: Checked,
        dfa: Dfa,
    ) -> Option<Self> {
        let plan = Plan::new(&checked.bnf, terminals, signatures)?;
        let has_rivals = !checked.bnf.contextual.is_empty() && !checked.bnf.predicates().is_empty();
        let fused = table::fuse(
            &checked,
            &plan,
            &if has_rivals { dfa.rivals(terminals) } else { Vec::new() },
        )?;
        let Checked { mut bnf, sets, .. } = checked;
        let sets = if bnf.show_resumed_operators() { Sets::new(&bnf) } else { sets };
        let (routines, by_cell) = table::routines(&fused);
        let mut tables = table::Encoder {
            grammar,
            terminals,
            bnf: &bnf,
            sets: &sets,
            dfa: &dfa,
            plan: &plan,
            routines: &by_cell,
        }
        .encode(&fused);
        let is_contextual = tables.tables.lexer.is_contextual;
        let candidates = if is_contextual {
            table::candidates(&fused, &tables.tables, &bnf, &sets)
        } else {
            Vec::new()
        };
        if is_contextual {
            dfa.add_masks(terminals, &candidates, &mut tables.tables.lexer);
        }
        Some(Self { dfa, tables, bnf, sets, values: plan.values, routines, candidates })
    }

    pub(crate) fn into_parts(self, grammar: &Grammar, terminals: &Terminals) -> Parts {
        let lexer = if grammar.is_external || grammar.is_small {
            None
        } else {
            lexer::direct_dfa(&self.dfa, &self.candidates, terminals.all.len())
        };
        let can_generate = self.can_generate(terminals);
        let sets = self.rule_sets();
        let Self { dfa, tables, values, routines, .. } = self;
        Parts { tables, values, routines, scanners: dfa.scanners, lexer, can_generate, sets }
    }

    fn can_generate(&self, terminals: &Terminals) -> Vec<bool> {
        let lacks_text = |&symbol: &Symbol| match symbol {
            Symbol::Terminal(terminal) => terminals
                .token(terminal)
                .is_none_or(|token| token.scan.is_some() && token.sample.is_none()),
            Symbol::Nonterminal(_) => false,
        };
        let productions = self.bnf.productions().into_iter();
        let lacking =
            productions.filter(|(_, _, production)| production.symbols.iter().any(lacks_text));
        let heads = lacking.map(|(head, ..)| head).collect();
        let needs_text = graph::reachable(&graph::reversed(&self.bnf.references()), heads);
        self.bnf
            .entries
            .iter()
            .map(|&entry| !terminals.are_external && !needs_text[entry])
            .collect()
    }

    fn rule_sets(&self) -> Vec<RuleSets> {
        let mut all = Vec::new();
        for id in self.bnf.ids() {
            let nonterminal = &self.bnf.nonterminals[id];
            if nonterminal.role == Role::Rule && !nonterminal.productions.is_empty() {
                all.push(RuleSets {
                    rule: nonterminal.rule,
                    name: nonterminal.name.clone(),
                    nullable: self.sets.nullable[id],
                    first: self.sets.first[id].clone(),
                    follow: self.sets.follow[id].clone(),
                });
            }
        }
        all
    }
}
