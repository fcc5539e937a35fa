//! A grammar as it was written, and what can be said about one.
//!
//! This is an inner crate of `foretoken`, and its interface may change in any
//! release. The reader makes a [`Grammar`] and the analysis takes one, so with
//! this between them they build side by side.
//!
//! The modules form a ladder: each uses only those that are listed before it.
//!
//! 1. `limits`: every bound on a grammar.
//! 2. `graph`: components, reachability and cheapest routes.
//! 3. `grammar`: the model.
//! 4. `print`: the model in grammar syntax.
//! 5. `diagnostic`: an error or a warning.

#![forbid(unsafe_code)]

pub mod diagnostic;
mod grammar;
pub mod graph;
pub mod limits;
mod print;

pub use grammar::*;
pub use print::{Sequence, camel_case, shorten};
