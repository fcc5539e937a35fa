//! Warnings about terminals that were probably meant as something else.

use std::collections::BTreeSet;
use std::ops::Range;

use super::messages::{self, Warnings};
use super::options::Options;
use super::signs::{quoted, run_length, unknown_escape};
use super::tree::{Alternative, Rule, all_terms};

/// `rules` are as they were written: one head may have several.
pub fn report(text: &str, rules: &[Rule], options: &Options, warnings: &mut Warnings) {
    for term in all_terms(rules) {
        let literal = &text[term.bytes.clone()];
        // `'\'` is a backslash.
        let is_quoted = quoted(literal).is_some_and(|(terminal, _)| terminal != "\\");
        if let Some(offset) = unknown_escape(literal).filter(|_| is_quoted && term.word().is_some())
        {
            let letters = run_length(&literal[offset + 1..], char::is_alphanumeric);
            let start = term.bytes.start + offset;
            let bytes = start..start + 1 + letters;
            warnings.push_once(messages::unknown_escape(&bytes, &text[bytes.clone()]));
        }
    }
    if let Some(first) = production_numbers(text, rules)
        && !options.terminals.contains(&first.value.to_string())
    {
        warnings.push(messages::numbers_as_terminals(&first.bytes, first.value));
    }
}

struct Number {
    value: usize,
    bytes: Range<usize>,
}

/// The first of the numbers after the rules, as in `S -> a B (1)`, if all rules have one and they
/// count up. Digits that the grammar also uses elsewhere, as in `S -> 0 S 0`, are terminals.
fn production_numbers(text: &str, rules: &[Rule]) -> Option<Number> {
    let mut numbers = Vec::new();
    for rule in rules {
        trailing_number(text, rule.alternatives.last()?)?;
        let alternatives = rule.alternatives.iter();
        numbers.extend(alternatives.filter_map(|alternative| trailing_number(text, alternative)));
    }
    let counts_up = numbers.len() > 1
        && numbers.windows(2).all(|pair| pair[1].value.checked_sub(pair[0].value) == Some(1));
    let digits: BTreeSet<String> = numbers.iter().map(|number| number.value.to_string()).collect();
    let words = all_terms(rules).filter_map(|term| term.name());
    let uses = words.filter(|word| digits.contains(*word)).count();
    (counts_up && uses <= numbers.len()).then(|| numbers.swap_remove(0))
}

/// The number that ends an alternative, after a blank and something else.
fn trailing_number(text: &str, alternative: &Alternative) -> Option<Number> {
    let end = alternative.bytes.end;
    let (_, word) =
        text[alternative.bytes.clone()].trim_start().rsplit_once(char::is_whitespace)?;
    let digits = word.trim_start_matches(['(', '[', '{']).trim_end_matches([')', ']', '}', '.']);
    let value = digits.parse().ok().filter(|_| !digits.starts_with('+'))?;
    Some(Number { value, bytes: end - word.len()..end })
}

#[cfg(test)]
mod tests {
    use crate::reader::testing::{objects, read_with, reads, reads_with};

    #[test]
    fn an_unknown_escape_draws_a_warning() {
        objects(r#"s ::= "\u0041"+ "-""#, r#"s = "\\u0041"+ "-";"#, r"`\u0041` is no escape");
        objects(r"S -> 'a\x41' S | ε", r#"S = "a\\x41" S | ();"#, r"`\x41` is no escape");
        objects(r"S -> '\012'", r#"S = "\\012";"#, r"`\012` is no escape");
        assert!(read_with(r"s ::= [a-z\f]", "--notation w3c").1.contains("unknown escape"));
        reads(r"S -> '\u{41}' '\\x' '\' '\0'", r#"S = "A" "\\x" "\\" "\0";"#);
    }

    #[test]
    fn numbers_after_the_rules_draw_a_warning() {
        for text in [
            "A -> a B 1\nB -> b 2\nB -> ε 3",
            "A -> a B | c   (1)\nB -> b   (2)",
            "A -> a [7] | b [8]",
            "a ::= b '+'? (1)\nb ::= 'c' (2)",
        ] {
            assert!(read_with(text, "").1.contains("could number the productions"), "{text}");
        }
        reads("S -> 0 S 0 | 1 S 1 | c", r#"S = "0" S "0" | "1" S "1" | "c";"#);
        reads("S -> 0 S 0\nS -> 1 S 1", r#"S = "0" S "0" | "1" S "1";"#);
        reads("D -> 1 | 2", r#"D = "1" | "2";"#);
        reads_with("A -> a 1 | b 2", "--terminals 1", r#"A = "a" "1" | "b" "2";"#);
    }
}
