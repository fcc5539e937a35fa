//! From yacc's precedence declarations to operator attributes.
//!
//! After `a + b` with `*` next, yacc compares the precedence of the production `e + e` with
//! that of the token `*`. An attribute gives one level to both the production and its first
//! token, which comes to the same unless the two were declared apart.

use std::collections::{BTreeMap, BTreeSet};

use foretoken_analysis::model::{
    Alternative, Capture, Count, Fixity, Grammar, Item, ItemKind, Operator, Repeat, Rule,
};

use super::Remarks;
use crate::reader::yacc::{Associativity, Declarations, Precedence};

pub fn mark(model: &mut Grammar, declarations: &Declarations, remarks: &mut Remarks) {
    gather_operators(model);
    for rule in &mut model.rules {
        let name = rule.name.text.clone();
        let sides = || rule.alternatives.iter().map(|alternative| operands(alternative, &name));
        let has_left = sides().any(|ends| ends.0);
        let has_right = sides().any(|ends| ends.1);
        // With operands on only one side, as in a list, there is nothing for precedence to settle.
        if !(has_left && has_right) {
            rule.rewrite = has_left;
            merge_dangling_tails(rule, declarations);
            continue;
        }
        let ranks: Vec<Option<(u32, Fixity)>> = rule
            .alternatives
            .iter()
            .map(|alternative| rank(alternative, &name, declarations, remarks))
            .collect();
        let distinct: BTreeSet<u32> = ranks.iter().flatten().map(|(rank, _)| *rank).collect();
        let levels: BTreeMap<u32, u32> = distinct.into_iter().zip(1..).collect();
        for (alternative, rank) in rule.alternatives.iter_mut().zip(ranks) {
            let span = alternative.span;
            alternative.operator =
                rank.map(|(rank, fixity)| Operator { fixity, level: levels[&rank], span });
        }
    }
}

fn name_of(item: &Item) -> Option<&str> {
    match &item.kind {
        ItemKind::Name(name, _) => Some(&name.text),
        _ => None,
    }
}

/// Whether an alternative starts with a rule, and whether it ends with it.
fn operands(alternative: &Alternative, rule: &str) -> (bool, bool) {
    match &alternative.items[..] {
        [first, .., last] => (name_of(first) == Some(rule), name_of(last) == Some(rule)),
        _ => (false, false),
    }
}

/// With `s : IF s | IF s ELSE s`, yacc shifts the `ELSE` unless precedence says otherwise.
/// The macro's way to say that is `IF s #[greedy] (ELSE s)?`.
fn merge_dangling_tails(rule: &mut Rule, declarations: &Declarations) {
    let texts = |alternative: &Alternative| {
        alternative.items.iter().map(Item::to_string).collect::<Vec<_>>()
    };
    let mut index = 0;
    while let Some(short) = rule.alternatives.get(index).cloned() {
        let start = texts(&short);
        let length = short.items.len();
        let is_shifted = |token: &Item| {
            let of_production = declarations.production_precedence.get(&short.span);
            match (of_production, precedence_of(token, declarations)) {
                (Some(current), Some(next)) if current.level == next.level => {
                    next.associativity == Associativity::Right
                }
                (Some(current), Some(next)) => current.level < next.level,
                _ => name_of(token).is_none(),
            }
        };
        let goes_on = |long: &mut Alternative| {
            long.items.get(length).is_some_and(is_shifted) && texts(long).starts_with(&start)
        };
        if operands(&short, &rule.name.text) == (false, true) {
            let mut tails: Vec<Alternative> = rule.alternatives.extract_if(.., goes_on).collect();
            tails.iter_mut().for_each(|tail| drop(tail.items.drain(..length)));
            index = rule
                .alternatives
                .iter()
                .position(|alternative| alternative.span == short.span)
                .unwrap_or(index);
            if let Some(span) = tails.first().map(|tail| tail.span) {
                let item = Item::new(ItemKind::Group(Capture::Value, tails), span);
                let count = Count::Optional;
                let greedy = Some(span);
                let tail =
                    Repeat { item, count, bounds: None, separator: None, trailing: false, greedy };
                rule.alternatives[index]
                    .items
                    .push(Item::new(ItemKind::Repeat(Box::new(tail)), span));
            }
        }
        index += 1;
    }
}

fn precedence_of(item: &Item, declarations: &Declarations) -> Option<Precedence> {
    match &item.kind {
        ItemKind::Pattern(token) => declarations.terminal_precedence.get(&token.text).copied(),
        _ => None,
    }
}

/// Attributes need all operators in one rule, so `sum : e '+' e` is inlined into `e : sum`.
fn gather_operators(model: &mut Grammar) {
    let mut uses = BTreeMap::new();
    let items = model
        .rules
        .iter()
        .flat_map(|rule| &rule.alternatives)
        .flat_map(|alternative| &alternative.items);
    items.filter_map(name_of).for_each(|name| *uses.entry(name.to_string()).or_insert(0) += 1);
    let places: BTreeMap<String, usize> =
        model.rules.iter().map(|rule| rule.name.text.clone()).zip(0..).collect();
    for index in 0..model.rules.len() {
        let name = model.rules[index].name.text.clone();
        for alternative in std::mem::take(&mut model.rules[index].alternatives) {
            let only = alternative.items.first().filter(|_| alternative.items.len() == 1);
            let inner =
                only.and_then(name_of).filter(|called| *called != name && uses[*called] == 1);
            let inner = inner.map(|called| &mut model.rules[places[called]]).filter(|inner| {
                let has_operand =
                    |inner_alternative| operands(inner_alternative, &name) != (false, false);
                !inner.is_entry && inner.alternatives.iter().any(has_operand)
            });
            let taken =
                inner.map_or(vec![alternative], |called| std::mem::take(&mut called.alternatives));
            model.rules[index].alternatives.extend(taken);
        }
    }
    model.rules.retain(|rule| !rule.alternatives.is_empty());
}

/// An operator's fixity, and a number that is higher where it binds tighter.
fn rank(
    alternative: &Alternative,
    rule: &str,
    declarations: &Declarations,
    remarks: &mut Remarks,
) -> Option<(u32, Fixity)> {
    let of_production = declarations.production_precedence.get(&alternative.span).copied();
    let of_token = precedence_of(alternative.items.get(1)?, declarations);
    // Where a precedence is missing, yacc shifts. So what stands to the right binds first.
    let doubled = |declared: Precedence| 2 * declared.level;
    match operands(alternative, rule) {
        (false, false) => None,
        (false, true) => Some((of_production.map_or(0, doubled), Fixity::Prefix)),
        (true, false) => {
            let shifts = |declared: Precedence| declared.associativity == Associativity::Right;
            let rank = of_token
                .map_or(u32::MAX, |declared| doubled(declared) + u32::from(shifts(declared)));
            Some((rank, Fixity::Postfix))
        }
        (true, true) => {
            if of_token.is_none() || of_token != of_production {
                remarks.add(format!(
                    "`{alternative}` and its first token do not share a precedence, so check its level"
                ));
            }
            let precedence = of_token.or(of_production);
            let fixity = match precedence.map(|declared| declared.associativity) {
                Some(Associativity::Left) => Fixity::Left,
                Some(Associativity::Nonassociative) => Fixity::Nonassoc,
                Some(Associativity::Right | Associativity::Unspecified) | None => Fixity::Right,
            };
            Some((precedence.map_or(0, doubled), fixity))
        }
    }
}
