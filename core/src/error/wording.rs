//! The words of every parse error.

use alloc::borrow::Cow;
use alloc::boxed::Box;
use alloc::format;
use alloc::string::{String, ToString};
use core::fmt::{self, Display, Write};
use core::ops::Range;

use super::found::{Found, Unseen, without_article};
use super::labels::Label;
use super::{Error, ErrorKind};
use crate::format::{Name, Terminal, TerminalId};
use crate::lexer::{Content, LexError, Lexeme, MAX_MODE_DEPTH};
use crate::machine::{Machine, Runtime};
use crate::probe::Verdict;
use crate::step::Halt;
use crate::text::{Escaped, Named, Quoted, blank_words};
use crate::user_error::{Reason, UserError};

/// What can go wrong with a stream, whatever the grammar.
pub(crate) enum StreamError {
    #[cfg(feature = "std")]
    Io(std::io::Error),
    NotUtf8(u8),
    TooLong(usize),
}

impl Error {
    /// Ends a message that says what is expected.
    fn found(&mut self, kind: ErrorKind, found: impl Display) {
        self.0.kind = kind;
        // Writing to a `String` cannot fail.
        _ = write!(self.0.message, ", found {found}");
    }

    /// Replaces a message that says what is expected.
    fn restate(&mut self, kind: ErrorKind, message: impl Into<String>) {
        self.0.kind = kind;
        self.0.message = message.into();
        self.0.opener = None;
        self.0.is_shortened = false;
    }

    /// The machine does not accept `token`, which reads as `found`.
    pub(super) fn unexpected(machine: &mut Machine, token: Lexeme, found: &dyn Display) -> Self {
        use ErrorKind::{ChainedOperator, UnexpectedEnd, UnexpectedToken};

        let mut error = Self::expecting(&mut [machine], token);
        if token.terminal == TerminalId::END {
            error.found(UnexpectedEnd, machine.tables.terminal(token.terminal));
            error.0.incomplete = true;
            return error;
        }
        match machine.verdict(token.terminal) {
            Verdict::Chained => {
                let message = format!("the operator {found} does not chain: group its operands");
                error.restate(ChainedOperator, message);
            }
            // It would be accepted, but for a predicate.
            Verdict::Accepted { .. } if error.expected().is_empty() => {
                error.restate(UnexpectedToken, format!("{found} is not allowed here"));
            }
            Verdict::Accepted { .. } => {
                let message =
                    format!("{}, found {found}, which is not allowed here", error.message());
                error.restate(UnexpectedToken, message);
            }
            _ => error.found(UnexpectedToken, found),
        }
        error
    }

    /// The text of `lexeme` is no token.
    pub(super) fn invalid_text(
        machine: &mut Machine,
        lexeme: Lexeme,
        why: LexError,
        found: &Found<'_>,
    ) -> Self {
        use ErrorKind::{
            Indentation, InvalidToken, TooDeep, Unclosed, UnexpectedToken, UnknownCharacter,
        };

        let tables = machine.tables;
        let text = found.input;
        let first = Character(text, lexeme.start);
        let noun = |terminal| Noun(tables.terminal(terminal), &text.bytes[lexeme.span()]);
        let mut error = Self::expecting(&mut [machine], lexeme);
        match why {
            LexError::Unknown if first.blank().is_some() => error.found(UnknownCharacter, first),
            LexError::Unknown if found.is_plain() => {
                let unit = if text.is_text() { "character" } else { "byte" };
                error.found(UnknownCharacter, format_args!("the unknown {unit} {first}"));
            }
            LexError::Unknown => error.found(UnknownCharacter, found),
            LexError::Partial => error.found(InvalidToken, found),
            LexError::Unclosed { terminal } => {
                error.restate(Unclosed, format!("unclosed {}", noun(terminal)))
            }
            LexError::Malformed { terminal, offset } => {
                let character = Character(text, offset);
                let noun = noun(terminal);
                error
                    .restate(InvalidToken, format!("{character} cannot stand here in this {noun}"));
                error.0.opener = Some((first.span(), format!("the {noun} starts here")));
            }
            LexError::Scan(message) => {
                error.restate(Unclosed, message);
                error.0.incomplete = true;
            }
            LexError::ScanLength { terminal, length } => {
                let name = tables.terminal(terminal).name();
                let message = format!(
                    "the scanner of {name} gave the length {length}, which is not where a character ends"
                );
                error.restate(InvalidToken, message);
            }
            LexError::Misaligned => {
                error.restate(Indentation, "this line's indentation matches no open block")
            }
            LexError::MixedTabs => error.restate(
                Indentation,
                "this line mixes tabs and spaces, so its indentation depends on the width of a tab",
            ),
            LexError::StrayPop => {
                let found = Found::plain(text, lexeme);
                error.found(UnexpectedToken, format_args!("{found}, which closes nothing"));
            }
            LexError::TooManyModes => {
                error.restate(TooDeep, format!("nested more than {MAX_MODE_DEPTH} modes deep"));
                error.0.expected.clear();
            }
            LexError::UnclosedMode { start, end } => {
                let opener = Found::plain(text, Lexeme { start, end, ..lexeme });
                error.restate(Unclosed, format!("unclosed {opener}"));
                error.0.incomplete = true;
            }
        }
        error.0.span = match why {
            LexError::Unknown
            | LexError::ScanLength { .. }
            | LexError::Misaligned
            | LexError::MixedTabs => first.span(),
            LexError::Malformed { offset, .. } => Character(text, offset).span(),
            LexError::UnclosedMode { start, end } => start..end,
            _ => lexeme.span(),
        };
        error
    }

