//! Alternatives and their actions. They hold items, and an item can hold alternatives.

mod items;

use foretoken_model::{Action, Alternative, Item};
use syn::parse::ParseStream;
use syn::{Token, token};

use crate::foreign_syntax::starts_declaration;
use crate::known_attributes::Place;
use crate::mistake::Mistake;
use crate::reader::{Reader, Result, peek_punct};

/// Where alternatives stand, which says what ends them and what they may hold.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Within {
    Rule,
    Group,
    Argument,
}

impl Reader {
    pub(crate) fn alternatives(
        &mut self,
        input: ParseStream<'_>,
        within: Within,
        alternatives: &mut Vec<Alternative>,
    ) -> Result<()> {
        if peek_punct(input, '|') {
            self.take(input, 1);
        }
        loop {
            let mut attributes = self.attributes(input)?;
            let is_enabled = self.is_enabled(&mut attributes);
            let alternative = self.alternative(input, within, attributes)?;
            let span = alternative.span;
            if is_enabled {
                alternatives.push(alternative)
            } else {
                self.leave_out(alternative)
            }
            if !peek_punct(input, '|') {
                return if alternatives.is_empty() {
                    Err(Mistake::AllLeftOut.at(span))
                } else {
                    Ok(())
                };
            }
            self.take(input, 1);
        }
    }

    fn alternative(
        &mut self,
        input: ParseStream<'_>,
        within: Within,
        attributes: Vec<syn::Attribute>,
    ) -> Result<Alternative> {
        let attributes = self.interpret(
            attributes,
            if within == Within::Rule { Place::Alternative } else { Place::GroupAlternative },
        );
        let (mut greedy, mut items) = (attributes.greedy, Vec::new());
        let start = self.here(input);
        while !Self::ends_items(input, within) {
            items.push(self.bound_item(input, within, greedy.take())?);
        }
        if items.is_empty() {
            return Err(Mistake::EmptyAlternative.at(start));
        }
        let mut alternative = Alternative {
            items,
            span: self.since(start),
            action: None,
            operator: attributes.operator,
            prefer: attributes.prefer,
            is_flat: attributes.flat,
            name: attributes.name,
        };

        if input.peek(Token![=>]) || input.peek(token::Brace) {
            if within != Within::Rule {
                return Err(Mistake::ActionInGroup.at(self.here(input)));
            }
            self.refuse_bindings_in_groups(&alternative.items);
            alternative.action = Some(self.action(input)?);
            if !peek_punct(input, '|') && !Self::ends_items(input, within) {
                return Err(self
                    .foreign_token(input)
                    .unwrap_or_else(|| self.expected(input, "`|` or `;` after the action")));
            }
        } else if let Some(bound) =
            alternative.items.iter().find(|item| item.binding.is_some() && item.field.is_none())
        {
            self.report(Mistake::BindingWithoutAction.at(bound.span));
        }
        Ok(alternative)
    }

    /// They serve only the views, so an action could not use them.
    fn refuse_bindings_in_groups(&mut self, items: &[Item]) {
        for outer in items {
            outer.visit(&mut |item| {
                if let Some(name) = item.field.clone().filter(|_| !std::ptr::eq(item, outer)) {
                    self.report(Mistake::BindingInGroup(name).at(item.span));
                }
            });
        }
    }

    fn ends_items(input: ParseStream<'_>, within: Within) -> bool {
        input.is_empty()
            || peek_punct(input, '|')
            || input.peek(Token![=>])
            || input.peek(token::Brace)
            || match within {
                Within::Rule => peek_punct(input, ';') || starts_declaration(input),
                Within::Group => false,
                Within::Argument => peek_punct(input, ',') || peek_punct(input, '>'),
            }
    }

    pub(crate) fn action(&mut self, input: ParseStream<'_>) -> Result<Action> {
        let mut is_fallible = false;
        if input.peek(token::Brace) {
            let span = self.here(input);
            self.report(Mistake::MissingArrow.at(span));
        } else {
            self.take(input, 2);
            is_fallible = peek_punct(input, '?');
            self.take(input, is_fallible.into());
        }
        let span = self.here(input);
        let code = self.block(input).ok_or_else(|| Mistake::ActionWithoutBraces.at(span))?;
        Ok(Action { code, is_fallible })
    }
}
