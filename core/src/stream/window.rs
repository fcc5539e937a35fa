//! The part of a stream that is in memory.

use alloc::vec::Vec;

use crate::error::{Error, PlaceInStream, Position, StreamError};
use crate::format::Tables;
use crate::lexer::{Buffer, InputType};

pub(super) struct Window {
    /// All that was pushed and has not been dropped. It may end within a character, or be no text at all.
    bytes: Vec<u8>,
    /// The first of those bytes, as the parser sees them.
    pub(super) text: Buffer,
    /// Where both start.
    pub(super) place: PlaceInStream,
    /// The offset of the next sentence in both.
    pub(super) start: usize,
    /// Whether no more will be pushed.
    pub(super) is_finished: bool,
    /// The place of the last error at the end. A reader that would block may fail any number of times.
    last_error: Option<(usize, Position)>,
}

/// Whether the text has grown, or why not.
pub(super) enum Growth {
    Grown,
    NoInput,
    /// It is as long as it may be.
    Full,
    NotUtf8(u8),
}

impl Window {
    pub(super) fn new(tables: &Tables) -> Self {
        Self {
            bytes: Vec::new(),
            text: Buffer::new(!tables.lexer.is_bytes),
            place: PlaceInStream { base: 0, origin: Position::START },
            start: 0,
            is_finished: false,
            last_error: None,
        }
    }

    pub(super) fn push(&mut self, bytes: &[u8]) {
        self.bytes.extend_from_slice(bytes);
    }

    pub(super) fn rest(&self) -> &[u8] {
        &self.bytes[self.start..]
    }

    /// Whether the text reaches the end of the stream, less than `width` bytes after the sentence's start.
    pub(super) fn is_whole(&self, width: usize) -> bool {
        self.is_finished && self.text.len() == self.bytes.len() && self.rest().len() < width
    }

    /// Adds to the text each character that starts less than `width` bytes after the sentence does.
    pub(super) fn grow(&mut self, width: usize) -> Growth {
        let room = self.start.saturating_add(width).saturating_sub(self.text.len());
        let waiting = &self.bytes[self.text.len()..];
        if room == 0 {
            return Growth::Full;
        }
        let Some(&first) = waiting.first() else { return Growth::NoInput };
        if let Buffer::Bytes(_) = self.text {
            self.text.append(waiting[..room.min(waiting.len())].content());
            return Growth::Grown;
        }
        let candidates = &waiting[..room.saturating_add(3).min(waiting.len())];
        let valid = match str::from_utf8(candidates) {
            Ok(valid) => valid,
            Err(error) if error.valid_up_to() > 0 => {
                str::from_utf8(&candidates[..error.valid_up_to()]).unwrap_or_default()
            }
            Err(error) if error.error_len().is_none() && !self.is_finished => {
                return Growth::NoInput;
            }
            Err(_) => return Growth::NotUtf8(first),
        };
        let end = (room..valid.len()).find(|&end| valid.is_char_boundary(end));
        self.text.append(valid[..end.unwrap_or(valid.len())].content());
        Growth::Grown
    }

    /// Drops what comes before the sentence, if that is worth moving the rest. Returns whether it has.
    pub(super) fn drop_what_is_parsed(&mut self) -> bool {
        // One character stays, since only at offset zero does a text have a byte-order mark.
        let text = self.text.content();
        let mut count = text.clamp(self.start.saturating_sub(1));
        if text.text.get(count..).is_some_and(|kept| kept.starts_with('\u{feff}')) {
            count = text.clamp(count.saturating_sub(1));
        }
        if 2 * count <= self.bytes.len() {
            return false;
        }
        self.place = PlaceInStream {
            base: self.place.base.wrapping_add(count),
            origin: self.place.origin.then(Position::of(text, count)),
        };
        self.start -= count;
        self.last_error = None;
        self.bytes.drain(..count);
        match &mut self.text {
            Buffer::Text(text) => drop(text.drain(..count)),
            Buffer::Bytes(bytes) => drop(bytes.drain(..count)),
        }
        true
    }

    pub(super) fn error_at_start(&self, cause: StreamError) -> Error {
        Error::of_stream(cause, self.start).in_stream(self.text.content(), self.place)
    }

    pub(super) fn error_at_end(&mut self, cause: StreamError) -> Error {
        let text = self.text.content();
        let (from, origin) = self.last_error.unwrap_or((0, self.place.origin));
        let new = text.rest(from);
        // The last character may be the first half of a CRLF.
        let counted = new.clamp(new.len().saturating_sub(1));
        self.last_error = Some((from + counted, origin.then(Position::of(new, counted))));
        let place = PlaceInStream { base: self.place.base.wrapping_add(from), origin };
        Error::of_stream(cause, new.len()).in_stream(new, place)
    }
}
