//! [`Error`] as a `miette` diagnostic.

use alloc::boxed::Box;
use alloc::string::ToString;

use miette::{Diagnostic, LabeledSpan};

use super::Error;

/// Attach the text with `miette::Report::new(error).with_source_code(text)`.
impl Diagnostic for Error {
    fn labels(&self) -> Option<Box<dyn Iterator<Item = LabeledSpan> + '_>> {
        let here = LabeledSpan::new_primary_with_span(Some("here".to_string()), self.span());
        let opener = self.0.opener.iter().map(|(span, note)| LabeledSpan::at(span.clone(), note));
        Some(Box::new(core::iter::once(here).chain(opener)))
    }
}
