//! The iterator of `parse_each`.

use core::fmt;
use core::iter::FusedIterator;
use core::marker::PhantomData;

use super::{Entry, Language, Parser};
use crate::error::Error;
use crate::lexer::InputType;
use crate::methods::SentenceCursor;

/// The values of one sentence after another. See [`Parser::parse_each`].
#[must_use = "an iterator does nothing until it is run"]
pub struct Sentences<'g, 'input, G, T, const ENTRY: usize> {
    parser: Parser<'g, G, ENTRY>,
    cursor: SentenceCursor<'input>,
    value: PhantomData<fn() -> T>,
}

impl<'g, 'input, G: Language, T, const ENTRY: usize> Sentences<'g, 'input, G, T, ENTRY> {
    pub(super) fn new(parser: Parser<'g, G, ENTRY>, text: &'input G::Input) -> Self {
        Self {
            cursor: SentenceCursor::new(parser.entry(), text.content()),
            parser,
            value: PhantomData,
        }
    }
}

impl<'input, G: Entry<'input, T, ENTRY>, T, const ENTRY: usize> Iterator
    for Sentences<'_, 'input, G, T, ENTRY>
{
    type Item = Result<T, Error>;

    #[inline]
    fn next(&mut self) -> Option<Self::Item> {
        let entry = self.parser.entry();
        self.cursor.next(|prefix| self.parser.grammar.parse_prefix(entry, prefix))
    }
}

impl<'input, G: Entry<'input, T, ENTRY>, T, const ENTRY: usize> FusedIterator
    for Sentences<'_, 'input, G, T, ENTRY>
{
}

impl<G, T, const ENTRY: usize> fmt::Debug for Sentences<'_, '_, G, T, ENTRY> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Sentences").finish_non_exhaustive()
    }
}
