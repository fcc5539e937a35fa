//! The warning for text that one token takes from another.

use foretoken_core::format::{Id, ModeId};
use foretoken_ir::terminals::Terminals;
use foretoken_model::diagnostic::Diagnostic;
use foretoken_model::{Grammar, shorten};

use crate::stolen::{Cure, Manner, Theft};

pub(super) const CONTEXTUAL_STRUCT: &str =
    "put #[contextual] on the struct, so that a token counts only where the rules allow it";

pub(crate) fn theft(grammar: &Grammar, terminals: &Terminals, theft: &Theft) -> Diagnostic {
    let (thief, victim) = (theft.thief.written(), &terminals.all[theft.victim].written);
    let (input, taken) = (quoted(&theft.input), quoted(&theft.taken));
    let mode_name = |mode: ModeId| {
        mode.index().checked_sub(1).map_or("main", |index| &grammar.modes[index].text)
    };
    let (title, why) = match theft.manner {
        Manner::Swallows => (
            format!("{thief} swallows {victim} and what follows it"),
            format!(
                "the longest match wins, so {taken} is read as one {thief}, which cannot stand there"
            ),
        ),
        Manner::Wins => (
            format!("{thief} takes text that is meant for {victim}"),
            format!("{taken} is read as {thief}, which cannot stand there"),
        ),
        Manner::Hides => (
            format!("the keyword {thief} hides {victim} where both may stand"),
            format!("{taken} is read as the keyword, whatever comes after it"),
        ),
        Manner::Skips => (
            format!("the skip {thief} swallows the token {victim}"),
            format!("the longest match wins, so all of {taken} is skipped"),
        ),
        Manner::Absent(mode) => (
            format!(
                "{victim} can never be read here, as the mode `{}` has no such token",
                mode_name(mode)
            ),
            "a token that is declared exists only in the modes that declare it".to_string(),
        ),
        Manner::StaysWhole => (
            format!("{victim} needs a blank before a letter, though not before a number"),
            format!("a literal counts only as a whole word, so {taken} is not split"),
        ),
    };
    let fate = if theft.is_refused { "refused" } else { "misread" };
    let mut warning =
        Diagnostic::warning(theft.span, title).note(format!("{input} is {fate}: {why}"));
    let is_declared = grammar.tokens.iter().any(|token| token.span == theft.thief.span);
    for (index, cure) in theft.cures.iter().enumerate() {
        let lead = if index == 0 { "" } else { "or " };
        let advice = match (cure, theft.manner) {
            (Cure::ContextualStruct, _) => CONTEXTUAL_STRUCT.to_string(),
            (Cure::ContextualThief, _) if is_declared => format!("put #[contextual] on {thief}"),
            (Cure::ContextualThief, _) => format!("declare `#[contextual] token {thief};`"),
            (Cure::Unreserved, _) => format!("take #[reserved] off {thief}"),
            (Cure::Soft, _) => format!(
                "put #[soft({victim})] on {thief} in place of #[contextual], so that the next tokens decide"
            ),
            (Cure::NarrowerSkip(pattern), _) => {
                format!("leave the token's text out of the skip: `skip {pattern};`")
            }
            (Cure::Declared, Manner::Absent(ModeId::MAIN)) => {
                "declare it outside the modes too".to_string()
            }
            (Cure::Declared, Manner::Absent(mode)) => {
                format!("declare it in `mode {} {{ … }}` too", mode_name(mode))
            }
            (Cure::Declared, _) => continue,
            (Cure::Regex, _) => {
                let letter = theft.thief.pattern.as_ref().map_or("", |own| &own.text);
                format!(
                    "write r\"{letter}\" for each \"{letter}\", since a regex may touch any letter"
                )
            }
        };
        warning = warning.help(format!("{lead}{advice}"));
    }
    if theft.cures.is_empty() {
        warning = warning.note("no attribute was found that cures this");
        if theft.manner != Manner::StaysWhole {
            warning = warning.help(format!("change {thief} so that it does not match {taken}"));
        }
    }
    warning.help(format!(
        "if this is meant, put #[allow(stolen_text)] on {}",
        if is_declared { "its declaration" } else { "the struct" }
    ))
}

fn quoted(text: &str) -> String {
    if text.contains(|own: char| own.is_control() || own == '`') || text.trim() != text {
        format!("{:?}", shorten(text))
    } else {
        format!("`{}`", shorten(text))
    }
}
