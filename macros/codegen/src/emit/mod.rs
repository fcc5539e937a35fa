//! From an analysed grammar to Rust.
//!
//! The user's code stands only in methods of its own, so none of it shares a
//! scope with a generated local. Generated items are in a `const _` block,
//! where `__rt` names the hidden module of the `foretoken` crate. Every generated
//! name starts with `__`: if the user has imported a constant or a variant named
//! `end`, Rust would read `let end` as a pattern, whatever its hygiene.

mod diagnostics;
mod docs;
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
use foretoken_core::format::Id;
use foretoken_ir::signatures::Signatures;
use foretoken_ir::terminals::Terminals;
use foretoken_ir::views::View;
use foretoken_ir::{Parser, Parts, Profile};
use foretoken_syntax::Source;
use proc_macro2::{Literal, TokenStream};
use quote::quote;
use rows::Rows;
use syn::{DeriveInput, Generics, parse_quote};

use crate::tokens::attributes_named;

/// A debug build gets only the code that is quick to compile, and need not wait for the rest to be written.
const IS_DEBUG: bool = cfg!(debug_assertions) && !cfg!(feature = "always-routines");
pub(crate) const PROFILE: Profile = if IS_DEBUG { Profile::Debug } else { Profile::Release };

struct Emitter<'a> {
    source: &'a Source,
    item: &'a DeriveInput,
    terminals: Terminals,
    signatures: Signatures,
    views: Vec<View>,
    /// Empty after an error.
    parts: Parts,
    has_tables: bool,
    /// The path of the `foretoken` crate.
    root: TokenStream,
    /// The `'input` parameter of a method, unless the struct has it.
    input: Option<TokenStream>,
}

