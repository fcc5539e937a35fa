//! The places that a drawing of an error marks, whichever way it is drawn.

use alloc::string::{String, ToString};
use alloc::vec::Vec;
use core::ops::Range;

use super::{Error, ErrorKind};

/// A place, with the words that go under it.
pub(super) type Label = (Range<usize>, String);

impl Error {
    /// The place at fault, and then the others. The text is needed only for an error in `extern tokens`.
    pub(super) fn places(&self, text: &[u8]) -> Vec<Label> {
        let (details, mut own) = (&self.0, self.span());
        let before = text.get(..own.start).unwrap_or_default();
        let trimmed = before.trim_ascii_end().len();
        let is_syntax =
            matches!(details.kind, ErrorKind::UnexpectedToken | ErrorKind::UnexpectedEnd);
        let is_on_new_line = details.position.is_some()
            && before[trimmed..].iter().any(|byte| matches!(byte, b'\n' | b'\r'));
        let mut gap = details.gap.clone().or_else(|| {
            (is_syntax && is_on_new_line && trimmed > 0 && !details.knows_gap)
                .then(|| (trimmed..trimmed, GAP.to_string()))
        });
        // The end of a file may be lines below its last token.
        if let Some((span, _)) = gap.take_if(|_| details.kind == ErrorKind::UnexpectedEnd) {
            own = span;
        }
        let repair = details.repair.as_ref().map(|own| (own.span(), own.to_string()));
        let mut labels = Vec::from([(own, String::new())]);
        match repair.or(gap) {
            Some((span, words)) if span == labels[0].0 => labels[0].1 = words,
            other => labels.extend(other),
        }
        labels.extend(details.opener.clone());
        labels
    }
}

pub(super) const GAP: &str = "something may be missing here";
