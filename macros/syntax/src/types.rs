//! The Rust types of rules and tokens.

use foretoken_model::Type;
use proc_macro2::{Delimiter, Group, Ident, TokenStream, TokenTree};
use quote::{ToTokens, quote_spanned};
use syn::parse::ParseStream;

use crate::reader::{Reader, Result};

impl Reader {
    pub(crate) fn ty(&mut self, input: ParseStream<'_>) -> Result<Type> {
        let tokens = name_lifetimes(self.parse::<syn::Type>(input)?.into_token_stream());
        let mut words = Vec::new();
        spell(tokens.clone(), &mut words);
        Ok(Type { code: self.code(tokens), text: words.join(" ") })
    }
}

/// Writes `'input` for the lifetimes that are left out. In an action's
/// signature they would borrow from `self`, which is never what is meant.
fn name_lifetimes(tokens: TokenStream) -> TokenStream {
    let tokens: Vec<_> = tokens.into_iter().collect();
    let is_punct = |token: Option<&TokenTree>, wanted| matches!(token, Some(TokenTree::Punct(punct)) if punct.as_char() == wanted);
    let mut named = TokenStream::new();
    // A function type has its own rules for what is left out. While in one,
    // this counts the `<` that are open within it.
    let mut function_angles: Option<usize> = None;
    for (index, token) in tokens.iter().enumerate() {
        function_angles = function_angles.and_then(|open| match token {
            TokenTree::Punct(punct) => match punct.as_char() {
                '<' => Some(open + 1),
                '>' if !is_punct(tokens[..index].last(), '-') => open.checked_sub(1),
                '+' | ',' if open == 0 => None,
                _ => Some(open),
            },
            _ => Some(open),
        });
        match token {
            _ if function_angles.is_some() => token.to_tokens(&mut named),
            TokenTree::Punct(punct)
                if punct.as_char() == '&' && !is_punct(tokens.get(index + 1), '\'') =>
            {
                named.extend(quote_spanned!(punct.span()=> &'input))
            }
            TokenTree::Ident(ident) if ident == "_" && is_punct(tokens[..index].last(), '\'') => {
                Ident::new("input", ident.span()).to_tokens(&mut named)
            }
            TokenTree::Group(group)
                if group.delimiter() != Delimiter::Brace
                    && !is_punct(tokens[..index].last(), '!') =>
            {
                let mut inner = Group::new(group.delimiter(), name_lifetimes(group.stream()));
                inner.set_span(group.span());
                inner.to_tokens(&mut named);
            }
            _ => {
                let is_function = matches!(token, TokenTree::Ident(ident) if ["fn", "Fn", "FnMut", "FnOnce"].iter().any(|word| ident == word));
                function_angles = is_function.then_some(0);
                token.to_tokens(&mut named);
            }
        }
    }
    named
}

fn spell(tokens: TokenStream, words: &mut Vec<String>) {
    for token in tokens {
        let TokenTree::Group(group) = token else {
            words.push(token.to_string());
            continue;
        };
        let brackets = match group.delimiter() {
            Delimiter::Parenthesis => Some(("(", ")")),
            Delimiter::Bracket => Some(("[", "]")),
            Delimiter::Brace => Some(("{", "}")),
            Delimiter::None => None,
        };
        words.extend(brackets.map(|brackets| brackets.0.to_string()));
        spell(group.stream(), words);
        words.extend(brackets.map(|brackets| brackets.1.to_string()));
    }
}
