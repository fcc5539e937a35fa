//! Changes to a grammar. They name places of the grammar as written, so any of them can be combined.

use foretoken_model::{
    Alternative, Capture, Grammar, Item, ItemKind, Operator, Rule, RuleId, Span,
};

/// One change to a grammar.
#[derive(Clone, Debug)]
pub enum Edit {
    /// `#[rewrite]` on the struct.
    RewriteAll,
    /// `#[rewrite]` on a rule.
    Rewrite(RuleId),
    /// `#[lookahead(k)]` on a rule. Of several, the largest counts.
    Lookahead(RuleId, usize),
    /// An attribute on the alternative that the operator's span covers.
    Operator(RuleId, Operator),
    /// `#[prefer]` on an alternative.
    Prefer(RuleId, Span),
    /// `#[greedy]` on an item.
    Greedy(RuleId, Span),
    /// `@level` after a use of a rule.
    Level(RuleId, Span, u32),
    /// A predicate.
    Guard(RuleId, Guard),
    /// The rule is written anew, and its value changes.
    Replace(RuleId, Box<Replacement>),
}

/// A predicate to put into an alternative or a repetition.
#[derive(Clone, Debug)]
pub struct Guard {
    /// The alternative or the repetition.
    pub within: Span,
    /// Where in it.
    pub place: GuardPlace,
    /// Its items are copies, which the other edits change too.
    pub predicate: Item,
    /// The preferences that are left out of those copies, as they would settle nothing there.
    pub unmarked: Vec<Span>,
}

/// Where a predicate goes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum GuardPlace {
    /// Before the items of the alternative.
    Start,
    /// After this item, which is the alternative's left operand.
    After(Span),
    /// Into a new group with this, which is the repetition's item or separator.
    Around(Span),
}

/// A rule in a new form.
#[derive(Clone, Debug)]
pub struct Replacement {
    /// What was done to it.
    pub refactoring: Refactoring,
    /// The new form, without the actions of what has changed.
    pub rule: Rule,
    /// The rules that nothing uses any more, and that must go.
    pub removed: Vec<RuleId>,
}

/// A way to write a rule anew.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Refactoring {
    /// A list written by hand becomes `%` or `%%`.
    Separated,
    /// The same, where the list also allowed a separator with no item.
    SeparatedStrictly,
    /// A second way to match nothing is taken out.
    Simplified,
    /// Left recursion becomes a repetition.
    Iterated,
    /// A common prefix is written once.
    Factored,
    /// Of two starts, the one that includes the other stands for both, and is written once.
    Widened,
    /// The same, where the longer alternative then is an operator.
    WidenedToOperator,
}

impl Edit {
    /// The rule that changes, unless the struct does.
    pub fn rule(&self) -> Option<RuleId> {
        match *self {
            Self::RewriteAll => None,
            Self::Rewrite(rule)
            | Self::Lookahead(rule, _)
            | Self::Operator(rule, _)
            | Self::Prefer(rule, _)
            | Self::Greedy(rule, _)
            | Self::Level(rule, ..)
            | Self::Guard(rule, _)
            | Self::Replace(rule, _) => Some(rule),
        }
    }

    /// Whether it is `#[rewrite]` or `#[lookahead]`, which stand before a rule or the struct.
    pub fn is_attribute(&self) -> bool {
        matches!(self, Self::RewriteAll | Self::Rewrite(_) | Self::Lookahead(..))
    }

    /// Whether it is `#[prefer]` or `#[greedy]`.
    pub fn is_preference(&self) -> bool {
        matches!(self, Self::Prefer(..) | Self::Greedy(..))
    }

    /// The rules that go with it.
    pub(super) fn removed(&self) -> &[RuleId] {
        match self {
            Self::Replace(_, replacement) => &replacement.removed,
            _ => &[],
        }
    }

    /// The place within a rule that changes. A new preference or predicate goes by it.
    pub fn span(&self) -> Option<Span> {
        match *self {
            Self::Operator(_, Operator { span, .. })
            | Self::Prefer(_, span)
            | Self::Greedy(_, span)
            | Self::Level(_, span, _) => Some(span),
            Self::Guard(_, ref guard) => Some(guard.predicate.span),
            _ => None,
        }
    }
}

/// The last new form of each rule. Each is made from the rule as written, so it undoes the ones before it.
pub(super) fn standing_replacements<'e>(edits: &[&'e Edit]) -> Vec<&'e Edit> {
    let mut standing: Vec<&Edit> = Vec::new();
    for &edit in edits {
        if let Edit::Replace(..) = edit {
            standing.retain(|earlier| earlier.rule() != edit.rule());
            standing.push(edit);
        }
    }
    standing
}

