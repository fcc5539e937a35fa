//! The grammar workbench. It is a library only for the playground and the fuzzers, and its
//! interface may change in any release. What it exports reads no file and prints nothing.
//!
//! The modules form a ladder: each uses only those that are listed before it.
//!
//! 1. `files`: text in the encodings that editors save.
//! 2. `page`: aligned text for a terminal.
//! 3. `snippet`: a message with the source under it.
//! 4. `listener`: where messages and notes go.
//! 5. `reader`: textbook notation, EBNF and yacc.
//! 6. `source`: from a file to the macro's model of its grammars.
//! 7. `cfg`: numbered productions, with their sets.
//! 8. `analyzed`: a grammar together with the macro's verdicts on it.
//! 9. `testing`: random grammars for the unit tests.
//! 10. `lr`: the LR(0) automaton and its tables.
//! 11. `ll`: the LL(1) table and the grammar's class.
//! 12. `rewrite`: the removal of left recursion and common prefixes.
//! 13. `advice`: the macro's diagnostics in a textbook's terms.
//! 14. `mend`: which of the macro's fixes to make, as edits to the text of a block.
//! 15. `engine`: four ways to parse a text.
//! 16. `sentences`: random sentences.
//! 17. `export`: the grammar as a macro call, a program or a graph.
//! 18. `report`: the HTML page.
//! 19. `arguments`: the command line.
//! 20. `commands`: what each command prints.

#![doc(hidden)]
#![forbid(unsafe_code)]

mod advice;
mod analyzed;
mod arguments;
mod cfg;
mod commands;
mod engine;
mod export;
mod files;
mod listener;
mod ll;
mod lr;
mod mend;
mod page;
pub mod reader;
pub mod report;
mod rewrite;
mod sentences;
mod snippet;
mod source;
#[cfg(test)]
mod testing;

use std::process::ExitCode;
use std::thread;

pub use advice::diagnostics;
pub use analyzed::AnalyzedGrammar;
use clap::Parser;
pub use engine::{Lexer, Outcome, PreparedEngine, Scan, with_hints};
pub use files::{File, as_characters};
pub use listener::Listener;
pub use mend::fix;
pub use rewrite::rewritten_lines;
pub use sentences::Sentences;
pub use snippet::Message;
pub use source::{GrammarFile, GrammarSource, Host, MAX_MEGABYTES};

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
        page::eprint(&format!("error: {error:#}"));
        ExitCode::from(2)
    })
}
