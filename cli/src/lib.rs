//! The grammar workbench. It is a library only so that fuzzers can reach
//! [`textbook::read`], and its interface may change in any release.
//!
//! A file becomes the macro's own model (`source`), the macro's analysis turns
//! that into numbered productions (`subject`, `cfg`), and each of `commands`
//! shows one view of them.

#![doc(hidden)]
#![forbid(unsafe_code)]

mod arguments;
mod cfg;
mod commands;
mod engine;
mod export;
mod files;
mod graph;
mod ll;
mod lr;
mod page;
mod report;
mod rewrite;
mod sentences;
mod snippet;
mod source;
mod subject;
#[cfg(test)]
mod testing;
pub mod textbook;

use std::process::ExitCode;
use std::thread;

use clap::Parser;

/// syn recurses on brackets, and some platforms give the main thread 1 MB.
const STACK_BYTES: usize = 64 << 20;

/// Runs the command that the process's arguments name.
pub fn main() -> ExitCode {
    let command = arguments::Arguments::parse().command;
    let worker = thread::Builder::new().stack_size(STACK_BYTES).spawn(|| commands::run(command));
    let outcome = worker
        .map_err(anyhow::Error::from)
        .and_then(|worker| worker.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)));
    outcome.unwrap_or_else(|error| {
        page::tell(&format!("error: {error:#}"));
        ExitCode::from(2)
    })
}
