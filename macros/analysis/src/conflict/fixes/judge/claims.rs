//! What must be true of a preference or a predicate for it to keep every input.
//!
//! Either one makes the parser give up a reading that fits the text so far. Nothing is lost if,
//! each time, a reading that the parser keeps can finish the same text. A [`Claim`] says that for
//! one such reading. `proof` tries to prove it, and `search` looks for a text that refutes it.

use std::collections::BTreeMap;

use foretoken_core::format::TerminalId;
use foretoken_ir::TerminalSet;
use foretoken_model::Polarity;

use super::forms::{Form, Forms, Lookahead, Lookaheads, Part, UNKNOWN_POWER};
use crate::bnf::{NonterminalId, Role, Site, Symbol};
use crate::checked::Checked;
use crate::predict::Guard;

/// Each text that fits `lookahead`, `trial` and `loser` fits one of the `winners` too. The loser
/// and the winners go on with whatever follows the nonterminal `within`.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Claim {
    pub(super) within: NonterminalId,
    pub(super) loser: Form,
    pub(super) lookahead: Lookahead,
    /// What a predicate has matched at the start of the text. It is empty if none has.
    pub(super) trial: Form,
    pub(super) winners: Vec<Form>,
}

/// A grammar, with the forms and lookaheads that claims about it are made of.
pub(super) struct Claims<'a> {
    pub(super) checked: &'a Checked,
    pub(super) sites: Vec<Vec<Site>>,
    pub(super) forms: Forms<'a>,
    pub(super) lookaheads: Lookaheads,
}

impl<'a> Claims<'a> {
    pub(super) fn new(checked: &'a Checked) -> Self {
        Self {
            checked,
            sites: checked.bnf.sites(),
            forms: Forms::new(checked),
            lookaheads: Lookaheads::new(),
        }
    }

    /// Whether a decision has a predicate, or a preference that settles something.
    pub(super) fn is_restricted(&self, id: NonterminalId) -> bool {
        !self.checked.prediction.decisions[id].guards.is_empty()
            || self.preferred(id).next().is_some()
    }

