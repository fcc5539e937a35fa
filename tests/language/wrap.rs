//! `#[wrap]`.

use std::num::ParseIntError;
use std::ops::Range;

use foretoken::grammar;

use crate::message;

#[derive(Debug, PartialEq)]
struct Spanned<T>(T, Range<usize>);

#[derive(Debug, PartialEq)]
enum Expr {
    Number(u8),
    Sum(Box<Spanned<Expr>>, Box<Spanned<Expr>>),
}

grammar! {
    struct Sums;
    skip " ";

    #[wrap(Spanned)]
    pub expr: Spanned<Expr> =
        | #[left(1)] a:expr "+" b:expr => { Expr::Sum(a.into(), b.into()) }
        | digits:r"[0-9]+" =>? { digits.parse().map(Expr::Number) }
        | "(" expr ")";
}

#[test]
fn each_action_gets_its_span_and_a_default_value_is_passed_on() {
    let number = |value, span| Box::new(Spanned(Expr::Number(value), span));
    let sum = Spanned(Expr::Sum(number(1, 1..2), number(2, 6..7)), 1..8);
    assert_eq!(Sums.expr().parse(" 1 + (2) "), Ok(sum));
    assert_eq!(
        message(Sums.expr().parse("1 + 300")),
        "1:5: number too large to fit in target type"
    );
}

#[test]
fn it_may_be_a_method_or_a_closure_and_wraps_an_early_return() {
    grammar! {
        struct Arena { spans: Vec<Range<usize>> }
        skip " ";
        type Error = ParseIntError;

        pub all: Vec<(usize, String)> = (word | number)*;
        #[wrap(self.number_it)]
        word: (usize, String) = text:r"[a-z]+" => {
            if self.spans.is_empty() {
                return text.to_uppercase();
            }
            text.into()
        };
        #[wrap(|value, span| self.number_it(value.pow(2).to_string(), span))]
        #[recover((0, "?".into()))]
        number: (usize, String) = digits:r"[0-9]+" =>? {
            let value: u8 = digits.parse()?;
            Ok(u32::from(value))
        };
    }
    impl Arena {
        fn number_it(&mut self, text: String, span: Range<usize>) -> (usize, String) {
            self.spans.push(span);
            (self.spans.len(), text)
        }
    }

    let mut arena = Arena { spans: Vec::new() };
    let all = arena.all().recover("a 12 300 b").0.unwrap();
    assert_eq!(all, [(1, "A"), (2, "144"), (0, "?"), (3, "b")].map(|(id, text)| (id, text.into())));
    assert_eq!(arena.spans, [0..1, 2..4, 9..10]);
}

#[test]
fn it_serves_rules_with_arguments_and_shared_rules() {
    foretoken::rules! {
        mod located;
        #[wrap(Spanned)]
        located<X>: Spanned<X> = value:X => { value };
    }
    grammar! {
        struct Pair;
        use located;
        pub pair: (Spanned<&str>, Spanned<Vec<&str>>) = located<r"[a-z]"> located<"!"*>;
    }
    assert_eq!(Pair.pair().parse("a"), Ok((Spanned("a", 0..1), Spanned(vec![], 1..1))));
}

#[test]
fn the_wrapper_tells_an_action_what_to_parse() {
    grammar! {
        struct Numbers;
        #[wrap(Spanned)]
        pub byte: Spanned<u8> = digits:r"[0-9]+" =>? { digits.parse() };
        #[wrap(|value, span| (span.len(), value))]
        pub float: (usize, f32) = digits:r"[0-9]+" =>? { Ok(digits.parse()?) } | "-" digits:r"[0-9]+" =>? { digits.parse() };
        #[wrap(|value, _| value.count_ones())]
        pub ones: u32 = digits:r"[0-9]+" =>? { digits.parse::<u8>() };
    }
    assert_eq!(Numbers.byte().parse("12"), Ok(Spanned(12, 0..2)));
    assert_eq!(Numbers.float().parse("12"), Ok((2, 12.0)));
    assert_eq!(Numbers.ones().parse("12"), Ok(2));
}
