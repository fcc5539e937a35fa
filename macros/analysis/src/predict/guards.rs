//! Telling the ways into a decision that start with a predicate from those that do not.

use foretoken_ir::TerminalSet;
use foretoken_model::Polarity;

use crate::bnf::{Bnf, NonterminalId, Predicate, Symbol};
use crate::sets::Sets;

/// A way into a production that is open only if some predicates hold.
#[derive(Clone)]
pub(crate) struct Guard {
    pub(crate) production: usize,
    pub(crate) predicates: Vec<NonterminalId>,
    /// The lookaheads that it can go on with.
    pub(crate) first: TerminalSet,
    /// All that it reads, the predicates included.
    pub(crate) symbols: Vec<Symbol>,
}

impl Guard {
    /// Whether one of its predicates is an `&item` that needs a trial.
    pub(crate) fn has_positive_trial(&self, bnf: &Bnf) -> bool {
        self.predicates.iter().any(|&id| {
            matches!(
                bnf.nonterminals[id].predicate.as_deref(),
                Some(Predicate { polarity: Polarity::Positive, passes: None, .. })
            )
        })
    }
}

pub(super) struct Starts {
    pub(super) guards: Vec<Guard>,
    /// By production: the lookaheads that it can go on with where no predicate guards it.
    pub(super) predicts: Vec<TerminalSet>,
    /// The productions that can then be empty.
    pub(super) nullable: Vec<usize>,
}

impl Starts {
    pub(super) fn new(bnf: &Bnf, sets: &Sets, id: NonterminalId) -> Self {
        let nonterminal = &bnf.nonterminals[id];
        let mut starts = Self {
            guards: Vec::new(),
            predicts: vec![sets.empty(); nonterminal.productions.len()],
            nullable: Vec::new(),
        };
        for (index, production) in nonterminal.productions.iter().enumerate() {
            if nonterminal.predicate.is_some() {
                starts.add(bnf, sets, (id, index), vec![Symbol::Nonterminal(id)]);
            } else if production.is_guarded {
                starts.add(bnf, sets, (id, index), production.symbols.clone());
            } else {
                starts.add_plain(sets, (id, index), &production.symbols);
            }
        }
        if !starts.guards.is_empty() {
            starts.widen(bnf, sets);
        }
        starts
    }

    fn add_plain(
        &mut self,
        sets: &Sets,
        (id, production): (NonterminalId, usize),
        symbols: &[Symbol],
    ) {
        self.predicts[production].add_all(&sets.predict(id, symbols));
        if sets.all_nullable(symbols) {
            self.nullable.push(production);
        }
    }

    /// A group or list at the start is looked into, so that `(&a b)*` asks `&a` before each item.
    fn add(
        &mut self,
        bnf: &Bnf,
        sets: &Sets,
        (id, production): (NonterminalId, usize),
        symbols: Vec<Symbol>,
    ) {
        let mut pending = vec![symbols];
        while let Some(symbols) = pending.pop() {
            let mut predicates = Vec::new();
            while let Some(&Symbol::Nonterminal(next)) = symbols.get(predicates.len())
                && bnf.nonterminals[next].predicate.is_some()
            {
                predicates.push(next);
            }
            if !predicates.is_empty() {
                self.guards.push(Guard {
                    production,
                    predicates,
                    first: sets.predict(id, &symbols),
                    symbols,
                });
            } else if let Some(inner) = symbols.first().and_then(|&first| bnf.guarded_helper(first))
            {
                for nested in inner.iter().rev() {
                    pending.push([&nested.symbols, &symbols[1..]].concat());
                }
            } else {
                self.add_plain(sets, (id, production), &symbols);
            }
        }
    }

    /// Adds the soft words. A way that can be empty also gets the lookaheads that fit nothing,
    /// since at the end of a trial anything may follow.
    fn widen(&mut self, bnf: &Bnf, sets: &Sets) {
        let mut claimed = sets.empty();
        for predict in &self.predicts {
            claimed.add_all(predict);
        }
        for guard in &self.guards {
            claimed.add_all(&guard.first);
        }
        bnf.soft_words.widen(&mut claimed);
        for guard in &mut self.guards {
            bnf.soft_words.widen(&mut guard.first);
            guard.first.add_all(&sets.passes_of(&guard.symbols).without(&claimed));
        }
    }
}