    pub(crate) fn too_deep(limit: usize, span: Range<usize>) -> Self {
        let message = format!("nested too deeply: the depth limit is {limit} rules");
        Self::new(ErrorKind::TooDeep, span, message)
    }

    /// An action has failed, or its value would have been too deep.
    pub(crate) fn of_action(fault: UserError) -> Self {
        Self::of_user(ErrorKind::Action, fault)
    }

    fn of_user(kind: ErrorKind, UserError { span, reason }: UserError) -> Self {
        match reason {
            Reason::Given { message, cause } => {
                // The message may quote the input.
                let mut error = Self::new(kind, span, Escaped(&message).to_string());
                error.0.cause = cause;
                error
            }
            Reason::TooDeep { limit } => {
                let message = format!("this chain is too long: the depth limit is {limit}");
                Self::new(ErrorKind::TooDeep, span, message)
            }
        }
    }

    /// A machine has halted at an `extern` token, or at the lexer's error in its place.
    pub(crate) fn at_extern_token(
        machine: &mut Machine,
        halt: Halt,
        token: Lexeme,
        fault: Option<Box<UserError>>,
    ) -> Self {
        match (fault, token.terminal) {
            (Some(fault), _) => {
                let mut error = Self::of_user(ErrorKind::InvalidToken, *fault);
                error.0.expected = Self::expecting(&mut [machine], token).0.expected;
                error
            }
            _ if halt == Halt::TooDeep => Self::too_deep(machine.max_depth, token.span()),
            _ if halt == Halt::Accepted => Self::inconsistent(machine.runtime, token.end),
            (_, TerminalId::INVALID) => Self::unexpected_by_name(machine, token, None),
            (_, id) => Self::unexpected_by_name(machine, token, Some(machine.tables.terminal(id))),
        }
    }

    /// The message names the token, and notes where, so that its text can take that place later.
    fn unexpected_by_name(machine: &mut Machine, lexeme: Lexeme, token: Option<Terminal>) -> Self {
        const PLACE: char = '\0';
        let mut error = Self::unexpected(machine, lexeme, &PLACE);
        if let Some((start, rest)) = error.0.message.rsplit_once(PLACE) {
            let name = token
                .map_or("a token that the grammar does not list".into(), |token| token.to_string());
            error.0.unseen = Some(Unseen { token, length: name.len(), after: rest.len() });
            error.0.message = [start, &name, rest].concat();
        }
        error
    }

    /// A stream has failed at an offset.
    pub(crate) fn of_stream(cause: StreamError, offset: usize) -> Self {
        match cause {
            #[cfg(feature = "std")]
            StreamError::Io(cause) => {
                let message = format!("cannot read the input: {cause}");
                let mut error = Self::new(ErrorKind::Io, offset..offset, message);
                error.0.cause = Some(crate::user_error::Cause::of_error(cause));
                error
            }
            StreamError::NotUtf8(byte) => {
                let message = format!("the byte {byte:#04X} starts no UTF-8 character here");
                Self::new(ErrorKind::Encoding, offset..offset + 1, message)
            }
            StreamError::TooLong(limit) => {
                let message = format!(
                    "the sentence that starts here is longer than the limit of {limit} bytes"
                );
                Self::new(ErrorKind::TooLong, offset..offset, message)
            }
        }
    }

