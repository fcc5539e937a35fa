//! What the lexer can find wrong.

use crate::format::TerminalId;

/// Why some text is no token.
#[derive(Clone, Copy, Debug)]
pub(crate) enum LexError {
    /// No token starts with its first character.
    Unknown,
    /// It starts like a token, but is none.
    Partial,
    /// A string-like token meets the end of its line or of the text.
    Unclosed { terminal: TerminalId },
    /// A string-like token cannot hold the character at this offset.
    Malformed { terminal: TerminalId, offset: usize },
    /// A `#[scan]` callback refused it.
    Scan(&'static str),
    /// A `#[scan]` callback gave this length.
    ScanLength { terminal: TerminalId, length: usize },
    /// A line is indented less than its block, but not as any open one.
    Misaligned,
    /// How deep a line is indented depends on the width of a tab.
    MixedTabs,
    /// A `#[pop]` token stands in the mode `main`.
    StrayPop,
    /// A `#[push]` token would pass the limit on open modes.
    TooManyModes,
    /// The text ends in the mode that the token in this span entered.
    UnclosedMode { start: usize, end: usize },
}
