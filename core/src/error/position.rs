//! From byte offsets to lines and columns.

use crate::lexer::Content;
use crate::text::{ends_line, is_line_end};

#[derive(Clone, Copy)]
pub(crate) struct Position {
    pub(super) line: usize,
    pub(super) column: usize,
}

/// Where the part of a stream that is in memory starts.
#[derive(Clone, Copy)]
pub(crate) struct PlaceInStream {
    pub(crate) base: usize,
    pub(crate) origin: Position,
}

impl Position {
    pub(crate) const START: Self = Self { line: 1, column: 1 };

    pub(crate) fn of(text: Content<'_>, offset: usize) -> Self {
        let offset = text.clamp(offset);
        let start = line_start(text, offset);
        let line = text.part(start..offset);
        Self {
            line: 1 + count_lines(&text.bytes[..start]),
            column: 1 + if line.is_text() { line.text.chars().count() } else { line.len() },
        }
    }

    /// Where a position is, in a text that starts at this one.
    pub(crate) fn then(self, Self { line, column }: Self) -> Self {
        Self {
            line: self.line + line - 1,
            column: if line == 1 { self.column + column - 1 } else { column },
        }
    }
}

fn count_lines(bytes: &[u8]) -> usize {
    if count(bytes, b'\r') == 0 {
        return count(bytes, b'\n');
    }
    (0..bytes.len()).filter(|&offset| ends_line(bytes, offset)).count()
}

/// The compiler makes vector code of sums this short.
fn count(bytes: &[u8], wanted: u8) -> usize {
    let in_chunk = |chunk: &[u8]| {
        chunk.iter().fold(0_u8, |sum, &byte| sum.wrapping_add(u8::from(byte == wanted)))
    };
    bytes.chunks(128).map(|chunk| usize::from(in_chunk(chunk))).sum()
}

/// Where the line that holds `offset` starts. A byte-order mark is no part of it.
pub(super) fn line_start(text: Content<'_>, offset: usize) -> usize {
    let mut before = text.part(0..offset).bytes;
    if text.bytes.get(offset) == Some(&b'\n') {
        before = before.strip_suffix(b"\r").unwrap_or(before);
    }
    match before.iter().rposition(|&byte| is_line_end(byte)) {
        Some(ending) => ending + 1,
        None if text.text.starts_with('\u{feff}') => before.len().min('\u{feff}'.len_utf8()),
        None => 0,
    }
}
