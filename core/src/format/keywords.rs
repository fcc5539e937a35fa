//! Telling keywords from names by a hash table.
//!
//! In a DFA each letter of each keyword is a state. So the lexer's code reads a
//! keyword as the name that it also is, sixteen bytes at a time, and then looks it up here.

use alloc::{vec, vec::Vec};

use super::List;
use super::packed::Packed;

/// With so many slots for each keyword, most names hit an empty one at once.
const SLOTS_PER_KEYWORD: usize = 12;
/// First bytes are told apart by so many values, which makes the two cases of a letter one.
const INITIALS: usize = 32;
/// The bit by which an ASCII letter's cases differ, in each byte.
const CASE_BITS: u128 = u128::from_le_bytes([0x20; Keyword::MAX_LEN]);

#[derive(Clone, Copy, Debug)]
pub struct Keyword {
    /// Its bytes, little-endian, with the bits of `any_case` set.
    pub text: u128,
    /// The case bit of each letter, if its case does not matter.
    pub any_case: u128,
    pub len: u8,
    /// What the lexer's code gives for it: the first half of a [`Found`](super::Found).
    pub code: u16,
}

impl Keyword {
    pub const MAX_LEN: usize = 16;

    /// Returns `None` unless the text is short, and ASCII.
    pub fn new(text: &str, ignores_case: bool, code: u16) -> Option<Self> {
        let mut bytes = [0; Self::MAX_LEN];
        bytes.get_mut(..text.len()).filter(|_| text.is_ascii())?.copy_from_slice(text.as_bytes());
        let case_bit = |byte: u8| if ignores_case && byte.is_ascii_alphabetic() { 0x20 } else { 0 };
        let any_case = u128::from_le_bytes(bytes.map(case_bit));
        let len = text.len().try_into().ok()?;
        Some(Self { text: u128::from_le_bytes(bytes) | any_case, any_case, len, code })
    }
}

/// The keywords that are special cases of one pattern.
#[derive(Clone, Debug)]
pub struct KeywordTable {
    /// By the low bits of a first byte: a bit for the length of each keyword that starts so.
    /// It turns most names away before their hash is known.
    pub lengths: Packed<u16>,
    /// Indices into `keywords`. One that finds its slot taken has the next free one.
    pub slots: Packed<Option<u16>>,
    /// A hash has this many bits.
    pub bits: u32,
    pub keywords: List<Keyword>,
}

impl KeywordTable {
    pub fn new(keywords: Vec<Keyword>) -> Self {
        let bits = (keywords.len() * SLOTS_PER_KEYWORD).next_power_of_two().ilog2().max(1);
        // The room after the last hash spares the search from wrapping around.
        let mut slots = vec![None; (1 << bits) + keywords.len()];
        let mut lengths = [0; INITIALS];
        for (index, keyword) in (0..).zip(&keywords) {
            lengths[usize::from(keyword.text.to_le_bytes()[0]) % INITIALS] |=
                1 << (keyword.len - 1);
            let mut slot = hash(keyword.text, bits);
            while slots[slot].is_some() {
                slot += 1;
            }
            slots[slot] = Some(index);
        }
        Self {
            lengths: Packed::new(&lengths),
            slots: Packed::new(&slots),
            bits,
            keywords: keywords.into(),
        }
    }

    /// The code of the keyword that is `bytes[start..end]`, if there is one.
    #[inline(always)]
    pub fn find(&self, bytes: &[u8], start: usize, end: usize) -> Option<u16> {
        let rest = bytes.get(start..)?;
        let len = end.wrapping_sub(start);
        let lengths = self.lengths.get(usize::from(*rest.first()?) % INITIALS);
        if !(1..=Keyword::MAX_LEN).contains(&len) || lengths >> (len - 1) & 1 == 0 {
            return None;
        }
        let chunk = rest.first_chunk().copied().unwrap_or_else(|| padded(rest));
        let word = u128::from_le_bytes(chunk) & (u128::MAX >> (8 * (Keyword::MAX_LEN - len)));
        let mut slot = hash(word, self.bits);
        loop {
            let keyword = &self.keywords[usize::from(self.slots.get(slot)?)];
            if word | keyword.any_case == keyword.text && usize::from(keyword.len) == len {
                return Some(keyword.code);
            }
            slot += 1;
        }
    }
}

/// The last few bytes of a text, and then zeros.
#[cold]
fn padded(bytes: &[u8]) -> [u8; Keyword::MAX_LEN] {
    let mut chunk = [0; Keyword::MAX_LEN];
    chunk[..bytes.len()].copy_from_slice(bytes);
    chunk
}

/// The top bits of a product with 2⁶⁴ divided by the golden ratio. It is blind to case.
#[inline(always)]
#[expect(clippy::cast_possible_truncation, reason = "it folds the halves, and keeps under 16 bits")]
fn hash(word: u128, bits: u32) -> usize {
    let word = word | CASE_BITS;
    let folded = word as u64 ^ ((word >> 64) as u64).rotate_left(3);
    (folded.wrapping_mul(0x9E37_79B9_7F4A_7C15) >> (64 - bits)) as usize
}

#[cfg(test)]
mod tests {
    use std::string::String;

    use super::*;

    #[test]
    fn finds_what_a_plain_search_finds() {
        let mut random = fastrand::Rng::with_seed(1);
        let mut word = |most| -> String {
            (0..random.usize(1..most))
                .map(|_| char::from(random.choice(*b"aaaaaA@`\0").unwrap()))
                .collect()
        };
        let words: Vec<String> = (0..300).map(|_| word(17)).collect();
        let keywords =
            (0..).zip(&words).map(|(code, word)| Keyword::new(word, code % 2 == 1, code));
        let table = KeywordTable::new(keywords.map(Option::unwrap).collect());
        for _ in 0..5000 {
            let wanted = word(19);
            let after = word(30);
            let expected = (0..).zip(&words).find(|&(code, word)| {
                *word == wanted || (code % 2 == 1 && word.eq_ignore_ascii_case(&wanted))
            });
            let text = [" ", &wanted, &after].concat();
            assert_eq!(
                table.find(text.as_bytes(), 1, 1 + wanted.len()),
                expected.map(|(code, _)| code)
            );
        }
    }
}
