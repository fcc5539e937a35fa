//! Proving that a preference or a predicate keeps every input.
//!
//! A decision is *safe* if its [`Claim`]s hold: whenever the rest of a text can be read at all, it
//! can be read with the production that the parser takes. If every decision is safe, the parser
//! reads every sentence, by induction over its steps. So the proof of one decision may rely on
//! others, and on itself, as long as they are all proved in the end. A decision that is not safe
//! is left as it is: what the loser reads through it, a winner must read through it too.
//!
//! A claim is proved by cases. Take the dangling else, where skipping loses to `"else" stmt`:
//!
//! ```text
//! loser                    winners                         next
//! ()                       "else" stmt                     else    go on to what follows
//! ("else" stmt)?           "else" stmt ("else" stmt)?      else    the loser's only way
//! "else" stmt              "else" stmt ("else" stmt)?      else    both read `else`, then `stmt`
//! ()                       ("else" stmt)?                          which can be empty: proved
//! ```
//!
//! Each step uses up a part of the loser's derivation, which is finite. So a case that has come up
//! before needs no second proof. The question is undecidable, and failing proves nothing.

mod attempt;

use std::collections::BTreeSet;

use attempt::Attempt;
use foretoken_core::format::{Id, Power};
use foretoken_model::{Span, graph};

use super::claims::{Claim, Claims};
use super::forms::Form;
use crate::bnf::{NonterminalId, Role};
use crate::checked::Checked;

/// How a claim is attempted.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Tactic {
    /// Longer forms are cut. A short cut makes the cases of nested brackets repeat soon.
    max_length: usize,
    finding: Proof,
}

const TACTICS: [Tactic; 3] = [
    Tactic { max_length: 5, finding: Proof::OneReading },
    Tactic { max_length: 24, finding: Proof::OneReading },
    Tactic { max_length: 24, finding: Proof::OtherReading },
];

/// Why a decision is safe.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Proof {
    /// The readings that it gives up could not have finished the text.
    OneReading,
    /// Where they could, the one that it takes can too.
    OtherReading,
}

/// What to make of the conflicts that a grammar still has.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(in crate::conflict) enum Conflicts {
    /// The plan is still growing. What is proved now must be proved again at its end.
    WillBeMended,
    Remain,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Status {
    /// It has no restriction.
    Free,
    /// It counts as safe until its own proof fails.
    Assumed,
    Safe(Proof),
    Unsafe,
}

#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
struct Case {
    claim: Claim,
    /// Whether another case has the texts in which the loser's form is empty.
    reads_a_token: bool,
}

pub(super) struct Prover {
    statuses: Vec<Status>,
    /// By nonterminal: whether levels or `#[nonassoc]` limit what its productions derive.
    is_limited: Vec<bool>,
    /// By nonterminal: whether no conflict is left in it, so that a text has one way through it.
    is_settled: Vec<bool>,
    /// By nonterminal: whether a trial can end with it, so that anything may follow.
    ends_trial: Vec<bool>,
    /// The places of the nonterminals of which a trial has a shortened copy.
    shortened: BTreeSet<Span>,
    /// By nonterminal: a number above that of each one that it can start with.
    heights: Vec<usize>,
    /// These hold if all that is [`Status::Assumed`] is safe.
    proved: [BTreeSet<Case>; TACTICS.len()],
    /// The assumed decisions that the proofs have relied on.
    relied_on: Vec<NonterminalId>,
    steps: usize,
}

impl Prover {
    pub(super) fn new(claims: &Claims<'_>, conflicts: Conflicts) -> Self {
        let Checked { bnf, sets, cycles, prediction, .. } = claims.checked;
        let has_nonassoc = |id: NonterminalId| {
            let mut productions = bnf.nonterminals[id].productions.iter();
            productions.any(|production| production.power.is_some_and(Power::is_nonassoc))
        };
        let nonassoc_rules: Vec<_> =
            bnf.ids().filter(|&id| has_nonassoc(id)).map(|id| bnf.nonterminals[id].rule).collect();
        let is_limited = |id: NonterminalId| {
            (bnf.has_levels || nonassoc_rules.contains(&bnf.nonterminals[id].rule))
                && claims.has_operators(id)
        };
        let is_limited: Vec<bool> = bnf.ids().map(is_limited).collect();
        let recursive: Vec<_> = cycles.iter().flat_map(|cycle| &cycle.members).copied().collect();
        let status = |id: NonterminalId| match claims.is_restricted(id) {
            _ if bnf.nonterminals[id].role == Role::Predicate => Status::Unsafe,
            true if is_limited[id] || recursive.contains(&id) => Status::Unsafe,
            true => Status::Assumed,
            false => Status::Free,
        };
        let statuses = bnf.ids().map(status).collect();

        let open = prediction.conflicts.iter().map(|conflict| conflict.nonterminal);
        let open = open.chain(recursive).filter(|_| conflicts == Conflicts::Remain).collect();
        let reaches_conflict = graph::reachable(&graph::reversed(&bnf.references()), open);
        let mut ends_trial: Vec<bool> =
            bnf.nonterminals.iter().map(|nonterminal| nonterminal.role == Role::Prefix).collect();
        for (_, predicate) in bnf.predicates() {
            ends_trial[predicate.root] = true;
        }
        Self {
            statuses,
            is_limited,
            is_settled: reaches_conflict.iter().map(|reaches| !reaches).collect(),
            shortened: bnf
                .ids()
                .filter(|&id| ends_trial[id])
                .map(|id| bnf.nonterminals[id].span)
                .collect(),
            ends_trial,
            heights: graph::component_numbers(&sets.left_corners(bnf)),
            proved: Default::default(),
            relied_on: Vec::new(),
            steps: 0,
        }
    }

