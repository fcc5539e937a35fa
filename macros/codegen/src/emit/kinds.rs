//! The enum of the kinds of node and token in a tree.

use std::collections::BTreeSet;

use foretoken_core::format::{Id, TerminalId};
use foretoken_model::camel_case;
use proc_macro2::{Ident, Span, TokenStream};
use quote::{ToTokens, format_ident, quote};

use super::Emitter;

#[rustfmt::skip]
const PUNCTUATION: [(char, &str); 36] = [
    (' ', "Space"), ('\n', "Newline"), ('\r', "Return"), ('\t', "Tab"), ('!', "Bang"), ('"', "Quote"),
    ('#', "Hash"), ('$', "Dollar"), ('%', "Percent"), ('&', "Amp"), ('\'', "Apostrophe"), ('(', "LParen"),
    (')', "RParen"), ('*', "Star"), ('+', "Plus"), (',', "Comma"), ('-', "Minus"), ('.', "Dot"),
    ('/', "Slash"), (':', "Colon"), (';', "Semicolon"), ('<', "Lt"), ('=', "Eq"), ('>', "Gt"),
    ('?', "Question"), ('@', "At"), ('[', "LBracket"), ('\\', "Backslash"), (']', "RBracket"), ('^', "Caret"),
    ('_', "Underscore"), ('`', "Backtick"), ('{', "LBrace"), ('|', "Pipe"), ('}', "RBrace"), ('~', "Tilde"),
];

impl Emitter<'_> {
    pub(super) fn kind_name(&self) -> Ident {
        self.source
            .kind_name
            .clone()
            .unwrap_or_else(|| format_ident!("{}Kind", self.item.ident, span = Span::call_site()))
    }

    pub(super) fn kind_enum(&self, visibility: &dyn ToTokens) -> TokenStream {
        let name = self.kind_name();
        let variants = self.variants();
        let summary = format!(" The kinds of node and token in a tree of `{}`.", self.item.ident);
        let variants = variants.iter().enumerate().map(|(kind, variant)| {
            let description = match self.terminals.all.get(kind) {
                Some(terminal) => terminal
                    .declaration
                    .and_then(|index| self.source.tokens.get(index))
                    .map(|token| &token.docs),
                None => {
                    self.source.rules.get(kind - self.terminals.all.len()).map(|rule| &rule.docs)
                }
            };
            match description.filter(|docs| !docs.is_empty() && !self.is_entry(kind)) {
                Some(docs) => quote!(#docs #variant),
                None => {
                    let docs = self.describe_kind(kind);
                    quote!(#[doc = #docs] #variant)
                }
            }
        });
        quote! {
            #[doc = #summary]
            #[derive(::core::clone::Clone, ::core::marker::Copy, ::core::fmt::Debug, ::core::cmp::PartialEq, ::core::cmp::Eq, ::core::cmp::PartialOrd, ::core::cmp::Ord, ::core::hash::Hash)]
            #[allow(clippy::upper_case_acronyms, clippy::enum_variant_names)]
            #visibility enum #name {
                #(#variants,)*
            }
        }
    }

    /// An entry's docs go on its method, and a doctest in them should run once.
    fn is_entry(&self, kind: usize) -> bool {
        kind.checked_sub(self.terminals.all.len()).is_some_and(|rule| {
            self.source.grammar.rules.get(rule).is_some_and(|rule| rule.is_entry)
        })
    }

    fn describe_kind(&self, kind: usize) -> String {
        match self.terminals.all.get(kind) {
            _ if kind == TerminalId::END.index() => {
                " A place where the parser recovered, or text that is no token.".to_string()
            }
            Some(terminal) if terminal.written.contains(['`', '\n', '\r']) => {
                " A token.".to_string()
            }
            Some(terminal) => format!(" The token `{}`.", terminal.written),
            None => match self.source.grammar.rules.get(kind - self.terminals.all.len()) {
                Some(rule) => format!(" The rule `{}`.", rule.name.text),
                None => " The alternatives that have this `#[name]`.".to_string(),
            },
        }
    }

    /// The variants, as `core` numbers them.
    pub(super) fn kind_list(&self) -> TokenStream {
        let name = self.kind_name();
        let variants = self.variants();
        quote!(&[#(#name::#variants),*])
    }

    pub(super) fn variants(&self) -> Vec<Ident> {
        let tokens =
            TerminalId::enumerate(&self.terminals.all).map(|(id, terminal)| {
                match &terminal.literal {
                    _ if id == TerminalId::END => "Error".to_string(),
                    _ if terminal.is_named => terminal.name.clone(),
                    _ if id == self.terminals.first_trivia && !self.terminals.are_external => {
                        "ByteOrderMark".to_string()
                    }
                    _ if id >= self.terminals.first_trivia => "Trivia".to_string(),
                    Some(text) if text.starts_with(|first: char| first.is_ascii_alphabetic()) => {
                        literal_name(text) + "Keyword"
                    }
                    Some(text) => literal_name(text),
                    None => "Pattern".to_string(),
                }
            });
        let mut names: Vec<_> = tokens.collect();
        for rule in &self.source.grammar.rules {
            names.push(camel_case(&rule.name.text));
        }
        for name in &self.source.grammar.alternative_names() {
            names.push(name.text.clone());
        }

        // `Error` keeps its name before a rule does, and a rule before a token.
        let mut taken = BTreeSet::new();
        let mut order = vec![TerminalId::END.index()];
        for word in &["Self", "self", "super", "crate", "_", "$crate", ""] {
            taken.insert(word.to_string());
        }
        order.extend(self.terminals.all.len()..names.len());
        order.extend(1..self.terminals.all.len());
        for &kind in &order {
            let base = names[kind].replace('$', "");
            let base = if base.starts_with(|first: char| first.is_alphabetic() || first == '_') {
                base
            } else {
                format!("_{base}")
            };
            let mut number = 1;
            names[kind].clone_from(&base);
            while !taken.insert(names[kind].clone()) {
                number += 1;
                names[kind] = format!("{base}{number}");
            }
        }
        let ident = |name: &String| {
            if name.starts_with(char::is_lowercase) {
                Ident::new_raw(name, Span::call_site())
            } else {
                Ident::new(name, Span::call_site())
            }
        };
        names.iter().map(ident).collect()
    }
}

fn literal_name(text: &str) -> String {
    let spell = |character: char| match PUNCTUATION.iter().find(|known| known.0 == character) {
        _ if character.is_ascii_alphanumeric() => character.to_string(),
        Some((_, name)) => format!("_{name}_"),
        None => format!("_U{:X}_", u32::from(character)),
    };
    camel_case(&text.chars().map(spell).collect::<Vec<_>>().concat())
}
