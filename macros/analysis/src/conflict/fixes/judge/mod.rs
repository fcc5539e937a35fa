//! What some edits do to the inputs of a grammar.
//!
//! - `forms` holds what a parser has yet to read.
//! - `claims` says what must be true of a decision for it to keep every input.
//! - `proof` tries to prove that, and `search` looks for an input that refutes it.
//! - `outline` finishes the sentences that the search tries.
//! - `dead` finds alternatives that can no longer be taken.

mod claims;
mod dead;
mod forms;
mod outline;
mod proof;
mod search;

use std::collections::BTreeSet;

use claims::Claims;
use dead::Liveness;
use foretoken_core::format::Power;
use foretoken_model::{Span, graph};
pub(super) use outline::Sentence;
pub(super) use proof::Conflicts;
use proof::{Proof, Prover};
use search::Search;

use super::edit::Edit;
use super::plan::Verdict;
use crate::bnf::{NonterminalId, Production, Role, Symbol};
use crate::checked::Checked;
use crate::conflict::examples::Examples;

/// The steps of one search for a loss. `docs/conflicts.md` states this bound.
pub(super) const MAX_SEARCH_STEPS: usize = 10_000;

/// Judges each of the edits that have made `after` of `before`.
pub(super) struct Judge<'a> {
    before: &'a Checked,
    after: &'a Checked,
    edits: Vec<&'a Edit>,
    /// The decisions in which a rewrite has given an older preference or predicate new rivals.
    moved: Vec<NonterminalId>,
    conflicts: Conflicts,
    /// These are made when first needed, as most edits need no proof.
    tools: Option<Tools<'a>>,
    examples: Option<Examples<'a>>,
    /// It is `Some(None)` if all the edits together leave no alternative dead.
    liveness: Option<Option<Liveness<'a>>>,
}

struct Tools<'a> {
    claims: Claims<'a>,
    prover: Prover,
}

impl<'a> Judge<'a> {
    pub(super) fn new(
        before: &'a Checked,
        after: &'a Checked,
        edits: Vec<&'a Edit>,
        conflicts: Conflicts,
    ) -> Self {
        let new_places = places(edits.iter().copied());
        let known: BTreeSet<_> =
            before.bnf.ids().filter_map(|id| restrictions(before, id, &[])).collect();
        let is_moved = |&id: &NonterminalId| {
            restrictions(after, id, &new_places).is_some_and(|found| !known.contains(&found))
        };
        let moved = after.bnf.ids().filter(is_moved).collect();
        Self { before, after, edits, moved, conflicts, tools: None, examples: None, liveness: None }
    }

