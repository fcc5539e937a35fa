//! The callbacks of `#[scan]`.

use alloc::boxed::Box;
use core::any::Any;

/// It gets the input from a token's start, as bytes and, unless the grammar reads those,
/// as text. Only a stream gives it a [`Progress`].
pub type Scanner = fn(&[u8], &str, Option<&mut Progress>) -> Result<usize, &'static str>;

/// The state that a `#[resumable]` callback has left, within one token.
#[derive(Default)]
pub struct Progress(Option<Box<dyn State>>);

trait State: Any {
    fn boxed_clone(&self) -> Box<dyn State>;
}

impl<S: Clone + Any> State for S {
    fn boxed_clone(&self) -> Box<dyn State> {
        Box::new(self.clone())
    }
}

impl Progress {
    /// Runs a callback with the state that it has left, or with a fresh one.
    #[inline]
    pub fn resume<S: Default + Clone + Any, T>(
        progress: Option<&mut Self>,
        callback: impl FnOnce(&mut S) -> T,
    ) -> T {
        let kept = progress.and_then(|own| {
            let state: &mut dyn Any = &mut **own.0.get_or_insert_with(|| Box::new(S::default()));
            state.downcast_mut()
        });
        match kept {
            Some(state) => callback(state),
            None => callback(&mut S::default()),
        }
    }

    /// Whether the callback keeps a state, and so reads only what is new.
    #[inline]
    pub fn is_kept(&self) -> bool {
        self.0.is_some()
    }
}

impl Clone for Progress {
    #[inline]
    fn clone(&self) -> Self {
        Self(self.0.as_deref().map(State::boxed_clone))
    }
}
