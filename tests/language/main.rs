//! The grammar language and the parser's methods, as a user meets them.
//!
//! Each grammar gets the fastest engine that can run it. With one of the features `large-rows`,
//! `driver` and `interpreter`, it gets none that is faster than that. The tests say `foretoken` for
//! this crate, which passes all of the real one on but `grammar!`.

#![forbid(unsafe_code)]

extern crate foretoken as real;
extern crate self as foretoken;

mod action_errors;
mod arguments;
mod bytes;
mod chains;
mod completion;
mod conditions;
mod contextual;
mod counts;
mod dot;
mod end_of_input;
mod engines;
mod errors;
mod external;
mod feed;
mod first_drafts;
mod formats;
mod generation;
mod generic;
mod indentation;
mod interpreted;
mod keywords;
mod lexing;
mod lines;
mod lookahead;
mod mending;
mod modes;
mod operators;
mod patterns;
mod pinned;
mod positions;
mod predicates;
mod preferred;
mod prefixes;
mod promptness;
mod python;
mod recovery;
mod renderers;
mod repairs;
mod resources;
mod rewrite;
mod rust;
mod sharing;
mod soft;
mod sql;
mod stand_ins;
mod stolen;
mod streams;
mod structs;
mod tags;
mod trees;
mod values;
mod views;
mod wrap;

use real::*;

#[cfg(all(feature = "large-rows", not(feature = "driver"), not(feature = "interpreter")))]
macro_rules! on_chosen_engine {
    ($($grammar:tt)*) => { real::grammar! { #[foretoken(engine = large_rows)] $($grammar)* } };
}
#[cfg(all(feature = "driver", not(feature = "interpreter")))]
macro_rules! on_chosen_engine {
    ($($grammar:tt)*) => { real::grammar! { #[foretoken(engine = driver)] $($grammar)* } };
}
#[cfg(feature = "interpreter")]
macro_rules! on_chosen_engine {
    ($($grammar:tt)*) => { real::grammar! { #[foretoken(engine = interpreter)] $($grammar)* } };
}
#[cfg(any(feature = "large-rows", feature = "driver", feature = "interpreter"))]
use on_chosen_engine as grammar;

fn names(terminals: &[Terminal]) -> Vec<&'static str> {
    terminals.iter().map(Terminal::name).collect()
}

fn message<T: std::fmt::Debug>(result: Result<T, Error>) -> String {
    result.unwrap_err().to_string()
}
