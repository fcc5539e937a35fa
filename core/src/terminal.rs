//! Terminals, as errors and completions name them.

use core::fmt;

use crate::error::Quoted;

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
pub struct Terminal {
    name: &'static str,
    label: Option<&'static str>,
    pub(crate) spelling: Spelling,
}

/// What a terminal's text can be.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Spelling {
    /// Always this.
    Literal(&'static str),
    /// Many things, so recovery cannot make it up.
    Pattern,
    /// Nothing that matters: an `extern` token with no value.
    Marker,
    /// The end of input.
    End,
}

impl Terminal {
    #[doc(hidden)]
    pub const fn new(name: &'static str, label: Option<&'static str>, spelling: Spelling) -> Self {
        Self { name, label, spelling }
    }

    /// A literal's text, a token's name, or `end of input`.
    pub const fn name(&self) -> &'static str {
        self.name
    }

    /// The token's text, if it is always the same.
    pub const fn literal(&self) -> Option<&'static str> {
        match self.spelling {
            Spelling::Literal(text) => Some(text),
            _ => None,
        }
    }

    /// Whether this stands for the end of input.
    pub const fn is_end(&self) -> bool {
        matches!(self.spelling, Spelling::End)
    }
}

impl fmt::Display for Terminal {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match (self.label, self.literal()) {
            (Some(label), _) => f.write_str(label),
            // NEWLINE reads better than `\n`.
            (None, Some(text)) if text == self.name || !text.trim_ascii().is_empty() => {
                Quoted(text).fmt(f)
            }
            _ => f.write_str(self.name),
        }
    }
}

impl fmt::Debug for Terminal {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Terminal").field(&self.name).finish()
    }
}
