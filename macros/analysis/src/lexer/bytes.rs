//! The patterns of `#[bytes]`. Each byte becomes the character with its number,
//! so the rest of the lexer serves text and bytes alike.

use regex_syntax::ast::{self, Ast};
use regex_syntax::hir::{Capture, Class, ClassUnicode, ClassUnicodeRange, Hir, HirKind};
use regex_syntax::utf8::Utf8Sequences;

use super::extensions;

/// Puts each letter beyond ASCII into `(?u:…)`, without which its case would not be ignored.
pub(super) fn fold_letters_beyond_ascii(regex: &mut Ast) {
    match regex {
        Ast::Literal(literal) if !literal.c.is_ascii() && literal.byte().is_none() => {
            let span = literal.span;
            let unicode =
                ast::FlagsItem { span, kind: ast::FlagsItemKind::Flag(ast::Flag::Unicode) };
            let kind = ast::GroupKind::NonCapturing(ast::Flags { span, items: vec![unicode] });
            *regex = Ast::group(ast::Group { span, kind, ast: Box::new(regex.clone()) });
        }
        _ => extensions::parts_mut(regex).iter_mut().for_each(fold_letters_beyond_ascii),
    }
}

pub(super) fn as_characters(regex: &Hir) -> Hir {
    let all = |parts: &[Hir]| parts.iter().map(as_characters).collect::<Vec<_>>();
    match regex.kind() {
        HirKind::Literal(literal) => {
            let mut text = String::new();
            for &byte in &literal.0 {
                text.push(byte.into());
            }
            Hir::literal(text.as_bytes())
        }
        HirKind::Class(Class::Bytes(members)) => class(
            &members.ranges().iter().map(|range| (range.start(), range.end())).collect::<Vec<_>>(),
        ),
        // This is under `(?u)`, so it matches the UTF-8 of its characters.
        HirKind::Class(Class::Unicode(members)) => {
            let mut branches = Vec::new();
            for range in members.ranges() {
                for sequence in Utf8Sequences::new(range.start(), range.end()) {
                    let bytes =
                        sequence.as_slice().iter().map(|range| class(&[(range.start, range.end)]));
                    branches.push(Hir::concat(bytes.collect::<Vec<_>>()));
                }
            }
            Hir::alternation(branches)
        }
        HirKind::Empty | HirKind::Look(_) => regex.clone(),
        HirKind::Repetition(repetition) => {
            Hir::repetition(repetition.with(as_characters(&repetition.sub)))
        }
        HirKind::Capture(capture) => Hir::capture(Capture {
            index: capture.index,
            name: None,
            sub: Box::new(as_characters(&capture.sub)),
        }),
        HirKind::Concat(parts) => Hir::concat(all(parts)),
        HirKind::Alternation(branches) => Hir::alternation(all(branches)),
    }
}

fn class(ranges: &[(u8, u8)]) -> Hir {
    let mut class = ClassUnicode::empty();
    for &(low, high) in ranges {
        class.push(ClassUnicodeRange::new(low.into(), high.into()));
    }
    Hir::class(Class::Unicode(class))
}
