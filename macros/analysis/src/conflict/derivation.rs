//! Derivation trees, as evidence.

use std::ops::Range;

use foretoken_core::format::TerminalId;

use crate::bnf::{Bnf, NonterminalId, Role, Step};

/// How a symbol derives some tokens.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Derivation {
    /// A token, or a nonterminal that is too long to write out.
    Leaf(Leaf),
    /// A nonterminal, one of its productions, and a child for each of that one's symbols.
    Node(NonterminalId, usize, Vec<Derivation>),
}

/// A piece of a sentence.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[allow(missing_docs)]
pub enum Leaf {
    Token(TerminalId),
    Elided(NonterminalId),
}

impl Derivation {
    /// The sentence.
    pub fn leaves(&self) -> Vec<Leaf> {
        let mut leaves = Vec::new();
        let mut pending = vec![self];
        while let Some(derivation) = pending.pop() {
            match derivation {
                Self::Leaf(leaf) => leaves.push(*leaf),
                Self::Node(_, _, children) => pending.extend(children.iter().rev()),
            }
        }
        leaves
    }

    /// The rules, groups and lists of the source, inner ones first, each with
    /// the leaves that it covers. Rewrites do not show in them.
    pub fn phrases(&self, bnf: &Bnf) -> Vec<(NonterminalId, Range<usize>)> {
        let mut phrases = Vec::new();
        let mut starts = Vec::new();
        let mut position = 0;
        let mut pending = vec![Ok(self)];
        while let Some(next) = pending.pop() {
            match next {
                Ok(Self::Leaf(leaf)) => {
                    // The rest of a list is no operand of its own.
                    let is_rest = |id: NonterminalId| {
                        matches!(
                            bnf.nonterminals[id].role,
                            Role::More | Role::Trailing | Role::Operators | Role::Rewritten
                        )
                    };
                    if !matches!(*leaf, Leaf::Elided(id) if is_rest(id)) {
                        starts.push(position);
                    }
                    position += 1;
                }
                Ok(Self::Node(id, production, children)) => {
                    let mut children = children.iter().rev();
                    for step in bnf.production(*id, *production).steps.iter().rev() {
                        match step {
                            Step::Reduce(reduction) => pending.push(Err(*reduction)),
                            Step::Resume(_) => {}
                            _ => {
                                if let Some(child) = children.next() {
                                    pending.push(Ok(child));
                                }
                            }
                        }
                    }
                }
                Err(reduction) => {
                    let reduction = &bnf.reductions[reduction];
                    let first = starts.len().saturating_sub(reduction.operands.len());
                    let start = starts.get(first).copied().unwrap_or(position);
                    starts.truncate(first);
                    starts.push(start);
                    phrases.push((reduction.head, start..position));
                }
            }
        }
        phrases
    }
}
