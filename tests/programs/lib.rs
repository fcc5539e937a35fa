//! Builds the programs that tests run, out of what `cargo test --workspace` has built already.
//!
//! A cargo project for each program would compile all of Foretoken again.

use std::env::consts::EXE_EXTENSION;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::sync::LazyLock;

use serde_json::Value;

/// Any other command would choose other features, and so build anew.
static TEST_BUILD: LazyLock<Vec<Value>> =
    LazyLock::new(|| cargo(&["test", "--workspace", "--no-run"]));

/// An example, as the tests have built it.
pub fn example(name: &str) -> PathBuf {
    artifact(&TEST_BUILD, "example", name)
}

/// An example, optimised.
pub fn release_example(name: &str) -> PathBuf {
    artifact(&cargo(&["build", "--release", "--example", name]), "example", name)
}

/// Compiles a program that uses these crates of the workspace, and gives its path.
///
/// # Panics
/// If it does not compile.
pub fn compile(main: &Path, crates: &[&str]) -> PathBuf {
    let program = main.with_extension(EXE_EXTENSION);
    let mut rustc = Command::new(std::env::var_os("RUSTC").unwrap_or("rustc".into()));
    rustc.arg(main).arg("--edition=2024").arg("-o").arg(&program);
    for name in crates {
        let library = artifact(&TEST_BUILD, "lib", name);
        rustc.arg(format!("--extern={name}={}", library.display()));
        rustc.arg(format!("-Ldependency={}", library.parent().unwrap().display()));
    }
    let output = rustc.output().unwrap();
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    program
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
    let message = messages.iter().rfind(|own| {
        let target = &own["target"];
        target["name"] == name && target["kind"][0] == kind && own["profile"]["test"] == false
    });
    let path = message.and_then(|own| own["filenames"][0].as_str());
    path.unwrap_or_else(|| panic!("cargo has built no {kind} named {name}")).into()
}
