//! Finding the `return`s that leave an action.
//!
//! A `return` in a closure, an `async` block or an inner item leaves only that, so
//! those are passed over.

use proc_macro2::{Span, TokenStream, TokenTree};
use quote::{ToTokens, quote};
use syn::parse::Parser;
use syn::punctuated::Punctuated;
use syn::visit_mut::{self, VisitMut};
use syn::{Block, Expr, Item, Macro, Token};

use crate::tokens::is_word;

/// syn recurses on brackets, with large frames. An action that nests deeper is not parsed.
const MAX_DEPTH: usize = 64;

/// Takes a returned expression and the place of its `return`.
type Convert<'a> = &'a dyn Fn(TokenStream, Span) -> TokenStream;

/// Turns each `return x` that leaves the action into `return convert(x)`.
///
/// A block that does not parse stays as it is, so that rustc reports the mistake, and
/// editors keep working inside an action that is half typed.
pub(crate) fn convert_returns(block: TokenStream, convert: Convert<'_>) -> TokenStream {
    if !has_return(block.clone()) || depth(block.clone()) > MAX_DEPTH {
        return block;
    }
    let Ok(mut parsed) = syn::parse2::<Expr>(block.clone()) else { return block };
    Converter(convert).visit_expr_mut(&mut parsed);
    parsed.into_token_stream()
}

fn has_return(tokens: TokenStream) -> bool {
    tokens.into_iter().any(|token| match token {
        TokenTree::Group(group) => has_return(group.stream()),
        other => is_word(Some(&other), "return"),
    })
}

fn depth(tokens: TokenStream) -> usize {
    let depths = tokens.into_iter().map(|token| match token {
        TokenTree::Group(group) => depth(group.stream()) + 1,
        _ => 0,
    });
    depths.max().unwrap_or(0)
}

struct Converter<'a>(Convert<'a>);

impl VisitMut for Converter<'_> {
    fn visit_expr_mut(&mut self, expression: &mut Expr) {
        if matches!(expression, Expr::Closure(_) | Expr::Async(_)) {
            return;
        }
        visit_mut::visit_expr_mut(self, expression);
        // In `return return x`, the inner one is the one that leaves.
        if let Expr::Return(syn::ExprReturn { return_token, expr: Some(value), .. }) = expression
            && !matches!(**value, Expr::Return(_))
        {
            **value = Expr::Verbatim(self.0(value.to_token_stream(), return_token.span));
        }
    }

    fn visit_item_mut(&mut self, _: &mut Item) {}

    /// Looks into a macro whose arguments are expressions or statements, as most are.
    fn visit_macro_mut(&mut self, call: &mut Macro) {
        if !has_return(call.tokens.clone()) {
            return;
        }
        let arguments = Punctuated::<Expr, Token![,]>::parse_terminated.parse2(call.tokens.clone());
        if let Ok(mut arguments) = arguments {
            arguments.iter_mut().for_each(|argument| self.visit_expr_mut(argument));
            call.tokens = arguments.into_token_stream();
        } else if let Ok(mut statements) = Block::parse_within.parse2(call.tokens.clone()) {
            statements.iter_mut().for_each(|statement| self.visit_stmt_mut(statement));
            call.tokens = quote!(#(#statements)*);
        }
    }
}

#[cfg(test)]
mod tests {
    use quote::quote;

    use super::*;
    use crate::tokens::regrouped;

    /// In each case, `converted(…)` marks a value that the action itself returns.
    #[test]
    fn only_the_returns_of_the_action_itself_are_converted() {
        let cases = [
            "if a { return converted(Err(1)); } return converted(u8::from_str_radix(a, 16))",
            "match a { | A | B => return converted(f::<A, B>(x)), | C => return converted(<A as B<C, D>>::f()), }",
            "match a { A => return converted(a < b), B => return converted(a << b), C => return converted(c > d), }",
            "match a { A => return converted(a as P<A, B>), B => return converted((a as u8) <= b), C => 1 }",
            "f(|a, b| { return 1 }, move || return 2, &mut |a| -> R<A, B> { return 3 }, return converted(4))",
            "let f = |a| if a { return 1 } else { 2 }; return converted(f(|| return 3))",
            "let f = for<'a> |a: &'a u8| -> u8 { return 1 }; let g = #[inline] || return 2; return converted(3)",
            "match a { A => |a| |b| return 1, B => return converted(|a, b| return 2), }",
            "if a | b || c? | d { return converted(1) } if let A | B | C = a { return converted(2) }",
            "fn f<A, B>() -> R<A, B> { return 1 } let g: fn(u8) = h; if a { return converted(2) }",
            "let f = async { return 1 }; let g = async move { return 2 }; return converted(3)",
            "let Some(a) = b else { return converted(g(return converted(1))) }; assert!(a, return converted(2)); return;",
        ];
        for wanted in cases {
            let wanted: TokenStream = format!("{{ {wanted} }}").parse().unwrap();
            let found =
                convert_returns(unmarked(wanted.clone()), &|value, _| quote!(converted(#value)));
            let squeezed = |tokens: TokenStream| tokens.to_string().replace(' ', "");
            assert_eq!(squeezed(found), squeezed(wanted));
        }
    }

    #[test]
    fn an_action_that_is_half_typed_is_passed_on_as_it_is() {
        let block = quote!({ if a { return b. } let });
        let found = convert_returns(block.clone(), &|_, _| quote!(changed));
        assert_eq!(found.to_string(), block.to_string());
    }

    fn unmarked(tokens: TokenStream) -> TokenStream {
        let (mut output, mut is_marked) = (TokenStream::new(), false);
        for token in tokens {
            let follows_mark =
                std::mem::replace(&mut is_marked, is_word(Some(&token), "converted"));
            match token {
                TokenTree::Group(group) if follows_mark => output.extend(unmarked(group.stream())),
                TokenTree::Group(group) => {
                    output.extend([regrouped(&group, unmarked(group.stream()))])
                }
                other => output.extend((!is_marked).then_some(other)),
            }
        }
        output
    }
}
