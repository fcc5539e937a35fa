//! JSON by Foretoken, over the very lexer that the hand-written descent uses.

use std::ops::Range;

use harness::{Result, message};
use json_peers::lexer::Token;
use json_peers::value::{Member, Value, decode_number, decode_string};
use logos::Logos;

use super::rules::json_grammar;

/// A token with its text. The descent asks the lexer for the text, which an action cannot do.
type Lexeme<'input> = (Token, &'input str);

/// Declares a function that parses JSON, with attributes for the struct and more alternatives for `value`.
macro_rules! json_with {
    ($(#[$($attribute:tt)*])* fn $name:ident; alternatives { $($alternatives:tt)* }) => {
        pub fn $name(text: &str) -> Result<Value<'_>> {
            json_grammar! {
                $(#[$($attribute)*])*
                alternatives { $($alternatives)* }

                extern tokens Lexeme<'input> {
                    "{" = (Token::OpenBrace, _);
                    "}" = (Token::CloseBrace, _);
                    "[" = (Token::OpenBracket, _);
                    "]" = (Token::CloseBracket, _);
                    ":" = (Token::Colon, _);
                    "," = (Token::Comma, _);
                    "null" = (Token::Null, _);
                    "true" = (Token::True, _);
                    "false" = (Token::False, _);
                    NUMBER: &'input str = (Token::Number, literal) => { literal };
                    STRING: &'input str = (Token::String, literal) => { literal };
                }
            }
            Json.value().parse(lexemes(text)).map_err(message)
        }
    };
}

json_with! {
    fn plain;
    alternatives {}
}

json_with! {
    #[lookahead(2)]
    fn lookahead;
    alternatives { | #[prefer] "[" "]" => { Value::Array(Vec::new()) } }
}

json_with! {
    fn predicate;
    alternatives { | &("[" "]") "[" "]" => { Value::Array(Vec::new()) } }
}

json_with! {
    fn large;
    alternatives { | ":" _:"null"{250} value }
}

fn lexemes(
    text: &str,
) -> impl Iterator<Item = (std::result::Result<Lexeme<'_>, ()>, Range<usize>)> {
    let mut lexer = Token::lexer(text);
    std::iter::from_fn(move || {
        let token = lexer.next()?;
        Some((token.map(|token| (token, lexer.slice())), lexer.span()))
    })
}
