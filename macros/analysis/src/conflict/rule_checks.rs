//! Faults of rules that are no conflict in the table.

use foretoken_model::{Grammar, ItemKind, Span, limits, visit_items};

use crate::bnf::{Bnf, NonterminalId, Role, Symbol};
use crate::checked::Checked;
use crate::graph;
use crate::problem::RuleProblem;

/// Reports only the rules that are unproductive in themselves, not those that use them.
pub(super) fn report_unproductive(
    Checked { bnf, sets, .. }: &Checked,
    problems: &mut Vec<RuleProblem>,
) {
    let is_unproductive = |id: &NonterminalId| sets.shortest[*id].is_none();
    let mut needs = bnf.references();
    for (id, needed) in bnf.ids().zip(&mut needs) {
        needed.retain(|other| is_unproductive(&id) && is_unproductive(other));
    }
    for members in graph::cyclic_components(&needs) {
        if members.iter().all(|&member| needs[member].iter().all(|needed| members.contains(needed)))
        {
            let rules: Vec<_> = members
                .iter()
                .map(|&member| &bnf.nonterminals[member])
                .filter(|member| member.role == Role::Rule)
                .collect();
            let names: Vec<String> = rules.iter().map(|rule| rule.name.clone()).collect();
            problems.extend(rules.first().map(|first| RuleProblem::DerivesNothing {
                names: names.clone(),
                span: first.span,
            }));
        }
    }
}

/// Rules that each use the one before twice can take exponential time on no input at all.
pub(super) fn check_empty_derivations(
    Checked { bnf, sets, prediction, .. }: &Checked,
) -> Option<RuleProblem> {
    let mut sizes = vec![0; bnf.nonterminals.len()];
    for id in graph::components(&sets.left_corners(bnf)).into_iter().flatten() {
        let decision = &prediction.decisions[id];
        let guarded = decision.guards.iter().map(|guard| guard.production);
        let empty =
            decision.default.into_iter().chain(guarded).map(|own| &bnf.production(id, own).symbols);
        let size = |symbol: &Symbol| {
            if let Symbol::Nonterminal(inner) = *symbol { sizes[inner] } else { 0 }
        };
        let largest = empty
            .filter(|own| sets.all_nullable(own))
            .map(|own| 1 + own.iter().map(size).sum::<usize>())
            .max();
        sizes[id] = largest.unwrap_or(0);
        if sizes[id] > limits::EMPTY_DERIVATION {
            return Some(RuleProblem::EmptyDerivationTooLarge {
                rule: bnf.nonterminals[id].name.to_string(),
                span: bnf.nonterminals[id].span,
            });
        }
    }
    None
}

pub(super) fn warn_of_idle_preferences(
    grammar: &Grammar,
    checked: &Checked,
    problems: &mut Vec<RuleProblem>,
) {
    // Where `#[rewrite]` lets one item stand for an alike one, the second is gone.
    let mut lowered: Vec<Span> = lowered_preferences(&checked.bnf).collect();
    lowered.sort_unstable();
    for rule in grammar.rules.iter().filter(|rule| !rule.allow.unused && !grammar.allow.unused) {
        let mut written: Vec<Span> =
            rule.alternatives.iter().filter_map(|alternative| alternative.prefer).collect();
        let own = written.len();
        visit_items(&rule.alternatives, &mut |item| match &item.kind {
            ItemKind::Repeat(repeat) => written.extend(repeat.greedy),
            ItemKind::Group(_, alternatives) => {
                written.extend(alternatives.iter().filter_map(|alternative| alternative.prefer))
            }
            _ => {}
        });
        let judged = written.iter().enumerate().filter(|(index, preference)| {
            *index < own || lowered.binary_search(preference).is_ok()
        });
        let idle = judged
            .map(|(_, preference)| *preference)
            .filter(|preference| !checked.prediction.applied.contains(preference));
        problems.extend(idle.map(|span| RuleProblem::IdlePreference { span }));
    }
}

pub(super) fn warn_of_idle_predicates(
    grammar: &Grammar,
    Checked { bnf, idle, .. }: &Checked,
    problems: &mut Vec<RuleProblem>,
) {
    // In a rule with parameters, one instance that needs the predicate is enough.
    let predicates = bnf.predicates();
    let is_needed = |span| {
        predicates.iter().any(|own| bnf.nonterminals[own.0].span == span && !idle.contains(&own.0))
    };
    for own in idle.iter().map(|&id| &bnf.nonterminals[id]) {
        if !is_needed(own.span) && !grammar.allow.unused && !grammar.rules[own.rule].allow.unused {
            problems
                .push(RuleProblem::IdlePredicate { predicate: own.name.clone(), span: own.span });
        }
    }
}

fn lowered_preferences(bnf: &Bnf) -> impl Iterator<Item = Span> {
    bnf.nonterminals
        .iter()
        .flat_map(|nonterminal| &nonterminal.productions)
        .filter_map(|production| production.preference)
}
