//! Finding the end of a piece of C, or of a language with C's comments and strings.

use crate::reader::signs::{hexadecimal, run_length};

type Length = Result<usize, &'static str>;

/// From the start of an action to its closing brace. C also writes braces as `<%` and `%>`,
/// but as in Bison, only a real `}` ends the action.
pub fn action_length(text: &str) -> Length {
    let mut code = Code::new(text);
    let mut depth = 0_isize;
    while let Some(byte) = code.next_significant() {
        match byte {
            b'{' => depth += 1,
            b'}' if depth <= 1 => return Ok(code.offset),
            b'}' => depth -= 1,
            // In `<<%`, the second `<` belongs to the shift.
            b'<' if code.eat(b'<') => {}
            b'<' if code.eat(b'%') => depth += 1,
            b'%' if code.eat(b'>') => depth -= 1,
            _ => {}
        }
    }
    Err("this `{` is never closed")
}

pub fn prologue_length(text: &str) -> Length {
    let mut code = Code::new(text);
    while let Some(byte) = code.next_significant() {
        if byte == b'%' && code.eat(b'}') {
            return Ok(code.offset);
        }
    }
    Err("this `%{` is never closed by `%}`")
}

/// A type in angle brackets, such as `<std::vector<int>>`.
pub fn tag_length(text: &str) -> Length {
    let mut depth = 0;
    for (offset, character) in text.char_indices() {
        match character {
            '<' => depth += 1,
            '>' if text[..offset].ends_with('-') => {}
            '>' if depth == 1 => return Ok(offset + 1),
            '>' => depth -= 1,
            _ => {}
        }
    }
    Err("this `<` is never closed")
}

/// A cursor in C code. As C does, it joins a line that ends in a backslash to the next one.
#[derive(Clone, Copy)]
struct Code<'a> {
    bytes: &'a [u8],
    offset: usize,
}

impl<'a> Code<'a> {
    fn new(text: &'a str) -> Self {
        Self { bytes: text.as_bytes(), offset: 0 }
    }

    fn next_byte(&mut self) -> Option<u8> {
        loop {
            let (&byte, rest) = self.bytes[self.offset..].split_first()?;
            self.offset += 1;
            if byte != b'\\' {
                return Some(byte);
            }
            let blanks = rest.iter().take_while(|next| b" \t\r\x0b\x0c".contains(next)).count();
            if rest.get(blanks) != Some(&b'\n') {
                return Some(byte);
            }
            self.offset += blanks + 1;
        }
    }

    /// Consumes the next byte if it is `wanted`.
    fn eat(&mut self, wanted: u8) -> bool {
        let mut ahead = *self;
        let is_next = ahead.next_byte() == Some(wanted);
        if is_next {
            *self = ahead;
        }
        is_next
    }

    /// The next byte outside comments and literals.
    fn next_significant(&mut self) -> Option<u8> {
        loop {
            match self.next_byte()? {
                b'/' if self.eat(b'*') => while !(self.next_byte()? == b'*' && self.eat(b'/')) {},
                b'/' if self.eat(b'/') => while self.next_byte()? != b'\n' {},
                // Outside a literal, `\'` opens none. Else each one in a line would search it again.
                b'\\' if self.eat(b'\'') || self.eat(b'"') => {}
                // A quote with no partner on its line is part of a number or a lifetime.
                quote @ (b'"' | b'\'') => *self = self.after_literal(quote).unwrap_or(*self),
                byte => return Some(byte),
            }
        }
    }

    /// The cursor after the closing quote, if that is on this line.
    fn after_literal(mut self, quote: u8) -> Option<Self> {
        loop {
            match self.next_byte()? {
                b'\n' => return None,
                b'\\' => _ = self.next_byte(),
                byte if byte == quote => return Some(self),
                _ => {}
            }
        }
    }
}

/// The text of one of C's literals, which is given with its quotes.
pub fn unescape(literal: &str) -> Result<String, &'static str> {
    let mut text = String::new();
    let mut rest = &literal[1..literal.len() - 1];
    while let Some((plain, escape)) = rest.split_once('\\') {
        let (character, after) = escaped(escape).ok_or("this literal has an unknown escape")?;
        text += plain;
        text.push(character);
        rest = after;
    }
    Ok(text + rest)
}

/// What the text after a backslash stands for, and the rest of it.
fn escaped(text: &str) -> Option<(char, &str)> {
    let mut characters = text.chars();
    let character = match characters.next()? {
        '0'..='7' => {
            let (digits, rest) = text.split_at(run_length(text, |next| next.is_digit(8)).min(3));
            return Some((char::from_u32(u32::from_str_radix(digits, 8).ok()?)?, rest));
        }
        'x' => return hexadecimal(&text[1..]),
        letter @ ('u' | 'U') => {
            let (digits, rest) = text[1..].split_at_checked(if letter == 'u' { 4 } else { 8 })?;
            return Some((hexadecimal(digits).filter(|(_, left)| left.is_empty())?.0, rest));
        }
        'a' => '\u{7}',
        'b' => '\u{8}',
        't' => '\t',
        'n' => '\n',
        'v' => '\u{b}',
        'f' => '\u{c}',
        'r' => '\r',
        same @ ('\\' | '\'' | '"' | '?') => same,
        _ => return None,
    };
    Some((character, characters.as_str()))
}
