//! Textbook notation, as people type and paste it.
//!
//! What a body means depends on the heads of all rules and on the habits of the whole
//! file, so it is read in passes, of which each settles one question:
//!
//! 1. `latex` turns LaTeX into plain text.
//! 2. `lines` finds each rule's head, and the lines of its body.
//! 3. `words` cuts those lines at blanks, bars and quotes.
//! 4. `punctuation` finds a `/` that parts alternatives, and a sign that ends each rule.
//! 5. `spacing` cuts words such as `aB` into symbols.
//! 6. `operators` tells EBNF's brackets and postfix signs from terminals.
//! 7. `body` parses the result into alternatives and groups.

mod body;
mod latex;
mod lines;
mod messages;
mod operators;
mod punctuation;
mod spacing;
#[cfg(test)]
mod tests;
mod word;
mod words;

pub use latex::is_latex;
pub use lines::first_arrow;

use super::messages::{Result, Warnings};
use super::options::Options;
use super::signs::{ARROWS, is_bar_or_quote, is_blank, is_empty_sign};
use super::tree::{Heads, Rule};

pub fn read(source: &str, options: &Options, warnings: &mut Warnings) -> Result<Vec<Rule>> {
    let text = &latex::plain_text(source);
    let outlines = lines::outline(text)?;
    let heads: Heads = outlines.iter().map(|outline| outline.head.text.clone()).collect();
    let mut rules = words::cut(text, outlines, &heads, options.comments, warnings)?;
    punctuation::mark_slashes(text, &mut rules, &heads, options.slash, warnings);
    spacing::separate(text, &mut rules, &heads, source, options, warnings);
    // Rules of the form `a = b .` are Wirth's, and so are their brackets.
    let is_wirths = |rule: &word::FlatRule| {
        let is_ended = rule.words.last().is_some_and(|last| last.is_bare(".") || last.is_bare(";"));
        is_ended && &text[rule.arrow.clone()] == "="
    };
    let expected = rules.iter().all(is_wirths).then_some(operators::Family::Brackets);
    punctuation::drop_terminators(text, &mut rules, warnings);
    punctuation::drop_end_marker(&mut rules);
    operators::mark(&mut rules, &heads, expected, options, warnings);
    rules.into_iter().map(body::parse).collect()
}

/// Whether a terminal can go without quotes in a spaced body and be read back as one symbol.
pub fn can_stand_bare(terminal: &str) -> bool {
    let is_special = |character: char| {
        is_blank(character) || character.is_control() || is_bar_or_quote(character)
    };
    !terminal.contains(is_special)
        && !terminal.starts_with('#')
        && !["//", "/*"].iter().chain(&ARROWS).any(|sign| terminal.contains(sign))
        && !is_empty_sign(terminal)
        && terminal != "$"
        && spacing::is_one_piece(terminal)
}

/// Whether a terminal is punctuation that needs no quotes here.
pub fn is_plain_sign(terminal: &str) -> bool {
    !terminal.contains(char::is_alphanumeric) && can_stand_bare(terminal)
}
