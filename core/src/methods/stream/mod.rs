//! One sentence after another, from a reader.
//!
//! Most sentences lie wholly in what has been read, and are parsed at once. Where the parser
//! meets the end of that, a scout reads on until the sentence is certain.

mod inlet;

use std::io::Read;

use inlet::Inlet;

use super::TextEntry;
use crate::error::{Error, Position, Trouble};
use crate::lexer::Buffer;
use crate::machine::{Memory, Outlooks, Prefix, Scout};
use crate::user_error::Failure;

/// The default limit of a sentence.
const MAX_LENGTH: usize = 16 << 20;

/// The part of the stream that is in memory.
struct Window {
    buffer: Buffer,
    /// Where that starts in the stream.
    base: usize,
    origin: Position,
    /// Where in it the next sentence starts.
    start: usize,
    memory: Memory,
}

/// What it takes to read on.
struct Feed<R: ?Sized> {
    entry: TextEntry,
    max_length: usize,
    outlooks: Outlooks,
    inlet: Inlet<R>,
}

pub(crate) struct Stream<R> {
    window: Window,
    /// A longer copy of the window's buffer, if the last sentence needed one. Otherwise it is empty.
    longer: Buffer,
    is_done: bool,
    feed: Feed<R>,
}

impl<R: Read> Stream<R> {
    pub(crate) fn new(entry: TextEntry, reader: R) -> Self {
        let (buffer, memory) =
            (Buffer::new(!entry.tables.lexer.is_bytes), Memory::new(entry.tables));
        Self {
            longer: buffer.clone(),
            window: Window { buffer, base: 0, origin: Position::START, start: 0, memory },
            is_done: false,
            feed: Feed {
                entry,
                max_length: MAX_LENGTH,
                outlooks: Outlooks::default(),
                inlet: Inlet::new(reader),
            },
        }
    }

    pub(crate) fn set_max_length(&mut self, max_length: usize) {
        self.feed.max_length = max_length;
    }

    #[inline]
    pub(crate) fn next<'input, T>(
        &'input mut self,
        parse: impl FnOnce(&mut Prefix<'_, 'input>) -> Result<T, Failure>,
    ) -> Option<Result<T, Error>> {
        let Self { window, longer, is_done, feed } = self;
        let feed: &mut Feed<dyn Read + '_> = feed;
        if core::mem::replace(is_done, true) {
            return None;
        }
        if longer.len() > 0 {
            core::mem::swap(&mut window.buffer, longer);
            longer.truncate(0);
            window.memory = Memory::new(feed.entry.tables);
            window.drop_what_is_read(feed.entry);
        } else if window.buffer.len() - window.start <= feed.inlet.longest_sentence {
            // This sentence may need a longer copy, so leave little to be copied.
            window.drop_what_is_read(feed.entry);
        }
        let is_certain = match window.find_sentence(feed) {
            Ok(found) => found?,
            Err(error) => {
                return Some(Err(error.in_stream(
                    window.buffer.content(),
                    window.base,
                    window.origin,
                )));
            }
        };
        let (entry, max_length) = (feed.entry, feed.max_length);
        let Window { ref buffer, base, origin, start, ref mut memory } = *window;
        let (mut longer, mut failure) = (Some(longer), None);
        let mut more = || {
            let longer = longer.take()?;
            longer.append(buffer.content());
            let outcome = feed.scout(longer, start, false);
            let longer: &'input Buffer = longer;
            outcome
                .map_err(|error| failure = Some(error.in_stream(longer.content(), base, origin)))
                .ok()?;
            Some(longer.content())
        };
        let mut prefix = Prefix {
            base,
            more: if is_certain { None } else { Some(&mut more) },
            ..Prefix::new(buffer.content(), start, memory)
        };
        let mut sentence = entry.sentence(&mut prefix, parse);
        let Prefix { text, end, .. } = prefix;
        if end - start > max_length {
            sentence = sentence.and(Err(Error::of_stream(Trouble::TooLong(max_length), start)));
        }
        feed.inlet.longest_sentence = feed.inlet.longest_sentence.max(end - start);
        (window.start, *is_done) = (end, sentence.is_err());
        Some(
            sentence
                .map_err(|error| failure.unwrap_or_else(|| error.in_stream(text, base, origin))),
        )
    }
}

