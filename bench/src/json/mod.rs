//! The JSON races. Every contender follows RFC 8259 strictly.

mod lexer;
#[cfg(test)]
mod tests;
mod value;
pub mod with_foretoken;
mod with_lalrpop;
mod with_logos;
mod with_peg;
mod with_pest;
mod with_serde_json;
mod with_winnow;

use crate::options::Options;
use crate::race::{self, Contender};
use crate::{Result, input};
use value::Value;

const DOCUMENTS: [&str; 3] = ["canada", "citm_catalog", "twitter"];

pub fn race_to_value(options: &Options) -> Result<()> {
    for name in DOCUMENTS {
        let inputs = [input::json_document(name)?];
        race::run(&format!("json, {name}"), &inputs, parsers(), options)?;
    }
    Ok(())
}

pub fn race_to_validate(options: &Options) -> Result<()> {
    for name in DOCUMENTS {
        let inputs = [input::json_document(name)?];
        race::run(&format!("validate, {name}"), &inputs, validators(), options)?;
    }
    Ok(())
}

fn parsers<'input>() -> Vec<Contender<'input, Value<'input>>> {
    vec![
        Contender::new(race::FORETOKEN, with_foretoken::parse),
        Contender::new("serde_json", with_serde_json::parse),
        Contender::new("winnow", with_winnow::parse),
        Contender::new("peg", with_peg::parse),
        Contender::new("pest", with_pest::parse),
        Contender::new("lalrpop", with_lalrpop::parse),
        Contender::new("logos", with_logos::parse),
    ]
}

fn validators<'input>() -> Vec<Contender<'input, ()>> {
    vec![
        Contender::new(race::FORETOKEN, with_foretoken::validate),
        Contender::new("serde_json", with_serde_json::validate),
    ]
}
