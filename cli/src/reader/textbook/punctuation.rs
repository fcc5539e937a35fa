//! Signs that look like terminals but only lay out the rules: a `/` between
//! alternatives, a `;` after every rule, and the `$` of an augmented grammar.

use std::collections::BTreeSet;

use super::messages;
use super::word::{FlatRule, Role, Word};
use crate::reader::messages::Warnings;
use crate::reader::options::Slash;
use crate::reader::signs::{ARROWS, is_empty_sign, run_length};
use crate::reader::tree::Heads;

/// `S -> x S / y` has two alternatives, but `T -> T / F` and `E -> E / T | T` divide.
pub fn mark_slashes(
    text: &str,
    rules: &mut [FlatRule],
    heads: &Heads,
    slash: Option<Slash>,
    warnings: &mut Warnings,
) {
    if slash == Some(Slash::Terminal) {
        return;
    }
    // In `E -> E/T / T`, only the slash between blanks parts alternatives.
    let is_spaced = rules.iter().flat_map(|rule| &rule.words).any(|word| word.is_bare("/"));
    let cut = |rule: &FlatRule| FlatRule {
        head: rule.head.clone(),
        arrow: rule.arrow.clone(),
        words: with_slashes_as_bars(text, &rule.words, heads, is_spaced),
    };
    let parted: Vec<FlatRule> = rules.iter().map(cut).collect();
    let Some(first) = parted.iter().find_map(first_slash) else { return };

    if slash.is_none() {
        let has_bars = rules.iter().flat_map(|rule| &rule.words).any(Word::is_bar);
        let is_possible = parted.iter().all(has_sensible_alternatives);
        let beside_empty = parted.iter().find_map(slash_by_empty);
        // A file that repeats a head for each alternative is unlikely to have a sign between them too.
        let repeats_heads = heads.len() < rules.len();
        if has_bars || !is_possible || repeats_heads && beside_empty.is_none() {
            let doubtful = beside_empty.or((!has_bars && is_possible).then_some(first));
            return warnings.extend(doubtful.map(messages::slash_as_terminal));
        }
        warnings.push(messages::slash_as_bar(first));
    }
    rules.iter_mut().zip(parted).for_each(|(rule, with_bars)| *rule = with_bars);
}

fn with_slashes_as_bars(text: &str, words: &[Word], heads: &Heads, is_spaced: bool) -> Vec<Word> {
    let mut marked: Vec<Word> = Vec::new();
    for word in words {
        let may_hold_bars = word.bare().is_some_and(|bare| !heads.contains(bare))
            && (!is_spaced
                || word.text.contains(char::is_alphanumeric) && word.text.ends_with('/'));
        let pieces = match may_hold_bars {
            true => word.split(text, |rest, _| run_length(rest, |next| next != '/').max(1)),
            false => vec![word.clone()],
        };
        for mut piece in pieces {
            // A slash with nothing before it is an alternative itself, as in `op -> * / /`.
            if piece.is_bare("/") && marked.last().is_some_and(|last| !last.is_bar()) {
                piece.role = Role::Bar;
            }
            marked.push(piece);
        }
    }
    marked
}

fn is_slash(word: &Word) -> bool {
    word.is_bar() && word.text == "/"
}

fn first_slash(rule: &FlatRule) -> Option<&Word> {
    rule.words.iter().find(|word| is_slash(word))
}

/// A slash next to a sign for the empty text.
fn slash_by_empty(rule: &FlatRule) -> Option<&Word> {
    let is_empty = |word: &Word| word.bare().is_some_and(is_empty_sign);
    let mut pairs = rule.words.windows(2).filter(|pair| pair.iter().any(is_empty));
    pairs.find_map(|pair| pair.iter().find(|word| is_slash(word)))
}

/// Nobody writes an alternative that is blank, is there twice, or is just its own head.
fn has_sensible_alternatives(rule: &FlatRule) -> bool {
    let mut seen = BTreeSet::from([vec![], vec![&*rule.head.text]]);
    first_slash(rule).is_none()
        || rule
            .alternatives()
            .all(|alternative| seen.insert(alternative.iter().map(|word| &*word.text).collect()))
}

/// Some books end every rule with `;` or `.`, and some put commas between the rules.
pub fn drop_terminators(text: &str, rules: &mut [FlatRule], warnings: &mut Warnings) {
    let ends_in = |rule: &FlatRule, sign| rule.words.last().is_some_and(|word| word.is_bare(sign));
    let all_end_in = |rules: &[FlatRule], sign| rules.iter().all(|rule| ends_in(rule, sign));
    let last = &rules[rules.len() - 1];
    let others = &rules[..rules.len() - 1];
    let is_terminated = all_end_in(rules, ";") || all_end_in(rules, ".");
    let is_listed = !others.is_empty() && all_end_in(others, ",");
    let has_plain_arrow = ARROWS.contains(&&text[last.arrow.clone()]);
    let Some(sign) = rules[0].words.last().filter(|_| is_terminated || is_listed) else { return };

    if others.is_empty() && has_plain_arrow {
        // One rule is too little to go by, unless its last alternative is the odd one out.
        let endings = last.alternatives().filter_map(<[Word]>::last);
        if last.alternatives().count() > 1
            && endings.filter(|word| word.text == sign.text).count() == 1
        {
            warnings.push(messages::terminator_as_terminal(sign));
        }
        return;
    }
    if has_plain_arrow || is_listed {
        warnings.push(messages::terminator(sign));
    } else if let Some(comma) =
        rules.iter().flat_map(|rule| &rule.words).find(|word| word.is_bare(","))
    {
        warnings.push(messages::comma_as_terminal(comma));
    }
    for rule in rules {
        if is_terminated || ends_in(rule, ",") || ends_in(rule, ".") {
            rule.words.pop();
        }
    }
}

/// In an augmented grammar, `S' → S $`, the `$` is the end of input, which is implied.
pub fn drop_end_marker(rules: &mut [FlatRule]) {
    let start = rules[0].head.text.clone();
    let is_augmented = rules.iter().all(|rule| {
        rule.alternatives().all(|words| {
            let inner = match words.split_last() {
                Some((last, inner)) if rule.head.text == start && last.is_bare("$") => inner,
                _ if rule.head.text == start => return false,
                _ => words,
            };
            !inner.iter().any(|word| word.is_bare("$") || word.is_bare(&start))
        })
    });
    if is_augmented {
        rules.iter_mut().for_each(|rule| rule.words.retain(|word| !word.is_bare("$")));
    }
}
