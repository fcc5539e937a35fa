//! What is built on the machine: values, trees, recovery, completion, traces and random sentences.
//!
//! Each method of a handle is one of [`EntryRule`]. Those that run no action also serve tables that
//! are built at run time.

mod complete;
mod entry;
mod generate;
mod grammar;
mod recover;
mod refusal;
mod sentences;
mod tokens;
mod trace;
mod tree;

pub use complete::Completion;
pub(crate) use complete::completion;
pub use entry::EntryRule;
pub use generate::GenerateError;
pub(crate) use generate::generate;
pub use grammar::{Grammar, Production, Rule, Symbol};
pub(crate) use recover::Salvaged;
pub(crate) use sentences::{SentenceCursor, TextIs};
pub use trace::{Move, Step, Trace};
use tree::TreeBuilder;
pub use tree::{Event, Node, Tree, bound, only_child};
