//! Making sentences of what the search has found.

use foretoken_core::format::TerminalId;

use crate::bnf::{NonterminalId, Production, Symbol};
use crate::checked::Checked;

/// A sentence whose derivation has more symbols is not tried.
const MAX_SYMBOLS: usize = 400;
/// For so many symbols before the decision, other productions are tried.
const MAX_VARIED_SYMBOLS: usize = 40;

#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
pub(in crate::conflict) struct Sentence {
    pub(in crate::conflict) root: NonterminalId,
    pub(in crate::conflict) tokens: Vec<TerminalId>,
}

/// The symbols of a sentence, before the decision and from it on.
#[derive(Clone)]
pub(super) struct Outline {
    pub(super) root: NonterminalId,
    pub(super) before: Vec<Symbol>,
    pub(super) rest: Vec<Symbol>,
}

impl Outline {
    /// Its shortest sentence.
    pub(super) fn sentence(&self, Checked { bnf, sets, .. }: &Checked) -> Option<Sentence> {
        let symbols = [&self.before[..], &self.rest].concat();
        Some(Sentence {
            root: self.root,
            tokens: sets.shortest_tokens(bnf, &symbols, MAX_SYMBOLS)?,
        })
    }

    /// The sentences in which one nonterminal before the decision takes any of its productions.
    pub(super) fn with_other_starts(&self, checked: &Checked) -> Vec<Sentence> {
        let mut sentences = Vec::new();
        let mut before = self.before.clone();
        for _ in 0..MAX_VARIED_SYMBOLS {
            let first_nonterminal =
                before.iter().enumerate().find_map(|(position, symbol)| match *symbol {
                    Symbol::Nonterminal(id) => Some((position, id)),
                    Symbol::Terminal(_) => None,
                });
            let Some((position, id)) = first_nonterminal else { break };
            let with = |production: &Production| {
                [&before[..position], &production.symbols, &before[position + 1..]].concat()
            };
            let sentence =
                |production| Self { before: with(production), ..self.clone() }.sentence(checked);
            sentences.extend(checked.bnf.nonterminals[id].productions.iter().filter_map(sentence));
            // The symbols of its shortest production are varied next.
            let Some(shortest) = checked.sets.shortest[id] else { break };
            before = with(checked.bnf.production(id, shortest.production));
        }
        sentences
    }
}
