//! The handle that an entry rule's method returns.

use alloc::borrow::ToOwned;
use alloc::vec::Vec;
use core::fmt;

use super::jobs::{Parse, Recover};
use super::{Entry, Generate, Language, Sentences};
use crate::error::Error;
use crate::input::{Caches, Prefix};
use crate::lexer::InputType;
use crate::machine::Compiled;
use crate::methods::{Completion, EntryRule, GenerateError, Trace, Tree, completion, generate};
use crate::user_error::Failure;

/// An entry rule of the grammar `G`, ready to read a text.
///
/// Each rule with a visibility is a method that returns one. Results borrow
/// the text, never the handle. Below, `T` is the rule's type, and `G::Input` is
/// `str`, or `[u8]` with `#[bytes]`.
///
/// ```
/// foretoken::grammar! {
///     struct Sum;
///     skip r"\s+";
///     token NUM = r"[0-9]+";
///
///     pub sum: u32 = terms:term+ % "+" => { terms.iter().sum() };
///     term: u32 = digits:NUM =>? { digits.parse() } | "(" sum ")";
/// }
///
/// assert_eq!(Sum.sum().parse("1 + (2 + 3)"), Ok(6));
/// assert!(Sum.sum().validate("1 +").is_err());
/// assert!(Sum.sum().max_depth(3).parse("((((1))))").is_err());
///
/// let (value, errors) = Sum.sum().recover("1 + ? + 3");
/// assert_eq!((value, errors.len()), (Some(4), 1));
///
/// let sentence = Sum.sum().generate(7);
/// assert!(Sum.sum().tree(&sentence).errors().is_empty());
/// ```
#[must_use = "a parser does nothing until it is given a text"]
pub struct Parser<'g, G, const ENTRY: usize> {
    pub(super) grammar: &'g mut G,
    max_depth: usize,
}

impl<'g, G: Language, const ENTRY: usize> Parser<'g, G, ENTRY> {
    #[doc(hidden)]
    #[inline(always)]
    pub fn new(grammar: &'g mut G) -> Self {
        Self { grammar, max_depth: EntryRule::DEFAULT_MAX_DEPTH }
    }

    #[inline(always)]
    pub(super) fn entry(&self) -> EntryRule {
        EntryRule { runtime: G::Compiled::RUNTIME, index: ENTRY, max_depth: self.max_depth }
    }

    /// Sets how deep the input may nest. The default is 2,048.
    ///
    /// The parser's stack is on the heap, so the limit is there for code that walks or drops
    /// the result recursively. It counts the rules that are open, and the steps of a chain such as
    /// `1 + 1 + 1` that each make a value deeper. Lists do not count, nor does `#[flat]`.
    #[inline(always)]
    pub fn max_depth(self, max_depth: usize) -> Self {
        Self { max_depth, ..self }
    }