    fn preferred(&self, id: NonterminalId) -> impl Iterator<Item = usize> + use<'a> {
        let Checked { bnf, prediction, .. } = self.checked;
        let productions = &bnf.nonterminals[id].productions;
        (0..productions.len()).filter(|&index| {
            productions[index].preference.is_some_and(|span| prediction.applied.contains(&span))
        })
    }

    /// In `(&a b)?`, the option asks `&a`, and the group then has nothing left to decide.
    /// For such a group or list, these are the decisions that ask.
    pub(super) fn askers(&self, id: NonterminalId) -> Option<Vec<NonterminalId>> {
        let bnf = &self.checked.bnf;
        let [only] = bnf.guarded_helper(Symbol::Nonterminal(id))? else { return None };
        let asker = |site: &Site| {
            let is_asked =
                site.position == 0 && bnf.production(site.head, site.production).is_guarded;
            is_asked.then_some(site.head)
        };
        let has_sites = only.is_guarded && !self.sites[id].is_empty();
        self.sites[id].iter().map(asker).collect::<Option<_>>().filter(|_| has_sites)
    }

    /// The claims of a decision. Returns `None` if one of its ways starts with several predicates.
    pub(super) fn of_decision(&mut self, id: NonterminalId) -> Option<Vec<Claim>> {
        let mut claims = Vec::new();
        if self.askers(id).is_none() {
            for index in 0..self.checked.prediction.decisions[id].guards.len() {
                claims.extend(self.of_guard(id, index)?);
            }
        }
        for winner in self.preferred(id) {
            claims.extend(self.of_preference(id, winner));
        }
        Some(claims)
    }

    /// A claim that nothing is known about: that no text goes through a production.
    pub(super) fn of_production(&mut self, id: NonterminalId, production: usize) -> Claim {
        Claim {
            within: id,
            loser: self.forms.production(id, production, Form::EMPTY),
            lookahead: Lookahead::ANY,
            trial: Form::EMPTY,
            winners: Vec::new(),
        }
    }

    fn of_preference(&mut self, id: NonterminalId, winner: usize) -> Vec<Claim> {
        let Checked { bnf, sets, prediction, .. } = self.checked;
        let decision = &prediction.decisions[id];
        let mut converted = BTreeMap::new();
        let mut branches: Vec<(TerminalId, Lookahead)> = decision.takes[winner]
            .members()
            .into_iter()
            .map(|token| (token, Lookahead::ANY))
            .collect();
        branches.extend(decision.peeks.iter().filter_map(|(token, peek)| {
            Some((*token, self.lookaheads.taking(peek, winner, &mut converted)?))
        }));
        let winners = vec![self.forms.production(id, winner, Form::EMPTY)];
        let mut claims = Vec::new();
        for (loser, production) in bnf.nonterminals[id].productions.iter().enumerate() {
            if loser == winner || self.starts_with_predicate(id, loser) {
                continue;
            }
            let predict = sets.predict(id, &production.symbols);
            let shared = branches.iter().copied().filter(|&(token, _)| predict.contains(token));
            if let Some(lookahead) = self.lookaheads.with_branches(shared.collect()) {
                let winners = winners.clone();
                claims.push(Claim { lookahead, winners, ..self.of_production(id, loser) });
            }
        }
        claims
    }

    fn starts_with_predicate(&self, id: NonterminalId, production: usize) -> bool {
        let bnf = &self.checked.bnf;
        let production = bnf.production(id, production);
        production.is_guarded && bnf.predicate(production.symbols[0]).is_some()
    }

    /// Where the predicate holds, its way must do for the later ones. Elsewhere, they must do for it.
    fn of_guard(&mut self, id: NonterminalId, index: usize) -> Option<Vec<Claim>> {
        let Checked { bnf, sets, prediction, .. } = self.checked;
        let guards = &prediction.decisions[id].guards;
        let guard = &guards[index];
        let Test { polarity, trial, matched } = self.test_of(guard)?;
        let way = self.way_of(id, guard);
        let mut claims = Vec::new();
        let mut unguarded = Vec::new();
        for (other, production) in bnf.nonterminals[id].productions.iter().enumerate() {
            let is_asked_earlier = self.starts_with_predicate(id, other)
                && guards[..index].iter().any(|earlier| earlier.production == other);
            if other == guard.production || is_asked_earlier {
                continue;
            }
            let mut predict = sets.predict(id, &production.symbols);
            bnf.soft_words.widen(&mut predict);
            let Some(lookahead) = self.one_of(&predict.intersection(&guard.first)) else {
                continue;
            };
            let claim = self.of_production(id, other);
            if !production.is_guarded {
                unguarded.push(claim.loser);
            }
            claims.push(match polarity {
                Polarity::Positive => Claim { trial, winners: vec![way], ..claim },
                Polarity::Negative => Claim { lookahead, winners: vec![way, matched], ..claim },
            });
        }
        let claim = Claim { loser: way, winners: unguarded, ..self.of_production(id, 0) };
        claims.push(match polarity {
            Polarity::Positive => {
                Claim { winners: [claim.winners, vec![matched]].concat(), ..claim }
            }
            Polarity::Negative => Claim { trial, ..claim },
        });
        Some(claims)
    }

    /// What a guard's way reads after its predicates.
    fn way_of(&mut self, id: NonterminalId, guard: &Guard) -> Form {
        let production = self.checked.bnf.production(id, guard.production);
        let parts = if production.symbols == guard.symbols {
            self.forms.parts_of(&production.steps)
        } else {
            // The way leads through a group, whose levels are not at hand.
            let has_levels = self.checked.bnf.has_levels;
            let part = |&symbol: &Symbol| match symbol {
                Symbol::Nonterminal(inner) if has_levels && self.has_operators(inner) => {
                    Part { symbol, min_power: UNKNOWN_POWER }
                }
                _ => Part::plain(symbol),
            };
            guard.symbols.iter().map(part).collect()
        };
        self.forms.prepend(&parts[guard.predicates.len()..], Form::EMPTY)
    }

    /// Whether it is a rule with operators, or the choice among those.
    pub(super) fn has_operators(&self, id: NonterminalId) -> bool {
        let bnf = &self.checked.bnf;
        let is_tail = |id: NonterminalId| bnf.nonterminals[id].role == Role::Operators;
        let mut steps = bnf.nonterminals[id].productions.iter().flat_map(|body| &body.steps);
        is_tail(id) || steps.any(|step| step.nonterminal().is_some_and(is_tail))
    }

    /// The test of a guard that has one predicate.
    pub(super) fn test_of(&mut self, guard: &Guard) -> Option<Test> {
        let [id] = guard.predicates[..] else { return None };
        let predicate = self.checked.bnf.nonterminals[id].predicate.as_ref()?;
        let root = [Part::plain(Symbol::Nonterminal(predicate.root))];
        Some(Test {
            polarity: predicate.polarity,
            trial: self.forms.prepend(&root, Form::EMPTY),
            matched: self.forms.prepend(&root, Form::ANYTHING),
        })
    }

    pub(super) fn one_of(&mut self, tokens: &TerminalSet) -> Option<Lookahead> {
        let branch = |token| (token, Lookahead::ANY);
        self.lookaheads.with_branches(tokens.members().into_iter().map(branch).collect())
    }

    /// What a production has yet to read after a site.
    pub(super) fn rest_after(&mut self, site: Site) -> Form {
        let steps = &self.checked.bnf.production(site.head, site.production).steps;
        let parts = self.forms.parts_of(steps);
        self.forms.prepend(&parts[site.position + 1..], Form::EMPTY)
    }
}

/// `&item` or `!item`.
pub(super) struct Test {
    pub(super) polarity: Polarity,
    /// The item.
    pub(super) trial: Form,
    /// The item, and then anything.
    pub(super) matched: Form,
}
