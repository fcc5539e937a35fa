//! LF, CRLF and CR each end a line.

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
