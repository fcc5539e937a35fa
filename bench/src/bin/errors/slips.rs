//! Real texts, with tokens left out at random places.

use std::ops::Range;

use harness::Result;
use harness::input::Input;
use harness::random::Random;

use crate::corpus;
use crate::lua::Lua;

/// A slip may show at once or pages later, so a race takes the mean over so many texts.
const TEXTS: u64 = 12;
const LUA_BYTES: usize = 300_000;

/// The same Lua program each time, with so many slips.
pub fn lua_texts(slips: usize) -> Result<Vec<Input>> {
    let text = long_lua()?;
    let tokens = lua_tokens(&text);
    let with_slips = |seed| Input {
        name: format!("the text with the seed {seed}"),
        text: with_slips(&text, &tokens, slips, &mut Random::new(seed), is_lua),
    };
    Ok((0..TEXTS).map(with_slips).collect())
}

pub fn long_lua() -> Result<String> {
    let programs = corpus::load(is_lua)?.programs;
    let mut bytes = 0;
    let fitting = programs.iter().take_while(|program| {
        let fits = bytes < LUA_BYTES;
        bytes += program.text.len();
        fits
    });
    Ok(corpus::joined(&programs[..fitting.count()]).text)
}

pub fn is_lua(text: &str) -> bool {
    Lua.chunk().validate(text.as_bytes()).is_ok()
}

pub fn lua_tokens(text: &str) -> Vec<Range<usize>> {
    let tree = Lua.chunk().tree(text.as_bytes());
    tree.tokens().filter(|token| !token.is_trivia()).map(|token| token.span()).collect()
}

/// Blanks out one token in each of `count` equal parts of a text. Each alone would make it invalid.
pub fn with_slips(
    text: &str,
    tokens: &[Range<usize>],
    count: usize,
    random: &mut Random,
    is_valid: fn(&str) -> bool,
) -> String {
    let blanked = |text: &str, token: &Range<usize>| {
        [&text[..token.start], &" ".repeat(token.len()), &text[token.end..]].concat()
    };
    let mut broken = text.to_string();
    for part in tokens.chunks(tokens.len().div_ceil(count.max(1))).take(count) {
        let mut picks = std::iter::repeat_with(|| &part[random.below(part.len())]);
        let token = picks.find(|token| !is_valid(&blanked(text, token)));
        broken = blanked(&broken, token.expect("the picks never end"));
    }
    broken
}
