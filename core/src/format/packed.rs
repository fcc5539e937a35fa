//! Lists of words and sets of terminals, as bytes.

use core::marker::PhantomData;

use super::Bytes;
use super::index::*;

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
#[derive(Clone, Debug)]
pub struct Packed<T>(pub Bytes, pub PhantomData<T>);

impl<T: Word> Packed<T> {
    pub fn new(words: &[T]) -> Self {
        Self(words.iter().flat_map(|word| word.to_word().to_le_bytes()).collect(), PhantomData)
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
    u16::from_le_bytes(*chunk(bytes, index))
}

/// The words of an op.
#[inline(always)]
pub(super) fn three_words(&[a, b, c, d, e, f]: &[u8; 6]) -> [u16; 3] {
    [u16::from_le_bytes([a, b]), u16::from_le_bytes([c, d]), u16::from_le_bytes([e, f])]
}

/// The `N` bytes with this number.
#[inline(always)]
pub(super) fn chunk<const N: usize>(bytes: &[u8], index: usize) -> &[u8; N] {
    &bytes.as_chunks().0[index]
}

impl<T> Default for Packed<T> {
    fn default() -> Self {
        Self(Bytes::default(), PhantomData)
    }
}

/// A set of terminals, a bit each, without trailing zeros.
#[derive(Clone, Debug, Default)]
pub struct TerminalBits(pub Bytes);

impl TerminalBits {
    pub fn contains(&self, terminal: TerminalId) -> bool {
        Self::is_in(&self.0, terminal)
    }

    pub fn is_in(bytes: &[u8], terminal: TerminalId) -> bool {
        bytes.get(terminal.index() / 8).is_some_and(|byte| byte >> (terminal.0 % 8) & 1 == 1)
    }
}
