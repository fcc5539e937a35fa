//! The body of a `=>?` action.
//!
//! With `type Error`, it is a plain function body. Without, any `Display` error
//! must do, and one action may mix several: from `?`, from `return Err(…)` and
//! from its last expression. So the function returns a `Message`, which `?`
//! converts to by itself, and the other two are converted here.

use proc_macro2::{Delimiter, Group, TokenStream, TokenTree};
use quote::quote;

use super::Emitter;

impl Emitter<'_> {
    /// The error type, and the function's body.
    pub(super) fn fallible(
        &self,
        block: &TokenStream,
        value: &TokenStream,
    ) -> (TokenStream, TokenStream) {
        if let Some(error) = &self.source.error_type {
            return (error.clone(), block.clone());
        }
        let message = quote!(__rt::Message);
        let mut survey = Survey::default();
        let converted = survey.convert_returns(block.clone());
        let block = if survey.has_returned_error { converted } else { block.clone() };
        if ends_in_ok(&block) || survey.has_converted_error {
            return (message, block);
        }
        // If every branch is `Ok`, nothing else gives the error a type. This gives it `!`.
        let body = quote!({
            #[allow(unused_braces, unreachable_code, clippy::diverging_sub_expression)]
            let outcome: __rt::Result<#value, _> = if true #block else { __rt::Err(::core::unreachable!()) };
            __rt::Message::adopt(outcome)
        });
        (message, body)
    }
}

#[derive(Default)]
struct Survey {
    has_returned_error: bool,
    /// Whether there is an `Err(….into())` with no `return`, which needs a type to go to.
    has_converted_error: bool,
}

impl Survey {
    /// Turns each `return Err(x)` into `return Err(Into::into(x))`.
    fn convert_returns(&mut self, tokens: TokenStream) -> TokenStream {
        let mut tokens: Vec<TokenTree> = tokens.into_iter().collect();
        for index in 0..tokens.len() {
            let TokenTree::Group(group) = &tokens[index] else { continue };
            let mut inside = self.convert_returns(group.stream());
            if is_call(&tokens[..=index], "Err") {
                let is_converted = is_call(&inside.clone().into_iter().collect::<Vec<_>>(), "into");
                let is_returned =
                    matches!(&tokens[..index], [.., TokenTree::Ident(word), _] if word == "return");
                self.has_converted_error |= is_converted && !is_returned;
                if is_returned && !is_converted {
                    self.has_returned_error = true;
                    inside = quote!(::core::convert::Into::into(#inside));
                }
            }
            let mut converted = Group::new(group.delimiter(), inside);
            converted.set_span(group.span());
            tokens[index] = converted.into();
        }
        tokens.into_iter().collect()
    }
}

/// Whether the tokens end in `name(…)`.
fn is_call(tokens: &[TokenTree], name: &str) -> bool {
    matches!(tokens, [.., TokenTree::Ident(callee), TokenTree::Group(arguments)] if callee == name && arguments.delimiter() == Delimiter::Parenthesis)
}

fn ends_in_ok(block: &TokenStream) -> bool {
    matches!(block.clone().into_iter().next(), Some(TokenTree::Group(block)) if is_call(&block.stream().into_iter().collect::<Vec<_>>(), "Ok"))
}
