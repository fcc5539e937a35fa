//! JSON by pest. Tokens are atomic and wrappers silent, so each value costs one pair.

use pest::Parser;
use pest::iterators::Pair;

use super::value::{Member, Value, decode_number, decode_string};
use crate::Result;

#[derive(pest_derive::Parser)]
#[grammar = "src/json/with_pest.pest"]
struct Json;

pub fn parse(text: &str) -> Result<Value<'_>> {
    let mut pairs = Json::parse(Rule::document, text).map_err(|error| error.to_string())?;
    Ok(value(pairs.next().expect("a document holds a value")))
}

fn value(pair: Pair<'_, Rule>) -> Value<'_> {
    match pair.as_rule() {
        Rule::null => Value::Null,
        Rule::boolean => Value::Bool(pair.as_str() == "true"),
        Rule::number => Value::Number(decode_number(pair.as_str())),
        Rule::string => Value::String(decode_string(pair.as_str())),
        Rule::array => Value::Array(pair.into_inner().map(value).collect()),
        Rule::object => Value::Object(members(pair)),
        rule => unreachable!("{rule:?} is not a value"),
    }
}

fn members(object: Pair<'_, Rule>) -> Vec<Member<'_>> {
    let mut pairs = object.into_inner();
    let mut members = Vec::with_capacity(pairs.len() / 2);
    while let (Some(key), Some(item)) = (pairs.next(), pairs.next()) {
        members.push((decode_string(key.as_str()), value(item)));
    }
    members
}
