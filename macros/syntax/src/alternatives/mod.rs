//! Alternatives and their actions. They hold items, and an item can hold alternatives.

mod items;

use foretoken_model::{Action, Alternative, Item};
use proc_macro2::{Ident, TokenTree};
use syn::ext::IdentExt;
use syn::parse::ParseStream;
use syn::{Token, token};

use crate::foreign_syntax::starts_declaration;
use crate::known_attributes::Place;
use crate::mistake::Mistake;
use crate::reader::{Reader, Result, peek_punct, peek_string};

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
        let outcome = self.alternatives_up_to_an_error(input, within, alternatives);
        if outcome.is_err() && within == Within::Rule {
            self.salvage_alternatives(input, alternatives);
        }
        outcome
    }

    /// Reads the alternatives after a broken one, so that editors still see their actions.
    /// More errors in the same rule are mostly echoes of the first, and are not reported.
    fn salvage_alternatives(
        &mut self,
        input: ParseStream<'_>,
        alternatives: &mut Vec<Alternative>,
    ) {
        let reported = self.errors.len();
        let ahead = input.fork();
        loop {
            Self::skip_until(&ahead, &['|', ';']);
            if !peek_punct(&ahead, '|')
                || self.alternatives_up_to_an_error(&ahead, Within::Rule, alternatives).is_ok()
            {
                break;
            }
        }
        self.errors.truncate(reported);
    }

    fn alternatives_up_to_an_error(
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
            if let Some(attribute) = attributes.first().filter(|_| peek_punct(input, '|')) {
                return Err(Mistake::AttributeBeforeBar.at(self.attribute_span(attribute)));
            }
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
        let mut greedy = attributes.greedy;
        let mut items = Vec::new();
        let start = self.here(input);
        while !Self::ends_items(input, within) {
            items.push(self.bound_item(input, within, greedy.take())?);
        }
        if items.is_empty() && within == Within::Rule && Self::is_at_inner_action(input) {
            return Err(Mistake::ActionInTheMiddle.at(self.take(input, 1)));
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
            if Self::is_at_inner_action(input) {
                let start = self.here(input);
                while self.block(input).is_none() {
                    self.take(input, 1);
                }
                return Err(Mistake::ActionInTheMiddle.at(self.since(start)));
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

    /// Whether an action comes next, with or without its arrow, and then another item.
    fn is_at_inner_action(input: ParseStream<'_>) -> bool {
        let ahead = input.fork();
        if ahead.parse::<Token![=>]>().is_ok() {
            let _ = ahead.parse::<Option<Token![?]>>();
        }
        let is_action = ahead.peek(token::Brace) && ahead.parse::<TokenTree>().is_ok();
        let starts_item =
            peek_string(&ahead) || ahead.peek(Ident::peek_any) || ahead.peek(token::Paren);
        is_action && starts_item && !Self::ends_items(&ahead, Within::Rule)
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
        let is_fallible = input.peek(Token![=>]) && input.peek3(Token![?]);
        let arrow = if input.peek(token::Brace) {
            let span = self.here(input);
            self.report(Mistake::MissingArrow.at(span));
            span
        } else {
            self.take(input, 2 + usize::from(is_fallible))
        };
        let span = self.here(input);
        let code = self.block(input).ok_or_else(|| Mistake::ActionWithoutBraces.at(span))?;
        self.source.arrows.insert(code, arrow);
        Ok(Action { code, is_fallible })
    }
}
