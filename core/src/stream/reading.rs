//! Filling a stream from an `io::Read`.

use alloc::vec;
use alloc::vec::Vec;
use std::io::{ErrorKind, Read};

use super::{Check, Next, Stream};
use crate::error::{Error, StreamError};

/// The bytes that one read asks for: at first, and at most.
const MIN_CHUNK: usize = 64 << 10;
const MAX_CHUNK: usize = 4 << 20;
/// The last sentence of each read needs the scout, which is slow. So a read should hold many.
const SENTENCES_PER_CHUNK: usize = 32;

impl Stream {
    /// Reads until the next sentence is certain, and returns whether there is one. `chunk` is the memory for a read.
    pub(crate) fn advance_by(
        &mut self,
        reader: &mut dyn Read,
        chunk: &mut Vec<u8>,
        check: Check<'_>,
    ) -> Result<bool, Error> {
        loop {
            match self.advance(check)? {
                Next::NeedsInput => {}
                next => return Ok(next == Next::Sentence),
            }
            let wanted = self.longest_sentence.saturating_mul(SENTENCES_PER_CHUNK);
            let wanted = wanted.clamp(MIN_CHUNK, MAX_CHUNK);
            if chunk.len() < wanted {
                *chunk = vec![0; wanted];
            }
            match reader.read(chunk) {
                Ok(0) => self.finish(),
                Ok(count) => self.push(&chunk[..count.min(chunk.len())]),
                Err(error) if error.kind() == ErrorKind::Interrupted => {}
                Err(error) => {
                    // A reader that has only had nothing to give yet can be asked again.
                    self.has_failed =
                        !matches!(error.kind(), ErrorKind::WouldBlock | ErrorKind::TimedOut);
                    return Err(self.window.error_at_end(StreamError::Io(error)));
                }
            }
        }
    }
}
