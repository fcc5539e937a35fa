//! The regex syntax that the `regex` crate lacks: `(?&NAME)`, `(?=…)` and `(?!…)`.
//!
//! Its parser says where it meets one. That is respelt as the plain group `(?:`,
//! which has the same length, so all places stay right. Afterwards the group
//! is found again in the syntax tree, and given its meaning.

use std::ops::Range;

use foretoken_model::diagnostic::nearest;
use foretoken_model::{Grammar, Pattern, limits};
use regex_syntax::ast::{self, AssertionKind, Ast, GroupKind};

use super::next_test::{MUST_FOLLOW, MUST_NOT_FOLLOW};
use crate::problem::{TokenProblem, Unsupported};

const MAX_NESTING: u32 = 100;

/// The syntax tree of a pattern, with its fragments written out and its tests marked.
pub(super) fn parse(grammar: &Grammar, pattern: &Pattern) -> Result<Ast, TokenProblem> {
    Expander { grammar, outermost: pattern, open: Vec::new(), bytes: 0 }.parse(pattern, 0)
}

struct Expander<'a> {
    grammar: &'a Grammar,
    outermost: &'a Pattern,
    /// The names of the fragments that are being written out.
    open: Vec<&'a str>,
    /// Of the fragments so far.
    bytes: usize,
}

fn range(span: &ast::Span) -> Range<usize> {
    span.start.offset..span.end.offset
}

impl Expander<'_> {
    fn parse(&mut self, pattern: &Pattern, depth: u32) -> Result<Ast, TokenProblem> {
        let mut source = if pattern.is_regex { pattern.text.clone() } else { as_regex(pattern) };
        let mut ast = loop {
            let error = match ast::parse::ParserBuilder::new()
                .nest_limit(MAX_NESTING)
                .build()
                .parse(&source)
            {
                Ok(ast) => break ast,
                Err(error) => error,
            };
            let (pattern, place) = (pattern.clone(), range(error.span()));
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
        self.expand(pattern, &mut ast, depth)?;
        Ok(ast)
    }

    fn expand(&mut self, pattern: &Pattern, ast: &mut Ast, depth: u32) -> Result<(), TokenProblem> {
        // Later stages recurse over the tree.
        if depth > 2 * MAX_NESTING {
            return Err(TokenProblem::PatternTooLarge { span: self.outermost.span });
        }
        let parts = match ast {
            Ast::Assertion(own)
                if !matches!(
                    own.kind,
                    AssertionKind::WordBoundary | AssertionKind::NotWordBoundary
                ) =>
            {
                let (pattern, place) = (pattern.clone(), range(&own.span));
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
                std::slice::from_mut(&mut *group.ast)
            }
            Ast::Repetition(repetition) => std::slice::from_mut(&mut *repetition.ast),
            Ast::Alternation(alternation) => &mut alternation.asts,
            Ast::Concat(concat) => &mut concat.asts,
            _ => &mut [],
        };
        parts.iter_mut().try_for_each(|part| self.expand(pattern, part, depth + 1))
    }

    /// The fragment whose name is at `place`.
    fn fragment(
        &mut self,
        pattern: &Pattern,
        place: Range<usize>,
        depth: u32,
    ) -> Result<Ast, TokenProblem> {
        let (name, fragments) = (&pattern.text[place.clone()], &self.grammar.fragments);
        let Some(fragment) = fragments.iter().find(|own| own.name.text == name) else {
            let near = nearest(
                name,
                fragments.iter().map(|own| own.name.text.as_str()).collect::<Vec<_>>(),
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
pub(super) fn as_regex(literal: &Pattern) -> String {
    if literal.is_bytes { literal.escaped_bytes() } else { regex_syntax::escape(&literal.text) }
}
