//! From byte offsets to lines and columns.

#[derive(Clone, Copy)]
pub(super) struct Position {
    pub(super) line: usize,
    pub(super) column: usize,
}

impl Position {
    pub(super) fn of(text: &str, offset: usize) -> Self {
        let offset = clamp(text, offset);
        let start = line_start(text, offset);
        let bytes = &text.as_bytes()[..start];
        let ends_line = |at: usize| {
            bytes[at] == b'\n' || (bytes[at] == b'\r' && bytes.get(at + 1) != Some(&b'\n'))
        };
        let line = 1 + (0..start).filter(|&at| ends_line(at)).count();
        Self { line, column: 1 + text[start..offset].chars().count() }
    }
}

/// The nearest character boundary at or before `offset`, since a caller may
/// pass another text than was parsed.
pub(super) fn clamp(text: &str, offset: usize) -> usize {
    (0..=offset.min(text.len())).rev().find(|&at| text.is_char_boundary(at)).unwrap_or(0)
}

/// Where the line that holds `offset` starts. A byte-order mark is no part of it.
pub(super) fn line_start(text: &str, offset: usize) -> usize {
    let mut before = &text[..offset];
    if text[offset..].starts_with('\n') {
        before = before.strip_suffix('\r').unwrap_or(before);
    }
    match before.bytes().rposition(|byte| matches!(byte, b'\n' | b'\r')) {
        Some(ending) => ending + 1,
        None => before.len() - before.strip_prefix('\u{feff}').unwrap_or(before).len(),
    }
}
