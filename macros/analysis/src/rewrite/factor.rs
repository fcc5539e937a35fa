//! Left factoring: putting a choice off until the next token can make it.
//!
//! ```text
//! stmt = NAME "=" expr {1} | call {2};      {n} is the reduction of alternative n
//! call = NAME "(" ")" {3};
//! ```
//!
//! Both alternatives of `stmt` can start with NAME. A *decision* is a list of
//! alternatives, or of what is left of them, and is treated in three steps.
//!
//! 1. **Group** the alternatives by their first step: here `NAME` and `call`.
//! 2. **Expand.** While two groups share a first token, replace the rule at the
//!    start of one by its alternatives. `call {2}` becomes `NAME "(" ")" {3} {2}`.
//! 3. **Merge** each group into one production: the steps that all share, and
//!    then a new decision on the rest.
//!
//! ```text
//! stmt  = NAME stmt';
//! stmt' = "=" expr {1} | "(" ")" {3} {2};
//! ```
//!
//! Reductions are steps like any other, so they keep their order, and two
//! different ones never merge. A decision that has come up before is used
//! again, which makes a loop of what would otherwise expand for ever.

use std::collections::{BTreeMap, BTreeSet};

use foretoken_core::format::Id;
use foretoken_ir::TerminalSet;
use foretoken_model::{Span, limits};

use super::original::Original;
use super::twins::Loan;
use crate::bnf::{Bnf, Lookahead, NonterminalId, Production, Role, Step, UseId};
use crate::sets::Sets;

pub(super) fn factor(bnf: &mut Bnf, sets: &Sets) {
    let original = Original::new(bnf, sets);
    let mut loans = Vec::new();
    for id in bnf.ids() {
        if !bnf.nonterminals[id].rewrite
            || original.productions[id].is_empty()
            || original.heights[id].is_none()
        {
            continue;
        }
        let mut factoring = Factoring::new(&original, id, bnf.next_id(), &original.open_ends);
        let mut is_done = factoring.run();
        // Without the open ends it may stay within its limits, unless they made no difference.
        if !is_done && factoring.has_met_open_end {
            factoring = Factoring::new(&original, id, bnf.next_id(), &[]);
            is_done = factoring.run();
        }
        if is_done {
            loans.push(factoring.commit(bnf));
        } else {
            bnf.nonterminals[id].outgrew_rewrite = true;
        }
    }
    for loan in &loans {
        loan.make_private(bnf);
    }
}

/// The steps and the preference of each alternative.
type DecisionKey = Vec<(Vec<Step>, Option<Span>)>;

/// The factoring of one nonterminal. It changes nothing until it is committed.
struct Factoring<'a> {
    original: &'a Original<'a>,
    /// `Original::open_ends`, or nothing to leave such conflicts alone.
    open_ends: &'a [TerminalSet],
    has_met_open_end: bool,
    root: NonterminalId,
    first_helper: NonterminalId,
    /// The alternatives of the root, and then of each new helper.
    decisions: Vec<Vec<Production>>,
    known: BTreeMap<DecisionKey, NonterminalId>,
    merged: Vec<(UseId, UseId)>,
    twins: Vec<(NonterminalId, NonterminalId)>,
    dissolved: Vec<UseId>,
    /// The decisions whose alternatives still share a first token.
    blocked: Vec<usize>,
    /// To expand a nonterminal once is no sign of an endless rewrite, so only the repeats count.
    expanded: BTreeSet<NonterminalId>,
    repeated_expansions: usize,
    max_alternatives: usize,
}

impl<'a> Factoring<'a> {
    fn new(
        original: &'a Original<'a>,
        root: NonterminalId,
        first_helper: NonterminalId,
        open_ends: &'a [TerminalSet],
    ) -> Self {
        Self {
            original,
            open_ends,
            has_met_open_end: false,
            root,
            first_helper,
            decisions: vec![original.productions[root].clone()],
            known: BTreeMap::new(),
            merged: Vec::new(),
            twins: Vec::new(),
            dissolved: Vec::new(),
            blocked: Vec::new(),
            expanded: BTreeSet::new(),
            repeated_expansions: 0,
            max_alternatives: original.productions[root].len() + limits::REWRITE_ALTERNATIVES,
        }
    }

