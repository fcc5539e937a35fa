//! The races of predicates: arrow functions beside tuples, and C's assignments.

mod assignments;
mod with_foretoken;
mod with_peg;

use std::process::ExitCode;

use harness::contender::{Contender, FORETOKEN};
use harness::input::Input;
use harness::options::Options;
use harness::random::Random;
use harness::{Result, race};

const TOTAL_BYTES: usize = 1_000_000;
const NAMES: [&str; 6] = ["x", "item", "total", "index", "acc", "value"];

#[derive(Debug, PartialEq)]
enum Expr<'input> {
    Atom(&'input str),
    Sum(Box<[Expr<'input>; 2]>),
    Tuple(Vec<Expr<'input>>),
    Arrow(Vec<&'input str>, Box<Expr<'input>>),
}

fn main() -> ExitCode {
    harness::main(&[("ast", race_to_an_ast), ("assignments", race_on_assignments)])
}

fn race_to_an_ast(options: &Options) -> Result<()> {
    let contenders = vec![
        Contender::new(FORETOKEN, with_foretoken::parse),
        Contender::new("peg", with_peg::parse),
    ];
    race::run("arrow functions", &[script(|random| expression(random, 4))], contenders, options)
}

fn race_on_assignments(options: &Options) -> Result<()> {
    let inputs = [script(assignments::statement)];
    race::run_against_base("assignments", &inputs, assignments::parsers(), options)
}

fn script(statement: fn(&mut Random) -> String) -> Input {
    let mut random = Random::new(1);
    let mut text = String::new();
    while text.len() < TOTAL_BYTES {
        text += &(statement(&mut random) + ";\n");
    }
    Input { name: "the script".into(), text }
}

fn expression(random: &mut Random, depth: usize) -> String {
    let mut list = |item: &dyn Fn(&mut Random) -> String, separator: &str| {
        Vec::from_iter((0..1 + random.below(3)).map(|_| item(random))).join(separator)
    };
    let name = |random: &mut Random| NAMES[random.below(NAMES.len())].to_string();
    let atom = |random: &mut Random| match random.below(if depth == 0 { 3 } else { 4 }) {
        0 | 1 => name(random),
        2 => random.below(1000).to_string(),
        _ => format!("({}, {})", expression(random, depth - 1), expression(random, depth - 1)),
    };
    let sum = list(&atom, " + ");
    let params = list(&name, ", ");
    match random.below(6) {
        0 => format!("{} => {sum}", name(random)),
        1 => format!("({params}) => {sum}"),
        _ => sum,
    }
}
