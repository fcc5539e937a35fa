//! Which token could take text from which, by the patterns alone. What everyone intends is left out here.

use std::collections::BTreeMap;

use foretoken_core::format::{DfaState, Id, ModeId, PatternId, TerminalId};
use foretoken_model::{Span, Token};

use super::Language;
use super::speller::{Speller, is_letter};
use crate::bnf::{Symbol, UseId};
use crate::modes::ModesMet;

/// Texts of one victim that are tried with one thief.
const MAX_TEXTS: usize = 6;

/// How a token loses its text.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Manner {
    /// The thief matches the victim together with what comes after it.
    Swallows,
    /// The thief wins the very same text.
    Wins,
    /// The thief is a `#[contextual]` keyword, and both may stand at the place.
    Hides,
    /// The thief is a skip, which takes the victim along with a blank.
    Skips,
    /// The victim is not declared in this mode.
    Absent(ModeId),
    /// The victim is a lone letter, and counts as a word that the next such letter must not touch.
    StaysWhole,
}

pub(super) struct Suspect<'a> {
    pub(super) manner: Manner,
    pub(super) mode: ModeId,
    pub(super) thief: (TerminalId, &'a Token),
    pub(super) victim: TerminalId,
    pub(super) span: Span,
    /// Texts of the victim, each with the DFA's state after it.
    pub(super) texts: Vec<(DfaState, &'a str)>,
}

pub(super) fn find<'a>(
    language: Language<'a>,
    speller: &'a Speller<'a>,
    modes: Option<&ModesMet>,
) -> Vec<Suspect<'a>> {
    let Language { dfa, terminals, .. } = language;
    let mut suspects = absent(language, modes);
    suspects.append(&mut lone_letters(language, speller));
    let successors = dfa.successors();
    for (mode, texts) in ModeId::enumerate(&speller.texts) {
        let (mut declared, mut swallowers) = (Vec::new(), Vec::new());
        for (terminal, token) in &terminals.declarations {
            if token.mode == mode.index() && !token.allow.stolen_text && !token.allow.unused {
                declared.push((*terminal, token));
                if token.is_regex() && !token.contextual {
                    swallowers.push((*terminal, token));
                }
            }
        }
        let (is_spaced, mut known) = (speller.blank(mode).is_some(), BTreeMap::new());
        for (state, text) in texts {
            for (rank, id) in dfa.all_matches(*state).enumerate() {
                let pattern = dfa.patterns[id];
                if pattern.terminal >= terminals.first_trivia || pattern.scanner.is_some() {
                    continue;
                }
                let mut add = |manner, terminal: TerminalId| {
                    let Some(&(_, token)) = declared.iter().find(|own| own.0 == terminal) else {
                        return;
                    };
                    let index =
                        *known.entry((manner, [terminal, pattern.terminal])).or_insert_with(|| {
                            let (thief, victim) = ((terminal, token), pattern.terminal);
                            suspects.push(Suspect {
                                manner,
                                mode,
                                thief,
                                victim,
                                span: token.span,
                                texts: Vec::new(),
                            });
                            suspects.len() - 1
                        });
                    let texts = &mut suspects[index].texts;
                    if texts.len() < MAX_TEXTS {
                        texts.push((*state, text.as_str()));
                    }
                };
                for &winner in dfa.matches[*state].iter().take(rank) {
                    if let Some(manner) = same_text(language, (winner, id), *state, text) {
                        add(manner, dfa.patterns[winner].terminal);
                    }
                }
                for &(thief, token) in &swallowers {
                    if thief == pattern.terminal {
                        continue;
                    }
                    if token.is_skip {
                        let goes_on =
                            successors[*state].iter().any(|&next| language.matches(next, thief));
                        let after_blank = || {
                            language.matches(dfa.run(dfa.starts[mode], &format!(" {text}")), thief)
                        };
                        if pattern.contextual
                            && language.matches(*state, thief)
                            && (goes_on || after_blank())
                        {
                            add(Manner::Skips, thief);
                        }
                    } else if successors[*state]
                        .iter()
                        .any(|&next| speller.ahead[next].contains(thief))
                        && !(is_spaced && speller.goes_on_only_as_word(*state, text, thief))
                    {
                        add(Manner::Swallows, thief);
                    }
                }
            }
        }
    }
    suspects
}

