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
        let Some(alternative) =
            alternatives.iter().find(|alternative| alternative.span.holds(place))
        else {
            return;
        };
        self.choices.push(Choice {
            rule,
            span: alternative.span,
            kind: ChoiceKind::Alternative(alternative),
            rest: self.rest.clone(),
        });
        if let Some(index) = alternative.items.iter().position(|item| item.span.holds(place)) {
            let mut rest: Vec<_> = alternative.items[index + 1..].iter().collect();
            rest.append(&mut self.rest);
            self.rest = rest;
            self.enter_item(rule, &alternative.items[index], place);
        }
    }

    fn enter_item(&mut self, rule: RuleId, item: &'a Item, place: Span) {
        let (inner, keeps_rest) = match &item.kind {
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
                let inner = match &repeat.separator {
                    Some(separator) if !repeat.item.span.holds(place) => separator,
                    _ => &repeat.item,
                };
                (std::slice::from_ref(inner), repeat.count == Count::Optional)
            }
            ItemKind::Name(_, arguments) => (&arguments[..], false),
            ItemKind::Predicate(_, inner) => (std::slice::from_ref(&**inner), false),
            _ => return,
        };
        if let Some(inner) = inner.iter().find(|inner| inner.span.holds(place)) {
            if !keeps_rest {
                self.rest.clear();
            }
            self.enter_item(rule, inner, place);
        }
    }
}
