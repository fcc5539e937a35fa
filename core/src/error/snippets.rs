//! Drawing an [`Error`] through `annotate-snippets`.

use alloc::string::String;
use core::ops::Range;

use annotate_snippets::{AnnotationKind, Level, Renderer, Snippet};

use super::Error;
use crate::lexer::InputType;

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
        let within = |span: &Range<usize>| {
            text.content().clamp(span.start)..text.content().clamp(span.end.max(span.start))
        };
        let (labels, mut snippet) =
            (self.places(text.as_bytes()), Snippet::source(text).path(path));
        for (index, (span, words)) in labels.iter().enumerate() {
            let kind = if index == 0 { AnnotationKind::Primary } else { AnnotationKind::Context };
            snippet = snippet.annotation(
                kind.span(within(span)).label(Some(words.as_str()).filter(|own| !own.is_empty())),
            );
        }
        renderer.render(&[Level::ERROR.primary_title(self.message()).element(snippet)])
    }
}
