//! JSON's grammar.

use std::borrow::Cow;

use super::value::{Value, number, unquote};

foretoken::grammar! {
    /// JSON, as RFC 8259 defines it.
    pub struct Json;

    skip r"[ \t\r\n]+";
    #[label("a number")]
    token NUMBER = r"-?(0|[1-9][0-9]*)(\.[0-9]+)?([eE][+-]?[0-9]+)?";
    #[label("a string")]
    token STRING = r#""([^"\\\x00-\x1F]|\\["\\/bfnrt]|\\u[0-9a-fA-F]{4})*""#;

    #[label("a value")]
    pub value: Value<'input> =
        | "null"                        => { Value::Null }
        | "true"                        => { Value::Bool(true) }
        | "false"                       => { Value::Bool(false) }
        | text:NUMBER                   =>? { number(text) }
        | text:string                   => { Value::String(text) }
        | "[" items:value* % "," "]"    => { Value::Array(items) }
        | "{" members:member* % "," "}" => { Value::Object(members) };

    member: (Cow<'input, str>, Value<'input>) = string ":" value;

    string: Cow<'input, str> = quoted:STRING =>? { unquote(quoted) };
}
