//! The places that a drawing of an error marks, whichever way it is drawn.

use alloc::string::{String, ToString};
use alloc::vec::Vec;
use core::ops::Range;

use super::{Error, ErrorKind};
use crate::text::gap_between;

/// A place, with the words that go under it.
pub(super) type Label = (Range<usize>, String);

impl Error {
    /// The labels of `render`. If the text ends too early, it marks the last token and not the end
    /// of the file, which may be lines below. The text is needed only for `extern tokens`.
    pub(super) fn places(&self, text: &[u8]) -> Vec<Label> {
        match self.gap(text) {
            Some((span, _)) if self.0.kind == ErrorKind::UnexpectedEnd => {
                self.labels_at(span, None)
            }
            gap => self.labels_at(self.span(), gap),
        }
    }

    /// The labels of another crate's drawing. The first is the place that `Display` names.
    #[cfg(any(feature = "annotate-snippets", feature = "miette"))]
    pub(super) fn exact_places(&self, text: &[u8]) -> Vec<Label> {
        self.labels_at(self.span(), self.gap(text))
    }

    /// The end of the token before the error, if that is on an earlier line.
    fn gap(&self, text: &[u8]) -> Option<Label> {
        let details = &self.0;
        let start = details.span.start;
        details.gap.clone().or_else(|| {
            let is_sought =
                self.is_unexpected() && details.position.is_some() && !details.knows_gap;
            let end = gap_between(text, 0..start, start).filter(|&end| is_sought && end > 0)?;
            Some(super::wording::gap(end, None))
        })
    }

    /// The place at fault, and then the others.
    fn labels_at(&self, fault: Range<usize>, gap: Option<Label>) -> Vec<Label> {
        let details = &self.0;
        let repair = details.repair.as_ref().map(|repair| (repair.span(), repair.to_string()));
        let mut labels = Vec::from([(fault, String::new())]);
        match repair.or(gap) {
            Some((span, words)) if span == labels[0].0 => labels[0].1 = words,
            other => labels.extend(other),
        }
        labels.extend(details.opener.clone());
        labels
    }
}

/// What another crate may draw in place of a character. Line ends and tabs stay. The stand-in for a
/// character that a terminal would obey is as long as that is, so offsets and columns still hold.
#[cfg(any(feature = "annotate-snippets", feature = "miette"))]
pub(super) fn drawable(character: char) -> char {
    match character.len_utf8() {
        _ if matches!(character, '\t' | '\n' | '\r') => character,
        _ if !crate::text::is_disruptive(character) => character,
        1 => '?',
        2 => '¿',
        _ => char::REPLACEMENT_CHARACTER,
    }
}
