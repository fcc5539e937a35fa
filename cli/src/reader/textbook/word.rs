//! A rule as a flat list of words, which the passes refine.

use std::ops::Range;

use crate::reader::signs::is_prime;

pub struct FlatRule {
    pub head: Word,
    pub arrow: Range<usize>,
    pub words: Vec<Word>,
}

#[derive(Clone)]
pub struct Word {
    pub text: String,
    pub bytes: Range<usize>,
    pub role: Role,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Role {
    /// A symbol without quotes, or a sign that no pass has given another role yet.
    Bare,
    Quoted,
    /// A set of characters, such as `[a-z]`.
    Class,
    Bar,
    Open,
    Close,
    Postfix,
}

impl FlatRule {
    /// The words between each two bars, whatever the brackets around them.
    pub fn alternatives(&self) -> impl Iterator<Item = &[Word]> {
        self.words.split(Word::is_bar)
    }
}

impl Word {
    /// Its primes are all written `'`, character for character.
    pub fn new(text: &str, bytes: Range<usize>, role: Role) -> Self {
        Self { text: text[bytes.clone()].replace(is_prime, "'"), bytes, role }
    }

    pub fn is_bar(&self) -> bool {
        self.role == Role::Bar
    }

    pub fn is_bare(&self, text: &str) -> bool {
        self.bare() == Some(text)
    }

    pub fn bare(&self) -> Option<&str> {
        (self.role == Role::Bare).then_some(&self.text)
    }

    /// Whether no blank stands between it and a later word.
    pub fn touches(&self, next: &Self) -> bool {
        self.bytes.end == next.bytes.start
    }

    /// Cuts a bare word into pieces. `length` measures the piece at the start of what is left,
    /// given the character before it.
    pub fn split(&self, text: &str, length: impl Fn(&str, Option<char>) -> usize) -> Vec<Self> {
        let mut pieces = Vec::new();
        let mut rest = self.text.as_str();
        let mut start = self.bytes.start;
        let mut previous = None;
        while !rest.is_empty() {
            let (piece, after) = rest.split_at(length(rest, previous));
            // A prime in the source can be longer than the `'` that stands for it.
            let written = text[start..].chars().take(piece.chars().count());
            let end = start + written.map(char::len_utf8).sum::<usize>();
            pieces.push(Self { text: piece.to_string(), bytes: start..end, role: Role::Bare });
            rest = after;
            start = end;
            previous = piece.chars().next_back();
        }
        pieces
    }
}