/// The grammar with some edits.
pub fn apply(grammar: &Grammar, edits: &[&Edit]) -> Grammar {
    let mut fixed = grammar.clone();
    let mut guards = Vec::<&Guard>::new();
    let mut marks = Vec::new();
    for edit in &standing_replacements(edits) {
        if let Edit::Replace(index, replacement) = edit {
            fixed.rules[*index] = replacement.rule.clone();
            // An empty rule in place of each keeps the indices of the others.
            for &removed in &replacement.removed {
                let empty = Item::new(ItemKind::Empty, Span::default());
                fixed.rules[removed].alternatives = vec![alternative(vec![empty])];
                fixed.rules[removed].allow.unused = true;
            }
        }
    }
    for &edit in edits {
        match edit {
            Edit::RewriteAll => fixed.rewrite = true,
            Edit::Rewrite(rule) => fixed.rules[*rule].rewrite = true,
            Edit::Lookahead(rule, tokens) => {
                fixed.rules[*rule].lookahead = fixed.rules[*rule].lookahead.max(Some(*tokens));
            }
            Edit::Guard(_, guard)
                if guards.iter().any(|other| other.predicate.span == guard.predicate.span) => {}
            Edit::Guard(_, guard) => {
                // The outer ones go first, so that the inner ones get into their copies.
                let width = |guard: &Guard| guard.within.last - guard.within.first;
                let narrower = guards.iter().position(|other| width(other) < width(guard));
                guards.insert(narrower.unwrap_or(guards.len()), guard);
            }
            Edit::Replace(..) => {}
            _ => marks.push(edit),
        }
    }
    let mut is_changed = vec![false; fixed.rules.len()];
    for edit in edits {
        if let (Some(_), Some(rule)) = (edit.span(), edit.rule()) {
            is_changed[rule] = true;
        }
    }
    for (rule, &is_changed) in fixed.rules.iter_mut().zip(&is_changed) {
        if !is_changed {
            continue;
        }
        for guard in &guards {
            visit_parts(&mut rule.alternatives, &mut |part| insert(guard, part));
        }
        visit_parts(&mut rule.alternatives, &mut |mut part| {
            for edit in &marks {
                mark(edit, &mut part);
            }
        });
        for guard in guards.iter().filter(|guard| !guard.unmarked.is_empty()) {
            visit_parts(&mut rule.alternatives, &mut |part| unmark(guard, part));
        }
    }
    fixed
}

fn insert(guard: &Guard, part: Part<'_>) {
    match (part, guard.place) {
        (Part::Alternative(guarded), GuardPlace::Start | GuardPlace::After(_))
            if guarded.span == guard.within =>
        {
            guarded
                .items
                .insert(usize::from(guard.place != GuardPlace::Start), guard.predicate.clone());
        }
        (
            Part::Item(Item { kind: ItemKind::Repeat(repeat), span, .. }),
            GuardPlace::Around(operand),
        ) if *span == guard.within => {
            let wrapped = repeat
                .separator
                .as_mut()
                .filter(|wrapped| wrapped.span == operand)
                .unwrap_or(&mut repeat.item);
            wrapped.kind = ItemKind::Group(
                Capture::Value,
                vec![alternative(vec![guard.predicate.clone(), wrapped.clone()])],
            );
        }
        _ => {}
    }
}

fn mark(edit: &Edit, part: &mut Part<'_>) {
    match (edit, part) {
        (Edit::Operator(_, operator), Part::Alternative(marked))
            if marked.span == operator.span =>
        {
            marked.operator = Some(*operator)
        }
        (Edit::Prefer(_, span), Part::Alternative(marked)) if marked.span == *span => {
            marked.prefer = Some(*span)
        }
        (
            Edit::Greedy(_, span),
            Part::Item(Item { kind: ItemKind::Repeat(repeat), span: place, .. }),
        ) if place == span => {
            repeat.greedy = Some(*span);
        }
        (Edit::Level(_, span, level), Part::Item(item)) if item.span == *span => {
            match &mut item.kind {
                ItemKind::Above(_, old) => *old = (*old).max(*level),
                ItemKind::Name(..) => {
                    item.kind =
                        ItemKind::Above(Box::new(Item::new(item.kind.clone(), item.span)), *level)
                }
                _ => {}
            }
        }
        _ => {}
    }
}

fn unmark(guard: &Guard, part: Part<'_>) {
    if let Part::Item(Item { kind: ItemKind::Predicate(_, tested), span, .. }) = part
        && *span == guard.predicate.span
    {
        visit_marks(tested, &mut |mark| _ = mark.take_if(|span| guard.unmarked.contains(span)));
    }
}

/// Visits each place within an item where `#[prefer]` or `#[greedy]` can stand.
pub(super) fn visit_marks(item: &mut Item, visitor: &mut dyn FnMut(&mut Option<Span>)) {
    visit_item(item, &mut |part| match part {
        Part::Alternative(alternative) => visitor(&mut alternative.prefer),
        Part::Item(Item { kind: ItemKind::Repeat(repeat), .. }) => visitor(&mut repeat.greedy),
        Part::Item(_) => {}
    });
}

/// An alternative with no attribute and no action.
pub(super) fn alternative(items: Vec<Item>) -> Alternative {
    Alternative {
        span: items.first().map(|item| item.span).unwrap_or_default(),
        items,
        ..Alternative::default()
    }
}

pub(super) enum Part<'a> {
    Alternative(&'a mut Alternative),
    Item(&'a mut Item),
}

/// Visits each alternative and each item, inner ones first.
pub(super) fn visit_parts(alternatives: &mut [Alternative], visitor: &mut dyn FnMut(Part<'_>)) {
    for alternative in alternatives {
        for item in &mut alternative.items {
            visit_item(item, visitor);
        }
        visitor(Part::Alternative(alternative));
    }
}

pub(super) fn visit_item(item: &mut Item, visitor: &mut dyn FnMut(Part<'_>)) {
    match &mut item.kind {
        ItemKind::Name(_, arguments) => {
            for argument in arguments.iter_mut() {
                visit_item(argument, visitor);
            }
        }
        ItemKind::Repeat(repeat) => {
            visit_item(&mut repeat.item, visitor);
            if let Some(separator) = &mut repeat.separator {
                visit_item(separator, visitor);
            }
        }
        ItemKind::Group(_, alternatives) => visit_parts(alternatives, visitor),
        ItemKind::Predicate(_, inner) => visit_item(inner, visitor),
        ItemKind::Above(..) | ItemKind::Pattern(_) | ItemKind::Empty | ItemKind::Span => {}
    }
    visitor(Part::Item(item));
}
