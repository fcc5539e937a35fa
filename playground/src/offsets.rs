//! The workbench counts the bytes of a text, and JavaScript counts its UTF-16 code units.

use std::ops::Range;

use foretoken_cli::{Message, report};

use crate::protocol::{Place, Problem, Related};

/// For each byte of what the workbench reads, and for its end: the place in the page's text.
pub struct Offsets(Vec<usize>);

impl Offsets {
    /// `length` gives the bytes that the workbench has for a character of the page's text.
    pub fn new(text: &str, length: impl Fn(usize, char) -> usize) -> Self {
        let mut places = Vec::new();
        let mut place = 0;
        for (index, character) in text.chars().enumerate() {
            places.extend(std::iter::repeat_n(place, length(index, character)));
            place += character.len_utf16();
        }
        places.push(place);
        Self(places)
    }

    pub fn place(&self, bytes: &Range<usize>) -> Place {
        let at = |offset: usize| self.0[offset.min(self.0.len() - 1)];
        Place { from: at(bytes.start), to: at(bytes.end) }
    }

    pub fn problem(&self, message: &Message) -> Problem {
        let related = message.related.as_ref();
        Problem {
            place: self.place(&message.span),
            is_error: message.is_error,
            title: message.title.clone(),
            html: report::explanation(message),
            related: related
                .map(|(bytes, label)| Related { place: self.place(bytes), label: label.clone() }),
        }
    }
}
