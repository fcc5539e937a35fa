//! The words of every parse error.

use alloc::string::String;
use core::fmt::{self, Arguments, Display, Write};
use core::ops::Range;

use super::found::Found;
use super::labels::Label;
use super::{Error, ErrorKind};
use crate::format::{Extension, Name, Tables, Terminal, TerminalId, at, code_of};
use crate::lexer::{Content, FeatureError, LexError, Lexeme, MAX_MODE_DEPTH};
use crate::machine::{Machine, Verdict};
use crate::text::{Escaped, Named, Quoted};
use crate::user_error::UserError;

/// What can go wrong with a stream, whatever the grammar.
#[cfg(feature = "std")]
pub(crate) enum Trouble {
    Io(std::io::Error),
    NotUtf8(u8),
    TooLong(usize),
}

/// What [`LexerCode::feature_errors`](crate::format::LexerCode::feature_errors) points to.
struct FeatureErrorCode(fn(&mut Error, &'static Tables, Content<'_>, Lexeme, FeatureError));

/// For the tables of a grammar that has modes, `#[indentation]` or `#[scan]`.
pub const FEATURE_ERRORS: Extension = Some(&FeatureErrorCode(Error::blame_feature));

/// `format!`, whose code would be repeated at each use.
#[inline(never)]
pub(super) fn words(arguments: Arguments<'_>) -> String {
    let mut text = String::new();
    // Writing to a `String` cannot fail.
    _ = text.write_fmt(arguments);
    text
}

impl Error {
    /// Adds to the message.
    #[inline(never)]
    pub(super) fn say(&mut self, more: Arguments<'_>) {
        _ = self.0.message.write_fmt(more);
    }

    /// Ends a message that says what is expected.
    #[inline(never)]
    fn found(&mut self, kind: ErrorKind, found: Arguments<'_>) {
        self.0.kind = kind;
        self.say(format_args!(", found {found}"));
    }

    /// Replaces a message that says what is expected.
    #[inline(never)]
    fn restate(&mut self, kind: ErrorKind, message: Arguments<'_>) {
        (self.0.kind, self.0.message) = (kind, words(message));
        (self.0.opener, self.0.is_shortened) = (None, false);
    }

    #[inline(never)]
    pub(super) fn set_opener(&mut self, span: Range<usize>, note: Arguments<'_>) {
        self.0.opener = Some((span, words(note)));
    }

    /// The machine does not accept `token`, which reads as `found`.
    #[inline(never)]
    pub(crate) fn unexpected(machine: &mut Machine, token: Lexeme, found: &dyn Display) -> Self {
        use ErrorKind::{ChainedOperator, UnexpectedEnd, UnexpectedToken};

        let mut error = Self::expecting(&mut [machine], token);
        if token.terminal == TerminalId::END {
            error.found(UnexpectedEnd, format_args!("{}", machine.tables.terminal(token.terminal)));
            error.0.incomplete = true;
            return error;
        }
        match machine.judge(token.terminal) {
            Verdict::Chains => error.restate(
                ChainedOperator,
                format_args!("the operator {found} does not chain: group its operands"),
            ),
            // It would fit, but for a predicate.
            Verdict::Fits { .. } if error.expected().is_empty() => {
                error.restate(UnexpectedToken, format_args!("{found} is not allowed here"));
            }
            Verdict::Fits { .. } => {
                error.found(UnexpectedToken, format_args!("{found}, which is not allowed here"));
                (error.0.opener, error.0.is_shortened) = (None, false);
            }
            _ => error.found(UnexpectedToken, format_args!("{found}")),
        }
        error
    }

