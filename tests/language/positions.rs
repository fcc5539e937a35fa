//! `LineIndex`, against a walk over the characters.

use foretoken::{ColumnUnit, LineColumn, LineIndex};

#[test]
fn places_convert_both_ways() {
    let mut random = fastrand::Rng::with_seed(0);
    for round in 0..60 {
        // Half of the texts have lines that are longer than a block of the index.
        let pieces =
            &["a", "é", "€", "😀", "\n", "\r\n", "\r "][..if round % 2 == 0 { 7 } else { 4 }];
        let text: String =
            (0..random.usize(..600)).map(|_| *random.choice(pieces).unwrap()).collect();
        let widths: [fn(char) -> usize; 3] = [char::len_utf8, |_| 1, char::len_utf16];
        for (unit, width) in
            [ColumnUnit::Byte, ColumnUnit::Char, ColumnUnit::Utf16].into_iter().zip(widths)
        {
            let index = LineIndex::new(&text, unit);
            let mut place = LineColumn::default();
            for (offset, character) in text.char_indices().chain([(text.len(), '.')]) {
                assert_eq!(
                    [index.position(offset), index.position(offset + character.len_utf8() - 1)],
                    [place; 2]
                );
                let ends_crlf = character == '\n' && text[..offset].ends_with('\r');
                assert_eq!(index.offset(place), offset - usize::from(ends_crlf));
                match character {
                    '\r' if text[offset..].starts_with("\r\n") => {}
                    '\r' | '\n' => place = LineColumn { line: place.line + 1, column: 0 },
                    _ => place.column += width(character),
                }
            }
        }
    }
}

#[test]
fn a_place_that_does_not_exist_is_the_nearest_before_it() {
    let index = LineIndex::new("😀\r\n\nab", ColumnUnit::Utf16);
    let offset = |line, column| index.offset(LineColumn { line, column });
    assert_eq!([offset(0, 1), offset(0, usize::MAX), offset(9, 0)], [0, 4, 9]);
    assert_eq!(index.position(usize::MAX), LineColumn { line: 2, column: 2 });
    assert_eq!((index.line(1), index.line(3)), (Some(6..6), None));
    assert_eq!(index.split(0..8).collect::<Vec<_>>(), [0..4, 7..8]);
}
