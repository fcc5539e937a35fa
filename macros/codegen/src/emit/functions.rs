//! The user's actions, as methods of the struct. rustc then checks each as it
//! would any function, and its errors name only the user's types.

use foretoken_core::format::Id;
use foretoken_ir::signatures::{Body, Function, FunctionId, Value};
use foretoken_ir::values::{Action, Compute};
use proc_macro2::{Ident, Literal, Span, TokenStream, TokenTree};
use quote::{format_ident, quote, quote_spanned};

use super::Emitter;

pub(super) fn function_name(function: FunctionId) -> Ident {
    format_ident!("__action_{}", function.0)
}

impl Emitter<'_> {
    pub(super) fn functions(&self) -> TokenStream {
        let mut is_called = vec![false; self.signatures.functions.len()];
        for action in &self.parts.values.actions {
            if let Action::Compute(Compute { value, .. }) = action {
                value.visit(&mut |part| {
                    if let Value::Call(function, _) = part {
                        is_called[*function] = true;
                    }
                });
            }
        }
        let mut functions = TokenStream::new();
        for (id, function) in FunctionId::enumerate(&self.signatures.functions) {
            if is_called[id] || !matches!(function.body, Body::GroupIdentity(_)) {
                functions.extend(self.function(id, function));
            }
        }
        functions
    }

    fn function(&self, index: FunctionId, function: &Function) -> TokenStream {
        let name = function_name(index);
        let input = &self.input;
        let mut result = self.ty(function.result);
        let mut parameters: Vec<TokenStream> = Vec::new();
        for (binding, ty) in &function.parameters {
            if let Some(binding) = *binding {
                let binding = self.source.code(binding);
                let ty = self.ty(*ty);
                parameters.push(quote!(#binding: #ty));
            }
        }
        let body = match function.body {
            Body::Code(code)
                if function.parameters.is_empty() && !is_block(self.source.code(code)) =>
            {
                let value = self.source.code(code);
                quote!({ #value })
            }
            Body::Code(code) => self.source.code(code).clone(),
            Body::Fallible(code) => {
                let (error, body) = self.fallible(self.source.code(code), &result);
                result = quote!(__rt::Result<#result, #error>);
                body
            }
            // `__value.0` reaches from the alternative's first token to its last, and so will the error.
            Body::Identity(span) | Body::GroupIdentity(span) => {
                let (first, last) = self.source.spans(span);
                let ty = self.ty(function.parameters[0].1);
                let value = Ident::new("__value", first);
                let mut field = Literal::usize_unsuffixed(0);
                field.set_span(last);
                parameters.push(quote!(#value: (#ty,)));
                quote_spanned!(last=> { #value.#field })
            }
        };
        let receiver = receiver(&body);
        let lints = &self.source.rules[function.rule].lints;
        quote! {
            #(#lints)*
            #[inline]
            #[allow(clippy::needless_pass_by_value, clippy::too_many_arguments, clippy::type_complexity, clippy::unnecessary_wraps, clippy::unused_self, clippy::many_single_char_names)]
            fn #name #input(&mut #receiver, #(#parameters),*) -> #result #body
        }
    }
}

fn is_block(code: &TokenStream) -> bool {
    let mut tokens = code.clone().into_iter();
    matches!((tokens.next(), tokens.next()), (Some(TokenTree::Group(group)), None) if group.delimiter() == proc_macro2::Delimiter::Brace)
}

/// A `self` that the body can see, even if a `macro_rules!` wrote the body.
pub(super) fn receiver(body: &TokenStream) -> Ident {
    fn find(tokens: TokenStream) -> Option<Ident> {
        tokens.into_iter().find_map(|token| match token {
            TokenTree::Ident(ident) if ident == "self" => Some(ident),
            TokenTree::Group(group) => find(group.stream()),
            _ => None,
        })
    }
    let hygiene = find(body.clone())
        .map(|receiver| receiver.span())
        .or_else(|| body.clone().into_iter().next().map(|block| block.span()));
    Ident::new("self", hygiene.unwrap_or_else(Span::call_site))
}
