//! A count of the work done, so that tests can show linear time without a clock.
//!
//! It exists only with the feature `count-steps`, which Foretoken's own tests
//! turn on. A step is a cell of the table, a character lexed, or a frame copied.

#[cfg(feature = "count-steps")]
std::thread_local! {
    static STEPS: core::cell::Cell<usize> = const { core::cell::Cell::new(0) };
    static MAY_SKIM: core::cell::Cell<bool> = const { core::cell::Cell::new(true) };
}

/// Adds to this thread's count.
#[inline(always)]
pub(crate) fn count(_steps: usize) {
    #[cfg(feature = "count-steps")]
    STEPS.set(STEPS.get().saturating_add(_steps));
}

/// Whether the driver may take the tokens that are far from an error.
#[inline(always)]
pub(crate) fn may_skim() -> bool {
    #[cfg(feature = "count-steps")]
    return MAY_SKIM.get();
    #[cfg(not(feature = "count-steps"))]
    true
}

/// Does some work with a probe before every token, so that a test can show that skimming changes no result.
#[cfg(feature = "count-steps")]
pub fn without_skimming<T>(work: impl FnOnce() -> T) -> T {
    MAY_SKIM.set(false);
    let result = work();
    MAY_SKIM.set(true);
    result
}

/// The steps that some work takes on this thread.
#[cfg(feature = "count-steps")]
pub fn steps_of(work: impl FnOnce()) -> usize {
    STEPS.set(0);
    work();
    STEPS.get()
}
