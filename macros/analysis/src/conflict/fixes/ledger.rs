//! Which error each fix of a plan belongs to.

use std::cmp::Reverse;

use foretoken_core::format::Id;

use super::clash::{Clash, Found, Subject};
use super::edit::{Edit, standing_replacements};
use super::idle::Idle;
use super::plan::{Advice, Fix, Verdict};
use crate::checked::Checked;
use crate::conflict::causes::Cause;

foretoken_core::index_types! {
    /// A cause of conflicts in the grammar as written, and so one error.
    pub(super) struct CauseId(u32);
}

pub(super) struct Ledger {
    /// In the order in which they were found.
    entries: Vec<Entry>,
    /// Every clash that was met. Those of the grammar as written come first.
    clashes: Vec<Blamed>,
    written_clashes: usize,
    causes: usize,
}

/// A fix, with the causes that need it.
struct Entry {
    fix: Fix,
    causes: Vec<CauseId>,
}

/// A clash, with the cause that it is put down to.
struct Blamed {
    clash: Clash,
    cause: CauseId,
}

impl Entry {
    fn changes_rule_of(&self, clash: &Clash) -> bool {
        self.fix.edits.iter().any(|edit| edit.rule() == Some(clash.rule))
    }
}

impl Ledger {
    pub(super) fn new(checked: &Checked, causes: &[Cause<'_>]) -> Self {
        let clashes_of = |(id, cause)| {
            let blamed = move |subject| Blamed { clash: Clash::new(checked, subject), cause: id };
            Subject::of_cause(cause).into_iter().map(blamed)
        };
        let clashes: Vec<Blamed> = CauseId::enumerate(causes).flat_map(clashes_of).collect();
        Self { entries: Vec::new(), written_clashes: clashes.len(), clashes, causes: causes.len() }
    }

    pub(super) fn causes(&self) -> impl Iterator<Item = CauseId> + use<> {
        CauseId::up_to(self.causes)
    }

    /// The cause of the most similar clash that is known.
    pub(super) fn cause_of(&self, clash: &Clash) -> CauseId {
        let similarity = |known: &Clash| {
            let is_in_same_place = known.place == clash.place;
            [known == clash, clash.is_part_of(known), is_in_same_place, known.rule == clash.rule]
        };
        most_similar(&self.clashes, similarity).unwrap_or(CauseId(0))
    }

    pub(super) fn len(&self) -> usize {
        self.entries.len()
    }

    pub(super) fn fixes(&self) -> impl Iterator<Item = &Fix> {
        self.entries.iter().map(|entry| &entry.fix)
    }

    pub(super) fn fixes_mut(&mut self) -> impl Iterator<Item = &mut Fix> {
        self.entries.iter_mut().map(|entry| &mut entry.fix)
    }

    pub(super) fn edits_since(&self, start: usize) -> Vec<&Edit> {
        Fix::edits_of(self.fixes().skip(start))
    }

    pub(super) fn edits(&self) -> Vec<&Edit> {
        self.edits_since(0)
    }

    pub(super) fn add(&mut self, fix: Fix, clash: &Clash) {
        self.entries.push(Entry { fix, causes: vec![self.cause_of(clash)] });
    }

    pub(super) fn truncate(&mut self, len: usize) {
        self.entries.truncate(len);
    }

    pub(super) fn remove(&mut self, index: usize) {
        self.entries.remove(index);
    }

    /// Moves each `#[rewrite]` to the struct, and returns the index of that fix.
    pub(super) fn rewrite_all(&mut self) -> usize {
        let is_rewrite = |entry: &mut Entry| matches!(entry.fix.edits[..], [Edit::Rewrite(_)]);
        let causes =
            self.entries.extract_if(.., is_rewrite).flat_map(|entry| entry.causes).collect();
        self.entries.push(Entry { fix: Fix::new(vec![Edit::RewriteAll], Verdict::Proved), causes });
        self.entries.len() - 1
    }

    /// Takes note of what the fixes from `start` on have done besides: each clash
    /// that is gone needs them too, and each that is new belongs to one that is gone.
    pub(super) fn follow(&mut self, start: usize, old: &[Found<'_>], new: &[Found<'_>]) {
        let mut gone = Vec::new();
        for Found { clash, .. } in old.iter().filter(|found| !found.clash.is_among(new)) {
            let cause = self.cause_of(clash);
            let entries = &mut self.entries[start..];
            if entries.iter().all(|entry| !entry.causes.contains(&cause)) {
                let is_any_near = entries.iter().any(|entry| entry.changes_rule_of(clash));
                for entry in entries {
                    if !is_any_near || entry.changes_rule_of(clash) {
                        entry.causes.push(cause);
                    }
                }
            }
            gone.push(Blamed { clash: clash.clone(), cause });
        }
        for Found { clash, .. } in new {
            if self.clashes.iter().any(|known| known.clash == *clash) {
                continue;
            }
            // A clash can come back when a predicate undoes a rewrite.
            let earlier = self.clashes.iter().find(|known| clash.is_part_of(&known.clash));
            let similarity = |old: &Clash| [old.place == clash.place, old.rule == clash.rule];
            let cause = match earlier {
                Some(known) => known.cause,
                None => most_similar(&gone, similarity).unwrap_or(self.cause_of(clash)),
            };
            self.clashes.push(Blamed { clash: clash.clone(), cause });
        }
    }

    /// Takes out the fixes of each cause that has one of these clashes, and those that
    /// leave a clash that no error has shown. Returns whether there were any.
    pub(super) fn drop_unfinished(&mut self, remaining: &[Found<'_>]) -> bool {
        let count = self.entries.len();
        let mut unfinished: Vec<_> =
            remaining.iter().map(|found| self.cause_of(&found.clash)).collect();
        let is_needed = |entry: &Entry, unfinished: &[CauseId]| {
            entry.causes.iter().any(|cause| !unfinished.contains(cause))
        };
        if self.entries.iter().all(|entry| is_needed(entry, &unfinished)) {
            let written = &self.clashes[..self.written_clashes];
            for Found { clash, .. } in remaining {
                if !written.iter().any(|shown| clash.is_part_of(&shown.clash)) {
                    unfinished.extend(self.causes_behind(clash));
                }
            }
        }
        self.entries.retain(|entry| is_needed(entry, &unfinished));
        if self.entries.len() == count {
            for entry in &mut self.entries {
                entry.causes.retain(|cause| !unfinished.contains(cause));
            }
        }
        self.entries.len() < count
    }

    /// The causes whose fixes may have made a clash. If no fix can be blamed, that is all of them.
    fn causes_behind(&self, clash: &Clash) -> Vec<CauseId> {
        let cause = self.cause_of(clash);
        let is_suspect =
            |entry: &&Entry| entry.causes.contains(&cause) || entry.changes_rule_of(clash);
        let suspects = self.entries.iter().filter(is_suspect);
        let causes: Vec<CauseId> = suspects.flat_map(|entry| &entry.causes).copied().collect();
        if causes.is_empty() { self.causes().collect() } else { causes }
    }

    /// Takes out one edit that settles nothing, and returns whether there was one. The causes
    /// that had it get the later fixes, which do its work.
    pub(super) fn drop_idle(&mut self, is_idle: impl Fn(&Edit) -> bool) -> bool {
        let find_idle = |(index, entry): (usize, &Entry)| {
            Some((index, entry.fix.edits.iter().position(&is_idle)?))
        };
        let Some((index, position)) = self.entries.iter().enumerate().find_map(find_idle) else {
            return false;
        };
        let rule = self.entries[index].fix.edits.remove(position).rule();
        let causes = self.entries[index].causes.clone();
        if self.entries[index].fix.edits.is_empty() {
            self.entries.remove(index);
        }
        let is_near = |entry: &Entry| entry.fix.edits.iter().any(|edit| edit.rule() == rule);
        let is_any_near = self.entries.iter().any(is_near);
        for entry in self.entries.iter_mut().filter(|entry| !is_any_near || is_near(entry)) {
            entry.causes.extend(&causes);
        }
        true
    }

    /// Leaves out of each new predicate the preferences that settle nothing in it.
    /// Returns whether there were any.
    pub(super) fn unmark_copies(&mut self, idle: &Idle) -> bool {
        let mut has_changed = false;
        for edit in self.fixes_mut().flat_map(|fix| &mut fix.edits) {
            let Edit::Guard(_, guard) = edit else { continue };
            for copy in idle.copies.iter().filter(|copy| copy.guard == guard.predicate.span) {
                if !guard.unmarked.contains(&copy.original) {
                    guard.unmarked.push(copy.original);
                    has_changed = true;
                }
            }
        }
        has_changed
    }

    /// The fixes of each cause. All that ask a rule to look ahead name the same number of tokens.
    /// So does a preference in that rule, which was checked only with those tokens deciding first.
    /// In place of an edit that a rule's new form has undone, a cause gets that form.
    pub(super) fn advice(&self) -> Vec<Advice> {
        let mut advice = vec![Advice::default(); self.causes];
        let all_edits = self.edits();
        let replacements = standing_replacements(&all_edits);
        let lookahead = |rule| {
            let asked = all_edits.iter().filter_map(|edit| match **edit {
                Edit::Lookahead(other, tokens) if other == rule => Some(tokens),
                _ => None,
            });
            Some(Edit::Lookahead(rule, asked.max()?))
        };
        for Entry { fix, causes } in &self.entries {
            let mut edits = Vec::new();
            for edit in &fix.edits {
                let undoes = |replacement: &&Edit| {
                    (matches!(edit, Edit::Replace(..)) && replacement.rule() == edit.rule())
                        || replacement.removed().iter().any(|&rule| Some(rule) == edit.rule())
                };
                let edit = replacements.iter().copied().find(undoes).unwrap_or(edit);
                if let Edit::Lookahead(rule, _) | Edit::Prefer(rule, _) | Edit::Greedy(rule, _) =
                    *edit
                {
                    edits.extend(lookahead(rule));
                }
                if !matches!(edit, Edit::Lookahead(..)) {
                    edits.push(edit.clone());
                }
            }
            let fix = Fix { edits, ..fix.clone() };
            for (index, &cause) in causes.iter().enumerate() {
                if !causes[..index].contains(&cause) {
                    advice[cause].planned.push(fix.clone());
                }
            }
        }
        advice
    }
}

/// The cause of the first clash with the greatest similarity, which is a list of tests, the weightiest first.
fn most_similar<const N: usize>(
    clashes: &[Blamed],
    similarity: impl Fn(&Clash) -> [bool; N],
) -> Option<CauseId> {
    clashes.iter().min_by_key(|known| Reverse(similarity(&known.clash))).map(|known| known.cause)
}
