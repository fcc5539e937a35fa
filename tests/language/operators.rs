//! Operator alternatives.

use std::ops::Range;

use foretoken::{ErrorKind, grammar};

use crate::{message, names};

grammar! {
    struct Calc;
    skip " ";
    token NUM = r"[0-9]+";

    pub expr: f64 =
        | #[right(0)]    c:expr "?" a:expr ":" b:expr => { if c == 0.0 { b } else { a } }
        | #[nonassoc(1)] a:expr "<" b:expr            => { f64::from(a < b) }
        | #[left(2)]     a:expr op:("+" | "-") b:expr => { if op == "+" { a + b } else { a - b } }
        | #[left(3)]     a:expr op:scale b:expr       => { op(a, b) }
        | #[prefix(4)]   "-" a:expr                   => { -a }
        | #[right(5)]    a:expr "^" b:expr            => { a.powf(b) }
        | #[postfix(6)]  a:expr "!"                   => { (1..).map(f64::from).take_while(|&n| n <= a).product() }
        | #[postfix(6)]  a:expr "[" terms:expr* % "," "]" => { a + terms.iter().sum::<f64>() }
        | digits:NUM                                  =>? { digits.parse() }
        | "(" expr ")";

    scale: fn(f64, f64) -> f64 = "*" => { |a, b| a * b } | "/" => { |a, b| a / b };
}

#[test]
fn levels_and_associativity_decide_the_grouping() {
    let cases = [
        ("-2 ^ 2", -4.0),
        ("2 ^ -1", 0.5),
        ("2 ^ 3 ^ 2", 512.0),
        ("10 - 3 - 2", 5.0),
        ("2 + 12 / 2 * 3", 20.0),
        ("2 ^ -1 * 4", 2.0),
        ("-3!", -6.0),
        ("2 * 1[2, 3 + 4]!", 7_257_600.0),
        ("0 ? 1 : 0 ? 2 : 3", 3.0),
        ("1 ? 0 ? 1 : 2 : 3", 2.0),
        ("(1 < 2) < 3", 1.0),
    ];
    for (text, value) in cases {
        assert_eq!(
            (Calc.expr().parse(text), Calc.expr().recover(text).0),
            (Ok(value), Some(value)),
            "{text}"
        );
    }
}

#[test]
fn a_nonassoc_operator_does_not_chain() {
    let error = Calc.expr().parse("1 < 2 + 3 < 4").unwrap_err();
    assert_eq!(error.to_string(), "1:11: the operator `<` does not chain: group its operands");
    assert_eq!(
        (error.kind(), names(error.expected())),
        (ErrorKind::ChainedOperator, vec!["!", "*", "+", "-", "/", "?", "[", "^", "end of input"])
    );
    assert_eq!(Calc.expr().parse("1 < 2 ? 3 < 4 : 5 < 6"), Ok(1.0));
}

#[test]
fn a_long_chain_to_the_left_is_a_loop() {
    assert_eq!(
        Calc.expr().max_depth(4).parse(&format!("0{}", "+1*1".repeat(100_000))),
        Ok(100_000.0)
    );
}

#[test]
fn an_operator_spans_its_operands() {
    grammar! {
        struct Spans(Vec<Range<usize>>);
        skip " ";
        pub expr =
            | #[left(1)] expr "+" expr span:@span => { self.0.push(span) }
            | #[left(2)] expr "/" expr            =>? { Err("no division") }
            | #[prefix(3)] span:@span "-" expr    => { self.0.push(span) }
            | "n"
            | "(" expr ")";
    }

    let mut spans = Spans(Vec::new());
    spans.expr().parse(" (n) + -n + n ").unwrap();
    assert_eq!(spans.0, [7..9, 1..9, 1..13]);
    assert_eq!(spans.expr().parse("n + -n / n + n").unwrap_err().span(), 4..10);
}

#[test]
fn an_operator_may_be_no_token_or_share_its_first() {
    grammar! {
        struct Words;
        skip " ";
        #[lookahead(2)]
        pub expr =
            | #[left(1)] expr "is" expr
            | #[left(2)] expr "is" "not" expr
            | #[left(3)] expr expr
            | r"[a-z]";
    }

    let flat = |text| Words.expr().tree(text).to_string().replace("expr ", "").replace('"', "");
    assert_eq!(flat("a is b is not f x y"), "((a) is ((b) is not (((f) (x)) (y))))");
    assert_eq!(
        message(Words.expr().parse("a is")),
        "1:5: expected `not` or [a-z], found end of input"
    );
}

#[test]
fn an_operator_may_have_spellings_of_any_length() {
    grammar! {
        struct Spelt;
        token TIMES = r"\*|×";
        token AND = r"&|and";
        pub e: i64 =
            | #[left(0)] a:e AND b:e   => { a & b }
            | #[left(1)] a:e "+" b:e   => { a + b }
            | #[left(2)] a:e TIMES b:e => { a * b }
            | digit:r"[0-9]"           =>? { digit.parse() };
    }

    for (text, value) in [("1+2*3", 7), ("1+2×3", 7), ("2&3", 2), ("2and1+2", 2)] {
        assert_eq!((Spelt.e().parse(text), Spelt.e().validate(text)), (Ok(value), Ok(())));
    }
}

#[test]
fn a_skip_that_only_a_space_can_start_is_read_whole_around_an_operator() {
    grammar! {
        struct Padded;
        skip r" [ _]*";
        pub sum: i32 = #[left(1)] a:sum "+" b:sum => { a + b } | #[left(1)] a:sum "-" b:sum => { a - b } | "1" => { 1 };
    }
    assert_eq!(Padded.sum().parse("1 _+ __1 - _ 1+1"), Ok(2));
    assert!(Padded.sum().parse("1_+1").is_err());
}
