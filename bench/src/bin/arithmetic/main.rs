//! The arithmetic races: evaluate `+ - * /`, unary minus and parentheses while parsing.

mod generate;
mod operations;
mod over_logos;
mod with_foretoken;
mod with_logos;
mod with_peg;
mod with_winnow;

use std::process::ExitCode;

use harness::contender::{Contender, FORETOKEN};
use harness::input::Input;
use harness::options::Options;
use harness::random::Random;
use harness::{Result, race};

const TOTAL_BYTES: usize = 1_000_000;
const SMALL_BYTES: usize = 40;

fn main() -> ExitCode {
    harness::main(&[
        ("large", race_on_large_input),
        ("small", race_on_small_inputs),
        ("extern", race_over_logos),
    ])
}

fn large_input() -> [Input; 1] {
    let text = generate::expression(&mut Random::new(1), TOTAL_BYTES);
    [Input { name: "the large expression".into(), text }]
}

fn race_on_large_input(options: &Options) -> Result<()> {
    race::run("arithmetic", &large_input(), evaluators(), options)
}

fn race_over_logos(options: &Options) -> Result<()> {
    let contenders = vec![
        Contender::new(FORETOKEN, over_logos::evaluate),
        Contender::new("logos", with_logos::evaluate),
    ];
    race::run("arithmetic over logos tokens", &large_input(), contenders, options)
}

/// The inputs all differ, and are too many for the branch predictor to learn.
fn race_on_small_inputs(options: &Options) -> Result<()> {
    let mut random = Random::new(2);
    let inputs: Vec<_> = (0..TOTAL_BYTES / SMALL_BYTES)
        .map(|_| generate::expression_near(&mut random, SMALL_BYTES))
        .map(Input::short)
        .collect();
    race::run("arithmetic, small", &inputs, evaluators(), options)
}

fn evaluators<'input>() -> Vec<Contender<'input, i64>> {
    vec![
        Contender::new(FORETOKEN, with_foretoken::evaluate),
        Contender::new("winnow", with_winnow::evaluate),
        Contender::new("peg", with_peg::evaluate),
        Contender::new("logos", with_logos::evaluate),
    ]
}

#[cfg(test)]
mod tests {
    use super::evaluators;

    #[test]
    fn all_read_the_same_language() {
        let cases = [
            (" 1 + 2\t* 3\n", Some(7)),
            ("10-3-2", Some(5)),
            ("100/10/5", Some(2)),
            ("2 * - -( 3+4 )", Some(14)),
            ("-1+2", Some(1)),
            ("1/0", Some(0)),
            ("9223372036854775807+1", Some(i64::MIN)),
            ("", None),
            ("1+", None),
            ("(1", None),
            ("1)", None),
            ("1 2", None),
            ("1 ?", None),
        ];
        for evaluator in evaluators() {
            for (text, expected) in cases {
                assert_eq!(evaluator.parse(text).ok(), expected, "{}: {text:?}", evaluator.name);
            }
        }
    }
}
