//! An input, be it text or bytes. To the lexer, a byte is the character with its number.

use alloc::borrow::{Cow, ToOwned};
use alloc::string::String;
use alloc::vec::Vec;
use core::fmt::Write;
use core::ops::Range;

use crate::format::Tables;
use crate::hint::{cold_path, impossible_step};

/// Messages show only the start of a token.
const MAX_SHOWN: usize = 64;

/// What a grammar reads: `str`, or `[u8]` with `#[bytes]`. No other type may implement it.
pub trait InputType: ToOwned + 'static {
    /// It, as the lexer sees it.
    #[doc(hidden)]
    fn content(&self) -> Content<'_>;

    /// The reverse of [`content`](Self::content).
    #[doc(hidden)]
    fn of(content: Content<'_>) -> &Self;

    /// A part of it. That is empty if the span does not fit.
    #[doc(hidden)]
    fn part(&self, span: Range<usize>) -> &Self;

    /// It, from the bytes of a sentence of its grammar.
    #[doc(hidden)]
    fn from_bytes(bytes: Vec<u8>) -> Self::Owned;
}

impl InputType for str {
    #[inline]
    fn content(&self) -> Content<'_> {
        Content { bytes: self.as_bytes(), text: self }
    }

    #[inline]
    fn of(content: Content<'_>) -> &Self {
        content.text
    }

    #[inline]
    fn part(&self, span: Range<usize>) -> &Self {
        self.get(span).unwrap_or_default()
    }

    fn from_bytes(bytes: Vec<u8>) -> String {
        String::from_utf8(bytes).unwrap_or_else(|error| escaped(error.as_bytes()))
    }
}

impl InputType for [u8] {
    #[inline]
    fn content(&self) -> Content<'_> {
        Content { bytes: self, text: "" }
    }

    #[inline]
    fn of(content: Content<'_>) -> &Self {
        content.bytes
    }

    #[inline]
    fn part(&self, span: Range<usize>) -> &Self {
        self.get(span).unwrap_or_default()
    }

    fn from_bytes(bytes: Vec<u8>) -> Vec<u8> {
        bytes
    }
}

/// An input of either type.
#[derive(Clone, Copy, Default)]
pub struct Content<'input> {
    /// All of it.
    pub bytes: &'input [u8],
    /// The same, if it is text. Otherwise this is empty.
    pub text: &'input str,
}

impl<'input> Content<'input> {
    /// A text, as its bytes if the grammar reads those.
    #[inline]
    pub(crate) fn for_grammar(tables: &Tables, text: &'input str) -> Self {
        if tables.lexer.is_bytes { text.as_bytes().content() } else { text.content() }
    }

    #[inline(always)]
    pub(crate) fn len(self) -> usize {
        self.bytes.len()
    }

    #[inline(always)]
    pub(crate) fn is_text(self) -> bool {
        self.text.len() == self.bytes.len()
    }

    pub(crate) fn is_boundary(self, offset: usize) -> bool {
        if self.is_text() { self.text.is_char_boundary(offset) } else { offset <= self.len() }
    }

    /// The nearest boundary at or before `offset`, since a caller may pass another text than was parsed.
    pub(crate) fn clamp(self, offset: usize) -> usize {
        (0..offset.min(self.len()) + 1).rfind(|&at| self.is_boundary(at)).unwrap_or(0)
    }

    /// The part within a span, whose ends are those of characters.
    pub(crate) fn part(self, span: Range<usize>) -> Self {
        let text = if self.is_text() { &self.text[span.clone()] } else { "" };
        Self { bytes: &self.bytes[span], text }
    }

    #[inline]
    pub(crate) fn rest(self, start: usize) -> Self {
        self.part(start..self.len())
    }

    /// As `&self.text[span]`, which in a large function would be a call for each token.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn slice(self, span: Range<usize>) -> &'input str {
        if !self.can_slice(span.clone()) {
            impossible_step()
        }
        // SAFETY: the ends are in order, within the text, and between its characters.
        unsafe { self.text.get_unchecked(span) }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn can_slice(self, span: Range<usize>) -> bool {
        /// A byte within a character is one of 0x80 to 0xBF.
        #[inline(always)]
        fn starts_character(byte: u8) -> bool {
            byte.cast_signed() >= -0x40
        }
        let Range { start, end } = span;
        let bytes = self.text.as_bytes();
        if end < bytes.len() {
            start <= end && starts_character(bytes[start]) && starts_character(bytes[end])
        } else {
            cold_path();
            end == bytes.len()
                && if start < bytes.len() { starts_character(bytes[start]) } else { start == end }
        }
    }

