//! The many ways in which people type an arrow, a bar, a quote or the empty text.

use unicode_width::UnicodeWidthChar;

/// These are arrows wherever they stand. A longer one comes before its own ending.
pub const ARROWS: [&str; 11] = ["--->", "-->", "->", "→", "::=", "⟼", "⟶", "↦", "–>", "—>", "−>"];
/// These are terminals in many grammars, so they are arrows only in a file that has no other.
/// The last is what Word and PowerPoint leave of an arrow in their symbol font.
pub const WEAK_ARROWS: [&str; 11] =
    ["==>", "=>", "⇒", "⟹", "➔", "➝", "🡪", ":=", "=", ":", "\u{f0e0}"];

#[rustfmt::skip]
pub const EMPTY_SIGNS: [&str; 16] = [
    "ε", "ϵ", "ɛ", "Ɛ", "𝜀", "𝜖", "ℇ", "Є", "є", "eps", "EPS", "epsilon", "Epsilon", "EPSILON",
    "<empty>", "%empty",
];
/// These are the empty text only as a whole alternative. Beside other symbols, they belong to
/// the lambda calculus and to set theory.
pub const LONE_EMPTY_SIGNS: [&str; 5] = ["λ", "Λ", "∈", "∊", "lambda"];

pub fn is_empty_sign(word: &str) -> bool {
    EMPTY_SIGNS.contains(&word) || LONE_EMPTY_SIGNS.contains(&word)
}

pub fn is_ellipsis(word: &str) -> bool {
    word == "…" || word.len() > 1 && word.bytes().all(|byte| byte == b'.')
}

pub fn is_bar(character: char) -> bool {
    matches!(character, '|' | '∣' | '│' | '｜')
}

/// The length of two bars in a row at the start of a text.
pub fn double_bar(text: &str) -> Option<usize> {
    Some(text.len() - text.strip_prefix(is_bar)?.strip_prefix(is_bar)?.len())
}

pub fn is_bar_or_quote(character: char) -> bool {
    is_bar(character) || closing_quotes(character).is_some()
}

pub fn is_prime(character: char) -> bool {
    matches!(character, '\'' | '’' | '′' | '´')
}

/// An accent or a joiner, which belongs to the character before it.
pub fn is_mark(character: char) -> bool {
    character.width() == Some(0)
}

/// Pasted text brings spaces of no width with it.
pub fn is_blank(character: char) -> bool {
    character.is_whitespace() || matches!(character, '\u{200b}' | '\u{2060}' | '\u{feff}')
}

/// Such as `S`, `E'`, `A1` or `A_1`.
pub fn is_letter_name(name: &str) -> bool {
    let mut characters = name.chars();
    characters.next().is_some_and(char::is_uppercase)
        && characters.all(|next| matches!(next, '\'' | '`' | '_') || next.is_numeric())
}

/// The length of the run of such characters at the start of a text.
pub fn run_length(text: &str, is_part: impl Fn(char) -> bool) -> usize {
    text.len() - text.trim_start_matches(is_part).len()
}

/// The length of a name in angle brackets, such as `<if statement>`, at the start of a text.
pub fn angled_name(text: &str) -> Option<usize> {
    let inner = text.strip_prefix('<').filter(|inner| inner.starts_with(char::is_alphabetic))?;
    let is_part = |next: char| {
        next.is_alphanumeric() || is_mark(next) || is_prime(next) || " -_".contains(next)
    };
    let (name, rest) = inner.split_at(run_length(inner, is_part));
    (rest.starts_with('>') && !name.ends_with(' ')).then_some(name.len() + 2)
}

/// Word processors curl quotes, and not always the right way.
fn closing_quotes(opener: char) -> Option<&'static [char]> {
    match opener {
        '\'' => Some(&['\'']),
        '"' => Some(&['"']),
        '‘' | '’' => Some(&['’', '‘', '\'']),
        '“' | '”' | '„' => Some(&['”', '“', '"']),
        _ => None,
    }
}

/// The terminal in quotes that a text starts with, and its length with the quotes.
/// It must end on its line.
pub fn quoted(text: &str) -> Option<(String, usize)> {
    let mut characters = text.chars();
    let closers = closing_quotes(characters.next()?)?;
    let mut terminal = String::new();
    // The standards of EBNF have no escapes, so they write `'\'`, and Wirth writes `"""`.
    if let [quote @ (b'\'' | b'"'), only, closer, after @ ..] = text.as_bytes()
        && quote == closer
        && (*only == b'\\' || only == quote)
        && after.first().is_none_or(|next| next.is_ascii_whitespace() || b"|,;.)]}".contains(next))
    {
        return Some((char::from(*only).to_string(), 3));
    }
    loop {
        match characters.next().filter(|&next| next != '\n')? {
            '\\' => {
                let (character, rest) = escape(characters.as_str());
                terminal.push(character);
                characters = rest.chars();
            }
            next if closers.contains(&next) => {
                return Some((terminal, text.len() - characters.as_str().len()));
            }
            next => terminal.push(next),
        }
    }
}

/// What a backslash before `text` stands for, and the rest. With no known escape, it is itself.
pub fn escape(text: &str) -> (char, &str) {
    let code_point = || {
        let (character, rest) = hexadecimal(text.strip_prefix("u{")?)?;
        Some((character, rest.strip_prefix('}')?))
    };
    match text.chars().next() {
        Some('n') => ('\n', &text[1..]),
        Some('r') => ('\r', &text[1..]),
        Some('t') => ('\t', &text[1..]),
        Some('0') if !text[1..].starts_with(|next: char| next.is_ascii_digit()) => {
            ('\0', &text[1..])
        }
        Some(same @ ('\\' | '\'' | '"')) => (same, &text[1..]),
        _ => code_point().unwrap_or(('\\', text)),
    }
}

/// The offset of the first backslash that starts no escape in `literal`, which has its quotes.
pub fn unknown_escape(literal: &str) -> Option<usize> {
    let mut rest = literal;
    loop {
        let after = rest.split_once('\\')?.1;
        rest = escape(after).1;
        if rest.len() == after.len() {
            return Some(literal.len() - after.len() - 1);
        }
    }
}

/// The character whose code a text starts with, and the rest.
pub fn hexadecimal(text: &str) -> Option<(char, &str)> {
    let (digits, rest) = text.split_at(run_length(text, |digit| digit.is_ascii_hexdigit()));
    Some((char::from_u32(u32::from_str_radix(digits, 16).ok()?)?, rest))
}

/// Books number their productions: `1.`, `1)`, `1:`, `(1)` or `[1a]`.
pub fn without_number(line: &str) -> &str {
    let digits = line.strip_prefix(['(', '[']).unwrap_or(line);
    let mut rest = digits.trim_start_matches(|next: char| next.is_ascii_digit());
    let is_numbered = rest.len() < digits.len();
    if line.starts_with('[') {
        rest = rest.strip_prefix(|next: char| next.is_ascii_lowercase()).unwrap_or(rest);
    }
    match rest.strip_prefix(['.', ')', ':', ']']) {
        Some(rule) if is_numbered && !rest.starts_with("::=") => rule.trim_start_matches(is_blank),
        _ => line,
    }
}

/// For `#[scan]`: the length of a `/* */` comment.
pub fn block_comment(text: &str) -> Result<usize, &'static str> {
    text[2..].find("*/").map(|length| length + 4).ok_or("this comment is never closed")
}