    /// Returns false if it outgrows its limits.
    fn run(&mut self) -> bool {
        let mut index = 0;
        while index < self.decisions.len() {
            let alternatives = std::mem::take(&mut self.decisions[index]);
            let Some((groups, is_blocked)) = self.expand(alternatives) else { return false };
            if is_blocked {
                self.blocked.push(index);
            }
            self.decisions[index] =
                groups.into_iter().map(|group| self.merge(group)).collect::<Vec<_>>();
            index += 1;
        }
        true
    }

    /// Groups the alternatives by their first step, expanding rules until no
    /// two groups share a first token that expanding could bring together. It also says if any still share one.
    fn expand(
        &mut self,
        mut alternatives: Vec<Production>,
    ) -> Option<(Vec<Vec<Production>>, bool)> {
        loop {
            let mut groups = self.group(alternatives);
            let shared = self.shared_tokens(&groups);
            // The groups whose first rule is in the way. A high one may turn out to start with a lower one.
            let mut in_the_way = Vec::new();
            for (index, group) in groups.iter().enumerate() {
                if let Some(step) = self.shared_step(group, 0)
                    && let Some(start) = self.original.expandable(step)
                    && (!shared[index].is_empty() || self.runs_into_its_rest(step, group, 0))
                {
                    in_the_way.push((index, start));
                }
            }
            let heights = &self.original.heights;
            let Some(highest) = in_the_way.iter().map(|&(_, start)| heights[start]).max() else {
                return Some((groups, shared.iter().any(|tokens| !tokens.is_empty())));
            };
            for (index, start) in in_the_way {
                if heights[start] != highest {
                    continue;
                }
                for outer in std::mem::take(&mut groups[index]) {
                    self.dissolved.extend(outer.steps[0].usage());
                    let inners = self.original.productions[start].iter();
                    groups[index].extend(inners.map(|inner| substitute(&outer, inner)));
                }
                if self.expanded.insert(start) {
                    self.max_alternatives += self.original.productions[start].len();
                } else {
                    self.repeated_expansions += 1;
                }
                if groups[index].len() > self.max_alternatives {
                    return None;
                }
            }
            alternatives = groups.into_iter().flatten().collect();
            if self.repeated_expansions > limits::REWRITE_EXPANSIONS
                || alternatives.len() > self.max_alternatives
            {
                return None;
            }
        }
    }

    /// Groups alternatives by their first step, in the order of their first members.
    fn group(&self, alternatives: Vec<Production>) -> Vec<Vec<Production>> {
        let mut groups: Vec<Vec<Production>> = Vec::new();
        let mut places = BTreeMap::new();
        for alternative in alternatives {
            let key = self.original.twins.start_key(&alternative);
            let place = key.map_or(groups.len(), |key| *places.entry(key).or_insert(groups.len()));
            match groups.get_mut(place) {
                Some(group) => group.push(alternative),
                None => groups.push(vec![alternative]),
            }
        }
        groups
    }

    /// For each group, the first tokens that another has too.
    fn shared_tokens(&self, groups: &[Vec<Production>]) -> Vec<TerminalSet> {
        let sets = self.original.sets;
        let mut seen = sets.empty();
        let mut shared = sets.empty();
        let mut firsts = Vec::new();
        for group in groups {
            let mut first = sets.empty();
            for alternative in group {
                if !alternative.is_guarded {
                    first.add_all(&sets.first_of(&alternative.symbols));
                }
            }
            shared.add_all(&first.intersection(&seen));
            seen.add_all(&first);
            firsts.push(first);
        }
        firsts.iter().map(|first| first.intersection(&shared)).collect()
    }

    /// The one step that stands for that of each alternative at `position`, if they are alike there.
    fn shared_step(&mut self, group: &[Production], position: usize) -> Option<Step> {
        let twins = &self.original.twins;
        let mut shared = *group[0].steps.get(position)?;
        for alternative in &group[1..] {
            shared = twins.either(shared, *alternative.steps.get(position)?)?;
        }
        for alternative in group {
            if let (Some(shared), Some(twin)) =
                (shared.nonterminal(), alternative.steps[position].nonterminal())
                && shared != twin
            {
                self.twins.push((shared, twin));
            }
        }
        Some(shared)
    }

