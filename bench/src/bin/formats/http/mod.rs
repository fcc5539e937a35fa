//! The head of an HTTP/1.1 request, as bytes. The body is left to the caller.

pub mod generate;
mod with_foretoken;
mod with_httparse;
mod with_winnow;

use harness::contender::{Contender, FORETOKEN};

#[derive(Debug, PartialEq)]
pub struct Head<'input> {
    method: &'input [u8],
    target: &'input [u8],
    minor_version: u8,
    fields: Vec<(&'input [u8], &'input [u8])>,
    length: usize,
}

pub fn parsers<'input>() -> Vec<Contender<'input, Head<'input>>> {
    vec![
        Contender::new(FORETOKEN, with_foretoken::parse),
        Contender::new("winnow", with_winnow::parse),
        Contender::new("httparse", with_httparse::parse),
    ]
}

#[cfg(test)]
mod tests {
    use super::{Head, parsers};

    #[test]
    fn all_read_the_same_head() {
        let fields = vec![(&b"A-b"[..], "c é".as_bytes()), (b"D", b"")];
        let expected =
            Ok(Head { method: b"PUT", target: b"/a?b", minor_version: 0, fields, length: 38 });
        for parser in parsers() {
            assert_eq!(
                parser.parse("PUT /a?b HTTP/1.0\r\nA-b: \tc é \r\nD:\r\n\r\nbody"),
                expected,
                "{}",
                parser.name
            );
            for rest in [
                "HTTP/1.2\r\n\r\n",
                "HTTP/1.1\r\nA : b\r\n\r\n",
                "HTTP/1.1\r\nA: \0\r\n\r\n",
                "HTTP/1.1\r\n",
            ] {
                let text = format!("GET / {rest}").leak();
                assert!(parser.parse(text).is_err(), "{}: {text:?}", parser.name);
            }
        }
    }
}
