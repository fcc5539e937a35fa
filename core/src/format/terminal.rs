//! Terminals, as errors and completions name them.

use core::fmt;

use super::Text;
use crate::text::Quoted;

/// A kind of token: a literal, a named token, or the end of input.
///
/// `Display` writes it as error messages do.
///
/// ```
/// foretoken::grammar! {
///     struct Sum;
///     #[label("a number")]
///     token NUM = r"[0-9]+";
///     pub sum = "(" sum ")" | NUM;
/// }
///
/// let error = Sum.sum().parse("").unwrap_err();
/// let [paren, number] = error.expected() else { panic!() };
/// assert_eq!((paren.name(), paren.literal()), ("(", Some("(")));
/// assert_eq!((number.name(), number.literal()), ("NUM", None));
/// assert_eq!(format!("{paren} or {number}"), "`(` or a number");
/// ```
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Terminal(pub(crate) &'static TerminalData);

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct TerminalData {
    pub name: Text,
    pub label: Option<Text>,
    pub spelling: Spelling,
}

/// What a terminal's text can be.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Spelling {
    /// Always this.
    Literal(Text),
    /// Many things, so recovery cannot make it up.
    Pattern,
    /// Nothing that matters: an `extern` token with no value, one of `#[indentation]`, or bytes that are no text.
    Marker,
    /// The end of input.
    End,
}

impl Terminal {
    /// A literal's text, a token's name, or `end of input`.
    pub const fn name(&self) -> &'static str {
        as_str(&self.0.name)
    }

    /// The token's text, if it is always the same.
    pub const fn literal(&self) -> Option<&'static str> {
        match &self.0.spelling {
            Spelling::Literal(text) => Some(as_str(text)),
            _ => None,
        }
    }

    /// Whether this stands for the end of input.
    pub const fn is_end(&self) -> bool {
        matches!(self.0.spelling, Spelling::End)
    }

    /// Whether it has a label and its text does not matter, as with the tokens of `#[indentation]`.
    pub(crate) fn is_labelled_marker(self) -> bool {
        self.0.label.is_some() && self.0.spelling == Spelling::Marker
    }

    /// Its name in messages.
    pub(crate) fn shown(self) -> Name {
        match (&self.0.label, self.literal()) {
            (Some(label), _) => Name::Plain(label),
            (None, Some(" ")) => Name::Plain("a space"),
            // NEWLINE reads better than `\n`.
            (None, Some(text)) if text == self.name() || !text.trim_ascii().is_empty() => {
                Name::Quoted(text)
            }
            _ => Name::Plain(self.name()),
        }
    }
}

/// `Deref` cannot be called in a `const fn`.
const fn as_str(text: &'static Text) -> &'static str {
    match text {
        Text::Borrowed(text) => text,
        Text::Owned(text) => text.as_str(),
    }
}

/// How a message names a terminal or a labelled rule.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Name {
    Plain(&'static str),
    Quoted(&'static str),
}

impl fmt::Display for Name {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Plain(text) => f.write_str(text),
            Self::Quoted(text) => Quoted(text).fmt(f),
        }
    }
}

impl fmt::Display for Terminal {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.shown().fmt(f)
    }
}

impl fmt::Debug for Terminal {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Terminal").field(&self.name()).finish()
    }
}
