//! Numbering the tokens, whether declared or only written in a rule.

use std::collections::{BTreeMap, BTreeSet};

use foretoken_core::__private as runtime;

use crate::diagnostic::Diagnostic;
use crate::limits;
use crate::model::{Grammar, ItemKind, Pattern, Token, visit_items};

/// An index into [`Terminals::all`].
pub type TerminalId = usize;
/// The end of input.
pub const END: TerminalId = runtime::END as usize;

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
    /// Whether they come from `extern tokens`.
    pub are_external: bool,
    by_name: BTreeMap<String, TerminalId>,
    /// By a string in grammar syntax: the tokens that it could mean.
    by_pattern: BTreeMap<String, Vec<TerminalId>>,
}

impl Terminals {
    pub(crate) fn collect(grammar: &Grammar, diagnostics: &mut Vec<Diagnostic>) -> Self {
        let mut tokens = grammar.tokens.clone();
        if !grammar.is_external {
            add_undeclared(grammar, &mut tokens);
        }
        if tokens.len() > limits::TERMINALS {
            diagnostics.push(Diagnostic::too_many_tokens(tokens[limits::TERMINALS].span));
        }

        // Declarations with the same key are one terminal, and keys sort as terminals do.
        let mut grouped: BTreeMap<(u8, String), Vec<usize>> = BTreeMap::new();
        for (index, token) in tokens.iter().enumerate() {
            let key = match (&token.name, &token.pattern) {
                _ if token.is_skip => (3, written(token)),
                (None, Some(pattern)) if !pattern.is_regex => (0, pattern.text.clone()),
                _ => (1, written(token)),
            };
            grouped.entry(key).or_default().push(index);
        }

        let mut terminals = Self { are_external: grammar.is_external, ..Self::default() };
        terminals.add_builtin("end of input");
        let mut ids = vec![END; tokens.len()];
        for is_skip in [false, true] {
            for (_, indices) in grouped.iter().filter(|(key, _)| (key.0 == 3) == is_skip) {
                indices.iter().for_each(|&index| ids[index] = terminals.all.len());
                terminals.add(&tokens, indices, diagnostics);
            }
            if !is_skip {
                terminals.first_trivia = terminals.all.len();
                terminals.add_builtin(if grammar.is_external {
                    "trivia"
                } else {
                    "byte-order mark"
                });
            }
        }
        terminals.declarations = ids.into_iter().zip(tokens).collect();
        terminals
    }

    fn add_builtin(&mut self, name: &str) {
        self.all.push(Terminal {
            name: name.to_string(),
            written: name.to_string(),
            ..Terminal::default()
        });
    }

    fn add(&mut self, tokens: &[Token], indices: &[usize], diagnostics: &mut Vec<Diagnostic>) {
        let (id, first) = (self.all.len(), &tokens[indices[0]]);
        for (position, token) in indices.iter().map(|&index| &tokens[index]).enumerate() {
            let mut earlier = indices[..position].iter().map(|&index| &tokens[index]);
            if let Some(twin) = earlier.find(|twin| twin.mode == token.mode) {
                diagnostics.push(Diagnostic::duplicate(&written(token), token.span, twin.span));
            }
            if let Some(pattern) = token.pattern.as_ref().filter(|_| !token.is_skip) {
                let meanings = self.by_pattern.entry(pattern.to_string()).or_default();
                if !meanings.contains(&id) {
                    meanings.push(id);
                }
            }
        }
        if let Some(name) = &first.name
            && let Some(token) = self
                .by_name
                .insert(name.text.clone(), id)
                .and_then(|twin| self.all[twin].declaration)
        {
            diagnostics.push(Diagnostic::duplicate(&name.text, first.span, tokens[token].span));
        }

        let literal = |token: &Token| {
            let fixed =
                token.pattern.as_ref().filter(|pattern| !pattern.is_regex && token.scan.is_none());
            fixed.map(|pattern| pattern.text.clone())
        };
        let is_fixed = indices.iter().all(|&index| literal(&tokens[index]) == literal(first));
        let text = first.pattern.as_ref().map(|pattern| pattern.text.clone());
        self.all.push(Terminal {
            name: first.name.as_ref().map(|name| name.text.clone()).or(text).unwrap_or_default(),
            written: written(first),
            is_named: first.name.is_some(),
            label: indices.iter().find_map(|&index| tokens[index].label.clone()),
            literal: literal(first).filter(|_| is_fixed),
            declaration: Some(indices[0]),
        });
    }

    pub(crate) fn named(&self, name: &str) -> Option<TerminalId> {
        self.by_name.get(name).copied()
    }

    pub(crate) fn names(&self) -> impl Iterator<Item = &str> {
        self.by_name.keys().map(String::as_str)
    }

    /// The tokens that a string in a rule could mean.
    pub(crate) fn spelt(&self, pattern: &Pattern) -> &[TerminalId] {
        self.by_pattern.get(&pattern.to_string()).map_or(&[], Vec::as_slice)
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

/// How a rule would write a token.
pub(crate) fn written(token: &Token) -> String {
    let name = token.name.as_ref().map(|name| name.text.clone());
    name.or_else(|| token.pattern.as_ref().map(Pattern::to_string)).unwrap_or_default()
}

fn add_undeclared(grammar: &Grammar, tokens: &mut Vec<Token>) {
    let declared =
        tokens.iter().filter(|token| !token.is_skip).filter_map(|token| token.pattern.as_ref());
    let mut known: BTreeSet<String> = declared.map(Pattern::to_string).collect();
    for rule in &grammar.rules {
        visit_items(&rule.alternatives, &mut |item| {
            if let ItemKind::Pattern(pattern) = &item.kind
                && known.insert(pattern.to_string())
            {
                tokens.push(Token {
                    pattern: Some(pattern.clone()),
                    span: pattern.span,
                    allow: rule.allow,
                    ..Token::default()
                });
            }
        });
    }
}
