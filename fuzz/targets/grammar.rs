//! The grammar language, through to the expansion.

#![no_main]

use foretoken_analysis::parser;

libfuzzer_sys::fuzz_target!(|text: &str| {
    if let Ok(tokens) = text.parse::<proc_macro2::TokenStream>() {
        assert!(!foretoken_codegen::expand(tokens.clone(), parser).is_empty());
        assert!(!foretoken_codegen::expand_rules(tokens.clone(), parser).is_empty());
        let source = foretoken_syntax::Source::read(tokens);
        if source.errors.is_empty() && source.question.is_none() {
            foretoken_fuzz::check_grammar(&source.grammar);
        }
    }
    proc_macro2::extra::invalidate_current_thread_spans();
});
