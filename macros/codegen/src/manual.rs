//! A page of the manual, as the docs of a module.
//!
//! The pages are plain Markdown whose links lead to one another's files. In rustdoc, each page is a
//! module of `foretoken::manual`, so the links must lead there.

use std::path::Path;
use std::{env, fs};

use proc_macro2::TokenStream;
use quote::quote;
use syn::Ident;

/// For the name of a page in `docs/`, its module.
pub fn manual_page(name: TokenStream) -> TokenStream {
    let module = |name: Ident| {
        let path = format!("docs/{name}.md");
        let root = env::var_os("CARGO_MANIFEST_DIR").unwrap_or_default();
        let page = fs::read_to_string(Path::new(&root).join(&path)).map_err(|error| {
            syn::Error::new(name.span(), format!("cannot read {path}: {error}"))
        })?;
        let docs = with_rustdoc_links(&page);
        Ok(quote! {
            #[doc = #docs]
            pub mod #name {
                // Cargo then knows that the docs depend on this file.
                const _: &str = include_str!(concat!("../", #path));
            }
        })
    };
    syn::parse2(name).and_then(module).unwrap_or_else(syn::Error::into_compile_error)
}

fn with_rustdoc_links(page: &str) -> String {
    let mut is_code = false;
    let mut docs = String::new();
    for line in page.lines() {
        is_code ^= line.trim_start().starts_with("```");
        docs += &if is_code { line.to_string() } else { relink(line) };
        docs.push('\n');
    }
    docs
}

/// A link to any other file of the repository has nothing to lead to, and becomes its text.
fn relink(line: &str) -> String {
    let mut output = String::new();
    let mut rest = line;
    while let Some((before, after)) = rest.split_once("](") {
        let is_in_code = (output.matches('`').count() + before.matches('`').count()) % 2 == 1;
        let link =
            split_at_opening_bracket(before).zip(after.split_once(')')).filter(|_| !is_in_code);
        let Some(((start, text), (target, tail))) = link else {
            output += &format!("{before}](");
            rest = after;
            continue;
        };
        output += &match rustdoc_target(target) {
            Some(target) => format!("{start}[{text}]({target})"),
            None => format!("{}{text}", start.trim_end_matches('!')),
        };
        rest = tail;
    }
    output + rest
}

/// What comes before the last `[` that is still open, and what comes after it.
fn split_at_opening_bracket(text: &str) -> Option<(&str, &str)> {
    let mut depth = 1;
    let (index, _) = text.rmatch_indices(['[', ']']).find(|&(_, bracket)| {
        depth += if bracket == "]" { 1 } else { -1 };
        depth == 0
    })?;
    Some((&text[..index], &text[index + 1..]))
}

fn rustdoc_target(target: &str) -> Option<String> {
    if target.starts_with('#') || target.contains("://") {
        return Some(target.to_string());
    }
    let (page, anchor) = target.split_once(".md").filter(|(page, _)| !page.contains('/'))?;
    Some(format!("crate::manual::{page}{anchor}"))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn links_lead_to_modules_and_code_is_left_alone() {
        let cases = [
            (
                "[a](lexer.md), [b](errors.md#repairs)",
                "[a](crate::manual::lexer), [b](crate::manual::errors#repairs)",
            ),
            (
                "[`#[lines]`](lexer.md#lines) [c](#d)",
                "[`#[lines]`](crate::manual::lexer#lines) [c](#d)",
            ),
            (
                "see [`calc.rs`](../examples/calc.rs) and ![a picture](page.png)",
                "see `calc.rs` and a picture",
            ),
            ("`[a-z](b.md)` [c](d.md)", "`[a-z](b.md)` [c](crate::manual::d)"),
            ("```rust\nf[0](a.md)\n```", "```rust\nf[0](a.md)\n```"),
        ];
        for (page, docs) in cases {
            assert_eq!(with_rustdoc_links(page).trim_end(), docs);
        }
    }
}
