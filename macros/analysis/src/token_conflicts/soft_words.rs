//! The soft words that lose a text, because four tokens do not tell the keyword from the name.
//!
//! At each place where a word fits both ways, the two readings go on side by side. A token that
//! only the name's reading takes, and that comes too late for the parser to see, ends a lost text.

use std::collections::BTreeSet;

use foretoken_core::format::{MAX_LOOKAHEAD, TerminalId};
use foretoken_model::diagnostic::Severity;

use super::finding::{Example, Finding, Kind, Party};
use super::places::Place;
use super::scanner::Frontier;
use super::spelling::{Spacing, Speller};

/// Pairs of states for one word at one place.
const MAX_PAIRS: usize = 300;
const MAX_STEPS: usize = 200_000;

pub(super) fn find(speller: &Speller<'_>, places: &[Place]) -> Vec<Finding> {
    let parser = speller.parser;
    let terminals = parser.language.terminals;
    let pairs = terminals.soft_words.pairs();
    let party = |terminal| Some(Party { terminal, token: terminals.token(terminal)?.clone() });
    let lost = pairs.iter().filter_map(|&(word, name)| {
        let thief = party(word).filter(|party| !party.token.allow.stolen_text)?;
        let victim = party(name).filter(|party| !party.token.allow.stolen_text)?;
        let last_step = parser.steps() + MAX_STEPS / pairs.len();
        let mut states = BTreeSet::new();
        let (place, example) = places
            .iter()
            .filter(|place| {
                parser.state(place.state).first.contains(word) && states.insert(place.state)
            })
            .take_while(|_| parser.steps() <= last_step)
            .find_map(|place| Some((place.clone(), lost_text(speller, place, word, name)?)))?;
        let span = thief.token.span;
        Some(Finding {
            kind: Kind::SoftWord,
            severity: Severity::Error,
            span,
            thief,
            victim,
            example,
            place,
        })
    });
    lost.collect()
}

fn lost_text(
    speller: &Speller<'_>,
    place: &Place,
    word: TerminalId,
    name: TerminalId,
) -> Option<Example> {
    let parser = speller.parser;
    let as_name = parser.after(place.state, name)?;
    let as_keyword = parser.after_keyword(place.state, word)?;
    let mut frontier = Frontier::new(MAX_PAIRS);
    // Each node has the two states, and how many of the tokens that the parser looks at have been read.
    frontier.push((as_name, as_keyword, 1), Vec::new);
    while let Some(((as_name, as_keyword, seen), tokens)) = frontier.pop() {
        if as_name == as_keyword {
            continue;
        }
        for terminal in parser.state(as_name).first.members() {
            let Some(next) = parser.after(as_name, terminal) else { continue };
            let longer = || [&tokens[..], &[terminal]].concat();
            match parser.after(as_keyword, terminal) {
                Some(_) if terminal == TerminalId::END => {}
                Some(other) => frontier.push((next, other, MAX_LOOKAHEAD.min(seen + 1)), longer),
                None if seen < MAX_LOOKAHEAD => {}
                None => {
                    let rest = if terminal == TerminalId::END { tokens.clone() } else { longer() };
                    if let Some(example) = example(speller, place, [word, name], &rest) {
                        return Some(example);
                    }
                }
            }
        }
    }
    None
}

/// The sentence with the word as a name and then `rest`, if the parser refuses that.
fn example(
    speller: &Speller<'_>,
    place: &Place,
    [word, name]: [TerminalId; 2],
    rest: &[TerminalId],
) -> Option<Example> {
    let parser = speller.parser;
    Spacing::ALL.into_iter().find_map(|spacing| {
        let mut draft = speller.draft(place.entry, &place.tokens, spacing)?;
        speller.add(&mut draft, name, speller.sample(parser.mode(place.state), word)?)?;
        let given = draft.lexemes.clone();
        speller.add_tokens(&mut draft, rest)?;
        speller.finish(&mut draft)?;
        let meant =
            parser.read(place.entry, &draft.text, &given).filter(|reading| reading.is_accepted)?;
        let read =
            parser.read(place.entry, &draft.text, &[]).filter(|reading| !reading.is_accepted)?;
        let example = Example::new(draft.text, meant.lexemes, read);
        let taken = example.read.lexemes.get(example.parting())?;
        (taken.terminal == word).then_some(example)
    })
}
