//! Lua by Foretoken, with the grammar of `examples/lua`.

use harness::contender::Contender;
use harness::input::Input;
use harness::{Result, message};

use super::Parser;
use super::ast::{Block, Statement};
use super::grammar::{Lua, LuaKind};

pub fn ast<'input>(name: &'static str) -> Parser<'input> {
    Contender::with_view(
        name,
        |text| Lua.chunk().parse(text.as_bytes()).map_err(message),
        count_statements,
    )
}

pub fn recovered_ast<'input>(name: &'static str) -> Parser<'input> {
    let recover = |text: &'input str| match Lua.chunk().recover(text.as_bytes()) {
        (Some(block), errors) if errors.is_empty() => Ok(block),
        (_, errors) => Err(errors.first().map_or("no value".into(), message)),
    };
    Contender::with_view(name, recover, count_statements)
}

pub fn tree<'input>(name: &'static str) -> Parser<'input> {
    let build = |text: &'input str| {
        let tree = Lua.chunk().tree(text.as_bytes());
        tree.errors().first().map(message).map_or(Ok(tree), Err)
    };
    Contender::with_view(name, build, |tree| {
        let blocks = tree.root().children().filter(|node| node.kind() == LuaKind::Block);
        let statements = blocks.flat_map(|block| block.children());
        statements.filter(|node| !node.is_token() && node.text() != b";").count()
    })
}

fn count_statements(block: Block) -> usize {
    block.iter().filter(|statement| !matches!(statement, Statement::Empty)).count()
}

pub fn check_lossless(programs: &[Input]) -> Result<()> {
    for program in programs {
        let tree = Lua.chunk().tree(program.text.as_bytes());
        let rebuilt = tree.tokens().flat_map(|token| token.text());
        if !rebuilt.eq(program.text.as_bytes()) {
            return Err(format!("the tree of {} loses text", program.name));
        }
    }
    Ok(())
}
