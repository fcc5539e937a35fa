//! Which error each fix of a plan belongs to.

use std::cmp::Reverse;

use foretoken_core::format::{Id, TerminalId};

use super::clash::{Clash, Subject};
use super::edit::{Edit, standing_replacements};
use super::{Advice, Fix};
use crate::checked::Checked;
use crate::conflict::causes::Cause;

foretoken_core::index_types! {
    /// A cause of conflicts in the grammar as written, and so one error.
    pub(super) struct CauseId(u32);
}

pub(super) struct Ledger {
    /// In the order in which they were found, each with the causes that need it.
    fixes: Vec<(Fix, Vec<CauseId>)>,
    /// Every clash that was met. Those of the grammar as written come first.
    clashes: Vec<(Clash, CauseId)>,
    written_clashes: usize,
    causes: usize,
}

impl Ledger {
    pub(super) fn new(checked: &Checked, causes: &[Cause<'_>]) -> Self {
        let mut clashes = Vec::new();
        for (id, cause) in CauseId::enumerate(causes) {
            for &subject in &Subject::of_cause(cause) {
                clashes.push((Clash::new(checked, subject), id));
            }
        }
        Self { fixes: Vec::new(), written_clashes: clashes.len(), clashes, causes: causes.len() }
    }

    pub(super) fn causes(&self) -> impl Iterator<Item = CauseId> + use<> {
        CauseId::up_to(self.causes)
    }

    /// The cause of the likest clash that is known.
    pub(super) fn cause_of(&self, clash: &Clash) -> CauseId {
        let likeness = |own: &Clash| {
            [own == clash, clash.is_left_of(own), own.place == clash.place, own.rule == clash.rule]
        };
        likest(&self.clashes, &likeness).unwrap_or(CauseId(0))
    }

    pub(super) fn len(&self) -> usize {
        self.fixes.len()
    }

    pub(super) fn fixes(&self) -> impl Iterator<Item = &Fix> {
        self.fixes.iter().map(|own| &own.0)
    }

    pub(super) fn edits_since(&self, start: usize) -> Vec<&Edit> {
        Fix::edits_of(self.fixes().skip(start))
    }

    pub(super) fn edits(&self) -> Vec<&Edit> {
        self.edits_since(0)
    }

    pub(super) fn add(&mut self, fix: Fix, clash: &Clash) {
        self.fixes.push((fix, vec![self.cause_of(clash)]));
    }

    pub(super) fn truncate(&mut self, len: usize) {
        self.fixes.truncate(len);
    }

    pub(super) fn note_loss(&mut self, fix: usize, sentence: Vec<TerminalId>) {
        self.fixes[fix].0.loss = Some(sentence);
    }

    pub(super) fn forget_losses(&mut self, is_read: &dyn Fn(&[TerminalId]) -> bool) {
        for (fix, _) in &mut self.fixes {
            if fix.loss.as_deref().is_some_and(is_read) {
                fix.loss = None;
            }
        }
    }

    /// Moves each `#[rewrite]` to the struct, and returns the index of that fix.
    pub(super) fn rewrite_all(&mut self) -> usize {
        let mut causes = Vec::new();
        self.fixes.retain(|own| {
            let is_rewrite = matches!(own.0.edits[..], [Edit::Rewrite(_)]);
            if is_rewrite {
                causes.extend_from_slice(&own.1);
            }
            !is_rewrite
        });
        self.fixes.push((Fix { edits: vec![Edit::RewriteAll], loss: None }, causes));
        self.fixes.len() - 1
    }

    /// Takes note of what the fixes from `start` on have done besides: each clash
    /// that is gone needs them too, and each that is new belongs to one that is gone.
    pub(super) fn follow(
        &mut self,
        start: usize,
        old: &[(Clash, Subject<'_>)],
        new: &[(Clash, Subject<'_>)],
    ) {
        let mut gone: Vec<(Clash, CauseId)> = Vec::new();
        for (clash, _) in old {
            if clash.is_among(new) {
                continue;
            }
            let (cause, fixes) = (self.cause_of(clash), &mut self.fixes[start..]);
            if fixes.iter().all(|own| !own.1.contains(&cause)) {
                let is_near =
                    |fix: &Fix| fix.edits.iter().any(|edit| edit.rule() == Some(clash.rule));
                let has_near = fixes.iter().any(|own| is_near(&own.0));
                for (fix, causes) in fixes {
                    if !has_near || is_near(fix) {
                        causes.push(cause);
                    }
                }
            }
            gone.push((clash.clone(), cause));
        }
        for (clash, _) in new {
            if self.clashes.iter().all(|own| own.0 != *clash) {
                // A clash can come back when a predicate undoes a rewrite.
                let earlier = self.clashes.iter().find(|own| clash.is_left_of(&own.0));
                let likeness = |own: &Clash| [own.place == clash.place, own.rule == clash.rule];
                let cause = match earlier {
                    Some(own) => own.1,
                    None => likest(&gone, &likeness).unwrap_or(self.cause_of(clash)),
                };
                self.clashes.push((clash.clone(), cause));
            }
        }
    }

    /// Takes out the fixes of each cause that has one of these clashes, and those that
    /// leave a clash that no error has shown. Returns whether there were any.
    pub(super) fn drop_unfinished(&mut self, remaining: &[(Clash, Subject<'_>)]) -> bool {
        let count = self.fixes.len();
        let mut unfinished: Vec<_> = remaining.iter().map(|own| self.cause_of(&own.0)).collect();
        let is_shown = |clash: &Clash| {
            self.clashes[..self.written_clashes].iter().any(|own| clash.is_left_of(&own.0))
        };

        let is_needed =
            |own: &(Fix, Vec<CauseId>)| own.1.iter().any(|cause| !unfinished.contains(cause));
        if self.fixes.iter().all(is_needed) {
            for (clash, _) in remaining {
                if is_shown(clash) {
                    continue;
                }
                let (cause, before) = (self.cause_of(clash), unfinished.len());
                for (fix, causes) in &self.fixes {
                    if causes.contains(&cause)
                        || fix.edits.iter().any(|edit| edit.rule() == Some(clash.rule))
                    {
                        unfinished.extend_from_slice(causes);
                    }
                }
                // If no fix can be blamed, all of them go.
                if unfinished.len() == before {
                    unfinished.extend(self.causes());
                }
            }
        }
        self.fixes.retain(|own| own.1.iter().any(|cause| !unfinished.contains(cause)));
        if self.fixes.len() == count {
            for own in &mut self.fixes {
                own.1.retain(|cause| !unfinished.contains(cause));
            }
        }
        self.fixes.len() < count
    }

    /// The fixes of each cause. All that ask a rule to look ahead name the same number of tokens.
    /// So does a preference in that rule, which was checked only with those tokens deciding first.
    /// In place of an edit that a rule's new form has undone, a cause gets that form.
    pub(super) fn advice(&self) -> Vec<Advice> {
        let mut advice = vec![Advice::default(); self.causes];
        let all_edits = self.edits();
        let replacements = standing_replacements(&all_edits);
        let lookahead = |rule| {
            let mut most = None;
            for edit in &all_edits {
                if let Edit::Lookahead(own, tokens) = **edit
                    && own == rule
                {
                    most = most.max(Some(tokens));
                }
            }
            Some(Edit::Lookahead(rule, most?))
        };
        for (fix, causes) in &self.fixes {
            let mut edits = Vec::new();
            for edit in &fix.edits {
                let undoes = |own: &&&Edit| {
                    (matches!(edit, Edit::Replace(..)) && own.rule() == edit.rule())
                        || own.removed().iter().any(|&rule| Some(rule) == edit.rule())
                };
                let edit = replacements.iter().find(undoes).map_or(edit, |own| own);
                if let Edit::Lookahead(rule, _) | Edit::Prefer(rule, _) | Edit::Greedy(rule, _) =
                    *edit
                {
                    edits.extend(lookahead(rule));
                }
                if !matches!(edit, Edit::Lookahead(..)) {
                    edits.push(edit.clone());
                }
            }
            let fix = Fix { edits, loss: fix.loss.clone() };
            for (index, &cause) in causes.iter().enumerate() {
                if !causes[..index].contains(&cause) {
                    advice[cause].planned.push(fix.clone());
                }
            }
        }
        advice
    }
}

/// The cause of the first clash with the greatest likeness, which is a list of tests, the weightiest first.
fn likest<const N: usize>(
    clashes: &[(Clash, CauseId)],
    likeness: &dyn Fn(&Clash) -> [bool; N],
) -> Option<CauseId> {
    clashes.iter().min_by_key(|(clash, _)| Reverse(likeness(clash))).map(|&(_, cause)| cause)
}
