//! Cutting the lines of a body into words, bars and quoted terminals.

use std::collections::BTreeSet;
use std::ops::Range;

use super::lines::{Outline, arrow_at};
use super::messages;
use super::word::{FlatRule, Role, Word};
use crate::reader::messages::{Result, Warnings, syntax};
use crate::reader::options::Comments;
use crate::reader::signs::{
    ARROWS, angled_name, double_bar, is_bar, is_blank, is_mark, is_prime, quoted, run_length,
};
use crate::reader::tree::Heads;

enum Token {
    Word,
    Quote,
    Bar,
    Arrow,
    Blank,
}

type Tokens = Vec<(Token, Range<usize>)>;

foretoken::grammar! {
    /// It accepts any line, since a comment can hold anything.
    struct Line;

    token BLANK = r"[\s\u{200b}\u{2060}\u{feff}]+";
    token COMMENT = r"/\*([^*]|\*+[^*/])*\*+/";
    token ARROW = r"-{1,3}>|[–—−]>|::=|[→⟼⟶↦]";
    token BAR = r"[|∣│｜]";
    #[scan(quote_length)]
    token QUOTE = r#"['"‘’“”„]"#;
    // These two differ only in how they take a `'` after a letter.
    #[contextual] #[scan(part_length::<true>)]
    token PART_WITH_PRIMES = r#"[^\s\u{200b}\u{2060}\u{feff}→⟼⟶↦|∣│｜'"‘’“”„]"#;
    #[contextual] #[scan(part_length::<false>)]
    token PART = r#"[^\s\u{200b}\u{2060}\u{feff}→⟼⟶↦|∣│｜'"‘’“”„]"#;

    pub with_primes: Tokens = @spanned(token<PART_WITH_PRIMES>)*;
    pub without_primes: Tokens = @spanned(token<PART>)*;
    token<PIECE>: Token =
        | #[greedy] PIECE+ => { Token::Word }
        | QUOTE => { Token::Quote }
        | BAR => { Token::Bar }
        | ARROW => { Token::Arrow }
        | (BLANK | COMMENT) => { Token::Blank };
}

/// A quote that is not closed is a token by itself.
fn quote_length(text: &str) -> std::result::Result<usize, &'static str> {
    Ok(quoted(text).map_or_else(|| first_character(text).len(), |(_, length)| length))
}

/// A character or a name in angle brackets, with its primes.
fn part_length<const HAS_PRIMED_HEADS: bool>(
    text: &str,
) -> std::result::Result<usize, &'static str> {
    let name = angled_name(text);
    let length = name.unwrap_or(first_character(text).len());
    let rest = &text[length..];
    let takes_prime = name.is_some()
        || text.starts_with(|character: char| character.is_alphanumeric() || is_mark(character));
    // In `'('E')'` the mark after E opens a quote, and in `TE'` it is a prime.
    let opens_quote =
        || !HAS_PRIMED_HEADS && quoted(rest).is_some_and(|(terminal, _)| !terminal.contains(' '));
    let is_double_prime =
        || rest.strip_prefix('"').is_some_and(|after| after.is_empty() || after.starts_with(' '));
    Ok(match takes_prime {
        true if HAS_PRIMED_HEADS && is_double_prime() => length + 1,
        true if !opens_quote() => length + run_length(rest, is_prime),
        _ => length,
    })
}

fn first_character(text: &str) -> &str {
    &text[..text.chars().next().map_or(0, char::len_utf8)]
}

pub fn cut(
    text: &str,
    outlines: Vec<Outline>,
    heads: &Heads,
    comments: Option<Comments>,
    warnings: &mut Warnings,
) -> Result<Vec<FlatRule>> {
    let lines = outlines.iter().flat_map(|outline| &outline.lines);
    let words = lines.flat_map(|line| {
        text[line.clone()].split_whitespace().take_while(|word| comment_sign(word).is_none())
    });
    let reader = WordReader {
        text,
        comments,
        symbols: words.chain(heads.iter().map(String::as_str)).collect(),
        has_primed_heads: heads.iter().any(|head| head.contains(['\'', '"'])),
        has_angled_heads: heads.iter().any(|head| angled_name(head).is_some()),
    };
    outlines.into_iter().map(|outline| reader.rule(outline, warnings)).collect()
}

struct WordReader<'a> {
    text: &'a str,
    comments: Option<Comments>,
    /// The words that are surely no part of a comment.
    symbols: BTreeSet<&'a str>,
    has_primed_heads: bool,
    has_angled_heads: bool,
}

