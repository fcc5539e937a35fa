//! The Rust types of rules and tokens.

use foretoken_model::Type;
use proc_macro2::{Delimiter, Group, Ident, TokenStream, TokenTree};
use quote::{ToTokens, quote_spanned};
use syn::Lifetime;
use syn::parse::ParseStream;
use syn::parse::discouraged::Speculative;
use syn::visit_mut::VisitMut;

use crate::mistake::Mistake;
use crate::reader::{Reader, Result};

impl Reader {
    pub(crate) fn ty(&mut self, input: ParseStream<'_>) -> Result<Type> {
        let mut ty = self.parse(input)?;
        self.check_lifetimes(&mut ty);
        let tokens = name_lifetimes(ty.into_token_stream());
        let mut words = Vec::new();
        spell(tokens.clone(), &mut words);
        Ok(Type { code: self.code(tokens), text: words.join(" ") })
    }

    /// After an error, reading goes on at the rule's `=`, so that editors still see its actions.
    pub(crate) fn rule_type(&mut self, input: ParseStream<'_>) -> Type {
        let ahead = input.fork();
        match self.ty(&ahead) {
            Ok(ty) => {
                input.advance_to(&ahead);
                ty
            }
            Err(error) => {
                self.report(error);
                Self::skip_until(input, &['=', ';']);
                self.broken_type()
            }
        }
    }

    /// Stands for a type whose error has been reported. Nothing is checked against it.
    pub(crate) fn broken_type(&mut self) -> Type {
        Type { code: self.code(TokenStream::new()), text: String::new() }
    }

    /// A set of shared rules has no struct, so each grammar that uses it checks its lifetimes.
    fn check_lifetimes(&mut self, ty: &mut syn::Type) {
        let Some(item) = &self.source.item else { return };
        let mut declared = vec!["input".to_string(), "static".to_string(), "_".to_string()];
        declared.extend(
            item.generics.lifetimes().map(|parameter| parameter.lifetime.ident.to_string()),
        );
        let mut lifetimes = Lifetimes { declared, undeclared: Vec::new() };
        lifetimes.visit_type_mut(ty);
        if let Some(lifetime) = lifetimes.undeclared.first() {
            let span = self.span(lifetime.apostrophe);
            self.report(Mistake::UndeclaredLifetime(lifetime.to_string()).at(span));
        }
    }
}

/// Finds the undeclared lifetimes in a type, and puts `'input` in their place so that rustc does not report them again.
struct Lifetimes {
    declared: Vec<String>,
    undeclared: Vec<Lifetime>,
}

impl VisitMut for Lifetimes {
    /// A type can declare its own, with `for<'a>`.
    fn visit_lifetime_param_mut(&mut self, parameter: &mut syn::LifetimeParam) {
        self.declared.push(parameter.lifetime.ident.to_string());
    }

    fn visit_lifetime_mut(&mut self, lifetime: &mut Lifetime) {
        if !self.declared.contains(&lifetime.ident.to_string()) {
            self.undeclared.push(lifetime.clone());
            lifetime.ident = Ident::new("input", lifetime.ident.span());
        }
    }

    /// The length of an array can hold labels, which look like lifetimes.
    fn visit_expr_mut(&mut self, _: &mut syn::Expr) {}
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
