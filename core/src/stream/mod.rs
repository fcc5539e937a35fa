//! One sentence after another, from input that comes in pieces.
//!
//! An action must not run until its sentence is *certain*, which means that no more input could
//! change it. Most sentences lie wholly within what has come, and a run with no actions shows that.
//! Where that run meets the end, a `scout` reads on as the input grows.
//!
//! How the input was cut must not matter. So the parser sees only a *window* of it, which ends a
//! fixed distance after the sentence's start. A sentence that is not certain by then is too long.

mod long_trivia;
#[cfg(feature = "std")]
mod reading;
mod scout;
mod window;

use long_trivia::LongTrivia;
use scout::{Outlooks, Scout};
use window::{Growth, Window};

use crate::error::{Error, StreamError};
use crate::input::{Caches, Prefix};
use crate::methods::{EntryRule, TextIs};
use crate::user_error::Failure;

/// The default limit of a sentence.
const MAX_LENGTH: usize = 16 << 20;

/// Says whether a prefix is a sentence, and runs no action.
pub(crate) type Check<'a> = &'a dyn Fn(EntryRule, &mut Prefix<'_, '_>) -> bool;

/// What a stream has next.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Next {
    /// A sentence, or an error in one, that is certain.
    Sentence,
    NeedsInput,
    /// The input has ended, or an error has been given.
    Nothing,
}

pub(crate) struct Stream {
    entry: EntryRule,
    pub(crate) max_length: usize,
    window: Window,
    /// They hold for the window's text as it is now.
    caches: Caches,
    /// It is there while a sentence has begun and is not certain yet.
    scout: Option<Scout>,
    /// The last one to end. The next takes over what its trials have found, or each sentence could repeat their long look ahead.
    last_scout: Option<Scout>,
    long_trivia: Option<LongTrivia>,
    outlooks: Outlooks,
    has_failed: bool,
    longest_sentence: usize,
}

// SAFETY: only the `Rc`s in the caches and in the scouts keep it from being `Send`. All their clones
// are within this struct, but for those that a parse holds while it borrows the struct. No error and
// no value has one. The only type of the user's in here is the state of a callback, which is `Send`.
unsafe impl Send for Stream {}

impl Stream {
    pub(crate) fn new(entry: EntryRule) -> Self {
        Self {
            entry,
            max_length: MAX_LENGTH,
            window: Window::new(entry.tables()),
            caches: Caches::new(entry.runtime),
            scout: None,
            last_scout: None,
            long_trivia: None,
            outlooks: Outlooks::default(),
            has_failed: false,
            longest_sentence: 0,
        }
    }

    pub(crate) fn push(&mut self, bytes: &[u8]) {
        self.window.push(bytes);
    }

    pub(crate) fn finish(&mut self) {
        self.window.is_finished = true;
    }

    pub(crate) fn rest(&self) -> &[u8] {
        self.window.rest()
    }

    /// Moves to the next sentence, if that is certain.
    pub(crate) fn advance(&mut self, check: Check<'_>) -> Result<Next, Error> {
        if self.has_failed {
            return Ok(Next::Nothing);
        }
        self.find_sentence(check).inspect_err(|_| self.has_failed = true)
    }

