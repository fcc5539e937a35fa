//! A head by winnow.

use harness::Result;
use winnow::combinator::{repeat, seq};
use winnow::prelude::*;
use winnow::token::{one_of, take_while};

use super::Head;
use crate::support::Parsed;

const IS_IN_NAME: [bool; 256] = {
    let mut table = [false; 256];
    let mut byte = 0_u8;
    while byte < 128 {
        table[byte as usize] = byte.is_ascii_alphanumeric()
            || matches!(byte, b'!' | b'#'..=b'\'' | b'*' | b'+' | b'-' | b'.' | b'^'..=b'`' | b'|' | b'~');
        byte += 1;
    }
    table
};

pub fn parse(text: &str) -> Result<Head<'_>> {
    let mut rest = text.as_bytes();
    let head = head(&mut rest).map_err(|_| "syntax error")?;
    Ok(Head { length: text.len() - rest.len(), ..head })
}

fn head<'input>(input: &mut &'input [u8]) -> Parsed<Head<'input>> {
    seq!(Head {
        method: name,
        _: b' ',
        target: take_while(1.., |byte| byte > b' ' && byte != 0x7F),
        _: b" HTTP/1.",
        minor_version: one_of(b'0'..=b'1').map(|digit: u8| digit - b'0'),
        _: b"\r\n",
        fields: repeat(0.., field),
        length: b"\r\n".value(0),
    })
    .parse_next(input)
}

fn field<'input>(input: &mut &'input [u8]) -> Parsed<(&'input [u8], &'input [u8])> {
    let value = take_while(0.., |byte| byte == b'\t' || (byte >= b' ' && byte != 0x7F));
    (name, b':', value, b"\r\n")
        .map(|(name, _, value, _): (_, _, &[u8], _)| (name, value.trim_ascii()))
        .parse_next(input)
}

fn name<'input>(input: &mut &'input [u8]) -> Parsed<&'input [u8]> {
    take_while(1.., |byte| IS_IN_NAME[usize::from(byte)]).parse_next(input)
}
