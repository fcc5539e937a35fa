//! From byte offsets to lines and columns and back, for editors.

use alloc::vec;
use alloc::vec::Vec;
use core::ops::Range;

use crate::lexer::InputType;
use crate::text::ends_line;

/// So many bytes at most are read for one answer.
const BLOCK: usize = 256;

/// What a column counts.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ColumnUnit {
    /// Bytes of UTF-8.
    Byte,
    /// Characters.
    Char,
    /// Units of UTF-16, as in the Language Server Protocol. An emoji has two.
    Utf16,
}

/// A place in a text. Both numbers count from zero, unlike those of an [`Error`](crate::Error).
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct LineColumn {
    /// How many lines come before it.
    pub line: usize,
    /// How many units of its line come before it.
    pub column: usize,
}

/// The lines of a text. It is made in one pass, and then each answer takes logarithmic time, however long a line is.
///
/// LF, CRLF and CR each end a line.
///
/// ```
/// use foretoken::{ColumnUnit, LineColumn, LineIndex};
///
/// let index = LineIndex::new("a\r\n😀é = 1", ColumnUnit::Utf16);
/// assert_eq!(index.position(10), LineColumn { line: 1, column: 4 });
/// assert_eq!(index.offset(LineColumn { line: 1, column: 4 }), 10);
/// assert_eq!(index.line(0), Some(0..1));
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct LineIndex<'text> {
    text: &'text str,
    unit: ColumnUnit,
    line_starts: Vec<usize>,
    /// By block: how many units come before it.
    units: Vec<usize>,
}

impl ColumnUnit {
    /// A character's units are all counted at its first byte.
    fn of(self, byte: u8) -> usize {
        match (self, byte) {
            (Self::Char | Self::Utf16, 0x80..0xC0) => 0,
            (Self::Utf16, 0xF0..) => 2,
            _ => 1,
        }
    }

    fn count(self, bytes: &[u8]) -> usize {
        bytes.iter().map(|&byte| self.of(byte)).sum()
    }
}

impl<'text> LineIndex<'text> {
    /// The index of a text, with columns in this unit.
    pub fn new(text: &'text str, unit: ColumnUnit) -> Self {
        let bytes = text.as_bytes();
        let mut units = vec![0];
        let line_starts = [0]
            .into_iter()
            .chain((0..bytes.len()).filter(|&at| ends_line(bytes, at)).map(|at| at + 1))
            .collect();
        for block in bytes.chunks_exact(BLOCK) {
            units.push(units[units.len() - 1] + unit.count(block));
        }
        Self { text, unit, line_starts, units }
    }

    /// The bytes of a line, without its end. A text that ends in a line end has an empty last line.
    pub fn line(&self, line: usize) -> Option<Range<usize>> {
        let start = *self.line_starts.get(line)?;
        let end = self.line_starts.get(line + 1).map_or(self.text.len(), |&next| {
            next - 1 - usize::from(self.text[start..next].ends_with("\r\n"))
        });
        Some(start..end)
    }

    /// The part of a span on each line, without the line ends and the parts that are empty.
    pub fn split(&self, span: Range<usize>) -> impl Iterator<Item = Range<usize>> {
        let lines = (self.position(span.start).line..=self.position(span.end).line)
            .filter_map(|line| self.line(line));
        lines
            .map(move |line| line.start.max(span.start)..line.end.min(span.end))
            .filter(|part| !part.is_empty())
    }

    /// Where a byte is. An offset within a character or a CRLF, or past the end, counts as the nearest place before it.
    pub fn position(&self, offset: usize) -> LineColumn {
        let line = self.line_starts.partition_point(|&start| start <= offset) - 1;
        let Range { start, end } = self.line(line).unwrap_or_default();
        LineColumn {
            line,
            column: self.units_before(self.text.content().clamp(offset.min(end)))
                - self.units_before(start),
        }
    }

    /// The byte at a place. A column past its line's end, or a line past the last, counts as that end.
    pub fn offset(&self, LineColumn { line, column }: LineColumn) -> usize {
        let Some(line) = self.line(line) else { return self.text.len() };
        let wanted = self.units_before(line.start).saturating_add(column);
        let block = self.units.partition_point(|&units| units <= wanted) - 1;
        let mut units = self.units[block];
        let within = self.text.as_bytes()[block * BLOCK..].iter().take_while(|&&byte| {
            units += self.unit.of(byte);
            units <= wanted
        });
        let offset = block * BLOCK + within.count();
        self.text.content().clamp(offset.min(line.end))
    }

    fn units_before(&self, offset: usize) -> usize {
        self.units[offset / BLOCK]
            + self.unit.count(&self.text.as_bytes()[offset - offset % BLOCK..offset])
    }
}
