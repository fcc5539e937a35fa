//! Steering recovery: `@span` and `until` in `#[recover]`, and a stand-in against a removal.

use std::ops::Range;

use foretoken::{Error, grammar};

type Parsed<'a> = Result<&'a str, Range<usize>>;

/// Each value, with each broken piece in angle brackets, and then the number of errors.
fn shown(text: &str, (values, errors): (Option<Vec<Parsed<'_>>>, Vec<Error>)) -> String {
    let show =
        |value: Parsed<'_>| value.map_or_else(|span| format!("<{}>", &text[span]), String::from);
    let values: Vec<String> = values.unwrap().into_iter().map(show).collect();
    format!("{} /{}", values.join(" "), errors.len())
}

#[test]
fn a_stand_in_has_the_span_of_the_broken_piece() {
    grammar! {
        struct Lets;
        skip " ";
        pub lets: Vec<Result<u8, Range<usize>>> = ("let" value ";")*;
        #[recover(Err(@span))]
        value: Result<u8, Range<usize>> =
            | digits:r"[0-9]+" =>? { digits.parse().map(Ok) }
            | "(" inner:r"[0-9]+" ")" =>? { inner.parse().map(Ok) };
    }
    let first = |text| Lets.lets().recover(text).0.unwrap().remove(0);
    assert_eq!(first("let ;"), Err(3..3));
    assert_eq!(first("let @@ ; let 1;"), Err(4..6));
    assert_eq!(first("let 300 ;"), Err(4..7));
    assert_eq!(first("let ( ) ;"), Err(4..7));
}

#[test]
fn a_stand_in_comes_before_a_removal() {
    grammar! {
        struct Scope;
        skip " ";
        token NAME = r"[a-z]+";
        pub scope: Vec<&str> = "(" (_:NAME "==" value)* % "," ")";
        #[recover("?")]
        value: &str = @text(NAME ("==" NAME)*);
    }
    let fields = |text| {
        let (fields, errors) = Scope.scope().recover(text);
        (fields.unwrap().join(" "), errors.len())
    };
    assert_eq!(fields("(a ==, b ==, c == d)"), ("? ? d".into(), 2));
    assert_eq!(fields("(a == b ==, c == d ==, e ==)"), ("? ? ?".into(), 3));
    // Nothing is missing here.
    assert_eq!(fields("(a == ( b, c == @ d)"), ("b d".into(), 2));
}

grammar! {
    struct Script;
    skip r"\s+";
    token NAME = r"[a-z]+";
    token STRING = r#""[^"]*""#;

    pub block: Vec<Parsed<'input>> = all:statement* => { all.concat() };
    #[recover(vec![Err(@span)], until = (";" | "}"))]
    statement: Vec<Parsed<'input>> =
        | name:NAME "=" expr ";" => { vec![Ok(name)] }
        | "if" expr "{" block "}"
        | "print" argument* % "," ";";
    #[recover(Err(@span), until = ("," | ";"))]
    argument: Parsed<'input> =
        | #[left(1)] argument "*" argument => { Ok("product") }
        | name:NAME => { Ok(name) }
        | "[" expr "," expr "]" => { Ok("pair") };
    expr = (NAME | STRING | "(" expr ")" | "{" expr ";" "}")+ % "+";
}

fn script(text: &str) -> String {
    let recovered = Script.block().recover(text);
    assert_eq!(recovered.1.first(), Script.block().parse(text).err().as_ref());
    assert_eq!(recovered.1, Script.block().tree(text).errors());
    shown(text, recovered)
}

#[test]
fn until_makes_one_error_of_a_broken_rule() {
    assert_eq!(script("a = b; c = d e @ = f; g = h;"), "a <c = d e @ = f;> g /1");
    assert_eq!(script("a = ; b c; d = e;"), "<a = ;> <b c;> d /2");
    // One `;` would mend this, but no other repair is tried.
    assert_eq!(script("a = b c = d; e = f;"), "<a = b c = d;> e /1");
    assert_eq!(Script.block().recover("a = b c = d;").1[0].repair(), None);
    assert_eq!(script("a = b; c = d +"), "a <c = d +> /1");
}

#[test]
fn until_serves_a_rule_that_cannot_even_start() {
    assert_eq!(script("a = b; @ c = d; ; e = f;"), "a <@ c = d;> <;> e /2");
}

#[test]
fn until_passes_over_what_is_in_brackets() {
    assert_eq!(script("a = @ (b; [c;]) \";\"; d = e;"), "<a = @ (b; [c;]) \";\";> d /1");
    assert_eq!(script("a = { b @ ; }; c = d;"), "<a = { b @ ; };> c /1");
    // The rule's own bracket is never closed.
    assert_eq!(script("a = (b + ; c = (d);"), "<a = (b + ;> c /1");
}

#[test]
fn the_stop_belongs_to_the_piece_only_if_the_rule_can_end_with_it() {
    assert_eq!(script("if a { b = @ } c = d;"), "<b = @> c /1");
    assert_eq!(script("if @ { b = c; } d = e;"), "<if @ { b = c; }> d /1");
    assert_eq!(script("print a, @ b, [c d, e], f;"), "a <@ b> <[c d, e]> f /2");
}

#[test]
fn the_innermost_rule_takes_its_stand_in() {
    assert_eq!(script("if a { b = c; print d, , e; } f = g;"), "b d <> e f /1");
    // It is complete, but it could have gone on.
    assert_eq!(script("print a b c, d;"), "<a b c> d /1");
}

#[test]
fn what_is_skipped_lies_in_the_node_of_the_rule() {
    let tree = Script.block().tree("a = b c @; print d * e f, g;");
    let broken = tree.root().descendants().filter(|node| node.is_error() && !node.is_token());
    let texts: Vec<_> = broken
        .filter(|node| !node.text().is_empty())
        .map(|node| [node.text(), node.parent().unwrap().text()])
        .collect();
    assert_eq!(texts, [["c @", "a = b c @;"], ["f", "d * e f"]]);
}

#[test]
fn a_stop_that_does_not_fit_is_part_of_the_same_error() {
    grammar! {
        struct Calls;
        skip " ";
        token NAME = r"[a-z]+";
        pub calls: Vec<Parsed<'input>> = call*;
        #[recover(Err(@span), until = ";")]
        call: Parsed<'input> = name:NAME "(" argument ")" ";" => { Ok(name) };
        #[recover((), until = (")" | ";"))]
        argument = NAME+;
    }
    let text = "a(b @); c(d @; e(f);";
    assert_eq!(shown(text, Calls.calls().recover(text)), "a <c(d @;> e /2");
    assert_eq!(Calls.calls().recover(&"c(d @;".repeat(150)).1.len(), 100);
}

#[test]
fn until_a_line_end_takes_the_block_under_the_line() {
    grammar! {
        #[indentation]
        struct Outline;
        skip " ";
        token NAME = r"[a-z]+";
        pub lines: Vec<Parsed<'input>> = all:line* => { all.concat() };
        #[recover(vec![Err(@span)], until = NEWLINE)]
        line: Vec<Parsed<'input>> =
            | name:NAME ("(" NAME* ")")? NEWLINE => { vec![Ok(name)] }
            | "if" _:NAME NEWLINE INDENT lines DEDENT;
    }
    let outline = |text| shown(text, Outline.lines().recover(text));
    assert_eq!(outline("if a\n  b c\n  d\ne"), "<b c\n> d e /1");
    assert_eq!(outline("if\n  a\n  b\nc\n"), "<if\n  a\n  b\n> c /1");
    assert_eq!(outline("a(b @\n   c)\nd(e @\nf\n"), "<a(b @\n   c)\n> <d(e @\n> f /2");
}

#[test]
fn until_works_with_extern_tokens_and_a_parameter() {
    grammar! {
        struct Pairs;
        extern tokens char { "a" = 'a'; "b" = 'b'; "," = ','; }
        pub pairs: Vec<Parsed<'static>> = pair<",">* % ",";
        #[recover(Err(@span), until = STOP)]
        pair<STOP>: Parsed<'static> = "a" "b" => { Ok("ab") };
    }
    let text = "ab,aa?b,ab";
    let tokens = text.char_indices().map(|(at, token)| (token, at..at + 1));
    assert_eq!(shown(text, Pairs.pairs().recover(tokens)), "ab <aa?b> ab /1");
}

#[test]
fn until_keeps_every_sound_statement_whatever_the_others_hold() {
    let pieces = ["a", "=", "+", "@", ",", "(b; c)", "[d]", "\"e;\""];
    let mut random = fastrand::Rng::with_seed(0);
    for _ in 0..300 {
        let mut expected = Vec::new();
        let mut statement = |_| {
            let words: Vec<_> =
                (0..random.usize(..5)).map(|_| random.choice(pieces).unwrap()).collect();
            let text =
                if random.bool() { "a = b;".into() } else { format!("{};", words.join(" ")) };
            expected
                .push(Script.block().validate(&text).map_or(format!("<{text}>"), |()| "a".into()));
            text
        };
        let text = (0..4).map(&mut statement).collect::<Vec<String>>().join(" ");
        let errors = expected.iter().filter(|shown| shown.starts_with('<')).count();
        assert_eq!(script(&text), format!("{} /{errors}", expected.join(" ")));
    }
}
