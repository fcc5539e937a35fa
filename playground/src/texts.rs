//! The tokens and the errors of a text.

use std::collections::BTreeMap;

use anyhow::{Result, ensure};
use foretoken_cli::{AnalyzedGrammar, Lexer, PreparedEngine, Scan, as_characters, with_hints};

use crate::offsets::Offsets;
use crate::protocol::{Reading, Token, Verdict};

/// For the engines that may not end. The page asks again at each keystroke.
pub const MAX_STEPS: usize = 200_000;
const MAX_MEGABYTES: usize = 1;
const MAX_ERRORS: usize = 100;
/// The regex tokens take these in turn.
const HUES: [&str; 5] = ["hue-0", "hue-1", "hue-2", "hue-3", "hue-4"];

/// The text as the workbench reads it: for a grammar of bytes, with a character for each byte.
pub fn subject(grammar: &AnalyzedGrammar, text: &str) -> Result<String> {
    ensure!(text.len() <= MAX_MEGABYTES << 20, "the text is larger than {MAX_MEGABYTES} MB");
    Ok(if grammar.model().is_bytes { as_characters(text.as_bytes()) } else { text.to_string() })
}

/// Its notes are left to the listener.
pub fn read(grammar: &AnalyzedGrammar, text: &str) -> Result<Reading> {
    let subject = subject(grammar, text)?;
    let mut method = String::new();
    let scan = match PreparedEngine::any(grammar) {
        Ok(parser) => {
            method = parser.description();
            parser.scan(&subject, MAX_STEPS)
        }
        // The tokens can still be shown.
        Err(error) => {
            grammar.source.note(error);
            Scan { tokens: Lexer::new(grammar)?.tokens(&subject), errors: None }
        }
    };
    let offsets = Offsets::new(text, |_, character| {
        let bytes = character.len_utf8();
        // A byte beyond ASCII is a character of two bytes.
        if grammar.model().is_bytes && bytes > 1 { 2 * bytes } else { bytes }
    });
    let colours = colours(grammar);
    let shown =
        scan.tokens.into_iter().filter(|token| !subject[token.bytes.clone()].trim().is_empty());
    let tokens = shown.filter_map(|token| {
        let colour = if token.is_trivia { "comment" } else { colours.get(token.name.as_str())? };
        let name = if token.is_trivia { "skipped".to_string() } else { token.name };
        Some(Token { place: offsets.place(&token.bytes), name, colour })
    });
    let verdict = match scan.errors.as_deref() {
        Some([]) => Verdict::Accepted,
        Some(_) => Verdict::Refused,
        None => Verdict::Unknown,
    };
    let errors = scan.errors.into_iter().flatten().take(MAX_ERRORS);
    let problems = errors.map(|error| offsets.problem(&with_hints(error, grammar, &subject)));
    Ok(Reading {
        verdict,
        method,
        tokens: tokens.collect(),
        problems: problems.collect(),
        notes: Vec::new(),
    })
}

/// The class of each token, by its name.
fn colours(grammar: &AnalyzedGrammar) -> BTreeMap<&str, &'static str> {
    let mut hues = HUES.into_iter().cycle();
    let mut colours = BTreeMap::new();
    // The first terminal is the end of the input.
    for terminal in grammar.analysis().terminals.all.iter().skip(1) {
        let colour = match &terminal.literal {
            Some(literal) if literal.contains(char::is_alphanumeric) => "keyword",
            Some(_) => "sign",
            None => hues.next().unwrap_or_default(),
        };
        colours.entry(terminal.name.as_str()).or_insert(colour);
    }
    colours
}
