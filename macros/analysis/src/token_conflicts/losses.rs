//! Whether a cure makes the parser refuse a text that it reads today.
//!
//! The old scanner and the new one read all texts side by side. If the search over their pairs of
//! states comes to an end, and they are the whole truth about both parsers, that is a proof.

use foretoken_core::format::{DfaState, TerminalId};
use foretoken_model::Grammar;

use super::edit::{Change, TokenEdit};
use super::finding::{Finding, Kind};
use super::language::Language;
use super::parser::Parser;
use super::scanner::{Frontier, Scanner};
use super::side_by_side::Readings;
use super::spelling::{Spacing, Speller, letters};
use super::variant::Variant;
use crate::bnf::{NonterminalId, Role};
use crate::conflict::Standard;

/// Pairs of states for the whole language, and for the texts around one conflict.
const MAX_PAIRS: usize = 1500;
const MAX_NEARBY_PAIRS: usize = 120;

/// What a cure costs.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Loss {
    /// It is proved that every text which is accepted today still is.
    Nothing,
    /// No text was found that it loses, but there is no proof.
    NoneFound,
    /// This text has a word that is one token today, and would be cut in two.
    Word(String),
    /// This text is accepted today, and would be refused.
    Text(String),
}

impl Loss {
    /// Whether a tool may make a cure that costs this.
    pub fn meets(&self, standard: Standard) -> bool {
        match self {
            Self::Nothing => true,
            Self::NoneFound => standard == Standard::Guessed,
            Self::Word(_) | Self::Text(_) => false,
        }
    }

    /// Whether a text was found that is no longer read as it is today.
    pub fn is_known(&self) -> bool {
        !self.meets(Standard::Guessed)
    }
}

/// What some edits cost in a grammar for which they were not found, such as another `#[cfg]` dialect.
/// `new` has them already. Returns `None` if either grammar has no parser to compare.
pub fn loss_between(old: &Grammar, new: &Grammar, edits: &[TokenEdit]) -> Option<Loss> {
    let old = Variant::new(old, None, &[])?;
    let new = Variant::new(new, None, &[])?;
    Some(of(&Speller::new(&old.parser()?), &new.parser()?, edits, None))
}

/// The texts near `finding` are tried first, as the edits are most likely to change those.
pub(super) fn of(
    old: &Speller<'_>,
    new: &Parser<'_>,
    edits: &[TokenEdit],
    finding: Option<&Finding>,
) -> Loss {
    if only_withdraws(&old.parser.language, &new.language, edits) {
        return Loss::Nothing;
    }
    if let Some(text) = finding.and_then(|finding| near(old, new, finding)) {
        return Loss::Text(text);
    }
    if let Some(text) = finding.and_then(|finding| cut_word(old, new, finding)) {
        return Loss::Word(text);
    }
    if !is_modelled(&old.parser.language) || !is_modelled(&new.language) {
        return Loss::NoneFound;
    }
    let entries = &old.parser.language.checked.bnf.entries;
    entries.iter().map(|&entry| anywhere(old, new, entry)).max().unwrap_or(Loss::Nothing)
}

/// Whether the edits only keep tokens from competing where the parser would have refused them.
/// Every accepted text is then cut as before, however the rules nest.
fn only_withdraws(old: &Language<'_>, new: &Language<'_>, edits: &[TokenEdit]) -> bool {
    let is_contextual = |edit: &TokenEdit| {
        matches!(edit, TokenEdit::ContextualStruct | TokenEdit::Token(_, Change::Contextual))
    };
    // The same patterns must win the same texts, with the same tests.
    let winners = |language: &Language<'_>, state: DfaState| -> Vec<_> {
        let patterns = language.dfa.matches[state].iter().map(|&id| &language.dfa.patterns[id]);
        patterns.map(|pattern| (pattern.terminal, pattern.test.is_some())).collect()
    };
    let keeps_winners = |mode| {
        let mut frontier = Frontier::new(usize::MAX);
        let letters = letters(&[old, new]);
        frontier.push((old.dfa.starts[mode], new.dfa.starts[mode]), || ());
        while let Some(((before, after), ())) = frontier.pop() {
            if !winners(new, after).starts_with(&winners(old, before)) {
                return false;
            }
            for &letter in &letters {
                frontier.push((old.step(before, letter), new.step(after, letter)), || ());
            }
        }
        true
    };
    edits.iter().all(is_contextual)
        && old.checked.bnf.predicates().is_empty()
        && old.modes().all(keeps_winners)
}

/// Whether a scanner accepts exactly what the parser does, and has finitely many states.
fn is_modelled(language: &Language<'_>) -> bool {
    let checked = language.checked;
    let has_peeks = checked.prediction.decisions.iter().any(|decision| !decision.peeks.is_empty());
    let is_plain = |role| !matches!(role, Role::Predicate | Role::Operators);
    !language.has_nesting
        && language.indent.is_none()
        && language.dfa.scanners.is_empty()
        && language.terminals.soft_words.pairs().is_empty()
        && checked.bnf.nonterminals.iter().all(|nonterminal| is_plain(nonterminal.role))
        && (!has_peeks || checked.prediction.applied.is_empty())
}

