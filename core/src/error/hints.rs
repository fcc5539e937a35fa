//! Two causes of an error that its place does not show: a character that only looks right, and a
//! string that has run on past its line.

use alloc::format;
use alloc::string::String;
use core::ops::Range;

use super::{Error, ErrorKind};
use crate::format::{ModeId, Tables, TerminalId};
use crate::lexer::{Content, Lexeme, Source};
use crate::text::{Quoted, is_line_end, twin};

/// How much of a token is searched.
const MAX_SEARCHED: usize = 200;

impl Error {
    /// Names a look-alike in the token at fault, or in the word before it that was meant as a keyword.
    pub(super) fn note_lookalike(
        &mut self,
        text: Content<'_>,
        previous: Option<Lexeme>,
        token: Lexeme,
    ) {
        if !text.is_text() {
            return;
        }
        let within =
            |span: Range<usize>| text.text.get(span).unwrap_or_default().chars().take(MAX_SEARCHED);
        let is_lookalike = |character: &char| twin(*character).is_some_and(|twin| twin != " ");
        let spells = |lexeme: Lexeme, literal: &str| {
            let ascii: String = within(lexeme.span())
                .map(|character| twin(character).map_or(character.into(), String::from))
                .collect();
            ascii == literal
        };
        let found = match self.0.kind {
            ErrorKind::UnknownCharacter => within(token.span()).next().filter(is_lookalike),
            // It is what a string cannot hold, or a word or a sign has broken off at it.
            ErrorKind::InvalidToken => {
                let is_word = within(self.span()).next().is_some_and(char::is_alphanumeric);
                let next = within(self.0.span.end..text.len()).next().filter(|next| {
                    self.0.span.end == token.end && next.is_alphanumeric() == is_word
                });
                within(self.span()).next().filter(is_lookalike).or(next.filter(is_lookalike))
            }
            // It stands where the closing quote should.
            ErrorKind::Unclosed => within(token.span()).find(|&character| {
                twin(character).is_some_and(|twin| text.text[token.start..].starts_with(twin))
            }),
            _ => {
                let expected = self.0.expected.iter().filter_map(|terminal| terminal.literal());
                let mut meant =
                    expected.map(|literal| (token, literal)).chain(previous.zip(self.0.suggestion));
                meant.find_map(|(lexeme, literal)| {
                    within(lexeme.span()).find(is_lookalike).filter(|_| spells(lexeme, literal))
                })
            }
        };
        if let Some(character) = found
            && let Some(twin) = twin(character)
        {
            let code = u32::from(character);
            self.0.message += &format!("; `{character}` is U+{code:04X}, not {}", Quoted(twin));
        }
    }
}

/// Watches for a string that lacks its closing quote. If strings may span lines, the opening quote of
/// the next one closes it. From there on each string is inside out, and the error shows lines later.
#[derive(Default)]
pub(super) struct Runaway {
    /// The token that has entered a mode, while that is open.
    entered: Option<Lexeme>,
    /// From the start of the first such string to the end of the last, and the length of its quote.
    suspect: Option<(Range<usize>, usize)>,
}

impl Runaway {
    /// Hears of a token that the parser has accepted. The source stands after it.
    pub(super) fn note(
        &mut self,
        tables: &Tables,
        source: &Source<'_>,
        mode: ModeId,
        token: Lexeme,
    ) {
        if source.place.is_nested() {
            self.entered.get_or_insert(token);
            return;
        }
        let text = source.text();
        let entered = self.entered.take();
        let span = entered.unwrap_or(token).start..token.end;
        let bytes = &text.bytes[span.clone()];
        let Some(&quote) = bytes
            .first()
            .filter(|&first| bytes.last() == Some(first) && first.is_ascii_punctuation())
        else {
            return;
        };
        let Some(line) = bytes.iter().position(|&byte| is_line_end(byte)) else { return };
        let lexer = &tables.lexer;
        let first_line = text.part(span.start..span.start + line).characters(0);
        let state = first_line
            .fold(lexer.starts[mode], |state, (character, _)| lexer.step(state, character));
        if entered.is_none() && lexer.inside.get(state).is_none() {
            return;
        }
        let is_quote = |&&byte: &&u8| byte == quote;
        let length = bytes
            .iter()
            .take_while(is_quote)
            .count()
            .min(bytes.iter().rev().take_while(is_quote).count());
        match &mut self.suspect {
            Some((suspect, _)) if is_one_line(text, suspect.end..span.start) => {
                suspect.end = span.end
            }
            _ => {
                self.suspect =
                    opens_string(text, span.end - length..span.end).then_some((span, length))
            }
        }
    }

    /// Marks the end of the string's first line, if the error is on its last.
    pub(super) fn mark(self, text: Content<'_>, token: Lexeme, error: &mut Error) {
        let Some((span, length)) = self.suspect else { return };
        let start = if token.terminal == TerminalId::END {
            span.end.max(text.bytes.trim_ascii_end().len())
        } else {
            error.0.span.start
        };
        if is_one_line(text, span.end..start) {
            let line = text.bytes[span.start..]
                .split(|&byte| is_line_end(byte))
                .next()
                .unwrap_or_default();
            let end = span.start + line.trim_ascii_end().len();
            let quote = text.shown(span.start..span.start + length);
            error.0.gap =
                Some((end..end, format!("a closing {} may be missing here", Quoted(&quote))));
        }
    }
}

fn is_one_line(text: Content<'_>, span: Range<usize>) -> bool {
    text.bytes.get(span).is_some_and(|bytes| !bytes.iter().any(|&byte| is_line_end(byte)))
}

/// Whether a quote is set as an opening one is: with a word right after it, or after a blank or a sign that follows other text.
fn opens_string(text: Content<'_>, quote: Range<usize>) -> bool {
    let before =
        text.bytes[..quote.start].rsplit(|&byte| is_line_end(byte)).next().unwrap_or_default();
    text.character(quote.end).is_some_and(|(next, _)| next.is_alphanumeric())
        || (!before.trim_ascii().is_empty()
            && before.last().is_some_and(|last| b" \t([{=,:".contains(last)))
}
