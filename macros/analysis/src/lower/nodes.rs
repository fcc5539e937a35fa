//! What an alternative is in a tree: the kind of its node, and which binding has which child.

use foretoken_core::format::{BindingId, Bound, Id, KindId};
use foretoken_model::{Alternative, Item, ItemKind, limits};

use super::Lowerer;
use crate::bnf::{ReductionId, Role, Symbol};

impl Lowerer<'_> {
    pub(super) fn describe_node(&mut self, id: ReductionId, alternative: &Alternative) {
        let head = &self.bnf.nonterminals[self.bnf.reductions[id].head];
        let is_rule = head.role == Role::Rule;
        let rules = &self.grammar.rules;
        let named = alternative.place_among(&self.alternative_names);
        let kind =
            self.terminals.all.len() + named.map_or(head.rule.index(), |index| rules.len() + index);
        let is_group = !is_rule || (self.grammar.has_views && rules[head.rule].is_wrapper());
        // Past the limit the grammar is refused, so any index will do.
        self.bnf.reductions[id].kind =
            is_rule.then(|| KindId::new(kind.min(limits::TABLE_ENTRIES)));

        // Each operand's item, and whether that is punctuation.
        let mut parts = Vec::new();
        for item in &alternative.items {
            if !matches!(item.kind, ItemKind::Empty | ItemKind::Span)
                && let Some(&usage) = self.bnf.reductions[id].operands.get(parts.len())
            {
                parts.push((
                    item,
                    is_group && self.is_punctuation(item, self.bnf.uses[usage].symbol),
                ));
            }
        }
        // Of `("not" "in")`, the first token stands for the group.
        let is_seen =
            |item: &Item| !item.is_dropped && !matches!(item.kind, ItemKind::Predicate(..));
        if parts.iter().all(|part| part.1 || !is_seen(part.0))
            && let Some(first) = parts.iter().position(|part| is_seen(part.0))
        {
            parts[first].1 = false;
        }
        for (operand, &(item, is_punctuation)) in (0..u16::MAX).zip(&parts) {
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
        if self.grammar.has_views {
            self.bnf.reductions[id].bindings.push(Bound { operand, binding });
        }
    }

    /// Whether it is a bare literal, or a token of `#[indentation]`.
    fn is_punctuation(&self, item: &Item, symbol: Symbol) -> bool {
        match (&item.kind, symbol) {
            (ItemKind::Pattern(pattern), _) => !pattern.is_regex,
            (_, Symbol::Terminal(terminal)) => {
                !self.terminals.are_external && self.terminals.is_marker(terminal)
            }
            _ => self.bnf.is_end(symbol),
        }
    }

    fn binding(&mut self, name: &str) -> BindingId {
        let names = &mut self.bnf.binding_names;
        let index = names.iter().position(|known| known == name).unwrap_or_else(|| {
            names.push(name.to_string());
            names.len() - 1
        });
        BindingId::new(index.min(limits::TABLE_ENTRIES))
    }
}
