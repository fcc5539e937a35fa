//! A version by Semantic Versioning 2.0.0, such as `1.4.0-rc.1+linux`.

pub mod generate;
mod with_foretoken;
mod with_regex;
mod with_winnow;

use harness::contender::{Contender, FORETOKEN};

#[derive(Debug, PartialEq)]
pub struct Version<'input> {
    major: u64,
    minor: u64,
    patch: u64,
    pre_release: Option<&'input str>,
    build: Option<&'input str>,
}

pub fn parsers<'input>() -> Vec<Contender<'input, Version<'input>>> {
    vec![
        Contender::new(FORETOKEN, with_foretoken::parse),
        Contender::new("winnow", with_winnow::parse),
        Contender::new("regex", with_regex::parse),
    ]
}

#[cfg(test)]
mod tests {
    use super::{Version, parsers};

    #[test]
    fn all_read_the_same_language() {
        let pre_release = Some("0.01a.-");
        let build = Some("007.x-y");
        let expected = Ok(Version { major: 1, minor: 20, patch: 0, pre_release, build });
        let numbers = ["", "1.2", "1.2.3.4", "01.2.3", "1.2.03", "1.2.99999999999999999999"];
        let labels =
            ["1.2.3-", "1.2.3-01", "1.2.3-a..b", "1.2.3+", "1.2.3+a+b", "1.2.3-é", "1.2.3\n"];
        for parser in parsers() {
            assert_eq!(parser.parse("1.20.0-0.01a.-+007.x-y"), expected, "{}", parser.name);
            for text in numbers.into_iter().chain(labels) {
                assert!(parser.parse(text).is_err(), "{}: {text:?}", parser.name);
            }
        }
    }
}
