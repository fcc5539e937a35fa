//! Real Lua, with the grammar of `examples/lua`.

#[path = "../../../../examples/lua/ast.rs"]
mod ast;
#[path = "../lua/corpus.rs"]
#[allow(dead_code, reason = "the races use the rest")]
mod corpus;
#[path = "../../../../examples/lua/grammar.rs"]
mod grammar;

use grammar::{Lua, LuaKind};
use harness::Result;

use crate::{File, Language};

pub fn language() -> Result<Language> {
    let programs = corpus::load(|text| Lua.chunk().validate(text.as_bytes()).is_ok())?.programs;
    Ok(Language {
        name: "Lua",
        files: programs.into_iter().map(|program| file(program.text)).collect(),
        foreign_comments: [("//", ""), ("#", ""), ("/*", " */")],
        recover: |text| {
            let (block, errors) = Lua.chunk().recover(text.as_bytes());
            (block.iter().flatten().map(|statement| format!("{statement:?}")).collect(), errors)
        },
    })
}

fn file(text: String) -> File {
    let tree = Lua.chunk().tree(text.as_bytes());
    let statements =
        tree.root().children().flat_map(|block| block.children()).filter(|node| !node.is_token());
    let comments = tree.tokens().filter(|token| token.kind() == LuaKind::COMMENT);
    File {
        tokens: tree
            .tokens()
            .filter(|token| !token.is_trivia())
            .map(|token| token.span())
            .collect(),
        items: statements.map(|node| node.span()).collect(),
        prose: comments.map(|token| format!("{}\n", &text[token.span()])).collect(),
        text: text.clone(),
    }
}
