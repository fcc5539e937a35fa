//! A syntax checker for Lua 5.4: `cargo run --release --example lua -- FILE…`.
//!
//! It prints a line for each file. `--ast` adds the tree, and `--recover` prints
//! every error and not just the first.

mod ast;
mod grammar;
#[path = "../support/mod.rs"]
mod support;

use std::path::Path;
use std::process::ExitCode;

/// Printing the tree recurses. This is still well past the 200 levels that Lua allows.
const MAX_DEPTH: usize = 1000;

fn read(path: &Path) -> Result<String, String> {
    let bytes = support::read_bytes(Some(path))?;
    let bytes = bytes.strip_prefix(b"\xef\xbb\xbf").unwrap_or(&bytes);
    // A `#!` line is for the shell. Its line end stays, so that line numbers hold.
    let shebang = if bytes.starts_with(b"#") {
        bytes.iter().take_while(|&&byte| byte != b'\n').count()
    } else {
        0
    };
    let bytes = &bytes[shebang..];
    // Lua takes any bytes in strings and comments. Read as Latin-1, each is one character.
    Ok(str::from_utf8(bytes)
        .map_or_else(|_| bytes.iter().map(|&byte| char::from(byte)).collect(), String::from))
}

/// Returns whether the file is fine.
fn check(path: &Path, recovers: bool, prints_ast: bool) -> bool {
    let name = path.display();
    let Ok(text) = read(path).map_err(|error| support::print(format!("{name}: {error}"))) else {
        return false;
    };
    let mut lua = grammar::Lua;
    let mut parser = lua.chunk().max_depth(MAX_DEPTH);
    let (block, errors) = if recovers {
        parser.recover(&text)
    } else {
        parser
            .parse(&text)
            .map_or_else(|error| (None, vec![error]), |block| (Some(block), Vec::new()))
    };
    for error in &errors {
        support::print(format!("{name}:{}:{}: {}", error.line(), error.column(), error.message()));
    }
    if errors.is_empty() {
        support::print(format!("{name}: ok"));
    }
    if let Some(block) = block.filter(|_| prints_ast) {
        support::print(format!("{block:#?}"));
    }
    errors.is_empty()
}

fn main() -> ExitCode {
    let (flags, paths): (Vec<_>, Vec<_>) =
        std::env::args_os().skip(1).partition(|word| word.as_encoded_bytes().starts_with(b"--"));
    if paths.is_empty() || flags.iter().any(|flag| flag != "--recover" && flag != "--ast") {
        eprintln!("usage: lua [--recover] [--ast] FILE…");
        return ExitCode::from(2);
    }
    let has = |wanted| flags.iter().any(|flag| flag == wanted);
    let failures =
        paths.iter().filter(|path| !check(Path::new(path), has("--recover"), has("--ast"))).count();
    if failures == 0 { ExitCode::SUCCESS } else { ExitCode::FAILURE }
}
