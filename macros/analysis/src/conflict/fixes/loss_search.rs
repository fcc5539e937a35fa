//! Trying sample sentences on one candidate, and then on the whole plan.

use foretoken_core::format::TerminalId;
use foretoken_model::Span;

use super::clash::{Clash, Subject};
use super::edit::Edit;
use super::ledger::Ledger;
use super::losses::{Change, shrink};
use super::samples::{self, Sentence};
use crate::checked::Checked;
use crate::conflict::examples::Examples;

/// The clashes of a grammar share so many samples, within these bounds for each.
const SAMPLES: usize = 2000;
const SAMPLES_EACH: (usize, usize) = (24, 200);

pub(super) struct LossSearch {
    /// Whether all that the grammar as written derives is a sentence.
    is_certain: bool,
    samples: Vec<(Clash, Vec<Sentence>)>,
    /// Sentences that an earlier plan lost. Every candidate must read them.
    suspects: Vec<Sentence>,
    /// How many clashes the plan has yet to mend.
    pub(super) open: usize,
}

/// The places in the source that some edits touch.
pub(super) fn places<'e>(edits: impl IntoIterator<Item = &'e Edit>) -> Vec<Span> {
    let mut places = Vec::new();
    for edit in edits {
        places.extend(edit.span());
    }
    places
}

impl LossSearch {
    pub(super) fn new(original: &Checked) -> Self {
        let is_certain = samples::is_unconditional(original);
        Self { is_certain, samples: Vec::new(), suspects: Vec::new(), open: 0 }
    }

    /// A sentence that some edits refuse. `new_places` are those of all the edits of the change.
    pub(super) fn loss(
        &mut self,
        change: &Change<'_>,
        (clash, subject): (&Clash, Subject<'_>),
        (edits, new_places): (&[Edit], &[Span]),
        examples: &Examples<'_>,
        is_shown: bool,
    ) -> Option<Vec<TerminalId>> {
        let can_lose = |edit: &Edit| match edit {
            Edit::Lookahead(..) => false,
            Edit::Operator(..) | Edit::Rewrite(_) | Edit::Replace(..) => {
                !samples::is_unconditional(change.before)
            }
            _ => true,
        };
        let conflict = match subject {
            Subject::Conflict(conflict) => conflict,
            Subject::Cycle(cycle) => change
                .before
                .prediction
                .conflicts
                .iter()
                .find(|own| cycle.members.contains(&own.nonterminal))?,
        };
        edits.iter().find(|edit| can_lose(edit))?;
        let known = self.samples.iter().position(|own| own.0 == *clash).unwrap_or_else(|| {
            let count = (SAMPLES / self.open.max(1)).clamp(SAMPLES_EACH.0, SAMPLES_EACH.1);
            self.samples.push((
                clash.clone(),
                samples::through_conflict(examples, conflict, count, self.is_certain),
            ));
            self.samples.len() - 1
        });
        let own = places(edits);
        let mut others = new_places.to_vec();
        others.retain(|place| !own.contains(place));
        let is_lost = |sentence: &Sentence| change.is_lost_by(sentence, &own, &others);
        let is_found = |own: &&Sentence| is_lost(own);
        let lost = self.samples[known]
            .1
            .iter()
            .find(is_found)
            .or_else(|| self.suspects.iter().find(is_found))?;
        Some(if is_shown { shrink(lost, &is_lost) } else { lost.tokens.clone() })
    }

    /// Runs all the samples through the whole plan, since an edit can refuse a sentence that was made
    /// for another. Notes such losses in the plan, and says whether there are any.
    pub(super) fn check_plan(&mut self, change: &Change<'_>, ledger: &mut Ledger) -> bool {
        let Change { before, after } = *change;
        // More lookahead, added later, may have won a sentence back.
        ledger.forget_losses(&|tokens| {
            after.bnf.entries.iter().any(|&entry| after.derives(entry, tokens, &[]) == Some(true))
        });
        let (mut lost, mut rules) = (Vec::new(), Vec::new());
        for edit in &ledger.edits() {
            rules.extend(edit.span().and(edit.rule()));
        }
        let survey = samples::through_rules(before, &rules, SAMPLES / 4);
        for sentence in self.samples.iter().flat_map(|own| &own.1).chain(&survey) {
            if !change.is_lost(sentence, &[]) {
                continue;
            }
            // The places of the fixes that are known to lose something, and those of each other fix.
            let (mut known, mut unknown) = (Vec::new(), Vec::new());
            for fix in ledger.fixes() {
                let mut own = places(&fix.edits);
                if fix.loss.is_some() {
                    known.append(&mut own);
                }
                unknown.push(own);
            }
            let is_lost = |own: &Sentence| change.is_lost(own, &known);
            if is_lost(sentence)
                && let Some(culprit) = change.culprit(sentence, &unknown, &known)
            {
                let shortest = shrink(sentence, &|own| {
                    // An edit that is left out can also have won a sentence back.
                    change.is_lost(own, &[])
                        && is_lost(own)
                        && change.culprit(own, &unknown, &known) == Some(culprit)
                });
                ledger.note_loss(culprit, shortest);
                lost.push(sentence.clone());
            }
        }
        self.suspects = lost;
        !self.suspects.is_empty()
    }
}
