//! Conflicts between tokens: texts that the rules allow, and that the lexer cuts in another way.
//!
//! ```text
//! token KEY = r"[a-z]+"; token VALUE = r"[^\n]+";
//! pub line = KEY "=" VALUE;
//! ```
//!
//! The rules allow `a=b`, but VALUE is the longest match at its start.
//!
//! | modules | job |
//! |---|---|
//! | `language`, `parser`, `scanner` | the lexer and the parser as automata |
//! | `reading`, `spelling` | from a text to its lexemes, and back |
//! | `places` | the places between two tokens |
//! | `openings`, `side_by_side` | the texts that one token could take from another, and what follows if it does |
//! | `thefts`, `shadows`, `soft_words`, `unreadable` | the searches, each from those places |
//! | `finding`, `verdict` | what is found, and whether it is an error, a warning or nothing |
//! | `edit`, `variant`, `cures`, `losses`, `ties` | changes to the grammar, each tried on a copy |

mod cures;
mod edit;
mod finding;
mod language;
mod losses;
mod openings;
mod parser;
mod places;
mod reading;
mod scanner;
mod shadows;
mod side_by_side;
mod soft_words;
mod spelling;
mod thefts;
mod ties;
mod unreadable;
mod variant;
mod verdict;

pub use cures::Cure;
pub use edit::{Change, TokenEdit, apply, guards};
pub(crate) use finding::{Finding, Kind, Obstacle, Standing};
use foretoken_model::Span;
use foretoken_model::diagnostic::Severity;
use language::Language;
pub(crate) use language::Stages;
pub use losses::{Loss, loss_between};
use parser::Parser;
pub(crate) use reading::Lexeme;
use shadows::Shadow;
use spelling::Speller;
pub(crate) use ties::{Advice, Priority, TieAdvice};

use crate::modes::ModesMet;

/// Each cure is tried on a lexer of its own, so only so many conflicts are reported in one build.
const MAX_REPORTED: usize = 6;

/// A conflict between tokens, as the tools need it. Its diagnostic has the same span.
#[derive(Clone, Debug)]
pub struct TokenConflict {
    /// The place at fault.
    pub span: Span,
    /// Whether it stops the build.
    pub severity: Severity,
    /// A text that the rules allow, and that is refused or read in another way.
    pub example: String,
    /// Whether that text is refused.
    pub is_refused: bool,
    /// The best first.
    pub cures: Vec<Cure>,
}

/// The conflicts of a grammar that has no other error, each with its cures. Errors come first.
pub(crate) fn find(stages: Stages<'_>, modes: Option<&ModesMet>) -> Vec<(Finding, TokenConflict)> {
    if stages.grammar.is_external || stages.grammar.allow.stolen_text {
        return Vec::new();
    }
    let parser = Parser::new(Language::new(stages));
    let speller = Speller::new(&parser);
    let openings = openings::Openings::new(&speller);
    let mut wanted = openings.wanted.clone();
    let suspects = unreadable::suspects(&speller, modes, &mut wanted);
    let shadows = Shadow::all(&speller, &mut wanted);
    let mut telling = openings.telling.clone();
    for (word, name) in stages.terminals.soft_words.pairs() {
        wanted.insert(word);
        telling.insert(name);
    }
    if wanted.is_empty() {
        return Vec::new();
    }
    let places = places::list(&parser, &wanted, &telling);

    let mut findings = thefts::find(&speller, &openings, &places);
    drop_echoes(&mut findings);
    findings.extend(shadows::find(&speller, &shadows, &places));
    findings.extend(soft_words::find(&speller, &places));
    findings.extend(unreadable::find(&speller, &suspects, &places));
    findings.sort_by_key(|finding| (finding.severity != Severity::Error, finding.span));
    findings.truncate(MAX_REPORTED);

    let mut cure_finder = cures::CureFinder::new(&speller, &places);
    let with_cures = findings.into_iter().map(|finding| {
        let conflict = TokenConflict {
            span: finding.span,
            severity: finding.severity,
            example: finding.example.text.clone(),
            is_refused: !finding.example.read.is_accepted,
            cures: cure_finder.cures(&finding),
        };
        (finding, conflict)
    });
    with_cures.collect()
}

/// Drops what the cure of an error is likely to change: all else about a thief that is out of
/// place, and a warning about the same two tokens with their roles swapped.
fn drop_echoes(findings: &mut Vec<Finding>) {
    let is_misplaced = |finding: &Finding| finding.kind.standing() == Some(Standing::Misplaced);
    let is_echo_of = |echo: &Finding, error: &Finding| {
        let is_swapped = echo.thief.terminal == error.victim.terminal
            && echo.victim.terminal == error.thief.terminal;
        (is_swapped && echo.severity == Severity::Warning)
            || (echo.thief.terminal == error.thief.terminal
                && is_misplaced(error)
                && !is_misplaced(echo))
    };
    let errors = || findings.iter().filter(|finding| finding.severity == Severity::Error);
    let is_echo: Vec<_> =
        findings.iter().map(|finding| errors().any(|error| is_echo_of(finding, error))).collect();
    let mut is_echo = is_echo.into_iter();
    findings.retain(|_| is_echo.next() == Some(false));
}
