//! The tokens that lose all their texts to a shorter one, where both may stand.
//!
//! `#[prefer] token "#";` is meant to win over a comment's text, and so is `&("#" TEXT)`. Both also
//! win over `"#include"`, which is then never read.

use std::collections::BTreeSet;

use foretoken_core::format::{Id, ModeId, TerminalId};
use foretoken_ir::TerminalSet;
use foretoken_model::Polarity;
use foretoken_model::diagnostic::Severity;

use super::finding::{Example, Finding, Kind, Party};
use super::language::Language;
use super::parser::Parser;
use super::places::Place;
use super::scanner::Frontier;
use super::spelling::{Draft, Spacing, Speller};
use crate::checked::Checked;

/// Steps for all pairs of tokens together.
const MAX_STEPS: usize = 60_000;
/// Places that are tried for one pair.
const MAX_PLACES: usize = 20;

/// A token of which every text starts with a text of another.
pub(super) struct Shadow {
    mode: ModeId,
    shorter: TerminalId,
    longer: TerminalId,
}

impl Shadow {
    /// The tokens that `shorter` would leave no text if it always won, by the patterns alone.
    pub(super) fn cast_by(speller: &Speller<'_>, mode: ModeId, shorter: TerminalId) -> Vec<Self> {
        let language = &speller.parser.language;
        let mut unshadowed = language.no_terminals();
        let mut frontier = Frontier::new(usize::MAX);
        frontier.push(language.dfa.starts[mode], || ());
        while let Some((state, ())) = frontier.pop() {
            if !language.ahead[state].contains(shorter) {
                unshadowed.add_all(&language.ahead[state]);
                continue;
            }
            let patterns = language.dfa.all_matches(state);
            if !language.matches(state, shorter) {
                patterns.for_each(|id| unshadowed.insert(language.dfa.patterns[id].terminal));
                language.dfa.row(state).iter().for_each(|&next| frontier.push(next, || ()));
            }
        }
        let is_shadowed = |&longer: &TerminalId| {
            let token = language.token(mode, longer).filter(|_| longer != shorter);
            !unshadowed.contains(longer)
                && token.is_some_and(|token| {
                    !token.is_skip && !token.is_preferred && !token.allow.stolen_text
                })
        };
        let all = language.ahead[language.dfa.starts[mode]].members().into_iter();
        all.filter(is_shadowed).map(|longer| Self { mode, shorter, longer }).collect()
    }

    /// Those of the tokens that are preferred, or that start a predicate. Adds the shadowed tokens to `wanted`.
    pub(super) fn all(speller: &Speller<'_>, wanted: &mut TerminalSet) -> Vec<Self> {
        let language = &speller.parser.language;
        let Checked { bnf, sets, .. } = language.checked;
        let predicates = bnf.nonterminals.iter().filter_map(|rule| rule.predicate.as_ref());
        let tested: BTreeSet<_> = predicates
            .filter(|predicate| predicate.polarity == Polarity::Positive)
            .flat_map(|predicate| sets.first[predicate.root].members())
            .collect();
        let mut shadows = Vec::new();
        for (terminal, token) in &language.terminals.declarations {
            if (token.is_preferred || tested.contains(terminal)) && !token.allow.stolen_text {
                let cast = Self::cast_by(speller, ModeId::new(token.mode), *terminal).into_iter();
                // A trial overlooks only contextual tokens.
                let is_at_risk = |shadow: &Self| {
                    token.is_preferred || !language.everywhere.contains(shadow.longer)
                };
                shadows.extend(cast.filter(is_at_risk));
            }
        }
        shadows.iter().for_each(|shadow| wanted.insert(shadow.longer));
        shadows
    }

    /// The token that is left no text.
    pub(super) fn victim(&self, language: &Language<'_>) -> Option<Party> {
        self.party(language, self.longer)
    }

    fn party(&self, language: &Language<'_>, terminal: TerminalId) -> Option<Party> {
        Some(Party { terminal, token: language.token(self.mode, terminal)?.clone() })
    }

    /// Whether both tokens may stand at a place. A skip may stand anywhere.
    pub(super) fn falls_on(&self, speller: &Speller<'_>, place: &Place) -> bool {
        let parser = speller.parser;
        let first = &parser.state(place.state).first;
        parser.mode(place.state) == self.mode
            && first.contains(self.longer)
            && (first.contains(self.shorter) || parser.language.is_skip(self.shorter))
    }

    fn find(&self, speller: &Speller<'_>, places: &[Place]) -> Option<Finding> {
        let language = &speller.parser.language;
        let mut places =
            places.iter().filter(|place| self.falls_on(speller, place)).take(MAX_PLACES);
        places.find_map(|place| {
            let victim = self.victim(language)?;
            Some(Finding {
                example: self.example(speller, place)?,
                kind: Kind::Shadowed,
                severity: Severity::Warning,
                span: victim.token.span,
                thief: self.party(language, self.shorter)?,
                victim,
                place: place.clone(),
            })
        })
    }

    /// A sentence with the longer token at a place, and the offset of that token.
    fn sentence(&self, speller: &Speller<'_>, place: &Place) -> Option<(Draft, usize)> {
        let mut draft = speller.draft(place.entry, &place.tokens, Spacing::BetweenWords)?;
        speller.add(&mut draft, self.longer, speller.sample(self.mode, self.longer)?)?;
        let start = draft.lexemes.last()?.span.start;
        speller.finish(&mut draft)?;
        Some((draft, start))
    }

    fn example(&self, speller: &Speller<'_>, place: &Place) -> Option<Example> {
        let parser = speller.parser;
        let (draft, start) = self.sentence(speller, place)?;
        let read = parser.read(place.entry, &draft.text, &[])?;
        let index = read.lexemes.iter().position(|lexeme| lexeme.span.contains(&start))?;
        if read.lexemes[index].terminal != self.shorter || read.lexemes[index].span.start != start {
            return None;
        }
        let meant = match parser.read(place.entry, &draft.text, &draft.lexemes) {
            Some(reading) if reading.is_accepted => reading.lexemes,
            // Once the predicate holds, the parser refuses the longer token even if it is handed it.
            _ => {
                let rest = draft.lexemes.iter().filter(|lexeme| lexeme.span.start >= start);
                read.lexemes[..index].iter().chain(rest).cloned().collect()
            }
        };
        Some(Example::new(draft.text, meant, read))
    }

    /// Whether the shorter token takes the longer one's text at a place, in a changed copy of the grammar.
    pub(super) fn is_cast_in(
        &self,
        changed: &Parser<'_>,
        speller: &Speller<'_>,
        place: &Place,
    ) -> bool {
        let takes_text = || {
            let (draft, start) = self.sentence(speller, place)?;
            let shorter = speller.parser.language.token(self.mode, self.shorter)?;
            let reading = changed.read(place.entry, &draft.text, &[])?;
            let taken = reading.lexemes.iter().find(|lexeme| lexeme.span.contains(&start))?;
            Some(Some(taken.terminal) == changed.language.declared_as(shorter))
        };
        self.falls_on(speller, place) && takes_text() == Some(true)
    }
}

pub(super) fn find(speller: &Speller<'_>, shadows: &[Shadow], places: &[Place]) -> Vec<Finding> {
    let last_step = speller.parser.steps() + MAX_STEPS;
    let in_time = shadows.iter().take_while(|_| speller.parser.steps() <= last_step);
    in_time.filter_map(|shadow| shadow.find(speller, places)).collect()
}
