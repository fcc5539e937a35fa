//! Ways to tell the compiler which paths of a parser are seldom taken.
//!
//! Two of these are `extern "C"`, which cannot unwind. Compiled rows would otherwise need code to
//! drop all their stacks at each call.

/// Lays the branch that calls it out of line, so that the other needs no jump. The call itself vanishes.
#[cold]
#[inline]
pub fn cold_path() {}

/// Marks the place at which all compiled rows give up. This call stays, and so keeps the error
/// apart from the rows, each of which would otherwise prepare it for every token.
#[cold]
#[inline(never)]
pub extern "C" fn cold_exit() {}

/// Aborts, for a step that the stacks or the text do not allow. No input can cause that, only a wrong table.
#[cold]
#[inline(never)]
pub extern "C" fn impossible_step() -> ! {
    panic!("a bug in Foretoken: a step does not fit the stacks or the text")
}