impl Window {
    /// Moves to the next sentence, if there is one. Says whether the buffer is sure to hold all of it.
    #[inline]
    fn find_sentence(&mut self, feed: &mut Feed<dyn Read + '_>) -> Result<Option<bool>, Error> {
        let (entry, mut is_certain) = (feed.entry, feed.inlet.has_ended);
        loop {
            let gap = entry.gap((self.buffer.content(), is_certain), self.start, &mut self.memory);
            self.start = gap.end;
            if is_certain || (!gap.is_open && Prefix::can_be_open(entry.tables)) {
                return Ok(gap.has_token.then_some(is_certain));
            }
            is_certain = self.read_on(feed)?;
        }
    }

    /// Returns false if it has only come past more trivia.
    #[inline]
    fn read_on(&mut self, feed: &mut Feed<dyn Read + '_>) -> Result<bool, Error> {
        self.drop_what_is_read(feed.entry);
        let before = self.buffer.len();
        let after_trivia = feed.scout(&mut self.buffer, self.start, true)?;
        if self.buffer.len() > before {
            self.memory = Memory::new(feed.entry.tables);
        }
        self.start = after_trivia.unwrap_or(self.start);
        Ok(after_trivia.is_none())
    }

    /// One character stays, since only at offset zero does a text have a byte-order mark.
    #[inline]
    fn drop_what_is_read(&mut self, entry: TextEntry) {
        // To move the rest after each sentence would be quadratic.
        if 2 * self.start <= self.buffer.len() {
            return;
        }
        let text = self.buffer.content();
        let mut count = text.clamp(self.start.saturating_sub(1));
        if text.text.get(count..).is_some_and(|kept| kept.starts_with('\u{feff}')) {
            count = text.clamp(count.saturating_sub(1));
        }
        self.origin = self.origin.then(Position::of_long(text, count));
        (self.base, self.start) = (self.base.wrapping_add(count), self.start - count);
        self.memory = Memory::new(entry.tables);
        match &mut self.buffer {
            Buffer::Text(text) => drop(text.drain(..count)),
            Buffer::Bytes(bytes) => drop(bytes.drain(..count)),
        }
    }
}

impl Feed<dyn Read + '_> {
    /// Reads until the sentence at `start` is certain. If `may_skip`, it stops early
    /// at the end of trivia that need not be kept, and returns that.
    #[inline]
    fn scout(
        &mut self,
        buffer: &mut Buffer,
        start: usize,
        may_skip: bool,
    ) -> Result<Option<usize>, Error> {
        let mut scout = Scout::new(self.entry.machine(), start);
        while !self.inlet.has_ended {
            let (entry, text) = (self.entry, buffer.content());
            let is_sentence = || {
                let mut memory = Memory::new(entry.tables);
                entry
                    .end_of(&mut Prefix::new(text, start, &mut memory))
                    .is_ok_and(|end| end > start)
            };
            if scout.is_certain(text, &mut self.outlooks, is_sentence) {
                break;
            }
            let (settled, is_plain) = (
                scout.place.offset,
                self.entry.tables.lexer.layout.is_none() && !scout.place.is_nested(),
            );
            if may_skip && is_plain && !scout.has_token && settled > start {
                return Ok(Some(settled));
            }
            if (settled - start).max(buffer.len() - settled) > self.max_length {
                return Err(Error::of_stream(Trouble::TooLong(self.max_length), start));
            }
            self.inlet.read(buffer).map_err(|trouble| Error::of_stream(trouble, buffer.len()))?;
        }
        Ok(None)
    }
}

#[cfg(feature = "loaded")]
impl TextEntry {
    /// Where each sentence of a stream ends, for the tests of tables that have no actions.
    pub fn sentence_ends_in(self, reader: impl Read) -> impl Iterator<Item = Result<usize, Error>> {
        let mut stream = Stream::new(self, reader);
        core::iter::from_fn(move || stream.next(|prefix| self.end_of(prefix)))
    }
}
