//! The search for a text that the lexer gives to one token, the *thief*, though it is meant for another, the *victim*.
//!
//! Each opening is tried at each place where its victim may stand. That is enough: if a text of
//! the rules is misread, then after its last theft a scanner that is made to take the victim reads
//! it rightly. Only the shortest text before a place is tried, though, and an earlier theft that is
//! harmless can hide the rest. So a last pass writes out the token after each opening, whether or
//! not it can be read.

use std::collections::BTreeSet;

use foretoken_core::format::DfaState;
use foretoken_ir::TerminalSet;
use foretoken_model::diagnostic::Severity;

use super::finding::{Example, Finding, Kind, Standing};
use super::language::is_fixed_text;
use super::openings::{Opening, Openings, Tie};
use super::parser::Parser;
use super::places::{self, Place};
use super::side_by_side::examples;
use super::spelling::{Spacing, Speller};
use super::verdict;

/// Steps for all victims together. Each gets an equal share of what is left.
const MAX_STEPS: usize = 600_000;
/// Steps for the last pass.
const MAX_HIDDEN_STEPS: usize = 30_000;

/// The conflicts at some places: at most one for a thief and a victim, and one for a thief that is out of place.
pub(super) fn find(speller: &Speller<'_>, openings: &Openings, places: &[Place]) -> Vec<Finding> {
    let parser = speller.parser;
    let mut states = BTreeSet::new();
    let all_places = places;
    let places: Vec<_> = places.iter().filter(|place| states.insert(place.state)).collect();
    let mut found = Found::new(speller);
    let last_step = parser.steps() + MAX_STEPS;
    for (done, (&victim, of_victim)) in openings.by_victim.iter().enumerate() {
        let share = last_step.saturating_sub(parser.steps()) / (openings.by_victim.len() - done);
        let last_step = parser.steps() + share;
        let places = places.iter().filter(|place| parser.state(place.state).next.contains(victim));
        let searches =
            of_victim.iter().flat_map(|opening| places.clone().map(move |place| (opening, place)));
        for (opening, place) in searches.take_while(|_| parser.steps() <= last_step) {
            parser.count_steps(1);
            if parser.mode(place.state) != opening.mode {
                continue;
            }
            let thieves = found.open_thieves(parser, place, opening);
            if thieves.is_empty() {
                continue;
            }
            examples(speller, place, opening, thieves, &mut |example, thieves| {
                if let Some(finding) = verdict::judge(parser, place.entry, example) {
                    found.add(finding);
                    *thieves = found.open_thieves(parser, place, opening);
                }
                if parser.steps() > last_step {
                    *thieves = parser.language.no_terminals();
                }
            });
        }
    }
    if found.findings.is_empty() {
        found.findings.extend(hidden_theft(speller, openings, all_places));
    }
    found.findings
}

/// A refused text in which the lexer goes wrong more than once.
fn hidden_theft(speller: &Speller<'_>, openings: &Openings, places: &[Place]) -> Option<Finding> {
    let parser = speller.parser;
    let last_step = parser.steps() + MAX_HIDDEN_STEPS;
    let searches = places.iter().flat_map(|place| {
        let victims = parser.state(place.state).first.members();
        let openings =
            victims.into_iter().filter_map(|victim| openings.by_victim.get(&victim)).flatten();
        openings
            .filter(|opening| opening.mode == parser.mode(place.state))
            .map(move |opening| (place, opening))
    });
    searches.take_while(|_| parser.steps() <= last_step).find_map(|(place, opening)| {
        let mut start = speller.draft(place.entry, &place.tokens, Spacing::BetweenWords)?;
        speller.add(&mut start, opening.victim, &opening.text)?;
        let mode = parser.mode(start.state);
        let followers = parser.state(start.state).first.members().into_iter();
        let texts = followers
            .flat_map(|next| speller.samples(mode, next).into_iter().map(move |text| (next, text)));
        texts.filter(|(_, text)| text.starts_with(&opening.letters[..])).find_map(|(next, text)| {
            let mut draft = start.clone();
            speller.add(&mut draft, next, text)?;
            speller.finish(&mut draft)?;
            let read = parser
                .read(place.entry, &draft.text, &[])
                .filter(|reading| !reading.is_accepted)?;
            let meant = parser
                .read(place.entry, &draft.text, &draft.lexemes)
                .filter(|reading| reading.is_accepted)?;
            verdict::judge(parser, place.entry, &Example::new(draft.text, meant.lexemes, read))
        })
    })
}

