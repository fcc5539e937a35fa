//! What happens if a table contradicts itself. No text can cause that, only a bug in Foretoken.
//!
//! Such checks are many. With `assert!`, each would put its own file, line and message into a program.

/// Panics, for an index that is not in its list.
#[cold]
#[inline(never)]
pub fn out_of_range() -> ! {
    unreachable!("an index of Foretoken's is out of range")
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
        unreachable!("Foretoken's table takes a value that it never gave")
    }

    #[cold]
    #[inline(never)]
    extern "C" fn abort() -> ! {
        panic()
    }

    if cfg!(debug_assertions) { panic() } else { abort() }
}
