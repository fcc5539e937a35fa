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

use std::collections::{BTreeSet, VecDeque};

use foretoken_core::format::{Id, Power, TerminalId};
use foretoken_ir::TerminalSet;
use foretoken_model::{Span, graph};

use super::claims::{Claim, Claims};
use super::forms::{Form, Lookahead, Part, UNKNOWN_POWER};
use crate::bnf::{NonterminalId, Role, Step, Symbol};
use crate::checked::Checked;

/// Steps for one attempt at a claim, and for all the claims about one grammar.
const MAX_STEPS: usize = 5000;
const BUDGET: usize = 150_000;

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

struct Attempt<'p, 'a> {
    prover: &'p mut Prover,
    claims: &'p mut Claims<'a>,
    tactic: Tactic,
}

impl Attempt<'_, '_> {
    /// All the cases of a proof. Shallow ones come first, so that a false claim fails early.
    fn run(mut self, mut claim: Claim, known: &BTreeSet<Case>) -> Option<BTreeSet<Case>> {
        let last_step = (self.prover.steps + MAX_STEPS).min(BUDGET);
        claim.winners = claim.winners.iter().map(|&winner| self.unwrapped(winner)).collect();
        let mut pending = VecDeque::from([Case { claim, reads_a_token: false }]);
        let mut cases = BTreeSet::new();
        while let Some(case) = pending.pop_front() {
            if known.contains(&case) || !cases.insert(case.clone()) {
                continue;
            }
            self.prover.steps += 1;
            if self.prover.steps > last_step {
                return None;
            }
            pending.extend(self.split(case)?);
        }
        Some(cases)
    }

    /// The form without the groups at its front, so that alike claims share one proof.
    fn unwrapped(&mut self, mut form: Form) -> Form {
        while let Some((part, rest)) = self.claims.forms.split(form)
            && let Some(id) = part.nonterminal()
            && let nonterminal = &self.claims.checked.bnf.nonterminals[id]
            && nonterminal.role == Role::Group
            && nonterminal.productions.len() == 1
            && self.prover.statuses[id] == Status::Free
        {
            form = self.claims.forms.production(id, 0, rest);
        }
        form
    }

    /// The cases that together prove one. Returns `None` if there is no way on.
    fn split(&mut self, mut case: Case) -> Option<Vec<Case>> {
        let forms = &self.claims.forms;
        let claim = &mut case.claim;
        if forms.is_nullable(claim.trial) {
            claim.trial = Form::EMPTY;
        }
        let has_unknown_level =
            |form| forms.parts(form).any(|part| part.min_power == UNKNOWN_POWER);
        if claim.winners.contains(&claim.loser) && !has_unknown_level(claim.loser) {
            return Some(Vec::new());
        }
        if self.is_impossible(&case) || self.can_reach(&case.claim.winners, Form::ANYTHING) {
            return Some(Vec::new());
        }
        let claim = &mut case.claim;
        let Some((front, rest)) = self.claims.forms.split(claim.loser) else {
            return self.ascend(claim);
        };
        if self.is_met_by(claim.lookahead, claim.loser) {
            claim.lookahead = Lookahead::ANY;
        }
        let is_unconditional = claim.lookahead == Lookahead::ANY && claim.trial == Form::EMPTY;
        if is_unconditional && claim.winners.is_empty() {
            return None;
        }
        let tested = self.claims.forms.split(claim.trial);
        let height = |part: Part| part.nonterminal().map(|id| self.prover.heights[id]);
        match (front.symbol, tested) {
            (Symbol::Nonterminal(id), Some((part, trial)))
                if part == front && self.prover.is_settled[id] && self.is_comparable(front) =>
            {
                // The loser and the trial run the same parser here, so they read the same tokens.
                let winners = self.winners_after(&claim.winners, front);
                let lookahead = Lookahead::ANY;
                let claim = Claim { loser: rest, lookahead, trial, winners, ..*claim };
                Some(vec![Case { claim, reads_a_token: false }])
            }
            (_, Some((part, trial))) if height(part) > height(front) => {
                Some(self.expand_trial(&case, part.nonterminal()?, trial))
            }
            (Symbol::Terminal(token), _) => self.read(claim, token, rest),
            (Symbol::Nonterminal(id), _) => {
                if is_unconditional
                    && !self.meets_own_prefix(&claim.winners, id)
                    && let winners = self.winners_after(&claim.winners, front)
                    && !winners.is_empty()
                {
                    let claim = Claim { loser: rest, winners, ..*claim };
                    return Some(vec![Case { claim, reads_a_token: false }]);
                }
                Some(self.expand_loser(&case, id, rest))
            }
        }
    }

