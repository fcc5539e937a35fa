//! JSON by sonic-rs, which is written for JSON alone and builds a value of its own: nodes in one
//! arena, whose strings point into a copy of the text.

use harness::{Result, message};
use sonic_rs::{JsonNumberTrait, ValueRef};

use super::value::Value;

pub fn parse(text: &str) -> Result<sonic_rs::Value> {
    sonic_rs::from_str(text).map_err(message)
}

/// The same value in the others' type, for the check that they agree.
pub fn convert(value: &sonic_rs::Value) -> Value<'static> {
    match value.as_ref() {
        ValueRef::Null => Value::Null,
        ValueRef::Bool(truth) => Value::Bool(truth),
        ValueRef::Number(number) => Value::Number(number.as_f64().expect("every number is finite")),
        ValueRef::String(text) => Value::String(text.to_owned().into()),
        ValueRef::Array(items) => Value::Array(items.iter().map(convert).collect()),
        ValueRef::Object(members) => Value::Object(
            members.iter().map(|(key, item)| (key.to_owned().into(), convert(item))).collect(),
        ),
    }
}
