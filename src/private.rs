//! What generated code calls. It may change in any release.
//!
//! The search for repairs takes seconds to optimise. In `core`, part of it would end up in every
//! program, and in a user's crate it would be optimised again after each edit. So an optimised build
//! compiles it here, in a crate that the linker takes only if it is called. A debug build compiles it on demand.

pub use foretoken_core::__private::*;
use foretoken_core::Completion;

/// Edits the tokens of a text until they are a sentence.
#[cfg_attr(debug_assertions, inline)]
pub fn repair(entry: TextEntry, structure: &'static Structure, text: Content<'_>) -> Repaired {
    entry.repair(structure, text)
}

/// What may follow a text.
#[cfg_attr(debug_assertions, inline)]
pub fn complete(entry: TextEntry, structure: &'static Structure, text: Content<'_>) -> Completion {
    entry.completion_of(structure, text)
}
