//! Faults of rules that are no conflict in the table.

use std::collections::BTreeSet;

use foretoken_core::format::TerminalId;
use foretoken_model::{Grammar, ItemKind, Span, graph, limits, visit_items};

use crate::bnf::{NonterminalId, Role, Symbol};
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
            let (mut names, mut first) = (Vec::new(), None);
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
            let (symbols, mut size) = (&bnf.production(id, production).symbols, 1);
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

pub(super) fn warn_of_idle_preferences(
    grammar: &Grammar,
    checked: &Checked,
    problems: &mut Vec<RuleProblem>,
) {
    // Where `#[rewrite]` lets one item stand for an alike one, the second is gone.
    let mut lowered = BTreeSet::new();
    for (_, _, production) in &checked.bnf.productions() {
        if let Some(span) = production.preference {
            lowered.insert(span);
        }
    }
    let mut judge = |preference: Option<Span>, is_in_item: bool| {
        if let Some(span) = preference
            && (!is_in_item || lowered.get(&span).is_some())
            && !checked.prediction.applied.contains(&span)
        {
            problems.push(RuleProblem::IdlePreference { span });
        }
    };
    for rule in &grammar.rules {
        if rule.allow.unused || grammar.allow.unused {
            continue;
        }
        for alternative in &rule.alternatives {
            judge(alternative.prefer, false);
        }
        visit_items(&rule.alternatives, &mut |item| match &item.kind {
            ItemKind::Repeat(repeat) => judge(repeat.greedy, true),
            ItemKind::Group(_, alternatives) => {
                for alternative in alternatives {
                    judge(alternative.prefer, true);
                }
            }
            _ => {}
        });
    }
}

pub(super) fn warn_of_idle_predicates(
    grammar: &Grammar,
    Checked { bnf, sets, idle, .. }: &Checked,
    problems: &mut Vec<RuleProblem>,
) {
    // In a rule with parameters, one instance that needs the predicate is enough.
    let predicates = bnf.predicates();
    let is_needed = |span| {
        predicates.iter().any(|own| bnf.nonterminals[own.0].span == span && !idle.contains(&own.0))
    };
    for &id in idle {
        let own = &bnf.nonterminals[id];
        if !is_needed(own.span) && !grammar.allow.unused && !grammar.rules[own.rule].allow.unused {
            let is_last = sets.follow[id].contains(TerminalId::END);
            problems.push(RuleProblem::IdlePredicate {
                predicate: own.name.clone(),
                span: own.span,
                is_last,
            });
        }
    }
}