    /// The text of `lexeme` is no token.
    #[inline(never)]
    pub(super) fn invalid_text(
        machine: &mut Machine,
        lexeme: Lexeme,
        why: LexError,
        found: &Found<'_>,
    ) -> Self {
        use ErrorKind::{InvalidToken, Unclosed, UnknownCharacter};

        let (tables, text) = (machine.tables, found.input);
        let (mut error, first) =
            (Self::expecting(&mut [machine], lexeme), Character(text, lexeme.start));
        let bytes = text.part(lexeme.span()).bytes;
        match why {
            LexError::Unknown => {
                if found.is_plain() {
                    let unit = if text.is_text() { "character" } else { "byte" };
                    error.found(UnknownCharacter, format_args!("the unknown {unit} {first}"));
                } else {
                    error.found(UnknownCharacter, format_args!("{found}"));
                }
                error.0.span = first.span();
            }
            LexError::Partial => error.found(InvalidToken, format_args!("{found}")),
            LexError::Unclosed { terminal } => {
                let noun = Noun(tables.terminal(terminal), bytes);
                error.restate(Unclosed, format_args!("unclosed {noun}"));
            }
            LexError::Malformed { terminal, offset } => {
                let (character, noun) =
                    (Character(text, offset), Noun(tables.terminal(terminal), bytes));
                error.restate(
                    InvalidToken,
                    format_args!("{character} cannot stand here in this {noun}"),
                );
                error.set_opener(first.span(), format_args!("the {noun} starts here"));
                error.0.span = character.span();
            }
            LexError::Feature(why) => {
                if let Some(FeatureErrorCode(word)) = code_of(tables.lexer.code.feature_errors) {
                    word(&mut error, tables, text, lexeme, why);
                }
            }
        }
        error
    }

    /// Ends a message that says what is expected.
    #[cfg_attr(not(debug_assertions), inline)]
    fn blame_feature(
        &mut self,
        tables: &'static Tables,
        text: Content<'_>,
        lexeme: Lexeme,
        why: FeatureError,
    ) {
        use ErrorKind::{Indentation, InvalidToken, TooDeep, Unclosed, UnexpectedToken};

        let first = Character(text, lexeme.start);
        match why {
            FeatureError::Misaligned => {
                self.restate(
                    Indentation,
                    format_args!("this line's indentation matches no open block"),
                );
                self.0.span = first.span();
            }
            FeatureError::MixedTabs => {
                self.restate(Indentation, format_args!(
                    "this line mixes tabs and spaces, so its indentation depends on the width of a tab"
                ));
                self.0.span = first.span();
            }
            FeatureError::Scan(message) => {
                self.restate(Unclosed, format_args!("{message}"));
                self.0.incomplete = true;
            }
            FeatureError::ScanLength { terminal, length } => {
                let name = tables.terminal(terminal).name();
                self.restate(InvalidToken, format_args!(
                    "the scanner of {name} gave the length {length}, which is not where a character ends"
                ));
                self.0.span = first.span();
            }
            FeatureError::StrayPop => {
                let found = Found::plain(text, lexeme);
                self.found(UnexpectedToken, format_args!("{found}, which closes nothing"));
            }
            FeatureError::TooManyModes => {
                self.restate(TooDeep, format_args!("nested more than {MAX_MODE_DEPTH} modes deep"));
                self.0.expected.clear();
            }
            FeatureError::UnclosedMode { start, end } => {
                let opener = Found::plain(text, Lexeme { start, end, ..lexeme });
                self.restate(Unclosed, format_args!("unclosed {opener}"));
                (self.0.span, self.0.incomplete) = (start..end, true);
            }
        }
    }

    pub(crate) fn too_deep(machine: &Machine, token: Lexeme) -> Self {
        let limit = machine.max_depth;
        Self::new(
            ErrorKind::TooDeep,
            token.span(),
            format_args!("nested too deeply: the depth limit is {limit} rules"),
        )
    }

    /// An action or an `extern` lexer failed.
    pub(crate) fn fault(kind: ErrorKind, fault: UserError) -> Self {
        // The message may quote the input.
        let mut error = Self::new(kind, fault.span, format_args!("{}", Escaped(&fault.message)));
        error.0.cause = fault.cause;
        error
    }

    /// An `extern` lexer failed.
    #[inline]
    pub(crate) fn lexer_fault(machine: &mut Machine, fault: UserError) -> Self {
        let mut error = Self::fault(ErrorKind::InvalidToken, fault);
        let refused = Lexeme::new(TerminalId::INVALID, error.span());
        error.0.expected = Self::expecting(&mut [machine], refused).0.expected;
        error
    }

