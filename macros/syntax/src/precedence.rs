//! Keeping the precedence of an expression that a `macro_rules!` has passed in.
//!
//! With `$e` as `1 + 2`, `$e * 2` is 6, because rustc puts `$e` in a group with no delimiters.
//! But it ignores such a group once a procedural macro has taken apart the tokens around it.
//! So before anything is read, each one that matters gets real parentheses.

use proc_macro2::{Delimiter, Group, Spacing, Span, TokenStream, TokenTree};
use syn::Expr;

/// The same tokens, with parentheses where an invisible group binds more tightly than its contents.
pub(crate) fn parenthesize(tokens: TokenStream) -> TokenStream {
    changed(&tokens).unwrap_or(tokens)
}

/// Returns `None` if nothing changes, so that the original tokens keep all their spans.
fn changed(tokens: &TokenStream) -> Option<TokenStream> {
    let mut trees: Vec<TokenTree> = tokens.clone().into_iter().collect();
    let mut has_changed = false;
    for index in 0..trees.len() {
        let TokenTree::Group(group) = &trees[index] else { continue };
        let inside = changed(&group.stream());
        let (delimiter, span) = if group.delimiter() == Delimiter::None
            && needs_parentheses(group, trees[..index].last(), trees.get(index + 1))
        {
            // Parentheses that come from a macro are never reported as unused.
            (Delimiter::Parenthesis, Span::mixed_site().located_at(group.span()))
        } else if inside.is_some() {
            (group.delimiter(), group.span())
        } else {
            continue;
        };
        let mut group = Group::new(delimiter, inside.unwrap_or_else(|| group.stream()));
        group.set_span(span);
        trees[index] = group.into();
        has_changed = true;
    }
    has_changed.then(|| trees.into_iter().collect())
}

/// The group may also be a type or a pattern that reads as an expression. Parentheses do those no harm.
fn needs_parentheses(group: &Group, before: Option<&TokenTree>, after: Option<&TokenTree>) -> bool {
    let separates = |token: Option<&TokenTree>| match token {
        Some(TokenTree::Punct(punct)) => matches!(punct.as_char(), ',' | ';'),
        other => other.is_none(),
    };
    if separates(before) && separates(after) {
        return false;
    }
    let is_before_postfix = match after {
        Some(TokenTree::Punct(punct)) => {
            punct.as_char() == '?' || (punct.as_char() == '.' && punct.spacing() == Spacing::Alone)
        }
        Some(TokenTree::Group(next)) => {
            matches!(next.delimiter(), Delimiter::Parenthesis | Delimiter::Bracket)
        }
        _ => false,
    };
    let mut parsed = syn::parse2(group.stream());
    while let Ok(Expr::Group(inner)) = parsed {
        parsed = Ok(*inner.expr);
    }
    match parsed {
        Ok(Expr::Unary(_) | Expr::Reference(_) | Expr::RawAddr(_) | Expr::Field(_)) => {
            is_before_postfix
        }
        // At the start of a statement, these would end at their last brace.
        Ok(Expr::If(_) | Expr::Match(_) | Expr::Unsafe(_) | Expr::Loop(_)) => {
            !separates(after) && matches!(after, Some(TokenTree::Punct(_)))
        }
        Ok(
            Expr::Assign(_)
            | Expr::Binary(_)
            | Expr::Break(_)
            | Expr::Cast(_)
            | Expr::Closure(_)
            | Expr::Range(_)
            | Expr::Return(_)
            | Expr::Struct(_),
        ) => true,
        _ => false,
    }
}
