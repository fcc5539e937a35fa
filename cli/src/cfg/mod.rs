//! The macro's productions as a textbook has them: numbered, named, with their sets.

mod names;

use std::collections::BTreeMap;

use anyhow::{Result, bail};
use foretoken_analysis::TerminalSet;
use foretoken_analysis::bnf::{Bnf, NonterminalId, Role, Symbol};
use foretoken_analysis::model::graph;
use foretoken_analysis::model::{Grammar, RuleId, Span};
use foretoken_analysis::sets::Sets;
use foretoken_analysis::terminals::{TerminalId, Terminals};
use foretoken_core::format::Id;
pub use names::fresh_name;

use crate::reader::yacc::Precedence;

pub const EMPTY: &str = "ε";

/// An index into [`Cfg::productions`]. People count from 1.
pub type ProductionId = usize;

/// A context-free grammar. Symbols have the numbers that the analysis gave them.
pub struct Cfg {
    /// Distinct from each other and from the names of nonterminals.
    pub terminals: Vec<String>,
    pub nonterminals: Vec<Nonterminal>,
    pub productions: Vec<Production>,
    pub sets: Sets,
    pub start: NonterminalId,
    /// The entry rules, after which the input may end. The start is one of them.
    pub entries: Vec<NonterminalId>,
    /// What a yacc file declares, for the shift-reduce tables.
    pub terminal_precedence: BTreeMap<TerminalId, Precedence>,
}

pub struct Nonterminal {
    pub name: String,
    /// For a helper: the part of a rule that it stands for.
    pub meaning: Option<String>,
    pub role: Role,
    /// Its rule, in the model.
    pub rule: RuleId,
    /// It has none if `#[rewrite]` has left it unused.
    pub productions: Vec<ProductionId>,
}

pub struct Production {
    pub head: NonterminalId,
    pub body: Vec<Symbol>,
    pub origin: Span,
    pub precedence: Option<Precedence>,
}

/// The order in which productions are numbered.
#[derive(Clone, Copy)]
pub enum Numbering {
    /// As in a book, where one head can have lines that are far apart. The productions
    /// of EBNF's helper rules come last; the model has `own_rules` rules before those.
    AsWritten { own_rules: usize },
    /// As in the macro's `GRAMMAR`.
    ByRule,
}

impl Cfg {
    /// `start` is an entry rule of the model.
    pub fn new(
        model: &Grammar,
        start: usize,
        terminals: &Terminals,
        bnf: &Bnf,
        numbering: Numbering,
    ) -> Self {
        let mut nonterminals = names::nonterminals(model, bnf);
        let mut productions: Vec<Production> = (bnf.productions().into_iter())
            .map(|(head, _, production)| Production {
                head,
                body: production.symbols.clone(),
                origin: production.origin.span,
                precedence: None,
            })
            .collect();
        if let Numbering::AsWritten { own_rules } = numbering {
            productions.sort_by_key(|production| {
                match nonterminals[production.head].rule.index() {
                    rule if rule < own_rules => (0, Some(production.origin)),
                    helper => (helper, None),
                }
            });
        }
        for (id, production) in productions.iter().enumerate() {
            nonterminals[production.head].productions.push(id);
        }
        Self {
            terminals: names::terminals(terminals, &nonterminals),
            start: bnf.ids().find(|&id| nonterminals[id].rule.index() == start).unwrap_or_default(),
            nonterminals,
            productions,
            sets: Sets::new(bnf),
            entries: bnf.entries.clone(),
            terminal_precedence: BTreeMap::new(),
        }
    }

    /// The index of each nonterminal.
    pub fn ids(&self) -> impl Iterator<Item = NonterminalId> + use<> {
        (0..self.nonterminals.len()).map(NonterminalId::new)
    }

    /// The nonterminals that have productions.
    pub fn rules(&self) -> impl Iterator<Item = (NonterminalId, &Nonterminal)> {
        NonterminalId::enumerate(&self.nonterminals)
            .filter(|(_, rule)| !rule.productions.is_empty())
    }

    /// The terminals as tables list them, with the end of input last.
    pub fn columns(&self) -> impl Iterator<Item = TerminalId> + use<> {
        (1..self.terminals.len()).map(TerminalId::new).chain([TerminalId::END])
    }

    pub fn bodies(&self, id: NonterminalId) -> impl Iterator<Item = &[Symbol]> {
        self.nonterminals[id]
            .productions
            .iter()
            .map(|&production| &self.productions[production].body[..])
    }

