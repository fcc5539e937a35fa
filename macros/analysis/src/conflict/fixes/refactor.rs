//! The ways in which a person would write a rule anew. Each returns whether it
//! changed anything, and drops the actions of what it changed.

use foretoken_model::{
    Alternative, Capture, Count, Grammar, Item, ItemKind, Repeat, Rule, RuleId, Sequence, Span,
};

use super::edit::{Part, Refactoring, alternative, visit_parts};

/// How many alternatives may come of replacing rules by their bodies.
const MAX_INLINED: usize = 24;

/// Visits each list of alternatives, inner ones first.
fn visit_alternatives(
    alternatives: &mut Vec<Alternative>,
    visitor: &mut dyn FnMut(&mut Vec<Alternative>),
) {
    visit_parts(alternatives, &mut |part| {
        if let Part::Item(Item { kind: ItemKind::Group(_, alternatives), .. }) = part {
            visitor(alternatives);
        }
    });
    visitor(alternatives);
}

/// The items that read input.
fn solid(alternative: &Alternative) -> Vec<Item> {
    let mut items = alternative.items.clone();
    items.retain(|item| !matches!(item.kind, ItemKind::Empty | ItemKind::Span));
    items
}

fn alike(a: &[Item], b: &[Item]) -> bool {
    Sequence(a).to_string() == Sequence(b).to_string()
}

pub(super) fn is_named(item: Option<&Item>, name: &str) -> bool {
    matches!(item.map(|item| &item.kind), Some(ItemKind::Name(used, _)) if used.text == name)
}

/// Some sequences as one item.
fn one_item(mut sequences: Vec<Vec<Item>>) -> Item {
    if let [only] = &mut sequences[..]
        && only.len() == 1
    {
        return only.remove(0);
    }
    let alternatives: Vec<_> = sequences.into_iter().map(alternative).collect();
    let span = alternatives[0].span;
    Item::new(ItemKind::Group(Capture::Value, alternatives), span)
}

/// Some sequences as one.
fn one_sequence(mut sequences: Vec<Vec<Item>>) -> Vec<Item> {
    let count = sequences.len();
    sequences.retain(|sequence| !sequence.is_empty());
    match sequences.len() {
        0 => Vec::new(),
        fewer if fewer < count => vec![repeated(one_item(sequences), Count::Optional, None)],
        1 => sequences.remove(0),
        _ => vec![one_item(sequences)],
    }
}

fn repeated(item: Item, count: Count, separator: Option<(Item, bool)>) -> Item {
    let span = item.span;
    let trailing = separator.as_ref().is_some_and(|separator| separator.1);
    Item::new(
        ItemKind::Repeat(Box::new(Repeat {
            item,
            count,
            bounds: None,
            separator: separator.map(|separator| separator.0),
            trailing,
            greedy: None,
        })),
        span,
    )
}

fn factor(sequences: Vec<Vec<Item>>) -> Vec<Vec<Item>> {
    let mut groups: Vec<Vec<Vec<Item>>> = Vec::new();
    for sequence in sequences {
        let starts_alike = |group: &Vec<Vec<Item>>| {
            !sequence.is_empty() && !group[0].is_empty() && alike(&group[0][..1], &sequence[..1])
        };
        match groups.iter().position(starts_alike) {
            Some(index) => groups[index].push(sequence),
            None => groups.push(vec![sequence]),
        }
    }
    let mut factored = Vec::new();
    for group in &groups {
        let first = &group[0];
        let mut shared = 0;
        let agrees_at = |items: &[Item], index: usize| {
            index < items.len() && alike(&items[index..index + 1], &first[index..index + 1])
        };
        while group.iter().all(|items| agrees_at(items, shared)) {
            shared += 1;
        }
        let rests: Vec<_> = group.iter().map(|sequence| sequence[shared..].to_vec()).collect();
        let rest = one_sequence(if group.len() > 1 { factor(rests) } else { rests });
        factored.push([&first[..shared], &rest].concat());
    }
    factored
}

