//! What happens if a table contradicts itself. No text can cause that, only a bug in Foretoken.
//!
//! Such checks are many. With `assert!`, each would put its own file, line and message into a program.

use core::slice::SliceIndex;

/// Panics, for an index that is not in its list.
#[cold]
#[inline(never)]
pub fn out_of_range() -> ! {
    panic!("a bug in Foretoken: an index is out of range")
}

/// Panics, for a step that the stacks or the text do not allow.
///
/// Without debug assertions the panic aborts. If it could unwind, compiled rows would need
/// code to drop their stacks at each pop.
#[inline(always)]
pub fn impossible_step() -> ! {
    #[cold]
    #[inline(never)]
    fn panic() -> ! {
        panic!("a bug in Foretoken: a step does not fit the stacks or the text")
    }

    #[cold]
    #[inline(never)]
    extern "C" fn abort() -> ! {
        panic()
    }

    if cfg!(debug_assertions) { panic() } else { abort() }
}

/// `list[index]`, with no panic of its own.
#[inline(always)]
pub(crate) fn at<T, I: SliceIndex<[T]>>(list: &[T], index: I) -> &I::Output {
    // In a debug build, `get` is the slower way.
    if cfg!(debug_assertions) {
        return &list[index];
    }
    match list.get(index) {
        Some(item) => item,
        None => out_of_range(),
    }
}
