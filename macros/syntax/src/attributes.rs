//! Reading what attributes say.

use foretoken_core::format::Engine;
use foretoken_model::{Allow, Code, Fixity, Item, Name, Operator, Span};
use proc_macro2::{Ident, TokenStream, TokenTree};
use quote::ToTokens;
use syn::ext::IdentExt;
use syn::parse::{ParseStream, Parser};
use syn::punctuated::Punctuated;
use syn::{Attribute, LitInt, LitStr, Meta, Token};

use crate::known_attributes::{KNOWN, Place, places_of_builtin};
use crate::mistake::Mistake;
use crate::reader::Reader;

const OWN_LINTS: [&str; 2] = ["regex_like_literal", "stolen_text"];

#[derive(Default)]
pub(crate) struct Attributes {
    pub(crate) docs: TokenStream,
    /// Those that are Rust's: any on the struct, and lints on a rule.
    pub(crate) passed_on: Vec<Attribute>,
    pub(crate) allow: Allow,
    pub(crate) expectations: Vec<(Attribute, Allow)>,
    pub(crate) deprecation: Option<Attribute>,
    pub(crate) rewrite: bool,
    pub(crate) flat: bool,
    pub(crate) bytes: bool,
    pub(crate) ignore_case: bool,
    pub(crate) contextual: bool,
    pub(crate) reserved: bool,
    pub(crate) name: Option<Name>,
    pub(crate) soft: Option<Name>,
    pub(crate) indentation: Option<Span>,
    pub(crate) lines: Option<Span>,
    pub(crate) pop: bool,
    pub(crate) label: Option<String>,
    pub(crate) sample: Option<String>,
    pub(crate) priority: Option<i32>,
    pub(crate) scan: Option<Code>,
    pub(crate) resumable: bool,
    pub(crate) push: Option<Name>,
    pub(crate) lookahead: Option<(usize, Span)>,
    pub(crate) recover: Option<Code>,
    pub(crate) until: Vec<Item>,
    pub(crate) wrap: Option<Code>,
    pub(crate) operator: Option<Operator>,
    pub(crate) prefer: Option<Span>,
    pub(crate) greedy: Option<Span>,
}

impl Reader {
    /// Reports the attributes that are wrong, and leaves them out.
    pub(crate) fn interpret(&mut self, written: Vec<Attribute>, place: Place) -> Attributes {
        let mut attributes = Attributes::default();
        let mut seen = Vec::new();
        for attribute in written {
            let span = self.attribute_span(&attribute);
            let name = attribute.path().to_token_stream().to_string().replace(' ', "");
            match KNOWN.iter().find(|known| known.name == name) {
                Some(known) if !known.places.contains(&place) => {
                    self.report(Mistake::MisplacedAttribute(name, known.belongs_on).at(span))
                }
                Some(known) if seen.contains(&known.name) && name != "foretoken" => {
                    self.report(Mistake::Repeated(format!("#[{name}]")).at(span))
                }
                Some(known) => {
                    seen.push(known.name);
                    if self.read_known(&attribute, known.name, span, &mut attributes).is_none() {
                        self.report(Mistake::MalformedAttribute(known).at(span));
                    }
                }
                None => self.read_builtin(attribute, name, place, &mut attributes),
            }
        }
        attributes
    }

    pub(crate) fn attribute_span(&mut self, attribute: &Attribute) -> Span {
        let start = self.span(attribute.pound_token.span);
        self.span(attribute.bracket_token.span.close());
        self.since(start)
    }

    /// Reads an attribute that is not Foretoken's.
    fn read_builtin(
        &mut self,
        attribute: Attribute,
        name: String,
        place: Place,
        into: &mut Attributes,
    ) {
        let span = self.attribute_span(&attribute);
        match (name.as_str(), places_of_builtin(&name)) {
            (_, Some((places, belongs_on)))
                if place != Place::Struct && !places.contains(&place) =>
            {
                self.report(Mistake::MisplacedAttribute(name, belongs_on).at(span))
            }
            ("allow", _) => {
                into.allow = into.allow.or(own_warnings(&attribute));
                into.passed_on.push(with_rustc_lints(attribute));
            }
            _ if place == Place::Struct => into.passed_on.push(attribute),
            ("expect", _) if own_warnings(&attribute) != Allow::default() => {
                let warnings = own_warnings(&attribute);
                into.allow = into.allow.or(warnings);
                into.expectations.push((with_rustc_lints(attribute), warnings));
            }
            ("deprecated", _) if into.deprecation.is_some() => {
                self.report(Mistake::Repeated("#[deprecated]".to_string()).at(span))
            }
            ("deprecated", _) => into.deprecation = Some(attribute),
            ("doc", _) => attribute.to_tokens(&mut into.docs),
            (_, Some(_)) => into.passed_on.push(attribute),
            (_, None) => self.report(Mistake::UnknownAttribute(name, place).at(span)),
        }
    }

