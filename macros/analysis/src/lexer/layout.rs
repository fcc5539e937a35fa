//! What the run-time needs to know for `#[indentation]`, and to pass trivia quickly.

use foretoken_core::format::{Bytes, Id, Layout, ModeId, TerminalId};
use foretoken_model::LAYOUT_TOKENS;

use super::Dfa;
use crate::graph;
use crate::terminals::Terminals;

const BRACKETS: [(char, char); 3] = [('(', ')'), ('[', ']'), ('{', '}')];

impl Dfa {
    pub(crate) fn layout(&self, terminals: &Terminals) -> Option<Layout> {
        let [newline, indent, dedent] = LAYOUT_TOKENS.map(|(name, _)| terminals.named(name));
        let ids = || TerminalId::up_to(terminals.all.len());
        let blank = ids().find(|&id| id > terminals.first_trivia && terminals.is_marker(id))?;

        // A bracket that no token closes, as in the literal `:-(`, would join all later lines.
        let literals = || terminals.all.iter().filter_map(|terminal| terminal.literal.as_deref());
        let mut pairs = BRACKETS.to_vec();
        pairs.retain(|pair| {
            literals().any(|own| own.contains(pair.0)) && literals().any(|own| own.contains(pair.1))
        });
        let opened = |id: TerminalId| {
            let text = terminals.all[id].literal.as_deref().filter(|_| id < terminals.first_trivia);
            let change = |character| {
                let opens = pairs.iter().any(|pair| pair.0 == character);
                i8::from(opens) - i8::from(pairs.iter().any(|pair| pair.1 == character))
            };
            text.unwrap_or_default().chars().map(change).fold(0, i8::saturating_add).cast_unsigned()
        };

        Some(Layout {
            newline: newline?,
            indent: indent?,
            dedent: dedent?,
            blank,
            opened: ids().map(opened).collect(),
        })
    }

    /// By ASCII character: 1 if a skip of the mode `main` can start with it.
    pub(crate) fn starts_skip(&self, terminals: &Terminals) -> Bytes {
        let is_skip = |&pattern| self.token(terminals, pattern).is_some_and(|token| token.is_skip);
        let skipping = self.states().filter(|&state| self.matches[state].iter().any(is_skip));
        let leads_to_skip =
            graph::reachable(&graph::reversed(&self.successors()), skipping.collect());
        let firsts = self.row(self.starts[ModeId::MAIN]);
        self.alphabet.ascii.iter().map(|&class| u8::from(leads_to_skip[firsts[class]])).collect()
    }
}
