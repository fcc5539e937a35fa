//! [`Error`] as a `miette` diagnostic.
//!
//! `miette` counts columns in bytes, and draws control characters and a lone CR as they are. Where
//! that matters, the error brings an [`Excerpt`], which `miette` prefers to the text it is given.

use alloc::boxed::Box;
use alloc::string::{String, ToString};
use alloc::vec::Vec;
use core::ops::Range;

use miette::{
    Diagnostic, LabeledSpan, MietteError, MietteSpanContents, SourceCode, SourceSpan, SpanContents,
};

use super::Error;
use super::labels::{Label, drawable};
use super::position::{Position, line_start};
use crate::lexer::{Content, InputType};
use crate::text::{ends_line, is_disruptive, is_line_end};

/// The bytes of a line that an excerpt keeps on each side of a label's start.
const CONTEXT: usize = 120;

/// Attach the text with [`Error::with_source`], or with `miette::Report::with_source_code`.
impl Diagnostic for Error {
    fn source_code(&self) -> Option<&dyn SourceCode> {
        Some(self.0.excerpt.as_ref()?)
    }

    fn labels(&self) -> Option<Box<dyn Iterator<Item = LabeledSpan> + '_>> {
        let label = |(index, (mut span, words)): (usize, Label)| {
            if let Some(excerpt) = &self.0.excerpt {
                span.end = span.end.min(excerpt.piece_at(span.start)?.end() - 1);
            }
            Some(match index {
                0 if words.is_empty() => {
                    LabeledSpan::new_primary_with_span(Some("here".into()), span)
                }
                0 => LabeledSpan::new_primary_with_span(Some(words), span),
                _ => LabeledSpan::at(span, words),
            })
        };
        Some(Box::new(self.exact_places(&[]).into_iter().enumerate().filter_map(label)))
    }
}

impl Error {
    /// Keeps the name of the file and the lines at fault, for `miette` to draw.
    ///
    /// Needs the feature `miette`. Prefer this to `miette::NamedSource`, whose name is not shown if
    /// the text has control characters, or the error follows a character that is not ASCII.
    #[must_use]
    pub fn with_source(mut self, path: &str, text: &str) -> Self {
        self.see(text.content());
        let pieces = self.pieces(text.content());
        self.0.excerpt = Some(Excerpt { path: Some(path.to_string()), pieces });
        self
    }

    /// Keeps an excerpt if `miette` would draw the text wrongly, or name another column.
    pub(super) fn keep_excerpt(&mut self, text: Content<'_>) {
        let at = text.clamp(self.0.span.start);
        let start = line_start(text, at);
        // A repair may get a label later, anywhere in the text.
        let is_obeyed = |(offset, &byte): (usize, &u8)| match byte {
            b' '..=b'~' | b'\t' | b'\n' => false,
            b'\r' => ends_line(text.bytes, offset),
            _ if !text.is_text() => true,
            _ => text.text.get(offset..).is_some_and(|rest| rest.starts_with(is_disruptive)),
        };
        let is_misdrawn = !text.bytes[start..at].is_ascii()
            || &text.bytes[..start] == "\u{feff}".as_bytes()
            || text.bytes.iter().enumerate().any(is_obeyed);
        self.0.excerpt = is_misdrawn.then(|| Excerpt { path: None, pieces: self.pieces(text) });
    }

    fn pieces(&self, text: Content<'_>) -> Vec<Piece> {
        let mut windows: Vec<Range<usize>> =
            self.exact_places(&[]).iter().map(|(span, _)| window(text, span.start)).collect();
        windows.sort_by_key(|window| window.start);
        windows.dedup_by(|next, kept| {
            let overlaps = next.start <= kept.end;
            if overlaps {
                kept.end = kept.end.max(next.end);
            }
            overlaps
        });
        windows.into_iter().map(|window| Piece::new(text, window)).collect()
    }
}

/// The part of its line that is shown around an offset.
fn window(text: Content<'_>, offset: usize) -> Range<usize> {
    let offset = text.clamp(offset);
    let start = line_start(text, offset).max(text.clamp(offset.saturating_sub(CONTEXT)));
    let after = text.bytes[offset..].iter().take(CONTEXT).take_while(|&&byte| !is_line_end(byte));
    start..text.clamp(offset + after.count())
}

/// The parts of a text that an error's labels point at.
#[derive(Clone)]
pub(super) struct Excerpt {
    path: Option<String>,
    pieces: Vec<Piece>,
}

/// A part of one line.
#[derive(Clone)]
struct Piece {
    offset: usize,
    position: Position,
    /// Safe to draw, and as long as the original, with a blank for a label at its end.
    text: String,
}

impl Piece {
    fn new(text: Content<'_>, window: Range<usize>) -> Self {
        let part = text.part(window.clone());
        let mut drawn: String = if part.is_text() {
            part.text.chars().map(drawable).collect()
        } else {
            let ascii = |&byte: &u8| if byte.is_ascii() { drawable(byte.into()) } else { '?' };
            part.bytes.iter().map(ascii).collect()
        };
        drawn = drawn.replace('\r', " ") + " ";
        Self { offset: window.start, position: Position::of(text, window.start), text: drawn }
    }

    fn end(&self) -> usize {
        self.offset + self.text.len()
    }
}

impl Excerpt {
    fn piece_at(&self, offset: usize) -> Option<&Piece> {
        self.pieces.iter().find(|piece| (piece.offset..piece.end()).contains(&offset))
    }
}

impl SourceCode for Excerpt {
    fn read_span<'a>(
        &'a self,
        span: &SourceSpan,
        lines_before: usize,
        _lines_after: usize,
    ) -> Result<Box<dyn SpanContents<'a> + 'a>, MietteError> {
        let holds_span = |piece: &&Piece| span.offset() + span.len() < piece.end();
        let piece = self.piece_at(span.offset()).filter(holds_span);
        let piece = piece.ok_or(MietteError::OutOfBounds)?;
        // With no lines before it, `miette` asks where the span itself starts.
        let skipped = if lines_before == 0 { span.offset() - piece.offset } else { 0 };
        let (before, shown) =
            piece.text.split_at_checked(skipped).ok_or(MietteError::OutOfBounds)?;
        let place = SourceSpan::from(piece.offset + skipped..piece.end());
        let line = piece.position.line - 1;
        let column = piece.position.column - 1 + before.chars().count();
        let data = shown.as_bytes();
        Ok(Box::new(match &self.path {
            Some(path) => MietteSpanContents::new_named(path.clone(), data, place, line, column, 1),
            None => MietteSpanContents::new(data, place, line, column, 1),
        }))
    }
}
