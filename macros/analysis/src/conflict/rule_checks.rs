//! Faults of rules that are no conflict in the table.

use std::collections::BTreeSet;

use foretoken_core::format::TerminalId;
use foretoken_model::{Grammar, ItemKind, Rule, Span, graph, limits, visit_items};

use crate::bnf::{Nonterminal, NonterminalId, Role, Symbol};
use crate::checked::Checked;
use crate::problem::RuleProblem;

/// Reports only the rules that are unproductive in themselves, not those that use them.
pub(super) fn report_unproductive(
    Checked { bnf, sets, .. }: &Checked,
    problems: &mut Vec<RuleProblem>,
) {
    let is_unproductive = |id: &NonterminalId| sets.shortest[*id].is_none();
    let mut needs = bnf.references();
    for id in bnf.ids() {
        needs[id].retain(|other| is_unproductive(&id) && is_unproductive(other));
    }
    for members in &graph::cyclic_components(&needs) {
        if members.iter().all(|&member| needs[member].iter().all(|needed| members.contains(needed)))
        {
            let mut names = Vec::new();
            let mut first = None;
            for &member in members {
                let member = &bnf.nonterminals[member];
                if member.role == Role::Rule {
                    names.push(member.name.clone());
                    first.get_or_insert(member.span);
                }
            }
            if let Some(span) = first {
                problems.push(RuleProblem::DerivesNothing { names, span });
            }
        }
    }
}

/// Rules that each use the one before twice can take exponential time on no input at all.
pub(super) fn check_empty_derivations(
    Checked { bnf, sets, prediction, .. }: &Checked,
    problems: &mut Vec<RuleProblem>,
) {
    let mut sizes = vec![0; bnf.nonterminals.len()];
    for &id in &graph::components(&sets.left_corners(bnf)).concat() {
        let decision = &prediction.decisions[id];
        let size = |production: usize| {
            let symbols = &bnf.production(id, production).symbols;
            let mut size = 1;
            for symbol in symbols {
                if let Symbol::Nonterminal(inner) = *symbol {
                    size += sizes[inner];
                }
            }
            if sets.all_nullable(symbols) { size } else { 0 }
        };
        let mut largest = decision.default.map_or(0, size);
        for guard in &decision.guards {
            largest = largest.max(size(guard.production));
        }
        sizes[id] = largest;
        if sizes[id] > limits::EMPTY_DERIVATION {
            problems.push(RuleProblem::EmptyDerivationTooLarge {
                rule: bnf.nonterminals[id].name.to_string(),
                span: bnf.nonterminals[id].span,
            });
            return;
        }
    }
}

/// Warns of the preferences and predicates that settle nothing.
pub(super) fn warn_of_idle(grammar: &Grammar, checked: &Checked, problems: &mut Vec<RuleProblem>) {
    let is_watched = |rule: &Rule| !rule.allow.unused && !grammar.allow.unused;
    let rules = grammar.rules.iter().filter(|rule| is_watched(rule));
    let preferences = rules.flat_map(|rule| idle_preferences(rule, checked));
    problems.extend(preferences.map(|span| RuleProblem::IdlePreference { span }));
    for id in idle_predicates(checked) {
        let Nonterminal { name, span, rule, .. } = &checked.bnf.nonterminals[id];
        if is_watched(&grammar.rules[*rule]) {
            let is_last = checked.sets.follow[id].contains(TerminalId::END);
            problems.push(RuleProblem::IdlePredicate {
                predicate: name.clone(),
                span: *span,
                is_last,
            });
        }
    }
}

pub(super) fn idle_preferences(rule: &Rule, checked: &Checked) -> Vec<Span> {
    let is_idle = |span: &Span| !checked.prediction.applied.contains(span);
    let mut in_items = Vec::new();
    visit_items(&rule.alternatives, &mut |item| match &item.kind {
        ItemKind::Repeat(repeat) => in_items.extend(repeat.greedy),
        ItemKind::Group(_, inner) => {
            in_items.extend(inner.iter().filter_map(|alternative| alternative.prefer));
        }
        _ => {}
    });
    // Where `#[rewrite]` lets one item stand for an alike one, the second is gone, but not idle.
    let is_lowered = |span: &Span| {
        let nonterminals = checked.bnf.nonterminals.iter();
        let mut productions = nonterminals.flat_map(|nonterminal| &nonterminal.productions);
        productions.any(|production| production.preference == Some(*span))
    };
    let in_rule = rule.alternatives.iter().filter_map(|alternative| alternative.prefer);
    in_rule.filter(is_idle).chain(in_items.into_iter().filter(is_idle).filter(is_lowered)).collect()
}

pub(super) fn idle_predicates(
    Checked { bnf, idle, .. }: &Checked,
) -> impl Iterator<Item = NonterminalId> {
    // In a rule with parameters, one instance that needs the predicate is enough.
    let predicates = bnf.predicates().into_iter().map(|(id, _)| id);
    let needed: BTreeSet<Span> =
        predicates.filter(|id| !idle.contains(id)).map(|id| bnf.nonterminals[id].span).collect();
    idle.iter().copied().filter(move |&id| !needed.contains(&bnf.nonterminals[id].span))
}
