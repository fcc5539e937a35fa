//! What is built on the machine. Nothing here depends on a grammar's types, so
//! it also serves tables that are made at run time.

mod complete;
mod entry;
mod generate;
mod grammar;
#[cfg(feature = "loaded")]
mod loaded;
pub(crate) mod recover;
mod sentences;
#[cfg(feature = "std")]
mod stream;
mod trace;
mod tree;

pub use complete::{Completion, completion};
pub use entry::{Completer, Repairer, TextEntry};
pub use generate::GenerateError;
pub use grammar::{Grammar, Production, Rule, Symbol};
#[cfg(feature = "loaded")]
pub use loaded::Loaded;
pub use recover::{Diagnoser, Repaired, repair_all};
pub(crate) use sentences::Cutter;
#[cfg(feature = "std")]
pub(crate) use stream::Stream;
pub use trace::{Move, Step, Trace};
pub(crate) use tree::TreeBuilder;
pub use tree::{Event, Node, Tree, bound, only_child};
