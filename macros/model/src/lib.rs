//! A grammar as it was written, and what can be said about one.
//!
//! This is an inner crate of `foretoken`, and its interface may change in any
//! release. The reader makes a [`Grammar`] and the analysis takes one, so with
//! this between them they build side by side.
//!
//! The modules form a ladder: each uses only those that are listed before it.
//!
//! 1. `limits`: every bound on a grammar.
//! 2. `lists`: makes and sorts lists.
//! 3. `map`: a small ordered map.
//! 4. `graph`: components, reachability and cheapest routes.
//! 5. `grammar`: the model.
//! 6. `print`: the model in grammar syntax.
//! 7. `diagnostic`: an error or a warning.

#![forbid(unsafe_code)]

pub mod diagnostic;
mod grammar;
pub mod graph;
pub mod limits;
pub mod lists;
mod map;
mod print;

pub use grammar::*;
pub use map::Map;
pub use print::{Sequence, camel_case, shorten};