struct Found {
    findings: Vec<Finding>,
    /// The tokens that can hold a blank.
    over_blanks: TerminalSet,
}

impl Found {
    fn new(speller: &Speller<'_>) -> Self {
        let language = &speller.parser.language;
        let mut over_blanks = language.no_terminals();
        for (blank, _) in speller.blanks.iter().flatten() {
            for state in language.dfa.states() {
                over_blanks.add_all(&language.ahead[language.step(state, *blank)]);
            }
        }
        Self { findings: Vec::new(), over_blanks }
    }

    /// The thieves of an opening that compete at a place, and of which something worse could yet be found.
    fn open_thieves(&self, parser: &Parser<'_>, place: &Place, opening: &Opening) -> TerminalSet {
        let state = parser.state(place.state);
        let mut thieves = opening.thieves.intersection(&state.sought);
        for Finding { kind, severity, thief, victim, example, .. } in &self.findings {
            let is_error = *severity == Severity::Error;
            let is_worst = is_error
                || is_fixed_text(&thief.token)
                || thief.token.is_skip
                || (matches!(kind, Kind::NeedsBlank(_))
                    && !self.over_blanks.contains(thief.terminal));
            let is_settled = match kind.standing() {
                Some(Standing::Misplaced) => {
                    !state.next.contains(thief.terminal) && (is_error || !example.is_compound)
                }
                _ => victim.terminal == opening.victim && !example.is_compound,
            };
            if is_worst && is_settled {
                thieves.remove(thief.terminal);
            }
        }
        thieves
    }

    fn add(&mut self, finding: Finding) {
        let is_misplaced = |finding: &Finding| finding.kind.standing() == Some(Standing::Misplaced);
        let is_same = |known: &&mut Finding| {
            known.thief.terminal == finding.thief.terminal
                && match (is_misplaced(known), is_misplaced(&finding)) {
                    (true, true) => true,
                    (false, false) => known.victim.terminal == finding.victim.terminal,
                    _ => false,
                }
        };
        let rank = |finding: &Finding| {
            (
                finding.severity != Severity::Error,
                finding.example.is_compound,
                finding.example.text.len(),
            )
        };
        match self.findings.iter_mut().find(is_same) {
            Some(known) if rank(&finding) < rank(known) => *known = finding,
            Some(_) => {}
            None => self.findings.push(finding),
        }
    }
}

/// A text of the rules that is refused because the winner of a tie takes it.
pub(super) fn lost_to(speller: &Speller<'_>, tie: &Tie) -> Option<String> {
    let parser = speller.parser;
    let language = &parser.language;
    let pair = TerminalSet::of(language.terminals.all.len(), [tie.winner, tie.loser]);
    let mut states = BTreeSet::new();
    let mut places = places::list(parser, &pair, &pair);
    places.retain(|place| parser.mode(place.state) == tie.mode && states.insert(place.state));
    let last_step = parser.steps() + MAX_STEPS / 10;
    let is_shared =
        |state: DfaState| language.matches(state, tie.winner) && language.matches(state, tie.loser);
    let mut lost = None;
    for (_, text) in speller.texts[tie.mode].iter().filter(|(state, _)| is_shared(*state)) {
        let opening = Opening::of_tie(speller, tie, text);
        for place in places.iter().take_while(|_| parser.steps() <= last_step) {
            examples(speller, place, &opening, opening.thieves.clone(), &mut |example, thieves| {
                let parting = example.parting();
                let is_lost =
                    example.meant.get(parting).zip(example.read.lexemes.get(parting)).is_some_and(
                        |(meant, read)| {
                            !example.read.is_accepted
                                && read.terminal == tie.winner
                                && meant.span == read.span
                        },
                    );
                if is_lost {
                    lost.get_or_insert_with(|| example.text.clone());
                }
                if is_lost || parser.steps() > last_step {
                    thieves.remove(tie.winner);
                }
            });
            if lost.is_some() {
                return lost;
            }
        }
    }
    None
}
