//! A small language with Python's blocks:
//! `cargo run --example indent -- examples/indent/primes.txt`. Its files are UTF-8.

#[path = "../support/mod.rs"]
mod support;

use std::collections::HashMap;

/// Running a block recurses.
const MAX_DEPTH: usize = 500;

enum Statement<'a> {
    Assign(&'a str, Expr<'a>),
    Print(Expr<'a>),
    If(Expr<'a>, Vec<Statement<'a>>, Vec<Statement<'a>>),
    While(Expr<'a>, Vec<Statement<'a>>),
}

/// In postfix order, so that even a long `1 + 1 + …` is flat.
type Expr<'a> = Vec<Step<'a>>;

enum Step<'a> {
    Number(i64),
    Variable(&'a str),
    Operator(&'a str),
}

foretoken::grammar! {
    #[indentation]
    struct Indent;

    skip r"[ \t]+";
    skip r"#[^\r\n]*";
    #[label("a name")]
    token NAME = r"[A-Za-z_][A-Za-z0-9_]*";
    #[label("a number")]
    token NUMBER = r"[0-9]+(?![0-9A-Za-z_])";

    pub program: Vec<Statement<'input>> = statement*;

    block: Vec<Statement<'input>> = ":" NEWLINE INDENT statement+ DEDENT;

    #[label("a statement")]
    statement: Statement<'input> =
        | name:NAME "=" value:expr NEWLINE            => { Statement::Assign(name, value) }
        | "print" value:expr NEWLINE                  => { Statement::Print(value) }
        | "while" test:expr body:block                => { Statement::While(test, body) }
        | "if" test:expr yes:block no:("else" block)? => { Statement::If(test, yes, no.unwrap_or_default()) };

    #[label("an expression")]
    expr: Expr<'input> =
        | #[nonassoc(1)] a:expr op:("<" | "==") b:expr => { apply(a, op, b) }
        | #[left(2)]     a:expr op:("+" | "-") b:expr  => { apply(a, op, b) }
        | #[left(3)]     a:expr op:("*" | "%") b:expr  => { apply(a, op, b) }
        | digits:NUMBER                                =>? { digits.parse().map(|value| vec![Step::Number(value)]) }
        | name:NAME                                    => { vec![Step::Variable(name)] }
        | "(" expr ")";
}

fn apply<'a>(mut left: Expr<'a>, operator: &'a str, right: Expr<'a>) -> Expr<'a> {
    left.extend(right.into_iter().chain([Step::Operator(operator)]));
    left
}

#[derive(Default)]
struct Machine<'a> {
    variables: HashMap<&'a str, i64>,
}

impl<'a> Machine<'a> {
    fn run(&mut self, block: &[Statement<'a>]) -> Result<(), String> {
        for statement in block {
            match statement {
                Statement::Assign(name, value) => {
                    self.variables.insert(name, self.evaluate(value)?);
                }
                Statement::Print(value) => support::print(self.evaluate(value)?),
                Statement::If(test, yes, no) => {
                    self.run(if self.evaluate(test)? != 0 { yes } else { no })?
                }
                Statement::While(test, body) => {
                    while self.evaluate(test)? != 0 {
                        self.run(body)?;
                    }
                }
            }
        }
        Ok(())
    }

    fn evaluate(&self, expr: &Expr<'_>) -> Result<i64, String> {
        let mut stack: Vec<i64> = Vec::new();
        for step in expr {
            let value = match *step {
                Step::Number(value) => value,
                Step::Variable(name) => *self
                    .variables
                    .get(name)
                    .ok_or_else(|| format!("error: `{name}` has no value"))?,
                Step::Operator(operator) => {
                    let (b, a) =
                        stack.pop().zip(stack.pop()).expect("an operator follows its operands");
                    let value = match operator {
                        "+" => a.checked_add(b),
                        "-" => a.checked_sub(b),
                        "*" => a.checked_mul(b),
                        "%" => a.checked_rem(b),
                        "<" => Some((a < b).into()),
                        _ => Some((a == b).into()),
                    };
                    value.ok_or_else(|| format!("error: {a} {operator} {b} has no 64-bit value"))?
                }
            };
            stack.push(value);
        }
        Ok(stack[0])
    }
}

fn main() -> std::process::ExitCode {
    support::run(|text| {
        let program = Indent.program().max_depth(MAX_DEPTH).parse(text);
        Machine::default().run(&program.map_err(|error| error.render(text))?)
    })
}
