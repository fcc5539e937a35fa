//! Reading a stream into a buffer, in whole characters.

use alloc::vec;
use alloc::vec::Vec;
use std::io::{ErrorKind, Read};

use crate::error::Trouble;
use crate::lexer::{Buffer, InputType};

/// The bytes that one read asks for: at first, and at most.
const CHUNK: (usize, usize) = (64 << 10, 4 << 20);
/// The last sentence of each read is read twice, so a read should hold many.
const SENTENCES_PER_CHUNK: usize = 32;

/// The reader comes last, so that this can be used with `dyn Read`.
pub(super) struct Inlet<R: ?Sized> {
    chunk: Vec<u8>,
    /// How many bytes at its start were read but not given: a part of a character, or what is none.
    held: usize,
    pub(super) has_ended: bool,
    pub(super) longest_sentence: usize,
    reader: R,
}

impl<R> Inlet<R> {
    pub(super) fn new(reader: R) -> Self {
        Self { chunk: Vec::new(), held: 0, has_ended: false, longest_sentence: 0, reader }
    }
}

impl Inlet<dyn Read + '_> {
    /// Adds at least one character, unless the stream ends.
    #[inline]
    pub(super) fn read(&mut self, buffer: &mut Buffer) -> Result<(), Trouble> {
        let wanted =
            self.longest_sentence.saturating_mul(SENTENCES_PER_CHUNK).clamp(CHUNK.0, CHUNK.1);
        if self.chunk.len() < wanted {
            // Unlike `resize`, this gets its zeros from the allocator, even in a debug build.
            let old = core::mem::replace(&mut self.chunk, vec![0; wanted]);
            self.chunk[..self.held].copy_from_slice(&old[..self.held]);
        }
        let before = buffer.len();
        while buffer.len() == before && !self.has_ended {
            if str::from_utf8(&self.chunk[..self.held])
                .is_err_and(|error| error.error_len().is_some())
            {
                return Err(Trouble::NotUtf8(self.chunk[0]));
            }
            let end = match self.reader.read(&mut self.chunk[self.held..]) {
                Ok(0) if self.held > 0 => return Err(Trouble::NotUtf8(self.chunk[0])),
                Ok(count) => (self.held + count).min(self.chunk.len()),
                Err(error) if error.kind() == ErrorKind::Interrupted => continue,
                Err(error) => return Err(Trouble::Io(error)),
            };
            self.has_ended = end == 0;
            let read = &self.chunk[..end];
            let whole = match buffer {
                Buffer::Bytes(_) => read.content(),
                Buffer::Text(_) => str::from_utf8(read)
                    .or_else(|error| str::from_utf8(&read[..error.valid_up_to()]))
                    .unwrap_or_default()
                    .content(),
            };
            buffer.append(whole);
            self.chunk.copy_within(buffer.len() - before..end, 0);
            self.held = end - (buffer.len() - before);
        }
        Ok(())
    }
}
