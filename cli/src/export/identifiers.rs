//! Rust identifiers for names such as `E'` and `<if statement>`.

use std::collections::BTreeSet;

#[rustfmt::skip]
const KEYWORDS: [&str; 51] = [
    "abstract", "as", "async", "await", "become", "box", "break", "const", "continue", "crate", "do",
    "dyn", "else", "enum", "extern", "false", "final", "fn", "for", "gen", "if", "impl", "in", "let",
    "loop", "macro", "match", "mod", "move", "mut", "override", "priv", "pub", "ref", "return",
    "self", "static", "struct", "super", "trait", "true", "try", "type", "typeof", "unsafe",
    "unsized", "use", "virtual", "where", "while", "yield",
];

/// A distinct name in snake case for each of `names`.
pub fn snake_case<'a>(names: impl Iterator<Item = &'a str>) -> Vec<String> {
    let mut taken = BTreeSet::new();
    let distinct = |name: &str| {
        let mut base = words(name).join("_");
        if !base.starts_with(|first: char| first.is_ascii_alphabetic())
            || KEYWORDS.contains(&&*base)
        {
            base = format!("rule_{base}").trim_end_matches('_').to_string();
        }
        let numbered = (2..).map(|number| format!("{base}_{number}"));
        let mut candidates = [base.clone()].into_iter().chain(numbered);
        candidates.find(|candidate| taken.insert(candidate.clone())).unwrap_or_default()
    };
    names.map(distinct).collect()
}

/// A distinct name in capitals for each of `names`.
pub fn constant_case<'a>(names: impl Iterator<Item = &'a str>) -> Vec<String> {
    // The prefix keeps `IF` from being renamed as a keyword, which it is not in capitals.
    let prefixed: Vec<String> = names.map(|name| format!("token {name}")).collect();
    let constant = |name: String| match name.strip_prefix("token_") {
        Some(rest) if rest.starts_with(char::is_alphabetic) => rest.to_uppercase(),
        _ => name.to_uppercase(),
    };
    snake_case(prefixed.iter().map(String::as_str)).into_iter().map(constant).collect()
}

/// A name for the struct, which hides nothing of the prelude.
pub fn type_name(name: &str) -> String {
    let capitalized = |word: &String| word[..1].to_ascii_uppercase() + &word[1..];
    let stem: String = words(name).iter().map(capitalized).collect();
    let stem = stem.trim_start_matches(|first: char| first.is_ascii_digit());
    format!("{}Grammar", stem.trim_end_matches("Grammar"))
}

/// Lower-case ASCII words. Other letters would draw rustc's lints on mixed scripts.
fn words(name: &str) -> Vec<String> {
    let mut spelt = String::new();
    let mut previous = ' ';
    for character in name.chars() {
        match character {
            '\'' => spelt += " prime ",
            '*' => spelt += " star ",
            '+' => spelt += " plus ",
            '?' => spelt += " optional ",
            _ if character.is_ascii_uppercase() && previous.is_ascii_lowercase() => {
                spelt.extend([' ', character.to_ascii_lowercase()])
            }
            _ if character.is_ascii_alphanumeric() => spelt.push(character.to_ascii_lowercase()),
            _ => spelt.push(' '),
        }
        previous = character;
    }
    spelt.split_whitespace().map(String::from).collect()
}
