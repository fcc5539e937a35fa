//! The tokens of an `extern` lexer.
//!
//! Unlike a text, they can be read only once. So the parser makes sure that it accepts a token
//! before it acts on it, and the tokens that a trial reads ahead wait in a window.

mod driven;
mod items;
mod window;

use alloc::boxed::Box;

pub(crate) use driven::TokenInput;
pub use items::SpannedToken;
pub(crate) use window::{SharedWindow, Window};

use crate::format::TerminalId;
use crate::lexer::Lexeme;
use crate::user_error::UserError;

/// The grammar reads `extern tokens` of this type. Only the macro implements it.
///
/// It is a bound of each method of a [`TokenParser`](crate::TokenParser).
pub trait Classify<Token> {
    /// The terminal of the first line whose pattern matches, or `INVALID`.
    #[doc(hidden)]
    fn terminal(token: &Token) -> TerminalId;
}

/// What the lexer has given when it was asked for one more token.
pub(crate) struct Item<Token> {
    pub(crate) lexeme: Lexeme,
    /// The token or the lexer's error. The end of the input has neither.
    pub(crate) payload: Option<Result<Token, Box<UserError>>>,
}

/// An item whose token is kept elsewhere.
pub(crate) type BareItem = Item<()>;

impl<Token> Item<Token> {
    /// What the lexer's iterator has yielded after the token that ends at `offset`.
    #[inline(always)]
    pub(crate) fn classified<G: Classify<Token>, Form>(
        item: Option<impl SpannedToken<Token, Form>>,
        offset: usize,
    ) -> Self {
        match item.map(|item| item.split(offset)) {
            None => Self { lexeme: Lexeme::end(offset), payload: None },
            Some(Ok((token, span))) => {
                Self { lexeme: Lexeme::new(G::terminal(&token), span), payload: Some(Ok(token)) }
            }
            Some(Err(fault)) => {
                let lexeme = Lexeme::new(TerminalId::INVALID, fault.span.clone());
                Self { lexeme, payload: Some(Err(fault)) }
            }
        }
    }

    /// Takes the token out, and gives it to `keep`. For an error and for the end, that gets `None`.
    #[inline]
    pub(crate) fn bare(self, keep: impl FnOnce(Option<Token>)) -> BareItem {
        let mut token = None;
        let payload = self.payload.map(|payload| payload.map(|inner| token = Some(inner)));
        keep(token);
        Item { lexeme: self.lexeme, payload }
    }
}

impl Clone for BareItem {
    fn clone(&self) -> Self {
        Self { lexeme: self.lexeme, payload: self.payload.clone() }
    }
}

/// A function that gives each item of an `extern` lexer, and then the end of the input for ever.
#[inline]
pub(crate) fn items<G: Classify<Token>, Token, Form>(
    mut tokens: impl Iterator<Item: SpannedToken<Token, Form>>,
) -> impl FnMut() -> Item<Token> {
    let mut offset = 0;
    let mut has_ended = false;
    move || {
        let next = if has_ended { None } else { tokens.next() };
        has_ended = next.is_none();
        let item = Item::classified::<G, Form>(next, offset);
        offset = item.lexeme.end;
        item
    }
}
