//! Rules: the name, parameters and type of each.

use foretoken_model::Rule;
use proc_macro2::Ident;
use syn::parse::ParseStream;
use syn::{Attribute, Token, Visibility};

use crate::alternatives::Within;
use crate::known_attributes::Place;
use crate::mistake::Mistake;
use crate::reader::{Reader, Result, peek_punct};
use crate::source::RuleSyntax;

impl Reader {
    /// A rule with an error is kept as far as it was read, so that its method and actions still exist.
    pub(crate) fn rule(
        &mut self,
        input: ParseStream<'_>,
        attributes: Vec<Attribute>,
    ) -> Result<()> {
        let attributes = self.interpret(attributes, Place::Rule);
        let start = self.here(input);
        let visibility: Visibility = self.parse(input)?;
        self.refuse_foreign_declaration(input)?;
        let (name, ident) =
            self.name(input, "a rule, `token`, `skip`, `mode`, `extern tokens` or `type Error`")?;
        let is_entry = !matches!(visibility, Visibility::Inherited);
        let ident = match name.text.as_str() {
            "_" | "self" | "Self" | "super" | "crate" | "$crate" | "GRAMMAR" if is_entry => {
                return Err(Mistake::NoMethodName(name.text).at(name.span));
            }
            text if is_entry
                && (syn::parse2::<Ident>(quote::quote!(#ident)).is_err() || text == "gen") =>
            {
                Ident::new_raw(text, ident.span())
            }
            _ => ident,
        };
        let mut rule = Rule {
            name,
            is_entry,
            label: attributes.label,
            rewrite: attributes.rewrite,
            lookahead: attributes
                .lookahead
                .map(|(tokens, _)| tokens)
                .or(self.source.grammar.lookahead),
            recover: attributes.recover,
            until: attributes.until,
            wrap: attributes.wrap,
            is_flat: attributes.flat,
            allow: attributes.allow,
            ..Rule::default()
        };
        let outcome = self.rule_body(input, &mut rule);
        self.source.grammar.rules.push(rule);
        self.source.rules.push(RuleSyntax {
            ident,
            is_shared: self.is_in_set,
            start,
            lookahead: attributes.lookahead.map(|lookahead| lookahead.1),
            visibility,
            docs: attributes.docs,
            lints: attributes.passed_on,
            expectations: attributes.expectations,
            deprecation: attributes.deprecation,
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
            rule.ty = Some(self.rule_type(input));
        }
        self.punct(input, '=')?;
        self.refuse_foreign_body(input)?;
        self.alternatives(input, Within::Rule, &mut rule.alternatives)?;
        self.semicolon(input);
        Ok(())
    }
}
