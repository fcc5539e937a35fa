//! The rustdoc of the struct and its methods.

use std::fmt::Write;

use foretoken_core::format::{Id, TerminalId};
use foretoken_ir::{RuleSets, TerminalSet};
use foretoken_model::{RuleId, Token};
use foretoken_syntax::TokenSyntax;
use proc_macro2::TokenStream;
use quote::{ToTokens, quote};
use syn::parse_quote;

use super::Emitter;

/// Members of a set that the docs list.
const MAX_LISTED: usize = 40;

impl Emitter<'_> {
    pub(super) fn documented_item(&self) -> TokenStream {
        let mut item = self.item.clone();
        let has_docs = item.attrs.iter().any(|attribute| attribute.path().is_ident("doc"));
        let summary = if has_docs { "" } else { " A parser, generated from a grammar." };
        let grammar = fenced(&self.grammar_listing());
        item.attrs.push(parse_quote!(#[doc = #summary]));
        let section = format!("\n # Grammar\n\n{grammar}");
        item.attrs.push(parse_quote!(#[doc = #section]));
        item.into_token_stream()
    }

    pub(super) fn rule_docs(&self, rule: RuleId) -> TokenStream {
        let docs = &self.source.rules[rule].docs;
        let needs_summary = docs.is_empty() && self.source.grammar.rules[rule].is_entry;
        let summary = if needs_summary { " A parser that starts from this rule." } else { "" };
        let listing = format!("\n{}", fenced(&self.rule_listing(rule)));
        quote! {
            #docs
            #[doc = #summary]
            #[doc = #listing]
        }
    }

    fn grammar_listing(&self) -> String {
        let mut listing = String::new();
        for fragment in &self.source.grammar.fragments {
            let _ = writeln!(listing, "fragment {} = {};", fragment.name.text, fragment.pattern);
        }
        for token in self.source.grammar.tokens.iter().filter_map(token_listing) {
            let _ = writeln!(listing, "{token}");
        }
        let mut instances = vec![Vec::new(); self.source.rules.len()];
        for sets in &self.parts.sets {
            instances[sets.rule].push(sets);
        }
        for (rule, instances) in RuleId::enumerate(&instances) {
            let _ = writeln!(listing, "\n{}", self.rule_listing(rule));
            for RuleSets { name, nullable, first, follow, .. } in instances {
                let empty = if *nullable { " ε" } else { "" };
                let _ = writeln!(listing, "    // FIRST({name}):{}{empty}", self.members(first));
                let _ = writeln!(listing, "    // FOLLOW({name}):{}", self.members(follow));
            }
        }
        listing.trim().to_string()
    }

    fn rule_listing(&self, rule: RuleId) -> String {
        let rule = &self.source.grammar.rules[rule];
        if rule.alternatives.len() > 1 { format!("{rule:#}") } else { rule.to_string() }
    }

    fn members(&self, set: &TerminalSet) -> String {
        let members = set.members();
        let mut text = String::new();
        let listed = members.strip_prefix(&[TerminalId::END]).unwrap_or(&members);
        for &terminal in &listed[..listed.len().min(MAX_LISTED)] {
            text.push(' ');
            text.push_str(&self.terminals.all[terminal].written);
        }
        text + if members.len() > MAX_LISTED { " …" } else { "" }
            + if set.contains(TerminalId::END) { " $" } else { "" }
    }
}

pub(super) fn token_docs(token: &Token, syntax: &TokenSyntax) -> TokenStream {
    let docs = &syntax.docs;
    let listing = token_listing(token).map(|listing| format!("\n{}", fenced(&listing))).into_iter();
    quote!(#docs #(#[doc = #listing])*)
}

fn token_listing(token: &Token) -> Option<String> {
    let keyword = if token.is_skip { "skip" } else { "token" };
    let name = token.name.as_ref().map(|name| format!("{} = ", name.text)).unwrap_or_default();
    Some(format!("{keyword} {name}{};", token.pattern.as_ref()?))
}

/// A code block that no backticks in the text can end. Lines are indented as doc comments are.
fn fenced(text: &str) -> String {
    let mut fence = "```".to_string();
    while text.contains(&fence) {
        fence.push('`');
    }
    format!(" {fence}text\n {}\n {fence}", text.replace('\r', "").replace('\n', "\n "))
}
