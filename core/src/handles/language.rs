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

/// The struct of a `grammar!`. Only the macro implements it.
///
/// It is the bound for a function that runs no action, over any entry rule of any grammar.
///
/// ```
/// use foretoken::{Language, Parser};
///
/// fn count_errors<G, const ENTRY: usize>(parser: Parser<'_, G, ENTRY>, text: &str) -> usize
/// where
///     G: Language<Input = str>,
/// {
///     parser.tree(text).errors().len()
/// }
///
/// foretoken::grammar! {
///     struct Bits;
///     pub bits = "[" ("0" | "1")* "]";
/// }
///
/// assert_eq!(count_errors(Bits.bits(), "[01"), 1);
/// ```
// Compiled rows, if the grammar has any, take the place of the provided methods here and in `Entry`.
pub trait Language: Sized {
    /// `str`, or `[u8]` with `#[bytes]`.
    type Input: InputType + ?Sized;
    /// The enum of a tree's kinds.
    type Kind: Copy + 'static;
    /// Its tables and its lexer. Unlike the struct, that type has no parameters.
    #[doc(hidden)]
    type Compiled: Compiled;
    /// Each kind, by its number.
    #[doc(hidden)]
    const KINDS: &'static [Self::Kind];
    /// What trees, recovery and generation need.
    #[doc(hidden)]
    const STRUCTURE: &'static Structure;
    /// The same as the struct's own `GRAMMAR`.
    const GRAMMAR: Grammar;

    /// Whether a text is a sentence.
    #[doc(hidden)]
    fn is_valid(entry: EntryRule, text: Content<'_>) -> bool {
        entry.drive::<Self::Compiled>(text, &mut NullSink)
    }

    /// Whether a prefix is one.
    #[doc(hidden)]
    fn check_prefix(entry: EntryRule, prefix: &mut Prefix<'_, '_>) -> bool {
        entry.check_prefix::<Self::Compiled>(prefix)
    }
}

/// The grammar's entry rule number `ENTRY` builds a `T`, which may borrow from the text for `'input`.
/// Only the macro implements it.
///
/// It is the bound for a function that builds a value, over any entry rule. The number comes with
/// the [`Parser`](crate::Parser), so no caller writes it. `Token` is the type of any `extern tokens`.
///
/// ```
/// use foretoken::{Entry, Parser};
///
/// fn parse_or_explain<'input, G, T, const ENTRY: usize>(
///     mut parser: Parser<'_, G, ENTRY>,
///     text: &'input str,
/// ) -> Result<T, String>
/// where
///     G: Entry<'input, T, ENTRY, Input = str>,
/// {
///     parser.parse(text).map_err(|error| error.render(text))
/// }
///
/// foretoken::grammar! {
///     struct Values;
///     pub word: &'input str = r"[a-z]+";
///     pub number: u8 = digits:r"[0-9]+" =>? { digits.parse() };
/// }
///
/// assert_eq!(parse_or_explain(Values.word(), "abc"), Ok("abc"));
/// assert_eq!(parse_or_explain(Values.number(), "42"), Ok(42));
/// ```
pub trait Entry<'input, T, const ENTRY: usize, Token = ()>: Language {
    /// Sets up the value stacks, runs the job on them, and takes the value that it leaves.
    #[doc(hidden)]
    fn evaluate<J: Job<'input, Token>>(&mut self, job: J) -> (J::Output, Option<T>);

    /// The value of a text.
    #[doc(hidden)]
    #[inline]
    fn parse_text(&mut self, entry: EntryRule, text: Content<'input>) -> Result<T, Failure> {
        let (outcome, value) = self.evaluate(Parse::<Self, _>::new(entry, text));
        outcome.and_then(|()| value.ok_or(Failure::Input))
    }

    /// The value of a prefix.
    #[doc(hidden)]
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
    #[doc(hidden)]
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

/// The bound of [`Parser::generate`](crate::Parser::generate): a text is known for each token
/// of entry rule number `ENTRY`. Only the macro implements it.
#[diagnostic::on_unimplemented(
    message = "this entry rule of `{Self}` cannot generate text",
    label = "no text is known for one of its tokens",
    note = "a `#[scan]` token needs a text of its own: put #[sample(\"…\")] on it",
    note = "`extern tokens` come from a lexer that the grammar cannot see into"
)]
pub trait Generate<const ENTRY: usize> {}
