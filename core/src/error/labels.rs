//! The places that a drawing of an error marks, whichever way it is drawn.

use alloc::string::{String, ToString};
use alloc::vec::Vec;
use core::ops::Range;

use super::{Error, ErrorKind};
use crate::text::gap_between;

/// A place, with the words that go under it.
pub(super) type Label = (Range<usize>, String);

impl Error {
    /// The place at fault, and then the others. The text is needed only for an error in `extern tokens`.
    #[inline]
    pub(super) fn places(&self, text: &[u8]) -> Vec<Label> {
        let (details, mut own) = (&self.0, self.span());
        let mut gap = details.gap.clone().or_else(|| {
            let is_sought =
                self.is_unexpected() && details.position.is_some() && !details.knows_gap;
            let end =
                gap_between(text, 0..own.start, own.start).filter(|&end| is_sought && end > 0)?;
            Some(super::wording::gap(end, None))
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
