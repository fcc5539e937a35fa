//! The constant tables, and the functions that they point to.

use proc_macro2::TokenStream;
use quote::{ToTokens, format_ident, quote};

use super::Emitter;
use crate::literal::{LEXER_CODE, Literal};
use crate::tokens::without_self;

impl Emitter<'_> {
    pub(super) fn tables(&self, has_direct_lexer: bool) -> TokenStream {
        let all = &self.parts.tables;
        let [tables, structure, grammar] =
            [constant(&all.tables), constant(&all.structure), constant(&all.grammar)];
        let scanners = (self.parts.scanners.iter())
            .map(|&(code, is_resumable)| self.scanner(self.source.code(code), is_resumable));
        let direct = if has_direct_lexer { quote!(__rt::Some(__lex)) } else { quote!(__rt::None) };
        let extension = |is_needed, name| if is_needed { name } else { quote!(None) };
        let has_trials = !all.tables.trials.is_empty();
        let dead_ends = extension(all.tables.lexer.overshoots, quote!(DEAD_ENDS));
        let modes = extension(all.tables.lexer.has_modes(), quote!(MODES));
        let feature_errors = extension(all.tables.lexer.has_features(), quote!(FEATURE_ERRORS));
        let layout = extension(all.tables.lexer.layout.is_some(), quote!(LAYOUT));
        let memo = extension(all.tables.has_long_returns, quote!(MEMO));
        let probes = if all.tables.has_forks() { quote!(FORKS) } else { memo };
        let trials = extension(has_trials, quote!(TRIALS));
        let trial_errors = extension(has_trials, quote!(TRIAL_ERRORS));
        let code = format_ident!("{LEXER_CODE}");
        // For a static that is no reference, rustc would compile the code to drop each of its lists.
        quote! {
            const #code: __rt::LexerCode = __rt::LexerCode {
                direct: #direct,
                scanners: &[#(#scanners),*],
                dead_ends: __rt::#dead_ends,
                modes: __rt::#modes,
                layout: __rt::#layout,
                feature_errors: __rt::#feature_errors,
                probes: __rt::#probes,
                trials: __rt::#trials,
                trial_errors: __rt::#trial_errors,
            };
            static __TABLES: &__rt::Tables = &#tables;
            static __STRUCTURE: &__rt::Structure = &#structure;
            static __GRAMMAR: &__rt::GrammarData = &#grammar;
        }
    }

    /// A `#[scan]` callback, with the signature that they all have in the tables.
    fn scanner(&self, callback: &TokenStream, is_resumable: bool) -> TokenStream {
        let scan = without_self(callback.clone(), &self.item.ident.to_token_stream());
        let (input, length) =
            (self.input_type(), quote!(__rt::Result<__rt::usize, &'static __rt::str>));
        let argument = if self.source.grammar.is_bytes { quote!(__bytes) } else { quote!(__text) };
        if is_resumable {
            quote!(|__bytes, __text, __progress| {
                let __scan: fn(&#input, &mut _) -> #length = #scan;
                __rt::Progress::resume(__progress, |__state| __scan(#argument, __state))
            })
        } else {
            quote!(|__bytes, __text, _| {
                let __scan: fn(&#input) -> #length = #scan;
                __scan(#argument)
            })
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
