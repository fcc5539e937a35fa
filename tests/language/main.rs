//! The grammar language and the parser's methods, as a user meets them.

#![forbid(unsafe_code)]

mod action_errors;
mod arguments;
mod bytes;
mod completion;
mod conditions;
mod contextual;
mod counts;
mod dot;
mod errors;
mod external;
mod first_drafts;
mod formats;
mod generation;
mod indentation;
mod interpreted;
mod keywords;
mod lexing;
mod lines;
mod linking;
mod lookahead;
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
mod stolen;
mod streams;
mod structs;
mod trees;
mod values;
mod views;

use foretoken::{Error, Terminal};

fn names(terminals: &[Terminal]) -> Vec<&'static str> {
    terminals.iter().map(Terminal::name).collect()
}

fn message<T: std::fmt::Debug>(result: Result<T, Error>) -> String {
    result.unwrap_err().to_string()
}
