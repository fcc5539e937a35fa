//! The body of an action's method: the user's block, with what converts or checks its value.
//!
//! The checks turn the usual slips into errors that name the cure. `core/src/slips.rs` has their words.
//! All that is added stands at the action's arrow. Errors then point there, and an editor does not
//! take it for a part of the user's code.

use proc_macro2::{Delimiter, Group, Literal, Span, TokenStream, TokenTree};
use quote::{ToTokens, quote, quote_spanned};
use syn::Expr;

use crate::exits::Exits;
use crate::tokens::{ends, generated_at, is_word, mark, trees};

/// What is known of an action.
pub(super) struct Action<'a> {
    pub(super) block: &'a TokenStream,
    /// The first token of its arrow.
    pub(super) arrow: Span,
    /// The type of its value, unless its rule has none.
    pub(super) ty: Option<&'a TokenStream>,
    /// The same as the user has written it.
    pub(super) written_type: TokenStream,
}

impl Action<'_> {
    /// The body for `=>`. If it has a `?`, also a return type that compiles only where that is allowed.
    pub(super) fn infallible(&self) -> (TokenStream, Option<TokenStream>) {
        let mut exits = Exits::of(self.block.clone());
        // If the return type is an error, rustc says nothing more about the `?`.
        let result = exits.has_question_mark().then(|| {
            let ty = moved(self.ty.cloned().unwrap_or_else(|| quote!(())), self.arrow);
            quote_spanned!(generated_at(self.arrow)=> <#ty as __rt::AllowsQuestionMark>::It)
        });
        let Some(ty) = self.ty else {
            exits.convert_returns(&|value| Some(self.no_value(&value.to_token_stream())));
            return (self.no_value(&as_generated(exits.into_block())), result);
        };
        let check = |value: &Expr| self.needs_no_hint(value).then(|| self.no_result(value, ty));
        exits.convert_returns(&check);
        exits.convert_tails(&check);
        (exits.into_block(), result)
    }

    /// The body for `=>?`.
    ///
    /// With `type Error`, it is a plain function body. Without, any `Display` error
    /// must do, and one action may mix several. So the function's error is an
    /// `ActionError`. `?` converts to that by itself; the last expression and each
    /// `return` are converted here.
    /// `hint` is a statement that tells rustc more of the type of `__result`.
    pub(super) fn fallible(
        &self,
        error_type: Option<&TokenStream>,
        hint: Option<TokenStream>,
    ) -> TokenStream {
        if error_type.is_some() && self.ty.is_some() {
            return self.block.clone();
        }
        let place = generated_at(self.arrow);
        let convert = |result: TokenStream, is_conversion: bool| {
            let result = self.may_finish(&result);
            let value = quote_spanned!(place=> __result?);
            let (ty, value) = match self.ty {
                Some(ty) => (ty.clone(), value),
                None => (quote!(_), self.no_value(&value)),
            };
            let (error, inference) = match error_type {
                Some(error) => (error.clone(), None),
                None if is_conversion => (quote!(_), None),
                None => (quote!(_), Some(quote!(__rt::Returned(&__result).infer_error();))),
            };
            quote_spanned!(place=> {
                let __result: __rt::Result<#ty, #error> = #result;
                #hint
                #inference
                let __value = #value;
                __rt::Ok(__value)
            })
        };
        let mut exits = Exits::of(self.block.clone());
        exits
            .convert_returns(&|value| Some(convert(value.to_token_stream(), is_conversion(value))));
        let ends_in_conversion = exits.has_tail(is_conversion);
        convert(as_generated(exits.into_block()), ends_in_conversion)
    }

    /// Refuses a value in a rule that has no type.
    fn no_value(&self, value: &TokenStream) -> TokenStream {
        let value = self.may_finish(value);
        quote_spanned!(generated_at(self.arrow)=> {
            let __value = #value;
            __rt::Given::<_, ()>::of(&__value).verdict_without_type().pass(__value)
        })
    }

    /// Refuses a `Result` where the rule's type is another, and passes any other value on.
    fn no_result(&self, value: &Expr, ty: &TokenStream) -> TokenStream {
        // `(__value).0` reaches from the expression's first token to its last, and so will any other error.
        let (first, last) = ends(&value.to_token_stream());
        let mut tuple = Group::new(Delimiter::Parenthesis, quote!(__value));
        tuple.set_span(first);
        let mut field = Literal::usize_unsuffixed(0);
        field.set_span(last);
        let value = self.may_finish(&value.to_token_stream());
        quote_spanned!(generated_at(self.arrow)=> {
            let __value = #value;
            let __value = (__rt::Given::<_, #ty>::of(&__value).verdict().pass(__value),);
            #tuple.#field
        })
    }

    /// Keeps rustc from calling our code unreachable, after a value that always returns or panics.
    fn may_finish(&self, value: &TokenStream) -> TokenStream {
        quote_spanned!(generated_at(self.arrow)=> if true { #value } else { __rt::any_value() })
    }

    /// Whether an expression is a call that rustc can check without knowing the rule's type first.
    ///
    /// [`no_result`](Self::no_result) hides that type from it. rustc uses it only for the arguments of a
    /// call: to coerce one, as in `Some(Box::new(x))`, or to find the parameters of a closure.
    fn needs_no_hint(&self, value: &Expr) -> bool {
        let is_plain = |argument| is_plain(argument) && !may_hold_coercion(&self.written_type);
        match value {
            Expr::MethodCall(call) => match call.args.first() {
                // As in `.map(|x| …)`, where the receiver gives the closure's parameters.
                Some(Expr::Closure(_)) => call.args.len() == 1,
                _ => call.args.iter().all(is_plain),
            },
            Expr::Call(call) => !is_constructor(&call.func) && call.args.iter().all(is_plain),
            _ => false,
        }
    }
}

/// Whether an expression's error type follows from its value's type. Under `#[wrap]`, rustc learns
/// that only later, so such an error type looks open though it is not.
fn is_conversion(value: &Expr) -> bool {
    match value {
        Expr::MethodCall(call) if call.method == "map" => is_conversion(&call.receiver),
        Expr::MethodCall(call) => call.method == "parse" || call.method == "try_into",
        _ => false,
    }
}

/// Whether an argument has the same type whatever is expected of it.
fn is_plain(argument: &Expr) -> bool {
    match argument {
        Expr::Lit(_) | Expr::Path(_) | Expr::Field(_) | Expr::Index(_) | Expr::Macro(_) => true,
        Expr::Binary(_) | Expr::Cast(_) | Expr::Range(_) | Expr::Unary(_) => true,
        Expr::Reference(reference) => is_plain(&reference.expr),
        Expr::MethodCall(call) => call.args.iter().all(is_plain),
        Expr::Call(call) => call.args.iter().all(is_plain),
        _ => false,
    }
}

/// Whether a function is a tuple struct or a variant, and not one of `Result`'s.
fn is_constructor(function: &Expr) -> bool {
    let Expr::Path(function) = function else { return false };
    let name = function.path.segments.last().map(|last| last.ident.to_string()).unwrap_or_default();
    name.starts_with(char::is_uppercase) && name != "Ok" && name != "Err"
}

/// Whether something inside a type may be the result of a coercion. The type itself always may.
fn may_hold_coercion(ty: &TokenStream) -> bool {
    let is_target = |(index, token): (usize, &TokenTree)| match token {
        TokenTree::Group(group) => {
            let inner = group.stream();
            group.delimiter() == Delimiter::Bracket || may_hold_coercion(&quote!(,#inner))
        }
        TokenTree::Ident(name) if name.to_string().contains("Result") => true,
        _ if is_word(Some(token), "dyn") || is_word(Some(token), "fn") => true,
        _ => index > 0 && matches!(mark(Some(token)), Some('&' | '*')),
    };
    trees(ty.clone()).iter().enumerate().any(is_target)
}

/// The same block in braces of the macro's, which rustc does not call unneeded.
pub(super) fn as_generated(block: TokenStream) -> TokenStream {
    let generated = block.into_iter().map(|mut token| {
        token.set_span(generated_at(token.span()));
        token
    });
    generated.collect()
}

/// The same tokens, with the same meaning, at another place.
fn moved(tokens: TokenStream, place: Span) -> TokenStream {
    let moved = tokens.into_iter().map(|mut token| {
        token.set_span(token.span().located_at(place));
        token
    });
    moved.collect()
}
