//! The `lua` example.

#![no_main]
#![allow(dead_code, reason = "only the example's parser is used")]

#[path = "../../examples/lua/ast.rs"]
mod ast;
#[path = "../../examples/lua/grammar.rs"]
mod grammar;

libfuzzer_sys::fuzz_target!(|input: &[u8]| foretoken_fuzz::check_agreement_on_bytes(
    || grammar::Lua,
    input
));
