//! The tokens of a grammar, by number.

use std::collections::BTreeMap;

use foretoken_core::format::Id;
pub use foretoken_core::format::TerminalId;
use foretoken_model::{Grammar, Pattern, Token};

use crate::terminal_set::TerminalSet;

/// A kind of token. It can have a declaration in each mode.
#[derive(Clone, Debug, Default)]
pub struct Terminal {
    /// A literal's text or a token's name.
    pub name: String,
    /// How a rule writes it.
    pub written: String,
    /// Whether `name` is a declared name.
    pub is_named: bool,
    /// Its name in parse errors.
    pub label: Option<String>,
    /// Its text, if that is always the same.
    pub literal: Option<String>,
    /// Its first declaration, in [`Terminals::declarations`].
    pub declaration: Option<usize>,
}

/// The terminals of a grammar, in the order that messages list them.
#[derive(Clone, Debug, Default)]
pub struct Terminals {
    /// The end of input, literals, other tokens, the byte-order mark, and skips.
    pub all: Vec<Terminal>,
    /// The byte-order mark, from which on the parser sees no terminal.
    pub first_trivia: TerminalId,
    /// The grammar's tokens, and then the strings that declare themselves.
    pub declarations: Vec<(TerminalId, Token)>,
    /// Each `#[soft]` word, with the token in whose place it may stand.
    pub soft_words: SoftWords,
    /// Whether they come from `extern tokens`.
    pub are_external: bool,
    /// The tokens that have a name.
    pub by_name: BTreeMap<String, TerminalId>,
    /// By a string in grammar syntax: the tokens that it could mean.
    pub by_pattern: BTreeMap<String, Vec<TerminalId>>,
}

/// By terminal: the name that it may also be read as, if it is `#[soft]`.
#[derive(Clone, Debug, Default)]
pub struct SoftWords(pub Vec<Option<TerminalId>>);

impl SoftWords {
    /// The token in whose place a word may stand.
    pub fn name_of(&self, word: TerminalId) -> Option<TerminalId> {
        self.0.get(word.index()).copied().flatten()
    }

    /// Each word with its name.
    pub fn pairs(&self) -> Vec<(TerminalId, TerminalId)> {
        let mut pairs = Vec::new();
        for word in TerminalId::up_to(self.0.len()) {
            if let Some(name) = self.0[word] {
                pairs.push((word, name));
            }
        }
        pairs
    }

    /// Adds the words that may stand for a member.
    pub fn widen(&self, set: &mut TerminalSet) {
        // A plain loop, because macros run unoptimised.
        let mut word = 0;
        while word < self.0.len() {
            if let Some(name) = self.0[word]
                && set.contains(name)
            {
                set.insert(TerminalId::new(word));
            }
            word += 1;
        }
    }
}

impl Terminals {
    /// The token with this name.
    pub fn named(&self, name: &str) -> Option<TerminalId> {
        self.by_name.get(name).copied()
    }

    /// All names of tokens.
    pub fn names(&self) -> Vec<&str> {
        self.by_name.keys().map(String::as_str).collect()
    }

    /// The tokens that a string in a rule could mean.
    pub fn spelt(&self, pattern: &Pattern) -> &[TerminalId] {
        self.by_pattern.get(&pattern.to_string()).map_or(&[], Vec::as_slice)
    }

    /// The terminals that are contextual, or that may become so in a mode.
    pub fn contextual(&self, grammar: &Grammar) -> TerminalSet {
        let mut set = TerminalSet::new(self.first_trivia.index());
        for (index, (terminal, token)) in self.declarations.iter().enumerate() {
            let may_be_guest = index >= grammar.tokens.len() && !grammar.modes.is_empty();
            if token.contextual || may_be_guest {
                set.insert(*terminal);
            }
        }
        set
    }

    /// A terminal's first declaration.
    pub fn token(&self, terminal: TerminalId) -> Option<&Token> {
        self.all[terminal].declaration.map(|index| &self.declarations[index].1)
    }

    /// Whether recovery may invent the terminal though it is no literal.
    pub fn is_marker(&self, terminal: TerminalId) -> bool {
        self.token(terminal).is_some_and(|token| token.pattern.is_none() && token.value.is_none())
    }
}
