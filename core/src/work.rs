//! A count of the work done, so that tests can show linear time without a clock.
//!
//! It exists only with the feature `count-steps`, which Foretoken's own tests
//! turn on. A step is a cell of the table, a character lexed, or a frame copied.

#[cfg(feature = "count-steps")]
std::thread_local! {
    static STEPS: core::cell::Cell<usize> = const { core::cell::Cell::new(0) };
}

/// Adds to this thread's count.
#[inline(always)]
pub(crate) fn count(_steps: usize) {
    #[cfg(feature = "count-steps")]
    STEPS.set(STEPS.get().saturating_add(_steps));
}

/// The steps that some work takes on this thread.
#[cfg(feature = "count-steps")]
pub fn steps_of(work: impl FnOnce()) -> usize {
    STEPS.set(0);
    work();
    STEPS.get()
}
