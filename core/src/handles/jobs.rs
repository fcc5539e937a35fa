//! The methods that run actions on a text.

use alloc::vec::Vec;
use core::marker::PhantomData;

use super::Language;
use crate::error::Error;
use crate::lexer::Content;
use crate::machine::{Job, Prefix, Values};
use crate::methods::TextEntry;
use crate::user_error::Failure;

pub(super) struct Parse<'input, G> {
    entry: TextEntry,
    text: Content<'input>,
    language: PhantomData<G>,
}

impl<'input, G> Parse<'input, G> {
    #[inline(always)]
    pub(super) fn new(entry: TextEntry, text: Content<'input>) -> Self {
        Self { entry, text, language: PhantomData }
    }
}

impl<'input, G: Language, Token> Job<'input, Token> for Parse<'input, G> {
    type Output = Result<(), Failure>;

    #[inline(never)]
    fn run(self, values: &mut impl Values<'input, Token>) -> Self::Output {
        if G::IS_INTERPRETED {
            self.entry.interpret(self.text, values)
        } else if G::HAS_LARGE_ROWS {
            values.rows(self.text, self.entry.entry, self.entry.max_depth)
        } else {
            self.entry.evaluate::<G, Token>(G::TABLES, self.text, values)
        }
    }
}

pub(super) struct ParsePrefix<'p, 'a, 'input, G>(
    pub(super) TextEntry,
    pub(super) &'p mut Prefix<'a, 'input>,
    pub(super) PhantomData<G>,
);

impl<'input, G: Language, Token> Job<'input, Token> for ParsePrefix<'_, '_, 'input, G> {
    type Output = Result<(), Failure>;

    #[inline(never)]
    fn run(self, values: &mut impl Values<'input, Token>) -> Self::Output {
        let Self(entry, prefix, _) = self;
        if G::IS_INTERPRETED {
            entry.interpret_prefix(prefix, values)
        } else {
            entry.evaluate_prefix::<G, Token>(G::TABLES, prefix, values)
        }
    }
}

pub(super) struct Recover<'input, G>(pub(super) Parse<'input, G>);

impl<'input, G: Language> Job<'input, ()> for Recover<'input, G> {
    /// Whether the actions left a value, and the errors.
    type Output = (bool, Vec<Error>);

    /// No action may run twice, so the fast way is taken only once the text is known to be valid.
    fn run(self, values: &mut impl Values<'input, ()>) -> Self::Output {
        let Parse { entry, text, .. } = self.0;
        let mut failure = Failure::Input;
        if !G::IS_INTERPRETED && G::is_valid(entry, text) {
            failure = match self.0.run(values) {
                Ok(()) => return (true, Vec::new()),
                Err(Failure::Input) => return (false, Vec::from([entry.diagnose(text, failure)])),
                Err(failure) => failure,
            };
        }
        entry.salvage((G::STRUCTURE, G::REPAIR), text, values, failure)
    }
}
