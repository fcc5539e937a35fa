//! The LR(0) automaton of a grammar with `S' → S $` added.
//!
//! A state is a set of items: productions with a dot for how much has been
//! read. Accepting is an action on `$`, not a state.

mod actions;

use std::collections::{BTreeMap, BTreeSet};

pub use actions::{Action, Conflict, Method, summary};
use anyhow::{Result, ensure};
use foretoken_analysis::bnf::Symbol;
use foretoken_analysis::terminals::TerminalId;

use crate::cfg::{Cfg, ProductionId, fresh_name};

/// The number of states can be exponential in the size of the grammar.
const MAX_STATES: usize = 10_000;
const MAX_ITEMS: usize = 2_000_000;

pub type StateId = usize;

pub struct Automaton {
    pub states: Vec<State>,
    /// The head and the body of the added production.
    goal: (String, [Symbol; 2]),
}

pub struct State {
    /// The kernel, and then what the closure adds.
    pub items: Vec<Item>,
    pub kernel_length: usize,
    pub transitions: BTreeMap<Symbol, StateId>,
    /// The productions whose dot is at the end.
    complete: Vec<ProductionId>,
    pub accepts: bool,
    /// The state before it on a shortest way from the start, and the symbol between them.
    predecessor: Option<(StateId, Symbol)>,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Item {
    /// `None` for the added production.
    pub production: Option<ProductionId>,
    pub dot: usize,
}

impl Automaton {
    /// States are numbered as they are found, breadth first, as most books do.
    pub fn new(cfg: &Cfg) -> Result<Self> {
        let is_taken = |name: &str| cfg.nonterminals.iter().any(|rule| rule.name == name);
        let name = fresh_name(&cfg.nonterminals[cfg.start].name, is_taken);
        let goal = (name, [Symbol::Nonterminal(cfg.start), Symbol::Terminal(TerminalId::END)]);
        let mut automaton = Self { states: Vec::new(), goal };
        let mut found = vec![(vec![Item { production: None, dot: 0 }], None)];
        let mut numbers = BTreeMap::new();
        let mut item_count = 0;
        while let Some((kernel, predecessor)) = found.get(automaton.states.len()).cloned() {
            let mut state = automaton.close(cfg, kernel, predecessor);
            for (symbol, kernel) in automaton.successors(cfg, &state.items) {
                if symbol == Symbol::Terminal(TerminalId::END) {
                    state.accepts = true;
                    continue;
                }
                let target = *numbers.entry(kernel).or_insert_with_key(|kernel: &Vec<Item>| {
                    found.push((kernel.clone(), Some((automaton.states.len(), symbol))));
                    found.len() - 1
                });
                state.transitions.insert(symbol, target);
            }
            item_count += state.items.len();
            ensure!(found.len() <= MAX_STATES, "the LR(0) automaton has over {MAX_STATES} states");
            ensure!(item_count <= MAX_ITEMS, "the LR(0) automaton has over {MAX_ITEMS} items");
            automaton.states.push(state);
        }
        Ok(automaton)
    }

    fn close(
        &self,
        cfg: &Cfg,
        mut items: Vec<Item>,
        predecessor: Option<(StateId, Symbol)>,
    ) -> State {
        let kernel_length = items.len();
        let mut added = BTreeSet::new();
        let mut complete = Vec::new();
        let mut index = 0;
        while let Some(&item) = items.get(index) {
            match self.after_dot(cfg, item) {
                Some(Symbol::Nonterminal(id)) if added.insert(id) => {
                    let productions = &cfg.nonterminals[id].productions;
                    items.extend(
                        productions
                            .iter()
                            .map(|&production| Item { production: Some(production), dot: 0 }),
                    );
                }
                Some(_) => {}
                None => complete.extend(item.production),
            }
            index += 1;
        }
        complete.sort_unstable();
        State {
            items,
            kernel_length,
            transitions: BTreeMap::new(),
            complete,
            accepts: false,
            predecessor,
        }
    }

    /// The kernel after each symbol, in the order that the items mention them.
    fn successors(&self, cfg: &Cfg, items: &[Item]) -> Vec<(Symbol, Vec<Item>)> {
        let mut successors = Vec::new();
        let mut places = BTreeMap::new();
        for &item in items {
            let Some(symbol) = self.after_dot(cfg, item) else { continue };
            let place = *places.entry(symbol).or_insert_with(|| {
                successors.push((symbol, Vec::new()));
                successors.len() - 1
            });
            successors[place].1.push(Item { dot: item.dot + 1, ..item });
        }
        successors.iter_mut().for_each(|(_, kernel)| kernel.sort_unstable());
        successors
    }

    fn body<'a>(&'a self, cfg: &'a Cfg, item: Item) -> &'a [Symbol] {
        item.production.map_or(&self.goal.1, |id| &cfg.productions[id].body)
    }

    pub fn after_dot(&self, cfg: &Cfg, item: Item) -> Option<Symbol> {
        self.body(cfg, item).get(item.dot).copied()
    }

    /// Such as `E → E • + T`.
    pub fn show(&self, cfg: &Cfg, item: Item) -> String {
        let head = |id: ProductionId| &cfg.nonterminals[cfg.productions[id].head].name;
        let mut names: Vec<&str> =
            self.body(cfg, item).iter().map(|&symbol| cfg.name(symbol)).collect();
        names.insert(item.dot, "•");
        format!("{} → {}", item.production.map_or(&self.goal.0, head), names.join(" "))
    }

    /// The fewest symbols that lead to a state.
    pub fn prefix(&self, state: StateId) -> Vec<Symbol> {
        let predecessors = std::iter::successors(self.states[state].predecessor, |edge| {
            self.states[edge.0].predecessor
        });
        let mut prefix: Vec<Symbol> = predecessors.map(|(_, symbol)| symbol).collect();
        prefix.reverse();
        prefix
    }
}
