//! Rules and their alternatives.

use foretoken_analysis::model::{Action, Alternative, Rule};
use proc_macro2::Ident;
use syn::parse::ParseStream;
use syn::{Attribute, Token, Visibility, token};

use crate::attributes::Place;
use crate::habits::starts_declaration;
use crate::reader::{Reader, Result, peek_punct};
use crate::{RuleSyntax, messages};

/// Where alternatives stand, which says what ends them and what they may hold.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Within {
    Rule,
    Group,
    Argument,
}

impl Reader {
    /// A rule with an error is kept as far as it was read, so that its method and actions still exist.
    pub(crate) fn rule(
        &mut self,
        input: ParseStream<'_>,
        attributes: Vec<Attribute>,
    ) -> Result<()> {
        let attributes = self.interpret(attributes, Place::Rule);
        let visibility: Visibility = self.parse(input)?;
        self.refuse_foreign_declaration(input)?;
        let (name, ident) =
            self.name(input, "a rule, `token`, `skip`, `mode`, `extern tokens` or `type Error`")?;
        let is_entry = !matches!(visibility, Visibility::Inherited);
        let ident = match name.text.as_str() {
            "_" | "self" | "Self" | "super" | "crate" | "$crate" | "GRAMMAR" if is_entry => {
                return Err(messages::no_method_name(&name));
            }
            text if is_entry
                && (syn::parse2::<Ident>(quote::quote!(#ident)).is_err() || text == "gen") =>
            {
                Ident::new_raw(text, ident.span())
            }
            _ => ident,
        };
        let (label, rewrite, lookahead, recover, allow) = (
            attributes.label,
            attributes.rewrite,
            attributes.lookahead,
            attributes.recover,
            attributes.allow,
        );
        let mut rule =
            Rule { name, is_entry, label, rewrite, lookahead, recover, allow, ..Rule::default() };
        let outcome = self.rule_body(input, &mut rule);
        self.source.grammar.rules.push(rule);
        self.source.rules.push(RuleSyntax {
            ident,
            visibility,
            docs: attributes.docs,
            lints: attributes.passed_on,
        });
        outcome
    }

    fn rule_body(&mut self, input: ParseStream<'_>, rule: &mut Rule) -> Result<()> {
        if peek_punct(input, '<') && !input.peek(Token![<-]) {
            while !peek_punct(input, '>') {
                self.punct(input, if rule.parameters.is_empty() { '<' } else { ',' })?;
                if !peek_punct(input, '>') || rule.parameters.is_empty() {
                    rule.parameters.push(self.name(input, "a parameter's name")?.0);
                }
            }
            self.take(input, 1);
        }
        self.refuse_foreign_definition(input, &rule.name.text)?;
        if peek_punct(input, ':') {
            self.take(input, 1);
            rule.ty = Some(self.ty(input)?);
        }
        self.punct(input, '=')?;
        self.refuse_foreign_body(input)?;
        self.alternatives(input, Within::Rule, &mut rule.alternatives)?;
        self.semicolon(input);
        Ok(())
    }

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
            alternatives.push(self.alternative(input, within)?);
            if !peek_punct(input, '|') {
                return Ok(());
            }
            self.take(input, 1);
        }
    }

    fn alternative(&mut self, input: ParseStream<'_>, within: Within) -> Result<Alternative> {
        let attributes = self.attributes(input)?;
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
            return Err(messages::empty_alternative(start));
        }
        let mut alternative = Alternative {
            items,
            span: self.since(start),
            action: None,
            operator: attributes.operator,
            prefer: attributes.prefer,
        };

        if input.peek(Token![=>]) || input.peek(token::Brace) {
            if within != Within::Rule {
                return Err(messages::action_in_group(self.here(input)));
            }
            alternative.action = Some(self.action(input)?);
            if !peek_punct(input, '|') && !Self::ends_items(input, within) {
                return Err(self
                    .foreign_token(input)
                    .unwrap_or_else(|| self.expected(input, "`|` or `;` after the action")));
            }
        } else if let Some(bound) = alternative.items.iter().find(|item| item.binding.is_some()) {
            self.report(messages::binding_without_action(bound.span));
        }
        Ok(alternative)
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
            self.report(messages::missing_arrow(span));
        } else {
            self.take(input, 2);
            is_fallible = peek_punct(input, '?');
            self.take(input, is_fallible.into());
        }
        let span = self.here(input);
        let code = self.block(input).ok_or_else(|| messages::action_without_braces(span))?;
        Ok(Action { code, is_fallible })
    }
}
