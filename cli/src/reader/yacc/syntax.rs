//! The syntax of a file for yacc or Bison. Its code, and all that only concerns code, is skipped.

use std::ops::Range;

use super::ERROR_TOKEN;
use super::code::{action_length, prologue_length, tag_length, unescape};
use super::precedence::Associativity;
use crate::reader::signs::block_comment;

/// A symbol as it is written. `plus`, `'+'` and `"+"` are three different ones.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
pub enum Symbol {
    Name(String),
    Character(String),
    /// Bison tells strings apart by their spelling, so `"a"` and `"\141"` are two tokens.
    String {
        text: String,
        spelling: String,
    },
}

pub type Placed<T> = (T, Range<usize>);

pub enum Entry {
    Tokens(Vec<Token>),
    Precedence(Associativity, Vec<Placed<Symbol>>),
    Start(Vec<Placed<Symbol>>),
    /// Whether a production without `%prec` takes the precedence of its last terminal.
    DefaultPrecedence(bool),
    /// Without a head, it is a further alternative of the rule before it.
    Production(Option<Placed<String>>, Placed<Vec<Placed<Part>>>),
    /// Any other declaration, by its name with the `%`.
    Directive(Placed<String>),
    Semicolon,
}

pub struct Token {
    pub symbol: Placed<Symbol>,
    /// Whether its number is 0, which is that of the end of input.
    pub is_end: bool,
    pub alias: Option<Symbol>,
}

pub enum Part {
    Symbol(Symbol),
    Action,
    Empty,
    Precedence(Symbol),
    Other,
}

foretoken::grammar! {
    // As in bison, `%a-a` is one directive.
    #[allow(stolen_text)]
    pub struct Yacc;

    skip r"[\s\u{feff},]+";
    skip r"//[^\n]*|#line [^\n]*";
    #[scan(block_comment)] skip "/*";
    #[scan(prologue_length)] skip "%{";
    // The type of a value, and its name in actions.
    #[scan(tag_length)] skip "<";
    skip r"\[\s*[A-Za-z_.][A-Za-z0-9_.-]*\s*\]";

    #[label("a name")]
    token NAME = r"[A-Za-z_.][A-Za-z0-9_.-]*";
    #[label("a number")]
    token NUMBER = r"[0-9]+|0[xX][0-9a-fA-F]+";
    #[label("a character")]
    token CHARACTER = r"'([^'\\\n]|\\.)+'";
    #[label("a string")]
    token STRING = r#""([^"\\\n]|\\.)*""#;
    #[label("a directive")]
    token DIRECTIVE = r"%[A-Za-z][A-Za-z0-9_-]*";
    #[label("an action")] #[scan(action_length)]
    token CODE = r"(%\?\s*|=\s*)?\{";
    // The second `%%` ends the grammar.
    #[label("`%%`")] #[contextual]
    token EPILOGUE = r"(?s)%%.*";

    pub file: Vec<Entry> = mut entries:entry* rules:("%%" entry* _:EPILOGUE?)? => {
        entries.extend(rules.into_iter().flatten());
        entries
    };

    // A `;` is optional, so a list of symbols ends where a name has a `:` after it.
    #[lookahead(2)] #[label("a declaration or a rule")]
    entry: Entry =
        | head:@spanned(NAME) ":" body:body => {
            Entry::Production(Some((canonical_name(head.0), head.1)), body)
        }
        | "|" body:body => { Entry::Production(None, body) }
        | ("%token" | "%term") tokens:declared_token* => { Entry::Tokens(tokens) }
        | kind:associativity symbols:(@spanned(symbol) _:NUMBER?)* => {
            Entry::Precedence(kind, symbols)
        }
        | "%start" symbols:@spanned(symbol)+ => { Entry::Start(symbols) }
        | ("%default-prec" | "%default_prec") => { Entry::DefaultPrecedence(true) }
        | ("%no-default-prec" | "%no-default_prec" | "%no_default-prec" | "%no_default_prec") => {
            Entry::DefaultPrecedence(false)
        }
        | name:@spanned(DIRECTIVE | "%expect" | "%expect-rr" | "%expect_rr") argument* => {
            Entry::Directive((name.0.to_string(), name.1))
        }
        | ";" => { Entry::Semicolon };
    argument = _:symbol | _:NUMBER | _:CODE | _:"=";

    declared_token: Token = symbol:@spanned(symbol) number:NUMBER? #[greedy] alias:alias? => {
        Token { symbol, is_end: number == Some("0"), alias }
    };
    alias: Symbol = string | "_(" string ")";
    associativity: Associativity =
        | "%left" => { Associativity::Left }
        | "%right" => { Associativity::Right }
        | ("%nonassoc" | "%binary") => { Associativity::Nonassociative }
        | "%precedence" => { Associativity::Unspecified };

    #[lookahead(2)]
    body: Placed<Vec<Placed<Part>>> = @spanned(#[greedy] @spanned(part)*);
    part: Part =
        | symbol:symbol => { Part::Symbol(symbol) }
        | CODE => { Part::Action }
        | "%empty" => { Part::Empty }
        | "%prec" symbol:symbol => { Part::Precedence(symbol) }
        | ("%dprec" | "%expect" | "%expect-rr" | "%expect_rr") NUMBER => { Part::Other }
        | "%merge" => { Part::Other };

    symbol: Symbol =
        | name:NAME => { Symbol::Name(canonical_name(name)) }
        | text:CHARACTER =>? { unescape(text).map(Symbol::Character) }
        | string;
    string: Symbol = spelling:STRING =>? {
        unescape(spelling).map(|text| Symbol::String { text, spelling: spelling.to_string() })
    };
}

/// `YYerror` is Bison's other name for the token `error`.
fn canonical_name(name: &str) -> String {
    if name == "YYerror" { ERROR_TOKEN } else { name }.to_string()
}
