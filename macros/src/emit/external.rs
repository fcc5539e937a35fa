//! Telling `extern` tokens apart, and taking their values.

use foretoken_core::__private::NONE;
use proc_macro2::{Ident, TokenStream, TokenTree};
use quote::{format_ident, quote};

use super::functions::receiver;
use super::{Emitter, number};

pub(super) fn extractor_name(terminal: usize) -> Ident {
    format_ident!("__token_{terminal}")
}

impl Emitter<'_> {
    pub(super) fn external_tokens(&self) -> Option<TokenStream> {
        let token = self.source.token_type.as_ref()?;
        let declared = || {
            self.terminals
                .declarations
                .iter()
                .zip(&self.source.tokens)
                .filter(|(_, syntax)| !syntax.pattern.is_empty())
        };
        let arms = declared().map(|((terminal, _), syntax)| {
            let (pattern, terminal) = (&syntax.pattern, number(*terminal));
            quote!(#pattern => #terminal,)
        });

        let extractors = declared().filter_map(|((terminal, _), syntax)| {
            let (name, input, block) =
                (extractor_name(*terminal), &self.input, self.source.code(syntax.value?));
            let (receiver, ty) = (receiver(block), self.ty(self.signatures.terminals[*terminal]));
            // The guard held when the token was classified, where it saw references.
            let pattern = syntax
                .pattern
                .clone()
                .into_iter()
                .take_while(|token| !matches!(token, TokenTree::Ident(word) if word == "if"));
            Some(quote! {
                #[inline]
                #[allow(clippy::unused_self)]
                fn #name #input(&mut #receiver, __token: __rt::Option<#token>) -> #ty {
                    let __rt::Some(#(#pattern)*) = __token else { ::core::unreachable!() };
                    #[allow(unused_braces)]
                    #block
                }
            })
        });
        let (name, (parameters, arguments, bounds)) =
            (&self.item.ident, self.item.generics.split_for_impl());
        let (header, unknown) =
            (self.impl_with_input(&quote!(__rt::Classify<#token>)), number(NONE));
        Some(quote! {
            #header {
                #[inline]
                #[allow(unused_variables, unused_mut)]
                fn terminal(token: &#token) -> __rt::u16 {
                    match token {
                        #(#arms)*
                        #[allow(unreachable_patterns)]
                        _ => #unknown,
                    }
                }
            }

            impl #parameters #name #arguments #bounds {
                #(#extractors)*
            }
        })
    }
}
