//! A `grammar!` that has been read: the model, and the Rust that is set aside.

use std::collections::BTreeMap;

use foretoken_model::diagnostic::Diagnostic;
use foretoken_model::{self as model, Allow, Code, Grammar};
use proc_macro2::{Ident, Span, TokenStream};
use syn::{Attribute, DeriveInput, Visibility};

use crate::answers::Question;

/// A `grammar!` that has been read, as far as its errors allow.
#[derive(Default)]
pub struct Source {
    /// The grammar.
    pub grammar: Grammar,
    /// The struct, without Foretoken's attributes.
    pub item: Option<DeriveInput>,
    /// The struct's first token after the attributes.
    pub item_start: model::Span,
    /// `#[foretoken(crate = path)]`.
    pub crate_path: Option<TokenStream>,
    /// `#[foretoken(kind = Name)]`.
    pub kind_name: Option<Ident>,
    /// `#[foretoken(nodes = module)]`.
    pub views_name: Option<Ident>,
    /// `#[foretoken(engine = name)]`, by which Foretoken's own tests rule out the faster engines.
    pub engine: Option<foretoken_core::format::Engine>,
    /// `type Error = …;`.
    pub error_type: Option<TokenStream>,
    /// The type of `extern tokens`.
    pub token_type: Option<Code>,
    /// One for each of the grammar's rules.
    pub rules: Vec<RuleSyntax>,
    /// One for each of the grammar's tokens.
    pub tokens: Vec<TokenSyntax>,
    /// The header, if it is a `rules!`.
    pub header: Option<SetHeader>,
    /// If there is one, the grammar is incomplete until it is read with the answer.
    pub question: Option<Question>,
    /// If there are any, the grammar is incomplete.
    pub errors: Vec<Diagnostic>,
    pub(crate) spans: Vec<Span>,
    pub(crate) code: Vec<TokenStream>,
    pub(crate) arrows: BTreeMap<Code, model::Span>,
}

/// The start of a `rules!`, and the tokens after it.
pub struct SetHeader {
    /// Those that are Rust's.
    pub attributes: Vec<Attribute>,
    /// Who may use it.
    pub visibility: Visibility,
    /// Its name.
    pub ident: Ident,
    /// All its declarations.
    pub declarations: TokenStream,
}

/// What the model leaves out of a rule.
pub struct RuleSyntax {
    /// Its name, raw if it is a keyword.
    pub ident: Ident,
    /// Whether it comes from a `use`.
    pub is_shared: bool,
    /// Its first token after the attributes.
    pub start: model::Span,
    /// Its own `#[lookahead]`.
    pub lookahead: Option<model::Span>,
    /// Its visibility.
    pub visibility: Visibility,
    /// Its doc comments.
    pub docs: TokenStream,
    /// Its lint attributes, but for those in `expectations`.
    pub lints: Vec<Attribute>,
    /// Each `#[expect]` that a warning of Foretoken's may fulfil, with the warnings that would.
    pub expectations: Vec<(Attribute, Allow)>,
    /// Its `#[deprecated]`.
    pub deprecation: Option<Attribute>,
}

/// What the model leaves out of a token.
#[derive(Default)]
pub struct TokenSyntax {
    /// Its doc comments.
    pub docs: TokenStream,
    /// Whether it comes from a `use`.
    pub is_shared: bool,
    /// The Rust pattern of an `extern` token.
    pub pattern: TokenStream,
    /// The block that gives an `extern` token's value.
    pub value: Option<Code>,
}

impl Source {
    /// The first and last token of a place.
    pub fn spans(&self, span: model::Span) -> (Span, Span) {
        let at =
            |index: u32| self.spans.get(index as usize).copied().unwrap_or_else(Span::call_site);
        (at(span.first), at(span.last))
    }

    /// The first and last token of the `=>` or `=>?` before a piece of Rust, if that is an action.
    pub fn arrow(&self, code: Code) -> Option<(Span, Span)> {
        self.arrows.get(&code).map(|&arrow| self.spans(arrow))
    }

    /// A piece of Rust.
    pub fn code(&self, code: Code) -> &TokenStream {
        &self.code[code.0]
    }
}
