//! What compiled rows call.
//!
//! For most grammars, the macro writes each row of the table as a `match` on the next byte or
//! `extern` token, with its cells inline. That code keeps its place in a [`Cursor`] or a
//! [`TokenCursor`], and its open rules in [`Frames`]. For a token that it cannot settle by itself,
//! it calls a [`Relexer`] or a [`PinningLexer`].
//!
//! Rows over a text only find out *that* it is bad. The machine then reads it again to say why.

mod cursor;
mod frames;
mod pinning;
mod relexer;
mod token_cursor;
mod trials;

pub use cursor::Cursor;
pub use frames::Frames;
pub use pinning::{PinningLexer, RowPlace};
pub use relexer::Relexer;
pub use token_cursor::{TokenChecker, TokenCursor};
pub use trials::RowTrials;
