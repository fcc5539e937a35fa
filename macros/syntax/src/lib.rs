//! From the tokens of a `grammar!` to the model, with the Rust in it set aside.
//!
//! This is an inner crate of `foretoken`, and its interface may change in any
//! release.

#![forbid(unsafe_code)]

mod attributes;
mod declarations;
mod habits;
mod items;
mod messages;
mod nesting;
mod reader;
mod rules;
mod types;

use foretoken_analysis::diagnostic::Diagnostic;
use foretoken_analysis::model::{self, Code, Grammar};
use proc_macro2::{Ident, Span, TokenStream};
use syn::parse::{ParseStream, Parser};
use syn::{Attribute, DeriveInput, Visibility};

use reader::Reader;

/// A `grammar!` that has been read, as far as its errors allow.
#[derive(Default)]
pub struct Source {
    /// The grammar.
    pub grammar: Grammar,
    /// The struct, without Foretoken's attributes.
    pub item: Option<DeriveInput>,
    /// `#[foretoken(crate = path)]`.
    pub crate_path: Option<TokenStream>,
    /// `#[foretoken(kind = Name)]`.
    pub kind_name: Option<Ident>,
    /// `type Error = …;`.
    pub error_type: Option<TokenStream>,
    /// The type of `extern tokens`.
    pub token_type: Option<TokenStream>,
    /// One for each of the grammar's rules.
    pub rules: Vec<RuleSyntax>,
    /// One for each of the grammar's tokens.
    pub tokens: Vec<TokenSyntax>,
    /// If there are any, the grammar is incomplete.
    pub errors: Vec<Diagnostic>,
    spans: Vec<Span>,
    code: Vec<TokenStream>,
}

/// What the model leaves out of a rule.
pub struct RuleSyntax {
    /// Its name, raw if it is a keyword.
    pub ident: Ident,
    /// Its visibility.
    pub visibility: Visibility,
    /// Its doc comments.
    pub docs: Vec<Attribute>,
    /// Its lint attributes, which are for its actions.
    pub lints: Vec<Attribute>,
}

/// What the model leaves out of a token.
#[derive(Default)]
pub struct TokenSyntax {
    /// Its doc comments.
    pub docs: Vec<Attribute>,
    /// The Rust pattern of an `extern` token.
    pub pattern: TokenStream,
    /// The block that gives an `extern` token's value.
    pub value: Option<Code>,
}

impl Source {
    /// Reads the input of a `grammar!`.
    pub fn read(tokens: TokenStream) -> Self {
        let mut reader = Reader::default();
        if let Some((span, limit)) = nesting::too_deep(&tokens) {
            let span = reader.span(span);
            reader.source.errors.push(messages::tokens_too_deep(span, limit));
            return reader.source;
        }
        let read = |input: ParseStream<'_>| {
            reader.grammar(input);
            Ok(())
        };
        // After an error, syn also objects to the tokens that were passed over.
        if let Err(error) = read.parse2(tokens)
            && reader.source.errors.is_empty()
        {
            let error = reader.adopt(error);
            reader.source.errors.push(error);
        }
        reader.source
    }

    /// The first and last token of a place.
    pub fn spans(&self, span: model::Span) -> (Span, Span) {
        let at =
            |index: u32| self.spans.get(index as usize).copied().unwrap_or_else(Span::call_site);
        (at(span.first), at(span.last))
    }

    /// A piece of Rust.
    pub fn code(&self, code: Code) -> &TokenStream {
        &self.code[code.0]
    }
}
