//! The LL(1) table, how its sets come about, and the class of a grammar.

use foretoken_core::format::Id;
pub mod class;
pub mod rounds;

use std::collections::BTreeMap;

use foretoken_analysis::bnf::NonterminalId;
use foretoken_analysis::terminals::TerminalId;

use crate::analyzed::{AnalyzedGrammar, has_preferences};
use crate::cfg::{Cfg, ProductionId};

/// By nonterminal and then by lookahead: the productions to take.
pub struct Table(pub Vec<BTreeMap<TerminalId, Vec<ProductionId>>>);

/// The cells of one row that hold the same productions.
pub struct CellGroup {
    pub nonterminal: NonterminalId,
    pub productions: Vec<ProductionId>,
    pub terminals: Vec<TerminalId>,
}

impl Table {
    pub fn new(cfg: &Cfg) -> Self {
        let mut rows = vec![BTreeMap::<_, Vec<_>>::new(); cfg.nonterminals.len()];
        for (id, production) in cfg.productions.iter().enumerate() {
            for terminal in cfg.sets.predict(production.head, &production.body).members() {
                rows[production.head].entry(terminal).or_default().push(id);
            }
        }
        Self(rows)
    }

    pub fn groups(&self, nonterminal: NonterminalId) -> Vec<CellGroup> {
        let mut groups = BTreeMap::<_, Vec<_>>::new();
        for (&terminal, productions) in &self.0[nonterminal] {
            groups.entry(productions).or_default().push(terminal);
        }
        let group = |(productions, mut terminals): (&Vec<_>, Vec<_>)| {
            terminals.sort_by_key(|&terminal| terminal == TerminalId::END);
            CellGroup { nonterminal, productions: productions.clone(), terminals }
        };
        groups.into_iter().map(group).collect()
    }

    /// The groups with more than one production.
    pub fn conflicts(&self) -> Vec<CellGroup> {
        let groups =
            NonterminalId::up_to(self.0.len()).flat_map(|nonterminal| self.groups(nonterminal));
        groups.filter(|group| group.productions.len() > 1).collect()
    }
}

impl CellGroup {
    pub fn lookaheads<'a>(&self, cfg: &'a Cfg) -> Vec<&'a str> {
        self.terminals.iter().map(|&terminal| cfg.terminals[terminal].as_str()).collect()
    }

    /// Why one of the productions is in these cells.
    pub fn reason(&self, cfg: &Cfg, production: ProductionId) -> &'static str {
        let first = cfg.sets.first_of(&cfg.productions[production].body);
        match self.terminals.iter().filter(|&&terminal| first.contains(terminal)).count() {
            0 => "by FOLLOW",
            count if count == self.terminals.len() => "by FIRST",
            _ => "by FIRST and FOLLOW",
        }
    }
}

/// The numbers of the productions in a cell, from 1.
pub fn numbers(productions: &[ProductionId]) -> String {
    productions.iter().map(|id| (id + 1).to_string()).collect::<Vec<_>>().join(",")
}

/// Whether an attribute decides between the productions that share a cell of this row.
pub fn is_settled(grammar: &AnalyzedGrammar, nonterminal: NonterminalId) -> bool {
    let rule = &grammar.model().rules[grammar.table_cfg.nonterminals[nonterminal].rule];
    let is_blamed = || {
        let mut conflicts = grammar.analysis().evidence.iter();
        conflicts.any(|conflict| conflict.affected.contains(&nonterminal))
    };
    grammar.is_deterministic || (rule.lookahead.is_some() || has_preferences(rule)) && !is_blamed()
}
