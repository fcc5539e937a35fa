//! Lua by Foretoken, with the grammar of `examples/lua`.

use std::hint::black_box;

use crate::Result;
use crate::grammar::Lua;
use crate::input::Input;

pub fn build_ast(text: &str) -> Result<()> {
    black_box(Lua.chunk().parse(text)).map(drop).map_err(|error| error.to_string())
}

pub fn build_tree(text: &str) -> Result<()> {
    let tree = black_box(Lua.chunk().tree(text));
    tree.errors().first().map_or(Ok(()), |error| Err(error.to_string()))
}

pub fn check_lossless(programs: &[Input]) -> Result<()> {
    for program in programs {
        let tree = Lua.chunk().tree(&program.text);
        let rebuilt: String = tree.tokens().map(|token| token.text()).collect();
        if rebuilt != program.text {
            return Err(format!("the tree of {} loses text", program.name));
        }
    }
    Ok(())
}
