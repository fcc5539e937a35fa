//! Finding fixes by trying them: each is applied to a copy of the grammar,
//! which is then checked again.

use foretoken_core::format::{Id, MAX_LOOKAHEAD, TerminalId};
use foretoken_model::{Alternative, Grammar, Item, ItemKind, Rule, RuleId, Span};

use super::causes::Cause;
use super::refactor;
use crate::bnf::{Bnf, NonterminalId, Role};
use crate::checked::{Checked, Lowered};
use crate::map::Map;
use crate::predict::Conflict;

/// Uses of symbols that may be checked again, over all the trials of one build.
const BUDGET: usize = 100_000;

/// A change that removes a conflict and makes no new one.
#[derive(Clone, Debug)]
pub struct Fix {
    /// What sort of change.
    pub remedy: Remedy,
    /// The new form of each rule that changes, by its index.
    pub rules: Vec<(RuleId, Rule)>,
    /// The rules that nothing uses any more, and that must go.
    pub removed: Vec<RuleId>,
}

/// A sort of change to a grammar.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Remedy {
    /// Operator attributes.
    Operators,
    /// A list written by hand becomes `%` or `%%`.
    Separated,
    /// The same, where the list also allowed a separator with no item.
    SeparatedStrictly,
    /// A second way to match nothing is taken out.
    Simplified,
    /// `#[lookahead(k)]`.
    Lookahead(usize),
    /// `#[rewrite]`.
    Rewrite,
    /// Left recursion becomes a repetition.
    Iterated,
    /// A common prefix is written once.
    Factored,
    /// `#[greedy]` or `#[prefer]`.
    Preference,
}

impl Remedy {
    /// Whether the same inputs parse afterwards.
    pub fn keeps_the_language(self) -> bool {
        !matches!(self, Self::SeparatedStrictly | Self::Preference)
    }
}

impl Fix {
    /// The grammar with this fix.
    pub fn apply(&self, grammar: &Grammar) -> Grammar {
        let mut fixed = grammar.clone();
        self.rules.iter().for_each(|(index, rule)| fixed.rules[*index] = rule.clone());
        // An empty rule in place of each keeps the indices of the others.
        for &index in &self.removed {
            let empty = Item::new(ItemKind::Empty, Span::default());
            fixed.rules[index].alternatives =
                vec![Alternative { items: vec![empty], ..Alternative::default() }];
        }
        fixed
    }
}

/// How many problems each rule has with each terminal. Left recursion has no terminal.
type ConflictCounts = Map<(RuleId, Option<TerminalId>), usize>;

fn count_conflicts<'a>(
    bnf: &Bnf,
    cycles: impl Iterator<Item = NonterminalId>,
    conflicts: impl Iterator<Item = &'a Conflict>,
) -> ConflictCounts {
    let conflicting = conflicts.flat_map(|conflict| {
        conflict.terminals.iter().map(|&terminal| (conflict.nonterminal, Some(terminal)))
    });
    let mut counts = ConflictCounts::default();
    for (id, terminal) in cycles.map(|id| (id, None)).chain(conflicting) {
        *counts.get_or_insert((bnf.nonterminals[id].rule, terminal), 0) += 1;
    }
    counts
}

fn count_all(checked: &Checked) -> ConflictCounts {
    count_conflicts(
        &checked.bnf,
        checked.cycles.iter().map(|cycle| cycle.members[0]),
        checked.prediction.conflicts.iter(),
    )
}

pub(super) struct FixFinder<'a> {
    grammar: &'a Grammar,
    checked: &'a Checked,
    trials_left: usize,
    /// The problems that other causes than the current one have.
    allowed: ConflictCounts,
}

impl<'a> FixFinder<'a> {
    pub(super) fn new(grammar: &'a Grammar, checked: &'a Checked) -> Self {
        Self {
            grammar,
            checked,
            trials_left: (BUDGET / (checked.bnf.uses.len() + 100)).max(12),
            allowed: ConflictCounts::default(),
        }
    }

