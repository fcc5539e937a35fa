//! The items that an `extern` lexer may yield.

use alloc::boxed::Box;
use core::fmt::Display;
use core::ops::Range;

use crate::user_error::UserError;

/// A token with its span in bytes, or a lexer's error.
///
/// | item | as from |
/// |---|---|
/// | `(Token, Range<usize>)` | a lexer that cannot fail |
/// | `(Result<Token, E>, Range<usize>)` | logos's `spanned()` |
/// | `Result<(Token, Range<usize>), E>` | a lexer whose errors have no span: they are placed after the last token |
///
/// `E` is any `Display + Send + Sync + 'static` type, or `()`. The second
/// parameter only tells these forms apart, and is inferred.
pub trait SpannedToken<Token, Form> {
    /// `offset` is the end of the last token.
    #[doc(hidden)]
    fn split(self, offset: usize) -> Result<(Token, Range<usize>), Box<UserError>>;
}

pub enum Infallible {}
pub enum Described {}
pub enum Undescribed {}

impl<Token> SpannedToken<Token, Infallible> for (Token, Range<usize>) {
    fn split(self, _offset: usize) -> Result<(Token, Range<usize>), Box<UserError>> {
        Ok(self)
    }
}

impl<Token, E: Display + Send + Sync + 'static> SpannedToken<Token, Described>
    for (Result<Token, E>, Range<usize>)
{
    fn split(self, _offset: usize) -> Result<(Token, Range<usize>), Box<UserError>> {
        match self {
            (Ok(token), span) => Ok((token, span)),
            (Err(error), span) => Err(UserError::typed(span, |_| None, error)),
        }
    }
}

impl<Token> SpannedToken<Token, Undescribed> for (Result<Token, ()>, Range<usize>) {
    fn split(self, offset: usize) -> Result<(Token, Range<usize>), Box<UserError>> {
        SpannedToken::<Token, Described>::split(
            (self.0.map_err(|()| "invalid token"), self.1),
            offset,
        )
    }
}

impl<Token, E: Display + Send + Sync + 'static> SpannedToken<Token, Described>
    for Result<(Token, Range<usize>), E>
{
    fn split(self, offset: usize) -> Result<(Token, Range<usize>), Box<UserError>> {
        self.map_err(|error| UserError::typed(offset..offset, |_| None, error))
    }
}

impl<Token> SpannedToken<Token, Undescribed> for Result<(Token, Range<usize>), ()> {
    fn split(self, offset: usize) -> Result<(Token, Range<usize>), Box<UserError>> {
        SpannedToken::<Token, Described>::split(self.map_err(|()| "invalid token"), offset)
    }
}
