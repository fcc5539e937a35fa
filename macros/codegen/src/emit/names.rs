//! The names of rules, tokens and modes, as Rust items.
//!
//! An editor knows only what the macro writes. So each name becomes an empty item that stands
//! at its definition and has its docs, and each use of the name mentions that item. Go-to-definition,
//! hover and rename then work as on any item, and rustc warns of a `#[deprecated]` rule.

use std::collections::BTreeSet;

use foretoken_model::{ItemKind, Name, RuleId, visit_items};
use proc_macro2::{Ident, TokenStream};
use quote::quote;

use super::Emitter;
use crate::tokens::{generated_at, is_snake_case};

impl Emitter<'_> {
    /// The items. An entry rule needs none, since it has its method.
    pub(super) fn names(&self) -> TokenStream {
        let grammar = &self.source.grammar;
        let mut defined = BTreeSet::new();
        let mut items = TokenStream::new();
        let mut mentions = TokenStream::new();
        for (id, rule) in grammar.indexed_rules() {
            if defined.insert(&rule.name.text) && !rule.is_entry {
                let docs = self.rule_docs(id);
                let deprecation = &self.source.rules[id].deprecation;
                items.extend(self.definition(&rule.name, &quote!(#docs #deprecation)));
            }
        }
        for (token, syntax) in grammar.tokens.iter().zip(&self.source.tokens) {
            // Several modes may each declare a token.
            match &token.name {
                Some(name) if defined.insert(&name.text) => {
                    items.extend(self.definition(name, &super::docs::token_docs(token, syntax)));
                }
                again => mentions.extend(again.iter().filter_map(|name| self.mention(name))),
            }
            mentions
                .extend(token.soft.iter().chain(&token.push).filter_map(|name| self.mention(name)));
        }
        for mode in grammar.modes.iter().filter(|mode| defined.insert(&mode.text)) {
            items.extend(self.definition(mode, &quote!(#[doc = " A mode of the lexer."])));
        }
        let mentions = self.never_called(&mentions);
        let quiet = super::quiet_clippy();
        // The docs have another copy, and a doctest in them should run once.
        quote! {
            #[cfg(not(doctest))]
            #quiet
            mod __grammar { #items }
            #mentions
        }
    }

    /// The uses of names in some rules.
    pub(super) fn mentions(&self, rules: &[RuleId]) -> Option<TokenStream> {
        let mut mentions = TokenStream::new();
        for &id in rules {
            let rule = &self.source.grammar.rules[id];
            let allowance =
                self.source.rules[id].deprecation.as_ref().map(|_| quote!(#[allow(deprecated)]));
            visit_items(&rule.alternatives, &mut |item| {
                if let ItemKind::Name(name, _) = &item.kind
                    && rule.parameters.iter().all(|parameter| parameter.text != name.text)
                    && let Some(mention) = self.mention(name)
                {
                    mentions.extend(quote!(#allowance #mention));
                }
            });
        }
        self.never_called(&mentions)
    }

    fn definition(&self, name: &Name, attributes: &TokenStream) -> Option<TokenStream> {
        let mut ident = self.ident(name)?;
        let text = &name.text;
        // The kind of item is one whose names are spelt like this one, so that no lint objects.
        let item = if is_snake_case(text) {
            quote!(fn #ident() {})
        } else if !text.contains(char::is_lowercase) {
            quote!(const #ident: () = ();)
        } else if text.starts_with(char::is_uppercase) && !text.contains('_') {
            quote!(struct #ident;)
        } else {
            ident.set_span(generated_at(ident.span()));
            quote!(fn #ident() {})
        };
        Some(quote!(#attributes pub(crate) #item))
    }

    /// `None` if nothing has this name, which is reported elsewhere.
    fn mention(&self, name: &Name) -> Option<TokenStream> {
        let grammar = &self.source.grammar;
        let ident = self.ident(name)?;
        let rule = grammar.rules.iter().find(|rule| rule.name.text == name.text);
        if let Some(rule) = rule.filter(|rule| rule.is_entry) {
            let owner = self.outside_the_struct(quote!(Self));
            return rule.parameters.is_empty().then(|| quote!(let _ = #owner::#ident;));
        }
        let tokens = grammar.tokens.iter().filter_map(|token| token.name.as_ref());
        let is_defined =
            rule.is_some() || tokens.chain(&grammar.modes).any(|other| other.text == name.text);
        is_defined.then(|| quote!(let _ = __grammar::#ident;))
    }

    /// `None` for the few names that no Rust item can have.
    fn ident(&self, name: &Name) -> Option<Ident> {
        let is_reserved =
            ["_", "self", "Self", "super", "crate", "$crate"].contains(&name.text.as_str());
        let (span, _) = self.source.spans(name.span);
        // An editor finds the uses of a name by its text, so it is raw only if it must be.
        let is_keyword = syn::parse_str::<Ident>(&name.text).is_err() || name.text == "gen";
        let new = if is_keyword { Ident::new_raw } else { Ident::new };
        (!is_reserved).then(|| new(&name.text, span))
    }

    fn never_called(&self, statements: &TokenStream) -> Option<TokenStream> {
        let (parameters, _, bounds) = self.item.generics.split_for_impl();
        let signature =
            self.outside_the_struct(quote!(fn __mentions #parameters (_: &Self) #bounds));
        let quiet = super::quiet_clippy();
        (!statements.is_empty()).then(
            || quote!(#[cfg(not(doctest))] #quiet const _: () = { #signature { #statements } };),
        )
    }
}
