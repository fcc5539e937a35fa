//! The methods that take an `io::Read`, and what they return.

use alloc::vec::Vec;
use core::fmt;
use core::iter::FusedIterator;
use core::marker::PhantomData;
use std::io::Read;

use super::{Entry, Feed, Language, Parser};
use crate::error::Error;

impl<'g, G: Language, const ENTRY: usize> Parser<'g, G, ENTRY> {
    /// Like [`parse_each`](Self::parse_each), from a reader, for a value that does not borrow the input.
    ///
    /// It is a loop around a [`Feed`]. A sentence is given as soon as no more input could change it,
    /// and only a few are in memory at once. The reader needs no buffer of its own.
    ///
    /// `Interrupted` is retried. `WouldBlock` and `TimedOut` are given as errors, and the next call
    /// goes on where this one stopped. Any other error ends the sentences. Needs the feature `std`.
    ///
    /// ```
    /// foretoken::grammar! {
    ///     struct Numbers;
    ///     pub line: u32 = digits:r"[0-9]+" "\n" =>? { digits.parse() };
    /// }
    ///
    /// let file: &[u8] = b"1\n20\n300\n";
    /// assert_eq!(Numbers.line().parse_reader(file).sum::<Result<u32, _>>(), Ok(321));
    /// ```
    pub fn parse_reader<R: Read, T>(self, reader: R) -> ReaderSentences<'g, G, R, T, ENTRY>
    where
        G: for<'input> Entry<'input, T, ENTRY>,
    {
        ReaderSentences { sentences: self.parse_reader_borrowed(reader), value: PhantomData }
    }

    /// Like [`parse_reader`](Self::parse_reader), for a value that borrows the input. Each
    /// lives until the next is asked for.
    ///
    /// ```
    /// foretoken::grammar! {
    ///     struct Words;
    ///     skip " ";
    ///     pub word: &str = r"[a-z]+";
    /// }
    ///
    /// let mut parser = Words;
    /// let mut words = parser.word().parse_reader_borrowed(&b"one three"[..]);
    /// let mut longest = 0;
    /// while let Some(word) = words.next_sentence() {
    ///     longest = longest.max(word?.len());
    /// }
    /// assert_eq!(longest, 5);
    /// # Ok::<(), foretoken::Error>(())
    /// ```
    pub fn parse_reader_borrowed<R: Read>(self, reader: R) -> BorrowedSentences<'g, G, R, ENTRY> {
        BorrowedSentences { feed: self.feed(), reader, chunk: Vec::new() }
    }
}

/// The values of one sentence after another. See [`Parser::parse_reader_borrowed`].
#[must_use = "nothing is read until a sentence is asked for"]
pub struct BorrowedSentences<'g, G, R, const ENTRY: usize> {
    feed: Feed<'g, G, ENTRY>,
    reader: R,
    chunk: Vec<u8>,
}

impl<G: Language, R: Read, const ENTRY: usize> BorrowedSentences<'_, G, R, ENTRY> {
    /// Sets how many bytes a sentence may have. The default is 16 MiB.
    pub fn max_length(self, bytes: usize) -> Self {
        Self { feed: self.feed.max_length(bytes), ..self }
    }

    /// What has been read and not yet parsed. See [`Feed::rest`].
    pub fn rest(&self) -> &[u8] {
        self.feed.rest()
    }

    /// The next value. It is `None` at the end of the stream, and after an error that ends it.
    #[inline]
    pub fn next_sentence<'input, T>(&'input mut self) -> Option<Result<T, Error>>
    where
        G: Entry<'input, T, ENTRY>,
    {
        match self.feed.stream.advance_by(&mut self.reader, &mut self.chunk, &G::check_prefix) {
            Ok(has_sentence) => has_sentence.then(|| self.feed.parse()),
            Err(error) => Some(Err(error)),
        }
    }
}

/// The values of one sentence after another. See [`Parser::parse_reader`].
#[must_use = "an iterator does nothing until it is run"]
pub struct ReaderSentences<'g, G, R, T, const ENTRY: usize> {
    sentences: BorrowedSentences<'g, G, R, ENTRY>,
    value: PhantomData<fn() -> T>,
}

impl<G: Language, R: Read, T, const ENTRY: usize> ReaderSentences<'_, G, R, T, ENTRY> {
    /// Sets how many bytes a sentence may have. The default is 16 MiB.
    pub fn max_length(self, bytes: usize) -> Self {
        Self { sentences: self.sentences.max_length(bytes), ..self }
    }

    /// What has been read and not yet parsed. See [`Feed::rest`].
    pub fn rest(&self) -> &[u8] {
        self.sentences.rest()
    }
}

impl<G: for<'input> Entry<'input, T, ENTRY>, R: Read, T, const ENTRY: usize> Iterator
    for ReaderSentences<'_, G, R, T, ENTRY>
{
    type Item = Result<T, Error>;

    #[inline]
    fn next(&mut self) -> Option<Self::Item> {
        self.sentences.next_sentence()
    }
}

impl<G: for<'input> Entry<'input, T, ENTRY>, R: Read, T, const ENTRY: usize> FusedIterator
    for ReaderSentences<'_, G, R, T, ENTRY>
{
}

impl<G, R, const ENTRY: usize> fmt::Debug for BorrowedSentences<'_, G, R, ENTRY> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("BorrowedSentences").finish_non_exhaustive()
    }
}

impl<G, R, T, const ENTRY: usize> fmt::Debug for ReaderSentences<'_, G, R, T, ENTRY> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("ReaderSentences").finish_non_exhaustive()
    }
}