/// `a b | a c` becomes `a (b | c)`.
pub(super) fn factor_rule(rule: &mut Rule) -> bool {
    let mut has_changed = false;
    visit_alternatives(&mut rule.alternatives, &mut |alternatives| {
        let factored = factor(alternatives.iter().map(solid).collect());
        if factored.len() < alternatives.len()
            && alternatives.iter().all(|old| old.operator.is_none() && old.prefer.is_none())
        {
            *alternatives = factored.into_iter().map(alternative).collect();
            has_changed = true;
        }
    });
    has_changed
}

/// `e = e x | t` becomes `e = t x*`, once the other rules of the cycle are replaced by their bodies.
pub(super) fn iterate(rule: &mut Rule, grammar: &Grammar, cycle: &[RuleId]) -> bool {
    let name = rule.name.text.as_str();
    let inlined = |first: Option<&Item>| {
        cycle.iter().find(|&&id| {
            let other = &grammar.rules[id];
            other.name.text != name
                && other.parameters.is_empty()
                && is_named(first, &other.name.text)
        })
    };
    let mut pending: Vec<_> = rule.alternatives.iter().rev().map(solid).collect();
    let mut seeds = Vec::new();
    let mut rests = Vec::new();
    for _ in 0..MAX_INLINED + pending.len() {
        let Some(sequence) = pending.pop() else { break };
        match inlined(sequence.first()) {
            Some(&other) => {
                for inner in grammar.rules[other].alternatives.iter().rev() {
                    pending.push([&solid(inner), &sequence[1..]].concat());
                }
            }
            None if is_named(sequence.first(), name) => rests.push(sequence[1..].to_vec()),
            None => seeds.push(sequence),
        }
    }
    rests.retain(|rest| !rest.is_empty());
    if !pending.is_empty()
        || seeds.is_empty()
        || rule.alternatives.iter().any(|old| old.operator.is_some())
    {
        return false;
    }
    let mut items = one_sequence(factor(seeds));
    if !rests.is_empty() {
        items.push(repeated(one_item(factor(rests)), Count::ZeroOrMore, None));
    }
    rule.alternatives = vec![alternative(items)];
    true
}

/// The items of what `item` repeats, if it has this count and no separator.
fn body(item: Option<&Item>, count: Count) -> Option<Vec<Item>> {
    let ItemKind::Repeat(repeat) = &item?.kind else { return None };
    if repeat.count != count || repeat.separator.is_some() || repeat.bounds.is_some() {
        return None;
    }
    Some(match &repeat.item.kind {
        ItemKind::Group(Capture::Value, alternatives) if alternatives.len() == 1 => {
            solid(&alternatives[0])
        }
        _ => vec![repeat.item.clone()],
    })
}

/// Replaces the lists that are written by hand. With [`Refactoring::Separated`], the language stays the same.
pub(super) fn separate(rule: &mut Rule, refactoring: Refactoring) -> bool {
    let mut has_changed = false;
    visit_alternatives(&mut rule.alternatives, &mut |alternatives| {
        for alternative in alternatives {
            let items = &mut alternative.items;
            while let Some((range, list)) =
                (0..items.len()).find_map(|index| handmade_list(items, index, refactoring))
            {
                *items = [&items[..range.start], &[list], &items[range.end..]].concat();
                alternative.action = None;
                has_changed = true;
            }
        }
    });
    has_changed
}

