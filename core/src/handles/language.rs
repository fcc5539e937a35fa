//! The traits through which the handles reach what the macro has generated.
//!
//! The user's types are parameters, not associated types, so that a public
//! parser may build a private value.

use super::jobs::{Parse, Tokens};
use crate::error::Error;
use crate::format::Structure;
use crate::input::Prefix;
use crate::input::tokens::{Classify, SpannedToken, items};
use crate::lexer::{Content, InputType};
use crate::machine::{Compiled, NullSink};
use crate::methods::{EntryRule, Grammar};
use crate::user_error::Failure;
use crate::values::Job;

/// The struct of a `grammar!`. Its compiled rows, if it has any, take the place of the provided methods.
pub trait Language: Sized {
    /// `str`, or `[u8]` with `#[bytes]`.
    type Input: InputType + ?Sized;
    /// The enum of a tree's kinds.
    type Kind: Copy + 'static;
    /// Its tables and its lexer. Unlike the struct, that type has no parameters.
    type Compiled: Compiled;
    /// Each kind, by its number.
    const KINDS: &'static [Self::Kind];
    /// What trees, recovery and generation need.
    const STRUCTURE: &'static Structure;
    /// The textbook view.
    const GRAMMAR: Grammar;

    /// Whether a text is a sentence.
    fn is_valid(entry: EntryRule, text: Content<'_>) -> bool {
        entry.drive::<Self::Compiled>(text, &mut NullSink)
    }

    /// Whether a prefix is one.
    fn check_prefix(entry: EntryRule, prefix: &mut Prefix<'_, '_>) -> bool {
        entry.check_prefix::<Self::Compiled>(prefix)
    }
}

/// Entry rule number `ENTRY` builds a `T` from `Token`s, which are `()` for text.
pub trait Entry<'input, Token, T, const ENTRY: usize>: Language {
    /// Sets up the value stacks, runs the job on them, and takes the value that it leaves.
    fn evaluate<J: Job<'input, Token>>(&mut self, job: J) -> (J::Output, Option<T>);

    /// The value of a text.
    #[inline]
    fn parse_text(&mut self, entry: EntryRule, text: Content<'input>) -> Result<T, Failure> {
        let (outcome, value) = self.evaluate(Parse::<Self, _>::new(entry, text));
        outcome.and_then(|()| value.ok_or(Failure::Input))
    }

    /// The value of a prefix.
    #[inline]
    fn parse_prefix(
        &mut self,
        entry: EntryRule,
        prefix: &mut Prefix<'_, 'input>,
    ) -> Result<T, Failure> {
        let (outcome, value) = self.evaluate(Parse::<Self, _>::new(entry, prefix));
        outcome.and_then(|()| value.ok_or(Failure::Input))
    }

    /// The value of `extern` tokens.
    #[inline]
    fn parse_tokens<Form>(
        &mut self,
        entry: EntryRule,
        tokens: impl Iterator<Item: SpannedToken<Token, Form>>,
    ) -> Result<T, Error>
    where
        Self: Classify<Token>,
    {
        let tokens = Tokens(items::<Self, Token, Form>(tokens));
        let (outcome, value) = self.evaluate(Parse::<Self, _>::new(entry, tokens));
        outcome.and_then(|()| value.ok_or_else(|| Error::inconsistent(entry.runtime, 0)))
    }
}

/// A text is known for each token of entry rule number `ENTRY`.
#[diagnostic::on_unimplemented(
    message = "this entry rule of `{Self}` cannot generate text",
    label = "no text is known for one of its tokens",
    note = "a `#[scan]` token needs a text of its own: put #[sample(\"…\")] on it",
    note = "`extern tokens` come from a lexer that the grammar cannot see into"
)]
pub trait Generate<const ENTRY: usize> {}
