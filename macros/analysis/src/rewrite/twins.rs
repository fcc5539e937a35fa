//! Letting one nonterminal stand for another that is written alike.
//!
//! In `s = x* "a" | x* "b"`, each `x*` is a helper of its own, with its own
//! FOLLOW. To merge the two alternatives, factoring must take them for one. It
//! does so only where it finds such *twins* side by side, so that `#[rewrite]`
//! changes nothing in the rules that it does not name.

use std::collections::BTreeMap;

use foretoken_core::format::{Id, Power};

use crate::bnf::{Bnf, NonterminalId, Production, Step, Symbol, UseId};

/// What factoring must know to tell twins, by nonterminal.
pub(super) struct Twins {
    likenesses: Vec<NonterminalId>,
    is_rewritten: Vec<bool>,
}

impl Twins {
    pub(super) fn new(bnf: &Bnf) -> Self {
        Self {
            likenesses: bnf.nonterminals.iter().map(|nonterminal| nonterminal.likeness).collect(),
            is_rewritten: bnf.nonterminals.iter().map(|nonterminal| nonterminal.rewrite).collect(),
        }
    }

    /// What two productions have in common if one step can be the first of both.
    /// What a predicate guards keeps its own place in the order, so it has no such key.
    pub(super) fn start_key(&self, production: &Production) -> Option<(Option<Power>, Step)> {
        let step = match *production.steps.first().filter(|_| !production.is_guarded)? {
            Step::Use(Symbol::Nonterminal(id), _) => {
                Step::Use(Symbol::Nonterminal(self.likenesses[id]), UseId(0))
            }
            Step::Use(terminal, _) => Step::Use(terminal, UseId(0)),
            other => other,
        };
        Some((production.power, step))
    }

    /// The step that can stand for both, if they are alike.
    pub(super) fn either(&self, a: Step, b: Step) -> Option<Step> {
        match (a, b) {
            (
                Step::Use(Symbol::Nonterminal(first), _),
                Step::Use(Symbol::Nonterminal(other), _),
            ) => {
                // A twin that is rewritten itself may have lost a conflict that the other keeps.
                let takes_other = self.is_rewritten[other] && !self.is_rewritten[first];
                (self.likenesses[first] == self.likenesses[other]).then_some(if takes_other {
                    b
                } else {
                    a
                })
            }
            (Step::Use(first, _), Step::Use(other, _)) => (first == other).then_some(a),
            _ => (a == b).then_some(a),
        }
    }
}

/// The twins that the factoring of one nonterminal has put in new places.
pub(super) struct Loan {
    /// The nonterminal, and the helpers that were made for it.
    pub(super) borrowers: Vec<NonterminalId>,
    pub(super) borrowed: Vec<NonterminalId>,
}

impl Loan {
    /// Gives the borrowers copies of what belongs to other rules, so that the
    /// new places add nothing to the FOLLOW of the originals.
    pub(super) fn make_private(&self, bnf: &mut Bnf) {
        let rule = bnf.nonterminals[self.borrowers[0]].rule;
        let mut pending = self.borrowed.clone();
        pending.retain(|&id| bnf.nonterminals[id].rule != rule);
        let mut copies = BTreeMap::new();
        let mut users = self.borrowers.clone();
        while let Some(id) = pending.pop() {
            let original = &bnf.nonterminals[id];
            // A twin's uses of plain rules are the same as those of the one it replaces.
            if id.index() >= bnf.plain_rules && !copies.contains_key(&id) {
                for production in &original.productions {
                    for step in &production.steps {
                        pending.extend(step.nonterminal());
                    }
                }
                users.push(bnf.next_id());
                copies.insert(id, bnf.next_id());
                bnf.nonterminals.push(original.clone());
            }
        }
        for &id in &users {
            for production in &mut bnf.nonterminals[id].productions {
                for step in &mut production.steps {
                    if let Some(inner) = step.nonterminal()
                        && let Some(&copy) = copies.get(&inner)
                    {
                        *step = with_nonterminal(*step, copy);
                    }
                }
                production.update_symbols();
            }
        }
    }
}

fn with_nonterminal(step: Step, id: NonterminalId) -> Step {
    match step {
        Step::Use(_, usage) => Step::Use(Symbol::Nonterminal(id), usage),
        Step::Operand(_, usage, min_power) => Step::Operand(id, usage, min_power),
        Step::Continue(_) => Step::Continue(id),
        Step::Resume(_) => Step::Resume(id),
        Step::Reduce(_) => step,
    }
}
