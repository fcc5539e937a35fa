//! Keeping words whole under a `#[contextual]` struct.
//!
//! There, `int` would be read off the front of `intx` wherever no name is allowed.
//! So a literal that ends in a letter gets a test of the next character. That may
//! not be a letter, nor a digit or `_` with which the text is a match of some regex.

use foretoken_core::format::{ClassId, Id, PatternId};
use foretoken_ir::terminals::Terminals;
use foretoken_model::{Grammar, Token};

use super::nfa::{Nfa, SetId};
use super::{Dfa, next_test};

/// The sets of characters that the test needs.
pub(super) struct WordSets {
    letters: SetId,
    digits: SetId,
}

impl WordSets {
    /// Returns `None` if the grammar has no word to keep whole.
    pub(super) fn add_to(nfa: &mut Nfa, grammar: &Grammar, terminals: &Terminals) -> Option<Self> {
        terminals.declarations.iter().find_map(|(_, token)| word(grammar, token))?;
        // Unicode's letters are a large table. It is of no use if no token can start with one.
        let has_wide =
            !grammar.is_bytes && nfa.sets.iter().any(|set| matches!(set[..], [.., (_, 128..)]));
        let letters = next_test::class(if has_wide { r"\p{Alphabetic}" } else { "[A-Za-z]" });
        Some(Self {
            letters: nfa.unicode_set(&letters),
            digits: nfa.unicode_set(&next_test::class("[0-9_]")),
        })
    }

    /// Gives each word its test. `matches` must still have every pattern that matches.
    pub(super) fn add_tests(
        &self,
        dfa: &mut Dfa,
        classes: &[Vec<ClassId>],
        grammar: &Grammar,
        terminals: &Terminals,
    ) {
        for id in PatternId::up_to(dfa.patterns.len()) {
            let Some(token) = dfa.token(terminals, id) else { continue };
            let Some(text) = word(grammar, token) else { continue };
            let is_regex = |&other: &PatternId| {
                dfa.token(terminals, other).is_some_and(|token| !token.is_skip && token.is_regex())
            };
            let row = dfa.row(dfa.run(dfa.starts[token.mode], text));
            let mut refused = classes[self.digits].clone();
            refused.retain(|&class| dfa.matches[row[class]].iter().any(is_regex));
            refused.extend_from_slice(&classes[self.letters]);
            dfa.add_test(id, &refused, false);
        }
    }
}

/// The text of a token that must stay whole. Where nothing is skipped, words have to touch.
fn word<'a>(grammar: &Grammar, token: &'a Token) -> Option<&'a str> {
    let literal =
        token.pattern.as_ref().filter(|pattern| grammar.contextual && !pattern.is_regex)?;
    let is_word = !token.is_skip
        && token.scan.is_none()
        && !literal.is_bytes
        && literal.text.ends_with(char::is_alphabetic);
    (is_word
        && grammar
            .tokens
            .iter()
            .any(|skip| skip.is_skip && skip.pattern.is_some() && skip.mode == token.mode))
    .then_some(&literal.text)
}
