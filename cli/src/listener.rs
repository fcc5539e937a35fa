//! Where messages and notes go. The terminal prints them, and the playground puts them on its page.

use std::io;

use annotate_snippets::Renderer;

use crate::files::File;
use crate::page;
use crate::snippet::Message;

/// Hears all that is said beside a result.
pub trait Listener {
    /// An error or a warning about a place in some files.
    fn message(&self, message: &Message, files: &[&File]);

    /// A remark that has no place.
    fn note(&self, text: &str);
}

/// Writes to standard error.
pub struct Stderr;

impl Listener for Stderr {
    fn message(&self, message: &Message, files: &[&File]) {
        let is_colored = page::has_color(&io::stderr());
        let renderer = if is_colored { Renderer::styled() } else { Renderer::plain() };
        page::eprint(&(message.render(files, |file| &file.name, &renderer) + "\n"));
    }

    fn note(&self, text: &str) {
        page::eprint(&format!("note: {text}"));
    }
}
