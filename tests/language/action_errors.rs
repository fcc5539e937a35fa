//! Where the error of a `=>?` action points, and what it keeps.

use std::error::Error;
use std::fmt;
use std::num::ParseIntError;
use std::ops::Range;

use foretoken::{ActionError, ErrorSpan, grammar};

grammar! {
    struct Xml;
    skip r"\s+";
    token NAME = r"[a-z]+";

    pub element: usize = "<" start:NAME ">" children:element* "</" end:@spanned(NAME) ">" =>? {
        if end.0 == start { Ok(children.len()) } else { Err(ActionError::at(end.1, format!("expected `{start}`"))) }
    };
    pub astray: () = NAME =>? { Err(ActionError::at(3..usize::MAX, "no")) };
}

#[test]
fn each_method_reports_the_chosen_span() {
    let text = "<a>\n<b></b>\n<c></d>\n</a>";
    let error = Xml.element().parse(text).unwrap_err();
    assert_eq!((error.to_string(), error.span()), ("3:6: expected `c`".to_string(), 17..18));
    assert_eq!(Xml.element().recover(text), (Some(1), vec![error.clone()]));
    assert_eq!(Xml.element().parse_prefix(text), Err(error));
    let long = "<a></a>\n".repeat(20_000) + text;
    let last = Xml.element().parse_reader(long.as_bytes()).last().unwrap().unwrap_err();
    assert_eq!((last.line(), last.span()), (20_003, 160_017..160_018));
}

#[test]
fn a_span_outside_the_text_harms_nothing() {
    for text in ["a", "ab\u{a0}"] {
        assert!(Xml.astray().parse(text).unwrap_err().render(text).starts_with("error: no"));
    }
}

#[derive(Debug, PartialEq)]
struct Unknown(Range<usize>);

impl fmt::Display for Unknown {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("unknown")
    }
}

impl ErrorSpan for Unknown {
    fn span(&self) -> Option<Range<usize>> {
        Some(self.0.clone())
    }
}

#[test]
fn a_typed_error_is_the_source_if_it_is_a_standard_error() {
    grammar! {
        struct Byte;
        type Error = ParseIntError;
        pub byte: u8 = digits:r"[0-9]+" =>? { digits.parse() };
    }
    grammar! {
        struct Call;
        type Error = Unknown;
        pub call: () = "f(" name:@spanned("x") ")" =>? { Err(Unknown(name.1)) };
    }
    let error = Byte.byte().parse("300").unwrap_err();
    assert_eq!(
        error.source().and_then(|source| source.downcast_ref()),
        "300".parse::<u8>().as_ref().err()
    );
    assert!(Byte.byte().parse("x").unwrap_err().source().is_none());
    let error = Call.call().parse("f(x)").unwrap_err();
    assert_eq!((error.span(), error.source().is_none()), (2..3, true));
}
