//! JSON by winnow, as its performance guide advises: bytes, `dispatch!` and small return types.

use std::borrow::Cow;

use winnow::ascii::digit1;
use winnow::combinator::{
    alt, delimited, dispatch, empty, fail, opt, peek, separated, separated_pair,
};
use winnow::error::EmptyError;
use winnow::prelude::*;
use winnow::token::{any, one_of, take_while};

use super::value::{Member, Value, decode_number, decode_string};
use crate::Result;

type Parsed<T> = winnow::Result<T, EmptyError>;

pub fn parse(text: &str) -> Result<Value<'_>> {
    delimited(blanks, value, blanks)
        .parse(text.as_bytes())
        .map_err(|error| format!("syntax error at byte {}", error.offset()))
}

fn value<'input>(input: &mut &'input [u8]) -> Parsed<Value<'input>> {
    dispatch! { peek(any);
        b'"' => string.map(Value::String),
        b'-' | b'0'..=b'9' => number.map(Value::Number),
        b'[' => array.map(Value::Array),
        b'{' => object.map(Value::Object),
        b'n' => "null".map(|_| Value::Null),
        b't' => "true".map(|_| Value::Bool(true)),
        b'f' => "false".map(|_| Value::Bool(false)),
        _ => fail,
    }
    .parse_next(input)
}

fn array<'input>(input: &mut &'input [u8]) -> Parsed<Vec<Value<'input>>> {
    delimited((b'[', blanks), separated(0.., value, comma), (blanks, b']')).parse_next(input)
}

fn object<'input>(input: &mut &'input [u8]) -> Parsed<Vec<Member<'input>>> {
    let member = separated_pair(string, (blanks, b':', blanks), value);
    delimited((b'{', blanks), separated(0.., member, comma), (blanks, b'}')).parse_next(input)
}

fn string<'input>(input: &mut &'input [u8]) -> Parsed<Cow<'input, str>> {
    let literal = (b'"', rest_of_string).take().parse_next(input)?;
    // SAFETY: the input is a `str`, and this slice starts and ends with an ASCII quote. Checking
    // it again would charge winnow for work that no other contender does.
    Ok(decode_string(unsafe { str::from_utf8_unchecked(literal) }))
}

fn rest_of_string(input: &mut &[u8]) -> Parsed<()> {
    loop {
        take_while(0.., |byte| !matches!(byte, b'"' | b'\\' | 0..=0x1f)).parse_next(input)?;
        match any.parse_next(input)? {
            b'"' => return Ok(()),
            b'\\' => escape(input)?,
            _ => return Err(EmptyError),
        }
    }
}

fn escape(input: &mut &[u8]) -> Parsed<()> {
    dispatch! { any;
        b'"' | b'\\' | b'/' | b'b' | b'f' | b'n' | b'r' | b't' => empty,
        b'u' => take_while(4, |byte: u8| byte.is_ascii_hexdigit()).void(),
        _ => fail,
    }
    .parse_next(input)
}

fn number(input: &mut &[u8]) -> Parsed<f64> {
    let whole = (opt(b'-'), alt((b'0'.void(), digit1.void()))).void();
    let fraction = (b'.', digit1).void();
    let exponent = (one_of([b'e', b'E']), opt(one_of([b'+', b'-'])), digit1).void();
    let literal = (whole, opt(fraction), opt(exponent)).take().parse_next(input)?;
    // SAFETY: only ASCII was matched.
    Ok(decode_number(unsafe { str::from_utf8_unchecked(literal) }))
}

fn comma(input: &mut &[u8]) -> Parsed<()> {
    (blanks, b',', blanks).void().parse_next(input)
}

fn blanks(input: &mut &[u8]) -> Parsed<()> {
    take_while(0.., (b' ', b'\t', b'\r', b'\n')).void().parse_next(input)
}
