//! Diagnostics as HTML: the title, the lines of the source, and the notes.

use std::ffi::OsStr;
use std::path::Path;

use annotate_snippets::Renderer;
use foretoken_analysis::diagnostic::Diagnostic;

use super::{prose, text};
use crate::files::File;
use crate::page::printable;
use crate::snippet::Message;
use crate::source::GrammarSource;

pub const MAX_SHOWN: usize = 100;

/// The guesses of the reader, on which all the rest of the page depends.
pub fn warnings(source: &GrammarSource) -> Option<String> {
    let article =
        |warning| format!("<article class=\"warning\">{}</article>\n", write(warning, source));
    let mut html: String = source.diagnostics.iter().take(MAX_SHOWN).map(article).collect();
    if source.diagnostics.len() > MAX_SHOWN {
        html += &format!("<p>{} more are not shown.</p>", source.diagnostics.len() - MAX_SHOWN);
    }
    (!html.is_empty()).then_some(html)
}

pub fn write(diagnostic: &Diagnostic, source: &GrammarSource) -> String {
    let message = source.message(diagnostic);
    let related = message.related.clone().map(|(bytes, label)| (bytes, label.replace('`', "")));
    let places = Message { title: String::new(), related, notes: Vec::new(), ..message.clone() };
    let rendered = places.render(&source.files(), without_folders, &Renderer::plain());
    let snippet = rendered.split_once('\n').map_or("", |(_title, rest)| rest);
    format!("{}<pre>{}</pre>{}", title(&message), text(snippet), notes(&message))
}

/// A message without the lines of the source, for a page that shows those in an editor.
pub fn explanation(message: &Message) -> String {
    title(message) + &notes(message)
}

fn title(message: &Message) -> String {
    format!("<p><strong>{}</strong></p>", prose(&printable(&message.title)))
}

fn notes(message: &Message) -> String {
    let lines: Vec<String> = message.notes.iter().map(|note| prose(&printable(note))).collect();
    format!("<pre class=\"notes\">{}</pre>", lines.join("\n"))
}

/// A page is passed around, so it does not name the author's folders.
fn without_folders(file: &File) -> &str {
    Path::new(&file.name).file_name().and_then(OsStr::to_str).unwrap_or_default()
}