/// The items of a list whose repetition is at `index`, and one item in their place.
fn handmade_list(
    items: &[Item],
    index: usize,
    refactoring: Refactoring,
) -> Option<(std::ops::Range<usize>, Item)> {
    let strictly = refactoring == Refactoring::SeparatedStrictly;
    let optional = body(items.get(index + 1), Count::Optional);
    let is_optional =
        |wanted: &[Item]| optional.as_ref().is_some_and(|optional| alike(optional, wanted));
    // x+ % "," ","?
    if let ItemKind::Repeat(repeat) = &items[index].kind
        && let Some(separator) = &repeat.separator
    {
        let fits = is_optional(std::slice::from_ref(separator))
            && !repeat.trailing
            && repeat.bounds.is_none()
            && (repeat.count == Count::ZeroOrMore) == strictly;
        return fits.then(|| {
            (
                index..index + 2,
                repeated(repeat.item.clone(), repeat.count, Some((separator.clone(), true))),
            )
        });
    }
    let looped =
        body(items.get(index), Count::ZeroOrMore).filter(|looped| looped.len() > 1 && !strictly)?;
    // Whatever stands for the separator is left out of the value, as only a literal was before.
    let is_literal =
        |item: &Item| matches!(&item.kind, ItemKind::Pattern(pattern) if !pattern.is_regex);
    let list = |item: &[Item], count, separator: &Item, trailing| {
        repeated(one_item(vec![item.to_vec()]), count, Some((separator.clone(), trailing)))
    };
    let (leading, after) = looped.split_first()?;
    let (trailing, before) = looped.split_last()?;
    if index >= after.len()
        && alike(&items[index - after.len()..index], after)
        && is_optional(std::slice::from_ref(leading))
        && is_literal(leading)
    {
        // x ("," x)* ","?
        Some((index - after.len()..index + 2, list(after, Count::OneOrMore, leading, true)))
    } else if !is_literal(trailing) {
        None
    } else if is_optional(before) {
        // (x ",")* x?
        Some((index..index + 2, list(before, Count::ZeroOrMore, trailing, true)))
    } else {
        // (x ",")* x
        let range = index..index + looped.len();
        alike(items.get(index + 1..range.end)?, before)
            .then(|| (range, list(before, Count::OneOrMore, trailing, false)))
    }
}

/// Takes out a plain second way to match nothing: `(x?)*`, `(x*)?`, `x* | ()`.
pub(super) fn simplify(rule: &mut Rule) -> bool {
    let as_optional = |items: &[Item]| match items {
        [Item { kind: ItemKind::Repeat(repeat), .. }]
            if repeat.count != Count::OneOrMore && repeat.bounds.is_none() =>
        {
            Some(repeat.clone())
        }
        _ => None,
    };
    let mut has_changed = false;
    visit_parts(&mut rule.alternatives, &mut |part| {
        let Part::Item(item) = part else { return };
        let inner = [Count::Optional, Count::ZeroOrMore, Count::OneOrMore]
            .iter()
            .find_map(|&count| Some((count, as_optional(&body(Some(item), count)?)?)));
        if let Some((outer, mut inner)) = inner
            && (outer == Count::Optional || inner.separator.is_none())
        {
            inner.count = if outer == Count::Optional { inner.count } else { Count::ZeroOrMore };
            item.kind = ItemKind::Repeat(inner);
            has_changed = true;
        }
    });
    visit_alternatives(&mut rule.alternatives, &mut |alternatives| {
        let mut is_empty_known =
            alternatives.iter().any(|alternative| as_optional(&solid(alternative)).is_some());
        let count = alternatives.len();
        alternatives.retain(|alternative| {
            !solid(alternative).is_empty() || !std::mem::replace(&mut is_empty_known, true)
        });
        has_changed |= alternatives.len() < count;
    });
    has_changed
}

/// Makes `x` of the `x?` at a place, and `x+ % s` of `x* % s`. Where `x` can be empty, they match the same.
pub(super) fn require(rule: &mut Rule, place: Span) -> bool {
    let mut has_changed = false;
    visit_parts(&mut rule.alternatives, &mut |part| {
        if let Part::Item(Item { kind, span, .. }) = part
            && *span == place
            && let ItemKind::Repeat(repeat) = kind
            && repeat.bounds.is_none()
        {
            has_changed = true;
            match repeat.count {
                Count::Optional => *kind = repeat.item.kind.clone(),
                _ => repeat.count = Count::OneOrMore,
            }
        }
    });
    has_changed
}