impl WordReader<'_> {
    fn rule(&self, outline: Outline, warnings: &mut Warnings) -> Result<FlatRule> {
        let mut words = Vec::<Word>::new();
        let mut joined = None;
        let starts_below = outline.lines[0].is_empty();
        let arrow = &self.text[outline.arrow.clone()];
        for (index, mut line) in outline.lines.into_iter().enumerate() {
            let rest = &self.text[line.clone()];
            let is_open = words.last().is_none_or(Word::is_bar);
            let repeated_arrow = arrow_at(rest, &ARROWS).or(arrow_at(rest, &[arrow]));
            if let Some(length) = repeated_arrow.filter(|_| index > 0) {
                words.push(Word::new(self.text, line.start..line.start + length, Role::Bar));
                line.start += length;
            } else if starts_below && index == 1 && rest.starts_with(is_bar) {
                warnings.push(messages::leading_bar(&outline.arrow));
            } else if starts_below
                && index == 2
                && !is_open
                && !rest.starts_with(is_bar)
                && rest != ";"
            {
                return Err(messages::line_without_bar(&line));
            } else if index > 0 && !is_open && !rest.starts_with([';', '.', '/']) {
                joined.get_or_insert(line.clone());
            }
            self.line(line, &mut words)?;
        }
        // Some books give each alternative a line, and have no bars.
        if let Some(line) = joined.filter(|_| !words.iter().any(Word::is_bar)) {
            warnings.push(messages::line_joined(&line));
        }
        // `=` and `:` are terminals in many grammars that have them as arrows.
        let is_arrow = |word: &&Word| word.is_bare(arrow) && !["=", ":", ":="].contains(&arrow);
        match words.iter().find(is_arrow) {
            Some(second) => Err(messages::second_arrow(&second.bytes)),
            None => Ok(FlatRule { head: outline.head, arrow: outline.arrow, words }),
        }
    }

    fn line(&self, line: Range<usize>, words: &mut Vec<Word>) -> Result<()> {
        let source = &self.text[line.clone()];
        let tokens = match self.has_primed_heads {
            true => Line.with_primes().parse(source),
            false => Line.without_primes().parse(source),
        };
        for (token, span) in tokens.map_err(|error| syntax(&error, "quote it"))? {
            let bytes = line.start + span.start..line.start + span.end;
            let rest = &source[span.start..];
            match token {
                Token::Blank => {}
                Token::Arrow => return Err(messages::second_arrow(&bytes)),
                Token::Bar => match double_bar(rest) {
                    Some(length) => {
                        return Err(messages::double_bar(&(bytes.start..bytes.start + length)));
                    }
                    None => words.push(Word::new(self.text, bytes, Role::Bar)),
                },
                Token::Quote => {
                    let (text, _) = quoted(rest).ok_or_else(|| messages::unclosed_quote(&bytes))?;
                    words.push(Word { text, bytes, role: Role::Quoted });
                }
                Token::Word => {
                    let opens_alternative = words.last().is_none_or(Word::is_bar);
                    if source[..span.start].ends_with(is_blank)
                        && self.starts_comment(bytes.start, rest, opens_alternative)?
                    {
                        break;
                    }
                    words.extend(self.word(bytes));
                }
            }
        }
        Ok(())
    }

    /// Where no head is in angle brackets, `<a b>` is two words.
    fn word(&self, bytes: Range<usize>) -> Vec<Word> {
        let word = Word::new(self.text, bytes, Role::Bare);
        if self.has_angled_heads {
            return vec![word];
        }
        let mut parts =
            word.split(self.text, |rest, _| run_length(rest, |next| next != ' ').max(1));
        parts.retain(|part| part.text != " ");
        parts
    }

    /// `#` and `//` are terminals in many books, so only what follows tells a comment.
    fn starts_comment(&self, start: usize, rest: &str, opens_alternative: bool) -> Result<bool> {
        let Some(sign) = comment_sign(rest) else { return Ok(false) };
        if let Some(comments) = self.comments {
            return Ok(comments == Comments::Anywhere);
        }
        let after = rest[sign.len()..].trim_start_matches(is_blank);
        if after.starts_with(is_bar) || after.is_empty() && (opens_alternative || sign == "#") {
            return Ok(false);
        }
        let is_symbol = |word: &str| self.symbols.contains(word);
        let is_prose = |word: &str| {
            let letters = word.chars().filter(|letter| letter.is_alphabetic()).count();
            !is_symbol(word) && (letters >= 3 || sign == "//")
        };
        let goes_on =
            after.contains(is_bar) && after.split_whitespace().next().is_some_and(is_symbol);
        if !goes_on && after.split_whitespace().any(is_prose) {
            return Ok(true);
        }
        Err(messages::comment_or_terminal(start, sign))
    }
}

fn comment_sign(text: &str) -> Option<&'static str> {
    ["#", "//"].into_iter().find(|sign| text.starts_with(sign))
}
