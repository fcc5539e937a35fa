//! What the run-time needs to know for `#[lines]` and `#[indentation]`, and to pass trivia quickly.

use foretoken_core::format::{Bytes, Id, Layout, ModeId, TerminalId};
use foretoken_ir::terminals::Terminals;
use foretoken_model::{Grammar, LAYOUT_TOKENS, graph};

use super::Dfa;

const BRACKETS: [(char, char); 3] = [('(', ')'), ('[', ']'), ('{', '}')];

impl Dfa {
    pub(crate) fn layout(&self, grammar: &Grammar, terminals: &Terminals) -> Option<Layout> {
        let [(newline, _), (indent, _), (dedent, _)] = LAYOUT_TOKENS;
        let blank = TerminalId::up_to(terminals.all.len())
            .find(|&id| id > terminals.first_trivia && terminals.is_marker(id))?;

        // A bracket that no token closes, as in the literal `:-(`, would join all later lines.
        let is_used = |bracket: char| {
            terminals
                .all
                .iter()
                .any(|terminal| terminal.literal.as_deref().unwrap_or_default().contains(bracket))
        };
        let mut opened = vec![0_i8; terminals.all.len()];
        let mut pairs = Vec::new();
        for pair in &BRACKETS {
            if grammar.indentation.is_some() && is_used(pair.0) && is_used(pair.1) {
                pairs.push(pair);
            }
        }
        for id in TerminalId::up_to(terminals.first_trivia.index()) {
            for character in terminals.all[id].literal.as_deref().unwrap_or_default().chars() {
                for (open, close) in &pairs {
                    opened[id] = opened[id].saturating_add(
                        i8::from(character == *open) - i8::from(character == *close),
                    );
                }
            }
        }

        Some(Layout {
            newline: terminals.named(newline)?,
            indent: grammar.indentation.and(terminals.named(indent)),
            dedent: grammar.indentation.and(terminals.named(dedent)),
            blank,
            opened: opened.iter().map(|count| count.cast_unsigned()).collect::<Vec<_>>().into(),
        })
    }

    /// By ASCII character: 1 if a skip of the mode `main` can start with it.
    pub(crate) fn starts_skip(&self, terminals: &Terminals) -> Bytes {
        let is_skip = |&pattern| self.token(terminals, pattern).is_some_and(|token| token.is_skip);
        let skipping = self.states().filter(|&state| self.matches[state].iter().any(is_skip));
        let leads_to_skip =
            graph::reachable(&graph::reversed(&self.successors()), skipping.collect::<Vec<_>>());
        let firsts = self.row(self.starts[ModeId::MAIN]);
        self.alphabet
            .ascii
            .iter()
            .map(|&class| u8::from(leads_to_skip[firsts[class]]))
            .collect::<Vec<_>>()
            .into()
    }
}
