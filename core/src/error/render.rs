//! Drawing an error under its line of text.

use alloc::format;
use alloc::string::{String, ToString};
use core::ops::Range;

use unicode_width::UnicodeWidthStr;

use super::Error;
use super::position::{Position, line_start};
use crate::lexer::{Content, InputType, escaped};
use crate::text::{Escaped, is_line_end};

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
        self.render_at(text.content(), text, &|offset| offset)
    }

    /// Like [`render`](Self::render), for a grammar with `#[bytes]`. What is not ASCII is shown as `\xFF`.
    pub fn render_bytes(&self, bytes: &[u8]) -> String {
        let offset_of = |offset: usize| escaped(&bytes[..offset.min(bytes.len())]).len();
        self.render_at(bytes.content(), &escaped(bytes), &offset_of)
    }

    /// `text` is the input as it is shown, and `offset_of` says where an offset of the input is in that.
    fn render_at(
        &self,
        input: Content<'_>,
        text: &str,
        offset_of: &dyn Fn(usize) -> usize,
    ) -> String {
        let labels = self.places(input.bytes);
        let line_of = |span: &Range<usize>| Position::of(input, span.start).line;
        let last_line = labels.iter().map(|(span, _)| line_of(span)).max().unwrap_or(1);
        let gutter = " ".repeat(last_line.to_string().len());
        let Position { line, column } = Position::of(input, labels[0].0.start);
        let mut out = format!("error: {}\n{gutter}--> {line}:{column}", self.message_in(input));
        let mut last_source = String::new();
        for (index, (span, words)) in labels.iter().enumerate() {
            let shown = offset_of(span.start)..offset_of(span.end);
            let (source, underline) =
                excerpt(text, &shown, line_of(span), &gutter, if index == 0 { "^" } else { "-" });
            out += if source == last_source { "" } else { &source };
            out += &format!("{underline}{}{words}", if words.is_empty() { "" } else { " " });
            last_source = source;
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
    let start = text.content().clamp(span.start);
    let before = text[line_start(text.content(), start)..start].trim_end_matches('\r');
    let after = &text[start..];
    let after = &after[..after.bytes().position(is_line_end).unwrap_or(after.len())];

    let (before, cut_before) = match before.char_indices().nth_back(CONTEXT) {
        Some((cut, character)) => (&before[cut + character.len_utf8()..], "…"),
        None => (before, ""),
    };
    let (after, cut_after) = match after.char_indices().nth(CONTEXT) {
        Some((cut, _)) => (&after[..cut], "…"),
        None => (after, ""),
    };
    let marked = &after[..after.content().clamp(span.end.saturating_sub(start))];

    let before = format!("{cut_before}{}", printable(before));
    let indent = " ".repeat(before.width());
    let underline = mark.repeat(printable(marked).width().max(1));
    let padding = &gutter[line.to_string().len()..];
    let source = format!("\n{gutter} |\n{padding}{line} | {before}{}{cut_after}", printable(after));
    (source, format!("\n{gutter} | {indent}{underline}"))
}

fn printable(text: &str) -> String {
    Escaped(&text.replace('\t', TAB)).to_string()
}
