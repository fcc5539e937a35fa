//! The predicates that might settle a conflict between tokens, as one does in `(&(USER "@") USER "@")? HOST`.

use foretoken_core::format::TerminalId;
use foretoken_model::{Grammar, Item, ItemKind, Polarity, Span};

use super::choices::{Choice, ChoiceKind, Surroundings};
use super::edit::{Edit, Guard, GuardPlace};
use super::guards;
use crate::bnf::{Production, Symbol};
use crate::checked::Checked;

/// A few predicates for each choice that holds a token or starts with it, the innermost and shortest first.
pub(crate) fn guards_before(
    grammar: &Grammar,
    checked: &Checked,
    terminal: TerminalId,
) -> Vec<Edit> {
    let Checked { bnf, sets, .. } = checked;
    let mut spans = Vec::new();
    for (head, _, production) in bnf.productions() {
        let leads_to_it = production.symbols.contains(&Symbol::Terminal(terminal))
            || sets.can_start_with(&production.symbols, terminal);
        if leads_to_it && bnf.nonterminals[head].productions.len() > 1 {
            spans.push(production.origin.span);
        }
    }
    spans.sort_by_key(|span| (span.last - span.first, *span));
    spans.dedup();
    spans.into_iter().flat_map(|span| proposals(grammar, span)).collect()
}

/// One predicate for each choice that starts with a token where its rival may come instead.
pub(crate) fn guards_against(
    grammar: &Grammar,
    checked: &Checked,
    terminal: TerminalId,
    rival: TerminalId,
) -> Vec<Edit> {
    let Checked { bnf, sets, .. } = checked;
    let contested = bnf.productions().into_iter().filter(|&(head, _, production)| {
        let is_other_way = |other: &Production| {
            !std::ptr::eq(other, production) && sets.predict(head, &other.symbols).contains(rival)
        };
        sets.can_start_with(&production.symbols, terminal)
            && bnf.nonterminals[head].productions.iter().any(is_other_way)
    });
    contested
        .filter_map(|(_, _, production)| {
            proposals(grammar, production.origin.span).into_iter().next()
        })
        .collect()
}

fn proposals(grammar: &Grammar, span: Span) -> Vec<Edit> {
    let choices = Surroundings::of(grammar, span).choices;
    let Some(choice) = choices.iter().find(|choice| choice.span == span) else { return Vec::new() };
    let mut edits = guards::propose(grammar, choice, false, &[]);
    edits.extend(first_item(choice));
    edits
}

/// The predicate of a choice that is one token. Between tokens that does more than a preference.
fn first_item(choice: &Choice<'_>) -> Option<Edit> {
    let (item, place) = match choice.kind {
        ChoiceKind::Alternative(alternative) => match &alternative.items[..] {
            [only] => (only, GuardPlace::Start),
            _ => return None,
        },
        ChoiceKind::Repeat(repeat) => (&repeat.item, GuardPlace::Around(repeat.item.span)),
    };
    let tested = Box::new(Item::new(item.kind.clone(), item.span));
    let predicate = Item::new(ItemKind::Predicate(Polarity::Positive, tested), item.span);
    let guard = Guard { within: choice.span, place, predicate, unmarked: Vec::new() };
    matches!(item.kind, ItemKind::Pattern(_) | ItemKind::Name(..))
        .then_some(Edit::Guard(choice.rule, guard))
}
