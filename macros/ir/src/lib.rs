//! A parser as plain data: the *intermediate representation* of the macro.
//!
//! This is an inner crate of `foretoken`, and its interface may change in any
//! release. The analysis makes a [`Parser`] and the code generator writes one out,
//! so with this between them they build side by side.
//!
//! The modules form a ladder: each uses only those that are listed before it.
//!
//! 1. `terminal_set`: sets of terminals.
//! 2. `terminals`: the tokens, by number.
//! 3. `signatures`: the types of values and of actions.
//! 4. `values`: what happens on the value stacks.
//! 5. `views`: the typed views of trees.
//! 6. `lexer`: the DFA that is written as code.
//! 7. `parser`: all of those together.

#![forbid(unsafe_code)]

pub mod lexer;
mod parser;
pub mod signatures;
mod terminal_set;
pub mod terminals;
pub mod values;
pub mod views;

pub use parser::{Parser, Parts, RuleSets};
pub use terminal_set::TerminalSet;
