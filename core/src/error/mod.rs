//! Parse errors: what they hold, how they are found, worded and drawn.

mod diagnose;
mod expectation;
mod found;
mod furthest;
mod hints;
mod labels;
#[cfg(feature = "miette")]
mod miette;
mod position;
mod render;
mod repair;
#[cfg(feature = "annotate-snippets")]
mod snippets;
mod wording;

use alloc::borrow::Cow;
use alloc::boxed::Box;
use alloc::string::String;
use alloc::vec::Vec;
use core::fmt;
use core::ops::Range;

pub(crate) use diagnose::diagnose;
use found::Unseen;
pub(crate) use furthest::{Refusal, furthest};
use labels::Label;
pub(crate) use position::{PlaceInStream, Position};
pub use repair::Repair;
pub(crate) use wording::StreamError;

use crate::format::Terminal;
use crate::lexer::{Content, InputType};
use crate::user_error::Cause;

/// Why an input was refused, and where.
///
/// ```
/// use foretoken::ErrorKind;
///
/// foretoken::grammar! {
///     struct Sum;
///     skip r"\s+";
///     token NUM = r"[0-9]+";
///     pub sum = term+ % "+";
///     term = NUM | "(" sum ")" | "-" "*";
/// }
///
/// let error = Sum.sum().parse("1 +\n(2 3)").unwrap_err();
/// assert_eq!(error.to_string(), "2:4: expected `)` or `+`, found `3`");
/// assert_eq!(error.kind(), ErrorKind::UnexpectedToken);
/// assert_eq!((error.span(), error.line(), error.column()), (7..8, 2, 4));
/// assert_eq!(error.opener(), Some(4..5));
/// assert!(!error.is_incomplete());
/// ```
#[derive(Clone)]
pub struct Error(Box<Details>);

#[derive(Clone)]
struct Details {
    kind: ErrorKind,
    span: Range<usize>,
    /// `None` until the text is known.
    position: Option<Position>,
    message: String,
    unseen: Option<Unseen>,
    expected: Vec<Terminal>,
    /// Whether the message lists only some of those.
    is_shortened: bool,
    incomplete: bool,
    opener: Option<Label>,
    /// The end of the token before it, if that is on an earlier line. Only the built-in lexer knows.
    gap: Option<Label>,
    knows_gap: bool,
    repair: Option<Repair>,
    suggestion: Option<&'static str>,
    cause: Option<Cause>,
    #[cfg(feature = "miette")]
    excerpt: Option<miette::Excerpt>,
}

/// The sort of an [`Error`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ErrorKind {
    /// A token stands where the grammar does not allow it.
    UnexpectedToken,
    /// The input ends too early.
    UnexpectedEnd,
    /// No token starts with this character.
    UnknownCharacter,
    /// A string, comment or mode is opened and never closed.
    Unclosed,
    /// Text starts like a token but is none, or an `extern` lexer failed.
    InvalidToken,
    /// A `#[nonassoc]` operator follows one of its own level.
    ChainedOperator,
    /// Under `#[indentation]`, a line fits no open block, or mixes tabs and spaces unclearly.
    Indentation,
    /// Rules, modes or the steps of a chain nest past their limit.
    TooDeep,
    /// A `=>?` action failed.
    Action,
    /// The reader of a stream failed. The [`source`](core::error::Error::source) is its error.
    Io,
    /// A stream is not UTF-8.
    Encoding,
    /// A sentence of a stream is longer than its limit.
    TooLong,
    /// Two ways of parsing disagreed on the input. That is a bug in Foretoken.
    Internal,
}

impl Error {
    fn new(kind: ErrorKind, span: Range<usize>, message: String) -> Self {
        Self(Box::new(Details {
            kind,
            span,
            position: None,
            message,
            unseen: None,
            expected: Vec::new(),
            is_shortened: false,
            incomplete: false,
            opener: None,
            gap: None,
            knows_gap: false,
            repair: None,
            suggestion: None,
            cause: None,
            #[cfg(feature = "miette")]
            excerpt: None,
        }))
    }

    /// Whether the tokens are sound, and only in the wrong order.
    fn is_unexpected(&self) -> bool {
        matches!(self.0.kind, ErrorKind::UnexpectedToken | ErrorKind::UnexpectedEnd)
    }

    /// The sort of error.
    pub fn kind(&self) -> ErrorKind {
        self.0.kind
    }

    /// The bytes at fault. At the end of input the range is empty.
    pub fn span(&self) -> Range<usize> {
        self.0.span.clone()
    }

    /// The line of the span's start, from 1. LF, CRLF and CR each end a line.
    ///
    /// An error in `extern tokens` is on line 1 until it is [located](Self::locate).
    pub fn line(&self) -> usize {
        self.0.position.map_or(1, |position| position.line)
    }

    /// The column of the span's start, from 1, in characters. With `#[bytes]` it counts bytes.
    ///
    /// An error in `extern tokens` counts bytes until it is [located](Self::locate).
    pub fn column(&self) -> usize {
        self.0.position.map_or(self.0.span.start.saturating_add(1), |position| position.column)
    }