/// How `winner` would take a text that `victim` matches too, unless that is plainly meant.
fn same_text(
    language: Language<'_>,
    (winner, victim): (PatternId, PatternId),
    state: DfaState,
    text: &str,
) -> Option<Manner> {
    let Language { dfa, terminals, grammar, .. } = language;
    let (token, victim) = (dfa.token(terminals, winner)?, dfa.patterns[victim].terminal);
    let source = &token.pattern.as_ref()?.text;
    // Such as `r"true|false"`.
    let lists_words = || !source.contains(['\\', '-', '+', '*', '{', '.', '^']);
    let is_keyword = || {
        (!token.is_regex() || lists_words())
            && !text.starts_with(|first: char| first.is_ascii_digit())
    };
    let is_name = || !language.matches(dfa.run(state, &format!(" {text}")), victim);
    match () {
        () if dfa.patterns[winner].terminal == victim
            || token.reserved
            || token.soft.is_some()
            || token.is_skip =>
        {
            None
        }
        () if !token.contextual => (!(is_keyword() && is_name())).then_some(Manner::Wins),
        () => (!grammar.contextual
            && !token.is_guest
            && !token.is_regex()
            && text.starts_with(char::is_alphabetic)
            && is_name())
        .then_some(Manner::Hides),
    }
}

/// The uses of a token that the lexer meets only in modes which lack it.
fn absent<'a>(
    Language { terminals, checked, .. }: Language<'a>,
    modes: Option<&ModesMet>,
) -> Vec<Suspect<'a>> {
    let Some(modes) = modes else { return Vec::new() };
    let mut suspects = Vec::new();
    for (id, usage) in UseId::enumerate(&checked.bnf.uses) {
        let (Symbol::Terminal(victim), met) = (usage.symbol, modes.at(id)) else { continue };
        let is_met =
            |own: &(TerminalId, Token)| own.0 == victim && met.contains(&ModeId::new(own.1.mode));
        if let Some(&mode) = met.first()
            && let Some(token) = terminals.token(victim)
            && !terminals.declarations.iter().any(is_met)
            && !token.allow.stolen_text
        {
            suspects.push(Suspect {
                manner: Manner::Absent(mode),
                mode,
                thief: (victim, token),
                victim,
                span: usage.span,
                texts: Vec::new(),
            });
        }
    }
    suspects
}

/// Beside numbers, a lone letter is a unit or a command, and people write no blank after it.
fn lone_letters<'a>(language: Language<'a>, speller: &Speller<'_>) -> Vec<Suspect<'a>> {
    let Language { dfa, terminals, .. } = language;
    let has_numbers = |mode: ModeId| {
        let is_number = |(terminal, token): &(TerminalId, Token)| {
            let sample = speller.sample(mode, *terminal).filter(|_| token.is_regex());
            sample.is_some_and(|own| own.starts_with(|first: char| first.is_ascii_digit()))
        };
        terminals.declarations.iter().any(is_number)
    };
    let mut suspects = Vec::new();
    for (id, pattern) in PatternId::enumerate(&dfa.patterns) {
        let Some(token @ Token { pattern: Some(literal), .. }) = dfa.token(terminals, id) else {
            continue;
        };
        let (text, mode) = (&literal.text, ModeId::new(token.mode));
        if pattern.test.is_some()
            && is_letter(text)
            && !token.allow.stolen_text
            && has_numbers(mode)
        {
            suspects.push(Suspect {
                manner: Manner::StaysWhole,
                mode,
                thief: (pattern.terminal, token),
                victim: pattern.terminal,
                span: token.span,
                texts: vec![(dfa.run(dfa.starts[mode], text), text)],
            });
        }
    }
    suspects
}
