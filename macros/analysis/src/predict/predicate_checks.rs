//! Finding the predicates that never hold, that hide an alternative, or that do nothing.
//!
//! A predicate's item and the text after the predicate are run side by side for a few
//! tokens. What that does not prove is not reported.

use std::collections::BTreeMap;

use foretoken_core::format::{MAX_LOOKAHEAD, TerminalId};
use foretoken_ir::TerminalSet;
use foretoken_model::{Polarity, graph, shorten};

use super::continuations::{Continuation, Continuations, find};
use super::{Guard, Prediction};
use crate::bnf::{Bnf, NonterminalId, Predicate, Role, Symbol};
use crate::problem::{Futility, RuleProblem};
use crate::sets::Sets;

/// What may come of an item's trial, or of a predicate.
#[derive(Clone, Copy, Default, PartialEq)]
struct Chances {
    yes: bool,
    no: bool,
}

const YES: Chances = Chances { yes: true, no: false };
const NO: Chances = Chances { yes: false, no: true };
const EITHER: Chances = Chances { yes: true, no: true };

/// Adds the errors to `problems`, and returns the predicates that could be left out.
pub(crate) fn check_predicates(
    bnf: &Bnf,
    sets: &Sets,
    prediction: &Prediction,
    problems: &mut Vec<RuleProblem>,
) -> Vec<NonterminalId> {
    // A trial through one of these may refuse what its productions derive.
    let is_picky = |&id: &NonterminalId| {
        let nonterminal = &bnf.nonterminals[id];
        nonterminal.predicate.is_some()
            || nonterminal
                .productions
                .iter()
                .any(|nonterminal| nonterminal.preference.is_some() || nonterminal.power.is_some())
    };
    let may_refuse = graph::reachable(
        &graph::reversed(&bnf.references()),
        bnf.ids().filter(is_picky).collect::<Vec<_>>(),
    );
    let mut checker = Checker {
        bnf,
        continuations: Continuations::new(bnf, sets, &[]),
        may_refuse,
        known: BTreeMap::new(),
    };
    let sites = bnf.sites();
    let mut idle = Vec::new();
    for (id, predicate) in bnf.predicates() {
        let nonterminal = &bnf.nonterminals[id];
        let is_repeated =
            sites[id].iter().all(|&site| checker.starts_with_item(predicate, bnf.around(site).1));
        let next = checker.continuations.start(&[], id, MAX_LOOKAHEAD);
        match if is_repeated && !sites[id].is_empty() {
            by_polarity(predicate, YES)
        } else {
            checker.holds(predicate, next, None)
        } {
            NO => {
                let why = if predicate.is_end {
                    Futility::NeverAtEnd
                } else if predicate.polarity == Polarity::Negative {
                    Futility::AlwaysMatches
                } else {
                    Futility::NeverMatches
                };
                problems.push(RuleProblem::PredicateNeverHolds {
                    predicate: nonterminal.name.clone(),
                    why,
                    span: nonterminal.span,
                });
            }
            YES if !predicate.is_end && !orders_anything(bnf, prediction, id) => idle.push(id),
            _ => {}
        }
    }
    for id in bnf.ids() {
        let nonterminal = &bnf.nonterminals[id];
        let guards = &prediction.decisions[id].guards;
        if !guards.is_empty() && nonterminal.predicate.is_none() {
            for production in 0..nonterminal.productions.len() {
                problems.extend(checker.hidden(sets, guards, id, production));
            }
        }
    }
    idle
}

/// Whether a predicate guards a way that shares a lookahead with another production. Contextual
/// tokens may share their text instead.
fn orders_anything(bnf: &Bnf, prediction: &Prediction, predicate: NonterminalId) -> bool {
    for decision in &prediction.decisions {
        for guard in &decision.guards {
            let is_shared = |first: &TerminalSet| {
                first.meets(&guard.first)
                    || (first.meets(&bnf.contextual) && guard.first.meets(&bnf.contextual))
            };
            let is_rival =
                |other: &Guard| other.production != guard.production && is_shared(&other.first);
            if guard.predicates.contains(&predicate)
                && (decision.takes.iter().any(is_shared)
                    || decision.guards.iter().any(is_rival)
                    || decision.peeks.iter().any(|peek| guard.first.contains(peek.0)))
            {
                return true;
            }
        }
    }
    prediction
        .conflicts
        .iter()
        .any(|conflict| !prediction.decisions[conflict.nonterminal].guards.is_empty())
}

fn by_polarity(predicate: &Predicate, matches: Chances) -> Chances {
    if predicate.polarity == Polarity::Negative {
        Chances { yes: matches.no, no: matches.yes }
    } else {
        matches
    }
}

struct Checker<'a> {
    bnf: &'a Bnf,
    continuations: Continuations<'a>,
    /// By nonterminal.
    may_refuse: Vec<bool>,
    known: BTreeMap<(Continuation, Continuation), Chances>,
}

