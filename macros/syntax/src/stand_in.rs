//! The arguments of `#[recover(value, until = ";")]`.

use foretoken_model::{Code, Item, ItemKind, SPAN_PARAMETER};
use proc_macro2::{Delimiter, Group, Ident, Span, TokenStream, TokenTree};
use quote::quote_spanned;
use syn::parse::{ParseStream, Parser};

use crate::reader::{Reader, peek_string};

pub(crate) struct StandIn {
    pub(crate) value: Code,
    pub(crate) until: Vec<Item>,
}

impl Reader {
    /// Returns `None` if the arguments are malformed.
    pub(crate) fn stand_in(&mut self, arguments: TokenStream) -> Option<StandIn> {
        let mut tokens: Vec<TokenTree> = arguments.into_iter().collect();
        tokens.pop_if(|last| is_punct(last, ','));
        // No expression has `, name =` outside of its brackets.
        let starts_option = |three: &[TokenTree]| {
            is_punct(&three[0], ',')
                && matches!(three[1], TokenTree::Ident(_))
                && is_punct(&three[2], '=')
        };
        let mut until = Vec::new();
        if let Some(comma) = tokens.windows(3).position(starts_option) {
            let option = tokens.split_off(comma);
            if option[1].to_string() != "until" {
                return None;
            }
            until = self.until(&option[3..])?;
        }
        let value = with_span_parameter(tokens.into_iter().collect());
        (!value.is_empty()).then(|| StandIn { value: self.code(value), until })
    }

    /// Reads a token, or several with `|` between them.
    fn until(&mut self, tokens: &[TokenTree]) -> Option<Vec<Item>> {
        if let [TokenTree::Group(group)] = tokens
            && group.delimiter() == Delimiter::Parenthesis
        {
            return self.until(&Vec::from_iter(group.stream()));
        }
        let choices = tokens.split(|token| is_punct(token, '|'));
        choices
            .map(|choice| {
                let read = |input: ParseStream<'_>| Ok(self.token_item(input));
                read.parse2(choice.iter().cloned().collect()).ok().flatten()
            })
            .collect()
    }

    fn token_item(&mut self, input: ParseStream<'_>) -> Option<Item> {
        let start = self.here(input);
        let kind = if peek_string(input) {
            ItemKind::Pattern(self.pattern(input).ok()?)
        } else {
            ItemKind::Name(self.name(input, "a token").ok()?.0, Vec::new())
        };
        Some(Item::new(kind, self.since(start)))
    }
}

fn is_punct(token: &TokenTree, wanted: char) -> bool {
    matches!(token, TokenTree::Punct(punct) if punct.as_char() == wanted)
}

/// Puts a copy of the span parameter for each `@span`.
fn with_span_parameter(code: TokenStream) -> TokenStream {
    let mut tokens = Vec::new();
    for token in code {
        match token {
            TokenTree::Ident(word)
                if word == "span" && tokens.last().is_some_and(|last| is_punct(last, '@')) =>
            {
                tokens.pop();
                let place = Span::call_site().located_at(word.span());
                let parameter = Ident::new(SPAN_PARAMETER, place);
                tokens.extend(quote_spanned!(place=> #parameter.clone()));
            }
            TokenTree::Group(group) => {
                let mut inner = Group::new(group.delimiter(), with_span_parameter(group.stream()));
                inner.set_span(group.span());
                tokens.push(inner.into());
            }
            other => tokens.push(other),
        }
    }
    tokens.into_iter().collect()
}
