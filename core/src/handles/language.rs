//! The traits through which `core` reaches what the macro generated.
//!
//! The user's types are parameters, not associated types, so that a public
//! parser may build a private value.

#![allow(missing_docs)]

use core::marker::PhantomData;

use super::jobs::{Parse, ParsePrefix, ParseTokens};
use super::{Engine, SpannedToken};
use crate::error::Error;
use crate::format::{Structure, Tables, TerminalId};
use crate::lexer::{Content, InputType};
use crate::machine::{DirectLexer, Job, Prefix};
use crate::methods::{Completer, Grammar, Repairer, TextEntry};
use crate::user_error::Failure;

pub trait Language: DirectLexer + Sized {
    type Input: InputType + ?Sized;
    type Kind: Copy + 'static;
    type Engine: Engine;
    const KINDS: &'static [Self::Kind];
    const TABLES: &'static Tables;
    const STRUCTURE: &'static Structure;
    const GRAMMAR: Grammar;
    /// This and the next are compiled in the crate `foretoken`, which says why.
    const REPAIR: Repairer;
    const COMPLETE: Completer;
    /// Whether some decision reads past the next token.
    const LOOKS_AHEAD: bool;
    /// Whether some predicate is more than the table can test.
    const HAS_TRIALS: bool;
    /// Whether it has the compiled rows of a large table, which are a method of its `Values`.
    const HAS_LARGE_ROWS: bool = false;

    /// Whether a text is a sentence. Compiled rows take the place of this.
    fn is_valid(entry: TextEntry, text: Content<'_>) -> bool {
        Self::Engine::is_valid::<Self>(entry, text)
    }
}

/// Entry rule number `ENTRY` builds a `T` from `Token`s, which are `()` for text.
pub trait Entry<'input, Token, T, const ENTRY: usize>: Language {
    /// Sets up the value stacks, runs the job on them, and takes the value that it leaves.
    fn evaluate<J: Job<'input, Token>>(&mut self, job: J) -> (J::Output, Option<T>);

    /// The value of a text. Compiled rows take the place of this.
    #[inline(always)]
    fn parse_text(&mut self, entry: TextEntry, text: Content<'input>) -> Result<T, Failure> {
        let (outcome, value) = self.evaluate(Parse::<Self>::new(entry, text));
        value_of(outcome, value)
    }

    /// The value of a prefix. Compiled rows may take the place of this.
    #[inline]
    fn parse_prefix(
        &mut self,
        entry: TextEntry,
        prefix: &mut Prefix<'_, 'input>,
    ) -> Result<T, Failure> {
        let (outcome, value) = self.evaluate(ParsePrefix::<Self>(entry, prefix, PhantomData));
        value_of(outcome, value)
    }

    /// The value of `extern` tokens. Compiled rows may take the place of this.
    #[inline(always)]
    fn parse_tokens<Form>(
        &mut self,
        tokens: impl Iterator<Item: SpannedToken<Token, Form>>,
        max_depth: usize,
    ) -> Result<T, Error>
    where
        Self: Classify<Token>,
    {
        let job =
            ParseTokens::<Self, _, Form> { tokens, entry: ENTRY, max_depth, types: PhantomData };
        let (outcome, value) = self.evaluate(job);
        match (outcome, value) {
            (Ok(()), Some(value)) => Ok(value),
            (Ok(()), None) => Err(Error::inconsistent(Self::TABLES, 0)),
            (Err(error), _) => Err(error),
        }
    }
}

#[inline(always)]
fn value_of<T>(outcome: Result<(), Failure>, value: Option<T>) -> Result<T, Failure> {
    match (outcome, value) {
        (Ok(()), Some(value)) => Ok(value),
        (Ok(()), None) => Err(Failure::Input),
        (Err(failure), _) => Err(failure),
    }
}

/// The grammar reads `extern tokens` of this type.
pub trait Classify<Token>: Language {
    fn terminal(token: &Token) -> TerminalId;
}

#[diagnostic::on_unimplemented(
    message = "this entry rule of `{Self}` cannot generate text",
    label = "no text is known for one of its tokens",
    note = "a `#[scan]` token needs a text of its own: put #[sample(\"…\")] on it",
    note = "`extern tokens` come from a lexer that the grammar cannot see into"
)]
pub trait Generate<const ENTRY: usize> {}
