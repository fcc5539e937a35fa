//! The manual's rules for which token wins, with each pattern tried on its own.

use std::ops::Range;

use regex::Regex;

use super::Lexeme;
use super::grammar::{Grammar, Token};

/// What each mode skips.
pub const BLANKS: [char; 2] = [' ', '_'];

pub struct Lexer<'a> {
    grammar: &'a Grammar,
    /// By token, then mode: a regex whose first match is its longest, and the characters that may not follow.
    regexes: Vec<[(Regex, String); 2]>,
}

pub struct Cursor<'a> {
    lexer: &'a Lexer<'a>,
    text: &'a str,
    offset: usize,
    /// How often the second mode is entered and not left.
    depth: usize,
}

impl<'a> Lexer<'a> {
    pub fn new(grammar: &'a Grammar) -> Self {
        let compile = |token: &Token| {
            token.patterns.each_ref().map(|pattern| {
                let (source, refused) = match (&token.name, pattern.split_once("(?![")) {
                    (None, _) => (regex::escape(pattern), ""),
                    (_, Some((source, test))) => (source.to_string(), test.trim_end_matches("])")),
                    (_, None) => (pattern.clone(), ""),
                };
                (Regex::new(&format!("^(?:{source})")).unwrap(), refused.to_string())
            })
        };
        Self { grammar, regexes: grammar.tokens.iter().map(compile).collect() }
    }

    /// The length of a token's longest match.
    fn length(&self, token: usize, mode: usize, text: &str) -> Option<usize> {
        let (regex, refused) = &self.regexes[token][mode];
        let is_word = self.grammar.is_contextual && self.grammar.tokens[token].name.is_none();
        let matches = |(start, rest): (&str, &str)| {
            // No pattern here goes on from a letter to a digit or `_`.
            let splits_word = is_word
                && start.ends_with(char::is_alphabetic)
                && rest.starts_with(char::is_alphabetic);
            regex.find(start).is_some_and(|found| found.end() == start.len())
                && !splits_word
                && !rest.starts_with(|next| refused.contains(next))
        };
        (1..=regex.find(text)?.end())
            .rev()
            .find(|&end| text.split_at_checked(end).is_some_and(matches))
    }

    pub fn start(&'a self, text: &'a str) -> Cursor<'a> {
        Cursor { lexer: self, text, offset: 0, depth: 0 }
    }
}

impl Cursor<'_> {
    /// The next token, or the bytes that are none.
    pub fn next(
        &mut self,
        accepts: &dyn Fn(usize) -> bool,
    ) -> Option<Result<Lexeme, Range<usize>>> {
        let tokens = &self.lexer.grammar.tokens;
        let mode = self.depth.min(1);
        let rest = self.text[self.offset..].trim_start_matches(BLANKS[mode]);
        let start = self.text.len() - rest.len();
        let Some(first) = rest.chars().next() else {
            return (std::mem::take(&mut self.depth) > 0).then_some(Err(start..start));
        };
        let candidates =
            (0..tokens.len()).filter(|&token| !tokens[token].is_contextual || accepts(token));
        let matches =
            candidates.filter_map(|token| Some((self.lexer.length(token, mode, rest)?, token)));
        // Of two tokens that share a text, the earlier is the special case.
        let best = matches.max_by_key(|&(length, token)| {
            (
                length,
                tokens[token].is_contextual || self.lexer.grammar.is_contextual,
                std::cmp::Reverse(token),
            )
        });
        self.offset = start + best.map_or(first.len_utf8(), |(length, _)| length);
        let Some((_, token)) = best else { return Some(Err(start..self.offset)) };
        let Some(depth) = self.depth.checked_add_signed(tokens[token].nesting.into()) else {
            return Some(Err(start..self.offset));
        };
        self.depth = depth;
        Some(Ok((token, start..self.offset)))
    }
}
