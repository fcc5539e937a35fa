//! What the compiler says of each mistake in a grammar. After changing a
//! message, run with `TRYBUILD=overwrite` and read the difference.

use std::process::Command;

/// The minor version of the Rust that wrote the `.stderr` files.
const RECORDED_WITH: u32 = 95;

fn minor_version() -> u32 {
    let output = Command::new(env!("CARGO")).arg("--version").output().unwrap();
    String::from_utf8(output.stdout).unwrap().split('.').nth(1).unwrap().parse().unwrap()
}

#[test]
fn each_mistake_has_its_message() {
    let cases = trybuild::TestCases::new();
    let is_older = minor_version() < RECORDED_WITH;
    for entry in std::fs::read_dir("cases").unwrap() {
        let path = std::path::Path::new("cases").join(entry.unwrap().file_name());
        // An older rustc has other words for its own errors, which are those with a code.
        let expected = std::fs::read_to_string(path.with_extension("stderr")).unwrap_or_default();
        if path.extension() == Some("rs".as_ref()) && !(is_older && expected.contains("error[E")) {
            cases.compile_fail(path);
        }
    }
}
