//! The body of an action in a rule with `#[wrap(f)]`.
//!
//! The user's block stands in a closure, so that the value of a `return` is wrapped too. Its type
//! is written nowhere: rustc infers it from the block and from `f`.

use proc_macro2::{Ident, TokenStream};
use quote::{quote, quote_spanned};
use syn::Expr;

use super::bodies::{Action, as_generated};
use crate::exits::Exits;
use crate::tokens::{ends, generated_at};

pub(super) struct Wrap<'a> {
    pub(super) function: &'a TokenStream,
    /// The parameter that holds the alternative's span.
    pub(super) span: &'a Ident,
}

impl Wrap<'_> {
    pub(super) fn infallible(&self, action: &Action<'_>) -> TokenStream {
        let block = as_generated(action.block.clone());
        let place = generated_at(action.arrow);
        let run = match Exits::of(block.clone()).has_question_mark() {
            true => quote_spanned!(place=> __rt::with_question_mark(|| #block)),
            false => quote_spanned!(place=> __rt::in_own_frame(|| #block)),
        };
        let call = self.call(action);
        if !self.is_path() {
            return quote_spanned!(place=> { let __value = #run; #call });
        }
        // The call that never runs tells the check for a stray `Result` which type `f` takes.
        let function = self.function;
        quote_spanned!(place=> {
            let __value = #run;
            let __given = __rt::Given::of(&__value);
            if false {
                #function(__given.wanted(), __rt::any_value())
            } else {
                let __value = __given.verdict().pass(__value);
                #call
            }
        })
    }

    /// `error` is the method's error, which is the grammar's `error_type` if it has one.
    pub(super) fn fallible(
        &self,
        action: &Action<'_>,
        error_type: Option<&TokenStream>,
        error: &TokenStream,
    ) -> TokenStream {
        let inferred = quote!(_);
        let block = Action { ty: Some(&inferred), written_type: inferred.clone(), ..*action }
            .fallible(error_type);
        let call = self.call(action);
        quote_spanned!(generated_at(action.arrow)=> {
            let __value = __rt::in_own_frame(|| -> __rt::Result<_, #error> #block)?;
            __rt::Ok(#call)
        })
    }

    /// A path is called as it stands, so `self.node` is a method. A closure must be told the types of
    /// its parameters before rustc reads its body, which only passing it to a function does.
    fn call(&self, action: &Action<'_>) -> TokenStream {
        let Self { function, span } = self;
        // A value of the wrong type is then reported at its action.
        let value = quote_spanned!(generated_at(action.arrow)=> __value);
        let place = generated_at(ends(function).0);
        if self.is_path() {
            quote_spanned!(place=> #function(#value, #span))
        } else {
            quote_spanned!(place=> __rt::wrap(#value, #span, #function))
        }
    }

    fn is_path(&self) -> bool {
        let function = syn::parse2(self.function.clone());
        matches!(function, Ok(Expr::Path(_) | Expr::Field(_) | Expr::Paren(_)))
    }
}
