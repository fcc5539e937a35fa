//! Which error each fix of a plan belongs to.

use foretoken_core::format::{Id, TerminalId};

use super::clash::{Clash, Subject};
use super::edit::Edit;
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
            clashes.extend(
                Subject::of_cause(cause).into_iter().map(|own| (Clash::new(checked, own), id)),
            );
        }
        Self { fixes: Vec::new(), written_clashes: clashes.len(), clashes, causes: causes.len() }
    }

    pub(super) fn causes(&self) -> impl Iterator<Item = CauseId> + use<> {
        CauseId::up_to(self.causes)
    }

    /// The cause of the likest clash that is known.
    pub(super) fn cause_of(&self, clash: &Clash) -> CauseId {
        let likeness = |own: &&(Clash, CauseId)| {
            (
                own.0 == *clash,
                clash.is_left_of(&own.0),
                own.0.place == clash.place,
                own.0.rule == clash.rule,
            )
        };
        self.clashes.iter().rev().max_by_key(likeness).map_or(CauseId(0), |own| own.1)
    }

    pub(super) fn len(&self) -> usize {
        self.fixes.len()
    }

    pub(super) fn fixes(&self) -> impl Iterator<Item = &Fix> {
        self.fixes.iter().map(|own| &own.0)
    }

    pub(super) fn edits_since(&self, start: usize) -> impl Iterator<Item = &Edit> {
        self.fixes[start..].iter().flat_map(|own| &own.0.edits)
    }

    pub(super) fn edits(&self) -> Vec<&Edit> {
        self.edits_since(0).collect()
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
        self.fixes.iter_mut().for_each(|own| _ = own.0.loss.take_if(|tokens| is_read(tokens)));
    }

    /// Moves each `#[rewrite]` to the struct, and returns the index of that fix.
    pub(super) fn rewrite_all(&mut self) -> usize {
        let is_rewrite = |own: &mut (Fix, _)| matches!(own.0.edits[..], [Edit::Rewrite(_)]);
        let causes = self.fixes.extract_if(.., is_rewrite).flat_map(|own| own.1).collect();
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
        for (clash, _) in old.iter().filter(|own| !own.0.is_among(new)) {
            let (cause, fixes) = (self.cause_of(clash), &mut self.fixes[start..]);
            if fixes.iter().all(|own| !own.1.contains(&cause)) {
                let is_near =
                    |fix: &Fix| fix.edits.iter().any(|edit| edit.rule() == Some(clash.rule));
                let has_near = fixes.iter().any(|own| is_near(&own.0));
                fixes
                    .iter_mut()
                    .filter(|own| !has_near || is_near(&own.0))
                    .for_each(|own| own.1.push(cause));
            }
            gone.push((clash.clone(), cause));
        }
        for (clash, _) in new {
            if self.clashes.iter().all(|own| own.0 != *clash) {
                // A clash can come back when a predicate undoes a rewrite.
                let earlier = self.clashes.iter().find(|own| clash.is_left_of(&own.0));
                let likeness = |own: &&(Clash, CauseId)| {
                    (own.0.place == clash.place, own.0.rule == clash.rule)
                };
                let cause = earlier
                    .or(gone.iter().rev().max_by_key(likeness))
                    .map_or(self.cause_of(clash), |own| own.1);
                self.clashes.push((clash.clone(), cause));
            }
        }
    }

    /// Takes out the fixes of each cause that has one of these clashes, and those that
    /// leave a clash that no error has shown. Returns whether there were any.
    pub(super) fn drop_unfinished(&mut self, remaining: &[(Clash, Subject<'_>)]) -> bool {
        let count = self.fixes.len();
        let mut unfinished: Vec<CauseId> =
            remaining.iter().map(|own| self.cause_of(&own.0)).collect();
        let is_shown = |clash: &Clash| {
            self.clashes[..self.written_clashes].iter().any(|own| clash.is_left_of(&own.0))
        };
        let unshown: Vec<&Clash> =
            remaining.iter().map(|own| &own.0).filter(|clash| !is_shown(clash)).collect();
        let is_needed =
            |own: &(Fix, Vec<CauseId>)| own.1.iter().any(|cause| !unfinished.contains(cause));
        if self.fixes.iter().all(is_needed) {
            for clash in unshown {
                let cause = self.cause_of(clash);
                let guilty = self.fixes.iter().filter(|own| {
                    own.1.contains(&cause)
                        || own.0.edits.iter().any(|edit| edit.rule() == Some(clash.rule))
                });
                let guilty: Vec<CauseId> = guilty.flat_map(|own| own.1.clone()).collect();
                unfinished.extend(if guilty.is_empty() { self.causes().collect() } else { guilty });
            }
        }
        self.fixes.retain(|own| own.1.iter().any(|cause| !unfinished.contains(cause)));
        if self.fixes.len() == count {
            self.fixes.iter_mut().for_each(|own| own.1.retain(|cause| !unfinished.contains(cause)));
        }
        self.fixes.len() < count
    }

    /// The fixes of each cause. All that ask a rule to look ahead name the same number of tokens.
    /// So does a preference in that rule, which was checked only with those tokens deciding first.
    pub(super) fn advice(&self) -> Vec<Advice> {
        let mut advice = vec![Advice::default(); self.causes];
        let lookahead = |rule| {
            let tokens = |edit: &Edit| {
                if let Edit::Lookahead(own, tokens) = *edit {
                    (own == rule).then_some(tokens)
                } else {
                    None
                }
            };
            Some(Edit::Lookahead(rule, self.edits_since(0).filter_map(tokens).max()?))
        };
        for (fix, causes) in &self.fixes {
            let mut edits = Vec::new();
            for edit in &fix.edits {
                if let Edit::Lookahead(rule, _) | Edit::Prefer(rule, _) | Edit::Greedy(rule, _) =
                    *edit
                {
                    edits.extend(lookahead(rule));
                }
                edits.extend((!matches!(edit, Edit::Lookahead(..))).then(|| edit.clone()));
            }
            let fix = Fix { edits, loss: fix.loss.clone() };
            for (index, &cause) in causes.iter().enumerate() {
                advice[cause]
                    .planned
                    .extend((!causes[..index].contains(&cause)).then(|| fix.clone()));
            }
        }
        advice
    }
}
