//! Builds the programs that tests run, out of what `cargo test --workspace` has built already.
//!
//! A cargo project for each program would compile all of Foretoken again.

use std::env::consts::EXE_EXTENSION;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use serde_json::Value;

/// An example, as the tests have built it.
pub fn example(name: &str) -> PathBuf {
    artifact(&test_build(&["--example", name]), "example", name)
}

/// An example, optimised.
pub fn release_example(name: &str) -> PathBuf {
    artifact(&cargo(&["build", "--release", "--example", name]), "example", name)
}

/// Compiles a program that uses some of the crates that a test depends on, and gives its path.
///
/// # Panics
/// If it does not compile.
pub fn compile(main: &Path, test: &str, crates: &[&str]) -> PathBuf {
    let program = main.with_extension(EXE_EXTENSION);
    let built = test_build(&["--test", test]);
    let mut rustc = Command::new(std::env::var_os("RUSTC").unwrap_or("rustc".into()));
    rustc.arg(main).arg("--edition=2024").arg("-o").arg(&program);
    for name in crates {
        let library = artifact(&built, "lib", name);
        rustc.arg(format!("--extern={name}={}", library.display()));
        rustc.arg(format!("-Ldependency={}", library.parent().unwrap().display()));
    }
    let output = rustc.output().unwrap();
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    program
}

/// With other arguments, cargo would choose other features, and so build anew.
fn test_build(target: &[&str]) -> Vec<Value> {
    cargo(&[&["build", "--workspace", "--profile=test"], target].concat())
}

/// Runs cargo in the workspace, and gives its messages.
fn cargo(arguments: &[&str]) -> Vec<Value> {
    let output = Command::new(env!("CARGO"))
        .args(arguments)
        .args(["--quiet", "--message-format=json"])
        .current_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/../.."))
        .stderr(Stdio::inherit())
        .output()
        .unwrap();
    assert!(output.status.success(), "cargo {arguments:?} failed");
    serde_json::Deserializer::from_slice(&output.stdout).into_iter().map(Result::unwrap).collect()
}

fn artifact(messages: &[Value], kind: &str, name: &str) -> PathBuf {
    let message = messages.iter().rfind(|message| {
        let target = &message["target"];
        target["name"] == name && target["kind"][0] == kind && message["profile"]["test"] == false
    });
    let path = message.and_then(|message| message["filenames"][0].as_str());
    path.unwrap_or_else(|| panic!("cargo has built no {kind} named {name}")).into()
}
