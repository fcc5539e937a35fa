//! Foretoken against independent judges, on seeded random grammars and texts.

mod advice;
mod analysis;
mod backtracking;
mod conflicts;
mod driver;
mod earley;
mod general;
mod lexer;
mod linear;
mod mixed;
mod operators;
mod parts;
mod proofs;
mod random;
mod scale;
mod scannerless;
mod textbook;
mod token_conflicts;

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::process::Command;

use foretoken::__private::Loaded;
use foretoken_analysis::analyze;
use foretoken_analysis::model::Grammar;
use foretoken_syntax::Source;

/// The model of the inside of a `grammar!`.
fn model(text: &str) -> Grammar {
    let source = Source::read(text.parse().unwrap());
    assert!(source.errors.is_empty(), "{text}\n{:#?}", source.errors);
    source.grammar
}

/// The parser that the macro would emit, without its actions.
fn load(grammar: &Grammar) -> Option<Loaded> {
    Some(Loaded::new(analyze(grammar).compiled?.tables))
}

/// Compiles and runs a program that uses the real macro.
fn run_program(name: &str, items: &str, main: &str) {
    let path = std::path::Path::new(env!("CARGO_TARGET_TMPDIR")).join(name).with_extension("rs");
    std::fs::write(&path, format!("{items}fn main() {{\n{main}}}\n")).unwrap();
    let crates = ["fastrand", "foretoken", "regex", "serde", "serde_json"];
    let output = Command::new(foretoken_test_programs::compile(&path, "properties", &crates))
        .output()
        .unwrap();
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
}

/// A count of cases, which `FORETOKEN_EFFORT` multiplies for a longer hunt.
/// `FORETOKEN_SEEDS=3,17` runs those seeds first.
fn seeds(count: u64) -> std::vec::IntoIter<u64> {
    let chosen = std::env::var("FORETOKEN_SEEDS").unwrap_or_default();
    let effort = std::env::var("FORETOKEN_EFFORT").map_or(1, |effort| effort.parse().unwrap());
    let chosen = chosen.split_terminator(',').map(|seed| seed.parse().unwrap());
    Vec::from_iter(chosen.chain(0..count * effort)).into_iter()
}

/// Runs a check with each seed, and names all those with which it fails.
fn for_each_seed(seeds: impl Iterator<Item = u64>, mut check: impl FnMut(u64)) {
    let fails = |&seed: &u64| catch_unwind(AssertUnwindSafe(|| check(seed))).is_err();
    let failed: Vec<u64> = seeds.filter(fails).collect();
    assert!(failed.is_empty(), "it fails with the seeds {failed:?}");
}
