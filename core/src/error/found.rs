//! The part of a message after "found".
//!
//! "Expected NAME, found `go`" seems to contradict itself, since `go` looks like a name.
//! So wherever an expected token matches the text too, the message says which token took it.

use alloc::string::{String, ToString};
use core::fmt;
use core::ops::Range;

use crate::format::{DfaState, ModeId, Tables, Terminal, TerminalId};
use crate::lexer::{Content, InputType, Lexeme};
use crate::machine::Machine;
use crate::text::{Quoted, blank_words};

pub(super) struct Found<'input> {
    pub(super) input: Content<'input>,
    span: Range<usize>,
    /// What it was read as, unless it is no token.
    token: Option<Terminal>,
    remark: Remark,
}

#[derive(Clone, Copy)]
enum Remark {
    None,
    /// An expected token matches the same text.
    SameText,
    /// An expected token matches the start of the text.
    Longer,
    /// The text is a word that goes on past the token.
    WholeWord,
    /// The text is a word, of which so many bytes were read as a token and the rest is at fault.
    Split(usize),
    /// An expected token matches the text, but its test refuses what comes next.
    Followed,
    /// The text starts with an expected literal that only other modes have.
    OtherMode(Terminal),
}

impl<'input> Found<'input> {
    /// The text, with no remark.
    pub(super) fn plain(input: Content<'input>, lexeme: Lexeme) -> Self {
        Self { input, span: lexeme.span(), token: None, remark: Remark::None }
    }

    /// The machine refuses `lexeme`, which was lexed in `mode`.
    pub(super) fn new(
        machine: &mut Machine,
        text: Content<'input>,
        mode: ModeId,
        previous: Option<Lexeme>,
        lexeme: Lexeme,
    ) -> Self {
        let tables = machine.tables;
        let rest = text.rest(lexeme.start).bytes;
        let token =
            (lexeme.terminal != TerminalId::INVALID).then(|| tables.terminal(lexeme.terminal));
        let lexed = text.part(lexeme.span());
        let word = text.word_at(lexeme.start);
        let found = |length, remark| Self {
            input: text,
            span: lexeme.start..lexeme.start + length,
            token,
            remark,
        };
        let start = tables.lexer.starts[mode];
        for terminal in tables
            .tokens()
            .filter(|&terminal| terminal != lexeme.terminal && machine.accepts_as_itself(terminal))
        {
            let literal = tables
                .terminal(terminal)
                .literal()
                .filter(|literal| rest.starts_with(literal.as_bytes()));
            if let Some(literal) = literal.filter(|literal| word.len() <= literal.len())
                && longest(tables, start, literal.content(), terminal) < literal.len()
            {
                return found(literal.len(), Remark::OtherMode(tables.terminal(terminal)));
            }
            let length = longest(tables, start, lexed, terminal);
            // Everyone expects `index` to be a name and not `in`, and `<=` not to be `<`.
            let is_surprising = || {
                token.is_some_and(|token| token.literal().is_none())
                    && (word.len() <= length || !has_skips(tables))
            };
            match length {
                0 => {}
                _ if length == lexed.len() => {
                    return found(length, token.map_or(Remark::Followed, |_| Remark::SameText));
                }
                _ if is_surprising() => return found(lexed.len(), Remark::Longer),
                _ => {}
            }
        }
        let is_keyword = |lexeme: &Lexeme| {
            let terminal = tables.terminals.get(usize::from(lexeme.terminal.0)).map(Terminal);
            terminal.and_then(|terminal| terminal.literal()).is_some_and(|literal| {
                literal.len() > 1 && literal.bytes().all(|byte| byte.is_ascii_alphabetic())
            })
        };
        let continues = |rest: &[u8]| rest.first().is_some_and(u8::is_ascii_alphabetic);
        match previous.filter(|before| before.end == lexeme.start && is_keyword(before)) {
            Some(before) if continues(rest) => Self {
                span: before.start..before.start + text.word_at(before.start).len(),
                ..found(0, Remark::Split(before.end - before.start))
            },
            _ if word.len() > lexed.len()
                && is_keyword(&lexeme)
                && continues(&rest[lexed.len()..]) =>
            {
                found(word.len(), Remark::WholeWord)
            }
            _ if token.is_none() && word.len() > 1 && word.len() >= lexed.len() => {
                found(word.len(), Remark::WholeWord)
            }
            _ => found(lexed.len(), Remark::None),
        }
    }

    pub(super) fn is_plain(&self) -> bool {
        matches!(self.remark, Remark::None)
    }
}

/// What a message calls a text, which may have been read as a token.
pub(super) fn words_for(token: Option<Terminal>, text: &str) -> String {
    let is_blank = text.trim_ascii().is_empty();
    match token {
        Some(token) if text.is_empty() || (is_blank && token.is_labelled_marker()) => {
            token.to_string()
        }
        _ => blank_words(text).map_or_else(|| Quoted(text).to_string(), String::from),
    }
}

pub(super) fn without_article(name: &str) -> &str {
    name.strip_prefix("a ").or(name.strip_prefix("an ")).unwrap_or(name)
}

/// Where a message names an `extern` token, whose text is not yet known.
#[derive(Clone, Copy)]
pub(super) struct Unseen {
    /// `None` if the grammar does not list it.
    pub(super) token: Option<Terminal>,
    /// The bytes of the name, and those after it. The start of a message can still change.
    pub(super) length: usize,
    pub(super) after: usize,
}

impl Unseen {
    /// The message, with the token's text in place of its name.
    pub(super) fn seen(self, message: &str, text: &str) -> Option<String> {
        let (start, rest) = message.split_at_checked(message.len().checked_sub(self.after)?)?;
        let start = start.get(..start.len().checked_sub(self.length)?)?;
        (!text.is_empty()).then(|| [start, &words_for(self.token, text), rest].concat())
    }
}

fn has_skips(tables: &Tables) -> bool {
    tables.terminals.len() > usize::from(tables.first_trivia.0) + 1
}

/// The length of the longest start of a text that a terminal matches.
fn longest(tables: &Tables, mut state: DfaState, text: Content<'_>, terminal: TerminalId) -> usize {
    let mut length = 0;
    for (character, end) in text.characters(0) {
        state = tables.lexer.step(state, character);
        if state == DfaState::DEAD {
            break;
        }
        if tables.lexer.has_match(state, terminal) {
            length = end;
        }
    }
    length
}

impl fmt::Display for Found<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let text = self.input.shown(self.span.clone());
        f.write_str(&words_for(self.token, &text))?;
        let name = || self.token.map(|token| token.to_string()).unwrap_or_default();
        match (self.remark, self.token.and_then(|token| token.literal())) {
            (Remark::None | Remark::WholeWord, _) => Ok(()),
            (Remark::SameText, Some(word))
                if word.bytes().any(|byte| byte.is_ascii_alphabetic()) =>
            {
                f.write_str(", which is a keyword here")
            }
            (Remark::SameText, Some(_)) => f.write_str(", which is a token of its own here"),
            (Remark::SameText, None) => write!(f, ", which was read as {}", name()),
            (Remark::Followed, _) => f.write_str(", which cannot stand before what follows it"),
            (Remark::Longer, _) => {
                write!(f, ", which was read as one {}", without_article(&name()))
            }
            (Remark::Split(length), _) => write!(
                f,
                ", of which only {} was read",
                Quoted(text.get(..length).unwrap_or(&text))
            ),
            (Remark::OtherMode(literal), _) => {
                write!(f, ", but the lexer is in a mode that has no token {literal}")
            }
        }
    }
}
