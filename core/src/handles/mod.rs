//! What the method of an entry rule returns, and how it reaches the generated code.

mod engine;
mod jobs;
mod language;
mod parser;
mod sentences;
#[cfg(feature = "std")]
mod streams;
mod token_parser;

pub use engine::{Driver, Engine, Interpreter};
pub use language::{Classify, Entry, Generate, Language};
pub use parser::Parser;
pub use sentences::Sentences;
#[cfg(feature = "std")]
pub use streams::{BorrowedSentences, ReaderSentences};
pub use token_parser::{Checker, SpannedToken, TokenCursor, TokenParser};
