//! What the method of an entry rule returns, and how it reaches the generated code.

mod feed;
mod jobs;
mod language;
mod loaded;
mod parser;
#[cfg(feature = "std")]
mod reader;
mod sentences;
mod token_parser;

pub use feed::Feed;
pub use language::{Entry, Generate, Language};
pub use loaded::{Loaded, lexemes};
pub use parser::Parser;
#[cfg(feature = "std")]
pub use reader::{BorrowedSentences, ReaderSentences};
pub use sentences::Sentences;
pub use token_parser::TokenParser;
