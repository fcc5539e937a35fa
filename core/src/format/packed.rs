//! Lists of words and sets of terminals, as bytes.

use core::marker::PhantomData;

use super::defect::{at, out_of_range};
use super::index::*;
use super::stored::Bytes;

/// The word of a low byte and a high one. In a debug build, `from_le_bytes` is a call.
macro_rules! joined {
    ($low:expr, $high:expr) => {
        if cfg!(debug_assertions) {
            $low as u16 | ($high as u16) << 8
        } else {
            u16::from_le_bytes([$low, $high])
        }
    };
}
pub(super) use joined;

/// A value that fits in sixteen bits.
pub trait Word: Copy {
    fn from_word(word: u16) -> Self;
    fn to_word(self) -> u16;
}

macro_rules! words {
    ($($name:ident)*) => {$(
        impl Word for $name {
            #[inline(always)]
            fn from_word(word: u16) -> Self {
                Self(word)
            }

            #[inline(always)]
            fn to_word(self) -> u16 {
                self.0
            }
        }
    )*};
}

words!(ActionId TerminalId CellId ProductionId DfaState PatternId ClassId KindId);

impl Word for u16 {
    #[inline(always)]
    fn from_word(word: u16) -> Self {
        word
    }

    #[inline(always)]
    fn to_word(self) -> u16 {
        self
    }
}

/// `None` takes the greatest word, which the limits keep every index below.
impl<T: Word> Word for Option<T> {
    #[inline(always)]
    fn from_word(word: u16) -> Self {
        if word == u16::MAX { None } else { Some(T::from_word(word)) }
    }

    fn to_word(self) -> u16 {
        self.map_or(u16::MAX, T::to_word)
    }
}

/// Words, as little-endian bytes. As one byte string, a large table compiles quickly.
#[cfg_attr(feature = "owned", derive(Clone, Debug))]
pub struct Packed<T>(pub Bytes, pub PhantomData<T>);

impl<T: Word> Packed<T> {
    #[cfg(feature = "owned")]
    pub fn new(words: &[T]) -> Self {
        let mut bytes = alloc::vec::Vec::with_capacity(2 * words.len());
        for word in words {
            bytes.extend_from_slice(&word.to_word().to_le_bytes());
        }
        Self(bytes.into(), PhantomData)
    }

    #[inline]
    pub fn get(&self, index: impl Id) -> T {
        T::from_word(word(&self.0, index.index()))
    }

    #[inline]
    #[expect(clippy::len_without_is_empty, reason = "nothing asks that")]
    pub fn len(&self) -> usize {
        self.0.len() / 2
    }
}

/// A word in the bytes of a [`Packed`].
#[inline(always)]
pub fn word(bytes: &[u8], index: usize) -> u16 {
    if cfg!(debug_assertions) {
        let start = 2 * index;
        joined!(bytes[start], bytes[start + 1])
    } else {
        u16::from_le_bytes(*chunk(bytes, index))
    }
}

/// The `N` bytes with this number.
#[inline(always)]
pub(super) fn chunk<const N: usize>(bytes: &[u8], index: usize) -> &[u8; N] {
    // `as_chunks` has one check and not two, but in a debug build it checks much more.
    if cfg!(debug_assertions) {
        let Some(chunk) = bytes[N * index..].first_chunk() else { out_of_range() };
        chunk
    } else {
        at(bytes.as_chunks().0, index)
    }
}

#[cfg(feature = "owned")]
impl<T> Default for Packed<T> {
    fn default() -> Self {
        Self(Bytes::default(), PhantomData)
    }
}

/// A set of terminals, a bit each, without trailing zeros.
#[cfg_attr(feature = "owned", derive(Clone, Debug))]
pub struct TerminalBits(pub Bytes);

impl TerminalBits {
    pub fn contains(&self, terminal: TerminalId) -> bool {
        Self::is_in(&self.0, terminal)
    }

    pub fn is_in(bytes: &[u8], terminal: TerminalId) -> bool {
        bytes.get(terminal.index() / 8).is_some_and(|byte| byte >> (terminal.0 % 8) & 1 == 1)
    }
}
