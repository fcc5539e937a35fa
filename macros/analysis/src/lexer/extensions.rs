//! The regex syntax that the `regex` crate lacks: `(?&NAME)`, `(?=…)` and `(?!…)`.
//!
//! Its parser says where it meets one. That is respelt as the plain group `(?:`,
//! which has the same length, so all places stay right. Afterwards the group
//! is found again in the syntax tree, and given its meaning.

use std::ops::Range;

use foretoken_model::diagnostic::nearest;
use foretoken_model::{Grammar, Pattern, limits};
use regex_syntax::ast::{self, AssertionKind, Ast, GroupKind};

use super::fragment_classes;
use super::next_test::{MUST_FOLLOW, MUST_NOT_FOLLOW};
use crate::problem::{TokenProblem, Unsupported};

const MAX_NESTING: u32 = 100;

/// The syntax tree of a pattern, with its fragments written out and its tests marked.
pub(super) fn parse(grammar: &Grammar, pattern: &Pattern) -> Result<Ast, TokenProblem> {
    Expander { grammar, outermost: pattern, open: Vec::new(), bytes: 0, is_verbose: false }
        .parse(pattern, 0)
}

struct Expander<'a> {
    grammar: &'a Grammar,
    outermost: &'a Pattern,
    /// The names of the fragments that are being written out.
    open: Vec<&'a str>,
    /// Of the fragments so far.
    bytes: usize,
    /// Whether `(?x)` is on. The parser acts on that flag, so it must be handed on to a fragment.
    is_verbose: bool,
}

fn range(span: &ast::Span) -> Range<usize> {
    span.start.offset..span.end.offset
}

impl Expander<'_> {
    fn parse(&mut self, pattern: &Pattern, depth: u32) -> Result<Ast, TokenProblem> {
        let mut source = match pattern.is_regex {
            true => pattern.text.clone(),
            false if self.grammar.ignore_case => in_any_case(pattern),
            false => as_regex(pattern),
        };
        let mut ast = loop {
            let error = match ast::parse::ParserBuilder::new()
                .nest_limit(MAX_NESTING)
                .ignore_whitespace(self.is_verbose && pattern.is_regex)
                .build()
                .parse(&source)
            {
                Ok(ast) => break ast,
                Err(error) => error,
            };
            let pattern = pattern.clone();
            let place = range(error.span());
            let opening =
                source.get(..place.end).and_then(|before| before.get(place.end.checked_sub(3)?..));
            match (error.kind(), opening) {
                (ast::ErrorKind::UnsupportedLookAround, Some("(?=" | "(?!"))
                | (ast::ErrorKind::FlagUnrecognized, Some("(?&")) => {
                    source.replace_range(place.end - 1..place.end, ":");
                }
                (ast::ErrorKind::UnsupportedLookAround, _) => {
                    return Err(TokenProblem::UnsupportedRegex {
                        pattern,
                        place,
                        what: Unsupported::LookBehind,
                    });
                }
                (kind, _) => {
                    return Err(TokenProblem::BadRegex {
                        pattern,
                        place,
                        reason: kind.to_string(),
                    });
                }
            }
        };
        if pattern.is_regex {
            let was_verbose = self.is_verbose;
            self.expand(pattern, &mut ast, depth)?;
            self.is_verbose = was_verbose;
        }
        Ok(ast)
    }

    fn expand(&mut self, pattern: &Pattern, ast: &mut Ast, depth: u32) -> Result<(), TokenProblem> {
        // Later stages recurse over the tree.
        if depth > 2 * MAX_NESTING {
            return Err(TokenProblem::PatternTooLarge { span: self.outermost.span });
        }
        match ast {
            Ast::Assertion(assertion)
                if !matches!(
                    assertion.kind,
                    AssertionKind::WordBoundary | AssertionKind::NotWordBoundary
                ) =>
            {
                let pattern = pattern.clone();
                let place = range(&assertion.span);
                return Err(TokenProblem::UnsupportedRegex {
                    pattern,
                    place,
                    what: Unsupported::Anchor,
                });
            }
            Ast::Group(group) => {
                let place = range(&group.span);
                match pattern.text.get(place.start..place.start + 3) {
                    Some("(?&") => {
                        *group.ast =
                            self.fragment(pattern, place.start + 3..place.end - 1, depth)?;
                        return Ok(());
                    }
                    Some("(?=") => group.kind = GroupKind::CaptureIndex(MUST_FOLLOW),
                    Some("(?!") => group.kind = GroupKind::CaptureIndex(MUST_NOT_FOLLOW),
                    _ => {}
                }
                let was_verbose = self.is_verbose;
                if let Some(flags) = group.flags() {
                    self.note_flags(flags);
                }
                self.expand(pattern, &mut group.ast, depth + 1)?;
                self.is_verbose = was_verbose;
                return Ok(());
            }
            Ast::Flags(set) => self.note_flags(&set.flags),
            Ast::ClassBracketed(class) => {
                let mut fragment = |name| self.fragment(pattern, name, depth);
                fragment_classes::expand(pattern, &mut class.kind, &mut fragment)?;
            }
            _ => {}
        }
        parts_mut(ast).iter_mut().try_for_each(|part| self.expand(pattern, part, depth + 1))
    }

    fn note_flags(&mut self, flags: &ast::Flags) {
        self.is_verbose = flags.flag_state(ast::Flag::IgnoreWhitespace).unwrap_or(self.is_verbose);
    }

    /// The fragment whose name is at `place`.
    fn fragment(
        &mut self,
        pattern: &Pattern,
        place: Range<usize>,
        depth: u32,
    ) -> Result<Ast, TokenProblem> {
        let name = &pattern.text[place.clone()];
        let fragments = &self.grammar.fragments;
        let Some(fragment) = fragments.iter().find(|fragment| fragment.name.text == name) else {
            let near = nearest(
                name,
                fragments.iter().map(|fragment| fragment.name.text.as_str()).collect::<Vec<_>>(),
            )
            .map(String::from);
            return Err(TokenProblem::UndefinedFragment { pattern: pattern.clone(), place, near });
        };
        if self.open.contains(&name) {
            return Err(TokenProblem::RecursiveFragment { name: fragment.name.clone() });
        }
        self.bytes += fragment.pattern.text.len() + name.len();
        if self.bytes > limits::PATTERN_BYTES || self.open.len() == limits::FRAGMENT_DEPTH {
            return Err(TokenProblem::PatternTooLarge { span: self.outermost.span });
        }
        self.open.push(&fragment.name.text);
        let ast = self.parse(&fragment.pattern, depth + 1);
        self.open.pop();
        ast
    }
}

