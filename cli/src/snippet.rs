//! Messages with the source under them, in rustc's style.

use std::ops::Range;

use annotate_snippets::{AnnotationKind, Group, Level, Renderer, Snippet};

use crate::files::File;
use crate::page::printable;

/// A diagnostic whose places are bytes of [some files](File::starts).
#[derive(Clone)]
pub struct Message {
    pub is_error: bool,
    pub title: String,
    pub span: Range<usize>,
    pub related: Option<(Range<usize>, String)>,
    pub notes: Vec<String>,
}

impl Message {
    pub fn error(span: Range<usize>, title: String) -> Self {
        Self { is_error: true, title, span, related: None, notes: Vec::new() }
    }

    /// `name` gives what a file is called.
    pub fn render(&self, files: &[&File], name: fn(&File) -> &str, renderer: &Renderer) -> String {
        let level = if self.is_error { Level::ERROR } else { Level::WARNING };
        let mut group = Group::with_title(level.primary_title(printable(&self.title)));
        let mut files: Vec<_> = files.iter().zip(File::starts(files)).collect();
        let within = |span: &Range<usize>, file: &File, start: usize| {
            let offset =
                span.start.checked_sub(start).filter(|&offset| offset <= file.text.len())?;
            Some(offset..file.text.len().min(span.end - start))
        };
        files.sort_by_key(|&(file, start)| within(&self.span, file, start).is_none());
        for (file, start) in files {
            let primary =
                within(&self.span, file, start).map(|span| AnnotationKind::Primary.span(span));
            let related = self.related.as_ref().and_then(|(span, label)| {
                Some(AnnotationKind::Context.span(within(span, file, start)?).label(label))
            });
            if primary.is_some() || related.is_some() {
                group = group.element(
                    Snippet::source(&file.text)
                        .path(name(file))
                        .annotations(primary.into_iter().chain(related)),
                );
            }
        }
        if !self.notes.is_empty() {
            let lines = self.notes.iter().flat_map(|note| note.lines()).map(printable);
            let notes = lines.collect::<Vec<_>>().join("\n");
            group = group.element(Level::NOTE.no_name().message(notes));
        }
        renderer.render(&[group])
    }
}
