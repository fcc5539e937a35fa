//! A grammar's tables point only to the parts of the run-time that it needs.

use foretoken::__private::{Language, LexerCode};
use foretoken::grammar;

/// The names of the optional parts that a grammar has.
fn parts<G: Language>() -> Vec<&'static str> {
    let LexerCode { dead_ends, modes, layout, feature_errors, probes, trials, .. } =
        G::TABLES.lexer.code;
    let all = [
        ("dead ends", dead_ends),
        ("modes", modes),
        ("layout", layout),
        ("feature errors", feature_errors),
        ("probes", probes),
        ("trials", trials),
    ];
    all.into_iter().filter_map(|(name, part)| part.map(|_| name)).collect()
}

#[test]
fn brackets_lists_and_strings_need_no_part() {
    grammar! {
        struct Data;
        skip r"\s+";
        token NUMBER = r"[0-9]+(\.[0-9]+)?";
        token STRING = r#""[^"]*""#;
        pub value: usize = NUMBER => { 1 } | "[" items:value* % "," "]" => { items.len() } | "{" pair* "}" => { 0 };
        pair: usize = STRING ":" size:value => { size + 1 };
    }
    assert!(parts::<Data>().is_empty());
    assert_eq!(Data.value().parse(r#"[1, {"a": [2.5]}]"#), Ok(2));
}

#[test]
fn a_lexer_that_can_fall_far_back_keeps_dead_ends() {
    grammar! {
        struct Comments;
        skip r"/\*[^*]*\*/";
        pub signs = ("/" | "*")*;
    }
    grammar! {
        struct Tested;
        token WORD = r"[a-z]+(?!\()";
        pub words = (WORD | "(")*;
    }
    assert_eq!(parts::<Comments>(), ["dead ends"]);
    assert_eq!(parts::<Tested>(), ["dead ends"]);
    assert!(Comments.signs().validate("/*/").is_ok() && Tested.words().validate("ab").is_ok());
}

#[test]
fn rules_that_can_all_end_at_once_have_a_memo() {
    grammar! {
        struct Mutual;
        pub left: usize = "a" rest:right => { rest + 1 } | () => { 0 };
        right: usize = "b" rest:left => { rest + 1 };
    }
    grammar! {
        struct Negation;
        pub expr: i32 = #[prefix(1)] "-" inner:expr => { -inner } | "1" => { 1 };
    }
    assert_eq!(parts::<Mutual>(), ["probes"]);
    assert_eq!(parts::<Negation>(), ["probes"]);
    assert_eq!((Mutual.left().parse("abab"), Negation.expr().parse("---1")), (Ok(4), Ok(-1)));
}

#[test]
fn modes_bring_their_code_and_their_messages() {
    grammar! {
        struct Quotes;
        #[push(text)]
        token "<";
        mode text {
            #[pop]
            token ">";
        }
        pub quote = "<" ">";
    }
    assert_eq!(parts::<Quotes>(), ["modes", "feature errors"]);
    assert_eq!(Quotes.quote().validate("<").unwrap_err().message(), "unclosed `<`");
}
