//! The grammar language, through to the expansion.

#![no_main]

extern crate proc_macro;

// A proc-macro crate exports nothing but macros.
#[path = "../../macros/src/emit/mod.rs"]
mod emit;
#[path = "../../macros/src/expand.rs"]
mod expand;

libfuzzer_sys::fuzz_target!(|text: &str| {
    if let Ok(tokens) = text.parse::<proc_macro2::TokenStream>() {
        assert!(!expand::expand(tokens.clone()).is_empty());
        let source = foretoken_syntax::Source::read(tokens);
        if source.errors.is_empty() {
            foretoken_fuzz::check_grammar(&source.grammar);
        }
    }
    proc_macro2::extra::invalidate_current_thread_spans();
});
