//! Arrow functions by a predicate.

use harness::Result;

use super::Expr;

foretoken::grammar! {
    struct Arrows;
    skip r"[ \n]+";
    token NAME = r"[a-z]+";
    token NUM = r"[0-9]+";

    pub script: Vec<Expr<'input>> = (expr ";")*;
    expr: Expr<'input> =
        | &(params "=>") params:params "=>" body:expr => { Expr::Arrow(params, Box::new(body)) }
        | sum;
    params: Vec<&'input str> = name:NAME => { vec![name] } | "(" NAME* % "," ")";
    sum: Expr<'input> =
        | #[left(1)] a:sum "+" b:sum => { Expr::Sum(Box::new([a, b])) }
        | text:(NAME | NUM)          => { Expr::Atom(text) }
        | "(" items:expr+ % "," ")"  => { Expr::Tuple(items) };
}

pub fn parse(text: &str) -> Result<Vec<Expr<'_>>> {
    Arrows.script().parse(text).map_err(|error| error.to_string())
}
