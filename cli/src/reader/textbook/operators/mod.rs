//! Telling EBNF's operators from terminals, in a grammar that quotes neither.
//!
//! The braces of `sum -> term { + term }` repeat, and those of `S -> { S } S` are
//! terminals. `weigh` looks at each pair of brackets and each `?`, `*` and `+` by
//! itself. One that could be either is then read like the others of its family in
//! the file. Every such choice gets a warning, unless a flag has made it.

mod pairs;
mod weigh;

use std::collections::BTreeSet;

pub use weigh::Family;
use weigh::{Candidate, Likelihood};

use super::word::{FlatRule, Role, Word};
use super::{is_plain_sign, messages};
use crate::reader::charset::{self, is_ascending_run};
use crate::reader::messages::Warnings;
use crate::reader::options::{Notation, Options};
use crate::reader::signs::{is_ellipsis, run_length};
use crate::reader::tree::Heads;

/// `expected` is a family that the layout of the rules suggests.
pub fn mark(
    rules: &mut [FlatRule],
    heads: &Heads,
    expected: Option<Family>,
    options: &Options,
    warnings: &mut Warnings,
) {
    if options.has(Notation::Bnf) {
        return;
    }
    let is_confirmed = options.has(Notation::Ebnf);
    for word in rules.iter_mut().flat_map(|rule| &mut rule.words) {
        let is_class =
            word.bare().is_some_and(|text| class_length(text, heads) == Some(text.len()));
        if is_class && options.allows_operators() {
            word.role = Role::Class;
            if !is_confirmed {
                warnings.push_once(messages::taken_as_class(word, options));
            }
        }
    }

    let candidates = weigh::candidates(rules, heads);
    let sure = candidates.iter().filter(|candidate| candidate.likelihood == Likelihood::Operator);
    let families: BTreeSet<Family> =
        sure.map(|candidate| candidate.family).chain(expected).collect();
    let is_operator = |candidate: &Candidate| match candidate.likelihood {
        _ if !options.allows_operators() => false,
        Likelihood::Operator => true,
        Likelihood::Either => is_confirmed || families.contains(&candidate.family),
        Likelihood::Unlikely => is_confirmed,
    };
    for word in pairs::unmatched(rules) {
        if word.text != "(" && word.text != ")" || is_confirmed || !families.is_empty() {
            warnings.push_once(messages::unmatched_bracket(&word));
        }
    }
    for candidate in &candidates {
        let words = &mut rules[candidate.rule].words;
        let first = &words[candidate.first];
        let last = &words[candidate.last];
        match (is_operator(candidate), candidate.likelihood) {
            _ if is_confirmed => {}
            (true, Likelihood::Operator) => {
                warnings.push_once(messages::taken_as_operator(first, last, options))
            }
            (true, _) => warnings.push(messages::taken_as_operator(first, last, options)),
            (false, Likelihood::Unlikely) if families.is_empty() => {}
            (false, _) if options.notation.is_empty() || !families.is_empty() => {
                warnings.push_once(messages::taken_as_terminal(first, last, options))
            }
            (false, _) => {}
        }
        if is_operator(candidate) {
            if let Some((open, close)) = candidate.brackets {
                words[open].role = Role::Open;
                words[close].role = Role::Close;
            }
            if candidate.family == Family::Postfix {
                words[candidate.last].role = Role::Postfix;
            }
        }
    }
    if options.notation.is_empty() && !families.is_empty() {
        report_stray_signs(rules, warnings);
    }
}

/// In EBNF that quotes its signs, one without quotes is more likely a slip, or starts a comment.
fn report_stray_signs(rules: &[FlatRule], warnings: &mut Warnings) {
    let words = rules.iter().flat_map(|rule| &rule.words);
    let signs = words.filter(|word| is_plain_sign(&word.text));
    if signs.clone().any(|word| word.role == Role::Quoted) {
        let bare = signs.filter(|word| word.bare().is_some_and(|text| !is_ellipsis(text)));
        bare.for_each(|sign| warnings.push_once(messages::stray_sign(sign)));
    }
}

/// The length of a set of characters at the start of a word: `[a-z_]`, `[^,]` or just `0-9`.
pub fn class_length(word: &str, heads: &Heads) -> Option<usize> {
    if charset::BARE_RANGES.contains(&word) {
        return Some(word.len());
    }
    let inner = word.strip_prefix('[')?;
    let inner = &inner[..run_length(inner, |next| next != '[' && next != ']')];
    let characters: Vec<char> = inner.chars().collect();
    // `id[E-T]` subtracts, and `[else-part]` is a name.
    let is_head = |character: char| heads.contains(&character.to_string());
    let is_range = |window: &[char]| {
        window[1] == '-'
            && is_ascending_run(window[0], window[2])
            && !(is_head(window[0]) && is_head(window[2]))
    };
    let ranges = characters.windows(3).filter(|window| is_range(window)).count();
    let letters = characters.iter().filter(|character| character.is_alphabetic()).count();
    let is_class = ranges > 0 && letters <= 2 * ranges + 1
        || inner.contains("\\u{")
        || inner.len() > 1 && inner.starts_with('^') && !characters.iter().copied().any(is_head);
    let is_closed = word[1 + inner.len()..].starts_with(']');
    (is_class && is_closed && charset::parse(inner).is_ok()).then_some(inner.len() + 2)
}

fn is_sign(word: &Word, signs: &str) -> bool {
    word.bare().is_some_and(|text| text.len() == 1 && signs.contains(text))
}
