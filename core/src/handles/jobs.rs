//! The methods that run actions. Each is a [`Job`], since only generated code can set up the value stacks.

use alloc::vec::Vec;
use core::marker::PhantomData;

use super::Language;
use crate::error::Error;
use crate::format::Structure;
use crate::input::Prefix;
use crate::input::tokens::Item;
use crate::lexer::Content;
use crate::methods::{EntryRule, Salvaged};
use crate::user_error::Failure;
use crate::values::{HoldsToken, Job, Values};

/// Parses an input by the grammar `G`.
pub(super) struct Parse<G, Input> {
    entry: EntryRule,
    input: Input,
    language: PhantomData<G>,
}

impl<G, Input> Parse<G, Input> {
    #[inline(always)]
    pub(super) fn new(entry: EntryRule, input: Input) -> Self {
        Self { entry, input, language: PhantomData }
    }
}

impl<'input, G: Language, Token> Job<'input, Token> for Parse<G, Content<'input>> {
    type Output = Result<(), Failure>;

    #[inline(always)]
    fn run(self, values: &mut (impl Values<'input> + HoldsToken<Token>)) -> Self::Output {
        self.entry.evaluate::<G::Compiled>(self.input, values)
    }
}

impl<'input, G: Language, Token> Job<'input, Token> for Parse<G, &mut Prefix<'_, 'input>> {
    type Output = Result<(), Failure>;

    #[inline(always)]
    fn run(self, values: &mut (impl Values<'input> + HoldsToken<Token>)) -> Self::Output {
        self.entry.evaluate_prefix::<G::Compiled>(self.input, values)
    }
}

/// A function that gives the items of an `extern` lexer.
pub(super) struct Tokens<Next>(pub(super) Next);

impl<'input, G: Language, Token, Next> Job<'input, Token> for Parse<G, Tokens<Next>>
where
    Next: FnMut() -> Item<Token>,
{
    type Output = Result<(), Error>;

    #[inline(always)]
    fn run(self, values: &mut (impl Values<'input> + HoldsToken<Token>)) -> Self::Output {
        self.entry.evaluate_tokens::<G::Compiled, Token>(self.input.0, values)
    }
}

/// Builds what it can of an input.
pub(super) struct Recover<G, Input>(pub(super) Parse<G, Input>, pub(super) &'static Structure);

impl<'input, G: Language> Job<'input, ()> for Recover<G, Content<'input>> {
    type Output = Salvaged;

    /// No action may run twice, so the fast way is taken only once the text is known to be valid.
    fn run(self, values: &mut (impl Values<'input> + HoldsToken<()>)) -> Salvaged {
        let Self(Parse { entry, input: text, .. }, structure) = self;
        match G::is_valid(entry, text).then(|| entry.evaluate::<G::Compiled>(text, values)) {
            Some(Ok(())) => Salvaged { has_value: true, errors: Vec::new() },
            outcome => entry.salvage(structure, text, values, outcome.and_then(Result::err)),
        }
    }
}

impl<'input, G, Token, Next: FnMut() -> Item<Token>> Job<'input, Token>
    for Recover<G, Tokens<Next>>
{
    type Output = Salvaged;

    fn run(self, values: &mut (impl Values<'input> + HoldsToken<Token>)) -> Salvaged {
        let Self(Parse { entry, input: Tokens(next), .. }, structure) = self;
        entry.salvage_tokens(structure, next, values)
    }
}
