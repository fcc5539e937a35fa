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

/// Leaves out what Lua does: a byte-order mark, and a `#!` line. Its end stays, so that line numbers hold.
fn code(file: &[u8]) -> &[u8] {
    match file.strip_prefix(b"\xef\xbb\xbf").unwrap_or(file) {
        all @ [b'#', ..] => &all[all.iter().take_while(|&&byte| byte != b'\n').count()..],
        all => all,
    }
}

/// Returns whether the file is fine.
fn check(path: &Path, recovers: bool, prints_ast: bool) -> bool {
    let name = path.display();
    let Ok(file) =
        support::read_bytes(Some(path)).map_err(|error| support::print(format!("{name}: {error}")))
    else {
        return false;
    };
    let mut lua = grammar::Lua;
    let mut parser = lua.chunk().max_depth(MAX_DEPTH);
    let (block, errors) = if recovers {
        parser.recover(code(&file))
    } else {
        parser
            .parse(code(&file))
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