    /// Whether the next token alone shows that no text fits a case.
    fn is_impossible(&self, Case { claim, reads_a_token }: &Case) -> bool {
        let Claims { checked, forms, lookaheads, .. } = &*self.claims;
        if forms.is_nullable(claim.loser) && !reads_a_token {
            return false;
        }
        let widened = |mut tokens: TerminalSet| {
            checked.bnf.soft_words.widen(&mut tokens);
            tokens
        };
        let next = widened(forms.first(claim.loser));
        let mut branches = lookaheads.branches(claim.lookahead).iter();
        if next.is_empty()
            || claim.lookahead != Lookahead::ANY
                && !branches.any(|&(token, _)| next.contains(token))
        {
            return true;
        }
        // A trial lexes contextual tokens for itself, so one text can be two different tokens.
        let contextual = &checked.bnf.contextual;
        claim.trial != Form::EMPTY && {
            let tested = widened(forms.first(claim.trial));
            !tested.meets(&next) && !tested.meets(contextual) && !next.meets(contextual)
        }
    }

    /// Whether each text of a form fits a lookahead by its first token.
    fn is_met_by(&self, lookahead: Lookahead, form: Form) -> bool {
        let Claims { forms, lookaheads, .. } = &*self.claims;
        let is_met = |token| lookaheads.after(lookahead, token) == Some(Lookahead::ANY);
        lookahead != Lookahead::ANY
            && !forms.is_nullable(form)
            && forms.first(form).members().into_iter().all(is_met)
    }

    /// The loser reads a token, which `is_impossible` has found to fit.
    fn read(&mut self, claim: &Claim, token: TerminalId, rest: Form) -> Option<Vec<Case>> {
        let Claims { checked, forms, lookaheads, .. } = &*self.claims;
        let part = Part::plain(Symbol::Terminal(token));
        let trial = match forms.split(claim.trial) {
            Some((tested, _)) if tested != part && !checked.bnf.contextual.is_empty() => {
                return None;
            }
            Some((_, trial)) => trial,
            None => Form::EMPTY,
        };
        // Where the token is a name that a soft word stands for, nothing more is known.
        let is_soft_name = checked.bnf.soft_words.pairs().iter().any(|&(_, name)| name == token);
        let lookahead = lookaheads.after(claim.lookahead, token).filter(|_| !is_soft_name);
        let lookahead = lookahead.unwrap_or(Lookahead::ANY);
        let winners = self.winners_after(&claim.winners, part);
        let claim = Claim { loser: rest, lookahead, trial, winners, ..*claim };
        Some(vec![Case { claim, reads_a_token: false }])
    }

    /// The form of a production that the loser or a trial takes.
    fn taken(&mut self, id: NonterminalId, production: usize, rest: Form) -> Form {
        let steps: &[Step] = &self.claims.checked.bnf.production(id, production).steps;
        let mut parts = self.claims.forms.parts_of(steps);
        if self.prover.is_limited[id] {
            // What these may take depends on the operators around them.
            for part in &mut parts {
                if part.nonterminal().is_some_and(|inner| self.prover.is_limited[inner]) {
                    part.min_power = UNKNOWN_POWER;
                }
            }
        }
        self.claims.forms.prepend(&parts, rest)
    }

    fn expand_loser(&mut self, case: &Case, id: NonterminalId, rest: Form) -> Vec<Case> {
        let count = self.claims.checked.bnf.nonterminals[id].productions.len();
        let expand = |production| {
            let mut case = case.clone();
            case.claim.loser = self.taken(id, production, rest);
            if self.claims.forms.length(case.claim.loser) > self.tactic.max_length {
                // It forgets the rest, and must then hold for whatever can follow `id`.
                case.claim.loser = self.taken(id, production, Form::EMPTY);
                case.claim.within = id;
                case.claim.winners.retain(|&winner| self.claims.forms.is_open_ended(winner));
                case.reads_a_token = false;
            }
            case
        };
        (0..count).map(expand).collect()
    }

    fn expand_trial(&mut self, case: &Case, id: NonterminalId, rest: Form) -> Vec<Case> {
        let count = self.claims.checked.bnf.nonterminals[id].productions.len();
        let expand = |production| {
            let trial = self.taken(id, production, rest);
            // To know less of the text only makes the claim stronger.
            let forms = &mut self.claims.forms;
            let kept: Vec<Part> = forms.parts(trial).take(self.tactic.max_length).collect();
            let claim = Claim { trial: forms.prepend(&kept, Form::EMPTY), ..case.claim.clone() };
            Case { claim, ..*case }
        };
        (0..count).map(expand).collect()
    }

