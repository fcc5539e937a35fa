//! Finding fixes by trying them: each is applied to a copy of the grammar,
//! which is then checked again.

use std::collections::BTreeMap;

use foretoken_core::__private::MAX_LOOKAHEAD;

use super::causes::Cause;
use super::refactor;
use crate::bnf::{Bnf, NonterminalId, Role};
use crate::model::{Alternative, Grammar, Item, ItemKind, Rule, Span, visit_items};
use crate::predict::Clash;
use crate::terminals::TerminalId;
use crate::{Checked, graph};

/// Uses of symbols that may be checked again, over all the trials of one build.
const BUDGET: usize = 100_000;

/// A change that removes a conflict and makes no new one.
#[derive(Clone, Debug)]
pub struct Fix {
    /// What sort of change.
    pub remedy: Remedy,
    /// The new form of each rule that changes, by its index.
    pub rules: Vec<(usize, Rule)>,
    /// The rules that nothing uses any more, and that must go.
    pub removed: Vec<usize>,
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
type Tally = BTreeMap<(usize, Option<TerminalId>), usize>;

fn tally<'a>(
    bnf: &Bnf,
    cycles: impl Iterator<Item = NonterminalId>,
    clashes: impl Iterator<Item = &'a Clash>,
) -> Tally {
    let clashing = clashes.flat_map(|clash| {
        clash.terminals.iter().map(|&terminal| (clash.nonterminal, Some(terminal)))
    });
    let mut tally = Tally::new();
    for (id, terminal) in cycles.map(|id| (id, None)).chain(clashing) {
        *tally.entry((bnf.nonterminals[id].rule, terminal)).or_insert(0) += 1;
    }
    tally
}

fn tally_all(checked: &Checked) -> Tally {
    tally(
        &checked.bnf,
        checked.cycles.iter().map(|cycle| cycle.members[0]),
        checked.prediction.clashes.iter(),
    )
}

/// For each rule, whether an entry reaches it.
fn used_rules(grammar: &Grammar) -> Vec<bool> {
    let indices: BTreeMap<&str, usize> =
        grammar.rules.iter().map(|rule| rule.name.text.as_str()).zip(0..).collect();
    let mut uses = vec![Vec::new(); grammar.rules.len()];
    for (rule, used) in grammar.rules.iter().zip(&mut uses) {
        visit_items(&rule.alternatives, &mut |item| {
            if let ItemKind::Name(name, _) = &item.kind {
                used.extend(indices.get(name.text.as_str()));
            }
        });
    }
    graph::reachable(&uses, (0..uses.len()).filter(|&rule| grammar.rules[rule].is_entry).collect())
}

pub(super) struct Mender<'a> {
    grammar: &'a Grammar,
    checked: &'a Checked,
    trials_left: usize,
    /// The problems that other causes than the current one have.
    allowed: Tally,
}

impl<'a> Mender<'a> {
    pub(super) fn new(grammar: &'a Grammar, checked: &'a Checked) -> Self {
        Self {
            grammar,
            checked,
            trials_left: (BUDGET / (checked.bnf.uses.len() + 100)).max(12),
            allowed: Tally::new(),
        }
    }

    /// An attribute that keeps the actions, and a way to write the rule anew, as far as they work.
    pub(super) fn mend(&mut self, cause: &Cause<'_>) -> Option<Vec<Fix>> {
        let bnf = &self.checked.bnf;
        self.allowed = tally_all(self.checked);
        for (key, count) in tally(
            bnf,
            cause.cycle.iter().map(|cycle| cycle.members[0]),
            cause.clashes.iter().copied(),
        ) {
            self.allowed.entry(key).and_modify(|total| *total -= count);
        }
        let rules_of = |ids: &mut dyn Iterator<Item = NonterminalId>| {
            let mut rules: Vec<usize> = ids.map(|id| bnf.nonterminals[id].rule).collect();
            rules.sort_unstable();
            rules.dedup();
            rules
        };
        let recursive =
            rules_of(&mut cause.cycle.iter().flat_map(|cycle| cycle.members.iter().copied()));
        let deciding = rules_of(&mut cause.clashes.iter().map(|clash| clash.nonterminal));
        let following = rules_of(&mut cause.origins.iter().map(|origin| origin.head));
        let own = if recursive.is_empty() { &deciding } else { &recursive };

        let has_operators = cause.cycle.is_some()
            || cause.clashes.iter().any(|clash| {
                matches!(
                    bnf.nonterminals[clash.nonterminal].role,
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

    /// Prefers the production at `rank` in each clash, counting those that read a token first.
    fn attempt_preference(
        &mut self,
        cause: &Cause<'_>,
        rules: &[usize],
        rank: usize,
    ) -> Option<Fix> {
        let Checked { bnf, sets, .. } = self.checked;
        let (mut greedy, mut preferred) = (Vec::<Span>::new(), Vec::<Span>::new());
        for clash in &cause.clashes {
            let nonterminal = &bnf.nonterminals[clash.nonterminal];
            let mut rivals: Vec<_> = clash
                .productions
                .iter()
                .map(|&production| &nonterminal.productions[production])
                .collect();
            rivals.sort_by_key(|production| {
                !sets.first_of(&production.symbols).contains(clash.terminals[0])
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
        rules: &[usize],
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
            let (before, after) = (used_rules(self.grammar), used_rules(&fix.apply(self.grammar)));
            fix.removed = (0..before.len()).filter(|&rule| before[rule] && !after[rule]).collect();
        }
        self.trials_left = self.trials_left.checked_sub(1)?;
        let (_, fixed) = crate::check(&fix.apply(self.grammar)).ok()?;
        let is_no_worse = fixed.sets.all_productive(&fixed.bnf)
            && fixed.prediction.shadowed.len() <= self.checked.prediction.shadowed.len();
        let is_gone = tally_all(&fixed)
            .iter()
            .all(|(key, count)| self.allowed.get(key).is_some_and(|allowed| count <= allowed));
        (is_no_worse && is_gone).then_some(fix)
    }
}
