//! The constant tables, and the functions that they point to.

use proc_macro2::TokenStream;
use quote::{ToTokens, format_ident, quote};

use super::Emitter;
use crate::literal::{LEXER_CODE, Literal};
use crate::tokens::without_self;

impl Emitter<'_> {
    pub(super) fn tables(&self, has_direct_lexer: bool) -> TokenStream {
        let all = &self.compiled.tables;
        let [tables, structure, grammar] =
            [constant(&all.tables), constant(&all.structure), constant(&all.grammar)];
        let (input, argument) = (
            self.input_type(),
            if self.source.grammar.is_bytes { quote!(__bytes) } else { quote!(__text) },
        );
        let scanners = (self.compiled.dfa.scanners.iter()).map(|&code| {
            let scan =
                without_self(self.source.code(code).clone(), &self.item.ident.to_token_stream());
            quote!(|__bytes, __text| {
                let __scan: fn(&#input) -> __rt::Result<__rt::usize, &'static __rt::str> = #scan;
                __scan(#argument)
            })
        });
        let direct = if has_direct_lexer { quote!(__rt::Some(__lex)) } else { quote!(__rt::None) };
        let extension = |is_needed, name| if is_needed { name } else { quote!(None) };
        let has_trials = !all.tables.trials.is_empty();
        let layout = extension(all.tables.lexer.layout.is_some(), quote!(LAYOUT));
        let forks = extension(all.tables.has_forks(), quote!(FORKS));
        let trials = extension(has_trials, quote!(TRIALS));
        let trial_errors = extension(has_trials, quote!(TRIAL_ERRORS));
        let code = format_ident!("{LEXER_CODE}");
        quote! {
            const #code: __rt::LexerCode = __rt::LexerCode {
                direct: #direct,
                scanners: &[#(#scanners),*],
                layout: __rt::#layout,
                forks: __rt::#forks,
                trials: __rt::#trials,
                trial_errors: __rt::#trial_errors,
            };
            static __TABLES: __rt::Tables = #tables;
            static __STRUCTURE: __rt::Structure = #structure;
            static __GRAMMAR: __rt::GrammarData = #grammar;
        }
    }
}

/// A table as a constant expression.
pub(super) fn constant(table: &dyn Literal) -> TokenStream {
    let table = table.to_tokens();
    quote!({
        #[allow(clippy::wildcard_imports)]
        use __rt::*;
        #table
    })
}
