//! Doing without a predicate where one alternative's start includes another's.
//!
//! In C's `assignment = unary "=" assignment | conditional`, a `conditional` can be just a `unary`.
//! If any `conditional` may stand before the `=`, the parser reads it once and then decides. Each
//! function returns whether it changed the rule.

use foretoken_model::{Count, Fixity, Grammar, Item, ItemKind, Operator, Rule};

use super::refactor::{factor_rule, is_named};

/// Makes `#[right(1)] assignment "=" assignment | conditional` of the example.
pub(super) fn to_operator(rule: &mut Rule, grammar: &Grammar) -> bool {
    let operands = rule.alternatives.iter().filter(|alternative| alternative.items.len() == 1);
    let operands: Vec<Item> = operands.map(|alternative| alternative.items[0].clone()).collect();
    let mut has_changed = false;
    if rule.alternatives.iter().any(|alternative| alternative.operator.is_some()) {
        return false;
    }
    for alternative in &mut rule.alternatives {
        if let [first, _, .., last] = &mut alternative.items[..]
            && is_named(Some(last), &rule.name.text)
            && operands.iter().any(|operand| includes(grammar, operand, first))
        {
            first.kind = last.kind.clone();
            let span = alternative.span;
            alternative.operator = Some(Operator { fixity: Fixity::Right, level: 1, span });
            alternative.action = None;
            has_changed = true;
        }
    }
    has_changed
}

/// Makes `conditional ("=" assignment)?` of the example.
pub(super) fn to_common_start(rule: &mut Rule, grammar: &Grammar) -> bool {
    let starts = rule.alternatives.iter().filter_map(|alternative| alternative.items.first());
    let starts: Vec<Item> = starts.cloned().collect();
    let mut has_changed = false;
    for first in
        rule.alternatives.iter_mut().filter_map(|alternative| alternative.items.first_mut())
    {
        if let Some(wider) = starts.iter().find(|start| includes(grammar, start, first)) {
            first.kind = wider.kind.clone();
            has_changed = true;
        }
    }
    has_changed && factor_rule(rule)
}

/// Whether one rule can be just another.
fn includes(grammar: &Grammar, outer: &Item, inner: &Item) -> bool {
    let (Some(outer), Some(inner)) = (plain_name(outer), plain_name(inner)) else { return false };
    let mut reached = vec![outer];
    let mut done = 0;
    while let Some(&name) = reached.get(done) {
        done += 1;
        let rules = grammar.rules.iter().filter(|rule| rule.name.text == name);
        for alternative in rules.flat_map(|rule| &rule.alternatives) {
            let alone = sole_name(&alternative.items);
            reached.extend(alone.filter(|name| !reached.contains(name)));
        }
    }
    reached[1..].contains(&inner)
}

/// The name that some items can be with nothing beside it.
fn sole_name(items: &[Item]) -> Option<&str> {
    let is_optional = |item: &&Item| matches!(&item.kind, ItemKind::Repeat(repeat) if repeat.count != Count::OneOrMore);
    let mut needed = items.iter().filter(|item| !is_optional(item));
    let only = needed.next().filter(|_| needed.next().is_none())?;
    match &only.kind {
        ItemKind::Repeat(list) if list.bounds.is_none() => plain_name(&list.item),
        _ => plain_name(only),
    }
}

fn plain_name(item: &Item) -> Option<&str> {
    match &item.kind {
        ItemKind::Name(name, arguments) if arguments.is_empty() => Some(&name.text),
        _ => None,
    }
}
