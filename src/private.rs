//! What generated code calls. It may change in any release.
//!
//! The search for repairs takes seconds to optimise. In `core`, part of it would end up in every
//! program, and in a user's crate it would be optimised again after each edit. So an optimised build
//! compiles it here, in a crate that the linker takes only if it is called.

pub use foretoken_core::__private::*;
use foretoken_core::Completion;

/// Edits the tokens of an input until they are a sentence.
pub fn repair(
    reader: Reader<'_>,
    structure: &'static Structure,
    diagnose: Diagnoser<'_>,
) -> Repaired {
    repair_all(reader, structure, diagnose)
}

/// What may follow an input.
pub fn complete(reader: Reader<'_>, structure: &'static Structure) -> Completion {
    completion(reader, structure)
}
