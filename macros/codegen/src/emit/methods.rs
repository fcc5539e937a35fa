//! The methods of the user's struct that only generated code calls.
//!
//! They belong to private traits, so that neither rustdoc nor an editor's completion lists them.

use proc_macro2::{Ident, TokenStream};
use quote::{ToTokens, quote};

use super::{Emitter, quiet_clippy};
use crate::tokens::without_self;

pub(super) struct Method {
    /// Its signature in the trait, where a parameter cannot be a pattern.
    pub(super) declaration: TokenStream,
    /// All of it.
    pub(super) definition: TokenStream,
}

impl Method {
    /// One whose parameters are plain names.
    pub(super) fn new(signature: TokenStream, body: &TokenStream) -> Self {
        Self { definition: quote!(#[inline] #signature { #body }), declaration: signature }
    }
}

impl Emitter<'_> {
    /// The trait for some methods, and its `impl`.
    pub(super) fn hidden_methods(
        &self,
        name: &Ident,
        methods: &[Method],
    ) -> (TokenStream, TokenStream) {
        if methods.is_empty() {
            return Default::default();
        }
        let owner = &self.item.ident;
        let (parameters, arguments, bounds) = self.item.generics.split_for_impl();
        let declarations = methods.iter().map(|method| &method.declaration);
        let definitions = methods.iter().map(|method| &method.definition);
        let quiet = quiet_clippy();
        let declaration = self.outside_the_struct(quote! {
            #quiet
            #[rust_analyzer::completions(ignore_methods)]
            trait #name #parameters #bounds {
                #(#declarations;)*
            }
        });
        let definition = quote! {
            impl #parameters #name #arguments for #owner #arguments #bounds {
                #(#definitions)*
            }
        };
        (declaration, definition)
    }

    /// Puts the struct's name for `Self`.
    pub(super) fn outside_the_struct(&self, tokens: impl ToTokens) -> TokenStream {
        let name = &self.item.ident;
        let (_, arguments, _) = self.item.generics.split_for_impl();
        let turbofish = arguments.as_turbofish();
        without_self(tokens.into_token_stream(), &quote!(#name #turbofish))
    }
}
