//! What the declarations say of each symbol. They may come after the rules that use it.

use std::collections::{BTreeMap, BTreeSet};
use std::ops::Range;

use super::precedence::Precedence;
use super::syntax::{Entry, Symbol, Token};
use super::{Declarations, ERROR_TOKEN, messages};
use crate::reader::messages::{Result, Warnings};
use crate::reader::tree::Heads;

/// A token with an alias is known by that alias in all the maps but the first two.
#[derive(Default)]
pub struct Symbols {
    aliases: BTreeMap<Symbol, Symbol>,
    declared: BTreeSet<Symbol>,
    heads: Heads,
    precedence: BTreeMap<Symbol, Precedence>,
    end_of_input: Option<Symbol>,
    /// The text in the model of each terminal that a rule uses.
    texts: BTreeMap<Symbol, String>,
    taken_texts: BTreeSet<String>,
}

impl Symbols {
    pub fn collect(entries: &[Entry]) -> Result<Self> {
        let mut symbols = Self::default();
        for entry in entries {
            match entry {
                Entry::Tokens(tokens) => tokens.iter().for_each(|token| symbols.declare(token)),
                Entry::Precedence(_, listed) => {
                    symbols.declared.extend(listed.iter().map(|(symbol, _)| symbol.clone()))
                }
                _ => {}
            }
        }
        let mut level = 0;
        for entry in entries {
            match entry {
                Entry::Precedence(associativity, listed) => {
                    level += 1;
                    let precedence = Precedence { level, associativity: *associativity };
                    for (symbol, bytes) in listed {
                        let old =
                            symbols.precedence.insert(symbols.key(symbol).clone(), precedence);
                        if old.is_some_and(|old| old != precedence) {
                            return Err(messages::second_precedence(bytes));
                        }
                    }
                }
                Entry::Production(Some((name, bytes)), _) => {
                    if name == ERROR_TOKEN || symbols.declared.contains(&Symbol::Name(name.clone()))
                    {
                        return Err(messages::token_with_rule(bytes, name));
                    }
                    symbols.heads.insert(name.clone());
                }
                _ => {}
            }
        }
        Ok(symbols)
    }

    fn declare(&mut self, Token { symbol: (symbol, _), is_end, alias }: &Token) {
        self.declared.insert(symbol.clone());
        self.aliases.extend(alias.clone().map(|alias| (symbol.clone(), alias)));
        if *is_end {
            self.end_of_input = Some(self.key(symbol).clone());
        }
    }

    fn key<'a>(&'a self, symbol: &'a Symbol) -> &'a Symbol {
        self.aliases.get(symbol).unwrap_or(symbol)
    }

    /// Its name, if it has rules.
    pub fn head<'a>(&self, symbol: &'a Symbol) -> Option<&'a str> {
        match symbol {
            Symbol::Name(name) if self.heads.contains(name) => Some(name),
            _ => None,
        }
    }

    pub fn precedence(&self, symbol: &Symbol) -> Option<Precedence> {
        self.precedence.get(self.key(symbol)).copied()
    }

    /// The text of a terminal. Of two that are spelt alike, the later keeps its quotes.
    pub fn terminal(
        &mut self,
        symbol: &Symbol,
        bytes: &Range<usize>,
        warnings: &mut Warnings,
    ) -> String {
        let key = self.key(symbol).clone();
        if let Some(text) = self.texts.get(&key) {
            return text.clone();
        }
        let (plain, quote) = match &key {
            Symbol::Name(name) => (name, '`'),
            Symbol::Character(text) => (text, '\''),
            Symbol::String { text, .. } => (text, '"'),
        };
        if self.end_of_input.as_ref() == Some(&key) || *symbol == Symbol::Name("YYEOF".into()) {
            warnings.push(messages::end_as_terminal(bytes));
        } else if matches!(key, Symbol::Name(_)) && self.needs_declaration(symbol, plain) {
            warnings.push(messages::undeclared(bytes, plain));
        }
        let mut text = plain.clone();
        while text.is_empty() || !self.taken_texts.insert(text.clone()) {
            text = format!("{quote}{text}{quote}");
        }
        self.texts.insert(key, text.clone());
        text
    }

    /// An excerpt that declares nothing has its tokens in capitals.
    fn needs_declaration(&self, symbol: &Symbol, name: &str) -> bool {
        let is_evident = self.declared.is_empty() && !name.contains(char::is_lowercase);
        !is_evident && ![ERROR_TOKEN, "YYUNDEF"].contains(&name) && !self.declared.contains(symbol)
    }

    pub fn into_declarations(self) -> Declarations {
        let mut declarations = Declarations::default();
        for symbol in self.declared.iter().chain(self.texts.keys()) {
            let Some(text) = self.texts.get(self.key(symbol)) else { continue };
            declarations
                .terminal_precedence
                .extend(self.precedence(symbol).map(|level| (text.clone(), level)));
            if let Symbol::Name(name) = symbol {
                declarations.token_names.insert(text.clone(), name.clone());
            }
        }
        declarations
    }
}
