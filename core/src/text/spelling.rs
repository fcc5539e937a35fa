//! Near misses of words.

/// Longer words are no slips of a keyword or a name.
const MAX_LENGTH: usize = 63;

/// The candidate that `word` most nearly spells, if any is near enough.
#[inline]
pub fn nearest<'a>(word: &str, mut candidates: impl Iterator<Item = &'a str>) -> Option<&'a str> {
    nearest_of(word, &mut || candidates.next())
}

/// A `dyn Iterator` would bring each of its methods into a program.
fn nearest_of<'a>(word: &str, next: &mut dyn FnMut() -> Option<&'a str>) -> Option<&'a str> {
    let mut best = None;
    while let Some(candidate) = next() {
        if candidate == word || candidate.len().max(word.len()) > MAX_LENGTH {
            continue;
        }
        let slips = distance(word.as_bytes(), candidate.as_bytes());
        // One slip in `if` is just another word.
        let allowed = match candidate.len() {
            0..3 => 0,
            3..7 => 1,
            _ => 2,
        };
        if slips <= allowed && best.is_none_or(|(least, _)| slips < least) {
            best = Some((slips, candidate));
        }
    }
    best.map(|(_, candidate)| candidate)
}

/// Insertions, deletions, replacements and swaps of neighbours, case aside.
fn distance(a: &[u8], b: &[u8]) -> u8 {
    let same = |i: usize, j: usize| a[i].eq_ignore_ascii_case(&b[j]);
    let mut previous: [u8; MAX_LENGTH + 1] = [0; MAX_LENGTH + 1];
    previous.iter_mut().zip(0..).for_each(|(slips, length)| *slips = length);
    let mut before_previous = previous;
    for i in 0..a.len() {
        let mut row = [previous[0] + 1; MAX_LENGTH + 1];
        for j in 0..b.len() {
            row[j + 1] =
                (previous[j] + u8::from(!same(i, j))).min(previous[j + 1] + 1).min(row[j] + 1);
            if i > 0 && j > 0 && same(i, j - 1) && same(i - 1, j) {
                row[j + 1] = row[j + 1].min(before_previous[j - 1] + 1);
            }
        }
        (before_previous, previous) = (previous, row);
    }
    previous[b.len()]
}

#[cfg(test)]
mod tests {
    use super::nearest;

    #[test]
    fn finds_slips_and_leaves_other_words() {
        let near = |word| nearest(word, ["if", "while", "function", "where"].into_iter());
        for slip in ["whle", "whiel", "whille", "WHILE", "whale"] {
            assert_eq!(near(slip), Some("while"), "{slip}");
        }
        assert_eq!(near("fucntoin"), Some("function"));
        assert_eq!(near("IF"), Some("if"));
        for other in ["it", "wh", "func", ""] {
            assert_eq!(near(other), None, "{other}");
        }
    }
}
