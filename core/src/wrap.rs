//! What the code of a rule with `#[wrap]` calls.

use core::marker::PhantomData;
use core::ops::Range;

use crate::slips::any_value;

/// Calls the closure of a `#[wrap]`.
#[inline(always)]
pub fn wrap<T, R>(value: T, span: Range<usize>, wrapper: impl FnOnce(T, Range<usize>) -> R) -> R {
    wrapper(value, span)
}

/// The type of an action's value under `#[wrap]`, which has no name. rustc learns it from the wrapper, and passes it on to the action.
pub struct Unwrapped<T>(pub PhantomData<fn() -> T>);

impl<T> Unwrapped<T> {
    /// It stands only in code that never runs.
    pub fn value(&self) -> T {
        any_value()
    }

    /// Compiles only if the result has this type.
    #[inline(always)]
    pub fn expect<E>(&self, _result: &Result<T, E>) {}
}
