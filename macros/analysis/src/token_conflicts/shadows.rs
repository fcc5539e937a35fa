//! The tokens that a `#[prefer]` token leaves no text, where both may stand.
//!
//! `#[prefer] token "#";` is meant to win over a comment's text. It also wins over `"#include"`,
//! which is then never read.

use foretoken_core::format::{Id, ModeId, TerminalId};
use foretoken_ir::TerminalSet;
use foretoken_model::diagnostic::Severity;

use super::finding::{Example, Finding, Kind, Party};
use super::language::Language;
use super::places::Place;
use super::scanner::Frontier;
use super::spelling::{Spacing, Speller};

/// Places that are tried for one pair of tokens.
const MAX_PLACES: usize = 100;

/// A token of which every text starts with a text of another.
pub(super) struct Shadow {
    mode: ModeId,
    shorter: TerminalId,
    longer: TerminalId,
}

impl Shadow {
    /// The tokens that `shorter` would leave no text if it were preferred, by the patterns alone.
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

    /// Those of the tokens that are preferred now. Adds the shadowed tokens to `wanted`.
    pub(super) fn all(speller: &Speller<'_>, wanted: &mut TerminalSet) -> Vec<Self> {
        let declarations = speller.parser.language.terminals.declarations.iter();
        let shadows: Vec<_> = declarations
            .filter(|(_, token)| token.is_preferred && !token.allow.stolen_text)
            .flat_map(|(terminal, token)| {
                Self::cast_by(speller, ModeId::new(token.mode), *terminal)
            })
            .collect();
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

    pub(super) fn find(&self, speller: &Speller<'_>, places: &[Place]) -> Option<Finding> {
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

    fn example(&self, speller: &Speller<'_>, place: &Place) -> Option<Example> {
        let parser = speller.parser;
        let mut draft = speller.draft(place.entry, &place.tokens, Spacing::BetweenWords)?;
        speller.add(&mut draft, self.longer, speller.sample(self.mode, self.longer)?)?;
        let start = draft.lexemes.last()?.span.start;
        speller.finish(&mut draft)?;
        let meant = parser.read(place.entry, &draft.text, &draft.lexemes);
        let meant = meant.filter(|reading| reading.is_accepted)?.lexemes;
        let read = parser.read(place.entry, &draft.text, &[])?;
        let example = Example::new(draft.text, meant, read);
        let taken = example.read.lexemes.get(example.parting())?;
        (taken.terminal == self.shorter && taken.span.start == start).then_some(example)
    }
}
