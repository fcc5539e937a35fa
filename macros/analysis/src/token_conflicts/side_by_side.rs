//! The texts in which a thief takes one opening at one place.
//!
//! Two scanners read on side by side. One has been made to take the victim, and the other is the
//! real one. Every further text is covered by a search over their pairs of states, which ends where
//! they agree again or the first refuses.

use foretoken_core::format::TerminalId;
use foretoken_ir::TerminalSet;

use super::finding::Example;
use super::language::is_word_character;
use super::openings::Opening;
use super::parser::Parser;
use super::places::Place;
use super::reading::Lexeme;
use super::scanner::{Frontier, Scanner};
use super::spelling::{Draft, Spacing, Speller};

/// Pairs of states for one opening at one place.
const MAX_PAIRS: usize = 2000;
/// The same if rules nest, so that there may be no end to them.
const MAX_NESTED_PAIRS: usize = 150;

/// The two scanners, after some text past the opening.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Readings {
    /// It has been made to take the victim.
    pub(super) meant: Scanner,
    pub(super) real: Scanner,
}

impl Readings {
    pub(super) fn new(
        parser: &Parser<'_>,
        place: &Place,
        victim: TerminalId,
        text: &str,
    ) -> Option<Self> {
        let meant = Scanner::new(parser.after(place.state, victim)?);
        let mut real = Scanner::new(place.state);
        text.chars().for_each(|character| _ = real.read(parser, character));
        Some(Self { meant, real })
    }
}

/// What stands right after the victim. The verdict depends on it, so texts that differ in it are kept apart.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Joint {
    Blank,
    Word,
    Sign,
}

#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
struct Node {
    readings: Readings,
    /// The token that has the victim's text so far, if that is not just the victim.
    thief: Option<TerminalId>,
    joint: Option<Joint>,
}

/// Calls `visit` with examples in which one of `thieves` takes an opening at a place, shortest first.
/// `visit` takes a thief out of the set once it has seen enough of it.
pub(super) fn examples(
    speller: &Speller<'_>,
    place: &Place,
    opening: &Opening,
    mut thieves: TerminalSet,
    visit: &mut dyn FnMut(&Example, &mut TerminalSet),
) {
    let parser = speller.parser;
    let language = &parser.language;
    let Some(readings) = Readings::new(parser, place, opening.victim, &opening.text) else {
        return;
    };
    let mut drafts = None;
    let mut frontier =
        Frontier::new(if language.has_nesting { MAX_NESTED_PAIRS } else { MAX_PAIRS });
    frontier.push(Node { readings, thief: None, joint: None }, String::new);
    while let Some((node, text)) = frontier.pop() {
        let Readings { meant, real } = &node.readings;
        let has_taken = node.thief.is_some_and(|thief| thieves.contains(thief));
        let may_take = real.first_run().is_some_and(|state| language.ahead[state].meets(&thieves));
        if !has_taken && !may_take {
            continue;
        }
        // At the end of the opening, the victim's own match is no theft.
        let is_theft = |&terminal: &TerminalId| node.joint.is_some() || terminal != opening.victim;
        let thief = real.clone().settle(parser, None).filter(is_theft).or(node.thief);
        if thief.is_some_and(|thief| thieves.contains(thief))
            && meant.state_at_end(parser).is_some()
        {
            let drafts: &Vec<_> =
                drafts.get_or_insert_with(|| opening_drafts(speller, place, opening));
            let mut found = drafts.iter().filter_map(|draft| example(speller, draft, &text, meant));
            found.next().inspect(|example| visit(example, &mut thieves));
            // The text before the place may have been misread first, for want of blanks.
            if !thieves.is_empty() && text.chars().count() <= 2 {
                found.for_each(|example| visit(&example, &mut thieves));
            }
        }
        if meant.has_met(real) && real.first_run().is_none() {
            continue;
        }
        for &letter in if node.joint.is_none() { &opening.letters } else { &speller.letters } {
            let mut meant = meant.clone();
            meant.read(parser, letter);
            if !meant.is_alive(parser)
                || (node.joint.is_none()
                    && !language.can_end(opening.state, opening.victim, Some(letter)))
            {
                continue;
            }
            let mut real = real.clone();
            let thief = real.read(parser, letter).filter(is_theft).or(node.thief);
            let joint = node.joint.or(Some(match letter {
                _ if letter.is_whitespace() => Joint::Blank,
                _ if is_word_character(letter) => Joint::Word,
                _ => Joint::Sign,
            }));
            if thief.is_some() || real.first_run().is_some() {
                frontier.push(Node { readings: Readings { meant, real }, thief, joint }, || {
                    format!("{text}{letter}")
                });
            }
        }
    }
}

/// The sentence up to and with the opening, in each spacing.
fn opening_drafts(speller: &Speller<'_>, place: &Place, opening: &Opening) -> Vec<Draft> {
    let spacings = if speller.blanks.iter().any(Option::is_some) {
        &Spacing::ALL[..]
    } else {
        &Spacing::ALL[..1]
    };
    let drafts = spacings.iter().filter_map(|&spacing| {
        let mut draft = speller.draft(place.entry, &place.tokens, spacing)?;
        speller.add(&mut draft, opening.victim, &opening.text)?;
        Some(draft)
    });
    drafts.collect()
}

/// Ends the sentence that has `more` after a draft, and reads it both ways.
fn example(speller: &Speller<'_>, start: &Draft, more: &str, meant: &Scanner) -> Option<Example> {
    let mut draft = start.continued(speller.parser, more, meant)?;
    speller.finish(&mut draft)?;
    let parser = speller.parser;
    let read_with =
        |given| parser.read(draft.entry, &draft.text, given).filter(|reading| reading.is_accepted);
    let meant = read_with(&start.lexemes)?.lexemes;
    let mut example =
        Example::new(draft.text.clone(), meant, parser.read(draft.entry, &draft.text, &[])?);
    // The lexer may go wrong before the opening. That is a theft of its own, unless it needs a second one.
    let parting = example.meant.get(example.parting())?.span.start;
    let is_victim =
        |lexeme: &Lexeme| lexeme.span.start >= parting && !parser.language.is_skip(lexeme.terminal);
    if let Some(victim) =
        start.lexemes.iter().position(is_victim).filter(|victim| victim + 1 < start.lexemes.len())
    {
        match read_with(&start.lexemes[..=victim]) {
            Some(reading) => example.meant = reading.lexemes,
            None => example.is_compound = true,
        }
    }
    Some(example)
}
