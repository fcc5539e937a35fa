//! The ACTION table, read off the automaton, and its conflicts.

use std::cmp::Ordering;
use std::collections::BTreeMap;
use std::fmt;

use clap::ValueEnum;
use foretoken_analysis::bnf::Symbol;
use foretoken_analysis::terminals::TerminalId;

use super::{Automaton, StateId};
use crate::cfg::{Cfg, ProductionId};
use crate::page::counted;
use crate::reader::yacc::Associativity;

/// When a complete item reduces.
#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub enum Method {
    /// Reduce whatever comes next
    Lr0,
    /// Reduce only before a terminal in FOLLOW of the head
    Slr1,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Action {
    Shift(StateId),
    Accept,
    Reduce(ProductionId),
}

/// The cells of one state in which the same reductions meet each other, or a shift.
pub struct Conflict {
    pub state: StateId,
    pub terminals: Vec<TerminalId>,
    pub reductions: Vec<ProductionId>,
    pub has_shift: bool,
}

impl Method {
    pub fn name(self) -> &'static str {
        match self {
            Self::Lr0 => "LR(0)",
            Self::Slr1 => "SLR(1)",
        }
    }
}

impl Automaton {
    /// One cell of ACTION, after any precedence that a yacc file declares.
    pub fn actions(
        &self,
        cfg: &Cfg,
        method: Method,
        state: StateId,
        next: TerminalId,
    ) -> Vec<Action> {
        let mut actions = self.candidates(cfg, method, state, next);
        if method == Method::Slr1 {
            apply_precedence(cfg, next, &mut actions);
        }
        actions
    }

    /// How many cells have several candidates, of which precedence leaves one or none.
    pub fn settled_cells(&self, cfg: &Cfg, method: Method) -> usize {
        let is_settled = |&(state, next): &(StateId, TerminalId)| {
            self.candidates(cfg, method, state, next).len() > 1
                && self.actions(cfg, method, state, next).len() <= 1
        };
        let cells = |state| cfg.terminal_precedence.keys().map(move |&next| (state, next));
        (0..self.states.len()).flat_map(cells).filter(is_settled).count()
    }

    /// Whether the table has no conflict, with no precedence to help.
    pub fn admits(&self, cfg: &Cfg, method: Method) -> bool {
        self.conflicts(cfg, method).is_empty() && self.settled_cells(cfg, method) == 0
    }

    fn candidates(
        &self,
        cfg: &Cfg,
        method: Method,
        state: StateId,
        next: TerminalId,
    ) -> Vec<Action> {
        let state = &self.states[state];
        let shift = state.transitions.get(&Symbol::Terminal(next)).copied().map(Action::Shift);
        let accept = (state.accepts && next == TerminalId::END).then_some(Action::Accept);
        let reductions = state.complete.iter().copied().filter(|&production| {
            method == Method::Lr0
                || cfg.sets.follow[cfg.productions[production].head].contains(next)
        });
        shift.into_iter().chain(accept).chain(reductions.map(Action::Reduce)).collect()
    }

    pub fn conflicts(&self, cfg: &Cfg, method: Method) -> Vec<Conflict> {
        let mut conflicts = Vec::new();
        for (state, item_set) in self.states.iter().enumerate() {
            if item_set.complete.is_empty() || item_set.items.len() == 1 {
                continue;
            }
            let mut groups = BTreeMap::<_, Vec<_>>::new();
            for terminal in cfg.columns() {
                let actions = self.actions(cfg, method, state, terminal);
                if actions.len() > 1 {
                    let reductions: Vec<_> = actions.iter().filter_map(Action::reduction).collect();
                    let has_shift = reductions.len() < actions.len();
                    groups.entry((reductions, has_shift)).or_default().push(terminal);
                }
            }
            conflicts.extend(groups.into_iter().map(|((reductions, has_shift), terminals)| {
                Conflict { state, terminals, reductions, has_shift }
            }));
        }
        conflicts
    }
}

/// As in yacc, a shift meets each reduction in turn, and the higher precedence wins.
fn apply_precedence(cfg: &Cfg, next: TerminalId, actions: &mut Vec<Action>) {
    let (Some(token), Some(Action::Shift(_))) =
        (cfg.terminal_precedence.get(&next), actions.first())
    else {
        return;
    };
    let mut shifts = true;
    actions.retain(|action| {
        let of_reduction = action.reduction().and_then(|id| cfg.productions[id].precedence);
        let Some(production) = of_reduction.filter(|_| shifts) else { return true };
        let reduces;
        (shifts, reduces) = match (token.level.cmp(&production.level), token.associativity) {
            (Ordering::Less, _) | (Ordering::Equal, Associativity::Left) => (false, true),
            (Ordering::Greater, _) | (Ordering::Equal, Associativity::Right) => (true, false),
            (Ordering::Equal, Associativity::Nonassociative) => (false, false),
            (Ordering::Equal, Associativity::Unspecified) => (true, true),
        };
        reduces
    });
    if !shifts {
        actions.remove(0);
    }
}

impl Action {
    fn reduction(&self) -> Option<ProductionId> {
        match *self {
            Self::Reduce(production) => Some(production),
            _ => None,
        }
    }
}

impl fmt::Display for Action {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Shift(state) => write!(f, "s{state}"),
            Self::Accept => f.write_str("acc"),
            Self::Reduce(production) => write!(f, "r{}", production + 1),
        }
    }
}

impl Conflict {
    pub fn kind(&self) -> &'static str {
        match (self.has_shift, self.reductions.len()) {
            (true, 1) => "shift/reduce",
            (true, _) => "shift/reduce and reduce/reduce",
            (false, _) => "reduce/reduce",
        }
    }
}

/// Whether a method works, with a count of the cells where it does not.
pub fn summary(automaton: &Automaton, cfg: &Cfg, method: Method) -> String {
    let conflicts = automaton.conflicts(cfg, method);
    let proviso = match automaton.settled_cells(cfg, method) {
        0 => String::new(),
        count => format!(", after precedence settles {}", counted(count, "cell")),
    };
    let states = counted(automaton.states.len(), "state");
    let cells = |kind: &str, is_kind: fn(&Conflict) -> bool| {
        let count = conflicts
            .iter()
            .filter(|conflict| is_kind(conflict))
            .map(|conflict| conflict.terminals.len())
            .sum();
        (count > 0).then(|| counted(count, &format!("{kind} conflict")))
    };
    let kinds = [
        cells("shift/reduce", |conflict| conflict.has_shift),
        cells("reduce/reduce", |conflict| conflict.reductions.len() > 1),
    ];
    match kinds.into_iter().flatten().collect::<Vec<_>>() {
        kinds if kinds.is_empty() => format!("yes, with {states}{proviso}"),
        kinds => format!("no: {} among {states}{proviso}", kinds.join(" and ")),
    }
}