    fn tools(&mut self) -> &mut Tools<'a> {
        self.tools.get_or_insert_with(|| {
            let claims = Claims::new(self.after);
            Tools { prover: Prover::new(&claims, self.conflicts), claims }
        })
    }

    /// The decisions that some of the edits settle.
    fn decisions(&self, edits: &[Edit]) -> Vec<NonterminalId> {
        let Checked { bnf, prediction, .. } = self.after;
        let places = places(edits);
        let is_changed = |&id: &NonterminalId| {
            let nonterminal = &bnf.nonterminals[id];
            let preferences = nonterminal.productions.iter().filter_map(|body| body.preference);
            let predicates = prediction.decisions[id].guards.iter();
            let predicates = predicates.flat_map(|guard| &guard.predicates);
            let mut spans = preferences.chain(predicates.map(|&id| bnf.nonterminals[id].span));
            nonterminal.role != Role::Predicate && spans.any(|span| places.contains(&span))
        };
        // What has moved in a rule without an edit is put down to them all.
        let has_moved = |&id: &NonterminalId| {
            let is_near = |edit: &Edit| edit.rule() == Some(bnf.nonterminals[id].rule);
            edits.iter().any(is_near) || !self.edits.iter().copied().any(is_near)
        };
        let changed = bnf.ids().filter(|_| !places.is_empty()).filter(is_changed);
        changed.chain(self.moved.iter().copied().filter(has_moved)).collect()
    }

    /// The verdict on some of the edits, if they can be proved to keep every input.
    pub(super) fn prove(&mut self, edits: &[Edit]) -> Option<Verdict> {
        let is_provable = |edit: &Edit| match edit {
            Edit::Operator(..) | Edit::Level(..) => false,
            Edit::Replace(..) => is_unconditional(self.before),
            Edit::Guard(_, guard) => self.is_always_asked_first(guard.predicate.span),
            _ => true,
        };
        edits.iter().all(is_provable).then_some(())?;
        let mut weakest = Proof::OneReading;
        for id in self.decisions(edits) {
            let Tools { claims, prover } = self.tools();
            weakest = weakest.max(prover.prove(claims, id)?);
        }
        Some(match weakest {
            Proof::OneReading => Verdict::Proved,
            Proof::OtherReading => Verdict::ProvedChoice,
        })
    }

    /// Anywhere but at the start of a way, a predicate is a condition, of which no claim speaks.
    fn is_always_asked_first(&self, predicate: Span) -> bool {
        let bnf = &self.after.bnf;
        let is_it = |&symbol: &_| {
            matches!(symbol, Symbol::Nonterminal(id) if bnf.nonterminals[id].span == predicate)
                && bnf.predicate(symbol).is_some()
        };
        bnf.productions().iter().all(|(_, _, production)| {
            !production.symbols[usize::from(production.is_guarded)..].iter().any(is_it)
        })
    }

    /// The shortest input that some of the edits are found to lose. The `suspects` are tried too.
    pub(super) fn find_loss(
        &mut self,
        edits: &[Edit],
        suspects: &[Sentence],
        max_steps: usize,
    ) -> Option<Sentence> {
        let before = self.before;
        let after = self.after;
        let is_operator = |edit: &Edit| matches!(edit, Edit::Operator(..));
        if edits.iter().all(is_operator) && is_unconditional(before) {
            return None;
        }
        let own_places = places(edits);
        let mut other_places = places(self.edits.iter().copied());
        other_places.retain(|place| !own_places.contains(place));
        let is_lost = |Sentence { root, tokens }: &Sentence| {
            let is_read_without = |places: &[Span]| after.derives(*root, tokens, places);
            let is_lost_by_others = || {
                !other_places.is_empty()
                    && is_read_without(&own_places) == Some(false)
                    && is_read_without(&other_places) == Some(true)
            };
            is_read_without(&[]) == Some(false)
                && before.derives(*root, tokens, &[]).unwrap_or_else(|| is_unconditional(before))
                && !is_lost_by_others()
        };

        let changed = self.decisions(edits);
        self.tools();
        let claims = &mut self.tools.as_mut()?.claims;
        let examples = self.examples.get_or_insert_with(|| Examples::new(&after.bnf, &after.sets));
        let mut all: Vec<_> =
            changed.iter().filter_map(|&id| claims.of_decision(id)).flatten().collect();
        // Of these edits no claim speaks, so each way through their rules is suspect.
        let is_unclaimed =
            |edit: &&Edit| matches!(edit, Edit::Operator(..) | Edit::Level(..) | Edit::Replace(..));
        let rules: Vec<_> = edits.iter().filter(is_unclaimed).filter_map(Edit::rule).collect();
        for (id, production, _) in after.bnf.productions() {
            if rules.contains(&after.bnf.nonterminals[id].rule) {
                all.push(claims.of_production(id, production));
            }
        }
        let found = Search::new(claims, examples, &changed).run(all, max_steps, &is_lost);
        found.or_else(|| suspects.iter().find(|sentence| is_lost(sentence)).cloned())
    }

    /// Whether some of the edits have a predicate whose item can hold nested text.
    pub(super) fn reads_nested_text(&self, edits: &[Edit]) -> bool {
        let bnf = &self.after.bnf;
        let places = places(edits.iter().filter(|edit| matches!(edit, Edit::Guard(..))));
        if places.is_empty() {
            return false;
        }
        let is_new = |id: NonterminalId| places.contains(&bnf.nonterminals[id].span);
        let new_predicates = bnf.predicates().into_iter().filter(|&(id, _)| is_new(id));
        let roots = new_predicates.map(|(_, predicate)| predicate.root).collect();
        let references = bnf.references();
        let is_read = graph::reachable(&references, roots);
        let is_read_rule =
            |&id: &NonterminalId| is_read[id] && bnf.nonterminals[id].role == Role::Rule;
        graph::cyclic_components(&references).iter().flatten().any(is_read_rule)
    }

    /// Whether some of the edits leave an alternative dead, or an older preference with no use.
    pub(super) fn leaves_something_dead(&mut self, edits: &[Edit]) -> bool {
        let decisions = self.decisions(edits);
        if decisions.is_empty() {
            return false;
        }
        let Checked { bnf, prediction, .. } = self.after;
        let is_overruled = |span: Span| {
            self.before.prediction.applied.contains(&span) && !prediction.applied.contains(&span)
        };
        let productions = decisions.iter().flat_map(|&id| &bnf.nonterminals[id].productions);
        if productions.filter_map(|production| production.preference).any(is_overruled)
            && edits.iter().any(|edit| matches!(edit, Edit::Guard(..)))
        {
            return true;
        }
        if self.liveness.is_none() {
            let all: Vec<Edit> = self.edits.iter().copied().cloned().collect();
            let changed = self.decisions(&all);
            let liveness = Liveness::new(&mut self.tools().claims, &changed);
            self.liveness = Some(liveness.is_harmed_by(&changed).then_some(liveness));
        }
        self.liveness.iter().flatten().any(|liveness| liveness.is_harmed_by(&decisions))
    }
}