    /// Proves a decision safe, with all those that its proof relies on.
    pub(super) fn prove(&mut self, claims: &mut Claims<'_>, id: NonterminalId) -> Option<Proof> {
        loop {
            match self.statuses[id] {
                Status::Free => return Some(Proof::OneReading),
                Status::Safe(proof) => return Some(proof),
                Status::Unsafe => return None,
                Status::Assumed => self.relied_on.push(id),
            }
            let mut proofs: Vec<(NonterminalId, Proof)> = Vec::new();
            while let Some(next) = self.relied_on.pop() {
                if proofs.iter().any(|&(done, _)| done == next) {
                    continue;
                }
                if let Some(proof) = self.prove_decision(claims, next) {
                    proofs.push((next, proof));
                } else {
                    // The others may have relied on it, so all start again.
                    self.statuses[next] = Status::Unsafe;
                    self.forget_assumptions();
                    proofs.clear();
                }
            }
            for (done, proof) in proofs {
                self.statuses[done] = Status::Safe(proof);
            }
        }
    }

    /// A prover that takes every preference and predicate to be safe, and so shows only what is likely.
    pub(super) fn trusting(claims: &Claims<'_>) -> Self {
        let mut prover = Self::new(claims, Conflicts::WillBeMended);
        for (id, nonterminal) in NonterminalId::enumerate(&claims.checked.bnf.nonterminals) {
            if nonterminal.role != Role::Predicate {
                prover.statuses[id] = Status::Safe(Proof::OtherReading);
                prover.is_limited[id] = false;
            }
        }
        prover
    }

    fn forget_assumptions(&mut self) {
        self.relied_on.clear();
        self.proved = Default::default();
    }

    fn prove_decision(&mut self, claims: &mut Claims<'_>, id: NonterminalId) -> Option<Proof> {
        for asker in claims.askers(id).unwrap_or_default() {
            self.rely_on(asker).then_some(())?;
        }
        let all = claims.of_decision(id)?;
        all.iter().try_fold(Proof::OneReading, |so_far, claim| {
            Some(so_far.max(self.prove_claim(claims, claim)?))
        })
    }

    /// Whether a winner may take any production of a nonterminal.
    fn rely_on(&mut self, id: NonterminalId) -> bool {
        if self.statuses[id] == Status::Assumed && self.relied_on.last() != Some(&id) {
            self.relied_on.push(id);
        }
        self.statuses[id] != Status::Unsafe && !self.is_limited[id]
    }

    pub(super) fn prove_claim(&mut self, claims: &mut Claims<'_>, claim: &Claim) -> Option<Proof> {
        // Without a predicate, the tokens ahead are all that could rule the loser out.
        let has_predicate = claim.trial != Form::EMPTY
            || claim.winners.iter().any(|&winner| claims.forms.is_open_ended(winner));
        for (index, tactic) in TACTICS.into_iter().enumerate() {
            if !has_predicate && tactic.finding == Proof::OneReading {
                continue;
            }
            let mut claim = claim.clone();
            if tactic.finding == Proof::OneReading {
                claim.winners.retain(|&winner| claims.forms.is_open_ended(winner));
            }
            let known = std::mem::take(&mut self.proved[index]);
            let relied_on = self.relied_on.len();
            let cases = Attempt { prover: self, claims, tactic }.run(claim, &known);
            self.proved[index] = known;
            match cases {
                Some(cases) => {
                    self.proved[index].extend(cases);
                    return Some(tactic.finding);
                }
                None => self.relied_on.truncate(relied_on),
            }
        }
        None
    }
}
