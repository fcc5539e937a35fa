//! Changes to a grammar that settle a conflict between tokens.

use foretoken_core::format::{Id, ModeId};
use foretoken_model::{Grammar, ItemKind, Name, Pattern, Token, visit_items_mut};

use crate::conflict::{self, Edit};

/// One change to a grammar.
#[derive(Clone, Debug)]
pub enum TokenEdit {
    /// `#[contextual]` on the struct.
    ContextualStruct,
    /// A change to one token or skip. If its span is that of no declaration, it needs one.
    Token(Box<Token>, Change),
    /// A predicate.
    Guard(Edit),
}

/// What is done to a token.
#[derive(Clone, Debug)]
pub enum Change {
    /// `#[contextual]`, in place of any `#[reserved]`.
    Contextual,
    /// `#[prefer]`.
    Prefer,
    /// `#[priority(n)]`.
    Priority(i32),
    /// `#[soft(NAME)]`, in place of `#[contextual]`.
    Soft(String),
    /// Another pattern, in the rules too.
    Pattern(Pattern),
    /// One more declaration, in this mode.
    DeclareIn(ModeId),
}

impl TokenEdit {
    pub(super) fn token(token: &Token, change: Change) -> Self {
        Self::Token(Box::new(token.clone()), change)
    }
}

/// The edits that add predicates.
pub fn guards(edits: &[TokenEdit]) -> Vec<&Edit> {
    let guards = edits.iter().filter_map(|edit| match edit {
        TokenEdit::Guard(guard) => Some(guard),
        _ => None,
    });
    guards.collect()
}

/// The grammar with some edits.
pub fn apply(grammar: &Grammar, edits: &[TokenEdit]) -> Grammar {
    let mut changed = conflict::apply(grammar, &guards(edits));
    for edit in edits {
        match edit {
            TokenEdit::ContextualStruct => {
                changed.contextual = true;
                for token in changed.tokens.iter_mut().filter(|token| token.pattern.is_some()) {
                    token.contextual = !token.is_skip && !token.reserved;
                }
            }
            TokenEdit::Token(token, change) => change_token(&mut changed, token, change),
            TokenEdit::Guard(_) => {}
        }
    }
    changed
}

fn change_token(grammar: &mut Grammar, old: &Token, change: &Change) {
    let is_same = |token: &Token| token.span == old.span && token.written() == old.written();
    let declaration = grammar.tokens.iter().position(is_same);
    let mut token = declaration.map_or(old, |index| &grammar.tokens[index]).clone();
    match change {
        Change::Contextual => {
            token.contextual = true;
            token.reserved = false;
        }
        Change::Prefer => {
            token.is_preferred = true;
            token.contextual = !token.is_skip;
            token.reserved = false;
        }
        Change::Priority(priority) => token.priority = Some(*priority),
        Change::Soft(name) => {
            token.soft = Some(Name { text: name.clone(), span: token.span });
            token.contextual = false;
        }
        Change::Pattern(new) => {
            let written = token.pattern.replace(new.clone()).map(|pattern| pattern.to_string());
            for rule in &mut grammar.rules {
                visit_items_mut(&mut rule.alternatives, &mut |item| match &mut item.kind {
                    ItemKind::Pattern(pattern) if Some(pattern.to_string()) == written => {
                        *pattern = new.clone()
                    }
                    _ => {}
                });
            }
            if declaration.is_none() {
                return;
            }
        }
        Change::DeclareIn(mode) => {
            return grammar.tokens.push(Token {
                mode: mode.index(),
                push: None,
                pop: false,
                ..token
            });
        }
    }
    match declaration {
        Some(index) => grammar.tokens[index] = token,
        None => grammar.tokens.push(Token { is_guest: false, ..token }),
    }
}
