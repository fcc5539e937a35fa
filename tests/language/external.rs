//! `extern tokens`.

use std::ops::Range;

use foretoken::{ErrorKind, grammar};
use logos::Logos;

use crate::{message, names};

/// Not `Clone`.
#[derive(Debug, PartialEq)]
struct Owned(String);

#[derive(Logos)]
#[logos(skip " ")]
enum Tok<'input> {
    #[token("+")]
    Plus,
    #[token(";")]
    End,
    #[token("?")]
    Unlisted,
    #[regex("[a-z]+")]
    Name(&'input str),
    #[regex("[0-9]+", |lexer| Owned(lexer.slice().to_string()))]
    Number(Owned),
}

grammar! {
    struct Sums;

    extern tokens Tok<'input> {
        "+" = Tok::Plus;
        "let" = Tok::Name("let");
        END = Tok::End;
        SHORT: usize = Tok::Name(name) if name.len() == 1 => { name.len() };
        NAME: &'input str = Tok::Name(s) => { s };
        NUM: Owned = Tok::Number(owned) => { owned };
    }

    pub sums: Vec<Vec<Owned>> = (NUM+ % "+" END)*;
    #[lookahead(3)]
    pub binding: (&str, &str, Range<usize>) =
        | keyword:"let" name:NAME END span:@span => { (keyword, name, span) }
        | "let" name:NAME SHORT span:@span       =>? { if name == "bad" { Err("a bad name") } else { Ok(("", name, span)) } };
}

fn lex(text: &str) -> logos::SpannedIter<'_, Tok<'_>> {
    Tok::lexer(text).spanned()
}

fn owned(text: &str) -> Owned {
    Owned(text.to_string())
}

#[test]
fn payloads_move_into_the_value() {
    assert_eq!(
        Sums.sums().parse(lex("1 + 2; 3;")),
        Ok(vec![vec![owned("1"), owned("2")], vec![owned("3")]])
    );
    assert_eq!(Sums.binding().parse(lex(" let xy;")), Ok(("let", "xy", 1..8)));
    assert_eq!(Sums.binding().parse(lex("let xy z")), Ok(("", "xy", 0..8)));
    assert_eq!(message(Sums.binding().parse(lex("let bad z"))), "byte 0: a bad name");
}

#[test]
fn errors_name_tokens_and_can_be_located() {
    assert_eq!(
        message(Sums.sums().validate(lex("1 +"))),
        "byte 3: expected NUM, found end of input"
    );
    assert_eq!(
        message(Sums.sums().parse(lex("1 ?"))),
        "byte 2: expected `+` or END, found a token that the grammar does not list"
    );
    assert_eq!(
        Sums.sums().parse(lex("1 @")).unwrap_err().locate("1 @").to_string(),
        "1:3: invalid token"
    );
}

#[test]
fn the_error_of_any_iterator_is_passed_on_and_ends_the_reading() {
    let mut tokens =
        [Ok((Tok::Number(owned("1")), 0..1)), Err(std::fmt::Error), Ok((Tok::End, 1..2))]
            .into_iter();
    let error = Sums.sums().parse(&mut tokens).unwrap_err();
    assert_eq!(
        (error.kind(), error.span(), error.downcast_ref()),
        (ErrorKind::InvalidToken, 1..1, Some(&std::fmt::Error))
    );
    assert_eq!((names(error.expected()), tokens.len()), (vec!["+", "END"], 1));
}

#[test]
fn every_other_method_works_on_tokens() {
    let text = " 1 + @; 2; 3 4;  5; ";
    let (value, errors) = Sums.sums().recover(lex(text));
    assert_eq!(
        (value.unwrap().into_iter().flatten().collect::<Vec<_>>(), errors.len()),
        (["1", "2", "3", "4", "5"].map(owned).into(), 2)
    );
    assert_eq!(errors[0].message(), "invalid token");

    let errors: Vec<_> = errors.into_iter().map(|error| error.locate(text)).collect();
    let tree = Sums.sums().tree(text, lex(text));
    assert_eq!(
        (tree.tokens().map(|token| token.text()).collect::<String>().as_str(), tree.errors()),
        (text, &errors[..])
    );
    assert_eq!(names(Sums.sums().complete(lex("1")).terminals()), ["+", "END"]);
    assert!(Sums.sums().trace(lex("1;")).to_string().ends_with("accept\n"));
}

#[test]
fn a_tree_is_lossless_whatever_the_spans() {
    let tokens = [
        (Tok::Number(owned("")), 1..2),
        (Tok::Plus, 0..1),
        (Tok::Number(owned("")), 4..4),
        (Tok::End, 5..99),
    ];
    assert_eq!(
        Sums.sums().tree("éaéé", tokens).tokens().map(|token| token.text()).collect::<String>(),
        "éaéé"
    );
}

#[test]
fn up_to_the_first_error_recover_draws_tokens_and_runs_actions_as_parse_does() {
    use std::cell::RefCell;

    grammar! {
        struct Logged<'input> { log: &'input RefCell<String> }
        extern tokens char {
            ";" = ';';
            LETTER: char = letter => { letter };
        }
        pub statements = (statement ";")*;
        statement = letter:LETTER => { self.log.borrow_mut().push(letter.to_ascii_uppercase()) };
    }
    let log = RefCell::new(String::new());
    let tokens = |text: &'static str| {
        let drawn = text.char_indices().inspect(|&(_, token)| log.borrow_mut().push(token));
        drawn.map(|(offset, token)| (token, offset..offset + 1))
    };
    let mut parser = Logged { log: &log };

    assert_eq!(parser.statements().parse(tokens("a;b;")), Ok(()));
    assert_eq!(log.take(), "aA;bB;");
    assert_eq!(parser.statements().recover(tokens("a;b;")), (Some(()), Vec::new()));
    assert_eq!(log.take(), "aA;bB;");
    assert_eq!(parser.statements().recover(tokens("a;b;;c;")).1.len(), 1);
    assert_eq!(log.take(), "aA;bB;;c;C");
}

#[test]
fn one_line_stands_for_every_string() {
    enum Token<'a> {
        Word(&'a str),
        Arrow,
    }
    grammar! {
        struct Signatures;
        extern tokens Token<'input> {
            "->" = Token::Arrow;
            #[soft(NAME)] "pure" = Token::Word("pure");
            NAME: &'input str = Token::Word(name) => { name };
            _ = Token::Word;
        }
        pub signature: (Option<&str>, &str, &str) = "fn" "pure"? NAME "(" ")" "->" NAME;
    }
    let parse = |text: &'static str| {
        let token = |word| if word == "->" { Token::Arrow } else { Token::Word(word) };
        Signatures.signature().parse(text.split(' ').map(|word| (token(word), 0..0)))
    };
    assert_eq!(parse("fn pure pure ( ) -> int"), Ok((Some("pure"), "pure", "int")));
    assert_eq!(parse("fn f ( ) -> fn").unwrap_err().message(), "expected NAME, found `fn`");
}
