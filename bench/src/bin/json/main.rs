//! The plain JSON races.

mod grammar;
mod in_arena;
#[cfg(test)]
mod tests;
mod with_foretoken;

use std::process::ExitCode;

use harness::contender::{Contender, FORETOKEN};
use harness::input::{JSON_DOCUMENTS, json_document};
use harness::options::Options;
use harness::{Result, message, race};
use json_peers::{Parser, value};
use with_foretoken::Json;

fn main() -> ExitCode {
    harness::main(&[
        ("value", race_to_value),
        ("validate", race_to_validate),
        ("arena", race_in_arenas),
    ])
}

fn race_to_value(options: &Options) -> Result<()> {
    for name in JSON_DOCUMENTS {
        race::run(&format!("json, {name}"), &[json_document(name)?], parsers(), options)?;
    }
    Ok(())
}

fn race_to_validate(options: &Options) -> Result<()> {
    for name in JSON_DOCUMENTS {
        race::run(&format!("validate, {name}"), &[json_document(name)?], validators(), options)?;
    }
    Ok(())
}

fn race_in_arenas(options: &Options) -> Result<()> {
    for name in JSON_DOCUMENTS {
        let inputs = [json_document(name)?];
        let contenders = vec![in_arena::parser(), json_peers::sonic()];
        race::run(&format!("json in an arena, {name}"), &inputs, contenders, options)?;
    }
    Ok(())
}

fn parsers<'input>() -> Vec<Parser<'input>> {
    let ours = Contender::new(FORETOKEN, |text| with_foretoken::parse(text).map_err(message));
    [ours].into_iter().chain(json_peers::all()).collect()
}

fn validators<'input>() -> Vec<Contender<'input, ()>> {
    let ours = Contender::new(FORETOKEN, |text| Json.value().validate(text).map_err(message));
    [ours].into_iter().chain(json_peers::validators()).collect()
}
