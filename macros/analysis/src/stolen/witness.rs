//! A sentence that shows a theft, and lexing it as the parser would.

use std::ops::Range;

use foretoken_core::format::{DfaState, Id, ModeId, TerminalId};
use foretoken_ir::TerminalSet;
use foretoken_model::LAYOUT_TOKENS;

use super::places::{Place, Places};
use super::speller::{Speller, is_letter, is_word_character};
use super::suspects::{Manner, Suspect};
use super::{Language, Theft};
use crate::bnf::NonterminalId;

/// Tokens after the victim that the thief may need to match.
const MAX_GLUED: usize = 5;
/// Ways to go on that are tried at one place.
const MAX_BRANCHES: usize = 4;

pub(super) struct Witness {
    pub(super) entry: NonterminalId,
    pub(super) text: String,
    pub(super) words: Vec<Word>,
    /// The index of the victim.
    pub(super) victim: usize,
}

/// A token as it is meant.
pub(super) struct Word {
    pub(super) terminal: TerminalId,
    span: Range<usize>,
    mode: ModeId,
    /// What the parser accepts here.
    acceptable: TerminalSet,
}

/// The first lexeme that is not the one meant.
pub(super) struct Misreading {
    /// The index of the word that was meant.
    pub(super) word: usize,
    /// It is absent if no token matches.
    pub(super) terminal: Option<TerminalId>,
    span: Range<usize>,
}

pub(super) fn find(
    speller: &Speller<'_>,
    places: &mut Places<'_>,
    suspect: &Suspect<'_>,
    place: &Place,
) -> Option<(Theft, Witness)> {
    let Suspect { manner, mode, thief: (thief, _), victim, .. } = *suspect;
    let needs_thief = manner == Manner::Hides || thief == victim;
    if place.mode() != mode
        || !place.next.contains(victim)
        || place.next.contains(thief) != needs_thief
    {
        return None;
    }
    let after = places.after(place, victim)?;
    let show = |places: &mut Places<'_>, last: &Place, texts: &[String]| {
        confirm(speller, places, suspect, (place, last), texts)
    };
    match (manner, suspect.texts.first()) {
        (Manner::Swallows, _) => suspect.texts.iter().find_map(|&(state, text)| {
            glue(speller, places, (state, thief), &after, &[text.to_string()], &show)
        }),
        (Manner::StaysWhole, Some((_, letter))) => {
            let (next, other) = after.next.members().iter().find_map(|&next| {
                let literal = speller.language.terminals.all[next].literal.clone();
                Some((next, literal.filter(|own| is_letter(own))?))
            })?;
            let last = places.after(&after, next)?;
            show(places, &last, &[letter.to_string(), other])
        }
        (Manner::Wins, Some((_, text))) => {
            let texts = [text.to_string()];
            // The shortest ending may join the text, as `.1` does a `1`. Another next token may not.
            show(places, &after, &texts).or_else(|| {
                let mut others = after.next.members();
                others.truncate(MAX_BRANCHES);
                others.iter().find_map(|&next| {
                    let last = places.after(&after, next)?;
                    show(places, &last, &texts)
                })
            })
        }
        (_, Some((_, text))) => show(places, &after, &[text.to_string()]),
        (_, None) => show(places, &after, &[]),
    }
}

