//! A line of a web server's access log, in the combined format:
//!
//! ```text
//! 192.0.2.7 - ada [03/May/2024:09:15:42 +0000] "GET /a HTTP/1.1" 200 512 "-" "curl/8.5.0"
//! ```

pub mod generate;
mod with_foretoken;
mod with_regex;
mod with_winnow;

use harness::contender::{Contender, FORETOKEN};

/// The texts are as they are written, with their escapes.
#[derive(Debug, PartialEq)]
pub struct Entry<'input> {
    host: &'input str,
    identity: &'input str,
    user: &'input str,
    time: &'input str,
    method: &'input str,
    target: &'input str,
    protocol: &'input str,
    status: u16,
    size: Option<u64>,
    referrer: &'input str,
    agent: &'input str,
}

pub fn parsers<'input>() -> Vec<Contender<'input, Entry<'input>>> {
    vec![
        Contender::new(FORETOKEN, with_foretoken::parse),
        Contender::new("winnow", with_winnow::parse),
        Contender::new("regex", with_regex::parse),
    ]
}

pub fn with_and_without_small<'input>() -> Vec<Contender<'input, Entry<'input>>> {
    vec![
        Contender::new("default", with_foretoken::parse),
        Contender::new("small", with_foretoken::parse_small),
    ]
}

#[cfg(test)]
mod tests {
    use super::{Entry, parsers};

    const LINE: &str = r#"::1 - ada [noon +0] "GET /a?b HTTP/1.1" 304 - "" "a \"b\" é""#;

    #[test]
    fn all_read_the_same_language() {
        let expected = Ok(Entry {
            host: "::1",
            identity: "-",
            user: "ada",
            time: "noon +0",
            method: "GET",
            target: "/a?b",
            protocol: "HTTP/1.1",
            status: 304,
            size: None,
            referrer: "",
            agent: r#"a \"b\" é"#,
        });
        let near_misses = [
            (" ada", ""),
            ("]", ""),
            ("GET", "get"),
            ("1.1", "1"),
            ("304", "3040"),
            ("304 -", "304 99999999999999999999"),
            ("é", "\\"),
            ("é", "\\é"),
            ("é", "\""),
        ]
        .map(|(right, wrong)| LINE.replace(right, wrong));
        for parser in parsers() {
            assert_eq!(parser.parse(LINE), expected, "{}", parser.name);
            for text in &near_misses {
                assert!(parser.parse(text).is_err(), "{}: {text}", parser.name);
            }
        }
    }
}
