//! Everything of Foretoken that runs in your program.
//!
//! Depend on `foretoken`, which re-exports these items beside the `grammar!`
//! macro.
//!
//! The modules form a ladder: each uses only those that are listed before it.
//!
//! 1. `text`: widths, escapes and near misses of words.
//! 2. `format`: the tables that the macro emits.
//! 3. `steps`: a count of work, for tests.
//! 4. `hint`: tells the compiler which paths are rare.
//! 5. `user_error`: the errors of actions and of `extern` lexers.
//! 6. `lexer`: from a text to tokens.
//! 7. `line_index`: lines and columns, for editors.
//! 8. `machine`: runs the parse table on tokens.
//! 9. `error`: finds and words what is wrong with an input.
//! 10. `methods`: what is built on the machine: trees, recovery, completion, traces, generation, streams.
//! 11. `handles`: `Parser` and `TokenParser`, through which a program calls all that.
//!
//! The macro needs only the first two. The rest is behind the feature `runtime`,
//! so that a build does not wait for it before it starts on the macro.
//!
//! What only some programs call, such as recovery, trees and trials, is generic or `#[inline]`
//! throughout. rustc then generates its code only in those programs. Any other function is
//! compiled in every build, and the linker keeps its unwind table even if nothing calls it.
//! But under debug assertions, the way into each method is not inlined. The method is then
//! compiled once, here, and not again with each edit of a program.

#![no_std]

extern crate alloc;
#[cfg(any(test, feature = "std"))]
extern crate std;

#[cfg(feature = "runtime")]
mod error;
#[doc(hidden)]
pub mod format;
#[cfg(feature = "runtime")]
mod handles;
#[cfg(feature = "runtime")]
mod hint;
#[cfg(feature = "runtime")]
mod lexer;
#[cfg(feature = "runtime")]
mod line_index;
#[cfg(feature = "runtime")]
mod machine;
#[cfg(feature = "runtime")]
mod methods;
#[cfg(feature = "runtime")]
mod steps;
#[doc(hidden)]
pub mod text;
#[cfg(feature = "runtime")]
mod user_error;

/// The version of `annotate-snippets` whose renderer [`Error::render_with`] takes.
#[cfg(feature = "annotate-snippets")]
pub use annotate_snippets;
pub use format::Terminal;
#[cfg(feature = "std")]
pub use handles::{BorrowedSentences, ReaderSentences};
#[cfg(feature = "runtime")]
pub use {
    error::{Error, ErrorKind, Repair},
    handles::{Parser, Sentences, SpannedToken, TokenParser},
    line_index::{ColumnUnit, LineColumn, LineIndex},
    methods::{
        Completion, Event, GenerateError, Grammar, Move, Node, Production, Rule, Step, Symbol,
        Trace, Tree,
    },
    user_error::{ActionError, ErrorSpan},
};

/// What generated code and Foretoken's other crates call. It may change in any
/// release.
#[cfg(feature = "runtime")]
#[doc(hidden)]
pub mod __private {
    pub use alloc::vec::Vec;
    pub use core::marker::PhantomData;
    pub use core::ops::Range;
    pub use core::option::Option::{self, None, Some};
    pub use core::primitive::{bool, str, u8, u16, usize};
    pub use core::result::Result::{self, Err, Ok};

    pub use crate::error::{Error, FEATURE_ERRORS, TRIAL_ERRORS};
    pub use crate::format::*;
    pub use crate::handles::{
        Checker, Classify, Driver, Entry, Generate, Interpreter, Language, SpannedToken,
        TokenCursor,
    };
    pub use crate::hint::{cold_exit, cold_path};
    pub use crate::lexer::scan::{
        byte_at, has_at, is_member_at, short_view, skip_members, skip_until, skip_while,
    };
    pub use crate::lexer::{Content, DEAD_ENDS, InputType, LAYOUT, MODES, lexemes};
    pub use crate::machine::{
        CompiledLexer, Context, Cursor, DirectLexer, FORKS, Frames, HoldsToken, InlineBuffer, Job,
        MEMO, Outcome, PinningLexer, Prefix, Reader, Relexer, Spare, SpareBuffer, Stack, TRIALS,
        Tester, Values, discard,
    };
    #[cfg(feature = "loaded")]
    pub use crate::methods::Loaded;
    pub use crate::methods::{
        Completer, Diagnoser, Repaired, Repairer, TextEntry, bound, completion, only_child,
        repair_all,
    };
    #[cfg(feature = "count-steps")]
    pub use crate::steps::steps_of;
    pub use crate::user_error::{ActionError, Failure, Inspected, Returned, UserError};

    /// Nothing reads this. A debug build shares generic code between crates, so with it
    /// no program has to compile the `dyn Any` of an extension for itself. Trials are left out,
    /// as all their code would come with them, and every program would wait to link it.
    #[cfg(debug_assertions)]
    pub static EXTENSIONS: [Extension; 6] = [DEAD_ENDS, FEATURE_ERRORS, FORKS, LAYOUT, MEMO, MODES];
}