    /// One way of parsing refused an input, and a second found nothing wrong with it.
    pub(crate) fn inconsistent(runtime: &Runtime, end: usize) -> Self {
        let mut message = String::from(
            "internal error: two readings of this input disagree, which is a bug in Foretoken",
        );
        if !runtime.lexer.scanners.is_empty() {
            message += ", unless a `#[scan]` callback gave two answers for the same text";
        }
        Self::new(ErrorKind::Internal, end..end, message)
    }

    /// `misspelt` is given if the slip is not the word at the error.
    pub(super) fn suggest(&mut self, keyword: &'static str, misspelt: Option<&str>) {
        let question = match misspelt {
            Some(word) => format!("did you mean `{keyword}` for {}?", Quoted(word)),
            None => format!("did you mean `{keyword}`?"),
        };
        let message = &self.0.message;
        // After a long list it would be overlooked.
        self.0.message = match self.0.is_shortened {
            true => format!("{question} {message}"),
            false => format!("{message}; {question}"),
        };
        self.0.suggestion = Some(keyword);
    }

    /// The token before the error ends at an offset on an earlier line. That is where the author may have to type.
    pub(super) fn note_gap(&mut self, offset: usize, machine: &mut Machine, refused: TerminalId) {
        let tables = machine.tables;
        let mut bridges = tables.tokens().filter(|&bridge| machine.accepts_before(bridge, refused));
        let only = bridges.next().filter(|_| bridges.next().is_none());
        self.0.gap = Some(gap(offset, only.map(|bridge| tables.terminal(bridge))));
    }
}

/// The label for a place that lacks a token, which may be known.
pub(super) fn gap(offset: usize, missing: Option<Terminal>) -> Label {
    let name = missing.map_or(Name::Plain("something"), Terminal::shown);
    (offset..offset, format!("{name} may be missing here"))
}

/// Adds a list of `count` names to a message, such as "a, b or c".
pub(super) fn add_list(
    message: &mut String,
    names: impl IntoIterator<Item: Display>,
    count: usize,
    conjunction: &str,
) {
    for (index, name) in names.into_iter().enumerate() {
        match index {
            0 => {}
            _ if index + 1 == count => message.extend([" ", conjunction, " "]),
            _ => message.push_str(", "),
        }
        // Writing to a `String` cannot fail.
        _ = write!(message, "{name}");
    }
}

/// The character or the byte at an offset.
#[derive(Clone, Copy)]
struct Character<'a>(Content<'a>, usize);

impl Character<'_> {
    fn read(self) -> (char, usize) {
        self.0.character(self.1).unwrap_or(('\0', self.1 + 1))
    }

    fn span(self) -> Range<usize> {
        self.1..self.read().1
    }

    fn blank(self) -> Option<Cow<'static, str>> {
        blank_words(self.read().0.encode_utf8(&mut [0; 4]))
    }
}

impl Display for Character<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (character, _) = self.read();
        if let Some(words) = self.blank() {
            f.write_str(&words)
        } else if self.0.is_text() || character.is_ascii_graphic() {
            Named(character).fmt(f)
        } else {
            write!(f, "`\\x{:02X}`", u32::from(character))
        }
    }
}

/// A terminal's name without its article, to follow "unclosed". One that has
/// only a regex for a name goes by the signs that its text opens with.
struct Noun<'a>(Terminal, &'a [u8]);

impl Display for Noun<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self(terminal, text) = self;
        let Name::Plain(name) = terminal.shown() else { return terminal.fmt(f) };
        if name != terminal.name() || !name.contains(['[', '(', '*', '+', '{']) {
            return f.write_str(without_article(name));
        }
        let signs = text.iter().take(3).take_while(|byte| byte.is_ascii_punctuation()).count();
        match str::from_utf8(&text[..signs]) {
            Ok("") | Err(_) => f.write_str("token"),
            Ok(signs) => Quoted(signs).fmt(f),
        }
    }
}