    pub fn name(&self, symbol: Symbol) -> &str {
        match symbol {
            Symbol::Terminal(id) => &self.terminals[id],
            Symbol::Nonterminal(id) => &self.nonterminals[id].name,
        }
    }

    /// The names in a set of terminals, in the order of [`Self::columns`].
    pub fn members(&self, set: &TerminalSet) -> Vec<&str> {
        let members = self.columns().filter(|&terminal| set.contains(terminal));
        members.map(|terminal| self.terminals[terminal].as_str()).collect()
    }

    /// FIRST as books write it, with ε for a nullable nonterminal.
    pub fn first(&self, id: NonterminalId) -> Vec<&str> {
        let mut first = self.members(&self.sets.first[id]);
        first.extend(self.sets.nullable[id].then_some(EMPTY));
        first
    }

    pub fn follow(&self, id: NonterminalId) -> Vec<&str> {
        self.members(&self.sets.follow[id])
    }

    /// Such as `E → E + T`.
    pub fn show(&self, production: ProductionId) -> String {
        let Production { head, body, .. } = &self.productions[production];
        let names: Vec<&str> = body.iter().map(|&symbol| self.name(symbol)).collect();
        let body = if names.is_empty() { EMPTY.to_string() } else { names.join(" ") };
        format!("{} → {body}", self.nonterminals[*head].name)
    }

    /// By nonterminal: whether a derivation from one of `roots` can hold it.
    pub fn reachable_from(&self, roots: &[NonterminalId]) -> Vec<bool> {
        let references = |id| self.bodies(id).flat_map(nonterminals_in).collect();
        graph::reachable(&self.ids().map(references).collect::<Vec<_>>(), roots.to_vec())
    }

    /// The groups of nonterminals that can start with each other.
    pub fn left_recursion(&self) -> Vec<Vec<NonterminalId>> {
        let mut groups = graph::cyclic_components(&self.left_corners());
        groups.sort();
        groups
    }

    /// By nonterminal: those that can stand first in its bodies.
    pub fn left_corners(&self) -> Vec<Vec<NonterminalId>> {
        let mut corners = vec![Vec::new(); self.nonterminals.len()];
        for Production { head, body, .. } in &self.productions {
            let solid = body.iter().position(|&symbol| !self.sets.all_nullable(&[symbol]));
            corners[*head].extend(nonterminals_in(solid.map_or(body, |last| &body[..=last])));
        }
        corners
    }

    /// By nonterminal: the production of its smallest tree, unless it derives no text.
    pub fn smallest_trees(&self) -> Vec<Option<ProductionId>> {
        let mut order: Vec<ProductionId> = (0..self.productions.len()).collect();
        // By nonterminal: the size of its smallest tree so far, and the production at the root of that.
        let mut best: Vec<Option<(u64, ProductionId)>> = vec![None; self.nonterminals.len()];
        let mut has_changed = true;
        while std::mem::take(&mut has_changed) {
            // Passes run forwards and backwards in turn, so a long chain of rules takes few in either order.
            order.reverse();
            for &id in &order {
                let Production { head, body, .. } = &self.productions[id];
                let size = nonterminals_in(body).try_fold(1 + body.len() as u64, |size, inner| {
                    Some(size.saturating_add(best[inner]?.0))
                });
                if let Some(size) = size.filter(|&size| best[*head].is_none_or(|old| size < old.0))
                {
                    best[*head] = Some((size, id));
                    has_changed = true;
                }
            }
        }
        best.into_iter().map(|tree| tree.map(|(_, production)| production)).collect()
    }

    /// The name of a nonterminal from which no text derives.
    pub fn unproductive_rule(&self) -> Option<&str> {
        let smallest = self.smallest_trees();
        self.rules().filter(|(id, _)| smallest[*id].is_none()).last().map(|(_, rule)| &*rule.name)
    }

    pub fn refuse_unproductive_rules(&self) -> Result<()> {
        match self.unproductive_rule() {
            Some(name) => bail!("`{name}` derives no text: no alternative of it can ever end"),
            None => Ok(()),
        }
    }
}

pub fn nonterminals_in(body: &[Symbol]) -> impl Iterator<Item = NonterminalId> {
    body.iter().filter_map(|symbol| match *symbol {
        Symbol::Nonterminal(id) => Some(id),
        Symbol::Terminal(_) => None,
    })
}
