//! The methods that run actions.

use alloc::vec::Vec;
use core::marker::PhantomData;

use super::token_parser::TokenEngine;
use super::{Classify, Engine, Language, SpannedToken};
use crate::error::Error;
use crate::lexer::Content;
use crate::machine::{HoldsToken, Job, Prefix, Values};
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

    #[inline(always)]
    fn run(self, values: &mut (impl Values<'input> + HoldsToken<Token>)) -> Self::Output {
        G::Engine::evaluate::<G>(self.entry, self.text, values)
    }
}

pub(super) struct ParsePrefix<'p, 'a, 'input, G>(
    pub(super) TextEntry,
    pub(super) &'p mut Prefix<'a, 'input>,
    pub(super) PhantomData<G>,
);

impl<'input, G: Language, Token> Job<'input, Token> for ParsePrefix<'_, '_, 'input, G> {
    type Output = Result<(), Failure>;

    #[inline(always)]
    fn run(self, values: &mut (impl Values<'input> + HoldsToken<Token>)) -> Self::Output {
        let Self(entry, prefix, _) = self;
        G::Engine::evaluate_prefix::<G>(entry, prefix, values)
    }
}

pub(super) struct Recover<'input, G>(pub(super) Parse<'input, G>);

impl<'input, G: Language> Job<'input, ()> for Recover<'input, G> {
    /// Whether the actions left a value, and the errors.
    type Output = (bool, Vec<Error>);

    /// No action may run twice, so the fast way is taken only once the text is known to be valid.
    fn run(self, values: &mut (impl Values<'input> + HoldsToken<()>)) -> Self::Output {
        let Parse { entry, text, .. } = self.0;
        let failure = match G::Engine::evaluate_if_valid::<G>(entry, text, values) {
            Some(Ok(())) => return (true, Vec::new()),
            Some(Err(failure)) => Some(failure),
            None => None,
        };
        entry.salvage((G::STRUCTURE, G::REPAIR), text, values, failure)
    }
}

pub(super) struct ParseTokens<G, Tokens, Form> {
    pub(super) tokens: Tokens,
    pub(super) entry: usize,
    pub(super) max_depth: usize,
    pub(super) types: PhantomData<(G, Form)>,
}

impl<'input, G, Token, Tokens, Form> Job<'input, Token> for ParseTokens<G, Tokens, Form>
where
    G: Classify<Token>,
    Tokens: Iterator<Item: SpannedToken<Token, Form>>,
{
    type Output = Result<(), Error>;

    #[inline(always)]
    fn run(self, values: &mut (impl Values<'input> + HoldsToken<Token>)) -> Self::Output {
        G::Engine::evaluate_tokens::<G, Token, Form>(
            self.tokens,
            self.entry,
            self.max_depth,
            values,
        )
    }
}
