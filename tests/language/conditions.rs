//! `#[cfg]`. In a test, `test` holds.

#![deny(warnings)]

use foretoken::grammar;

use crate::message;

grammar! {
    struct Dialect { nulls: usize }
    skip " ";
    #[cfg(test)] skip r"#.*";
    #[cfg(not(test))] skip r"//.*";
    #[cfg(test)] token NUM = r"[0-9_]+";
    #[cfg(not(test))] token NUM = r"[0-9]+";
    token NAME = r"[a-z]+";
    token OTHER = r"[A-Z]+";

    pub value: &str =
        | NUM
        | NAME
        | #[cfg(any(test, unix))] word:"null" => { self.nulls += 1; word }
        | #[cfg(not(test))] "nil" other => { no_such_function() }
        | "(" (NUM | #[cfg(test)] #[cfg(not(test))] NAME) ")";
    other = OTHER;
    #[cfg(not(test))]
    pub missing: NoSuchType = value;
}

#[test]
fn what_is_left_out_takes_no_part() {
    let mut parser = Dialect { nulls: 0 };
    assert_eq!(parser.value().parse("1_0 # ten"), Ok("1_0"));
    assert_eq!(parser.value().parse("1 // one").unwrap_err().span().start, 2);
    assert_eq!((parser.value().parse("null"), parser.nulls), (Ok("null"), 1));
    assert_eq!(parser.value().parse("nil"), Ok("nil"));
    assert_eq!(message(parser.value().parse("(a)")), "1:2: expected NUM, found `a`");
}

#[test]
fn a_grammar_can_have_many_conditions() {
    macro_rules! with_each {
        ($($word:literal)*) => {
            grammar! { struct Many; pub word = "x" $(| #[cfg(any(test, target_os = $word))] $word)*; }
        };
    }
    with_each!("aix" "android" "cuda" "freebsd" "fuchsia" "haiku" "hermit" "illumos" "ios" "linux" "macos" "netbsd" "none" "redox" "uefi" "wasi");
    assert_eq!(Many.word().parse("uefi"), Ok(()));
}

#[test]
fn cfg_attr_gives_foretokens_attributes() {
    grammar! {
        #[cfg_attr(test, ignore_case, derive(Debug))]
        struct Words;
        #[cfg_attr(test, label("a word"))]
        #[cfg_attr(not(test), label("never"))]
        word = "on" | #[cfg_attr(test, cfg(any()))] "off";
        pub list = "[" word "]";
    }
    assert_eq!(format!("{Words:?}"), "Words");
    assert!(Words.list().parse("[ON]").is_ok());
    assert!(Words.list().parse("[off]").is_err());
    assert_eq!(Words.list().parse("[]").unwrap_err().message(), "expected a word, found `]`");
}
