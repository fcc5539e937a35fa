//! Arithmetic by Foretoken, over the very lexer that the hand-written descent uses.

use harness::{Result, message};
use logos::Logos;

use super::operations::{add, divide, integer, multiply, negate, subtract};
use super::with_logos::Token;

foretoken::grammar! {
    struct Arithmetic;

    extern tokens (Token, &'input str) {
        "+" = (Token::Plus, _);
        "-" = (Token::Minus, _);
        "*" = (Token::Star, _);
        "/" = (Token::Slash, _);
        "(" = (Token::Open, _);
        ")" = (Token::Close, _);
        INTEGER: i64 = (Token::Integer, digits) => { integer(digits.as_bytes()) };
    }

    pub expr: i64 =
        | #[left(1)]   a:expr "+" b:expr => { add(a, b) }
        | #[left(1)]   a:expr "-" b:expr => { subtract(a, b) }
        | #[left(2)]   a:expr "*" b:expr => { multiply(a, b) }
        | #[left(2)]   a:expr "/" b:expr => { divide(a, b) }
        | #[prefix(3)] "-" a:expr        => { negate(a) }
        | INTEGER
        | "(" expr ")";
}

pub fn evaluate(text: &str) -> Result<i64> {
    let mut lexer = Token::lexer(text);
    let lexemes = std::iter::from_fn(move || {
        let token = lexer.next()?;
        Some((token.map(|token| (token, lexer.slice())), lexer.span()))
    });
    Arithmetic.expr().parse(lexemes).map_err(message)
}
