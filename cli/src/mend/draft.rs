//! A file with the edits so far, and the check that a text says what was planned.

use std::collections::BTreeSet;

use anyhow::Result;
use foretoken_analysis::model::{Grammar, Token};

use super::dialects::{self, Dialect};
use super::patch::{self, Splice};
use crate::files::File;
use crate::source::{GrammarFile, GrammarSource, Host};

#[derive(Clone)]
pub struct Draft<'a> {
    pub file: File,
    pub arguments: &'a GrammarFile,
    pub host: &'a Host,
}

impl Draft<'_> {
    /// Its blocks, with some options of `#[cfg]` on.
    pub fn read(&self, options: &[String]) -> Result<Vec<GrammarSource>> {
        let mut arguments = self.arguments.clone();
        arguments.build.cfg = options.to_vec();
        GrammarSource::of_file(self.file.clone(), &arguments, self.host)
    }

    pub fn read_block(&self, block: usize, options: &[String]) -> Result<GrammarSource> {
        Ok(self.read(options)?.swap_remove(block))
    }

    /// Returns `None` if the block has too many.
    pub fn dialects(&self, block: usize) -> Result<Option<Vec<Dialect>>> {
        dialects::all(|options| self.read_block(block, options))
    }

    pub fn with(&self, splices: BTreeSet<&Splice>) -> Self {
        let text = patch::apply(&self.file.text, splices);
        Self { file: File { name: self.file.name.clone(), text }, ..*self }
    }
}

/// Whether two grammars agree in all that a fix can change.
pub fn is_same(one: &Grammar, other: &Grammar) -> bool {
    one.contextual == other.contextual && rules(one) == rules(other) && tokens(one) == tokens(other)
}

fn rules(grammar: &Grammar) -> Vec<String> {
    let rules = grammar.rules.iter();
    rules
        .map(|rule| format!("{} {:?} {rule}", grammar.rewrite || rule.rewrite, rule.lookahead))
        .collect()
}

fn tokens(grammar: &Grammar) -> BTreeSet<String> {
    let outline = |token: &Token| {
        let Token { mode, contextual, is_preferred, priority, pop, .. } = token;
        let pattern = token.pattern.as_ref().map(ToString::to_string);
        let names = [&token.name, &token.soft, &token.push]
            .map(|name| name.as_ref().map(|name| &name.text));
        format!("{names:?} {pattern:?} {mode} {contextual} {is_preferred} {priority:?} {pop}")
    };
    grammar.tokens.iter().map(outline).collect()
}
