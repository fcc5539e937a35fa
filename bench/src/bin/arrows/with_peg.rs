//! Arrow functions by peg's ordered choice. It needs no predicate, so it reads the parameters only once.

use harness::Result;

use super::Expr;

peg::parser! {
    grammar arrows() for str {
        pub rule script() -> Vec<Expr<'input>> = _ all:(item:expr() ";" _ { item })* { all }

        rule expr() -> Expr<'input>
            = params:params() "=>" _ body:expr() { Expr::Arrow(params, Box::new(body)) }
            / sum()

        rule params() -> Vec<&'input str>
            = name:name() { vec![name] }
            / "(" _ names:(name() ** ("," _)) ")" _ { names }

        rule sum() -> Expr<'input> = precedence! {
            a:(@) "+" _ b:@ { Expr::Sum(Box::new([a, b])) }
            --
            text:name() { Expr::Atom(text) }
            text:$(['0'..='9']+) _ { Expr::Atom(text) }
            "(" _ items:(expr() ++ ("," _)) ")" _ { Expr::Tuple(items) }
        }

        rule name() -> &'input str = name:$(['a'..='z']+) _ { name }

        rule _ = quiet! { [' ' | '\n']* }
    }
}

pub fn parse(text: &str) -> Result<Vec<Expr<'_>>> {
    arrows::script(text).map_err(|error| error.to_string())
}
