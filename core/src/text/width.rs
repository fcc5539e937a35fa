//! How many terminal columns a text takes.

use super::escape::is_invisible;

/// The Wide and Fullwidth ranges of Unicode's East_Asian_Width, joined across
/// unassigned code points. A crate for this would be in every user's build.
#[rustfmt::skip]
const WIDE: &[(u32, u32)] = &[
    (0x1100, 0x115F), (0x231A, 0x231B), (0x2329, 0x232A), (0x23E9, 0x23EC), (0x23F0, 0x23F0),
    (0x23F3, 0x23F3), (0x25FD, 0x25FE), (0x2614, 0x2615), (0x2648, 0x2653), (0x267F, 0x267F),
    (0x2693, 0x2693), (0x26A1, 0x26A1), (0x26AA, 0x26AB), (0x26BD, 0x26BE), (0x26C4, 0x26C5),
    (0x26CE, 0x26CE), (0x26D4, 0x26D4), (0x26EA, 0x26EA), (0x26F2, 0x26F3), (0x26F5, 0x26F5),
    (0x26FA, 0x26FA), (0x26FD, 0x26FD), (0x2705, 0x2705), (0x270A, 0x270B), (0x2728, 0x2728),
    (0x274C, 0x274C), (0x274E, 0x274E), (0x2753, 0x2755), (0x2757, 0x2757), (0x2795, 0x2797),
    (0x27B0, 0x27B0), (0x27BF, 0x27BF), (0x2B1B, 0x2B1C), (0x2B50, 0x2B50), (0x2B55, 0x2B55),
    (0x2E80, 0x303E), (0x3041, 0x3247), (0x3250, 0x4DBF), (0x4E00, 0xA4C6), (0xA960, 0xA97C),
    (0xAC00, 0xD7A3), (0xF900, 0xFAD9), (0xFE10, 0xFE19), (0xFE30, 0xFE6B), (0xFF01, 0xFF60),
    (0xFFE0, 0xFFE6), (0x16FE0, 0x1B2FB), (0x1F004, 0x1F004), (0x1F0CF, 0x1F0CF), (0x1F18E, 0x1F18E),
    (0x1F191, 0x1F19A), (0x1F200, 0x1F320), (0x1F32D, 0x1F335), (0x1F337, 0x1F37C), (0x1F37E, 0x1F393),
    (0x1F3A0, 0x1F3CA), (0x1F3CF, 0x1F3D3), (0x1F3E0, 0x1F3F0), (0x1F3F4, 0x1F3F4), (0x1F3F8, 0x1F43E),
    (0x1F440, 0x1F440), (0x1F442, 0x1F4FC), (0x1F4FF, 0x1F53D), (0x1F54B, 0x1F54E), (0x1F550, 0x1F567),
    (0x1F57A, 0x1F57A), (0x1F595, 0x1F596), (0x1F5A4, 0x1F5A4), (0x1F5FB, 0x1F64F), (0x1F680, 0x1F6C5),
    (0x1F6CC, 0x1F6CC), (0x1F6D0, 0x1F6D2), (0x1F6D5, 0x1F6DF), (0x1F6EB, 0x1F6EC), (0x1F6F4, 0x1F6FC),
    (0x1F7E0, 0x1F7F0), (0x1F90C, 0x1F93A), (0x1F93C, 0x1F945), (0x1F947, 0x1F9FF), (0x1FA70, 0x1FAFF),
    (0x20000, 0x3FFFD),
];

const JOINER: char = '\u{200d}';
/// Asks for the character before it to be drawn as an emoji, which is wide.
const EMOJI_SELECTOR: char = '\u{fe0f}';

/// The columns that a terminal gives a text. A sequence that is drawn as one emoji takes two.
#[inline]
pub fn text_width(text: &str) -> usize {
    let mut total = 0;
    // The columns of the emoji that the last characters make, if they may make one.
    let (mut emoji, mut follows_joiner) = (None, false);
    for character in text.chars() {
        let is_skin_tone = matches!(character, '\u{1f3fb}'..='\u{1f3ff}');
        let own = width(character);
        match emoji {
            Some(columns)
                if character == EMOJI_SELECTOR
                    || is_skin_tone
                    || (follows_joiner && is_pictograph(character)) =>
            {
                (total, emoji) = (total + 2 - columns, Some(2));
            }
            _ if own == 0 => {}
            _ => {
                let is_keycap = matches!(character, '#' | '*' | '0'..='9');
                emoji = (is_keycap || is_pictograph(character)).then_some(own);
                total += own;
            }
        }
        follows_joiner = character == JOINER;
    }
    total
}

/// Whether it lies in one of the blocks of symbols that emoji are made of.
#[inline]
fn is_pictograph(character: char) -> bool {
    matches!(character, '©' | '®' | '\u{203c}'..='\u{2b55}' | '\u{1f000}'..='\u{1faff}')
}

#[inline]
fn width(character: char) -> usize {
    let is_private = matches!(character, '\u{e000}'..='\u{f8ff}' | '\u{f0000}'..);
    let joins_its_syllable = matches!(character, '\u{1160}'..='\u{11ff}');
    if joins_its_syllable || (is_invisible(character) && !character.is_whitespace() && !is_private)
    {
        return 0;
    }
    let code = u32::from(character);
    1 + usize::from(WIDE.iter().any(|&(low, high)| (low..=high).contains(&code)))
}

#[cfg(test)]
mod tests {
    use unicode_width::{UnicodeWidthChar, UnicodeWidthStr};

    #[test]
    fn agrees_with_unicode_width_on_emoji_sequences() {
        let emoji = [
            "👍🏽",
            "👩‍💻",
            "❤️",
            "❤",
            "👨‍👩‍👧‍👦",
            "👩🏽‍🚀",
            "🏳️‍🌈",
            "❤️‍🔥",
            "☝🏽",
            "1️⃣",
            "🇳🇴",
            "🏃‍♀️",
            "©️",
            "a\u{fe0f}",
        ];
        for first in emoji {
            for second in emoji {
                let text = std::format!("x{first}{second}1 {first}");
                assert_eq!(super::text_width(&text), text.width(), "{text:?}");
            }
        }
    }

    #[test]
    fn agrees_with_unicode_width_on_common_scripts() {
        let blocks = [
            ' '..='~',
            'À'..='ͷ',
            'А'..='ӿ',
            'ก'..='ฺ',
            '\u{2000}'..='\u{200d}',
            'ぁ'..='ゖ',
            '一'..='鿿',
            '가'..='힣',
            '！'..='ﾝ',
            '🌀'..='🙏',
        ];
        for character in blocks.into_iter().flatten() {
            assert_eq!(Some(super::width(character)), character.width(), "{character:?}");
        }
    }
}
