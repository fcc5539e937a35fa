//! `#[lookahead]`, `#[greedy]` and `#[prefer]`.

use foretoken::grammar;

use crate::{message, names};

grammar! {
    struct Lines;
    skip " ";
    token NAME = r"[a-z]+";

    #[lookahead(2)]
    pub statement: String = name:NAME "=" value:expr => { format!("{name} := {value}") } | value:expr => { value.to_string() };
    expr: &str = @text(NAME+ % "+");

    #[lookahead(2)]
    pub line: bool = NAME ":" => { true } | NAME => { false };

    #[lookahead(4)]
    pub far: u8 = "." "." "." "!" => { 1 } | "." "." "." "?" => { 2 } | "." "." => { 3 };
}

#[test]
fn later_tokens_decide() {
    assert_eq!(
        ["a = b + c", "a + b", "a"].map(|text| Lines.statement().parse(text).unwrap()),
        ["a := b + c", "a + b", "a"]
    );
    assert_eq!((Lines.line().parse("a :"), Lines.line().parse("a")), (Ok(true), Ok(false)));
    assert_eq!(["...!", ". . . ?", ".."].map(|text| Lines.far().parse(text).unwrap()), [1, 2, 3]);
}

#[test]
fn an_error_in_an_open_decision_expects_what_either_side_does() {
    assert_eq!(
        message(Lines.statement().parse("a b")),
        "1:3: expected `+`, `=` or end of input, found `b`"
    );
    assert_eq!(message(Lines.far().parse("....")), "1:4: expected `!` or `?`, found `.`");
    assert_eq!(names(Lines.far().complete("..").terminals()), [".", "end of input"]);
}

#[test]
fn the_dangling_else_binds_to_the_nearest_if() {
    grammar! {
        struct Ifs;
        skip " ";
        pub greedy = "if" greedy #[greedy] ("else" greedy)? | "x";
        pub preferred = "if" preferred otherwise | "x";
        otherwise = #[prefer] "else" preferred | ();
        #[rewrite]
        pub natural = "if" natural | #[prefer] "if" natural "else" natural | "x";
    }

    let text = "if if x else x";
    for tree in [Ifs.greedy().tree(text), Ifs.preferred().tree(text), Ifs.natural().tree(text)] {
        assert!(tree.errors().is_empty());
        assert_eq!(tree.node_at(3).unwrap().text(), "if x else x");
    }
}
