//! What the attributes of the source say about a production.

use anyhow::{Result, bail};
use foretoken_analysis::bnf::Role;
use foretoken_analysis::model::{Alternative, Fixity, ItemKind, Operator, visit_items};

use super::Writer;
use crate::cfg::ProductionId;
use crate::ll::Group;

impl Writer<'_> {
    /// The production to take in cells that an attribute settles.
    pub(super) fn winner(&self, group: &Group) -> Result<ProductionId> {
        let own = &self.cfg.nonterminals[group.nonterminal];
        let rule = &self.subject.model().rules[own.rule];
        let is_preferred =
            |id: &&ProductionId| self.alternative(**id).is_some_and(|own| own.prefer.is_some());
        let winner = match (&group.productions[..], own.role) {
            ([only], _) => Some(only),
            // Binding powers choose between an operator and stopping.
            ([operator, stop], Role::Operators)
                if self.cfg.productions[*stop].body.is_empty() && rule.lookahead.is_none() =>
            {
                Some(operator)
            }
            _ if rule.lookahead.is_some() => None,
            ([take, _], Role::Optional | Role::More | Role::Trailing) if self.is_greedy(*take) => {
                Some(take)
            }
            (several, _) => several.iter().find(is_preferred),
        };
        match winner {
            Some(&winner) => Ok(winner),
            None => bail!(
                "`{}` looks at more than one token, and an exported parser looks at one\n\
                 help: factor the rule, or export a rule below it with --start",
                rule.name.text
            ),
        }
    }

    pub(super) fn operator(&self, production: ProductionId) -> Option<Operator> {
        let head = self.cfg.productions[production].head;
        self.alternative(production)?.operator.filter(|_| self.takes_floor(head))
    }

    /// The alternative of the source that a production came from.
    fn alternative(&self, production: ProductionId) -> Option<&Alternative> {
        let production = &self.cfg.productions[production];
        let rule = &self.subject.model().rules[self.cfg.nonterminals[production.head].rule];
        let mut all: Vec<&Alternative> = Vec::new();
        if self.cfg.nonterminals[production.head].role != Role::Group {
            all.extend(&rule.alternatives);
        }
        visit_items(&rule.alternatives, &mut |item| {
            if let ItemKind::Group(_, alternatives) = &item.kind {
                all.extend(alternatives);
            }
        });
        all.into_iter().find(|alternative| alternative.span == production.origin)
    }

    fn is_greedy(&self, production: ProductionId) -> bool {
        let production = &self.cfg.productions[production];
        let rule = &self.subject.model().rules[self.cfg.nonterminals[production.head].rule];
        let mut is_greedy = false;
        visit_items(&rule.alternatives, &mut |item| {
            let is_marked =
                matches!(&item.kind, ItemKind::Repeat(repeat) if repeat.greedy.is_some());
            is_greedy |= is_marked && item.span == production.origin;
        });
        is_greedy
    }
}

/// An operator's binding power, and the floor of its right operand, which within
/// its own level only a right-associative operator reaches.
pub fn powers(Operator { fixity, level, .. }: Operator) -> (u64, u64) {
    let base = 2 * (u64::from(level) + 1);
    (base + u64::from(fixity == Fixity::Right), base + 1)
}
