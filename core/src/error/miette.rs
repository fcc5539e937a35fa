//! [`Error`] as a `miette` diagnostic.

use alloc::boxed::Box;
use alloc::string::ToString;

use miette::{Diagnostic, LabeledSpan};

use super::Error;

/// Attach the text with `miette::Report::new(error).with_source_code(text)`.
impl Diagnostic for Error {
    fn labels(&self) -> Option<Box<dyn Iterator<Item = LabeledSpan> + '_>> {
        let label = |(index, (span, words)): (usize, super::Label)| match index {
            0 => LabeledSpan::new_primary_with_span(
                Some(if words.is_empty() { "here".to_string() } else { words }),
                span,
            ),
            _ => LabeledSpan::at(span, words),
        };
        Some(Box::new(self.places(&[]).into_iter().enumerate().map(label)))
    }
}
