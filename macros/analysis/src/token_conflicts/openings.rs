//! The texts of one token, the *victim*, that another, the *thief*, could match or go on from.
//!
//! The DFA alone gives these *openings*. Whether the thief really takes one depends on the place,
//! which is for `side_by_side` to find out.

use std::collections::BTreeMap;

use foretoken_core::format::{DfaState, Id, ModeChange, ModeId, TerminalId};
use foretoken_ir::TerminalSet;

use super::language::{Language, is_word_character};
use super::spelling::Speller;
use super::verdict::Pair;
use crate::bnf::Symbol;

/// A text of a victim, with the thieves that may take it.
pub(super) struct Opening {
    pub(super) mode: ModeId,
    pub(super) victim: TerminalId,
    pub(super) text: String,
    /// The DFA's state after it.
    pub(super) state: DfaState,
    pub(super) thieves: TerminalSet,
    /// The characters after it that are worth trying.
    pub(super) letters: Vec<char>,
}

impl Opening {
    /// An opening for the tie of two tokens on one text.
    pub(super) fn of_tie(speller: &Speller<'_>, tie: &Tie, text: &str) -> Self {
        let language = &speller.parser.language;
        Self {
            mode: tie.mode,
            victim: tie.loser,
            text: text.to_string(),
            state: language.dfa.run(language.dfa.starts[tie.mode], text),
            thieves: TerminalSet::of(language.terminals.all.len(), [tie.winner]),
            letters: speller.letters.clone(),
        }
    }
}

/// Two tokens, of which one wins the texts that they share.
pub(super) struct Tie {
    pub(super) mode: ModeId,
    pub(super) winner: TerminalId,
    pub(super) loser: TerminalId,
}

/// All the openings of a grammar, and the tokens that they make worth looking at.
pub(super) struct Openings {
    /// By victim, shortest first.
    pub(super) by_victim: BTreeMap<TerminalId, Vec<Opening>>,
    /// A place matters only if one of these may come next.
    pub(super) wanted: TerminalSet,
    /// The thieves, and the tokens with which they can go on.
    pub(super) telling: TerminalSet,
}

impl Openings {
    pub(super) fn new(speller: &Speller<'_>) -> Self {
        let language = &speller.parser.language;
        let mut openings = Self {
            by_victim: BTreeMap::new(),
            wanted: language.no_terminals(),
            telling: language.no_terminals(),
        };
        let followers = followers(language);
        let mut sign_classes: Vec<_> =
            speller.signs.iter().map(|&sign| language.dfa.alphabet.class_of(sign)).collect();
        sign_classes.dedup();
        for mode in language.modes() {
            for (state, text) in texts_by_last_character(speller, mode) {
                let mut victims: Vec<_> = language
                    .dfa
                    .all_matches(state)
                    .map(|id| language.dfa.patterns[id].terminal)
                    .collect();
                victims.dedup();
                // Most states of a large lexer are inside a word that only one token matches.
                let row = language.dfa.row(state);
                let is_within_word = speller.blanks[mode].is_some()
                    && language.dfa.starts.len() == 1
                    && text.ends_with(is_word_character);
                if is_within_word
                    && victims.len() < 2
                    && sign_classes.iter().all(|&class| row[class] == DfaState::DEAD)
                {
                    continue;
                }
                for (rank, &victim) in victims.iter().enumerate() {
                    let mut opening = Opening {
                        mode,
                        victim,
                        text: text.clone(),
                        state,
                        thieves: language.no_terminals(),
                        letters: Vec::new(),
                    };
                    openings.add_longer_thieves(speller, &mut opening, &followers[victim]);
                    for &thief in &victims[..rank] {
                        if Pair::new(language, mode, thief, victim)
                            .is_some_and(|pair| pair.minds_same_text(&text))
                        {
                            opening.thieves.insert(thief);
                            opening.letters.clone_from(&speller.letters);
                            opening.letters.retain(|&letter| {
                                !language.is_skip(victim)
                                    || !language.matches(language.step(state, letter), victim)
                            });
                        }
                    }
                    openings.add(language, opening);
                }
            }
        }
        openings
    }