    /// Whether the rule of `step` could take a token that is meant for what comes after it,
    /// as `x*` could in `x* x "!"`. It is the group's symbol at `position`.
    fn runs_into_its_rest(&mut self, step: Step, group: &[Production], position: usize) -> bool {
        let Some(id) = self.original.expandable(step) else { return false };
        let Some(open_end) = self.open_ends.get(id.index()) else { return false };
        let runs_into = !open_end.is_empty()
            && group.iter().any(|member| {
                open_end.meets(&self.original.sets.first_of(&member.symbols[position + 1..]))
            });
        self.has_met_open_end |= runs_into;
        runs_into
    }

    /// One production for a group: the steps that it shares, then a decision on the rest.
    fn merge(&mut self, mut group: Vec<Production>) -> Production {
        let mut steps = Vec::new();
        let mut symbols = 0;
        while let Some(step) = self.shared_step(&group, steps.len())
            && (steps.is_empty() || !self.runs_into_its_rest(step, &group, symbols))
        {
            for member in &group {
                if let (Some(shared), Some(usage)) =
                    (step.usage(), member.steps[steps.len()].usage())
                    && shared != usage
                {
                    self.merged.push((shared, usage));
                }
            }
            symbols += usize::from(step.visible_symbol().is_some());
            steps.push(step);
        }
        if group.len() == 1 && group[0].steps.len() == steps.len() {
            return group.remove(0);
        }
        let mut merged = group[0].with_steps(Vec::new());
        if group.iter().any(|member| member.preference.is_none()) {
            merged.preference = None;
        }
        for rest in &mut group {
            rest.steps = rest.steps[steps.len()..].to_vec();
            rest.symbols = rest.symbols[symbols..].to_vec();
            rest.power = None;
            rest.is_guarded = false;
            if rest.steps.len() <= rest.unpreferred_steps {
                rest.preference = None;
            }
        }
        steps.push(Step::Continue(self.decision(group)));
        merged.with_steps(steps)
    }

    fn decision(&mut self, alternatives: Vec<Production>) -> NonterminalId {
        let key: Vec<_> = alternatives
            .iter()
            .map(|alternative| (alternative.steps.clone(), alternative.preference))
            .collect();
        *self.known.entry(key).or_insert_with(|| {
            self.decisions.push(alternatives);
            NonterminalId::new(self.first_helper.index() + self.decisions.len() - 2)
        })
    }

    fn commit(mut self, bnf: &mut Bnf) -> Loan {
        let mut loan = Loan {
            borrowers: Vec::new(),
            borrowed: self.twins.iter().map(|twins| twins.0).collect(),
        };
        let asked = bnf.nonterminals[self.root].lookahead;
        for index in 0..self.decisions.len() {
            let id =
                if index == 0 { self.root } else { bnf.add_helper(self.root, Role::Rewritten) };
            let is_blocked = asked == Lookahead::One && self.blocked.contains(&index);
            bnf.nonterminals[id].lookahead = if is_blocked { Lookahead::ForRewrite } else { asked };
            bnf.nonterminals[id].productions = std::mem::take(&mut self.decisions[index]);
            loan.borrowers.push(id);
        }
        bnf.merged.append(&mut self.merged);
        for &usage in &self.dissolved {
            bnf.uses[usage].is_dissolved = true;
        }
        bnf.twins.append(&mut self.twins);
        loan
    }
}

/// `outer` with `inner` in place of its first step. A preference keeps its reach.
fn substitute(outer: &Production, inner: &Production) -> Production {
    let (preference, unpreferred_steps) = match outer.preference {
        Some(_) => (outer.preference, outer.unpreferred_steps),
        None => (inner.preference, inner.unpreferred_steps + outer.steps.len() - 1),
    };
    Production {
        preference,
        unpreferred_steps,
        ..outer.with_steps([&inner.steps, &outer.steps[1..]].concat())
    }
}