/// The places in the source that some edits touch.
fn places<'e>(edits: impl IntoIterator<Item = &'e Edit>) -> Vec<Span> {
    edits.into_iter().filter_map(Edit::span).collect()
}

/// Whether all that a grammar's productions derive is a sentence.
fn is_unconditional(Checked { bnf, prediction, .. }: &Checked) -> bool {
    let productions = bnf.nonterminals.iter().flat_map(|nonterminal| &nonterminal.productions);
    prediction.applied.is_empty()
        && !bnf.has_levels
        && bnf.predicates().is_empty()
        && !productions.filter_map(|production| production.power).any(Power::is_nonassoc)
}

/// What the preferences and predicates of a decision choose between, in terms of the source.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Restrictions {
    place: Span,
    predicates: Vec<Span>,
    /// If it has a preference: each production's place, length and preference.
    rivals: Vec<(Span, usize, Option<Span>)>,
}

/// Returns `None` if the decision has none but at the `ignored` places.
fn restrictions(checked: &Checked, id: NonterminalId, ignored: &[Span]) -> Option<Restrictions> {
    let Checked { bnf, prediction, .. } = checked;
    let nonterminal = &bnf.nonterminals[id];
    // A trial's copy is judged with the predicate that runs it.
    if matches!(nonterminal.role, Role::Prefix | Role::Predicate) {
        return None;
    }
    let predicates = prediction.decisions[id].guards.iter().flat_map(|guard| &guard.predicates);
    let predicates = predicates.map(|&id| bnf.nonterminals[id].span);
    let predicates: Vec<Span> = predicates.filter(|span| !ignored.contains(span)).collect();
    let counts = |span: &Span| prediction.applied.contains(span) && !ignored.contains(span);
    let rival =
        |body: &Production| (body.origin.span, body.symbols.len(), body.preference.filter(counts));
    let mut rivals: Vec<_> = nonterminal.productions.iter().map(rival).collect();
    if rivals.iter().all(|(_, _, preference)| preference.is_none()) {
        rivals.clear();
    }
    let is_restricted = !predicates.is_empty() || !rivals.is_empty();
    is_restricted.then_some(Restrictions { place: nonterminal.span, predicates, rivals })
}
