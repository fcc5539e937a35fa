//! Small formats, one short text at a time, where the cost of starting a parse counts. Every token
//! of Foretoken's grammars is contextual, and only the headers of a request need the heap.

mod http;
mod log;
mod support;
mod version;

use std::process::ExitCode;

use harness::input::Input;
use harness::options::Options;
use harness::random::Random;
use harness::{Result, race};

/// Too many texts for the branch predictor to learn.
const TEXTS: usize = 20_000;

fn main() -> ExitCode {
    harness::main(&[
        ("log", race_on_log_lines),
        ("small", race_small_code),
        ("version", race_on_versions),
        ("http", race_on_http_heads),
    ])
}

fn race_on_log_lines(options: &Options) -> Result<()> {
    race::run("log lines", &inputs(log::generate::line), log::parsers(), options)
}

fn race_small_code(options: &Options) -> Result<()> {
    let inputs = inputs(log::generate::line);
    race::run_against_base("log lines", &inputs, log::with_and_without_small(), options)
}

fn race_on_versions(options: &Options) -> Result<()> {
    race::run("semantic versions", &inputs(version::generate::version), version::parsers(), options)
}

fn race_on_http_heads(options: &Options) -> Result<()> {
    race::run("HTTP heads", &inputs(http::generate::head), http::parsers(), options)
}

fn inputs(generate: fn(&mut Random) -> String) -> Vec<Input> {
    let mut random = Random::new(5);
    (0..TEXTS).map(|_| Input::short(generate(&mut random))).collect()
}