    /// A stream has failed at an offset.
    #[cfg(feature = "std")]
    pub(crate) fn of_stream(trouble: Trouble, offset: usize) -> Self {
        match trouble {
            Trouble::Io(cause) => {
                let mut error = Self::new(
                    ErrorKind::Io,
                    offset..offset,
                    format_args!("cannot read the input: {cause}"),
                );
                error.0.cause = Some(crate::user_error::Cause::of_error(cause));
                error
            }
            Trouble::NotUtf8(byte) => Self::new(
                ErrorKind::Encoding,
                offset..offset + 1,
                format_args!("the byte {byte:#04X} starts no UTF-8 character here"),
            ),
            Trouble::TooLong(limit) => Self::new(
                ErrorKind::TooLong,
                offset..offset,
                format_args!(
                    "the sentence that starts here is longer than the limit of {limit} bytes"
                ),
            ),
        }
    }

    /// One way of parsing refused an input, and a second found nothing wrong with it.
    pub(crate) fn inconsistent(tables: &'static Tables, end: usize) -> Self {
        let mut error = Self::new(
            ErrorKind::Internal,
            end..end,
            format_args!(
                "internal error: two readings of this input disagree, which is a bug in Foretoken"
            ),
        );
        if !tables.lexer.code.scanners.is_empty() {
            error.say(format_args!(
                ", unless a `#[scan]` callback gave two answers for the same text"
            ));
        }
        error
    }

    /// `misspelt` is given if the slip is not the word at the error.
    #[inline(never)]
    pub(super) fn suggest(&mut self, keyword: &'static str, misspelt: Option<&str>) {
        self.0.suggestion = Some(keyword);
        let message = core::mem::take(&mut self.0.message);
        // After a long list it would be overlooked.
        if !self.0.is_shortened {
            self.say(format_args!("{message}; "));
        }
        match misspelt {
            Some(word) => self.say(format_args!("did you mean `{keyword}` for {}?", Quoted(word))),
            None => self.say(format_args!("did you mean `{keyword}`?")),
        }
        if self.0.is_shortened {
            self.say(format_args!(" {message}"));
        }
    }

    /// The token before the error ends at an offset on an earlier line. That is where the author may have to type.
    pub(super) fn note_gap(&mut self, offset: usize, machine: &mut Machine, refused: TerminalId) {
        let tables = machine.tables;
        let (mut only, mut count) = (None, 0);
        for bridge in tables.tokens().filter(|&own| machine.leads_to(own, refused)) {
            (only, count) = ((count == 0).then_some(bridge), count + 1);
        }
        self.0.gap = Some(gap(offset, only.map(|own| tables.terminal(own))));
    }
}

/// The label for a place that lacks a token, which may be known.
pub(super) fn gap(offset: usize, missing: Option<Terminal>) -> Label {
    let name = missing.map_or(Name::Plain("something"), Terminal::shown);
    (offset..offset, words(format_args!("{name} may be missing here")))
}

/// What stands before the name at an index, in a list such as "a, b or c".
pub(super) fn separator(index: usize, count: usize, last: &'static str) -> &'static str {
    match index {
        0 => "",
        _ if index + 1 == count => last,
        _ => ", ",
    }
}

/// The character or the byte at an offset.
#[derive(Clone, Copy)]
struct Character<'a>(Content<'a>, usize);

impl Character<'_> {
    #[inline(never)]
    fn read(self) -> (char, usize) {
        self.0.character(self.1).unwrap_or(('\0', self.1 + 1))
    }

    fn span(self) -> Range<usize> {
        self.1..self.read().1
    }
}

impl Display for Character<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.read().0 {
            own if self.0.is_text() || own.is_ascii_graphic() => Named(own).fmt(f),
            own => write!(f, "`\\x{:02X}`", u32::from(own)),
        }
    }
}

/// A terminal's name without its article, to follow "unclosed". One that has
/// only a regex for a name goes by the signs that its text opens with.
struct Noun<'a>(Terminal, &'a [u8]);

impl Display for Noun<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Name::Plain(name) = self.0.shown() else { return self.0.fmt(f) };
        if name != self.0.name() || !name.bytes().any(|byte| b"[(*+{".contains(&byte)) {
            return f
                .write_str(name.strip_prefix("a ").or(name.strip_prefix("an ")).unwrap_or(name));
        }
        let signs = self.1.iter().take(3).take_while(|byte| byte.is_ascii_punctuation()).count();
        match str::from_utf8(at(self.1, ..signs)) {
            Ok("") | Err(_) => f.write_str("token"),
            Ok(signs) => Quoted(signs).fmt(f),
        }
    }
}
