//! Lua by tree-sitter: an untyped tree of spans, with what it needs to parse again incrementally.

use std::cell::RefCell;

use tree_sitter::Parser;

use crate::Result;

thread_local! {
    // A parser keeps its buffers between texts, and is meant to be reused.
    static PARSER: RefCell<Parser> = RefCell::new(lua_parser());
}

pub fn build_tree(text: &str) -> Result<()> {
    match PARSER.with_borrow_mut(|parser| parser.parse(text, None)) {
        Some(tree) if !tree.root_node().has_error() => Ok(()),
        _ => Err("syntax error".into()),
    }
}

fn lua_parser() -> Parser {
    let mut parser = Parser::new();
    parser
        .set_language(&tree_sitter_lua::LANGUAGE.into())
        .expect("the locked grammar suits the locked runtime");
    parser
}
