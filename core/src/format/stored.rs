//! How a table holds a list or a text.
//!
//! The analysis owns what it builds, and generated code only borrows. So a program's copy of this
//! crate needs no owned form. Without one, no table has code to drop or copy it, and a debug
//! build, which describes a table's types again in each object file, has far fewer to describe.

pub type List<T> = Stored<[T]>;
pub type Text = Stored<str>;
pub type Bytes = List<u8>;

#[cfg(feature = "owned")]
pub type Stored<T> = alloc::borrow::Cow<'static, T>;

#[cfg(not(feature = "owned"))]
pub use borrowed::Stored;

/// `Deref` cannot be called in a `const fn`.
pub(crate) const fn as_str(text: &'static Text) -> &'static str {
    match text {
        Text::Borrowed(text) => text,
        #[cfg(feature = "owned")]
        Text::Owned(text) => text.as_str(),
    }
}

#[cfg(not(feature = "owned"))]
mod borrowed {
    /// It is made and matched as a `Cow` is.
    #[derive(PartialEq, Eq, Hash)]
    pub enum Stored<T: ?Sized + 'static> {
        Borrowed(&'static T),
    }

    impl<T: ?Sized> core::ops::Deref for Stored<T> {
        type Target = T;

        #[inline(always)]
        fn deref(&self) -> &T {
            let Self::Borrowed(inner) = self;
            inner
        }
    }
}