    /// Reads the whole text and builds the rule's value.
    ///
    /// # Errors
    /// The first place where the text is malformed or too deep, or where a
    /// `=>?` action fails. The values built so far are dropped.
    #[inline]
    pub fn parse<'input, T>(&mut self, text: &'input G::Input) -> Result<T, Error>
    where
        G: Entry<'input, T, ENTRY>,
    {
        let entry = self.entry();
        let text = text.content();
        match self.grammar.parse_text(entry, text) {
            Ok(value) => Ok(value),
            Err(failure) => Err(entry.diagnose(text, failure)),
        }
    }

    /// Reads as far as the rule can go on, and gives its value and the text after its last token.
    ///
    /// That text need not be made of tokens. The parser never goes back, so
    /// `1 + )` is an error for a sum, and not `1` with a rest.
    ///
    /// ```
    /// foretoken::grammar! {
    ///     struct List;
    ///     skip " ";
    ///     pub list: Vec<&str> = "[" r"[0-9]+"* % "," "]";
    /// }
    ///
    /// assert_eq!(List.list().parse_prefix("[4, 2] €"), Ok((vec!["4", "2"], " €")));
    /// ```
    ///
    /// # Errors
    /// As for [`parse`](Self::parse), unless the sentence could end where the text is malformed.
    pub fn parse_prefix<'input, T>(
        &mut self,
        text: &'input G::Input,
    ) -> Result<(T, &'input G::Input), Error>
    where
        G: Entry<'input, T, ENTRY>,
    {
        let entry = self.entry();
        let mut caches = Caches::new(entry.runtime);
        let mut prefix = Prefix::new(text.content(), 0, &mut caches);
        let value = self
            .grammar
            .parse_prefix(entry, &mut prefix)
            .map_err(|failure| entry.diagnose_prefix(&prefix, failure))?;
        Ok((value, text.part(prefix.end..prefix.text.len())))
    }

    /// Reads one sentence after another, each as [`parse_prefix`](Self::parse_prefix) would.
    ///
    /// It ends after an error, or when only trivia is left. A sentence with no
    /// token is an error. Spans, lines and columns are those of the whole text.
    ///
    /// ```
    /// foretoken::grammar! {
    ///     struct Pairs;
    ///     skip r"\s+";
    ///     token WORD = r"[a-z]+";
    ///     pub pair: (&str, &str) = WORD "=" WORD;
    /// }
    ///
    /// let pairs: Vec<_> = Pairs.pair().parse_each("a = b\nc d\ne = f").collect();
    /// assert_eq!(pairs[0], Ok(("a", "b")));
    /// assert_eq!(pairs[1].as_ref().unwrap_err().to_string(), "2:3: expected `=`, found `d`");
    /// assert_eq!(pairs.len(), 2);
    /// ```
    pub fn parse_each<'input, T>(self, text: &'input G::Input) -> Sentences<'g, 'input, G, T, ENTRY>
    where
        G: Entry<'input, T, ENTRY>,
    {
        Sentences::new(self, text)
    }

    /// Checks the syntax of the whole text. No action runs.
    ///
    /// # Errors
    /// The first place where the text is malformed or too deep.
    #[inline]
    pub fn validate(&self, text: &G::Input) -> Result<(), Error> {
        let entry = self.entry();
        let text = text.content();
        if G::is_valid(entry, text) { Ok(()) } else { Err(entry.diagnose(text, Failure::Input)) }
    }

    /// Reads the whole text, reports up to 100 errors, and builds what it can.
    ///
    /// The nearest `#[recover(value)]` stands in for a broken piece. With none, the smallest list
    /// item or optional piece around it is left out, and with no such piece the value is `None`.
    /// The first error is the one that [`parse`](Self::parse) gives, and each has its [`Error::repair`].
    pub fn recover<'input, T>(&mut self, text: &'input G::Input) -> (Option<T>, Vec<Error>)
    where
        G: Entry<'input, T, ENTRY>,
    {
        let job = Recover(Parse::<G, _>::new(self.entry(), text.content()), G::STRUCTURE);
        let (salvaged, value) = self.grammar.evaluate(job);
        (value.filter(|_| salvaged.has_value), salvaged.errors)
    }

    /// The lossless [`Tree`] of any text. No action runs.
    pub fn tree<'input>(&self, text: &'input G::Input) -> Tree<'input, G::Kind, G::Input> {
        let entry = self.entry();
        let content = text.content();
        let flat = entry.flat_tree(G::STRUCTURE, content, |builder| {
            entry.drive::<G::Compiled>(content, builder)
        });
        Tree::new(flat, text, G::KINDS)
    }

    /// The steps that the textbook LL(1) machine takes: a [`Trace`]. No action runs.
    pub fn trace(&self, text: &G::Input) -> Trace {
        self.entry().trace_of(G::GRAMMAR, text.content())
    }

    /// The terminals that may come next at a cursor: a [`Completion`].
    pub fn complete(&self, text_before_cursor: &G::Input) -> Completion {
        completion(self.entry().reader(text_before_cursor.content()), G::STRUCTURE)
    }

    /// A text that [`validate`](Self::validate) accepts, always the same for a seed.
    ///
    /// It has up to 200 freely chosen tokens, and then the fewest that end it.
    /// This does not compile for an entry that needs a `#[scan]` token with no
    /// `#[sample]`.
    ///
    /// # Panics
    /// If the grammar has no sentence that can be written down, as when two
    /// names must be adjacent and nothing is skipped.
    /// [`try_generate`](Self::try_generate) gives that as an error.
    pub fn generate(&self, seed: u64) -> <G::Input as ToOwned>::Owned
    where
        G: Generate<ENTRY>,
    {
        self.try_generate(seed)
            .unwrap_or_else(|error| panic!("cannot generate a sentence: {error}"))
    }

    /// Like [`generate`](Self::generate), for a grammar that may have no sentence.
    ///
    /// # Errors
    /// A [`GenerateError`] that names the token for which no text was found.
    pub fn try_generate(&self, seed: u64) -> Result<<G::Input as ToOwned>::Owned, GenerateError>
    where
        G: Generate<ENTRY>,
    {
        generate(&self.entry().machine(), G::STRUCTURE, seed).map(G::Input::from_bytes)
    }
}

impl<G, const ENTRY: usize> fmt::Debug for Parser<'_, G, ENTRY> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Parser").field("max_depth", &self.max_depth).finish_non_exhaustive()
    }
}
