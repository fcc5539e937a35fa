//! From an analysed grammar to Rust.
//!
//! The user's code stands only in methods of its own, so none of it shares a
//! scope with a generated local. Generated items are in a `const _` block,
//! where `__rt` names the hidden module of the `foretoken` crate. Every generated
//! name starts with `__`: if the user has imported a constant or a variant named
//! `end`, Rust would read `let end` as a pattern, whatever its hygiene.
//!
//! No `#[allow]` here names a lint of rustc's, as that is an error in a crate that forbids the lint.
//! rustc passes over code that has the macro's span anyway.

mod bodies;
mod diagnostics;
mod docs;
mod engine;
mod entries;
mod external;
mod functions;
mod glue;
mod kinds;
mod lexer;
mod methods;
mod names;
mod rows;
mod rules;
mod tables;
mod types;
mod values;
mod views;
mod wrap;

pub(crate) use diagnostics::diagnostics;
use foretoken_core::format::{Engine, Id};
use foretoken_ir::signatures::Signatures;
use foretoken_ir::terminals::Terminals;
use foretoken_ir::views::View;
use foretoken_ir::{Parser, Parts};
use foretoken_syntax::Source;
use proc_macro2::{Literal, TokenStream};
use quote::{format_ident, quote};
use rows::Rows;
use syn::{DeriveInput, Generics, parse_quote};

use crate::tokens::attributes_named;

struct Emitter<'a> {
    source: &'a Source,
    item: &'a DeriveInput,
    terminals: Terminals,
    signatures: Signatures,
    views: Vec<View>,
    /// Empty after an error.
    parts: Parts,
    engine: Engine,
    /// The path of the `foretoken` crate.
    root: TokenStream,
    /// The `'input` parameter of a method, unless the struct has it.
    input: Option<TokenStream>,
}

pub(crate) fn parser(source: &Source, parser: Parser) -> Option<TokenStream> {
    Some(Emitter::new(source, source.item.as_ref()?, parser).all())
}

/// The actions and names of a `rules!`, for editors. rustc checks them in each grammar that uses them.
pub(crate) fn set(source: &Source, parser: Parser) -> TokenStream {
    let item = parse_quote!(
        struct __Unknown;
    );
    let emitter = Emitter::new(source, &item, parser);
    let root = &emitter.root;
    let code = [emitter.aliases(), emitter.names(), emitter.rules()];
    let incomplete = emitter.incomplete_actions();
    for_editors(&quote!(use #root::__private as __rt; #(#code)* #incomplete))
}

/// Items that rust-analyzer sees, and rustc does not. rustc does not know that `cfg`, and would warn of it.
fn for_editors(items: &TokenStream) -> TokenStream {
    quote! {
        #[allow(unexpected_cfgs)]
        const _: () = {
            #[cfg(rust_analyzer)]
            const _: () = { #items };
        };
    }
}

/// For an item that holds none of the user's code. Unlike rustc, clippy lints what a macro wrote.
fn quiet_clippy() -> TokenStream {
    quote!(#[allow(clippy::all, clippy::pedantic, clippy::nursery, clippy::restriction)])
}

impl<'a> Emitter<'a> {
    fn new(source: &'a Source, item: &'a DeriveInput, parser: Parser) -> Self {
        let has_input =
            item.generics.lifetimes().any(|parameter| parameter.lifetime.ident == "input");
        let parts = parser.parts.unwrap_or_default();
        Self {
            source,
            item,
            terminals: parser.terminals,
            signatures: parser.signatures,
            views: parser.views,
            engine: engine::choose(source, &parts),
            parts,
            root: source.crate_path.clone().unwrap_or_else(|| quote!(::foretoken)),
            input: (!has_input).then(|| quote!(<'input>)),
        }
    }

    fn all(&self) -> TokenStream {
        let root = &self.root;
        let conditions = attributes_named(&self.item.attrs, "cfg");
        let lints = attributes_named(&self.item.attrs, "allow");
        let item = self.documented_item();
        let kinds = self.kinds_and_views(&conditions);
        let aliases = self.aliases();
        let names = self.names();
        let rules = self.rules();
        let has_errors =
            self.source.grammar.is_incomplete || !self.signatures.incomplete.is_empty();
        let incomplete = has_errors.then(|| self.incomplete_actions()).flatten();
        let incomplete = incomplete.as_ref().map(for_editors);
        let external = self.external_tokens();
        let quiet = quiet_clippy();
        let machinery = self.machinery();
        quote! {
            #item
            #kinds
            #conditions
            #lints
            const _: () = {
                use #root::__private as __rt;

                #aliases
                #names
                #rules
                #incomplete
                #external

                #quiet
                const _: () = { #machinery };
            };
        }
    }

    /// The tables, the lexer and the engine, and the traits through which `core` reaches them.
    fn machinery(&self) -> TokenStream {
        let root = &self.root;
        let name = &self.item.ident;
        let (parameters, arguments, bounds) = self.item.generics.split_for_impl();
        let lexer = self.direct_lexer();
        let tables = self.tables(lexer.as_ref());
        let Rows { in_struct, in_values, in_language, functions: row_functions } =
            self.rows(lexer.as_ref());
        let values = self.values(in_values);
        let methods: Vec<_> = [self.evaluate()].into_iter().chain(in_struct).collect();
        let (declaration, methods) = self.hidden_methods(&format_ident!("__Engine"), &methods);
        let language = self.language(in_language);
        let entries = (0..self.signatures.entries.len()).map(|entry| self.entry(entry));
        quote! {
            use __rt::MayDeepen as _;

            #tables
            #row_functions
            #values
            #declaration
            #methods

            impl #parameters #name #arguments #bounds {
                /// The grammar's productions, FIRST, FOLLOW and LL(1) table.
                pub const GRAMMAR: #root::Grammar = #root::Grammar::new(__TABLES, __GRAMMAR);
            }

            #language
            #(#entries)*
        }
    }

    /// The `impl` of `Language`. `by_rows` are the methods that compiled rows take over.
    fn language(&self, by_rows: Option<TokenStream>) -> TokenStream {
        let root = &self.root;
        let name = &self.item.ident;
        let (parameters, arguments, bounds) = self.item.generics.split_for_impl();
        let input = self.input_type();
        let kind = self.kind_name();
        let kinds = self.kind_list();
        quote! {
            #[doc(hidden)]
            impl #parameters __rt::Language for #name #arguments #bounds {
                type Input = #input;
                type Kind = #kind;
                type Compiled = __Compiled;
                const KINDS: &'static [#kind] = #kinds;
                const STRUCTURE: &'static __rt::Structure = __STRUCTURE;
                const GRAMMAR: #root::Grammar = #root::Grammar::new(__TABLES, __GRAMMAR);
                #by_rows
            }
        }
    }

    /// The struct's generics, with `'input` among them.
    fn generics_with_input(&self) -> Generics {
        let mut generics = self.item.generics.clone();
        if self.input.is_some() {
            generics.params.insert(0, parse_quote!('input));
        }
        generics
    }

    /// `impl … #tokens for Struct`, with `'input` among the parameters.
    fn impl_with_input(&self, tokens: &TokenStream) -> TokenStream {
        let name = &self.item.ident;
        let generics = self.generics_with_input();
        let (parameters, _, _) = generics.split_for_impl();
        let (_, arguments, bounds) = self.item.generics.split_for_impl();
        quote!(impl #parameters #tokens for #name #arguments #bounds)
    }
}

/// An index as a number with no suffix.
fn number(id: impl Id) -> Literal {
    Literal::usize_unsuffixed(id.index())
}
