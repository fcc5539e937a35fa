//! Near misses of words.

/// The candidate that `word` most nearly spells, if any is near enough.
pub fn nearest<'a>(word: &str, candidates: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    let mut best = None;
    for candidate in candidates {
        // One slip in `if` is just another word.
        let allowed = match candidate.len() {
            0..3 => 0,
            3..7 => 1,
            _ => 2,
        };
        if word.len().abs_diff(candidate.len()) > allowed {
            continue;
        }
        let slips = distance(word.as_bytes(), candidate.as_bytes(), allowed + 1);
        if slips <= allowed && candidate != word && best.is_none_or(|(least, _)| slips < least) {
            best = Some((slips, candidate));
        }
    }
    best.map(|(_, candidate)| candidate)
}

/// Insertions, deletions, replacements and swaps of neighbours, case aside. It counts only up to `limit`.
fn distance(mut a: &[u8], mut b: &[u8], limit: usize) -> usize {
    let same = |a: &u8, b: &u8| a.eq_ignore_ascii_case(b);
    while let ([first_a, rest_a @ ..], [first_b, rest_b @ ..]) = (a, b)
        && same(first_a, first_b)
    {
        a = rest_a;
        b = rest_b;
    }
    let ([first_a, rest_a @ ..], [first_b, rest_b @ ..]) = (a, b) else {
        return limit.min(a.len() + b.len());
    };
    if limit <= 1 {
        return limit;
    }
    let mut least = distance(rest_a, rest_b, limit - 1);
    least = distance(rest_a, b, least);
    least = distance(a, rest_b, least);
    if let ([second_a, rest_a @ ..], [second_b, rest_b @ ..]) = (rest_a, rest_b)
        && same(first_a, second_b)
        && same(second_a, first_b)
    {
        least = distance(rest_a, rest_b, least);
    }
    least + 1
}

#[cfg(test)]
mod tests {
    use std::vec::Vec;

    use super::{distance, nearest};

    /// The definition, with no short cut.
    fn naive(a: &[u8], b: &[u8]) -> usize {
        let (Some(x), Some(y)) = (a.first(), b.first()) else { return a.len() + b.len() };
        let is_swap = a.get(1) == Some(y) && b.get(1) == Some(x);
        let swap = if is_swap { naive(&a[2..], &b[2..]) + 1 } else { usize::MAX };
        let replace = naive(&a[1..], &b[1..]) + usize::from(x != y);
        replace.min(swap).min(naive(&a[1..], b) + 1).min(naive(a, &b[1..]) + 1)
    }

    #[test]
    fn counts_slips_as_the_definition_does() {
        let mut random = fastrand::Rng::with_seed(1);
        let mut word = || Vec::from_iter((0..random.usize(..6)).map(|_| random.u8(b'a'..=b'c')));
        for _ in 0..2000 {
            let a = word();
            let b = word();
            assert_eq!(
                distance(&a.to_ascii_uppercase(), &b, 3),
                naive(&a, &b).min(3),
                "{a:?} {b:?}"
            );
        }
    }

    #[test]
    fn finds_slips_and_leaves_other_words() {
        let near = |word| nearest(word, ["if", "while", "function", "where"]);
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
