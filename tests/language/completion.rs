//! `complete`. The property tests compare it with Earley's sets.

use foretoken::grammar;

use crate::names;

grammar! {
    struct Sql;
    skip r"\s";
    skip r"--[^\n]*\n?";
    token NAME = r"[a-z]+";
    token TEXT = r"'[^']*'";
    pub query = "select" ("*" | NAME+ % ",") "from" NAME ("where" NAME ("<" | "<=") TEXT | "window")?;
}

fn complete(text: &str) -> (Vec<&'static str>, &str) {
    let completion = Sql.query().complete(text);
    (names(completion.terminals()), &text[completion.span()])
}

#[test]
fn after_a_whole_token_it_gives_all_that_may_follow() {
    assert_eq!(complete(""), (vec!["select"], ""));
    assert_eq!(complete("select a,"), (vec!["NAME"], ""));
    assert_eq!(complete("select * from t "), (vec!["where", "window", "end of input"], ""));
    assert_eq!(complete("select * from t where a <"), (vec!["TEXT"], ""));
}

#[test]
fn a_half_typed_word_narrows_it() {
    assert_eq!(complete("sel"), (vec!["select"], "sel"));
    assert_eq!(complete("select"), (vec!["select"], "select"));
    assert_eq!(complete("select fr"), (vec!["NAME"], "fr"));
    assert_eq!(complete("select * from t w"), (vec!["where", "window"], "w"));
    assert_eq!(complete("select * from t x"), (vec![], "x"));
    assert_eq!(complete("select * from t where a < 'x y"), (vec!["TEXT"], "'x y"));
}

#[test]
fn errors_before_the_cursor_are_repaired_first() {
    assert_eq!(complete("select from "), complete("select * from "));
    assert_eq!(complete("select a b c ? from t wh"), (vec!["where"], "wh"));
    assert_eq!(complete("selct * from t\n// note\nwh"), (vec!["where"], "wh"));
    assert_eq!(complete("select @"), complete("select "));
}

#[test]
fn a_word_that_starts_a_line_may_follow_an_unfinished_one() {
    foretoken::grammar! {
        struct Lets;
        skip r"\s+";
        pub all = ("let" r"[a-z]+" "=" r"[0-9]+" ";")*;
    }
    assert_eq!(crate::names(Lets.all().complete("let a = 1\nle").terminals()), ["let"]);
    assert_eq!(Lets.all().complete("let a = 1 le").terminals(), []);
}

#[test]
fn nothing_is_offered_inside_a_comment() {
    assert_eq!(complete("select -- fr"), (vec![], ""));
    assert_eq!(complete("select -- fr\n"), (vec!["*", "NAME"], ""));
}