/// The regex that matches just a literal.
fn as_regex(literal: &Pattern) -> String {
    if literal.is_bytes { literal.escaped_bytes() } else { regex_syntax::escape(&literal.text) }
}

/// The regex that matches a literal in any letter case.
pub(super) fn in_any_case(literal: &Pattern) -> String {
    let text = match literal.is_bytes {
        true => literal
            .text
            .chars()
            .map(|byte| u8::try_from(byte).ok())
            .collect::<Option<Vec<_>>>()
            .and_then(|bytes| String::from_utf8(bytes).ok()),
        false => Some(literal.text.clone()),
    };
    match text {
        // Unicode would fold `ſ` into `s`, and "select" would be no special case of an ASCII name.
        Some(text) if text.is_ascii() => {
            let cases = |character: char| match character.is_ascii_alphabetic() {
                true => format!(
                    "[{}{}]",
                    character.to_ascii_lowercase(),
                    character.to_ascii_uppercase()
                ),
                false => regex_syntax::escape(&character.to_string()),
            };
            text.chars().map(cases).collect()
        }
        Some(text) => format!("(?iu:{})", regex_syntax::escape(&text)),
        None => format!("(?i-u:{})", as_regex(literal)),
    }
}

/// The parts of a regex, one level down.
pub(super) fn parts_mut(regex: &mut Ast) -> &mut [Ast] {
    match regex {
        Ast::Group(group) => std::slice::from_mut(&mut *group.ast),
        Ast::Repetition(repetition) => std::slice::from_mut(&mut *repetition.ast),
        Ast::Alternation(alternation) => &mut alternation.asts,
        Ast::Concat(concat) => &mut concat.asts,
        _ => &mut [],
    }
}

/// Whether a regex has a character as a literal, inside a class or outside one.
pub(super) fn names(regex: &Ast, character: char) -> bool {
    /// It ends the visit with an error when it meets the character.
    struct Finder(char);

    impl ast::Visitor for Finder {
        type Output = ();
        type Err = ();

        fn finish(self) -> Result<(), ()> {
            Ok(())
        }

        fn visit_pre(&mut self, regex: &Ast) -> Result<(), ()> {
            match regex {
                Ast::Literal(literal) if literal.c == self.0 => Err(()),
                _ => Ok(()),
            }
        }

        fn visit_class_set_item_pre(&mut self, item: &ast::ClassSetItem) -> Result<(), ()> {
            match item {
                ast::ClassSetItem::Literal(literal) if literal.c == self.0 => Err(()),
                _ => Ok(()),
            }
        }
    }

    ast::visit(regex, Finder(character)).is_err()
}