    /// The character at an offset, and its end.
    #[inline]
    pub(crate) fn character(self, offset: usize) -> Option<(char, usize)> {
        if offset >= self.bytes.len() {
            return None;
        }
        match self.bytes[offset] {
            byte if byte < 0x80 || !self.is_text() => Some((byte as char, offset + 1)),
            _ => wide_character(self.text, offset),
        }
    }

    /// Each character from an offset on, with its end.
    #[inline]
    pub(crate) fn characters(self, mut offset: usize) -> impl Iterator<Item = (char, usize)> {
        core::iter::from_fn(move || self.character(offset).inspect(|&(_, end)| offset = end))
    }

    /// The ASCII letters, digits and underscores from an offset on.
    pub(crate) fn word_at(self, start: usize) -> &'input str {
        let rest = self.bytes.get(start..).unwrap_or_default();
        let word = rest.split(|&byte| !byte.is_ascii_alphanumeric() && byte != b'_').next();
        str::from_utf8(word.unwrap_or_default()).unwrap_or_default()
    }

    /// The part within a span, for a message.
    pub(crate) fn shown(self, span: Range<usize>) -> Cow<'input, str> {
        let part = self.part(span);
        if part.is_text() {
            return part.text.into();
        }
        escaped(part.bytes.get(..MAX_SHOWN).unwrap_or(part.bytes)).into()
    }
}

fn wide_character(text: &str, offset: usize) -> Option<(char, usize)> {
    let mut rest = text.get(offset..)?.chars();
    Some((rest.next()?, text.len() - rest.as_str().len()))
}

/// Bytes as text, with `\xFF` for each that is neither printable ASCII nor a blank.
pub(crate) fn escaped(bytes: &[u8]) -> String {
    let mut text = String::new();
    for &byte in bytes {
        match byte {
            b' '..=b'~' | b'\t' | b'\n' | b'\r' => text.push(byte.into()),
            // Writing to a `String` cannot fail.
            _ => _ = write!(text, "\\x{byte:02X}"),
        }
    }
    text
}

/// An input that is being put together.
#[derive(Clone)]
pub(crate) enum Buffer {
    Text(String),
    Bytes(Vec<u8>),
}

impl Buffer {
    pub(crate) fn new(is_text: bool) -> Self {
        if is_text { Self::Text(String::new()) } else { Self::Bytes(Vec::new()) }
    }

    pub(crate) fn content(&self) -> Content<'_> {
        match self {
            Self::Text(text) => text.content(),
            Self::Bytes(bytes) => bytes.content(),
        }
    }

    pub(crate) fn len(&self) -> usize {
        self.content().len()
    }

    /// Adds a character, or the byte with its number.
    pub(crate) fn push(&mut self, character: char) {
        match self {
            Self::Text(text) => text.push(character),
            Self::Bytes(bytes) => bytes.extend(u8::try_from(character).ok()),
        }
    }

    pub(crate) fn append(&mut self, more: Content<'_>) {
        match self {
            Self::Text(text) => text.push_str(more.text),
            Self::Bytes(bytes) => bytes.extend_from_slice(more.bytes),
        }
    }

    pub(crate) fn truncate(&mut self, len: usize) {
        match self {
            Self::Text(text) => text.truncate(len),
            Self::Bytes(bytes) => bytes.truncate(len),
        }
    }

    pub(crate) fn into_bytes(self) -> Vec<u8> {
        match self {
            Self::Text(text) => text.into_bytes(),
            Self::Bytes(bytes) => bytes,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::InputType;

    #[test]
    fn a_slice_is_refused_just_where_std_refuses_it() {
        let text = "aé€";
        for span in (0..8).flat_map(|start| (0..8).map(move |end| start..end)) {
            let content = text.content();
            let slice = content.can_slice(span.clone()).then(|| content.slice(span.clone()));
            assert_eq!(slice, text.get(span));
        }
    }
}