    /// The loser is done, so the claim moves on to each place where its nonterminal stands.
    fn ascend(&mut self, claim: &Claim) -> Option<Vec<Case>> {
        if self.can_reach(&claim.winners, Form::EMPTY) {
            return Some(Vec::new());
        }
        let can_end = self.claims.checked.bnf.entries.contains(&claim.within)
            && claim.trial == Form::EMPTY
            && self.claims.lookaheads.after(claim.lookahead, TerminalId::END).is_some();
        if can_end || self.prover.ends_trial[claim.within] {
            return None;
        }
        let mut cases = Vec::new();
        for site in self.claims.sites[claim.within].clone() {
            let rest = self.claims.rest_after(site);
            let forms = &mut self.claims.forms;
            let mut winners: Vec<Form> =
                claim.winners.iter().map(|&winner| forms.append(winner, rest)).collect();
            winners.retain(|&winner| forms.length(winner) <= self.tactic.max_length);
            let longer = Claim { within: site.head, loser: rest, winners, ..*claim };
            // If the loser leaves the rest empty, the winners do too. So they need not grow.
            let can_skip = self.can_reach(&[rest], Form::EMPTY);
            if can_skip {
                let claim = Claim { within: site.head, ..claim.clone() };
                cases.push(Case { claim, reads_a_token: false });
            }
            cases.push(Case { claim: longer, reads_a_token: can_skip });
        }
        Some(cases)
    }

    /// Whether some winner can match nothing up to `end`, which is the empty form or "anything".
    fn can_reach(&mut self, winners: &[Form], end: Form) -> bool {
        let forms = &self.claims.forms;
        let may_reach = |&winner: &Form| {
            forms.is_nullable(winner) && forms.is_open_ended(winner) == (end == Form::ANYTHING)
        };
        let candidates: Vec<Form> = winners.iter().copied().filter(may_reach).collect();
        let nullable = &self.claims.checked.sets.nullable;
        !candidates.is_empty() && self.unfold(candidates, |id| nullable[id]).contains(&end)
    }

    /// Whether two equal parts are sure to read the same texts.
    fn is_comparable(&self, part: Part) -> bool {
        let Some(id) = part.nonterminal() else { return true };
        let role = self.claims.checked.bnf.nonterminals[id].role;
        let is_limited_tail = role == Role::Operators && self.prover.is_limited[id];
        part.min_power != UNKNOWN_POWER && role != Role::Predicate && !is_limited_tail
    }

    /// Whether a predicate among the winners may end with a nonterminal. It has a shortened copy
    /// of that, so the loser must be taken apart to match it.
    fn meets_own_prefix(&self, winners: &[Form], id: NonterminalId) -> bool {
        let nonterminals = &self.claims.checked.bnf.nonterminals;
        winners.iter().any(|&winner| {
            self.claims.forms.is_open_ended(winner) && self.claims.forms.length(winner) == 1
        }) && self.prover.shortened.contains(&nonterminals[id].span)
    }

    /// What the winners have left after they read `part` as the loser does.
    fn winners_after(&mut self, winners: &[Form], part: Part) -> Vec<Form> {
        if winners.is_empty() || !self.is_comparable(part) {
            return Vec::new();
        }
        let sets = &self.claims.checked.sets;
        let first = sets.first_of(&[part.symbol]);
        let may_lead_there = |id: NonterminalId| sets.nullable[id] || sets.first[id].meets(&first);
        let unfolded = self.unfold(winners.to_vec(), may_lead_there);
        let after = |&form: &Form| match self.claims.forms.split(form) {
            Some((front, rest)) => (front == part).then_some(rest),
            None => (form == Form::ANYTHING).then_some(form),
        };
        let after: BTreeSet<Form> = unfolded.iter().filter_map(after).collect();
        after.into_iter().collect()
    }

    /// The forms that winners can become by taking productions at their fronts.
    fn unfold(
        &mut self,
        mut pending: Vec<Form>,
        is_wanted: impl Fn(NonterminalId) -> bool,
    ) -> BTreeSet<Form> {
        let bnf = &self.claims.checked.bnf;
        let last_step = self.prover.steps + MAX_STEPS;
        let mut forms = BTreeSet::new();
        while let Some(form) = pending.pop().filter(|_| self.prover.steps < last_step) {
            if forms.insert(form)
                && let Some((front, rest)) = self.claims.forms.split(form)
                && let Some(id) = front.nonterminal()
                && self.claims.forms.length(rest) < self.tactic.max_length
                && is_wanted(id)
                && self.prover.rely_on(id)
            {
                self.prover.steps += 1;
                for production in &bnf.nonterminals[id].productions {
                    // The decision is safe, so its predicate bars nothing that is needed.
                    let parts = self.claims.forms.parts_of(&production.steps);
                    let has_guard = production.is_guarded
                        && parts.len() > 1
                        && bnf.predicate(parts[0].symbol).is_some();
                    pending.push(self.claims.forms.prepend(&parts[usize::from(has_guard)..], rest));
                }
            }
        }
        forms
    }
}
