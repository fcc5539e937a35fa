//! Drawing an error under its line of text.

use alloc::format;
use alloc::string::{String, ToString};
use core::ops::Range;

use super::Error;
use super::position::{Position, clamp, line_start};
use crate::lexer::{InputType, escaped};
use crate::text::{Escaped, text_width};

/// Characters shown on each side of the start of a span.
const CONTEXT: usize = 60;
const TAB: &str = "    ";

impl Error {
    /// The message, with the line at fault and a caret under the place.
    ///
    /// A long line is cut to the part around the error, and control characters
    /// are escaped.
    ///
    /// ```
    /// foretoken::grammar! {
    ///     struct List;
    ///     skip " ";
    ///     pub list = "[" "x"* % "," "]";
    /// }
    ///
    /// let text = "[x, x x]";
    /// assert_eq!(
    ///     List.list().parse(text).unwrap_err().render(text),
    ///     "\
    /// error: expected `,` or `]`, found `x`
    ///  --> 1:7
    ///   |
    /// 1 | [x, x x]
    ///   |       ^
    ///   | - this `[` is still open"
    /// );
    /// ```
    pub fn render(&self, text: &str) -> String {
        self.render_at(text, Position::of(text.content(), self.0.span.start), &|offset| offset)
    }

    /// Like [`render`](Self::render), for a grammar with `#[bytes]`. What is not ASCII is shown as `\xFF`.
    pub fn render_bytes(&self, bytes: &[u8]) -> String {
        let offset_of = |offset: usize| escaped(&bytes[..offset.min(bytes.len())]).len();
        self.render_at(
            &escaped(bytes),
            Position::of(bytes.content(), self.0.span.start),
            &offset_of,
        )
    }

    /// `offset_of` says where an offset of the input is in `text`.
    fn render_at(
        &self,
        text: &str,
        Position { line, column }: Position,
        offset_of: &dyn Fn(usize) -> usize,
    ) -> String {
        let shown = |span: &Range<usize>| offset_of(span.start)..offset_of(span.end);
        let opener = self.0.opener.as_ref().map(|(span, note)| {
            (span, Position::of(text.content(), offset_of(span.start)).line, note)
        });
        let gutter = " ".repeat(opener.map_or(line, |opener| opener.1.max(line)).to_string().len());
        let mut out = format!("error: {}\n{gutter}--> {line}:{column}", self.0.message);
        let (source, underline) = excerpt(text, &shown(&self.0.span), line, &gutter, "^");
        out += &source;
        out += &underline;
        if let Some((span, line, note)) = opener {
            let (own_source, underline) = excerpt(text, &shown(span), line, &gutter, "-");
            out += if own_source == source { "" } else { &own_source };
            out += &format!("{underline} {note}");
        }
        out
    }
}

/// The first line of a span, and its underline.
fn excerpt(
    text: &str,
    span: &Range<usize>,
    line: usize,
    gutter: &str,
    mark: &str,
) -> (String, String) {
    let start = clamp(text.content(), span.start);
    let before = text[line_start(text.content(), start)..start].trim_end_matches('\r');
    let after = &text[start..];
    let after = &after
        [..after.bytes().position(|byte| matches!(byte, b'\n' | b'\r')).unwrap_or(after.len())];

    let (before, cut_before) = match before.char_indices().nth_back(CONTEXT) {
        Some((cut, character)) => (&before[cut + character.len_utf8()..], "…"),
        None => (before, ""),
    };
    let (after, cut_after) = match after.char_indices().nth(CONTEXT) {
        Some((cut, _)) => (&after[..cut], "…"),
        None => (after, ""),
    };
    let marked = &after[..clamp(after.content(), span.end.saturating_sub(start))];

    let before = format!("{cut_before}{}", printable(before));
    let indent = " ".repeat(text_width(&before));
    let underline = mark.repeat(text_width(&printable(marked)).max(1));
    let padding = &gutter[line.to_string().len()..];
    let source = format!("\n{gutter} |\n{padding}{line} | {before}{}{cut_after}", printable(after));
    (source, format!("\n{gutter} | {indent}{underline}"))
}

fn printable(text: &str) -> String {
    let mut out = String::new();
    for (index, piece) in text.split('\t').enumerate() {
        out += if index > 0 { TAB } else { "" };
        out += &Escaped(piece).to_string();
    }
    out
}
