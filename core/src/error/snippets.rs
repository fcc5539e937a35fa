//! Drawing an [`Error`] through `annotate-snippets`.

use alloc::string::String;

use annotate_snippets::{AnnotationKind, Level, Renderer, Snippet};

use super::Error;
use super::labels::{Label, drawable};
use crate::lexer::InputType;
use crate::text::ends_line;

impl Error {
    /// Like [`render`](Self::render), in rustc's style: with a file name, spans
    /// over several lines, and colour if the renderer has it.
    ///
    /// Needs the feature `annotate-snippets`.
    ///
    /// ```
    /// use foretoken::annotate_snippets::Renderer;
    ///
    /// foretoken::grammar! {
    ///     struct Unit;
    ///     pub unit = "(" ")";
    /// }
    ///
    /// let error = Unit.unit().parse("((").unwrap_err();
    /// assert!(error.render_with(&Renderer::plain(), "a.txt", "((").contains("--> a.txt:1:2"));
    /// ```
    pub fn render_with(&self, renderer: &Renderer, path: &str, text: &str) -> String {
        let body = text.strip_prefix('\u{feff}').unwrap_or(text);
        let mark = text.len() - body.len();
        let offset = |offset: usize| body.content().clamp(offset.saturating_sub(mark));
        let annotate = |(index, (span, words)): (usize, Label)| {
            let kind = if index == 0 { AnnotationKind::Primary } else { AnnotationKind::Context };
            let words = Some(words).filter(|words| !words.is_empty());
            kind.span(offset(span.start)..offset(span.end.max(span.start))).label(words)
        };
        let labels = self.exact_places(text.as_bytes()).into_iter().enumerate();
        let snippet = Snippet::source(as_drawn(body)).path(path).annotations(labels.map(annotate));
        renderer
            .render(&[Level::ERROR.primary_title(self.message_in(text.content())).element(snippet)])
    }
}

/// The text with the same offsets, in a form whose lines `annotate-snippets` counts as we do.
fn as_drawn(text: &str) -> String {
    let character_at = |(offset, character): (usize, char)| match character {
        '\r' if ends_line(text.as_bytes(), offset) => '\n',
        _ => drawable(character),
    };
    let mut drawn: String = text.char_indices().map(character_at).collect();
    // An empty last line would not count, and an error can be there.
    if drawn.is_empty() || drawn.ends_with('\n') {
        drawn.push(' ');
    }
    drawn
}
