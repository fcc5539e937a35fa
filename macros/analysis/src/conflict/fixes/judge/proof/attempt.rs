//! One attempt to prove a claim: splitting it into cases until each is plainly true, or has come up before.

use std::collections::{BTreeSet, VecDeque};

use foretoken_core::format::TerminalId;
use foretoken_ir::TerminalSet;

use super::{Case, Prover, Status, Tactic};
use crate::bnf::{NonterminalId, Role, Step, Symbol};
use crate::conflict::fixes::judge::claims::{Claim, Claims};
use crate::conflict::fixes::judge::forms::{Form, Lookahead, Part, UNKNOWN_POWER};

/// Steps for one attempt, and for all the claims about one grammar.
const MAX_STEPS: usize = 5000;
const BUDGET: usize = 150_000;

pub(super) struct Attempt<'p, 'a> {
    pub(super) prover: &'p mut Prover,
    pub(super) claims: &'p mut Claims<'a>,
    pub(super) tactic: Tactic,
}

impl Attempt<'_, '_> {
    /// All the cases of a proof. Shallow ones come first, so that a false claim fails early.
    pub(super) fn run(
        mut self,
        mut claim: Claim,
        known: &BTreeSet<Case>,
    ) -> Option<BTreeSet<Case>> {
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
