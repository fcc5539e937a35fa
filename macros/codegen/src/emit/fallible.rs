//! The body of a `=>?` action.
//!
//! With `type Error`, it is a plain function body. Without, any `Display` error
//! must do, and one action may mix several. So the function's error is an
//! `ActionError`. `?` converts to that by itself; the last expression and each
//! `return` are converted here.

use proc_macro2::{Span, TokenStream};
use quote::{quote, quote_spanned};

use super::Emitter;
use crate::returns::convert_returns;

impl Emitter<'_> {
    /// The error type, and the function's body.
    pub(super) fn fallible(
        &self,
        block: &TokenStream,
        value_type: &TokenStream,
    ) -> (TokenStream, TokenStream) {
        if let Some(error) = &self.source.error_type {
            return (error.clone(), block.clone());
        }
        let convert = |result: TokenStream, place: Span| {
            // An error that is not `Display` is then reported at the user's code.
            quote_spanned!(Span::call_site().located_at(place)=> {
                #[allow(unused_braces, unused_parens, clippy::diverging_sub_expression)]
                let __result: __rt::Result<#value_type, _> = #result;
                __rt::Returned(&__result).infer_error();
                __rt::Ok(__result?)
            })
        };
        let place =
            block.clone().into_iter().next().map_or_else(Span::call_site, |token| token.span());
        let body = convert(convert_returns(block.clone(), &convert), place);
        // The conversion is dead code after a block that always returns.
        (
            quote!(__rt::ActionError),
            quote!({ #![allow(unreachable_code, clippy::needless_question_mark)] #body }),
        )
    }
}
