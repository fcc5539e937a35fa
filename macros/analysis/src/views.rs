//! Works out the typed views of a grammar's trees.
//!
//! A binding stands for the nodes and tokens that its item's value is made of. In
//! `args:("(" expr* % "," ")")?` those are the `expr`s, and there may be many. So each group, list and
//! wrapper gets a summary of its *parts*, which is put together from those of its operands.

use std::collections::BTreeMap;

use foretoken_core::format::{BindingId, Id, KindId};
use foretoken_ir::terminals::Terminals;
use foretoken_ir::views::{Field, Target, Variant, View};
use foretoken_model::{Alternative, Grammar, ItemKind, Rule, RuleId};

use crate::bnf::{Bnf, Reduction, Role, Symbol};
use crate::names::rules_by_name;

/// A view for each rule, and then for each name of an alternative. There are none unless the grammar asks.
pub(crate) fn views(grammar: &Grammar, terminals: &Terminals, bnf: &Bnf) -> Vec<View> {
    let first = terminals.all.len();
    let names = grammar.alternative_names();
    let ids = rules_by_name(grammar);
    let count = grammar.rules.len() + names.len();
    if !grammar.has_views || first + count > foretoken_model::limits::TABLE_ENTRIES {
        return Vec::new();
    }
    let view = |index| View {
        kind: KindId::new(first + index),
        alternatives: Vec::new(),
        fields: Vec::new(),
        variants: Vec::new(),
    };
    let mut views: Vec<_> = (0..count).map(view).collect();
    for (id, rule) in grammar.indexed_rules() {
        let only_rule = |alternative| only_rule(grammar, &ids, rule, alternative);
        let is_enum = rule.alternatives.iter().any(|alternative| alternative.name.is_some())
            || (rule.alternatives.len() > 1
                && rule.alternatives.iter().all(|alternative| only_rule(alternative).is_some()));
        for alternative in &rule.alternatives {
            let named = alternative.place_among(&names).map(|index| grammar.rules.len() + index);
            let variant = match (named, only_rule(alternative)) {
                (Some(index), _) => Some(Variant::Named(views[index].kind)),
                (None, Some(inner)) if is_enum => Some(Variant::Rule(views[inner].kind)),
                (None, _) => None,
            };
            if !matches!(variant, Some(Variant::Rule(_))) {
                views[named.unwrap_or(id.index())].alternatives.push(alternative.with_fields());
            }
            if let Some(variant) = variant
                && !views[id].variants.contains(&variant)
            {
                views[id].variants.push(variant);
            }
        }
    }
    let summaries = Summaries::new(grammar, first, bnf);
    for reduction in &bnf.reductions {
        let Some(view) = reduction.kind.map(|kind| &mut views[kind.index() - first]) else {
            continue;
        };
        let mut fields = summaries.of(reduction);
        let is_variant = |field: &Field| matches!(field.target, Target::Rule(kind) if reduction.operands.len() == 1 && view.variants.contains(&Variant::Rule(kind)));
        fields.retain(|field| field.id != BindingId::NONE && !is_variant(field));
        for field in fields {
            merge(&mut view.fields, field, false);
        }
    }
    views
}

/// The rule that an alternative consists of, if it is just one.
fn only_rule(
    grammar: &Grammar,
    ids: &BTreeMap<&str, RuleId>,
    within: &Rule,
    alternative: &Alternative,
) -> Option<RuleId> {
    let mut items = alternative
        .items
        .iter()
        .filter(|item| !matches!(item.kind, ItemKind::Predicate(..) | ItemKind::Span));
    let (ItemKind::Name(name, _), None) = (&items.next()?.kind, items.next()) else { return None };
    let is_parameter = within.parameters.iter().any(|parameter| parameter.text == name.text);
    ids.get(name.text.as_str())
        .copied()
        .filter(|&id| !is_parameter && !grammar.rules[id].is_wrapper())
}

/// Adds a part that comes after the others, or in place of them. Returns whether that changed anything.
fn merge(parts: &mut Vec<Field>, part: Field, is_after: bool) -> bool {
    let Some(known) = parts.iter_mut().find(|known| known.id == part.id) else {
        parts.push(part);
        return true;
    };
    let before = (known.target, known.repeats);
    known.repeats |= part.repeats || is_after;
    known.target = if known.target == part.target { part.target } else { Target::Mixed };
    before != (known.target, known.repeats)
}

struct Summaries<'a> {
    bnf: &'a Bnf,
    /// By nonterminal. The part that nothing has bound yet has `BindingId::NONE`.
    parts: Vec<Vec<Field>>,
}

impl<'a> Summaries<'a> {
    fn new(grammar: &Grammar, first_kind: usize, bnf: &'a Bnf) -> Self {
        let is_wrapper: Vec<_> = grammar.rules.iter().map(Rule::is_wrapper).collect();
        let mut is_opaque = Vec::new();
        let mut parts = Vec::new();
        for nonterminal in &bnf.nonterminals {
            let has_node = nonterminal.role == Role::Rule && !is_wrapper[nonterminal.rule];
            is_opaque.push(has_node);
            parts.push(if has_node {
                vec![unbound(Target::Rule(KindId::new(first_kind + nonterminal.rule.index())))]
            } else {
                Vec::new()
            });
        }
        let mut summaries = Self { bnf, parts };
        let mut has_changed = true;
        while std::mem::take(&mut has_changed) {
            for reduction in &bnf.reductions {
                if is_opaque[reduction.head] {
                    continue;
                }
                for part in summaries.of(reduction) {
                    has_changed |= merge(&mut summaries.parts[reduction.head], part, false);
                }
            }
        }
        summaries
    }

    fn of(&self, reduction: &Reduction) -> Vec<Field> {
        let mut all = Vec::new();
        for (operand, &usage) in reduction.operands.iter().enumerate() {
            let bound =
                reduction.bindings.iter().find(|bound| usize::from(bound.operand) == operand);
            let parts = match self.bnf.uses[usage].symbol {
                Symbol::Terminal(_) => vec![unbound(Target::Token)],
                Symbol::Nonterminal(id) => self.parts[id].clone(),
            };
            for mut part in parts {
                if let Some(bound) = bound
                    && part.id == BindingId::NONE
                {
                    (part.id, part.name) =
                        (bound.binding, self.bnf.binding_names[bound.binding].clone());
                }
                if part.id != BindingId::SILENT {
                    merge(&mut all, part, true);
                }
            }
        }
        all
    }
}

fn unbound(target: Target) -> Field {
    Field { id: BindingId::NONE, name: String::new(), target, repeats: false }
}
