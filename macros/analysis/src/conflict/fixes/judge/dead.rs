//! Finding the alternatives that a preference or a predicate leaves no input.
//!
//! In `s = word | #[prefer] "x"` with `word = "x" | "y"`, both alternatives of `s` are still taken,
//! but `word` is never entered with `x` next. So the tokens with which each nonterminal can be
//! entered are passed down from the entry rules, through the productions that they select.

use std::collections::{BTreeMap, BTreeSet};

use foretoken_core::format::Id;
use foretoken_ir::TerminalSet;
use foretoken_model::{Polarity, Span};

use super::claims::{Claim, Claims};
use super::proof::Prover;
use crate::bnf::{Bnf, NonterminalId, ReductionId, Role, Step};
use crate::checked::Checked;
use crate::predict::{Guard, Outcome};

/// An alternative of the source: its rule or group, and its place among the others there.
type Alternative = (Span, usize);

pub(super) struct Liveness<'a> {
    checked: &'a Checked,
    /// By nonterminal and production: the lookaheads with which the parser may take it.
    selectors: Vec<Vec<TerminalSet>>,
    /// By reduction.
    alternatives: Vec<Option<Alternative>>,
}

impl<'a> Liveness<'a> {
    /// The predicates are looked into only at the `changed` decisions.
    pub(super) fn new(claims: &mut Claims<'a>, changed: &[NonterminalId]) -> Self {
        let mut prover = Prover::trusting(claims);
        let checked = claims.checked;
        let mut selectors: Vec<_> = checked.bnf.ids().map(|id| selectors(checked, id)).collect();
        for &id in changed {
            let guards = &checked.prediction.decisions[id].guards;
            for (index, guard) in guards.iter().enumerate() {
                for (production, tokens) in selectors[id].iter_mut().enumerate() {
                    let is_later =
                        guards[..=index].iter().all(|earlier| earlier.production != production);
                    let shared = tokens.intersection(&guard.first);
                    if is_later
                        && let Some(lookahead) = claims.one_of(&shared)
                        && let claim = (Claim { lookahead, ..claims.of_production(id, production) })
                        && always_holds(claims, &mut prover, guard, claim)
                    {
                        tokens.remove_all(&shared);
                    }
                }
            }
        }
        Self { checked, selectors, alternatives: alternatives(&checked.bnf) }
    }

    /// Whether some alternative could be taken only if these decisions were left open.
    pub(super) fn is_harmed_by(&self, decisions: &[NonterminalId]) -> bool {
        !decisions.is_empty() && self.live(decisions).len() > self.live(&[]).len()
    }

    /// The alternatives that can be taken, if the `open` decisions may take any production.
    fn live(&self, open: &[NonterminalId]) -> BTreeSet<Alternative> {
        let Checked { bnf, sets, .. } = self.checked;
        let all = TerminalSet::full(bnf.terminal_count);
        let mut entered = vec![sets.empty(); bnf.nonterminals.len()];
        let mut pending = bnf.entries.clone();
        for &entry in &pending {
            entered[entry].add_all(&all);
        }
        let mut live = BTreeSet::new();
        while let Some(id) = pending.pop() {
            let productions = &bnf.nonterminals[id].productions;
            for (production, selector) in productions.iter().zip(&self.selectors[id]) {
                let mut next = if open.contains(&id) {
                    entered[id].intersection(&sets.predict(id, &production.symbols))
                } else {
                    entered[id].intersection(selector)
                };
                if next.is_empty() {
                    continue;
                }
                for &step in &production.steps {
                    if let Step::Reduce(reduction) = step {
                        live.extend(self.alternatives[reduction]);
                        continue;
                    }
                    if let Some(inner) = step.nonterminal()
                        && !next.without(&entered[inner]).is_empty()
                    {
                        entered[inner].add_all(&next);
                        pending.push(inner);
                    }
                    next = all.clone();
                }
            }
        }
        live
    }
}

/// By production: the lookaheads with which a nonterminal may take it.
fn selectors(checked: &Checked, id: NonterminalId) -> Vec<TerminalSet> {
    let Checked { bnf, sets, prediction, .. } = checked;
    let decision = &prediction.decisions[id];
    let selector = |(index, takes): (usize, &TerminalSet)| {
        let mut tokens = takes.clone();
        for guard in decision.guards.iter().filter(|guard| guard.production == index) {
            tokens.add_all(&guard.first);
        }
        for token in sets.predict(id, &bnf.production(id, index).symbols).members() {
            let is_peeked = |(first, peek): &(_, Outcome)| *first == token && peek.can_take(index);
            if prediction.rivals(id, token).contains(&index) || decision.peeks.iter().any(is_peeked)
            {
                tokens.insert(token);
            }
        }
        tokens
    };
    decision.takes.iter().enumerate().map(selector).collect()
}

/// Whether a guard holds for each text that the loser of a claim reads.
fn always_holds(claims: &mut Claims<'_>, prover: &mut Prover, guard: &Guard, claim: Claim) -> bool {
    let Some(test) = claims.test_of(guard) else { return false };
    let claim = match test.polarity {
        Polarity::Positive => Claim { winners: vec![test.matched], ..claim },
        Polarity::Negative => Claim { trial: test.trial, ..claim },
    };
    prover.prove_claim(claims, &claim).is_some()
}

/// By reduction: the alternative that it completes. The steps of lists and options have none.
fn alternatives(bnf: &Bnf) -> Vec<Option<Alternative>> {
    let mut counts = BTreeMap::new();
    let alternative = |id: ReductionId| {
        let head = bnf.reductions[id].head;
        let count: &mut usize = counts.entry(head).or_default();
        *count += 1;
        let head = &bnf.nonterminals[head];
        matches!(head.role, Role::Rule | Role::Group).then_some((head.span, *count))
    };
    ReductionId::up_to(bnf.reductions.len()).map(alternative).collect()
}
