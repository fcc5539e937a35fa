//! What each entry rule gets: a method that returns its handle, and the trait through which that parses.

use foretoken_core::format::Engine;
use foretoken_model::RuleId;
use foretoken_syntax::RuleSyntax;
use proc_macro2::TokenStream;
use quote::{ToTokens, quote};

use super::{Emitter, number, rows};
use crate::tokens::{generated_at, is_snake_case, trees};

impl Emitter<'_> {
    /// A method for each entry among some rules.
    pub(super) fn handles(&self, rules: &[RuleId]) -> Option<TokenStream> {
        let root = &self.root;
        let handle = if self.terminals.are_external {
            quote!(#root::TokenParser)
        } else {
            quote!(#root::Parser)
        };
        let entries = self.signatures.entries.iter().enumerate();
        let methods =
            entries.filter(|(_, (rule, _))| rules.contains(rule)).map(|(entry, &(rule, _))| {
                let RuleSyntax { visibility, ident, deprecation, is_shared, .. } =
                    &self.source.rules[rule];
                let mut name = ident.clone();
                // A rule may be named as its specification names it.
                if !is_snake_case(&name.to_string()) {
                    name.set_span(generated_at(name.span()));
                }
                // rustc then does not warn that a shared entry goes unused.
                let mut visibility = trees(visibility.to_token_stream());
                if *is_shared && let Some(keyword) = visibility.first_mut() {
                    keyword.set_span(generated_at(keyword.span()));
                }
                let entry = number(entry);
                let docs = self.rule_docs(rule);
                quote! {
                    #docs
                    #deprecation
                    #[inline]
                    #[allow(clippy::should_implement_trait, clippy::wrong_self_convention)]
                    #(#visibility)* fn #name(&mut self) -> #handle<'_, Self, #entry> {
                        #handle::new(self)
                    }
                }
            });
        let methods: TokenStream = methods.collect();
        let owner = &self.item.ident;
        let (parameters, arguments, bounds) = self.item.generics.split_for_impl();
        (!methods.is_empty())
            .then(|| quote!(impl #parameters #owner #arguments #bounds { #methods }))
    }

    /// The `impl`s of `Entry` and `Generate` for one entry rule.
    pub(super) fn entry(&self, entry: usize) -> TokenStream {
        let output = self.entry_type(entry);
        let token = self.token_type();
        let index = number(entry);
        let header = self.impl_with_input(&quote!(__rt::Entry<'input, #output, #index, #token>));
        let by_rows =
            (self.engine == Engine::SmallRows).then(|| self.calls_of_rows(entry, &output));
        let name = &self.item.ident;
        let (parameters, arguments, bounds) = self.item.generics.split_for_impl();
        // After an error in the grammar, a call of `generate` must not be a second one.
        let can_generate = self.parts.can_generate.get(entry).is_none_or(|&can| can);
        let generate = can_generate.then(
            || quote!(#[doc(hidden)] impl #parameters __rt::Generate<#index> for #name #arguments #bounds {}),
        );
        quote! {
            #[doc(hidden)]
            #header {
                #[inline]
                fn evaluate<__Job: __rt::Job<'input, #token>>(&mut self, __job: __Job) -> (__Job::Output, __rt::Option<#output>) {
                    let (__output, __results) = self.__evaluate(#index, __job);
                    (__output, __results.#index)
                }
                #by_rows
            }
            #generate
        }
    }

    /// The methods of `Entry` that small rows take over.
    fn calls_of_rows(&self, entry: usize, output: &TokenStream) -> TokenStream {
        let index = number(entry);
        let value = quote!(and_then(|__results| __results.#index.ok_or(__rt::Failure::Input)));
        if self.terminals.are_external {
            let token = self.token_type();
            return quote! {
                #[inline]
                fn parse_tokens<__Form>(&mut self, __entry: __rt::EntryRule, __tokens: impl ::core::iter::Iterator<Item: __rt::SpannedToken<#token, __Form>>) -> __rt::Result<#output, __rt::Error> {
                    let mut __checker = __rt::TokenChecker::new(__RUNTIME, __entry.max_depth);
                    self.__parse_tokens(__tokens, #index, &mut __checker).#value.map_err(|__failure| __checker.error(__failure))
                }
            };
        }
        let prefix = rows::can_read_prefix(&self.parts.tables.tables).then(|| {
            quote! {
                #[inline]
                fn parse_prefix(&mut self, __entry: __rt::EntryRule, __prefix: &mut __rt::Prefix<'_, 'input>) -> __rt::Result<#output, __rt::Failure> {
                    self.__parse_rows::<true>(__prefix.text, __rt::Some(__prefix), #index, __entry.max_depth).#value
                }
            }
        });
        quote! {
            #[inline]
            fn parse_text(&mut self, __entry: __rt::EntryRule, __text: __rt::Content<'input>) -> __rt::Result<#output, __rt::Failure> {
                self.__parse_rows::<false>(__text, __rt::None, #index, __entry.max_depth).#value
            }
            #prefix
        }
    }
}
