//! Ways to tell the compiler which paths of a parser are seldom taken.

/// Lays the branch that calls it out of line, so that the other needs no jump. The call itself vanishes.
#[cold]
#[cfg_attr(not(debug_assertions), inline)]
pub fn cold_path() {}

/// Marks the place at which all compiled rows give up. This call stays, and so keeps the error
/// apart from the rows, each of which would otherwise prepare it for every token.
///
/// It is `extern "C"` so that it cannot unwind, and needs no code to drop the stacks.
#[cold]
#[inline(never)]
pub extern "C" fn cold_exit() {}
