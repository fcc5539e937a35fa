//! Characters that word processors, web pages and other keyboards put in place of ASCII.

/// The printable ASCII, which the full-width forms from U+FF01 on repeat in order.
const PRINTABLE: &str = r##"!"#$%&'()*+,-./0123456789:;<=>?@ABCDEFGHIJKLMNOPQRSTUVWXYZ[\]^_`abcdefghijklmnopqrstuvwxyz{|}~"##;

/// Cyrillic and Greek letters, and the Latin ones that they look like.
const FOREIGN_LETTERS: &str = "аеорсухіјѕАВЕКМНОРСТХοΑΒΕΖΗΙΚΜΝΟΡΤΥΧ";
const LATIN_LETTERS: &str = "aeopcyxijsABEKMHOPCTXoABEZHIKMNOPTYX";

/// The ASCII that a character looks like, or that it is typeset for.
pub fn twin(character: char) -> Option<&'static str> {
    Some(match character {
        '\0'..='\x7f' => return None,
        '\u{a0}' | '\u{2000}'..='\u{200a}' | '\u{202f}' | '\u{205f}' | '\u{3000}' => " ",
        '\u{2010}'..='\u{2015}' | '\u{2212}' | '\u{fe63}' => "-",
        '\u{2018}'..='\u{201b}' | '\u{b4}' | '\u{2bc}' | '\u{2032}' => "'",
        '\u{201c}'..='\u{201f}' | '\u{2033}' => "\"",
        '\u{37e}' => ";",
        '\u{2236}' | '\u{a789}' => ":",
        '\u{3001}' | '\u{60c}' => ",",
        '\u{2024}' | '\u{3002}' => ".",
        '\u{d7}' | '\u{2217}' | '\u{22c5}' => "*",
        '\u{f7}' | '\u{2044}' | '\u{2215}' => "/",
        '\u{2216}' => "\\",
        '\u{1c0}' | '\u{2223}' => "|",
        '\u{1c3}' => "!",
        '\u{2c6}' => "^",
        '\u{2dc}' | '\u{223c}' => "~",
        '\u{2039}' | '\u{27e8}' | '\u{3008}' => "<",
        '\u{203a}' | '\u{27e9}' | '\u{3009}' => ">",
        '\u{3010}' => "[",
        '\u{3011}' => "]",
        '\u{2026}' => "...",
        '\u{2192}' => "->",
        '\u{21d2}' => "=>",
        '\u{2260}' => "!=",
        '\u{2264}' => "<=",
        '\u{2265}' => ">=",
        '\u{ff01}'..='\u{ff5e}' => {
            let index = character as usize - 0xff01;
            &PRINTABLE[index..=index]
        }
        _ => {
            let index = FOREIGN_LETTERS.chars().position(|letter| letter == character)?;
            &LATIN_LETTERS[index..=index]
        }
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_tables_line_up() {
        assert!(PRINTABLE.chars().eq('!'..='~'));
        assert_eq!(FOREIGN_LETTERS.chars().count(), LATIN_LETTERS.len());
        assert!(FOREIGN_LETTERS.chars().all(|letter| !letter.is_ascii()));
    }
}
