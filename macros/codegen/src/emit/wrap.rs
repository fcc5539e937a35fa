//! The body of an action in a rule with `#[wrap(f)]`.
//!
//! The user's block stands in a closure, so that the value of a `return` is wrapped too. Its type
//! is written nowhere: rustc infers it from the block and from `f`.

use proc_macro2::{Ident, TokenStream, TokenTree};
use quote::{ToTokens, quote, quote_spanned};
use syn::{Expr, Pat};

use super::bodies::{Action, as_generated};
use crate::exits::Exits;
use crate::tokens::{ends, generated_at, is_word, mark, trees};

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
            .fallible(error_type, Some(quote!(__type.expect(&__result);)));
        let call = self.call(action);
        // In `text.parse()`, the type of the error follows from that of the value. So rustc must read the wrapper first.
        let inference = self.needs_no_type().then(|| {
            quote!(if false {
                let __value = __type.value();
                return __rt::Ok(#call);
            })
        });
        quote_spanned!(generated_at(action.arrow)=> {
            let __type = __rt::Unwrapped(__rt::PhantomData);
            #inference
            let __value = __rt::in_own_frame(|| -> __rt::Result<_, #error> #block);
            __type.expect(&__value);
            let __value = __value?;
            __rt::Ok(#call)
        })
    }

    /// Whether rustc can read the wrapper before it knows the value's type. It cannot read `|value, _| value.len()`.
    fn needs_no_type(&self) -> bool {
        match syn::parse2(self.function.clone()) {
            Ok(Expr::Closure(closure)) => match closure.inputs.first() {
                Some(Pat::Type(_)) => true,
                Some(Pat::Ident(value)) => {
                    !looks_into(closure.body.to_token_stream(), &value.ident.to_string())
                }
                _ => false,
            },
            _ => true,
        }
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

/// Whether some code does anything with a variable but hand it on.
fn looks_into(code: TokenStream, name: &str) -> bool {
    let tokens = trees(code);
    tokens.iter().enumerate().any(|(index, token)| match token {
        TokenTree::Group(group) => looks_into(group.stream(), name),
        _ if is_word(Some(token), name) => {
            let stands_alone = |neighbour: Option<&TokenTree>| {
                neighbour.is_none() || matches!(mark(neighbour), Some(',' | ':'))
            };
            !(stands_alone(tokens[..index].last()) && stands_alone(tokens.get(index + 1)))
        }
        _ => false,
    })
}
