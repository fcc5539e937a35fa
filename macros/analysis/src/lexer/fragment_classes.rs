//! Fragments inside a class, as in `[^(?&SPACE),]`.
//!
//! The regex parser reads such a reference as the characters `(`, `?`, `&` and so on.
//! Those items are found by their places, and replaced by the fragment's own class.

use std::ops::Range;

use foretoken_model::Pattern;
use regex_syntax::ast::{self, Ast, ClassSet, ClassSetItem};

use crate::problem::{TokenProblem, Unsupported};

/// Gives the fragment whose name is at this place in the pattern.
type Fragments<'a> = &'a mut dyn FnMut(Range<usize>) -> Result<Ast, TokenProblem>;

/// Writes out the fragments in the inside of a class.
pub(super) fn expand(
    pattern: &Pattern,
    set: &mut ClassSet,
    fragments: Fragments<'_>,
) -> Result<(), TokenProblem> {
    match set {
        ClassSet::BinaryOp(operation) => {
            expand(pattern, &mut operation.lhs, fragments)?;
            expand(pattern, &mut operation.rhs, fragments)
        }
        ClassSet::Item(ClassSetItem::Bracketed(class)) => {
            expand(pattern, &mut class.kind, fragments)
        }
        ClassSet::Item(ClassSetItem::Union(union)) => {
            union.items = expand_items(pattern, std::mem::take(&mut union.items), fragments)?;
            Ok(())
        }
        ClassSet::Item(_) => Ok(()),
    }
}

fn expand_items(
    pattern: &Pattern,
    items: Vec<ClassSetItem>,
    fragments: Fragments<'_>,
) -> Result<Vec<ClassSetItem>, TokenProblem> {
    let refuse =
        |place, what| TokenProblem::UnsupportedRegex { pattern: pattern.clone(), place, what };
    let mut expanded = Vec::new();
    // The last reference, whose characters are dropped.
    let mut reference = 0..0;
    for mut item in items {
        let span = *item.span();
        if span.start.offset < reference.end {
            if span.end.offset > reference.end {
                return Err(refuse(reference, Unsupported::FragmentInRange));
            }
            continue;
        }
        match &mut item {
            ClassSetItem::Literal(literal) => {
                if let Some(place) = reference_at(pattern, literal) {
                    let fragment = fragments(place.start + "(?&".len()..place.end - 1)?;
                    item = as_class(&fragment)
                        .ok_or_else(|| refuse(place.clone(), Unsupported::FragmentIsNoClass))?;
                    reference = place;
                }
            }
            ClassSetItem::Range(range) => {
                if let Some(place) = reference_at(pattern, &range.end) {
                    return Err(refuse(place, Unsupported::FragmentInRange));
                }
            }
            ClassSetItem::Bracketed(class) => expand(pattern, &mut class.kind, fragments)?,
            _ => {}
        }
        expanded.push(item);
    }
    Ok(expanded)
}

/// The place of the `(?&NAME)` that starts with this literal, if one does.
fn reference_at(pattern: &Pattern, literal: &ast::Literal) -> Option<Range<usize>> {
    let start = literal.span.start.offset;
    let (name, _) = pattern.text[start..].strip_prefix("(?&")?.split_once(')')?;
    let is_name =
        !name.is_empty() && name.chars().all(|letter| letter.is_alphanumeric() || letter == '_');
    is_name.then(|| start..start + "(?&)".len() + name.len())
}

/// A regex as an item of a class, if it is one class or one character.
fn as_class(regex: &Ast) -> Option<ClassSetItem> {
    Some(match regex {
        Ast::Literal(literal) => ClassSetItem::Literal((**literal).clone()),
        Ast::ClassPerl(class) => ClassSetItem::Perl((**class).clone()),
        Ast::ClassUnicode(class) => ClassSetItem::Unicode((**class).clone()),
        Ast::ClassBracketed(class) => ClassSetItem::Bracketed(class.clone()),
        Ast::Group(group) if group.flags().is_some_and(|flags| flags.items.is_empty()) => {
            return as_class(&group.ast);
        }
        _ => return None,
    })
}
