//! The macro's lexer, also for a grammar that has no parser.

use std::ops::Range;

use anyhow::{Result, bail};
use foretoken_analysis::model::{Alternative, Grammar, Name, Rule};
use foretoken_analysis::terminals::TerminalId;
use foretoken_analysis::{Analysis, analyze};
use foretoken_core::__private::{Loaded, Tables, lexemes};

use super::Outcome;
use crate::analyzed::{AnalyzedGrammar, load};
use crate::page::printable;
use crate::snippet::Message;

/// Terminals past this many are only counted in a message.
const MAX_LISTED: usize = 12;

pub struct Lexer {
    loaded: Loaded,
    /// By terminal: a short text that lexes as it.
    pub samples: Vec<Option<String>>,
    /// By terminal: its literal or its declared name.
    names: Vec<String>,
}

/// A token or a skip in a text.
pub struct Token {
    pub name: String,
    pub bytes: Range<usize>,
    pub is_trivia: bool,
}

/// A text as tokens, without trivia.
pub struct Input<'a> {
    text: &'a str,
    tables: &'static Tables,
    /// Text that is no token has no terminal. The last token is the end of input.
    tokens: Vec<(Option<TerminalId>, Range<usize>)>,
}

impl Lexer {
    /// Builds a grammar with the same tokens, and so the same numbers, and one empty rule.
    pub fn new(grammar: &AnalyzedGrammar) -> Result<Self> {
        let declarations = &grammar.analysis().terminals.declarations;
        let only = Rule {
            name: Name::default(),
            is_entry: true,
            alternatives: vec![Alternative::default()],
            ..Rule::default()
        };
        let model = Grammar {
            tokens: declarations.iter().map(|(_, token)| token.clone()).collect(),
            rules: vec![only],
            ..grammar.runnable_model()
        };
        let Analysis { compiled, diagnostics, terminals, .. } = analyze(&model);
        let Some(compiled) = compiled else {
            grammar.source.emit(diagnostics.iter().filter(|diagnostic| diagnostic.is_error()));
            bail!("the grammar's tokens have errors");
        };
        let names = terminals.all.into_iter().map(|terminal| terminal.name).collect();
        Ok(Self { loaded: load(compiled.tables), samples: compiled.dfa.samples, names })
    }

    /// Text that is no token is left out.
    pub fn tokens(&self, text: &str) -> Vec<Token> {
        let Loaded { runtime, tables, .. } = self.loaded;
        let valid = lexemes(runtime, text).filter(|(terminal, _)| *terminal != TerminalId::INVALID);
        let tokens = valid.map(|(terminal, bytes)| Token {
            name: self.names[terminal].clone(),
            bytes,
            is_trivia: terminal >= tables.first_trivia,
        });
        tokens.collect()
    }

    pub fn input<'a>(&self, text: &'a str) -> Input<'a> {
        let Loaded { runtime, tables, .. } = self.loaded;
        let tokens = lexemes(runtime, text).filter_map(|(terminal, bytes)| match terminal {
            TerminalId::INVALID => Some((None, bytes)),
            _ => (terminal < tables.first_trivia).then_some((Some(terminal), bytes)),
        });
        let tokens = tokens.chain([(Some(TerminalId::END), text.len()..text.len())]).collect();
        Input { text, tables, tokens }
    }
}

impl Input<'_> {
    pub fn terminal(&self, position: usize) -> Option<TerminalId> {
        self.tokens[position].0
    }

    pub fn texts(&self) -> Vec<String> {
        let tokens = &self.tokens[..self.tokens.len() - 1];
        tokens.iter().map(|(_, bytes)| self.text[bytes.clone()].to_string()).collect()
    }

    /// Whether it is just these terminals.
    pub fn spells(&self, terminals: &[TerminalId]) -> bool {
        let wanted = terminals.iter().copied().chain([TerminalId::END]).map(Some);
        self.tokens.iter().map(|token| token.0).eq(wanted)
    }

    pub fn refuse(&self, position: usize, expected: impl Iterator<Item = TerminalId>) -> Outcome {
        let mut names: Vec<String> =
            expected.map(|id| self.tables.terminal(id).to_string()).collect();
        if names.len() > MAX_LISTED + 1 {
            let more = names.drain(MAX_LISTED..).count();
            names.push(format!("{more} more"));
        }
        let last = names.pop().unwrap_or_default();
        let expected =
            if names.is_empty() { last } else { format!("{} or {last}", names.join(", ")) };
        let (terminal, bytes) = self.tokens[position].clone();
        let text = printable(&self.text[bytes.clone()].chars().take(40).collect::<String>());
        let found = match terminal {
            _ if bytes.is_empty() => "end of input".to_string(),
            Some(_) => format!("`{text}`"),
            None => format!("`{text}`, which is no token"),
        };
        Outcome::Refused(Message::error(bytes, format!("expected {expected}, found {found}")))
    }
}
