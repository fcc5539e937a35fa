//! The parser that is handed its input.

use core::fmt;

use super::{Entry, Language, Parser};
use crate::error::Error;
use crate::stream::{Next, Stream};

impl<'g, G: Language, const ENTRY: usize> Parser<'g, G, ENTRY> {
    /// A parser that is handed its input in pieces, and gives one sentence after another: a [`Feed`].
    pub fn feed(self) -> Feed<'g, G, ENTRY> {
        Feed { stream: Stream::new(self.entry()), parser: self }
    }
}

/// A parser that is handed its input in pieces, as from a socket. See [`Parser::feed`].
///
/// It gives what [`Parser::parse_each`] would give for all the pieces together, however they are
/// cut. It does no I/O and needs no `std`. It is `Send` if the grammar's struct is.
///
/// ```
/// foretoken::grammar! {
///     struct Words;
///     skip " ";
///     pub word: &str = r"[a-z]+";
/// }
///
/// let mut parser = Words;
/// let mut feed = parser.word().feed();
/// feed.push(b"one thr");
/// assert_eq!(feed.next_sentence(), Some(Ok("one")));
/// assert_eq!(feed.rest(), b" thr");
/// assert_eq!(feed.next_sentence(), None);
///
/// feed.push(b"ee");
/// feed.finish();
/// assert_eq!(feed.next_sentence(), Some(Ok("three")));
/// assert_eq!(feed.next_sentence(), None);
/// ```
#[must_use = "a feed does nothing until it is given input"]
pub struct Feed<'g, G, const ENTRY: usize> {
    parser: Parser<'g, G, ENTRY>,
    pub(super) stream: Stream,
}

impl<G: Language, const ENTRY: usize> Feed<'_, G, ENTRY> {
    /// Sets how many bytes a sentence may have. The default is 16 MiB.
    pub fn max_length(mut self, bytes: usize) -> Self {
        self.stream.max_length = bytes;
        self
    }

    /// Adds input. It may end anywhere, even within a character.
    pub fn push(&mut self, bytes: &[u8]) {
        self.stream.push(bytes);
    }

    /// Says that no more input will come, so that the last sentence can end.
    pub fn finish(&mut self) {
        self.stream.finish();
    }

    /// The next value, as soon as no more input could change it. No action runs before that.
    ///
    /// It is `None` until then, at the end of the input, and after an error. The value may
    /// borrow from the feed.
    #[inline]
    pub fn next_sentence<'input, T>(&'input mut self) -> Option<Result<T, Error>>
    where
        G: Entry<'input, T, ENTRY>,
    {
        match self.stream.advance(&G::check_prefix) {
            Ok(Next::Sentence) => Some(self.parse()),
            Ok(Next::NeedsInput | Next::Nothing) => None,
            Err(error) => Some(Err(error)),
        }
    }

    /// What has been pushed and not yet parsed.
    ///
    /// Right after a sentence, that is all that follows its last token, such as the body after a
    /// header. It need not be text. After an error, it starts with the sentence at fault.
    pub fn rest(&self) -> &[u8] {
        self.stream.rest()
    }

    #[inline]
    pub(super) fn parse<'input, T>(&'input mut self) -> Result<T, Error>
    where
        G: Entry<'input, T, ENTRY>,
    {
        let entry = self.parser.entry();
        self.stream.parse(|prefix| self.parser.grammar.parse_prefix(entry, prefix))
    }
}

impl<G, const ENTRY: usize> fmt::Debug for Feed<'_, G, ENTRY> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Feed").finish_non_exhaustive()
    }
}
