//! The patterns of `#[bytes]`. Each byte becomes the character with its number,
//! so the rest of the lexer serves text and bytes alike.

use regex_syntax::hir::{Capture, Class, ClassUnicode, ClassUnicodeRange, Hir, HirKind, Look};
use regex_syntax::utf8::{Utf8Sequence, Utf8Sequences};

pub(super) fn as_characters(regex: &Hir) -> Hir {
    let all = |parts: &[Hir]| parts.iter().map(as_characters).collect();
    match regex.kind() {
        HirKind::Literal(literal) => {
            Hir::literal(String::from_iter(literal.0.iter().copied().map(char::from)).into_bytes())
        }
        HirKind::Class(Class::Bytes(own)) => {
            class(own.iter().map(|range| (range.start(), range.end())))
        }
        // This is under `(?u)`, so it matches the UTF-8 of its characters.
        HirKind::Class(Class::Unicode(own)) => {
            let sequences =
                own.iter().flat_map(|range| Utf8Sequences::new(range.start(), range.end()));
            let bytes = |own: Utf8Sequence| {
                own.as_slice().iter().map(|range| class([(range.start, range.end)])).collect()
            };
            Hir::alternation(sequences.map(bytes).map(Hir::concat).collect())
        }
        // A test sees one byte, which cannot tell a letter beyond ASCII.
        HirKind::Look(Look::WordUnicode) => Hir::look(Look::WordAscii),
        HirKind::Look(Look::WordUnicodeNegate) => Hir::look(Look::WordAsciiNegate),
        HirKind::Empty | HirKind::Look(_) => regex.clone(),
        HirKind::Repetition(own) => Hir::repetition(own.with(as_characters(&own.sub))),
        HirKind::Capture(own) => Hir::capture(Capture {
            index: own.index,
            name: None,
            sub: Box::new(as_characters(&own.sub)),
        }),
        HirKind::Concat(parts) => Hir::concat(all(parts)),
        HirKind::Alternation(branches) => Hir::alternation(all(branches)),
    }
}

fn class(ranges: impl IntoIterator<Item = (u8, u8)>) -> Hir {
    let ranges =
        ranges.into_iter().map(|(low, high)| ClassUnicodeRange::new(low.into(), high.into()));
    Hir::class(Class::Unicode(ClassUnicode::new(ranges)))
}
