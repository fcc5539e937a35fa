//! logos finds the words of each line, and a stack of indents finds the blocks.

use std::ops::Range;

use logos::Logos;

#[derive(Logos)]
#[logos(skip r"[ \t]+")]
pub enum Token<'input> {
    #[regex("[A-Za-z_][A-Za-z0-9_]*")]
    Word(&'input str),
    #[regex("[0-9]+", |lexer| lexer.slice().parse().ok())]
    Number(i64),
    #[regex("[-+*%()<:=]|==")]
    Sign(&'input str),
    Newline,
    Indent,
    Dedent,
}

pub type Lexeme<'input> = (Result<Token<'input>, &'static str>, Range<usize>);

pub fn lex(text: &str) -> Vec<Lexeme<'_>> {
    let (mut lexemes, mut indents) = (Vec::new(), vec![""]);
    let body = text.strip_prefix('\u{feff}').unwrap_or(text);
    let mut offset = text.len() - body.len();
    for line in body.split_inclusive(['\n', '\r']) {
        let start = offset;
        offset += line.len();
        let code = line.split('#').next().unwrap_or(line).trim_end();
        let indent = &code[..code.len() - code.trim_start_matches([' ', '\t']).len()];
        if code.is_empty() {
            continue;
        }
        let here = start + indent.len()..start + indent.len();
        let depth = indents.iter().position(|&open| open == indent);
        match depth {
            Some(depth) => lexemes
                .extend(indents.drain(depth + 1..).map(|_| (Ok(Token::Dedent), here.clone()))),
            None if indents.last().is_some_and(|open| indent.starts_with(open)) => {
                indents.push(indent);
                lexemes.push((Ok(Token::Indent), here));
            }
            None => lexemes.push((Err("this line lines up with no block"), start..here.end)),
        }
        for (token, span) in Token::lexer(code).spanned() {
            lexemes.push((
                token.map_err(|()| "this is no word, sign or 64-bit number"),
                start + span.start..start + span.end,
            ));
        }
        lexemes.push((Ok(Token::Newline), start + code.len()..start + code.len()));
    }
    lexemes.extend(indents[1..].iter().map(|_| (Ok(Token::Dedent), text.len()..text.len())));
    lexemes
}
