//! The mistakes, each at a random place.

use std::ops::Range;

use harness::random::Random;

use crate::{File, Language};

/// Some bytes of a file, and what takes their place.
pub struct Mistake {
    pub span: Range<usize>,
    pub text: String,
}

/// It gives `None` if the file has no place for it.
type Maker = fn(&Language, &File, &mut Random) -> Option<Mistake>;

pub const KINDS: [(&str, Maker); 5] = [
    ("a foreign comment", foreign_comment),
    ("a stray phrase", stray_phrase),
    ("a missing closer", missing_closer),
    ("a half-typed line", half_typed_line),
    ("a cut-off file", cut_off),
];

/// A line of the file's own prose, as a comment of another language, before a line that starts with a token.
fn foreign_comment(language: &Language, file: &File, random: &mut Random) -> Option<Mistake> {
    let ((opener, closer), prose) =
        (random.pick(&language.foreign_comments), line_of_prose(file, random)?);
    new_line(file, random, &format!("{opener} {prose}{closer}"))
}

/// One to four words of that prose, on a line of their own or at the end of one.
fn stray_phrase(_: &Language, file: &File, random: &mut Random) -> Option<Mistake> {
    let words: Vec<&str> = line_of_prose(file, random)?.split_whitespace().collect();
    let phrase = words[random.below(words.len())..]
        .iter()
        .take(1 + random.below(4))
        .copied()
        .collect::<Vec<_>>()
        .join(" ");
    if random.one_in(2) {
        return new_line(file, random, &phrase);
    }
    let end = token(file, random, |span| file.text[span.end..].starts_with(['\r', '\n']))?.end;
    Some(Mistake { span: end..end, text: format!(" {phrase}") })
}

fn missing_closer(_: &Language, file: &File, random: &mut Random) -> Option<Mistake> {
    let span =
        token(file, random, |span| matches!(&file.text[span.clone()], ")" | "]" | "}" | "end"))?;
    Some(Mistake { span, text: String::new() })
}

/// A line ends early, be it within a token.
fn half_typed_line(_: &Language, file: &File, random: &mut Random) -> Option<Mistake> {
    let start = within_token(file, random)?;
    let length = file.text[start..].find(['\r', '\n']).filter(|&length| length > 0)?;
    Some(Mistake { span: start..start + length, text: String::new() })
}

fn cut_off(_: &Language, file: &File, random: &mut Random) -> Option<Mistake> {
    Some(Mistake { span: within_token(file, random)?..file.text.len(), text: String::new() })
}

fn within_token(file: &File, random: &mut Random) -> Option<usize> {
    let token = token(file, random, |_| true)?;
    Some(token.start + 1 + random.below(token.len())).filter(|&at| file.text.is_char_boundary(at))
}

fn new_line(file: &File, random: &mut Random, line: &str) -> Option<Mistake> {
    let indent =
        |token: &Range<usize>| file.text[..token.start].rsplit('\n').next().unwrap_or_default();
    let first = token(file, random, |span| indent(span).trim().is_empty())?;
    Some(Mistake { span: first.start..first.start, text: format!("{line}\n{}", indent(&first)) })
}

fn token(
    file: &File,
    random: &mut Random,
    fits: impl Fn(&Range<usize>) -> bool,
) -> Option<Range<usize>> {
    let fitting: Vec<_> = file.tokens.iter().filter(|span| fits(span)).collect();
    (!fitting.is_empty()).then(|| random.pick(&fitting).clone())
}

fn line_of_prose<'a>(file: &'a File, random: &mut Random) -> Option<&'a str> {
    let lines = file.prose.lines().map(|line| line.trim_matches([' ', '\t', '-', '"', '#']));
    let lines: Vec<&str> = lines.filter(|line| line.starts_with(char::is_alphabetic)).collect();
    (!lines.is_empty()).then(|| random.pick(&lines))
}
