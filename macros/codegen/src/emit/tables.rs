//! The constant tables, and the code that they are bundled with.

use proc_macro2::TokenStream;
use quote::{ToTokens, format_ident, quote};

use super::Emitter;
use super::lexer::DirectLexer;
use crate::literal::Literal;
use crate::tokens::without_self;

impl Emitter<'_> {
    /// The statics, and the type `__Compiled` that leads to them.
    pub(super) fn tables(&self, lexer: Option<&DirectLexer>) -> TokenStream {
        let all = &self.parts.tables;
        let tables = constant(&all.tables);
        let structure = constant(&all.structure);
        let grammar = constant(&all.grammar);
        let runtime = self.runtime(lexer.is_some());
        let engine = format_ident!("{}", format!("{:?}", self.engine));
        let code = lexer.map(DirectLexer::code);
        let lex = lexer.map(|_| {
            quote! {
                #[cfg_attr(not(debug_assertions), inline(always))]
                fn lex(_: &__rt::Lexer, __row: __rt::RowId, __mode: __rt::ModeId, __bytes: &[__rt::u8], __offset: __rt::usize, __barrier: __rt::usize) -> __rt::Found {
                    __lex(__row, __mode, __bytes, __offset, __barrier)
                }
            }
        });
        quote! {
            static __TABLES: &__rt::Tables = &#tables;
            static __STRUCTURE: &__rt::Structure = &#structure;
            static __GRAMMAR: &__rt::GrammarData = &#grammar;
            static __RUNTIME: &__rt::Runtime = &#runtime;

            pub struct __Compiled;

            impl __rt::Compiled for __Compiled {
                const RUNTIME: &'static __rt::Runtime = __RUNTIME;
                const TABLES: &'static __rt::Tables = __TABLES;
                const ENGINE: __rt::Engine = __rt::Engine::#engine;
            }

            impl __rt::LexerCode for __Compiled {
                #lex
            }

            #code
        }
    }

    fn runtime(&self, has_lexer_code: bool) -> TokenStream {
        let tables = &self.parts.tables.tables;
        let some_if = |is_needed, code| {
            if is_needed { quote!(__rt::Some(#code)) } else { quote!(__rt::None) }
        };
        let generated = some_if(has_lexer_code, quote!(__lex));
        let layout = some_if(tables.lexer.layout.is_some(), quote!(__rt::LAYOUT));
        let forks = some_if(tables.has_forks(), quote!(__rt::FORKS));
        let trials = some_if(tables.has_trials(), quote!(__rt::TRIALS));
        let scanners = self.parts.scanners.iter().map(|&(code, is_resumable)| {
            let callback = without_self(self.source.code(code).clone(), &self.item.ident.to_token_stream());
            let input = self.input_type();
            let (wrapper, state) =
                if is_resumable { (quote!(Resumable), quote!(&mut _)) } else { (quote!(Plain), quote!()) };
            // With its type written out, a wrong callback is reported at the user's code.
            quote!(&__rt::#wrapper({
                let __scan: fn(&#input, #state) -> __rt::Result<__rt::usize, &'static __rt::str> = #callback;
                __scan
            }))
        });
        quote! {
            __rt::Runtime {
                lexer: __rt::Lexer { tables: __TABLES, generated: #generated, scanners: &[#(#scanners),*], layout: #layout },
                forks: #forks,
                trials: #trials,
            }
        }
    }
}

/// A table as a constant expression.
pub(super) fn constant(table: &dyn Literal) -> TokenStream {
    let table = table.to_tokens();
    quote!({
        use __rt::*;
        #table
    })
}
