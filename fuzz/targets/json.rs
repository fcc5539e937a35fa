//! The `json` example.

#![no_main]
#![allow(dead_code, reason = "only the example's parser is used")]

#[path = "../../examples/json/grammar.rs"]
mod grammar;
#[path = "../../examples/json/value.rs"]
mod value;

libfuzzer_sys::fuzz_target!(|text: &str| foretoken_fuzz::check_agreement(|| grammar::Json, text));