fn is_lost(old: &Parser<'_>, new: &Parser<'_>, entry: NonterminalId, text: &str) -> bool {
    let verdict =
        |parser: &Parser<'_>| parser.read(entry, text, &[]).map(|reading| reading.is_accepted);
    verdict(new) == Some(false) && verdict(old) == Some(true)
}

/// A predicate that settles who has the same text also lets the thief win the start of a longer word.
/// Where blanks part the words, nobody means that.
fn cut_word(speller: &Speller<'_>, new: &Parser<'_>, finding: &Finding) -> Option<String> {
    let old = speller.parser;
    let Finding { kind: Kind::SameText(_), place, example, .. } = finding else { return None };
    let word = example.meant.get(example.parting())?;
    let (blank, _) = old.language.blank(word.mode)?;
    let text = &example.text[word.span.clone()];
    if old.language.matches_text(word.mode, &format!("{text}{blank}{text}"), word.terminal) {
        return None;
    }
    speller.letters.iter().find_map(|&letter| {
        let mut text = example.text.clone();
        text.insert(word.span.end, letter);
        let longer = word.span.start..word.span.end + letter.len_utf8();
        let is_whole = |parser: &Parser<'_>| {
            let reading = parser.read(place.entry, &text, &[])?;
            Some(reading.is_accepted && reading.lexemes.iter().any(|lexeme| lexeme.span == longer))
        };
        (is_whole(old)? && !is_whole(new)?).then_some(text)
    })
}

/// Compares the two on all texts of an entry rule.
fn anywhere(speller: &Speller<'_>, new: &Parser<'_>, entry: NonterminalId) -> Loss {
    let old = speller.parser;
    let letters = letters(&[&old.language, &new.language]);
    // Whether the text may end here, and whether it may once its last line is closed.
    let endings = |parser: &Parser<'_>, scanner: &Scanner| {
        let state = scanner.state_at_end(parser);
        let closed = state
            .zip(parser.language.newline)
            .and_then(|(state, newline)| parser.after(state, newline));
        [state, closed]
            .map(|state| state.and_then(|state| parser.after(state, TerminalId::END)).is_some())
    };
    let mut loss = Loss::Nothing;
    let mut frontier = Frontier::new(MAX_PAIRS);
    frontier.push((Scanner::new(old.start(entry)), Scanner::new(new.start(entry))), String::new);
    while let Some(((before, after), text)) = frontier.pop() {
        if endings(old, &before)
            .into_iter()
            .zip(endings(new, &after))
            .any(|(before, after)| before && !after)
        {
            if is_lost(old, new, entry, &text) {
                return Loss::Text(text);
            }
            loss = Loss::NoneFound;
        }
        for &letter in &letters {
            let mut before = before.clone();
            before.read(old, letter);
            if before.is_alive(old) {
                let mut after = after.clone();
                after.read(new, letter);
                frontier.push((before, after), || format!("{text}{letter}"));
            }
        }
    }
    if frontier.is_complete { loss } else { Loss::NoneFound }
}

/// Tries the texts that start as the finding's does. A cure gives those to the victim, so they
/// are sorted by how both the victim's reading and today's go on.
fn near(speller: &Speller<'_>, new: &Parser<'_>, finding: &Finding) -> Option<String> {
    let old = speller.parser;
    let Finding { place, example, .. } = finding;
    let first = example.meant.get(example.parting())?;
    let opening = example.text.get(first.span.clone())?;
    let mut start = speller.draft(place.entry, &place.tokens, Spacing::BetweenWords)?;
    speller.add(&mut start, first.terminal, opening)?;
    let finished = |more: &str, scanner: &Scanner| {
        let mut draft = start.continued(old, more, scanner)?;
        speller.finish(&mut draft).map(|()| draft.text)
    };
    let mut frontier = Frontier::new(MAX_NEARBY_PAIRS);
    let mut readings = Readings::new(old, place, first.terminal, opening)?;
    let rest = &example.text[first.span.end..];
    for (offset, letter) in rest.char_indices() {
        frontier.push(readings.clone(), || rest[..offset].to_string());
        readings.meant.read(old, letter);
        readings.real.read(old, letter);
    }
    frontier.push(readings, || rest.to_string());
    while let Some((readings, more)) = frontier.pop() {
        if let Some(text) = finished(&more, &readings.real)
            && is_lost(old, new, place.entry, &text)
        {
            return Some(text);
        }
        if readings.meant.has_met(&readings.real) {
            continue;
        }
        for &letter in &speller.letters {
            let mut next = readings.clone();
            next.real.read(old, letter);
            if next.real.is_alive(old) {
                next.meant.read(old, letter);
                frontier.push(next, || format!("{more}{letter}"));
            }
        }
    }
    None
}
