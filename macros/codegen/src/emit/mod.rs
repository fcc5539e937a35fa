//! From an analysed grammar to Rust.
//!
//! The user's code stands only in methods of its own, so none of it shares a
//! scope with a generated local. Generated items are in a `const _` block,
//! where `__rt` names the hidden module of the `foretoken` crate. Every generated
//! name starts with `__`: if the user has imported a constant or a variant named
//! `end`, Rust would read `let end` as a pattern, whatever its hygiene.

mod diagnostics;
mod docs;
mod engine;
mod entries;
mod external;
mod fallible;
mod functions;
mod glue;
mod kinds;
mod lexer;
mod rows;
mod tables;
mod types;
mod values;
mod views;

pub(crate) use diagnostics::diagnostics;
use foretoken_core::format::{Engine, Id};
use foretoken_ir::signatures::Signatures;
use foretoken_ir::terminals::Terminals;
use foretoken_ir::views::View;
use foretoken_ir::{Parser, Parts};
use foretoken_syntax::Source;
use proc_macro2::{Literal, TokenStream};
use quote::quote;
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
    let item = source.item.as_ref()?;
    let has_input = item.generics.lifetimes().any(|parameter| parameter.lifetime.ident == "input");
    let parts = parser.parts.unwrap_or_default();
    let emitter = Emitter {
        source,
        item,
        terminals: parser.terminals,
        signatures: parser.signatures,
        views: parser.views,
        engine: engine::choose(source, &parts),
        parts,
        root: source.crate_path.clone().unwrap_or_else(|| quote!(::foretoken)),
        input: (!has_input).then(|| quote!(<'input>)),
    };
    Some(emitter.all())
}

impl Emitter<'_> {
    fn all(&self) -> TokenStream {
        let root = &self.root;
        let name = &self.item.ident;
        let (parameters, arguments, bounds) = self.item.generics.split_for_impl();
        let conditions = attributes_named(&self.item.attrs, "cfg");
        let lints = attributes_named(&self.item.attrs, "allow");

        let item = self.documented_item();
        let kinds = self.kinds_and_views(&conditions);
        let lexer = self.direct_lexer();
        let tables = self.tables(lexer.as_ref());
        let Rows { in_struct, in_values, in_language, functions: row_functions } =
            self.rows(lexer.as_ref());
        let values = self.values(in_values);
        let handles = self.handles();
        let actions = self.functions();
        let evaluate = self.evaluate();
        let language = self.language(in_language);
        let entries = (0..self.signatures.entries.len()).map(|entry| self.entry(entry));
        let external = self.external_tokens();
        quote! {
            #item
            #kinds
            #conditions
            #lints
            const _: () = {
                use #root::__private as __rt;
                #[allow(unused_imports)]
                use __rt::MayDeepen as _;

                #tables
                #row_functions
                #values

                impl #parameters #name #arguments #bounds {
                    /// The grammar's productions, FIRST, FOLLOW and LL(1) table.
                    #[allow(dead_code)]
                    pub const GRAMMAR: #root::Grammar = #root::Grammar::new(__TABLES, __GRAMMAR);
                    #handles
                    #actions
                    #evaluate
                    #in_struct
                }

                #language
                #(#entries)*
                #external
            };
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
