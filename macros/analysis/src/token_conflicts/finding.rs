//! What the searches find, as data. `wording` has the words for each.

use foretoken_core::format::{ModeId, TerminalId};
use foretoken_model::diagnostic::Severity;
use foretoken_model::{Span, Token};

use super::places::Place;
use super::reading::{Lexeme, Reading};

/// A text that the rules allow, and that the lexer reads in another way.
pub(crate) struct Finding {
    pub(crate) kind: Kind,
    pub(crate) severity: Severity,
    /// Where to show it.
    pub(crate) span: Span,
    /// The token that takes the text. Where none does, it is the one that cannot be read.
    pub(crate) thief: Party,
    /// The token or skip that the text is meant for.
    pub(crate) victim: Party,
    pub(crate) example: Example,
    /// A place at which it happens.
    pub(super) place: Place,
}

/// A token in a conflict.
#[derive(Clone)]
pub(crate) struct Party {
    pub(crate) terminal: TerminalId,
    pub(crate) token: Token,
}

/// A text with two readings.
#[derive(Clone)]
pub(crate) struct Example {
    pub(crate) text: String,
    /// The reading that the rules allow.
    pub(crate) meant: Vec<Lexeme>,
    /// The reading that the parser makes.
    pub(crate) read: Reading,
    /// Whether the lexer goes wrong in it more than once, which makes it a poor example.
    pub(super) is_compound: bool,
}

impl Example {
    pub(super) fn new(text: String, meant: Vec<Lexeme>, read: Reading) -> Self {
        Self { text, meant, read, is_compound: false }
    }

    /// The index at which the two readings part.
    pub(crate) fn parting(&self) -> usize {
        self.meant.iter().zip(&self.read.lexemes).take_while(|(meant, read)| meant == read).count()
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Kind {
    /// The thief wins the very same text.
    SameText(Standing),
    /// The thief matches the victim together with some of what follows.
    Longer(Standing),
    /// The same, but a blank after the victim prevents it.
    NeedsBlank(Standing),
    /// The thief takes what the victim, a skip, would drop.
    Trivia,
    /// The thief is a skip.
    Skipped,
    /// The thief is a `#[contextual]` keyword, and the victim a name that may stand in its place.
    HiddenName,
    /// The thief is a soft word, and four tokens do not tell it from the victim, its name.
    SoftWord,
    /// The thief wins by a preference or a predicate, and every text of the victim starts with one of its texts.
    Shadowed,
    /// The token is not declared in this mode.
    Absent(ModeId),
    /// The token is a lone letter, and counts as a word that the next such letter must not touch.
    LoneLetter,
    /// The token is a line feed, and the text has CRLF.
    CarriageReturn,
    /// The rules need a token of `#[lines]` or `#[indentation]` that cannot come.
    Layout(Obstacle),
}

/// Whether the rules allow the thief at the place.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Standing {
    Allowed,
    Misplaced,
}

/// Why a token of `#[lines]` or `#[indentation]` cannot come.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Obstacle {
    /// A bracket is open.
    Brackets,
    /// It is an INDENT or a DEDENT, and no line has just ended.
    WithinLine,
    /// It is the NEWLINE of a blank line, which has none there.
    BlankLine,
    /// The rules end without the NEWLINE that closes the last line.
    LastLine,
}

impl Kind {
    pub(crate) fn standing(self) -> Option<Standing> {
        match self {
            Self::SameText(standing) | Self::Longer(standing) | Self::NeedsBlank(standing) => {
                Some(standing)
            }
            _ => None,
        }
    }
}