    /// An attribute that keeps the actions, and a way to write the rule anew, as far as they work.
    pub(super) fn find(&mut self, cause: &Cause<'_>) -> Option<Vec<Fix>> {
        let bnf = &self.checked.bnf;
        self.allowed = count_all(self.checked);
        for (key, count) in count_conflicts(
            bnf,
            cause.cycle.iter().map(|cycle| cycle.members[0]),
            cause.conflicts.iter().copied(),
        )
        .iter()
        {
            *self.allowed.get_or_insert(*key, *count) -= count;
        }
        let rules_of = |ids: &mut dyn Iterator<Item = NonterminalId>| {
            let mut rules: Vec<RuleId> = ids.map(|id| bnf.nonterminals[id].rule).collect();
            rules.sort_unstable();
            rules.dedup();
            rules
        };
        let recursive =
            rules_of(&mut cause.cycle.iter().flat_map(|cycle| cycle.members.iter().copied()));
        let deciding = rules_of(&mut cause.conflicts.iter().map(|conflict| conflict.nonterminal));
        let following = rules_of(&mut cause.origins.iter().map(|origin| origin.head));
        let own = if recursive.is_empty() { &deciding } else { &recursive };

        let has_operators = cause.cycle.is_some()
            || cause.conflicts.iter().any(|conflict| {
                matches!(
                    bnf.nonterminals[conflict.nonterminal].role,
                    Role::Operators | Role::Rewritten
                )
            });
        let simplest = (has_operators
            .then(|| self.attempt(Remedy::Operators, own, refactor::mark_operators))
            .flatten())
        .or_else(|| self.attempt(Remedy::Separated, own, |rule| refactor::separate(rule, false)))
        .or_else(|| {
            self.attempt(Remedy::SeparatedStrictly, own, |rule| refactor::separate(rule, true))
        })
        .or_else(|| self.attempt(Remedy::Simplified, own, refactor::simplify));
        if let Some(fix) = simplest {
            return Some(vec![fix]);
        }

        let mut depths = (2..=MAX_LOOKAHEAD).filter(|_| cause.cycle.is_none());
        let rewrite = |rule: &mut Rule| !std::mem::replace(&mut rule.rewrite, true);
        let attribute = depths
            .find_map(|depth| {
                self.attempt(Remedy::Lookahead(depth), own, |rule| {
                    rule.lookahead.replace(depth) < Some(depth)
                })
            })
            .or_else(|| {
                own.first().and_then(|&first| self.attempt(Remedy::Rewrite, &[first], rewrite))
            })
            .or_else(|| self.attempt(Remedy::Rewrite, &following, rewrite));
        let grammar = self.grammar;
        let rewritten = match cause.cycle {
            Some(_) => own.iter().take(3).find_map(|&index| {
                self.attempt(Remedy::Iterated, &[index], |rule| {
                    refactor::iterate(rule, grammar, own)
                })
            }),
            None => self.attempt(Remedy::Factored, own, refactor::factor_rule),
        };
        let mut fixes: Vec<Fix> = attribute.into_iter().chain(rewritten).collect();
        if fixes.is_empty() && cause.cycle.is_none() {
            fixes.extend(
                [0, 1].into_iter().find_map(|rank| self.attempt_preference(cause, own, rank)),
            );
        }
        (self.trials_left > 0 || !fixes.is_empty()).then_some(fixes)
    }

    /// Prefers the production at `rank` in each conflict, counting those that read a token first.
    fn attempt_preference(
        &mut self,
        cause: &Cause<'_>,
        rules: &[RuleId],
        rank: usize,
    ) -> Option<Fix> {
        let Checked { bnf, sets, .. } = self.checked;
        let (mut greedy, mut preferred) = (Vec::<Span>::new(), Vec::<Span>::new());
        for conflict in &cause.conflicts {
            let nonterminal = &bnf.nonterminals[conflict.nonterminal];
            let mut rivals: Vec<_> = conflict
                .productions
                .iter()
                .map(|&production| &nonterminal.productions[production])
                .collect();
            rivals.sort_by_key(|production| {
                !sets.first_of(&production.symbols).contains(conflict.terminals[0])
            });
            let is_repetition =
                matches!(nonterminal.role, Role::Optional | Role::More | Role::Trailing);
            if is_repetition { &mut greedy } else { &mut preferred }.push(rivals[rank].origin.span);
        }
        self.attempt(Remedy::Preference, rules, |rule| {
            let mut has_changed = false;
            refactor::visit_alternatives(&mut rule.alternatives, &mut |alternatives| {
                for alternative in alternatives
                    .iter_mut()
                    .filter(|alternative| preferred.contains(&alternative.span))
                {
                    has_changed |= alternative.prefer.replace(alternative.span).is_none();
                }
            });
            refactor::visit_items(&mut rule.alternatives, &mut |item| {
                if let ItemKind::Repeat(repeat) = &mut item.kind
                    && greedy.contains(&item.span)
                {
                    has_changed |= repeat.greedy.replace(item.span).is_none();
                }
            });
            has_changed
        })
    }

    /// `edit` says whether it changed the rule.
    fn attempt(
        &mut self,
        remedy: Remedy,
        rules: &[RuleId],
        mut edit: impl FnMut(&mut Rule) -> bool,
    ) -> Option<Fix> {
        let edited = rules.iter().filter_map(|&index| {
            let mut rule = self.grammar.rules[index].clone();
            edit(&mut rule).then_some((index, rule))
        });
        let mut fix = Fix { remedy, rules: edited.collect(), removed: Vec::new() };
        if fix.rules.is_empty() {
            return None;
        }
        if remedy == Remedy::Iterated {
            let used = |grammar| crate::names::reachable_rules(grammar, |rule| rule.is_entry);
            let fixed = fix.apply(self.grammar);
            let (before, after) = (used(self.grammar), used(&fixed));
            fix.removed =
                RuleId::up_to(before.len()).filter(|&rule| before[rule] && !after[rule]).collect();
        }
        self.trials_left = self.trials_left.checked_sub(1)?;
        let fixed = Checked::new(
            Some(Lowered::new(&fix.apply(self.grammar))).filter(Lowered::is_complete)?.bnf,
        );
        let is_no_worse = fixed.sets.all_productive(&fixed.bnf)
            && fixed.problems.len() <= self.checked.problems.len()
            && fixed.prediction.shadowed.len() <= self.checked.prediction.shadowed.len();
        let is_gone = count_all(&fixed)
            .iter()
            .all(|(key, count)| self.allowed.get(key).is_some_and(|allowed| count <= allowed));
        (is_no_worse && is_gone).then_some(fix)
    }
}
