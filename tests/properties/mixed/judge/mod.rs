//! An independent parser for mixed grammars, and the checks of a real one against it.
//!
//! It shares no code with Foretoken, and no algorithm: it lexes by the `regex`
//! crate and parses by Earley's method. The programs that go through the real
//! macro include this folder too.

pub mod agreement;
pub mod chart;
pub mod grammar;
mod lexer;
pub mod linearity;
mod meaning;
pub mod pieces;
mod productions;
pub mod skimming;
pub mod subject;
pub mod texts;

use std::collections::BTreeSet;
use std::ops::Range;

use chart::{Chart, Derivation};
use grammar::Grammar;
use lexer::Lexer;
use productions::Productions;

/// A token's index in the grammar, and its bytes.
pub type Lexeme = (usize, Range<usize>);

pub struct Judge<'a> {
    pub grammar: &'a Grammar,
    productions: Productions,
    lexer: Lexer<'a>,
}

/// What the grammar as written says of a text, whatever its preferences.
pub struct Reading {
    /// The tokens that some sentence starts with.
    pub tokens: Vec<Lexeme>,
    /// Where they stop, unless that is the end of the text.
    pub stop: Option<usize>,
    /// The names of what may follow them.
    pub expected: BTreeSet<String>,
    /// There are none if the text is no sentence.
    pub derivations: Vec<Derivation>,
}

impl<'a> Judge<'a> {
    pub fn new(grammar: &'a Grammar) -> Self {
        Self { grammar, productions: Productions::new(grammar), lexer: Lexer::new(grammar) }
    }

    pub fn read(&self, text: &str) -> Reading {
        let mut chart = Chart::new(&self.productions.bodies, &self.productions.ends);
        let mut tokens = Vec::new();
        let mut cursor = self.lexer.start(text);
        let stop = loop {
            let expected = chart.expected();
            match cursor.next(&|token| expected.contains(&token)) {
                None => break None,
                Some(Ok(lexeme)) if expected.contains(&lexeme.0) => {
                    chart.push(lexeme.0);
                    tokens.push(lexeme);
                }
                Some(Ok((_, bytes)) | Err(bytes)) => break Some(bytes.start),
            }
        };
        let names = chart.expected().into_iter().map(|token| self.grammar.tokens[token].name());
        let expected =
            names.chain(chart.is_sentence().then(|| "end of input".to_string())).collect();
        let derivations = if stop.is_none() { chart.derivations() } else { Vec::new() };
        Reading { tokens, stop, expected, derivations }
    }

    /// The tokens of a text, for a parser of `extern tokens`.
    pub fn tokens<'text>(&self, text: &'text str) -> Vec<subject::ExternToken<'text>> {
        let mut cursor = self.lexer.start(text);
        let item = |lexed: Result<Lexeme, Range<usize>>| match lexed {
            Ok((token, bytes)) => (Ok((token, &text[bytes.clone()])), bytes),
            Err(bytes) => (Err(()), bytes),
        };
        std::iter::from_fn(|| cursor.next(&|_| true)).map(item).collect()
    }
}
