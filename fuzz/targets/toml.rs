//! The `toml` example.

#![no_main]
#![allow(dead_code, reason = "only the example's parser is used")]

#[path = "../../examples/toml/document.rs"]
mod document;
#[path = "../../examples/toml/grammar.rs"]
mod grammar;
#[path = "../../examples/toml/scalar.rs"]
mod scalar;

libfuzzer_sys::fuzz_target!(|text: &str| foretoken_fuzz::check_agreement(
    grammar::Toml::default,
    text
));
