//! A head by Foretoken.

use harness::{Result, message};

use super::Head;

foretoken::grammar! {
    #[bytes]
    #[contextual]
    struct Http;

    token NAME = r"[-!#$%&'*+.^_`|~0-9A-Za-z]+";
    token TARGET = r"[!-~\x80-\xFF]+";
    token VALUE = r"[\t -~\x80-\xFF]+";

    pub head: Head<'input> = method:NAME " " target:TARGET " HTTP/1." minor:r"[01]" "\r\n" fields:field* "\r\n" span:@span
        => { Head { method, target, minor_version: minor[0] - b'0', fields, length: span.end } };

    field: (&[u8], &[u8]) = name:NAME ":" value:VALUE? "\r\n" => { (name, value.unwrap_or_default().trim_ascii()) };
}

pub fn parse(text: &str) -> Result<Head<'_>> {
    Ok(Http.head().parse_prefix(text.as_bytes()).map_err(message)?.0)
}
