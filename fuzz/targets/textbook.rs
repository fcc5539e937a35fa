//! The workbench's textbook notation.

#![no_main]

use foretoken_cli::textbook::{Options, read};

libfuzzer_sys::fuzz_target!(|text: &str| {
    let reading = read(text, &Options::default());
    if !reading.diagnostics.iter().any(|diagnostic| diagnostic.is_error()) {
        foretoken_fuzz::check_grammar(&reading.grammar);
    }
});
