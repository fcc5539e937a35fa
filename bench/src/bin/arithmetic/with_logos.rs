//! Arithmetic by logos and hand-written recursive descent.

use logos::{Lexer, Logos};

use super::operations::{add, divide, integer, multiply, negate, subtract};
use harness::Result;

pub fn evaluate(text: &str) -> Result<i64> {
    let mut parser = Parser { lexer: Token::lexer(text), lookahead: None };
    match parser.sum() {
        Some(value) if parser.lookahead.is_none() => Ok(value),
        _ => Err(format!("syntax error at byte {}", parser.lexer.span().start)),
    }
}

#[derive(Logos, Clone, Copy, PartialEq)]
#[logos(skip r"[ \t\r\n]+")]
pub enum Token {
    #[token("+")]
    Plus,
    #[token("-")]
    Minus,
    #[token("*")]
    Star,
    #[token("/")]
    Slash,
    #[token("(")]
    Open,
    #[token(")")]
    Close,
    #[regex("[0-9]+")]
    Integer,
}

/// Each rule reads its own first token, and leaves the token that follows it in `lookahead`.
struct Parser<'input> {
    lexer: Lexer<'input, Token>,
    lookahead: Option<std::result::Result<Token, ()>>,
}

impl Parser<'_> {
    fn sum(&mut self) -> Option<i64> {
        let mut value = self.product()?;
        loop {
            value = match self.lookahead {
                Some(Ok(Token::Plus)) => add(value, self.product()?),
                Some(Ok(Token::Minus)) => subtract(value, self.product()?),
                _ => return Some(value),
            };
        }
    }

    fn product(&mut self) -> Option<i64> {
        let mut value = self.operand()?;
        loop {
            value = match self.lookahead {
                Some(Ok(Token::Star)) => multiply(value, self.operand()?),
                Some(Ok(Token::Slash)) => divide(value, self.operand()?),
                _ => return Some(value),
            };
        }
    }

    fn operand(&mut self) -> Option<i64> {
        let value = match self.lexer.next()?.ok()? {
            Token::Integer => integer(self.lexer.slice().as_bytes()),
            Token::Open => self.sum().filter(|_| self.lookahead == Some(Ok(Token::Close)))?,
            Token::Minus => return self.operand().map(negate),
            _ => return None,
        };
        self.lookahead = self.lexer.next();
        Some(value)
    }
}
