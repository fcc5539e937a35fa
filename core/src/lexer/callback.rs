//! The callbacks of `#[scan]`. Each gets the input from a token's start, and gives the token's length.

use alloc::boxed::Box;

use super::{Content, InputType};

/// A token's length, or the message of its error.
pub type Scanned = Result<usize, &'static str>;

/// A callback of either sort, for either type of input.
pub trait Scan: Sync {
    /// Calls it for a new token.
    fn scan(&self, rest: Content<'_>) -> Scanned;

    /// If it is `#[resumable]`: the callback with a fresh state, to be called again as a stream grows.
    fn resumable(&self) -> Option<Box<dyn Progress>> {
        None
    }
}

/// A `#[resumable]` callback, with the state that it has left within one token.
pub trait Progress: Send {
    /// Calls it with that state.
    fn scan(&mut self, rest: Content<'_>) -> Scanned;

    /// One with a copy of the state.
    fn boxed_clone(&self) -> Box<dyn Progress>;
}

/// A callback with no state.
pub struct Plain<I: ?Sized>(pub fn(&I) -> Scanned);

impl<I: InputType + ?Sized> Scan for Plain<I> {
    fn scan(&self, rest: Content<'_>) -> Scanned {
        self.0(I::of(rest))
    }
}

/// A `#[resumable]` callback.
pub struct Resumable<I: ?Sized, S>(pub fn(&I, &mut S) -> Scanned);

impl<I: InputType + ?Sized, S: Default + Clone + Send + 'static> Scan for Resumable<I, S> {
    fn scan(&self, rest: Content<'_>) -> Scanned {
        self.0(I::of(rest), &mut S::default())
    }

    fn resumable(&self) -> Option<Box<dyn Progress>> {
        Some(Box::new(WithState { callback: self.0, state: S::default() }))
    }
}

struct WithState<I: ?Sized, S> {
    callback: fn(&I, &mut S) -> Scanned,
    state: S,
}

impl<I: InputType + ?Sized, S: Clone + Send + 'static> Progress for WithState<I, S> {
    fn scan(&mut self, rest: Content<'_>) -> Scanned {
        (self.callback)(I::of(rest), &mut self.state)
    }

    fn boxed_clone(&self) -> Box<dyn Progress> {
        Box::new(Self { callback: self.callback, state: self.state.clone() })
    }
}
