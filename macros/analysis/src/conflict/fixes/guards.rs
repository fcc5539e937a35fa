//! The predicates that might tell one choice from the others, shortest first.

use foretoken_model::{Capture, Count, Grammar, Item, ItemKind, Polarity, Span};

use super::choices::{Choice, ChoiceKind};
use super::edit::{Edit, Guard, GuardPlace, alternative};

/// So many of the shortest starts of a choice are tried, and then all of it.
const SHORT_STARTS: usize = 2;

/// `is_separator` says that a list chooses at its separator. `follower` is what may come
/// in place of the choice, if it is up against that.
pub(super) fn propose(
    grammar: &Grammar,
    choice: &Choice<'_>,
    is_separator: bool,
    follower: &[&Item],
) -> Vec<Edit> {
    let (within, place, taken, rest) = match choice.kind {
        ChoiceKind::Alternative(alternative) => {
            let name = &grammar.rules[choice.rule].name.text;
            let (place, items) = match &alternative.items[..] {
                [Item { kind: ItemKind::Name(first, _), span, .. }, rest @ ..]
                    if first.text == *name =>
                {
                    (GuardPlace::After(*span), rest)
                }
                all => (GuardPlace::Start, all),
            };
            (alternative.span, place, items.iter().collect::<Vec<_>>(), &choice.rest[..])
        }
        ChoiceKind::Repeat(repeat) => {
            let separator = repeat.separator.as_ref().filter(|_| is_separator);
            let operand = separator.unwrap_or(&repeat.item);
            let (within, place) = match &operand.kind {
                ItemKind::Group(_, inner) if inner.len() == 1 => (inner[0].span, GuardPlace::Start),
                _ => (choice.span, GuardPlace::Around(operand.span)),
            };
            let mut taken: Vec<_> = separator.map_or(&[][..], spliced).iter().collect();
            taken.extend(spliced(&repeat.item));
            (
                within,
                place,
                taken,
                if repeat.count == Count::Optional { &choice.rest[..] } else { &[] },
            )
        }
    };
    let span = if let GuardPlace::Around(operand) = place { operand } else { within };
    let mut edits = Vec::new();
    let mut test = |polarity, items: &[&Item], whole: usize| {
        let is_enough = |length: usize| match &items[length - 1].kind {
            // A predicate of one token would do no more than a preference.
            ItemKind::Pattern(_) => length > 1,
            ItemKind::Name(name, _) => {
                length > 1 || grammar.rules.iter().any(|rule| rule.name.text == name.text)
            }
            ItemKind::Repeat(repeat) => repeat.count == Count::OneOrMore,
            ItemKind::Group(..) | ItemKind::Above(..) => true,
            ItemKind::Empty | ItemKind::Span | ItemKind::Predicate(..) => false,
        };
        let lengths: Vec<usize> = (1..=items.len()).filter(|&length| is_enough(length)).collect();
        // The shortest, the longest within the choice, and the longest of all.
        let within_choice = lengths.iter().rposition(|&length| length <= whole);
        for (index, &length) in lengths.iter().enumerate() {
            if index < SHORT_STARTS || Some(index) == within_choice || index + 1 == lengths.len() {
                let predicate = predicate(polarity, &items[..length], span);
                let guard = Guard { within, place, predicate, unmarked: Vec::new() };
                edits.push(Edit::Guard(choice.rule, guard));
            }
        }
    };
    test(Polarity::Positive, &[&taken, rest].concat(), taken.len());
    test(Polarity::Negative, follower, 0);
    // If an optional item comes next, the rival is that item itself.
    if let Some(Item { kind: ItemKind::Repeat(repeat), .. }) = follower.first() {
        test(Polarity::Negative, &spliced(&repeat.item).iter().collect::<Vec<_>>(), 0);
    }
    edits
}

/// The items of a group with one alternative, or else the item itself.
fn spliced(item: &Item) -> &[Item] {
    match &item.kind {
        ItemKind::Group(_, inner) if inner.len() == 1 => &inner[0].items,
        _ => std::slice::from_ref(item),
    }
}

fn predicate(polarity: Polarity, items: &[&Item], span: Span) -> Item {
    let mut items: Vec<_> =
        items.iter().map(|item| Item::new(item.kind.clone(), item.span)).collect();
    items.retain(|item| !matches!(item.kind, ItemKind::Empty | ItemKind::Span));
    let tested = if items.len() == 1 {
        items.remove(0)
    } else {
        Item::new(ItemKind::Group(Capture::Value, vec![alternative(items)]), span)
    };
    Item::new(ItemKind::Predicate(polarity, Box::new(tested)), span)
}
