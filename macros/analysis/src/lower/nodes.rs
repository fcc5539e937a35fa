//! What an alternative is in a tree: the kind of its node, and which binding has which child.

use foretoken_core::format::{BindingId, Bound, Id, KindId};
use foretoken_model::{Alternative, Item, ItemKind, limits};

use super::Lowerer;
use crate::bnf::{ReductionId, Role, Symbol};

impl Lowerer<'_> {
    pub(super) fn describe_node(&mut self, id: ReductionId, alternative: &Alternative) {
        let head = &self.bnf.nonterminals[self.bnf.reductions[id].head];
        let (is_rule, rules) = (head.role == Role::Rule, &self.grammar.rules);
        let named = alternative.place_among(&self.alternative_names);
        let kind =
            self.terminals.all.len() + named.map_or(head.rule.index(), |index| rules.len() + index);
        let is_group = !is_rule || (self.grammar.has_views && rules[head.rule].is_wrapper());
        // Past the limit the grammar is refused, so any index will do.
        self.bnf.reductions[id].kind =
            is_rule.then(|| KindId::new(kind.min(limits::TABLE_ENTRIES)));

        let items = alternative
            .items
            .iter()
            .filter(|item| !matches!(item.kind, ItemKind::Empty | ItemKind::Span));
        let operands =
            self.bnf.reductions[id].operands.iter().map(|&usage| self.bnf.uses[usage].symbol);
        let mut parts: Vec<(&Item, bool)> = items
            .zip(operands)
            .map(|(item, symbol)| (item, is_group && self.is_punctuation(item, symbol)))
            .collect();
        // Of `("not" "in")`, the first token stands for the group.
        let is_seen =
            |item: &Item| !item.is_dropped && !matches!(item.kind, ItemKind::Predicate(..));
        if parts.iter().all(|own| own.1 || !is_seen(own.0)) {
            parts.iter_mut().filter(|own| is_seen(own.0)).take(1).for_each(|own| own.1 = false);
        }
        for (operand, (item, is_punctuation)) in (0..u16::MAX).zip(parts) {
            match &item.field {
                Some(name) => {
                    let binding = self.binding(name);
                    self.bind(id, operand, binding);
                }
                None if is_punctuation || (is_group && item.is_dropped) => {
                    self.bind(id, operand, BindingId::SILENT)
                }
                None => {}
            }
        }
    }

    pub(super) fn bind(&mut self, id: ReductionId, operand: u16, binding: BindingId) {
        self.bnf.reductions[id]
            .bindings
            .extend(self.grammar.has_views.then_some(Bound { operand, binding }));
    }

    /// Whether it is a bare literal, or a token of `#[indentation]`.
    fn is_punctuation(&self, item: &Item, symbol: Symbol) -> bool {
        match (&item.kind, symbol) {
            (ItemKind::Pattern(pattern), _) => !pattern.is_regex,
            (_, Symbol::Terminal(own)) => {
                !self.terminals.are_external && self.terminals.is_marker(own)
            }
            _ => false,
        }
    }

    fn binding(&mut self, name: &str) -> BindingId {
        let names = &mut self.bnf.binding_names;
        let index = names.iter().position(|own| own == name).unwrap_or_else(|| {
            names.push(name.to_string());
            names.len() - 1
        });
        BindingId::new(index.min(limits::TABLE_ENTRIES))
    }
}
