//! Summarises a JSON file with winnow, on `str` and with the default error, since it must print one.

#[path = "../summary.rs"]
mod summary;
#[path = "../../src/json/value.rs"]
mod value;

use std::borrow::Cow;

use winnow::Result;
use winnow::ascii::{digit1, multispace0};
use winnow::combinator::{
    alt, delimited, dispatch, empty, fail, opt, peek, preceded, repeat, separated, separated_pair,
};
use winnow::prelude::*;
use winnow::token::{any, one_of, take_while};

use value::{Member, Value, decode_number, decode_string};

fn main() {
    let path = std::env::args().nth(1).expect("usage: FILE");
    let text = std::fs::read_to_string(path).expect("cannot read the file");
    match value.parse(&text) {
        Ok(value) => println!("{}", summary::summary(&value)),
        Err(error) => println!("error: {error}"),
    }
}

fn value<'input>(input: &mut &'input str) -> Result<Value<'input>> {
    let bare = dispatch! { peek(any);
        '"' => string.map(Value::String),
        '-' | '0'..='9' => number.map(Value::Number),
        '[' => delimited('[', separated(0.., value, ','), (multispace0, ']')).map(Value::Array),
        '{' => delimited('{', separated(0.., member, ','), (multispace0, '}')).map(Value::Object),
        'n' => "null".map(|_| Value::Null),
        't' => "true".map(|_| Value::Bool(true)),
        'f' => "false".map(|_| Value::Bool(false)),
        _ => fail,
    };
    delimited(multispace0, bare, multispace0).parse_next(input)
}

fn member<'input>(input: &mut &'input str) -> Result<Member<'input>> {
    separated_pair(delimited(multispace0, string, multispace0), ':', value).parse_next(input)
}

fn string<'input>(input: &mut &'input str) -> Result<Cow<'input, str>> {
    let plain = take_while(1.., |next| !matches!(next, '"' | '\\' | '\0'..='\x1f')).void();
    let body = repeat(0.., alt((plain, preceded('\\', escape)))).map(|()| ());
    ('"', body, '"').take().map(decode_string).parse_next(input)
}

fn escape(input: &mut &str) -> Result<()> {
    dispatch! { any;
        '"' | '\\' | '/' | 'b' | 'f' | 'n' | 'r' | 't' => empty,
        'u' => take_while(4, |digit: char| digit.is_ascii_hexdigit()).void(),
        _ => fail,
    }
    .parse_next(input)
}

fn number(input: &mut &str) -> Result<f64> {
    let whole = (opt('-'), alt(("0", digit1)));
    let fraction = ('.', digit1);
    let exponent = (one_of(['e', 'E']), opt(one_of(['+', '-'])), digit1);
    (whole, opt(fraction), opt(exponent))
        .take()
        .map(decode_number)
        .parse_next(input)
}
