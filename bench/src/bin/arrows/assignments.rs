//! C's assignments and casts, as the standard writes them and by operators.
//!
//! In the standard's form, a predicate reads each operand before the parser does, nested ones too.

use harness::Result;
use harness::contender::Contender;
use harness::random::Random;

use crate::NAMES;

foretoken::rules! {
    mod operands;
    skip r"[ \n]+";
    token NAME = r"[a-z]+";
    token NUM = r"[0-9]+";

    unary: usize = ("-" | "*" | "!") count:cast => { count } | postfix;
    cast: usize = &("(" "int") "(" "int" "*"* ")" count:cast => { count } | unary;
    postfix: usize =
        | #[postfix(1)] a:postfix "[" b:expr "]"              => { a + b }
        | #[postfix(1)] a:postfix "(" arguments:expr* % "," ")" => { a + arguments.iter().sum::<usize>() }
        | #[postfix(1)] a:postfix "->" NAME                   => { a }
        | (NAME | NUM)                                        => { 1 }
        | "(" expr ")";
}

foretoken::grammar! {
    struct ByOperators;
    use operands;

    pub script: Vec<usize> = (expr ";")*;
    expr: usize =
        | #[right(1)] a:expr ("=" | "+=") b:expr => { a + b }
        | #[left(2)]  a:expr "&&" b:expr         => { a + b }
        | #[left(3)]  a:expr "==" b:expr         => { a + b }
        | #[left(4)]  a:expr "+" b:expr          => { a + b }
        | #[left(5)]  a:expr "*" b:expr          => { a + b }
        | cast;
}

foretoken::grammar! {
    struct ByPredicate;
    use operands;

    pub script: Vec<usize> = (expr ";")*;
    expr: usize = &(unary ("=" | "+=")) a:unary ("=" | "+=") b:expr => { a + b } | and;
    #[rewrite] and: usize = a:and "&&" b:equality => { a + b } | equality;
    #[rewrite] equality: usize = a:equality "==" b:sum => { a + b } | sum;
    #[rewrite] sum: usize = a:sum "+" b:product => { a + b } | product;
    #[rewrite] product: usize = a:product "*" b:cast => { a + b } | cast;
}

/// Each counts the operands of each statement.
pub fn parsers<'input>() -> Vec<Contender<'input, Vec<usize>>> {
    fn by_operators(text: &str) -> Result<Vec<usize>> {
        ByOperators.script().parse(text).map_err(harness::message)
    }
    fn by_predicate(text: &str) -> Result<Vec<usize>> {
        ByPredicate.script().parse(text).map_err(harness::message)
    }
    vec![Contender::new("operators", by_operators), Contender::new("predicate", by_predicate)]
}

pub fn statement(random: &mut Random) -> String {
    let target = postfix(random, 2);
    match random.below(3) {
        0 => target,
        _ => format!("{target} {} {}", random.pick(&["=", "+="]), expression(random, 2)),
    }
}

fn expression(random: &mut Random, depth: usize) -> String {
    let mut text = random.pick(&["", "", "", "", "-", "*", "!", "(int *) "]).to_string();
    text += &postfix(random, depth);
    if random.one_in(3) {
        text += &format!(" {} {}", random.pick(&["&&", "==", "+", "*"]), expression(random, depth));
    }
    text
}

fn postfix(random: &mut Random, depth: usize) -> String {
    let name = random.pick(&NAMES);
    match random.below(if depth == 0 { 3 } else { 6 }) {
        0 | 1 => name.to_string(),
        2 => format!("{name}->{}", random.pick(&NAMES)),
        3 => format!("{name}[{}]", expression(random, depth - 1)),
        4 => format!("{name}({}, {})", expression(random, depth - 1), random.below(1000)),
        _ => format!("({})", expression(random, depth - 1)),
    }
}