    /// Sets the line and column from the text that the span refers to, and
    /// puts the text that was found in place of its token's name.
    ///
    /// Only errors in `extern tokens` need this, as their parser never sees
    /// the text. [`TokenParser`](crate::TokenParser) has an example.
    #[must_use]
    pub fn locate(self, text: &str) -> Self {
        self.located_in(text.content())
    }

    pub(crate) fn located_in(mut self, text: Content<'_>) -> Self {
        self.0.position = Some(Position::of(text, self.0.span.start));
        self.see(text);
        #[cfg(feature = "miette")]
        self.keep_excerpt(text);
        self
    }

    fn see(&mut self, text: Content<'_>) {
        if let Cow::Owned(message) = self.message_in(text) {
            self.0.message = message;
            self.0.unseen = None;
        }
    }

    /// The message, with the text of an `extern` token in place of its name.
    fn message_in(&self, text: Content<'_>) -> Cow<'_, str> {
        let seen = |unseen: Unseen| unseen.seen(self.message(), &text.shown(self.span()));
        self.0.unseen.and_then(seen).map_or(self.message().into(), Cow::Owned)
    }

    /// Makes an error in a part of a stream one in all of it.
    pub(crate) fn in_stream(mut self, part: Content<'_>, place: PlaceInStream) -> Self {
        let PlaceInStream { base, origin } = place;
        let Details { kind, span, opener, gap, .. } = &mut *self.0;
        // An action has seen the spans of the whole stream.
        if *kind != ErrorKind::Action {
            let labels = opener.iter_mut().chain(gap).map(|(span, _)| span);
            for span in labels.chain([&mut *span]) {
                *span = base.wrapping_add(span.start)..base.wrapping_add(span.end);
            }
        }
        self.0.position = Some(origin.then(Position::of(part, span.start.saturating_sub(base))));
        // It would have the offsets and the lines of the part.
        #[cfg(feature = "miette")]
        self.0.excerpt.take();
        self
    }

    /// What is wrong, without the line and column.
    pub fn message(&self) -> &str {
        &self.0.message
    }

    /// Exactly the terminals that could stand here: literals, then named
    /// tokens, then the end of input. It is empty for a failed action and for
    /// input that is too deep.
    pub fn expected(&self) -> &[Terminal] {
        &self.0.expected
    }

    /// Whether more input could mend it, so that a REPL should read another line.
    pub fn is_incomplete(&self) -> bool {
        self.0.incomplete
    }

    /// The span of the bracket or quote whose closer could stand here.
    pub fn opener(&self) -> Option<Range<usize>> {
        self.0.opener.as_ref().map(|(span, _)| span.clone())
    }

    /// The keyword that the word here, or the one before, nearly spells.
    ///
    /// ```
    /// foretoken::grammar! {
    ///     struct Switch;
    ///     pub state = "enabled" | "disabled";
    /// }
    ///
    /// let error = Switch.state().parse("enalbed").unwrap_err();
    /// assert_eq!(error.suggestion(), Some("enabled"));
    /// ```
    pub fn suggestion(&self) -> Option<&'static str> {
        self.0.suggestion
    }

    /// The edit by which `recover` or `tree` got past it. An error from `parse` has none, nor has a failed action.
    pub fn repair(&self) -> Option<&Repair> {
        self.0.repair.as_ref()
    }

    pub(crate) fn set_repair(&mut self, repair: Option<Repair>) {
        self.0.repair = repair;
    }

    /// The error of the action or `extern` lexer that failed, if it is an `E`.
    ///
    /// An action's error is kept when the grammar says `type Error = E;`.
    ///
    /// ```
    /// use std::num::{IntErrorKind, ParseIntError};
    ///
    /// foretoken::grammar! {
    ///     struct Byte;
    ///     type Error = ParseIntError;
    ///     pub byte: u8 = digits:r"[0-9]+" =>? { digits.parse() };
    /// }
    ///
    /// let error = Byte.byte().parse("256").unwrap_err();
    /// let cause = error.downcast_ref::<ParseIntError>().unwrap();
    /// assert_eq!(cause.kind(), &IntErrorKind::PosOverflow);
    /// ```
    pub fn downcast_ref<E: 'static>(&self) -> Option<&E> {
        self.0.cause.as_ref()?.error.downcast_ref()
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.0.position {
            Some(Position { line, column }) => write!(f, "{line}:{column}: {}", self.0.message),
            None => write!(f, "byte {}: {}", self.0.span.start, self.0.message),
        }
    }
}

impl fmt::Debug for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Error({:?} at {:?}, {self})", self.0.kind, self.0.span)
    }
}

/// Errors are equal if they say the same about the same place.
impl PartialEq for Error {
    fn eq(&self, other: &Self) -> bool {
        self.kind() == other.kind()
            && self.span() == other.span()
            && self.message() == other.message()
            && self.expected() == other.expected()
    }
}

impl Eq for Error {}

/// The source is the error of a stream's reader, or that of an action if the
/// grammar's `type Error` implements this trait.
impl core::error::Error for Error {
    fn source(&self) -> Option<&(dyn core::error::Error + 'static)> {
        let cause = self.0.cause.as_ref()?;
        (cause.as_error)(&*cause.error)
    }
}
