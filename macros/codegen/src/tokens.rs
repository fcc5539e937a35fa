//! Small questions about Rust tokens, for the passes over the user's code.

use proc_macro2::{Group, Span, TokenStream, TokenTree};
use quote::{ToTokens, TokenStreamExt, quote};
use syn::Attribute;

pub(crate) fn is_word(token: Option<&TokenTree>, word: &str) -> bool {
    matches!(token, Some(TokenTree::Ident(ident)) if ident == word)
}

/// A token's character, if it is punctuation.
pub(crate) fn mark(token: Option<&TokenTree>) -> Option<char> {
    match token? {
        TokenTree::Punct(punct) => Some(punct.as_char()),
        _ => None,
    }
}

pub(crate) fn trees(tokens: TokenStream) -> Vec<TokenTree> {
    tokens.into_iter().collect()
}

pub(crate) fn stream(trees: &[TokenTree]) -> TokenStream {
    quote!(#(#trees)*)
}

/// The same brackets, at the same place, around other tokens.
pub(crate) fn regrouped(group: &Group, inside: TokenStream) -> TokenTree {
    let mut other = Group::new(group.delimiter(), inside);
    other.set_span(group.span());
    other.into()
}

/// Puts the struct's name for `Self`, in code that stands outside the struct's `impl`.
pub(crate) fn without_self(tokens: TokenStream, name: &TokenStream) -> TokenStream {
    let mut named = TokenStream::new();
    for token in tokens {
        match token {
            TokenTree::Ident(ident) if ident == "Self" => named.extend(name.clone()),
            TokenTree::Group(group) => {
                named.append(regrouped(&group, without_self(group.stream(), name)))
            }
            other => named.append(other),
        }
    }
    named
}

pub(crate) fn attributes_named(attributes: &[Attribute], name: &str) -> TokenStream {
    let mut named = TokenStream::new();
    for attribute in attributes {
        if attribute.path().is_ident(name) {
            attribute.to_tokens(&mut named);
        }
    }
    named
}

/// A span for generated code that stands at one of the user's tokens. rustc's lints pass over such code.
pub(crate) fn generated_at(place: Span) -> Span {
    Span::call_site().located_at(place)
}

/// The first and the last token of some code, where a bracket is a token.
pub(crate) fn ends(tokens: &TokenStream) -> (Span, Span) {
    let tokens = trees(tokens.clone());
    let first = match tokens.first() {
        Some(TokenTree::Group(group)) => group.span_open(),
        other => other.map_or_else(Span::call_site, TokenTree::span),
    };
    let last = match tokens.last() {
        Some(TokenTree::Group(group)) => group.span_close(),
        other => other.map_or_else(Span::call_site, TokenTree::span),
    };
    (first, last)
}

/// The tokens of some code, with those inside its brackets in place of the brackets.
pub(crate) fn flattened(tokens: TokenStream) -> Vec<TokenTree> {
    let flat = tokens.into_iter().flat_map(|token| match token {
        TokenTree::Group(group) => flattened(group.stream()),
        other => vec![other],
    });
    flat.collect()
}

pub(crate) fn is_snake_case(name: &str) -> bool {
    !name.contains(char::is_uppercase) && !name.contains("__")
}
