//! Small formats under a `#[contextual]` struct.

use foretoken::grammar;

use crate::message;

#[test]
fn each_token_competes_only_where_it_may_stand() {
    grammar! {
        #[contextual]
        #[allow(stolen_text)]
        struct Format;
        skip " ";
        token KEY = r"[a-z]+";
        token VALUE = r"[^\n]+";
        token INT = r"[0-9]+";
        token NUM = r"[0-9]+(\.[0-9]+)?";

        pub line: (&str, &str) = KEY "=" VALUE;
        pub command: (&str, &str) = "repeat" INT "scale" NUM;
    }

    assert_eq!(Format.line().parse("scale=b=1"), Ok(("scale", "b=1")));
    assert_eq!(Format.command().parse("repeat 3 scale 2"), Ok(("3", "2")));
}

#[test]
fn words_stay_whole() {
    grammar! {
        #[contextual]
        struct Words;
        skip " ";
        token NAME = r"[a-zé_][a-zé0-9_]*";
        pub declaration: &str = "int" NAME "=" "1";
        pub command: &str = "turn" ("on" | "off") _:NAME;
    }
    grammar! {
        #[contextual]
        struct Sizes;
        skip " ";
        token NUM = r"[0-9]+";
        pub size = NUM ("px" | "x" NUM);
    }

    assert_eq!(Words.declaration().parse("int int = 1"), Ok("int"));
    for text in ["intx = 1", "int1 = 1", "int_ = 1"] {
        let word = text.split(' ').next().unwrap();
        assert_eq!(
            message(Words.declaration().parse(text)),
            format!("1:1: expected `int`, found `{word}`; did you mean `int`?")
        );
    }
    assert!(Words.declaration().parse("inté = 1").is_err());
    assert!(Words.command().parse("turnonlight").is_err());
    assert_eq!(
        message(Words.command().parse("turn onn x")),
        "1:6: expected `off` or `on`, found `onn`"
    );
    assert_eq!([Sizes.size().parse("10px"), Sizes.size().parse("4x4")], [Ok(()), Ok(())]);
}

#[test]
fn words_may_touch_where_nothing_is_skipped() {
    grammar! {
        #[contextual]
        struct Steps;
        pub steps: Vec<&str> = ("e" | "se")*;
    }

    assert_eq!(Steps.steps().parse("esee"), Ok(vec!["e", "se", "e"]));
}

#[test]
fn a_reserved_word_is_never_a_name() {
    grammar! {
        #[contextual]
        struct Lets;
        skip " ";
        token NAME = r"[a-z]+";
        #[reserved] token "let" | "in";
        pub binding: (&str, &str) = "let" NAME "be" NAME "in";
    }

    assert_eq!(Lets.binding().parse("let be be inner in"), Ok(("be", "inner")));
    assert_eq!(
        message(Lets.binding().parse("let in be x in")),
        "1:5: expected NAME, found `in`, which is a keyword here"
    );
}

#[test]
fn lookahead_on_the_struct_is_on_every_rule() {
    grammar! {
        #[lookahead(2)]
        struct Lines;
        pub two: bool = "a" "b" => { true } | "a" "c" => { false };
        #[lookahead(3)]
        pub three: bool = "a" "a" "b" => { true } | "a" "a" "c" => { false };
    }

    assert_eq!((Lines.two().parse("ac"), Lines.three().parse("aab")), (Ok(false), Ok(true)));
}
