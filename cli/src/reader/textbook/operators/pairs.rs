//! Which bracket closes which.

use std::collections::BTreeMap;

use super::is_sign;
use crate::reader::textbook::word::{FlatRule, Word};

/// Its numbers are indices of a rule's words.
pub struct Pair {
    pub open: usize,
    pub close: usize,
    /// Whether a bar stands in it, outside any inner pair.
    pub has_bar: bool,
}

pub fn closes(opener: &Word, closer: &Word) -> bool {
    matches!(
        (opener.bare(), closer.bare()),
        (Some("("), Some(")")) | (Some("["), Some("]")) | (Some("{"), Some("}"))
    )
}

/// By closing bracket. No two of them cross.
pub fn pairs(words: &[Word]) -> BTreeMap<usize, Pair> {
    let mut pairs = BTreeMap::new();
    let mut pending = Vec::<Pair>::new();
    for (index, word) in words.iter().enumerate() {
        if is_sign(word, "([{") {
            pending.push(Pair { open: index, close: index, has_bar: false });
        } else if let Some(pair) = pending.pop_if(|pair| closes(&words[pair.open], word)) {
            pairs.insert(index, Pair { close: index, ..pair });
        } else if let Some(pair) = pending.last_mut() {
            pair.has_bar |= word.is_bar();
        }
    }
    pairs
}

/// A bracket of each kind that the file does not open as often as it closes.
pub fn unmatched(rules: &[FlatRule]) -> Vec<Word> {
    let words = || rules.iter().flat_map(|rule| &rule.words);
    let unmatched = ["()", "[]", "{}"].into_iter().filter_map(|kind| {
        let (openers, closers): (Vec<&Word>, Vec<&Word>) =
            words().filter(|word| is_sign(word, kind)).partition(|word| is_sign(word, "([{"));
        let more = if openers.len() > closers.len() { &openers } else { &closers };
        more.last().filter(|_| openers.len() != closers.len()).map(|&word| word.clone())
    });
    unmatched.collect()
}