impl Checker<'_> {
    fn starts_with_item(&self, predicate: &Predicate, symbols: &[Symbol]) -> bool {
        let start = &symbols[..symbols.len().min(predicate.written.len())];
        !start.is_empty()
            && start.iter().map(|&symbol| self.bnf.likeness(symbol)).collect::<Vec<_>>()
                == predicate.written
    }

    /// Whether a predicate holds before some text, or before only the part of it that starts with `first`.
    fn holds(
        &mut self,
        predicate: &Predicate,
        text: Continuation,
        first: Option<TerminalId>,
    ) -> Chances {
        let trial = self.continuations.start(
            &[Symbol::Nonterminal(predicate.root)],
            predicate.root,
            MAX_LOOKAHEAD,
        );
        let mut matches = self.matches(trial, text, first).unwrap_or(EITHER);
        matches.no |= matches.yes && self.may_refuse[predicate.root];
        by_polarity(predicate, matches)
    }

    /// Returns `None` if the steps run out.
    fn matches(
        &mut self,
        trial: Continuation,
        text: Continuation,
        first: Option<TerminalId>,
    ) -> Option<Chances> {
        if first.is_none()
            && let Some(&known) = self.known.get(&(trial, text))
        {
            return Some(known);
        }
        let wanted = self.continuations.moves(trial)?;
        let given = self.continuations.moves(text)?;
        if self.continuations.ends_trial(trial) {
            return Some(YES);
        }
        if given.is_empty() || wanted.is_empty() {
            return Some(EITHER);
        }
        // The trial may read the same text as another token than the rules do.
        let bnf = self.bnf;
        let is_contextual = wanted.iter().any(|entry| bnf.contextual.contains(entry.0));
        let is_soft = |a: TerminalId| {
            wanted.iter().any(|&(b, _)| {
                bnf.soft_words.name_of(a) == Some(b) || bnf.soft_words.name_of(b) == Some(a)
            })
        };
        let mut all = Chances::default();
        for &(terminal, after) in given.iter() {
            if first.is_some() && first != Some(terminal) {
                continue;
            }
            self.continuations.spend(wanted.len())?;
            let chances = match find(&wanted, terminal) {
                Some(&next) => self.matches(next, after, None)?,
                None if is_contextual || bnf.contextual.contains(terminal) || is_soft(terminal) => {
                    EITHER
                }
                None => NO,
            };
            all = Chances { yes: all.yes || chances.yes, no: all.no || chances.no };
        }
        Some(if first.is_none() { *self.known.entry((trial, text)).or_insert(all) } else { all })
    }

    /// The error for a production that the guards before it leave no input.
    fn hidden(
        &mut self,
        sets: &Sets,
        guards: &[Guard],
        id: NonterminalId,
        production: usize,
    ) -> Option<RuleProblem> {
        let bnf = self.bnf;
        let head = &bnf.nonterminals[id];
        let judged = bnf.production(id, production);
        let first_own =
            guards.iter().position(|guard| judged.is_guarded && guard.production == production);
        let earlier = &guards[..first_own.unwrap_or(guards.len())];
        let mut own_predicates = Vec::new();
        while let Some(&symbol) = judged.symbols.get(own_predicates.len())
            && bnf.predicate(symbol).is_some()
        {
            own_predicates.push(bnf.likeness(symbol));
        }
        let text = self.continuations.start(&judged.symbols, id, MAX_LOOKAHEAD);
        let mut culprit = None;
        for terminal in sets.predict(id, &judged.symbols).members() {
            let mut surely_holds = |&predicate: &NonterminalId| {
                let symbol = Symbol::Nonterminal(predicate);
                own_predicates.contains(&bnf.likeness(symbol))
                    || bnf.predicate(symbol).is_some_and(|predicate| {
                        (predicate.polarity == Polarity::Positive
                            && self.starts_with_item(
                                predicate,
                                &judged.symbols[own_predicates.len()..],
                            ))
                            || self.holds(predicate, text, Some(terminal)) == YES
                    })
            };
            let guard = earlier.iter().find(|guard| {
                guard.first.contains(terminal) && guard.predicates.iter().all(&mut surely_holds)
            })?;
            culprit = Some(&bnf.nonterminals[guard.predicates[0]]);
        }
        let hidden = match head.role {
            // The list in an `x*` has the error.
            Role::Optional if !head.name.ends_with('?') => return None,
            Role::Optional => format!("`{}` can never be left out", shorten(&head.name)),
            Role::More | Role::Trailing => format!("`{}` can never stop", shorten(&head.name)),
            _ => format!("`{}` can never be taken", shorten(&judged.origin.text)),
        };
        let culprit = culprit?;
        let hidden_span = judged.origin.span;
        Some(RuleProblem::PredicateHides {
            predicate: culprit.name.clone(),
            hidden,
            span: culprit.span,
            hidden_span,
        })
    }
}
