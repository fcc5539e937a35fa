//! Choosing among the errors of several readings.
//!
//! With `&(params "=>") … | tuple`, the text `(a, b: ) => 1` fails as a tuple at `:`, but its
//! trial got to `)`. What the author meant is most likely the reading that got furthest.

use alloc::vec::Vec;

use super::{Error, ErrorKind};
use crate::lexer::Lexeme;
use crate::machine::Reader;
use crate::step::Halt;

/// Where a reading has come to an error.
pub(crate) struct Refusal<'input> {
    pub(crate) error: Error,
    pub(crate) halt: Halt,
    /// Just before the token.
    pub(crate) reader: Reader<'input>,
    pub(crate) token: Lexeme,
    /// It grows with the token's place in the input.
    pub(crate) position: usize,
}

/// The error of the parser's own reading, or of a failed trial. `read` runs a reader to its error.
pub(crate) fn furthest<'input>(
    parser: Refusal<'input>,
    read: &mut dyn FnMut(Reader<'input>) -> Refusal<'input>,
) -> Error {
    let is_syntax = |error: &Error| {
        !matches!(error.kind(), ErrorKind::Action | ErrorKind::TooDeep | ErrorKind::Internal)
    };
    let trials = if is_syntax(&parser.error) { parser.reader.failed_trials() } else { Vec::new() };
    let mut best = parser;
    // The machines of the other readings that get as far.
    let mut others = Vec::new();
    for refusal in trials.into_iter().map(read).filter(|refusal| is_syntax(&refusal.error)) {
        if refusal.position > best.position {
            best = refusal;
            others.clear();
        } else if refusal.position == best.position {
            best.error.0.incomplete |= refusal.error.0.incomplete;
            others.push(refusal.reader.machine);
        }
    }
    if !others.is_empty() {
        let mut machines =
            Vec::from_iter([&mut best.reader.machine].into_iter().chain(&mut others));
        best.error.widen(&mut machines, best.token.terminal);
    }
    best.error
}
