//! Texts with errors: what a refusal costs, and what an editor pays for a broken file.

#[path = "../../../../examples/lua/ast.rs"]
mod ast;
#[path = "../lua/corpus.rs"]
mod corpus;
mod duration;
#[path = "../json/grammar.rs"]
mod grammar;
mod grid;
#[path = "../json/with_foretoken.rs"]
mod json;
#[path = "../../../../examples/lua/grammar.rs"]
mod lua;
mod slips;

use std::cell::RefCell;
use std::process::ExitCode;

use harness::contender::{Contender, FORETOKEN};
use harness::input::{Input, JSON_DOCUMENTS, json_document};
use harness::options::Options;
use harness::{Result, race};
use json_peers::value;
use lua::Lua;

fn main() -> ExitCode {
    harness::main(&[
        ("short", race_on_durations),
        ("last", race_to_the_last_byte),
        ("editor", race_on_broken_lua),
        ("tree-sitter", race_tree_sitter),
        ("complete", race_to_complete),
        ("grid", grid::run),
    ])
}

fn race_on_durations(options: &Options) -> Result<()> {
    let inputs = duration::texts(20_000, duration::broken);
    race::run("refusing a duration", &inputs, duration::refusers(), options)
}

fn race_to_the_last_byte(options: &Options) -> Result<()> {
    for name in JSON_DOCUMENTS {
        let Input { name: path, text } = json_document(name)?;
        let text = format!("{}]", text.trim_end().trim_end_matches('}'));
        let contenders = vec![
            Contender::new(FORETOKEN, |text| refused(json::parse(text))),
            Contender::new("serde_json", |text| {
                refused(serde_json::from_str::<value::Value>(text))
            }),
        ];
        let title = format!("refusing {name} at its last byte");
        race::run(&title, &[Input { name: path, text }], contenders, options)?;
    }
    Ok(())
}

fn refused<T, E>(result: std::result::Result<T, E>) -> Result<()> {
    result.err().map(drop).ok_or_else(|| "it has no error".into())
}

fn race_on_broken_lua(options: &Options) -> Result<()> {
    let valid = slips::lua_texts(0)?;
    let one = slips::lua_texts(1)?;
    let ten = slips::lua_texts(10)?;
    for (name, method) in [("tree", lua_tree as fn(&str) -> _), ("recover", lua_value)] {
        let contenders = vec![
            Contender::new("valid", method),
            Contender::new("one error", method).reading(&one),
            Contender::new("ten errors", method).reading(&ten),
        ];
        race::run_against_base(&format!("lua, {name}"), &valid, contenders, options)?;
    }
    Ok(())
}

fn race_tree_sitter(options: &Options) -> Result<()> {
    thread_local! {
        // A parser keeps its buffers between texts, and is meant to be reused.
        static PARSER: RefCell<tree_sitter::Parser> = RefCell::default();
    }
    PARSER
        .with_borrow_mut(|parser| parser.set_language(&tree_sitter_lua::LANGUAGE.into()))
        .map_err(harness::message)?;
    let theirs = |text: &str| {
        let tree = PARSER.with_borrow_mut(|parser| parser.parse(text, None));
        tree.map(drop).ok_or_else(|| "it was cancelled".into())
    };
    let inputs = slips::lua_texts(1)?;
    let contenders =
        vec![Contender::new(FORETOKEN, lua_tree), Contender::new("tree-sitter", theirs)];
    race::run("lua, tree with one error", &inputs, contenders, options)
}

fn race_to_complete(options: &Options) -> Result<()> {
    let complete = |text: &str| match Lua.chunk().complete(text.as_bytes()).terminals() {
        [] => Err("nothing is offered".into()),
        _ => Ok(()),
    };
    let valid = slips::lua_texts(0)?;
    let broken = slips::lua_texts(1)?;
    let contenders = vec![
        Contender::new("tree", lua_tree),
        Contender::new("complete", complete),
        Contender::new("after one error", complete).reading(&broken),
    ];
    race::run_against_base("lua, completion at the end", &valid, contenders, options)
}

fn lua_tree(text: &str) -> Result<()> {
    std::hint::black_box(Lua.chunk().tree(text.as_bytes()));
    Ok(())
}

fn lua_value(text: &str) -> Result<()> {
    std::hint::black_box(Lua.chunk().recover(text.as_bytes()));
    Ok(())
}
