//! Finding text that the lexer gives to a token which the parser cannot use there.
//!
//! ```text
//! token KEY = r"[a-z]+"; token VALUE = r"[^\n]+";
//! pub line = KEY "=" VALUE;
//! ```
//!
//! 1. `suspects` asks the DFA which token could take text from which. VALUE can go on past any KEY.
//! 2. `places` walks the grammar for a place that accepts the victim and not the thief.
//! 3. `witness` writes a sentence through that place, such as `a=a`, and lexes it as the
//!    parser would. Only a theft that happens there is reported.
//! 4. `cures` changes the grammar, and keeps each change after which the same text is read rightly.

mod cures;
mod places;
mod speller;
mod suspects;
mod witness;

pub(crate) use cures::{Cure, contextual_settles_ties};
use foretoken_core::format::TerminalId;
use foretoken_ir::terminals::Terminals;
use foretoken_model::{Grammar, Span, Token};
use places::Places;
use speller::Speller;
pub(crate) use suspects::Manner;

use crate::checked::Checked;
use crate::lexer::Dfa;
use crate::modes::ModesMet;

/// Each cure is checked on a lexer of its own, so only so many thieves are reported in one build.
const MAX_THEFTS: usize = 6;

/// An input that the rules allow, and that the lexer gets wrong.
pub(crate) struct Theft {
    pub(crate) manner: Manner,
    /// The declaration at fault. For a token that its mode lacks, it is the victim's own.
    pub(crate) thief: Token,
    pub(crate) victim: TerminalId,
    /// Where to show it.
    pub(crate) span: Span,
    pub(crate) input: String,
    /// The text that the thief took.
    pub(crate) taken: String,
    /// Whether the parser then refuses the input. If not, it reads it wrongly.
    pub(crate) is_refused: bool,
    /// The best first.
    pub(crate) cures: Vec<Cure>,
}

/// A grammar with its lexer.
#[derive(Clone, Copy)]
pub(crate) struct Language<'a> {
    pub(crate) grammar: &'a Grammar,
    pub(crate) terminals: &'a Terminals,
    pub(crate) checked: &'a Checked,
    pub(crate) dfa: &'a Dfa,
}

pub(crate) fn find(language: Language<'_>, modes: Option<&ModesMet>) -> Vec<Theft> {
    if language.grammar.is_external || language.grammar.allow.stolen_text {
        return Vec::new();
    }
    let speller = Speller::new(language);
    let suspects = suspects::find(language, &speller, modes);
    if suspects.is_empty() {
        return Vec::new();
    }
    let mut places = Places::new(language);
    let (all, mut thefts) = (places.explore(), Vec::<Theft>::new());
    let mut doctor = cures::Doctor::new(language);
    for suspect in &suspects {
        let is_known = thefts.iter().any(|theft| theft.span == suspect.span);
        if !is_known
            && thefts.len() < MAX_THEFTS
            && let Some((theft, witness)) =
                all.iter().find_map(|place| witness::find(&speller, &mut places, suspect, place))
        {
            thefts.push(Theft { cures: doctor.cures(&theft, &witness), ..theft });
        }
    }
    thefts
}