pub(crate) fn parser(source: &Source, parser: Parser) -> Option<TokenStream> {
    let item = source.item.as_ref()?;
    let has_input = item.generics.lifetimes().any(|parameter| parameter.lifetime.ident == "input");
    let emitter = Emitter {
        source,
        item,
        terminals: parser.terminals,
        signatures: parser.signatures,
        views: parser.views,
        has_tables: parser.parts.is_some(),
        parts: parser.parts.unwrap_or_default(),
        root: source.crate_path.clone().unwrap_or_else(|| quote!(::foretoken)),
        input: (!has_input).then(|| quote!(<'input>)),
    };
    Some(emitter.all())
}

impl Emitter<'_> {
    fn all(&self) -> TokenStream {
        let (root, name) = (&self.root, &self.item.ident);
        let (parameters, arguments, bounds) = self.item.generics.split_for_impl();
        let (conditions, lints) = (
            attributes_named(&self.item.attrs, "cfg"),
            attributes_named(&self.item.attrs, "allow"),
        );
        let lexer = self.direct_lexer();
        let (item, kinds, tables) = (
            self.documented_item(),
            self.kinds_and_views(&conditions),
            self.tables(lexer.is_some()),
        );
        let Rows { in_struct: parse_rows, in_values, in_language, functions: row_functions } =
            lexer.as_ref().and_then(|lexer| self.compiled_rows(lexer)).unwrap_or_default();
        let lexer = lexer.map(|lexer| lexer.code());
        let lex = lexer.is_some().then(|| {
            quote! {
                #[cfg_attr(not(debug_assertions), inline(always))]
                fn lex(__row: __rt::RowId, __mode: __rt::ModeId, __bytes: &[__rt::u8], __offset: __rt::usize, __barrier: __rt::usize) -> __rt::Found {
                    __lex(__row, __mode, __bytes, __offset, __barrier)
                }
            }
        });
        let evaluate = self.evaluate(in_values.is_some());
        let (values, has_routines) = (self.values(in_values), self.has_routines());
        let (kind, kind_list, input) = (self.kind_name(), self.kind_list(), self.input_type());
        let (handles, functions, external) =
            (self.handles(), self.functions(), self.external_tokens());
        let (token_rows, looks_ahead) = (self.token_rows(), self.parts.tables.tables.has_forks());
        let has_trials = !self.parts.tables.tables.trials.is_empty();
        let entries = (0..self.signatures.entries.len())
            .map(|entry| self.entry(entry, parse_rows.is_some(), token_rows.is_some()));
        quote! {
            #item
            #kinds
            #conditions
            #lints
            const _: () = {
                use #root::__private as __rt;

                #tables
                #lexer
                #row_functions
                #values

                impl #parameters #name #arguments #bounds {
                    /// The grammar's productions, FIRST, FOLLOW and LL(1) table.
                    #[allow(dead_code)]
                    pub const GRAMMAR: #root::Grammar = #root::Grammar::new(__TABLES, __GRAMMAR);
                    #handles
                    #functions
                    #evaluate
                    #parse_rows
                    #token_rows
                }

                impl #parameters __rt::Language for #name #arguments #bounds {
                    type Input = #input;
                    type Kind = #kind;
                    #[cfg(#has_routines)]
                    type Engine = __rt::Driver;
                    #[cfg(not(#has_routines))]
                    type Engine = __rt::Interpreter;
                    const KINDS: &'static [#kind] = #kind_list;
                    const TABLES: &'static __rt::Tables = __TABLES;
                    const STRUCTURE: &'static __rt::Structure = __STRUCTURE;
                    const GRAMMAR: #root::Grammar = #root::Grammar::new(__TABLES, __GRAMMAR);
                    const REPAIR: __rt::Repairer = __rt::repair;
                    const COMPLETE: __rt::Completer = __rt::complete;
                    const LOOKS_AHEAD: __rt::bool = #looks_ahead;
                    const HAS_TRIALS: __rt::bool = #has_trials;
                    #in_language
                }

                impl #parameters __rt::DirectLexer for #name #arguments #bounds {
                    #lex
                }

                #(#entries)*
                #external
            };
        }
    }

    /// A method for each entry rule.
    fn handles(&self) -> TokenStream {
        let root = &self.root;
        let handle = if self.terminals.are_external {
            quote!(#root::TokenParser)
        } else {
            quote!(#root::Parser)
        };
        let methods = self.signatures.entries.iter().enumerate().map(|(entry, &(rule, _))| {
            let (syntax, entry) = (&self.source.rules[rule], number(entry));
            let (visibility, name, docs) = (&syntax.visibility, &syntax.ident, self.entry_docs(rule));
            let unused = syntax.is_shared.then(|| quote!(#[allow(dead_code)]));
            quote! {
                #docs
                #[inline]
                #unused
                #[allow(non_snake_case, clippy::should_implement_trait, clippy::wrong_self_convention)]
                #visibility fn #name(&mut self) -> #handle<'_, Self, #entry> {
                    #handle::new(self)
                }
            }
        });
        quote!(#(#methods)*)
    }

    /// syn's `Clone` is a feature, which every user would wait for.
    fn copy_of_item(&self) -> DeriveInput {
        let item = self.item;
        parse_quote!(#item)
    }

    /// The struct's generics, with `'input` among them.
    fn generics_with_input(&self) -> Generics {
        let mut generics = self.copy_of_item().generics;
        if self.input.is_some() {
            generics.params.insert(0, parse_quote!('input));
        }
        generics
    }

    /// `impl … #tokens for Struct`, with `'input` among the parameters.
    fn impl_with_input(&self, tokens: &TokenStream) -> TokenStream {
        let (name, generics) = (&self.item.ident, self.generics_with_input());
        let ((parameters, _, _), (_, arguments, bounds)) =
            (generics.split_for_impl(), self.item.generics.split_for_impl());
        quote!(impl #parameters #tokens for #name #arguments #bounds)
    }

    fn entry(&self, entry: usize, has_rows: bool, has_token_rows: bool) -> TokenStream {
        let (output, token, index) =
            (self.ty(self.signatures.entries[entry].1), self.token_type(), number(entry));
        let header = self.impl_with_input(&quote!(__rt::Entry<'input, #token, #output, #index>));
        let value = quote!(and_then(|__results| __results.#index.ok_or(__rt::Failure::Input)));
        let token_rows = has_token_rows.then(|| {
            let has_routines = self.has_routines();
            quote! {
                #[cfg(#has_routines)]
                #[inline]
                fn parse_tokens<__Form>(&mut self, __tokens: impl ::core::iter::Iterator<Item: __rt::SpannedToken<#token, __Form>>, __max_depth: __rt::usize) -> __rt::Result<#output, __rt::Error> {
                    let mut __checker = __rt::Checker::new(__TABLES, __max_depth);
                    self.__parse_tokens(__tokens, #index, &mut __checker).#value.map_err(|__failure| __checker.error(__failure))
                }
            }
        });
        let parse_rows = has_rows.then(|| {
            quote! {
                #[inline]
                fn parse_text(&mut self, __entry: __rt::TextEntry, __text: __rt::Content<'input>) -> __rt::Result<#output, __rt::Failure> {
                    self.__parse_rows::<false>(__text, __rt::None, #index, __entry.max_depth).#value
                }
            }
        });
        let prefix_rows = (has_rows && rows::can_read_prefix(&self.parts.tables.tables)).then(|| {
            quote! {
                #[inline]
                fn parse_prefix(&mut self, __entry: __rt::TextEntry, __prefix: &mut __rt::Prefix<'_, 'input>) -> __rt::Result<#output, __rt::Failure> {
                    self.__parse_rows::<true>(__prefix.text, __rt::Some(__prefix), #index, __entry.max_depth).#value
                }
            }
        });
        let (name, (parameters, arguments, bounds)) =
            (&self.item.ident, self.item.generics.split_for_impl());
        let generate = (!self.has_tables || self.parts.can_generate[entry]).then(
            || quote!(impl #parameters __rt::Generate<#index> for #name #arguments #bounds {}),
        );
        quote! {
            #header {
                #[inline]
                fn evaluate<__Job: __rt::Job<'input, #token>>(&mut self, __job: __Job) -> (__Job::Output, __rt::Option<#output>) {
                    let (__output, __results) = self.__evaluate(#index, __job);
                    (__output, __results.#index)
                }
                #parse_rows
                #prefix_rows
                #token_rows
            }
            #generate
        }
    }
}

/// An index as a number with no suffix.
fn number(id: impl Id) -> Literal {
    Literal::usize_unsuffixed(id.index())
}
