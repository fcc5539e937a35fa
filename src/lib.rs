//! A parser generator in a macro. If a grammar compiles, it reads each text in one
//! way and in linear time. If it does not, the error has an example and a fix.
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
//! The [`manual`] has a [tutorial](manual::tutorial) and the [reference](manual::grammar) of the
//! language. Each `pub` rule becomes a method that returns a [`Parser`], which builds values,
//! recovers from errors, and gives lossless [`Tree`]s, [`Completion`]s,
//! [`Trace`]s and random sentences.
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
    ActionError, Classify, ColumnUnit, Completion, Entry, Error, ErrorKind, ErrorSpan, Event, Feed,
    Generate, GenerateError, Grammar, InputType, Language, LineColumn, LineIndex, Move, Node,
    Parser, Production, Repair, Rule, Sentences, SpannedToken, Step, Symbol, Terminal, TokenParser,
    Trace, Tree,
};
#[cfg(feature = "std")]
pub use foretoken_core::{BorrowedSentences, ReaderSentences};
#[doc(hidden)]
pub use foretoken_macros::__resume;
/// The macro takes a struct, and then tokens and rules. Each `pub` rule becomes a method of the struct.
///
/// ```
/// foretoken::grammar! {
///     struct Lists;
///
///     skip r"\s+";
///     token NUM = r"[0-9]+";
///
///     pub list: Vec<u32> = "[" number* % "," "]";
///     number: u32 = digits:NUM =>? { digits.parse() };
/// }
///
/// assert_eq!(Lists.list().parse("[1, 2]"), Ok(vec![1, 2]));
/// ```
///
/// Start with the [tutorial](manual::tutorial). The [reference](manual::grammar) has the whole language.
///
pub use foretoken_macros::grammar;
/// [Shared rules and dialects](manual::sharing) shows how.
///
pub use foretoken_macros::rules;

/// The manual. Start with the [tutorial](manual::tutorial).
// `tests/manual.rs` runs its snippets, some of which need other crates.
#[cfg(all(doc, not(doctest)))]
pub mod manual {
    use foretoken_macros::__manual_page as page;

    page!(architecture);
    page!(coming_from);
    page!(conflicts);
    page!(errors);
    page!(fine_points);
    page!(grammar);
    page!(input);
    page!(lexer);
    page!(limits);
    page!(performance);
    page!(playground);
    page!(recipes);
    page!(sharing);
    page!(trees);
    page!(tutorial);
    page!(workbench);
}
