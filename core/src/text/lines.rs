//! LF, CRLF and CR each end a line.

use core::ops::Range;

/// Whether a byte is a line end, or part of one.
#[inline]
pub fn is_line_end(byte: u8) -> bool {
    matches!(byte, b'\n' | b'\r')
}

/// Whether the byte at an offset is the last of a line end.
#[inline]
pub fn ends_line(bytes: &[u8], offset: usize) -> bool {
    is_line_end(bytes[offset]) && !bytes[offset..].starts_with(b"\r\n")
}

/// Where the solid part of a span ends, if a line ends between there and `next`.
pub fn gap_between(bytes: &[u8], span: Range<usize>, next: usize) -> Option<usize> {
    let solid = bytes.get(span.clone())?.trim_ascii_end().len();
    let end = span.start + solid;
    bytes.get(end..next)?.iter().any(|&byte| is_line_end(byte)).then_some(end)
}
