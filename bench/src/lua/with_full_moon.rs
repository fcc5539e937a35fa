//! Lua by full_moon: a typed, lossless AST whose tokens own their text and trivia.

use std::hint::black_box;

use full_moon::LuaVersion;

use crate::Result;

pub fn build_tree(text: &str) -> Result<()> {
    let parsed = black_box(full_moon::parse_fallible(text, LuaVersion::lua54()));
    parsed.errors().first().map_or(Ok(()), |error| Err(error.to_string()))
}
