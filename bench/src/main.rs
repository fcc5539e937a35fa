//! Runs every race. Each family of races is a binary in `src/bin`, and README.md says what they
//! measure.

use std::process::{Command, ExitCode};

const FAMILIES: [&str; 13] = [
    "json",
    "variants",
    "arithmetic",
    "arrows",
    "toml",
    "lua",
    "formats",
    "graphql",
    "lexer",
    "errors",
    "scaling",
    "streams",
    "recovery",
];

fn main() -> ExitCode {
    if std::env::args_os().len() > 1 {
        eprintln!("error: to pick races, give cargo `--bin` and one of {}", FAMILIES.join(", "));
        return ExitCode::FAILURE;
    }
    // Building them all at once uses every core, and no race has to wait for the compiler.
    if !cargo("build", &["--bins"]) {
        return ExitCode::FAILURE;
    }
    // A family that lacks its input must not keep the others from running.
    let failed: Vec<_> = FAMILIES
        .into_iter()
        .filter(|family| !cargo("run", &["--quiet", "--bin", family]))
        .collect();
    if failed.is_empty() {
        return ExitCode::SUCCESS;
    }
    eprintln!("error: these failed: {}", failed.join(", "));
    ExitCode::FAILURE
}

/// Returns whether the command succeeded.
fn cargo(command: &str, arguments: &[&str]) -> bool {
    let manifest = concat!(env!("CARGO_MANIFEST_DIR"), "/Cargo.toml");
    Command::new(env!("CARGO"))
        .args([command, "--release", "--manifest-path", manifest])
        .args(arguments)
        .status()
        .expect("the cargo that built this program can be run")
        .success()
}