    /// Has the sentence parsed that [`advance`](Self::advance) has found.
    #[inline]
    pub(crate) fn parse<'input, T>(
        &'input mut self,
        parse: impl FnOnce(&mut Prefix<'_, 'input>) -> Result<T, Failure>,
    ) -> Result<T, Error> {
        let Window { ref text, ref place, ref mut start, .. } = self.window;
        let text = text.content();
        let mut prefix = Prefix { base: place.base, ..Prefix::new(text, *start, &mut self.caches) };
        let mut sentence = self.entry.sentence(&mut prefix, parse);
        let length = prefix.end - *start;
        if sentence.is_ok() && length > self.max_length {
            sentence = Err(Error::of_stream(StreamError::TooLong(self.max_length), *start));
        }
        self.longest_sentence = self.longest_sentence.max(length);
        self.has_failed = sentence.is_err();
        if sentence.is_ok() {
            *start += length;
        }
        sentence.map_err(|error| error.in_stream(text, *place))
    }

    fn find_sentence(&mut self, check: Check<'_>) -> Result<Next, Error> {
        // A decision may have to see a whole token past the sentence, and one more byte.
        let width = self.max_length.saturating_mul(2).saturating_add(1);
        // Whether the window has been examined from scratch since it last changed.
        let mut is_fresh = false;
        loop {
            let is_whole = self.window.is_whole(width);
            let lexer = &self.entry.tables().lexer;
            if let Some(trivia) = &mut self.long_trivia
                && trivia.pass(lexer, &mut self.window, is_whole)?
            {
                self.long_trivia = None;
                continue;
            }
            if is_whole {
                self.scout = None;
                let has_token = self.pass_trivia(TextIs::Whole).is_some();
                return Ok(if has_token { Next::Sentence } else { Next::Nothing });
            }
            if self.long_trivia.is_none() && self.is_certain(check) {
                self.end_scout();
                return Ok(Next::Sentence);
            }
            self.drop_what_is_parsed();
            match self.window.grow(width) {
                Growth::Grown => {
                    self.caches = Caches::new(self.entry.runtime);
                    is_fresh = false;
                }
                Growth::NoInput if self.window.is_finished => {}
                Growth::NoInput => return Ok(Next::NeedsInput),
                // To save time, a scout may wait for more than it needs. A new one does not.
                _ if !is_fresh => {
                    self.scout = None;
                    is_fresh = true;
                }
                Growth::NotUtf8(byte) => {
                    return Err(self.window.error_at_end(StreamError::NotUtf8(byte)));
                }
                Growth::Full => {
                    let error = self.window.error_at_start(StreamError::TooLong(self.max_length));
                    self.scout = None;
                    self.long_trivia =
                        Some(LongTrivia::new(self.entry.tables(), &self.window, error)?);
                }
            }
        }
    }

    /// A scout holds offsets into the text, so this must come before one starts.
    fn drop_what_is_parsed(&mut self) {
        if self.scout.is_none() && self.window.drop_what_is_parsed() {
            self.caches = Caches::new(self.entry.runtime);
            self.last_scout = None;
        }
    }

    fn end_scout(&mut self) {
        if self.scout.is_some() {
            self.last_scout = self.scout.take();
        }
    }

    /// Moves past the trivia that is settled. Returns `None` if no token follows, and else whether that is settled too.
    fn pass_trivia(&mut self, extent: TextIs) -> Option<bool> {
        let text = self.window.text.content();
        let gap = self.entry.gap(text, extent, self.window.start, &mut self.caches);
        self.window.start = gap.end;
        gap.has_token.then_some(!gap.is_open)
    }

    /// Whether no more text could change the next sentence, or its error.
    fn is_certain(&mut self, check: Check<'_>) -> bool {
        let entry = self.entry;
        if self.scout.is_none() && self.is_plainly_certain(check) {
            return true;
        }
        self.drop_what_is_parsed();
        let text = self.window.text.content();
        let start = self.window.start;
        if start == text.len() {
            return false;
        }
        let is_sentence = || {
            let mut prefix = Prefix::new(text, start, &mut self.caches);
            check(entry, &mut prefix) && prefix.end > start
        };
        let new_scout = || Scout::new(entry.machine(), start, self.last_scout.take());
        let scout = self.scout.get_or_insert_with(new_scout);
        let is_certain = scout.is_certain(text, &mut self.outlooks, is_sentence);
        self.window.start = scout.start;
        // With no scout, the window can drop the trivia that has been passed.
        if scout.start > start && !scout.has_token {
            self.end_scout();
        }
        is_certain
    }

    /// Whether a run with no actions finds a sentence, and never comes to the end of the text.
    fn is_plainly_certain(&mut self, check: Check<'_>) -> bool {
        let tables = self.entry.tables();
        // Trials and line ends read ahead by themselves.
        if self.pass_trivia(TextIs::Growing) != Some(true)
            || tables.has_trials()
            || tables.lexer.layout.is_some()
        {
            return false;
        }
        let start = self.window.start;
        let mut prefix = Prefix::new(self.window.text.content(), start, &mut self.caches);
        check(self.entry, &mut prefix) && !prefix.has_met_end && prefix.end > start
    }
}
