//! JSON by each of Foretoken's peers. All follow RFC 8259 strictly.
//!
//! The apps in `adopt/` include some of these parsers too. Those use nothing of the harness, and
//! give their own library's error.

pub mod lexer;
pub mod value;
mod with_lalrpop;
mod with_logos;
mod with_peg;
mod with_pest;
mod with_serde_json;
mod with_sonic;
mod with_winnow;

use harness::contender::Contender;
use harness::message;
use value::Value;
use winnow::error::EmptyError;

pub type Parser<'input> = Contender<'input, Value<'input>>;

pub fn all<'input>() -> Vec<Parser<'input>> {
    vec![
        Contender::new("serde_json", with_serde_json::parse),
        Contender::new("winnow", |text| {
            with_winnow::parse::<EmptyError>(text)
                .map_err(|error| format!("syntax error at byte {}", error.offset()))
        }),
        Contender::new("peg", |text| with_peg::parse(text).map_err(message)),
        Contender::new("pest", |text| with_pest::parse(text).map_err(message)),
        Contender::new("lalrpop", with_lalrpop::parse),
        logos(),
        sonic().into_ceiling(),
    ]
}

pub fn logos<'input>() -> Parser<'input> {
    Contender::new("logos", with_logos::parse)
}

pub fn sonic<'input>() -> Parser<'input> {
    Contender::with_view("sonic-rs", with_sonic::parse, |value| with_sonic::convert(&value))
}

pub fn validators<'input>() -> Vec<Contender<'input, ()>> {
    vec![Contender::new("serde_json", with_serde_json::validate)]
}
