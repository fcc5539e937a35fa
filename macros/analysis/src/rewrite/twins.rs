//! Letting one nonterminal stand for another that is written alike.
//!
//! In `s = x* "a" | x* "b"`, each `x*` is a helper of its own, with its own
//! FOLLOW. To merge the two alternatives, factoring must take them for one. It
//! does so only where it finds such *twins* side by side, so that `#[rewrite]`
//! changes nothing in the rules that it does not name.

use foretoken_core::format::Id;

use crate::bnf::{Bnf, NonterminalId, Production, Step, Symbol};
use crate::map::Map;

/// What factoring must know to tell twins, by nonterminal.
pub(super) struct Twins {
    likenesses: Vec<NonterminalId>,
    is_rewritten: Vec<bool>,
}

impl Twins {
    pub(super) fn new(bnf: &Bnf) -> Self {
        let (likenesses, is_rewritten) =
            bnf.nonterminals.iter().map(|own| (own.likeness, own.rewrite)).unzip();
        Self { likenesses, is_rewritten }
    }

    /// Whether one step can be the first of both. What a predicate guards keeps its own place in the order.
    pub(super) fn start_alike(&self, a: &Production, b: &Production) -> bool {
        let firsts = a.steps.first().zip(b.steps.first());
        !a.is_guarded
            && !b.is_guarded
            && a.power == b.power
            && firsts.is_some_and(|(&a, &b)| self.either(a, b).is_some())
    }

    /// The step that can stand for both, if they are alike.
    pub(super) fn either(&self, a: Step, b: Step) -> Option<Step> {
        match (a, b) {
            (Step::Use(Symbol::Nonterminal(own), _), Step::Use(Symbol::Nonterminal(other), _)) => {
                // A twin that is rewritten itself may have lost a conflict that the other keeps.
                let takes_other = self.is_rewritten[other] && !self.is_rewritten[own];
                (self.likenesses[own] == self.likenesses[other]).then_some(if takes_other {
                    b
                } else {
                    a
                })
            }
            (Step::Use(own, _), Step::Use(other, _)) => (own == other).then_some(a),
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
        let mut copies = Map::default();
        while let Some(id) = pending.pop() {
            let original = &bnf.nonterminals[id];
            // A twin's uses of plain rules are the same as those of the one it replaces.
            if id.index() >= bnf.plain_rules && copies.get(&id).is_none() {
                let steps = original.productions.iter().flat_map(|production| &production.steps);
                pending.extend(steps.filter_map(|step| step.nonterminal()));
                copies.get_or_insert(id, bnf.next_id());
                bnf.nonterminals.push(original.clone());
            }
        }
        for &id in self.borrowers.iter().chain(copies.iter().map(|(_, copy)| copy)) {
            for production in &mut bnf.nonterminals[id].productions {
                for step in &mut production.steps {
                    if let Some(&copy) = step.nonterminal().and_then(|inner| copies.get(&inner)) {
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
