//! An LL(1) parser generator in a macro. A grammar that compiles is
//! deterministic and parses in linear time; one that does not gets an error with
//! an example and a fix.
//!
//! ```
//! foretoken::grammar! {
//!     pub struct Calc;
//!
//!     skip r"\s+";
//!     token NUM = r"[0-9]+(\.[0-9]+)?";
//!
//!     pub expr: f64 =
//!         | #[left(1)]   a:expr "+" b:expr => { a + b }
//!         | #[left(2)]   a:expr "*" b:expr => { a * b }
//!         | #[prefix(3)] "-" a:expr        => { -a }
//!         | n:NUM                          =>? { n.parse() }
//!         | "(" expr ")";
//! }
//!
//! assert_eq!(Calc.expr().parse("2 * (3 + 4)")?, 14.0);
//!
//! let error = Calc.expr().parse("2 + * 3").unwrap_err();
//! assert_eq!(error.to_string(), "1:5: expected `(`, `-` or NUM, found `*`");
//! # Ok::<(), foretoken::Error>(())
//! ```
//!
//! [`grammar!`] has the language's reference. Each `pub` rule becomes a method
//! that returns a [`Parser`], which builds values, recovers from errors, and
//! gives lossless [`Tree`]s, [`Completion`]s, [`Trace`]s and random sentences.
//!
//! The crate is `no_std` and needs `alloc`.
//!
//! | feature | gives |
//! |---|---|
//! | `std` | `Parser::parse_reader`, which reads a stream |
//! | `miette` | `miette::Diagnostic` for [`Error`] |
//! | `annotate-snippets` | `Error::render_with`, in rustc's style |

#![no_std]
#![forbid(unsafe_code)]

#[doc(hidden)]
pub use foretoken_core::__private;

#[cfg(feature = "annotate-snippets")]
pub use foretoken_core::annotate_snippets;
pub use foretoken_core::{
    ActionError, ColumnUnit, Completion, Error, ErrorKind, ErrorSpan, Event, Feed, GenerateError,
    Grammar, LineColumn, LineIndex, Move, Node, Parser, Production, Repair, Rule, Sentences,
    SpannedToken, Step, Symbol, Terminal, TokenParser, Trace, Tree,
};
#[cfg(feature = "std")]
pub use foretoken_core::{BorrowedSentences, ReaderSentences};
#[doc(hidden)]
pub use foretoken_macros::__resume;
#[doc = include_str!("../docs/grammar.md")]
pub use foretoken_macros::grammar;
#[doc = include_str!("../docs/sharing.md")]
pub use foretoken_macros::rules;
