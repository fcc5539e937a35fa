//! The handle of an entry rule in a grammar with `extern tokens`.

use alloc::string::String;
use alloc::vec::Vec;
use core::fmt;

use super::jobs::{Parse, Recover, Tokens};
use super::{Entry, Generate, Language};
use crate::error::Error;
use crate::input::tokens::{BareItem, Classify, SpannedToken, items};
use crate::machine::Compiled;
use crate::methods::{Completion, EntryRule, Trace, Tree};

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
        Self { grammar, max_depth: EntryRule::DEFAULT_MAX_DEPTH }
    }

    #[inline(always)]
    fn entry(&self) -> EntryRule {
        EntryRule { runtime: G::Compiled::RUNTIME, index: ENTRY, max_depth: self.max_depth }
    }

    /// For the methods that run no action, and so drop each token at once.
    fn bare_items<Token, Form>(
        tokens: impl IntoIterator<Item: SpannedToken<Token, Form>>,
    ) -> impl FnMut() -> BareItem
    where
        G: Classify<Token>,
    {
        let mut next = items::<G, Token, Form>(tokens.into_iter());
        move || next().bare(drop)
    }

    /// Sets how deep the input may nest, as [`Parser::max_depth`](crate::Parser::max_depth) does.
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
        G: Classify<Token> + Entry<'input, T, ENTRY, Token>,
    {
        self.grammar.parse_tokens(self.entry(), tokens.into_iter())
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
        self.entry()
            .validate_tokens::<G::Compiled, Token>(items::<G, Token, Form>(tokens.into_iter()))
    }

    /// Reads all the tokens, reports up to 100 errors, and builds what it can.
    ///
    /// Up to the first error, it draws tokens and runs actions in the order of [`parse`](Self::parse).
    /// Then it draws all the other tokens, before it runs any more actions.
    pub fn recover<'input, Token, Form, T>(
        &mut self,
        tokens: impl IntoIterator<Item: SpannedToken<Token, Form>>,
    ) -> (Option<T>, Vec<Error>)
    where
        G: Classify<Token> + Entry<'input, T, ENTRY, Token>,
    {
        let tokens = Tokens(items::<G, Token, Form>(tokens.into_iter()));
        let job = Recover(Parse::<G, _>::new(self.entry(), tokens), G::STRUCTURE);
        let (salvaged, value) = self.grammar.evaluate(job);
        (value.filter(|_| salvaged.has_value), salvaged.errors)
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
        let flat = self.entry().tree_of_tokens(G::STRUCTURE, text, &mut Self::bare_items(tokens));
        Tree::new(flat, text, G::KINDS)
    }

    /// The steps that the textbook LL(1) machine takes, with tokens shown by name.
    pub fn trace<Token, Form>(
        &self,
        tokens: impl IntoIterator<Item: SpannedToken<Token, Form>>,
    ) -> Trace
    where
        G: Classify<Token>,
    {
        self.entry().trace_of_tokens(G::GRAMMAR, &mut Self::bare_items(tokens))
    }

    /// The terminals that may come after these tokens.
    pub fn complete<Token, Form>(
        &self,
        tokens: impl IntoIterator<Item: SpannedToken<Token, Form>>,
    ) -> Completion
    where
        G: Classify<Token>,
    {
        self.entry().complete_tokens(G::STRUCTURE, &mut Self::bare_items(tokens))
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
