//! Summarises a JSON file with Foretoken.

#[path = "../summary.rs"]
mod summary;
#[path = "../../src/json/value.rs"]
mod value;

use value::{Member, Value, decode_number, decode_string};

fn main() {
    let path = std::env::args().nth(1).expect("usage: FILE");
    let text = std::fs::read_to_string(path).expect("cannot read the file");
    match Json.value().parse(&text) {
        Ok(value) => println!("{}", summary::summary(&value)),
        Err(error) => println!("error: {error}"),
    }
}

foretoken::grammar! {
    pub struct Json;

    skip r"[ \t\r\n]+";
    token NUMBER = r"-?(0|[1-9][0-9]*)(\.[0-9]+)?([eE][+-]?[0-9]+)?";
    token STRING = r#""([^"\\\x00-\x1F]|\\["\\/bfnrt]|\\u[0-9a-fA-F]{4})*""#;

    pub value: Value<'input> =
        | "null"                        => { Value::Null }
        | "true"                        => { Value::Bool(true) }
        | "false"                       => { Value::Bool(false) }
        | literal:NUMBER                => { Value::Number(decode_number(literal)) }
        | literal:STRING                => { Value::String(decode_string(literal)) }
        | "[" items:value* % "," "]"    => { Value::Array(items) }
        | "{" members:member* % "," "}" => { Value::Object(members) };

    member: Member<'input> = key:STRING ":" item:value => { (decode_string(key), item) };
}
