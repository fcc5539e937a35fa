//! Everything of Foretoken that runs in your program.
//!
//! Depend on `foretoken`, which re-exports these items beside the `grammar!`
//! macro.
//!
//! The modules form a ladder: each uses only those that are listed before it.
//!
//! 1. `text`: escapes, line ends and near misses of words.
//! 2. `format`: the tables that the macro emits.
//! 3. `work`: a count of the work done, for tests.
//! 4. `hint`: tells the compiler which paths are rare.
//! 5. `user_error`: the errors of actions and of `extern` lexers.
//! 6. `lexer`: from a text to tokens.
//! 7. `line_index`: lines and columns, for editors.
//! 8. `step`: what one cell of the parse table means.
//! 9. `probe`: asks what the parser would do with a token.
//! 10. `machine`: takes steps on tokens, and tells a sink.
//! 11. `trials`: runs the items of predicates.
//! 12. `values`: the stacks of values, and the sinks that run actions.
//! 13. `error`: finds and words what is wrong with an input.
//! 14. `input`: where the driver's tokens come from.
//! 15. `rows`: what compiled rows call.
//! 16. `methods`: values, trees, recovery, completion, traces and random sentences.
//! 17. `stream`: sentences from input that comes in pieces.
//! 18. `handles`: `Parser`, `TokenParser` and `Feed`, through which a program calls all that.
//! 19. `slips`: compile errors for the usual slips in an action.
//! 20. `wrap`: what `#[wrap]` calls.

#![no_std]

extern crate alloc;
#[cfg(any(test, feature = "std"))]
extern crate std;

mod error;
#[doc(hidden)]
pub mod format;
mod handles;
mod hint;
mod input;
mod lexer;
mod line_index;
mod machine;
mod methods;
mod probe;
mod rows;
mod slips;
mod step;
mod stream;
#[doc(hidden)]
pub mod text;
mod trials;
mod user_error;
mod values;
mod work;
mod wrap;

/// The version of `annotate-snippets` whose renderer [`Error::render_with`] takes.
#[cfg(feature = "annotate-snippets")]
pub use annotate_snippets;
pub use error::{Error, ErrorKind, Repair};
pub use format::Terminal;
#[cfg(feature = "std")]
pub use handles::{BorrowedSentences, ReaderSentences};
pub use handles::{Entry, Feed, Generate, Language, Parser, Sentences, TokenParser};
pub use input::tokens::{Classify, SpannedToken};
pub use lexer::InputType;
pub use line_index::{ColumnUnit, LineColumn, LineIndex};
pub use methods::{
    Completion, Event, GenerateError, Grammar, Move, Node, Production, Rule, Step, Symbol, Trace,
    Tree,
};
pub use user_error::{ActionError, ErrorSpan};

/// What generated code and Foretoken's other crates call. It may change in any
/// release.
#[doc(hidden)]
pub mod __private {
    pub use alloc::vec::Vec;
    pub use core::cmp::Ord;
    pub use core::marker::PhantomData;
    pub use core::ops::Range;
    pub use core::option::Option::{self, None, Some};
    pub use core::primitive::{bool, str, u8, u16, usize};
    pub use core::result::Result::{self, Err, Ok};

    pub use crate::error::Error;
    pub use crate::format::*;
    pub use crate::handles::{Entry, Generate, Language, Loaded, lexemes};
    pub use crate::hint::{cold_exit, cold_path, impossible_step};
    pub use crate::input::Prefix;
    pub use crate::input::tokens::{Classify, SpannedToken};
    pub use crate::lexer::scan::{
        byte_at, has_at, is_member_at, short_view, skip_members, skip_until, skip_while,
    };
    pub use crate::lexer::{Content, InputType, LAYOUT, Lexer, LexerCode, Plain, Resumable, Scan};
    pub use crate::machine::{Compiled, Runtime};
    pub use crate::methods::{EntryRule, bound, only_child};
    pub use crate::probe::FORKS;
    pub use crate::rows::{
        Cursor, Frames, PinningLexer, Relexer, RowPlace, RowTrials, TokenChecker, TokenCursor,
    };
    pub use crate::slips::{AllowsQuestionMark, Given, Same, any_value, with_question_mark};
    pub use crate::trials::TRIALS;
    pub use crate::user_error::{ActionError, Failure, Inspected, Returned, UserError};
    pub use crate::values::{
        Context, HoldsToken, InlineBuffer, Job, MayDeepen, Outcome, Spare, SpareBuffer, Stack,
        Values, discard, in_own_frame,
    };
    #[cfg(feature = "count-steps")]
    pub use crate::work::{steps_of, without_skimming};
    pub use crate::wrap::{Unwrapped, wrap};
}
