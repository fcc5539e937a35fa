//! JSON values: decoding their tokens, and printing them.

use std::borrow::Cow;
use std::fmt::{self, Display, Write};

#[derive(Debug, PartialEq)]
pub enum Value<'input> {
    Null,
    Bool(bool),
    Integer(i128),
    Float(f64),
    String(Cow<'input, str>),
    Array(Vec<Value<'input>>),
    Object(Vec<(Cow<'input, str>, Value<'input>)>),
}

pub fn number(text: &str) -> Result<Value<'static>, &'static str> {
    match (text.parse(), text.parse::<f64>()) {
        (Ok(integer), _) if text != "-0" => Ok(Value::Integer(integer)),
        (_, Ok(float)) if float.is_finite() => Ok(Value::Float(float)),
        _ => Err("this number is too large"),
    }
}

/// The token's pattern has checked the form of each escape.
pub fn unquote(quoted: &str) -> Result<Cow<'_, str>, &'static str> {
    let mut rest = &quoted[1..quoted.len() - 1];
    if !rest.contains('\\') {
        return Ok(Cow::Borrowed(rest));
    }
    // A character can be escaped as two UTF-16 units.
    let mut units = Vec::new();
    while let Some((plain, escape)) = rest.split_once('\\') {
        let (unit, length) = match escape.as_bytes()[0] {
            b'u' => (u16::from_str_radix(&escape[1..5], 16).unwrap_or_default(), 5),
            b'b' => (0x08, 1),
            b't' => (0x09, 1),
            b'n' => (0x0a, 1),
            b'f' => (0x0c, 1),
            b'r' => (0x0d, 1),
            itself => (itself.into(), 1),
        };
        units.extend(plain.encode_utf16().chain([unit]));
        rest = &escape[length..];
    }
    units.extend(rest.encode_utf16());
    String::from_utf16(&units)
        .map(Cow::Owned)
        .map_err(|_| "this string has half of a surrogate pair")
}

impl Display for Value<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let comma = |index| if index == 0 { "" } else { "," };
        match self {
            Self::Null => f.write_str("null"),
            Self::Bool(value) => value.fmt(f),
            Self::Integer(value) => value.fmt(f),
            Self::Float(value) => write!(f, "{value:?}"),
            Self::String(text) => quote(f, text),
            Self::Array(items) => {
                f.write_char('[')?;
                for (index, item) in items.iter().enumerate() {
                    f.write_str(comma(index))?;
                    item.fmt(f)?;
                }
                f.write_char(']')
            }
            Self::Object(members) => {
                f.write_char('{')?;
                for (index, (key, value)) in members.iter().enumerate() {
                    f.write_str(comma(index))?;
                    quote(f, key)?;
                    f.write_char(':')?;
                    value.fmt(f)?;
                }
                f.write_char('}')
            }
        }
    }
}

fn quote(f: &mut fmt::Formatter<'_>, text: &str) -> fmt::Result {
    f.write_char('"')?;
    for character in text.chars() {
        match character {
            '"' | '\\' | '\n' | '\r' | '\t' => write!(f, "{}", character.escape_default())?,
            _ if character.is_control() => write!(f, "\\u{:04x}", u32::from(character))?,
            _ => f.write_char(character)?,
        }
    }
    f.write_char('"')
}
