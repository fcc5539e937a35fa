//! Showing input in messages without letting it drive the terminal.

use alloc::borrow::Cow;
use alloc::format;
use alloc::string::String;
use core::fmt::{self, Write};

/// Characters of a token that a message shows.
const QUOTE_LIMIT: usize = 32;

/// Whether printing the character could move the cursor or reorder the line.
pub fn is_disruptive(character: char) -> bool {
    character.is_control()
        || matches!(character, '\u{61c}' | '\u{200e}' | '\u{200f}' | '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}')
}

/// Whether the character shows nothing of its own.
fn is_invisible(character: char) -> bool {
    let is_filler =
        matches!(character, '\u{115f}' | '\u{1160}' | '\u{2800}' | '\u{3164}' | '\u{ffa0}');
    is_filler
        || !(character.is_ascii_graphic()
            || (character.escape_debug().len() == 1 && character != ' '))
}

/// Whether a character shows something after a letter, as an accent does.
fn is_mark(character: char) -> bool {
    let is_blank = matches!(character, '\u{34f}' | '\u{180b}'..='\u{180f}' | '\u{fe00}'..='\u{fe0f}' | '\u{e0100}'..='\u{e01ef}');
    // Unlike a character, a string escapes a combining mark only at its start.
    let after_letter = String::from_iter(['a', character]);
    !is_blank && character.escape_debug().len() > 1 && after_letter.escape_debug().count() == 2
}

/// The words for a text of nothing but spaces, or tabs, or one line end.
pub fn blank_words(text: &str) -> Option<Cow<'static, str>> {
    let is_all = |blank| !text.is_empty() && text.bytes().all(|byte| byte == blank);
    Some(match text {
        " " => "a space".into(),
        "\t" => "a tab".into(),
        "\n" | "\r\n" | "\r" => "the end of the line".into(),
        _ if is_all(b' ') => format!("{} spaces", text.len()).into(),
        _ if is_all(b'\t') => format!("{} tabs", text.len()).into(),
        _ => return None,
    })
}

/// Text with its disruptive characters escaped.
pub struct Escaped<'a>(pub &'a str);

impl fmt::Display for Escaped<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for character in self.0.chars() {
            match character {
                '\t' => f.write_str("\\t"),
                '\r' => f.write_str("\\r"),
                '\n' => f.write_str("\\n"),
                _ if is_disruptive(character) => write!(f, "\\u{{{:x}}}", u32::from(character)),
                _ => f.write_char(character),
            }?;
        }
        Ok(())
    }
}

/// The start of a text, with all that cannot be seen escaped. It is in backticks, unless it has one.
pub struct Quoted<'a>(pub &'a str);

impl fmt::Display for Quoted<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let is_plain = |byte: u8| matches!(byte, b' '..=b'~') && byte != b'`';
        if self.0.len() <= QUOTE_LIMIT && self.0.bytes().all(is_plain) {
            return ["`", self.0, "`"].into_iter().try_for_each(|part| f.write_str(part));
        }
        let text = self.0.char_indices().nth(QUOTE_LIMIT).map_or(self.0, |(end, _)| &self.0[..end]);
        let cut = if text.len() < self.0.len() { "…" } else { "" };
        let quote = match (text.contains('`'), text.contains('"')) {
            (false, _) => "`",
            (true, false) => "\"",
            (true, true) => "'",
        };
        f.write_str(quote)?;
        for (offset, character) in text.char_indices() {
            let is_seen = !is_invisible(character) || (offset > 0 && is_mark(character));
            if is_seen || character.is_ascii() {
                Escaped(character.encode_utf8(&mut [0; 4])).fmt(f)?;
            } else {
                write!(f, "{}", character.escape_unicode())?;
            }
        }
        write!(f, "{cut}{quote}")
    }
}

/// One character in backticks, or by its code point if it cannot be seen.
pub struct Named(pub char);

impl fmt::Display for Named {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if is_invisible(self.0) {
            write!(f, "U+{:04X}", u32::from(self.0))
        } else {
            Quoted(self.0.encode_utf8(&mut [0; 4])).fmt(f)
        }
    }
}
