//! For which lookaheads a predicate is known to hold or to fail, and for which it needs a trial.

use std::collections::BTreeMap;

use foretoken_core::format::{Id, TerminalId, TrialId};
use foretoken_ir::TerminalSet;
use foretoken_model::Polarity;

use crate::bnf::{Bnf, NonterminalId, Predicate, Symbol};
use crate::checked::Checked;
use crate::predict::Guard;

struct Condition {
    /// The lookaheads for which it holds with no trial.
    holds: TerminalSet,
    /// The lookaheads for which it needs one.
    asks: TerminalSet,
    trial: TrialId,
}

pub(super) struct Conditions<'a> {
    bnf: &'a Bnf,
    /// As from `Dfa::rivals`, or empty if no token is contextual.
    rivals: &'a [TerminalSet],
    by_predicate: BTreeMap<NonterminalId, Condition>,
    /// The predicate of each trial. Those that are written alike share one.
    pub(super) trials: Vec<&'a Predicate>,
    /// The terminals that a predicate tests for where a sentence may end.
    pub(super) tested_at_end: TerminalSet,
}

impl<'a> Conditions<'a> {
    pub(super) fn new(Checked { bnf, sets, .. }: &'a Checked, rivals: &'a [TerminalSet]) -> Self {
        let mut conditions = Self {
            bnf,
            rivals,
            by_predicate: BTreeMap::new(),
            trials: Vec::new(),
            tested_at_end: sets.empty(),
        };
        let all = TerminalSet::full(bnf.terminal_count);
        let mut known = BTreeMap::new();
        for (id, predicate) in bnf.predicates() {
            // A trial lexes for itself, and may find one of its tokens where the lookahead is another.
            let mut starts = sets.first[predicate.root].clone();
            starts.add_all(&sets.passes_of(&[Symbol::Nonterminal(predicate.root)]));
            let rivals = conditions.rivals_of(&starts);
            bnf.soft_words.widen(&mut starts);
            starts.add_all(&rivals);
            if sets.follow[id].contains(TerminalId::END) {
                conditions.tested_at_end.add_all(if predicate.is_end { &all } else { &starts });
            }
            let (holds, asks) = match (&predicate.passes, predicate.polarity) {
                (Some(passes), Polarity::Positive) => (passes.clone(), sets.empty()),
                (Some(passes), Polarity::Negative) => {
                    (passes.without(&rivals), passes.intersection(&rivals))
                }
                (None, Polarity::Positive) => (sets.empty(), starts),
                (None, Polarity::Negative) => (all.without(&starts), starts),
            };
            let mut trial = TrialId(0);
            if !asks.is_empty() {
                trial = *known.entry(bnf.nonterminals[id].likeness).or_insert_with(|| {
                    conditions.trials.push(predicate);
                    TrialId::new(conditions.trials.len() - 1)
                });
            }
            conditions.by_predicate.insert(id, Condition { holds, asks, trial });
        }
        conditions
    }

    fn rivals_of(&self, terminals: &TerminalSet) -> TerminalSet {
        let mut all = TerminalSet::new(self.bnf.terminal_count);
        for terminal in terminals.members() {
            if let Some(rivals) = self.rivals.get(terminal.index()) {
                all.add_all(rivals);
            }
        }
        all
    }

    /// The lookaheads with which a guard lets the parser through at once, and those for
    /// which it needs a trial. The predicates in `known` have been found to hold.
    pub(super) fn split(
        &self,
        guard: &Guard,
        known: &[NonterminalId],
    ) -> (TerminalSet, TerminalSet) {
        let mut sure = guard.first.clone();
        let mut possible = guard.first.clone();
        // Once the trial has matched, a contextual token of another alternative must not win the text.
        if guard.has_positive_trial(self.bnf) {
            possible.add_all(&self.rivals_of(&guard.first).intersection(&self.bnf.contextual));
        }
        let mut is_open = false;
        for condition in self.of(guard, known) {
            sure = sure.intersection(&condition.holds);
            possible =
                possible.without(&possible.without(&condition.holds).without(&condition.asks));
            is_open = true;
        }
        let asked = if is_open {
            possible.without(&sure)
        } else {
            TerminalSet::new(self.bnf.terminal_count)
        };
        (sure, asked)
    }

    /// The trials that a guard needs with a lookahead.
    pub(super) fn trials_for(&self, guard: &Guard, lookahead: TerminalId) -> Vec<TrialId> {
        let asking = self.of(guard, &[]).filter(|condition| condition.asks.contains(lookahead));
        asking.map(|condition| condition.trial).collect()
    }

    /// The conditions of a guard's predicates, but for the `known` ones.
    fn of(&self, guard: &Guard, known: &[NonterminalId]) -> impl Iterator<Item = &Condition> {
        let open = guard.predicates.iter().filter(|id| !known.contains(id));
        open.filter_map(|id| self.by_predicate.get(id))
    }
}
