//! Reading a token's pattern, and refusing what a DFA cannot honour.

use foretoken_model::{Grammar, Pattern, Token};
use regex_syntax::hir::translate::TranslatorBuilder;
use regex_syntax::hir::{Hir, HirKind};

use super::{bytes, extensions, line_ends, next_test};
use crate::problem::{TokenProblem, Unsupported};

/// Returns `None` after reporting an error.
pub(super) fn parse(
    grammar: &Grammar,
    token: &Token,
    problems: &mut Vec<TokenProblem>,
) -> Option<Hir> {
    let pattern = token.pattern.as_ref()?;
    let ignore_case = token.ignore_case || (grammar.ignore_case && !pattern.is_regex);
    let is_allowed = token.allow.regex_like_literal || grammar.allow.regex_like_literal;
    if !pattern.is_regex && !is_allowed && looks_like_regex(&pattern.text) {
        problems.push(TokenProblem::RegexLikeLiteral { pattern: pattern.clone() });
    }
    let parsed = match (pattern.is_regex, ignore_case) {
        (true, _) => translate(grammar, pattern, ignore_case)
            .and_then(|regex| next_test::check(pattern, regex)),
        (false, true) => {
            let text = extensions::in_any_case(pattern);
            translate(
                grammar,
                &Pattern { text, is_regex: true, is_bytes: false, span: pattern.span },
                false,
            )
        }
        (false, false) => Ok(Hir::literal(pattern.text.as_bytes())),
    };
    let parsed = match grammar.layout() {
        Some(_) => parsed.map(|regex| line_ends::normalize(&regex)),
        None => parsed,
    };
    let checked = parsed.and_then(|regex| match least_length(&regex) {
        Some(0) => Err(TokenProblem::EmptyToken { pattern: pattern.clone() }),
        None => Err(TokenProblem::ImpossibleToken { pattern: pattern.clone() }),
        Some(_) => Ok(regex),
    });
    checked.map_err(|error| problems.push(error)).ok()
}

/// Whether a token's pattern spells out U+FEFF, rather than matching it as one character of many.
pub(super) fn names_byte_order_mark(grammar: &Grammar, token: &Token) -> bool {
    const MARK: char = '\u{feff}';
    match &token.pattern {
        Some(pattern) if pattern.is_regex => {
            extensions::parse(grammar, pattern).is_ok_and(|ast| extensions::names(&ast, MARK))
        }
        Some(pattern) => pattern.text.contains(MARK),
        None => false,
    }
}

/// Checks each fragment alone, so that a fault in one is shown there. Returns whether all are sound.
pub(super) fn check_fragments(grammar: &Grammar, problems: &mut Vec<TokenProblem>) -> bool {
    for fragment in &grammar.fragments {
        if let Err(problem) = translate(grammar, &fragment.pattern, false) {
            problems.push(problem);
            return false;
        }
    }
    true
}

fn translate(grammar: &Grammar, pattern: &Pattern, ignore_case: bool) -> Result<Hir, TokenProblem> {
    let mut ast = extensions::parse(grammar, pattern)?;
    if ignore_case && grammar.is_bytes {
        bytes::fold_letters_beyond_ascii(&mut ast);
    }
    let mut translator = TranslatorBuilder::new()
        .case_insensitive(ignore_case)
        .unicode(!grammar.is_bytes)
        .utf8(!grammar.is_bytes)
        .build();
    let regex =
        translator.translate(&pattern.text, &ast).map_err(|error| TokenProblem::BadRegex {
            pattern: pattern.clone(),
            place: error.span().start.offset..error.span().end.offset,
            reason: error.kind().to_string(),
        })?;
    if !grammar.is_bytes {
        return Ok(regex);
    }
    if regex.properties().look_set().contains_word_unicode() {
        return Err(TokenProblem::UnsupportedRegex {
            pattern: pattern.clone(),
            place: 0..pattern.text.len(),
            what: Unsupported::UnicodeBoundaryInBytes,
        });
    }
    Ok(bytes::as_characters(&regex))
}

/// The fewest bytes that it matches, unless it matches nothing. regex-syntax's
/// own figure says "nothing" if any part does, even an optional one.
fn least_length(regex: &Hir) -> Option<usize> {
    match regex.kind() {
        HirKind::Repetition(repetition) if repetition.min == 0 => Some(0),
        HirKind::Repetition(repetition) => {
            Some(least_length(&repetition.sub)?.saturating_mul(repetition.min.try_into().ok()?))
        }
        HirKind::Capture(_) if next_test::is_test(regex) => Some(0),
        HirKind::Capture(capture) => least_length(&capture.sub),
        HirKind::Concat(parts) => parts
            .iter()
            .try_fold(0, |sum: usize, part| Some(sum.saturating_add(least_length(part)?))),
        HirKind::Alternation(branches) => branches.iter().filter_map(least_length).min(),
        _ => regex.properties().minimum_len(),
    }
}

pub(super) fn is_lazy(regex: &Hir) -> bool {
    matches!(regex.kind(), HirKind::Repetition(repetition) if !repetition.greedy)
        || regex.kind().subs().iter().any(is_lazy)
}

/// Whether a plain string has a class in it, such as `[0-9]` or `\d+`, or is a blank and a `+`.
fn looks_like_regex(text: &str) -> bool {
    let bracketed = text.split_once('[').and_then(|(_, rest)| rest.split_once(']'));
    let has_range = |class: &str| {
        class.as_bytes().windows(3).any(|three| {
            three[1] == b'-' && three[0].is_ascii_alphanumeric() && three[0] < three[2]
        })
    };
    let is_class = bracketed.is_some_and(|(class, rest)| {
        has_range(class) || (!class.is_empty() && rest.starts_with(['+', '*']))
    });
    let is_run_of_blanks =
        text.strip_suffix('+').is_some_and(|blank| matches!(blank, " " | "\t" | "\n"));
    is_class
        || is_run_of_blanks
        || ["\\d", "\\w", "\\s"]
            .iter()
            .any(|class| text.split(class).skip(1).any(|rest| rest.starts_with(['+', '*'])))
}
