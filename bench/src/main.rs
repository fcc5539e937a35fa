//! Races Foretoken against other parsers. README.md says what each race measures.

mod arithmetic;
mod heap;
mod input;
mod json;
mod lua;
mod options;
mod race;
mod random;
mod report;
mod scaling;
mod timing;

#[path = "../../examples/lua/ast.rs"]
mod ast;
#[path = "../../examples/lua/grammar.rs"]
mod grammar;

use std::process::ExitCode;

use options::Options;

/// Every failure here ends as a message, so the message is the error.
type Result<T> = std::result::Result<T, String>;

type RunRace = fn(&Options) -> Result<()>;

const RACES: [(&str, RunRace); 6] = [
    ("json", json::race_to_value),
    ("validate", json::race_to_validate),
    ("arithmetic", arithmetic::race_on_large_input),
    ("small", arithmetic::race_on_small_inputs),
    ("lua", lua::race),
    ("scaling", scaling::race),
];

fn main() -> ExitCode {
    match run() {
        Ok(()) => ExitCode::SUCCESS,
        Err(message) => {
            eprintln!("error: {message}");
            ExitCode::FAILURE
        }
    }
}

fn run() -> Result<()> {
    let options = Options::parse(std::env::args().skip(1), &RACES.map(|(name, _)| name))?;
    for (name, run_race) in RACES {
        if options.wants_race(name) {
            run_race(&options)?;
        }
    }
    Ok(())
}
