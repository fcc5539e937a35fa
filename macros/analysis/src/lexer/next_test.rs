//! The test of one character with which a pattern may end: `(?=x)`, `(?!x)`, `\b` or `\B`.
//!
//! In a regex's tree a test is a capture group of a class, with a number that no
//! real group can have. `check` gives every test that form.

use foretoken_model::{Pattern, limits};
use regex_syntax::hir::{Capture, Class, ClassUnicode, ClassUnicodeRange, Hir, HirKind, Look};

use crate::problem::{TokenProblem, Unsupported};

pub(super) const MUST_FOLLOW: u32 = u32::MAX;
pub(super) const MUST_NOT_FOLLOW: u32 = u32::MAX - 1;

/// The characters that a test names, and whether one of them must follow.
pub(super) fn as_test(regex: &Hir) -> Option<(ClassUnicode, bool)> {
    let HirKind::Capture(capture) = regex.kind() else { return None };
    is_test(regex)
        .then(|| one_character(&capture.sub))?
        .map(|class| (class, capture.index == MUST_FOLLOW))
}

pub(super) fn is_test(regex: &Hir) -> bool {
    matches!(regex.kind(), HirKind::Capture(capture) if capture.index >= MUST_NOT_FOLLOW)
}

/// Checks that each test stands at an end of the pattern, and spells out the word boundaries.
pub(super) fn check(pattern: &Pattern, regex: Hir) -> Result<Hir, TokenProblem> {
    if !has_test(&regex) {
        return Ok(regex);
    }
    let mut tests = Vec::new();
    let checked = at_end(&regex, &[], &mut tests).and_then(|regex| {
        if tests.len() > limits::NEXT_TESTS { Err(Unsupported::TooManyTests) } else { Ok(regex) }
    });
    checked.map_err(|what| TokenProblem::UnsupportedRegex {
        pattern: pattern.clone(),
        place: 0..pattern.text.len(),
        what,
    })
}

fn has_test(regex: &Hir) -> bool {
    is_test(regex)
        || matches!(regex.kind(), HirKind::Look(_))
        || regex.kind().subs().iter().any(has_test)
}

/// A part after which the pattern ends. `before` is all that stands before it.
fn at_end(regex: &Hir, before: &[&Hir], tests: &mut Vec<Hir>) -> Result<Hir, Unsupported> {
    let test = match regex.kind() {
        _ if !has_test(regex) => return Ok(regex.clone()),
        _ if is_test(regex) => {
            as_test(regex).map(|_| regex.clone()).ok_or(Unsupported::TestOfText)?
        }
        HirKind::Look(look) => boundary(*look, before)?,
        HirKind::Capture(capture) => return at_end(&capture.sub, before, tests),
        HirKind::Alternation(branches) => {
            let mut checked = Vec::new();
            for branch in branches {
                checked.push(at_end(branch, before, tests)?);
            }
            return Ok(Hir::alternation(checked));
        }
        HirKind::Repetition(optional) if (optional.min, optional.max) == (0, Some(1)) => {
            return Ok(Hir::repetition(optional.with(at_end(&optional.sub, before, tests)?)));
        }
        HirKind::Concat(parts) => {
            let mut parts = parts.clone();
            let mut before = before.to_vec();
            let Some((last, first)) = parts.split_last_mut() else { return Ok(regex.clone()) };
            if first.iter().any(has_test) {
                return Err(Unsupported::TestBeforeEnd);
            }
            for part in &*first {
                before.push(part);
            }
            *last = at_end(last, &before, tests)?;
            return Ok(Hir::concat(parts));
        }
        _ => return Err(Unsupported::TestBeforeEnd),
    };
    if !tests.contains(&test) {
        tests.push(test.clone());
    }
    Ok(test)
}

/// After a word character, `\b` is `(?!\w)`. After any other, it is `(?=\w)`.
fn boundary(look: Look, before: &[&Hir]) -> Result<Hir, Unsupported> {
    let word = class(if matches!(look, Look::WordAscii | Look::WordAsciiNegate) {
        r"(?-u)\w"
    } else {
        r"\w"
    });
    let mut last = ClassUnicode::empty();
    if before.iter().rev().all(|part| add_last(part, &mut last)) {
        return Err(Unsupported::TestBeforeEnd);
    }
    let mut in_word = last.clone();
    in_word.intersect(&word);
    if in_word != last && !in_word.ranges().is_empty() {
        return Err(Unsupported::UnclearBoundary);
    }
    let is_boundary = matches!(look, Look::WordAscii | Look::WordUnicode);
    let index = if (in_word == last) == is_boundary { MUST_NOT_FOLLOW } else { MUST_FOLLOW };
    Ok(Hir::capture(Capture { index, name: None, sub: Box::new(Hir::class(Class::Unicode(word))) }))
}

/// Adds the characters that a regex can end in. Returns whether it can be empty.
fn add_last(regex: &Hir, last: &mut ClassUnicode) -> bool {
    match regex.kind() {
        HirKind::Empty | HirKind::Look(_) => true,
        HirKind::Literal(literal) => {
            if let Some(character) = String::from_utf8_lossy(&literal.0).chars().next_back() {
                last.push(ClassUnicodeRange::new(character, character));
            }
            false
        }
        HirKind::Class(_) => {
            if let Some(class) = one_character(regex) {
                last.union(&class);
            }
            false
        }
        HirKind::Capture(capture) => add_last(&capture.sub, last),
        HirKind::Repetition(repetition) => add_last(&repetition.sub, last) || repetition.min == 0,
        HirKind::Concat(parts) => parts.iter().rev().all(|part| add_last(part, last)),
        HirKind::Alternation(branches) => {
            let mut can_be_empty = false;
            for branch in branches {
                can_be_empty |= add_last(branch, last);
            }
            can_be_empty
        }
    }
}

/// The class of a regex that matches exactly one character.
fn one_character(regex: &Hir) -> Option<ClassUnicode> {
    match regex.kind() {
        HirKind::Class(Class::Unicode(class)) => Some(class.clone()),
        HirKind::Class(Class::Bytes(class)) => class.to_unicode_class(),
        HirKind::Literal(literal) => {
            let character: char = str::from_utf8(&literal.0).ok()?.parse().ok()?;
            let mut class = ClassUnicode::empty();
            class.push(ClassUnicodeRange::new(character, character));
            Some(class)
        }
        HirKind::Capture(capture) if !is_test(regex) => one_character(&capture.sub),
        HirKind::Alternation(branches) => {
            let mut all = ClassUnicode::empty();
            for branch in branches {
                all.union(&one_character(branch)?);
            }
            Some(all)
        }
        _ => None,
    }
}

/// A class that this crate writes itself.
pub(super) fn class(source: &str) -> ClassUnicode {
    regex_syntax::parse(source).ok().as_ref().and_then(one_character).expect("it is a class")
}
