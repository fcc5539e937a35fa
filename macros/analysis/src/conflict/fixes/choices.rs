//! From a place in the productions back to the choices in the source that lead to it.

use foretoken_model::{Alternative, Count, Grammar, Item, ItemKind, Repeat, RuleId, Span};

/// A part of a rule that the parser may or may not take.
#[derive(Clone)]
pub(super) struct Choice<'a> {
    pub(super) rule: RuleId,
    pub(super) span: Span,
    pub(super) kind: ChoiceKind<'a>,
    /// The items of the rule that are sure to come next.
    pub(super) rest: Vec<&'a Item>,
}

#[derive(Clone, Copy)]
pub(super) enum ChoiceKind<'a> {
    Alternative(&'a Alternative),
    Repeat(&'a Repeat),
}

/// Where some place is in the rules.
#[derive(Default)]
pub(super) struct Surroundings<'a> {
    /// The choices that hold it, innermost first.
    pub(super) choices: Vec<Choice<'a>>,
    /// The items of its rule that are sure to come after it.
    pub(super) rest: Vec<&'a Item>,
}

impl<'a> Surroundings<'a> {
    pub(super) fn of(grammar: &'a Grammar, place: Span) -> Self {
        let mut found = Self::default();
        for (index, rule) in grammar.indexed_rules() {
            found.enter_alternatives(index, &rule.alternatives, place);
        }
        found.choices.reverse();
        found
    }

    fn enter_alternatives(&mut self, rule: RuleId, alternatives: &'a [Alternative], place: Span) {
        let Some(own) = alternatives.iter().find(|own| own.span.holds(place)) else { return };
        self.choices.push(Choice {
            rule,
            span: own.span,
            kind: ChoiceKind::Alternative(own),
            rest: self.rest.clone(),
        });
        if let Some(index) = own.items.iter().position(|item| item.span.holds(place)) {
            self.rest.splice(..0, &own.items[index + 1..]);
            self.enter_item(rule, &own.items[index], place);
        }
    }

    fn enter_item(&mut self, rule: RuleId, item: &'a Item, place: Span) {
        let (inner, keeps_rest): (Vec<&Item>, _) = match &item.kind {
            ItemKind::Group(_, alternatives) => {
                return self.enter_alternatives(rule, alternatives, place);
            }
            ItemKind::Repeat(repeat) => {
                self.choices.push(Choice {
                    rule,
                    span: item.span,
                    kind: ChoiceKind::Repeat(repeat),
                    rest: self.rest.clone(),
                });
                (
                    std::iter::once(&repeat.item).chain(&repeat.separator).collect(),
                    repeat.count == Count::Optional,
                )
            }
            ItemKind::Name(_, arguments) => (arguments.iter().collect(), false),
            ItemKind::Predicate(_, inner) => (vec![inner], false),
            _ => return,
        };
        if let Some(inner) = inner.into_iter().find(|inner| inner.span.holds(place)) {
            self.rest.retain(|_| keeps_rest);
            self.enter_item(rule, inner, place);
        }
    }
}