/// Judges some texts of tokens, given the place after them.
type Show<'a> = &'a dyn Fn(&mut Places<'_>, &Place, &[String]) -> Option<(Theft, Witness)>;

/// Completes a sentence whose tokens from `place` to `last` have these texts, and lexes it.
/// Returns `None` unless the suspect takes the first of them.
fn confirm(
    speller: &Speller<'_>,
    places: &mut Places<'_>,
    suspect: &Suspect<'_>,
    (place, last): (&Place, &Place),
    texts: &[String],
) -> Option<(Theft, Witness)> {
    let Suspect { manner, thief: (thief, token), victim, span, .. } = *suspect;
    let (language, first) = (speller.language, place.tokens.len());
    let mut tokens = [last.tokens.clone(), places.ending(last)?].concat();
    if language.checked.accepts(place.entry, &tokens) != Some(true) {
        return None;
    }
    let mut shows_theft = |is_spaced| {
        let witness = write(speller, places, (place.entry, &tokens), (first, texts), is_spaced)?;
        let found = witness.misreading(language)?;
        let is_thief = match manner {
            Manner::StaysWhole => found.terminal.is_none(),
            _ => thief == victim || found.terminal == Some(thief),
        };
        (is_thief && found.word == first).then_some((witness, found))
    };
    let (witness, found) = shows_theft(false).or_else(|| shows_theft(true))?;
    match manner {
        Manner::Hides => tokens[first] = thief,
        Manner::Skips => _ = tokens.remove(first),
        _ => {}
    }
    let is_refused = !matches!(manner, Manner::Hides | Manner::Skips)
        || language.checked.accepts(place.entry, &tokens) == Some(false);
    let taken = if manner == Manner::StaysWhole {
        texts.concat()
    } else {
        witness.text[found.span].to_string()
    };
    let theft = Theft {
        manner,
        thief: token.clone(),
        victim,
        span,
        input: witness.text.clone(),
        taken,
        is_refused,
        cures: Vec::new(),
    };
    // A keyword that the rules allow wherever the name could be has hidden nothing.
    (is_refused || manner == Manner::Skips).then_some((theft, witness))
}

/// Adds the texts of further tokens, until the thief matches all that is glued together.
/// The lexer may still give that text to a third token, so the search goes on until `show` agrees.
fn glue(
    speller: &Speller<'_>,
    places: &mut Places<'_>,
    (state, thief): (DfaState, TerminalId),
    place: &Place,
    texts: &[String],
    show: Show<'_>,
) -> Option<(Theft, Witness)> {
    // Two words need a blank between them, as everyone expects.
    let may_start_word =
        speller.blank(place.mode()).is_none() || !texts.last()?.ends_with(is_word_character);
    if texts.len() > MAX_GLUED {
        return None;
    }
    let mut longer = Vec::new();
    for next in place.next.members() {
        places.spend(1)?;
        for (text, state) in &speller.glued((state, thief), (place.mode(), next), may_start_word) {
            let texts = [texts, std::slice::from_ref(text)].concat();
            match *state {
                None => {
                    let last = places.after(place, next)?;
                    if let Some(found) = show(places, &last, &texts) {
                        return Some(found);
                    }
                }
                Some(state) => longer.push((next, state, texts)),
            }
        }
    }
    // A thief that gets nowhere with a few of them, such as a string, would not with the rest.
    longer.truncate(MAX_BRANCHES);
    longer.iter().find_map(|&(next, state, ref texts)| {
        let after = places.after(place, next)?;
        glue(speller, places, (state, thief), &after, texts, show)
    })
}

/// The text of some tokens. Those from `first` on have the given texts, with nothing between them.
fn write(
    speller: &Speller<'_>,
    places: &mut Places<'_>,
    (entry, tokens): (NonterminalId, &[TerminalId]),
    (first, texts): (usize, &[String]),
    is_spaced: bool,
) -> Option<Witness> {
    let Language { terminals, grammar, .. } = speller.language;
    let mut layout = Vec::new();
    if grammar.indentation.is_some() {
        for (name, _) in &LAYOUT_TOKENS {
            layout.extend(terminals.named(name));
        }
    }
    let (mut place, mut text, mut words, mut blocks) =
        (places.start(entry), String::new(), Vec::new(), 0usize);
    for (index, &terminal) in tokens.iter().enumerate() {
        let (mode, given) = (place.mode(), index.checked_sub(first).and_then(|own| texts.get(own)));
        let own = match layout.iter().position(|&own| own == terminal) {
            Some(0) => "\n".to_string(),
            Some(kind) => {
                blocks = if kind == 1 { blocks + 1 } else { blocks.checked_sub(1)? };
                String::new()
            }
            None => {
                let own = given.cloned().or_else(|| speller.sample(mode, terminal))?;
                let joins_words =
                    text.ends_with(is_word_character) && own.starts_with(is_word_character);
                if !layout.is_empty() && text.ends_with('\n') {
                    text += &"  ".repeat(blocks);
                } else if !text.is_empty()
                    && (given.is_none() || index == first)
                    && (is_spaced || joins_words)
                {
                    text += speller.blank(mode).unwrap_or_default();
                }
                own
            }
        };
        words.push(Word {
            terminal,
            span: text.len()..text.len() + own.len(),
            mode,
            acceptable: place.next.clone(),
        });
        text += &own;
        place = places.after(&place, terminal)?;
    }
    Some(Witness { entry, text, words, victim: first })
}

impl Witness {
    pub(super) fn text_of_victim(&self) -> &str {
        &self.text[self.words[self.victim].span.clone()]
    }

    /// Where a lexer first goes wrong. It must number the terminals as the witness does.
    pub(super) fn misreading(&self, language: Language<'_>) -> Option<Misreading> {
        let (terminals, mut offset) = (language.terminals, 0);
        for (index, word) in self.words.iter().enumerate() {
            // Neither the lines of `#[indentation]` nor a callback can be followed here.
            let is_opaque = terminals
                .token(word.terminal)
                .is_none_or(|own| own.pattern.is_none() || own.scan.is_some());
            if language.grammar.indentation.is_some() && self.text[..offset].ends_with('\n') {
                offset = word.span.start;
            }
            while !is_opaque && offset < word.span.end {
                let (terminal, end) = self.lexeme(language, word, offset).unzip();
                let span = offset..end.unwrap_or(offset);
                let is_trivia =
                    terminal >= Some(terminals.first_trivia) && span.end <= word.span.start;
                let as_name = terminal.and_then(|own| terminals.soft_words.name_of(own));
                if !is_trivia
                    && (span != word.span
                        || (terminal != Some(word.terminal) && as_name != Some(word.terminal)))
                {
                    return Some(Misreading { word: index, terminal, span });
                }
                offset = span.end;
            }
            offset = word.span.end;
        }
        None
    }

    /// The terminal and the end of the longest match.
    fn lexeme(
        &self,
        Language { dfa, .. }: Language<'_>,
        word: &Word,
        start: usize,
    ) -> Option<(TerminalId, usize)> {
        let (mut state, mut best) = (dfa.starts[word.mode], None);
        for (index, character) in self.text[start..].char_indices() {
            state = dfa.row(state)[dfa.alphabet.class_of(character)];
            let end = start + index + character.len_utf8();
            let next = self.text[end..]
                .chars()
                .next()
                .map_or(dfa.alphabet.count, |own| dfa.alphabet.class_of(own).index());
            for &id in &dfa.matches[state] {
                let own = dfa.patterns[id];
                if own.test.is_none_or(|test| dfa.tests[test][next])
                    && (!own.contextual || word.acceptable.contains(own.terminal))
                {
                    best = Some((own.terminal, end));
                    break;
                }
            }
        }
        best
    }
}
