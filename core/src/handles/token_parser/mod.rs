//! The handle of an entry rule in a grammar with `extern tokens`.

mod buffered;
mod cursor;
mod engine;
mod items;
mod recovered;
mod stream;
mod trial_stream;

use alloc::string::String;
use alloc::vec::Vec;
use core::fmt;
use core::marker::PhantomData;

use buffered::{Buffer, Lexed};
pub use cursor::{Checker, TokenCursor};
pub(super) use engine::TokenEngine;
pub use items::SpannedToken;
use recovered::{Salvage, tiled};
use stream::{classify, lexemes};

use crate::error::Error;
use crate::handles::{Classify, Entry, Generate, Language};
use crate::machine::Machine;
use crate::methods::{Completion, TextEntry, Trace, Tree, TreeBuilder};

/// An entry rule of a grammar with `extern tokens`.
///
/// Its methods are those of [`Parser`](crate::Parser), over any iterator of
/// [`SpannedToken`]s. It does not see the text, so its errors know their line
/// and column only once they are [located](Error::locate).
///
/// ```
/// enum Tok {
///     Plus,
///     Number(u32),
/// }
///
/// foretoken::grammar! {
///     struct Sum;
///     extern tokens Tok {
///         "+" = Tok::Plus;
///         NUM: u32 = Tok::Number(n) => { n };
///     }
///     pub sum: u32 = terms:NUM+ % "+" => { terms.iter().sum() };
/// }
///
/// let tokens = [(Tok::Number(1), 0..1), (Tok::Plus, 1..2), (Tok::Number(2), 2..3)];
/// assert_eq!(Sum.sum().parse(tokens), Ok(3));
///
/// let error = Sum.sum().parse([(Tok::Plus, 1..2)]).unwrap_err();
/// assert_eq!(error.to_string(), "byte 1: expected NUM, found `+`");
/// assert_eq!(error.locate("\n+").to_string(), "2:1: expected NUM, found `+`");
/// ```
#[must_use = "a parser does nothing until it is given tokens"]
pub struct TokenParser<'g, G, const ENTRY: usize> {
    grammar: &'g mut G,
    max_depth: usize,
}

impl<'g, G: Language, const ENTRY: usize> TokenParser<'g, G, ENTRY> {
    #[doc(hidden)]
    #[inline(always)]
    pub fn new(grammar: &'g mut G) -> Self {
        Self { grammar, max_depth: TextEntry::DEFAULT_MAX_DEPTH }
    }

    fn machine(&self) -> Machine {
        Machine::new(G::TABLES, ENTRY, self.max_depth)
    }

    /// For the methods that run no action, and so drop each token at once.
    fn lexemes<Token, Form>(
        tokens: impl IntoIterator<Item: SpannedToken<Token, Form>>,
    ) -> impl FnMut() -> Lexed
    where
        G: Classify<Token>,
    {
        lexemes(classify(tokens, PhantomData::<G>), drop)
    }

    /// Sets how many rules may be open at once. The default is 4,096.
    #[inline(always)]
    pub fn max_depth(self, max_depth: usize) -> Self {
        Self { max_depth, ..self }
    }

    /// Reads the tokens, each only when it is needed, and builds the rule's value.
    ///
    /// # Errors
    /// The first error of the lexer, the syntax or an action.
    #[inline(always)]
    pub fn parse<'input, Token, Form, T>(
        &mut self,
        tokens: impl IntoIterator<Item: SpannedToken<Token, Form>>,
    ) -> Result<T, Error>
    where
        G: Classify<Token> + Entry<'input, Token, T, ENTRY>,
    {
        self.grammar.parse_tokens(tokens.into_iter(), self.max_depth)
    }

    /// Checks the syntax of the tokens. No action runs.
    ///
    /// # Errors
    /// The first error of the lexer or the syntax.
    pub fn validate<Token, Form>(
        &self,
        tokens: impl IntoIterator<Item: SpannedToken<Token, Form>>,
    ) -> Result<(), Error>
    where
        G: Classify<Token>,
    {
        G::Engine::validate_tokens::<G, Token, Form>(tokens.into_iter(), ENTRY, self.max_depth)
    }

    /// Reads all the tokens, reports up to 100 errors, and builds what it can.
    pub fn recover<'input, Token, Form, T>(
        &mut self,
        tokens: impl IntoIterator<Item: SpannedToken<Token, Form>>,
    ) -> (Option<T>, Vec<Error>)
    where
        G: Classify<Token> + Entry<'input, Token, T, ENTRY>,
    {
        let mut kept = Vec::new();
        let repaired = Buffer::filled(&mut lexemes(classify(tokens, PhantomData::<G>), |token| {
            kept.push(token)
        }))
        .repair(self.machine(), (G::STRUCTURE, G::REPAIR));
        let job =
            Salvage { machine: self.machine(), structure: G::STRUCTURE, repaired, tokens: kept };
        let ((has_value, errors), value) = self.grammar.evaluate(job);
        (if has_value { value } else { None }, errors)
    }

    /// The lossless [`Tree`] of `text`, from its tokens in order. The text
    /// between them is trivia.
    pub fn tree<'input, Token, Form>(
        &self,
        text: &'input str,
        tokens: impl IntoIterator<Item: SpannedToken<Token, Form>>,
    ) -> Tree<'input, G::Kind>
    where
        G: Classify<Token>,
    {
        let repaired = Buffer::filled(&mut Self::lexemes(tokens))
            .repair(self.machine(), (G::STRUCTURE, G::REPAIR));
        let repaired = tiled(repaired, text, G::TABLES.first_trivia);
        Tree::new(
            TreeBuilder::replay(self.machine(), G::STRUCTURE, repaired, text.len()),
            text,
            G::KINDS,
        )
    }

    /// The steps that the textbook LL(1) machine takes, with tokens shown by name.
    pub fn trace<Token, Form>(
        &self,
        tokens: impl IntoIterator<Item: SpannedToken<Token, Form>>,
    ) -> Trace
    where
        G: Classify<Token>,
    {
        Buffer::filled(&mut Self::lexemes(tokens)).trace(self.machine(), G::GRAMMAR)
    }

    /// The terminals that may come after these tokens.
    pub fn complete<Token, Form>(
        &self,
        tokens: impl IntoIterator<Item: SpannedToken<Token, Form>>,
    ) -> Completion
    where
        G: Classify<Token>,
    {
        G::COMPLETE(Buffer::filled(&mut Self::lexemes(tokens)).reader(self.machine()), G::STRUCTURE)
    }

    /// Never compiles, and says why: only the lexer knows the tokens' texts.
    #[doc(hidden)]
    pub fn generate(&self, _seed: u64) -> String
    where
        G: Generate<ENTRY>,
    {
        unreachable!("no grammar with `extern tokens` implements `Generate`")
    }
}

impl<G, const ENTRY: usize> fmt::Debug for TokenParser<'_, G, ENTRY> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("TokenParser").field("max_depth", &self.max_depth).finish_non_exhaustive()
    }
}
