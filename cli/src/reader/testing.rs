//! Assertions that the tests of all readers share.

use clap::Parser;

use super::{Diagnostic, Options, Reading, read};

#[derive(Parser)]
struct Flags {
    #[command(flatten)]
    options: Options,
}

pub fn options(flags: &str) -> Options {
    Flags::parse_from(["test"].into_iter().chain(flags.split_whitespace())).options
}

/// The rules as written, in the macro's syntax, and the diagnostics.
pub fn read_with(text: &str, flags: &str) -> (String, String) {
    let Reading { grammar, with_groups, diagnostics, .. } = read(text, "", &options(flags));
    let rules = with_groups.unwrap_or(grammar).rules;
    let rules: Vec<String> = rules.iter().map(ToString::to_string).collect();
    (rules.join(" "), diagnostics.iter().map(Diagnostic::message).collect())
}

/// Asserts a reading that draws no warning.
#[track_caller]
pub fn reads(text: &str, expected: &str) {
    reads_with(text, "", expected);
}

#[track_caller]
pub fn reads_with(text: &str, flags: &str, expected: &str) {
    assert_eq!(read_with(text, flags), (expected.to_string(), String::new()), "{text}");
}

/// Asserts a reading and a part of its diagnostics. `expected` is empty for an error.
#[track_caller]
pub fn objects(text: &str, expected: &str, remark: &str) {
    let (rules, diagnostics) = read_with(text, "");
    assert_eq!(rules, expected, "{diagnostics}");
    assert!(diagnostics.contains(remark), "{diagnostics}");
}

/// Reads random texts that start with `start`, mostly, and go on with `pieces`. Each must give
/// rules or an error, at real places. Returns how many gave rules.
pub fn read_random_texts(start: &str, pieces: &[&str], flags: &[&str]) -> usize {
    let all_options: Vec<Options> = flags.iter().map(|line| options(line)).collect();
    let mut random = fastrand::Rng::with_seed(8);
    let mut grammars = 0;
    for _ in 0..10_000 {
        let lead = if random.u8(..8) == 0 { "" } else { start };
        let body = (0..random.usize(..12)).map(|_| *random.choice(pieces).unwrap());
        let text: String = [lead].into_iter().chain(body).collect();
        let Reading { grammar, diagnostics, .. } =
            read(&text, "", random.choice(&all_options).unwrap());
        let has_error = diagnostics.iter().any(Diagnostic::is_error);
        assert_eq!(grammar.rules.is_empty(), has_error, "{text:?}");
        let alternatives = || grammar.rules.iter().flat_map(|rule| &rule.alternatives);
        let spans = (diagnostics.iter().map(|diagnostic| diagnostic.span))
            .chain(alternatives().map(|alternative| alternative.span))
            .chain(alternatives().flat_map(|alternative| &alternative.items).map(|item| item.span));
        for span in spans {
            assert!(text.get(span.first as usize..span.last as usize).is_some(), "{text:?}");
        }
        grammars += usize::from(!has_error);
    }
    grammars
}
