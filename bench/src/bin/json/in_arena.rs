//! JSON by Foretoken, with its values in an arena, as in the recipe and as sonic-rs has them.

use std::borrow::Cow;
use std::hint::black_box;

use bumpalo::Bump;
use harness::contender::{Contender, FORETOKEN};
use harness::{Result, message};
use json_peers::Parser;
use json_peers::value::{Value, decode_number, decode_string};

#[derive(Clone, Copy)]
enum Node<'a> {
    Null,
    Bool(bool),
    Number(f64),
    String(&'a str),
    Array(&'a [Node<'a>]),
    Object(&'a [(&'a str, Node<'a>)]),
}

foretoken::grammar! {
    struct Json<'input> {
        arena: &'input Bump,
        /// Those of all the arrays and objects that are open.
        items: Vec<Node<'input>>,
        members: Vec<(&'input str, Node<'input>)>,
    }

    skip r"[ \t\r\n]+";
    token NUMBER = r"-?(0|[1-9][0-9]*)(\.[0-9]+)?([eE][+-]?[0-9]+)?";
    token STRING = r#""([^"\\\x00-\x1F]|\\["\\/bfnrt]|\\u[0-9a-fA-F]{4})*""#;

    pub value: Node<'input> =
        | "null"                               => { Node::Null }
        | "true"                               => { Node::Bool(true) }
        | "false"                              => { Node::Bool(false) }
        | literal:NUMBER                       => { Node::Number(decode_number(literal)) }
        | literal:STRING                       => { Node::String(self.string(literal)) }
        | start:open_array item* % "," "]"     => { Node::Array(close(self.arena, &mut self.items, start)) }
        | start:open_object member* % "," "}"  => { Node::Object(close(self.arena, &mut self.members, start)) };

    open_array: usize = "[" => { self.items.len() };
    open_object: usize = "{" => { self.members.len() };
    item = item:value => { self.items.push(item) };
    member = key:STRING ":" item:value => {
        let key = self.string(key);
        self.members.push((key, item))
    };
}

impl<'input> Json<'input> {
    #[inline]
    fn string(&self, literal: &'input str) -> &'input str {
        match decode_string(literal) {
            Cow::Borrowed(text) => text,
            Cow::Owned(text) => self.arena.alloc_str(&text),
        }
    }
}

fn close<'a, T: Copy>(arena: &'a Bump, open: &mut Vec<T>, start: usize) -> &'a [T] {
    let closed = arena.alloc_slice_copy(&open[start..]);
    open.truncate(start);
    closed
}

/// Parses a text into a new arena, shows the value to `look`, and frees the arena.
fn with_value<T>(text: &str, look: fn(Node<'_>) -> T) -> Result<T> {
    let arena = &Bump::with_capacity(text.len());
    let mut json = Json { arena, items: Vec::new(), members: Vec::new() };
    json.value().parse(text).map(look).map_err(message)
}

/// The value cannot outlive its arena, so the untimed check parses the text again.
pub fn parser<'input>() -> Parser<'input> {
    Contender::with_view(
        FORETOKEN,
        |text| with_value(text, |node| _ = black_box(node)).map(|()| text),
        |text| with_value(text, convert).expect("it has been parsed before"),
    )
}

fn convert(node: Node<'_>) -> Value<'static> {
    let owned = |text: &str| Cow::Owned(text.to_string());
    match node {
        Node::Null => Value::Null,
        Node::Bool(truth) => Value::Bool(truth),
        Node::Number(number) => Value::Number(number),
        Node::String(text) => Value::String(owned(text)),
        Node::Array(items) => Value::Array(items.iter().copied().map(convert).collect()),
        Node::Object(members) => {
            Value::Object(members.iter().map(|&(key, item)| (owned(key), convert(item))).collect())
        }
    }
}