    /// Adds the thieves that can go on past the victim into one of its `followers`.
    fn add_longer_thieves(
        &mut self,
        speller: &Speller<'_>,
        opening: &mut Opening,
        followers: &TerminalSet,
    ) {
        let language = &speller.parser.language;
        let Opening { mode, victim, state, .. } = *opening;
        let has_blank = language.mode_change(mode, victim) == ModeChange::Stay
            && speller.blanks[mode].is_some();
        let is_word_end =
            opening.text.ends_with(is_word_character) || language.is_wordlike(mode, victim);
        let letters = if has_blank && is_word_end { &speller.signs } else { &speller.letters };
        for &letter in letters {
            let next = language.step(state, letter);
            if next == DfaState::DEAD || !language.can_end(state, victim, Some(letter)) {
                continue;
            }
            // A comment is meant to be as long as it can.
            if language.is_skip(victim) && language.matches(next, victim) {
                continue;
            }
            let mut starting = language.no_terminals();
            for &start in &language.dfa.starts {
                starting
                    .add_all(&language.ahead[language.step(start, letter)].intersection(followers));
            }
            if let (Some(newline), '\n') = (language.newline, letter) {
                starting.insert(newline);
            }
            // Between two words or numbers everyone writes a blank, whatever signs they hold.
            let is_word = |&terminal: &TerminalId| language.is_wordlike(mode, terminal);
            if has_blank
                && is_word_end
                && !letter.is_whitespace()
                && starting.members().iter().all(is_word)
            {
                continue;
            }
            let mut thieves = language.ahead[next].members();
            thieves.retain(|&thief| Pair::new(language, mode, thief, victim).is_some());
            // Nor does it surprise anyone that `a--b` starts a comment.
            if has_blank && !letter.is_whitespace() && !opening.text.trim().is_empty() {
                thieves.retain(|&thief| !language.is_skip(thief));
            }
            if !starting.is_empty() && !thieves.is_empty() {
                thieves.into_iter().for_each(|thief| opening.thieves.insert(thief));
                opening.letters.push(letter);
                self.telling.add_all(&starting);
            }
        }
    }

    fn add(&mut self, language: &Language<'_>, opening: Opening) {
        if opening.thieves.is_empty() {
            return;
        }
        self.telling.add_all(&opening.thieves);
        if !language.is_skip(opening.victim) {
            self.wanted.insert(opening.victim);
        } else if opening.thieves.meets(&language.everywhere) {
            self.wanted = TerminalSet::full(language.terminals.all.len());
        } else {
            self.wanted.add_all(&opening.thieves);
        }
        self.by_victim.entry(opening.victim).or_default().push(opening);
    }
}

/// Each DFA state with its shortest text that ends in a word character, and its shortest that does not.
fn texts_by_last_character(speller: &Speller<'_>, mode: ModeId) -> Vec<(DfaState, String)> {
    let dfa = speller.parser.language.dfa;
    let letters: Vec<_> = speller
        .letters
        .iter()
        .map(|&letter| {
            (letter, dfa.alphabet.class_of(letter), usize::from(is_word_character(letter)))
        })
        .collect();
    let mut is_seen = vec![[false; 2]; dfa.matches.len()];
    is_seen[DfaState::DEAD] = [true; 2];
    let mut texts = Vec::new();
    for (state, text) in &speller.texts[mode] {
        let row = dfa.row(*state);
        for &(letter, class, kind) in &letters {
            let next = row[class];
            if next != DfaState::DEAD && !std::mem::replace(&mut is_seen[next][kind], true) {
                texts.push((next, format!("{text}{letter}")));
            }
        }
    }
    texts
}

/// By terminal: all that can come right after it somewhere, skips included.
fn followers(language: &Language<'_>) -> Vec<TerminalSet> {
    let sets = &language.checked.sets;
    let count = language.terminals.all.len();
    let mut followers = vec![language.skips.clone(); count];
    for (head, _, production) in language.checked.bnf.productions() {
        for (position, symbol) in production.symbols.iter().enumerate() {
            if let Symbol::Terminal(terminal) = *symbol {
                let next = sets.predict(head, &production.symbols[position + 1..]);
                followers[terminal].add_all(&next.with_bound(count));
            }
        }
    }
    followers[language.terminals.first_trivia.index()..].fill(TerminalSet::full(count));
    followers
}