    /// Returns `None` if the attribute is malformed.
    fn read_known(
        &mut self,
        attribute: &Attribute,
        name: &str,
        span: Span,
        into: &mut Attributes,
    ) -> Option<()> {
        let flag = || matches!(attribute.meta, Meta::Path(_)).then_some(true);
        let text = || attribute.parse_args::<LitStr>().ok().map(|text| text.value());
        let number = || attribute.parse_args_with(signed).ok();
        let tokens =
            || attribute.parse_args::<TokenStream>().ok().filter(|tokens| !tokens.is_empty());
        match name {
            "foretoken" => {
                attribute.parse_args_with(|input: ParseStream<'_>| self.options(input)).ok()?
            }
            "rewrite" => into.rewrite = flag()?,
            "flat" => into.flat = flag()?,
            "bytes" => into.bytes = flag()?,
            "ignore_case" => into.ignore_case = flag()?,
            "contextual" => into.contextual = flag()?,
            "reserved" => into.reserved = flag()?,
            "indentation" => into.indentation = flag().map(|_| Some(span))?,
            "lines" => into.lines = flag().map(|_| Some(span))?,
            "resumable" => into.resumable = flag()?,
            "pop" => into.pop = flag()?,
            "prefer" => into.prefer = flag().map(|_| Some(span))?,
            "greedy" => into.greedy = flag().map(|_| Some(span))?,
            "label" => into.label = Some(text()?),
            "sample" => into.sample = Some(text()?),
            "priority" => into.priority = Some(number()?),
            "lookahead" => {
                let tokens =
                    usize::try_from(number()?).ok().filter(|tokens| (1..=4).contains(tokens))?;
                into.lookahead = Some((tokens, span));
            }
            "scan" => into.scan = Some(self.code(tokens()?)),
            "recover" => {
                let stand_in = self.stand_in(tokens()?)?;
                into.recover = Some(stand_in.value);
                into.until = stand_in.until;
            }
            "wrap" => into.wrap = Some(self.code(tokens()?)),
            "push" => into.push = Some(self.name_in(attribute)?),
            "name" => into.name = Some(self.name_in(attribute)?),
            "soft" => into.soft = Some(self.name_in(attribute)?),
            _ => {
                let fixity = Fixity::ALL.into_iter().find(|fixity| fixity.name() == name)?;
                if into
                    .operator
                    .replace(Operator { fixity, level: number()?.try_into().ok()?, span })
                    .is_some()
                {
                    self.report(Mistake::Repeated("an operator's attribute".to_string()).at(span));
                }
            }
        }
        Some(())
    }

    fn name_in(&mut self, attribute: &Attribute) -> Option<Name> {
        let name = attribute.parse_args_with(Ident::parse_any).ok()?;
        Some(Name { text: name.unraw().to_string(), span: self.span(name.span()) })
    }

    fn options(&mut self, input: ParseStream<'_>) -> syn::Result<()> {
        while !input.is_empty() {
            let key = input.call(Ident::parse_any)?;
            if key != "small" {
                input.parse::<Token![=]>()?;
            }
            match key.to_string().as_str() {
                "small" => self.source.grammar.is_small = true,
                "crate" => {
                    self.source.crate_path =
                        Some(input.call(syn::Path::parse_mod_style)?.into_token_stream())
                }
                "nodes" => {
                    (self.source.views_name, self.source.grammar.has_views) =
                        (Some(input.parse()?), true)
                }
                "engine" => {
                    let engine = match input.parse::<Ident>()?.to_string().as_str() {
                        "small_rows" => Engine::SmallRows,
                        "large_rows" => Engine::LargeRows,
                        "driver" => Engine::Driver,
                        "interpreter" => Engine::Interpreter,
                        _ => return Err(input.error("unknown engine")),
                    };
                    self.source.engine = Some(engine);
                    self.source.grammar.is_small |= engine == Engine::Interpreter;
                }
                "kind" => self.source.kind_name = Some(input.parse()?),
                _ => return Err(input.error("unknown option")),
            }
            input.parse::<Option<Token![,]>>()?;
        }
        Ok(())
    }
}

fn signed(input: ParseStream<'_>) -> syn::Result<i32> {
    input.parse::<LitInt>()?.base10_parse()
}

/// Foretoken's warnings that the lints in an `#[allow]` or an `#[expect]` cover.
fn own_warnings(attribute: &Attribute) -> Allow {
    let Meta::List(list) = &attribute.meta else { return Allow::default() };
    let names = |words: &[&str]| {
        list.tokens.clone().into_iter().any(|token| matches!(token, TokenTree::Ident(ident) if words.iter().any(|word| ident == word)))
    };
    Allow {
        unused: names(&["unused", "dead_code", "deprecated", "warnings"]),
        regex_like_literal: names(&[OWN_LINTS[0], "deprecated", "warnings"]),
        stolen_text: names(&[OWN_LINTS[1], "deprecated", "warnings"]),
    }
}

/// Replaces the lints that rustc does not know.
fn with_rustc_lints(mut attribute: Attribute) -> Attribute {
    let Meta::List(list) = &mut attribute.meta else { return attribute };
    if let Ok(lints) = Punctuated::<Meta, Token![,]>::parse_terminated.parse2(list.tokens.clone()) {
        // Foretoken's warnings are deprecations, and an empty `allow` is a warning itself.
        let rename = |lint: Meta| {
            if OWN_LINTS.iter().any(|name| lint.path().is_ident(name)) {
                quote::quote_spanned!(lint.path().segments[0].ident.span()=> deprecated)
            } else {
                lint.into_token_stream()
            }
        };
        let lints = lints.into_iter().map(rename);
        list.tokens = quote::quote!(#(#lints),*);
    }
    attribute
}
