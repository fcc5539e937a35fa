//! From the conflicts in the table to what a newcomer needs to mend them.
//!
//! Clashes are grouped by cause. Each cause gets an input for both readings, a
//! proof of ambiguity if a bounded search finds one, and its share of one plan of fixes.

mod ambiguity;
mod causes;
mod derivation;
mod examples;
mod fixes;
mod rule_checks;

use causes::Cause;
pub use derivation::{Derivation, Leaf};
use examples::Examples;
pub(crate) use fixes::guard_for_tie;
pub use fixes::{Advice, Edit, Fix, FixPlan, Guard, GuardPlace, Refactoring, Replacement, apply};
use foretoken_core::format::TerminalId;
use foretoken_model::Grammar;

use crate::bnf::{Bnf, NonterminalId, Site};
use crate::checked::Checked;
use crate::graph;
use crate::predict::{Conflict, Shadowed};
use crate::problem::RuleProblem;
use crate::rewrite::{Cycle, Obstacle};
use crate::sets::Sets;
use crate::terminals::Terminals;

/// With so many causes, the first error sums them up.
const MIN_SUMMED_UP: usize = 5;
/// So many causes are explained in full. The rest get their place and their fix.
const MAX_EXPLAINED: usize = 30;
/// Causes past this many are only counted.
const MAX_SHOWN: usize = 200;
/// Lookaheads of one conflict among which the one with the shortest example is sought.
const MAX_COMPARED: usize = 6;

/// The evidence for one conflict, in terms of [`crate::productions`].
#[derive(Clone, Debug)]
pub struct Evidence {
    /// Its kind.
    pub kind: Kind,
    /// The nonterminal whose decision is open.
    pub nonterminal: NonterminalId,
    /// Every nonterminal with a conflict that has the same cause.
    pub affected: Vec<NonterminalId>,
    /// How many productions fit the first lookahead. The readings show two.
    pub rivals: usize,
    /// The lookaheads that leave it open. The readings are for the first.
    pub terminals: Vec<TerminalId>,
    /// Two sentences that are alike up to and with the lookahead.
    pub readings: [Reading; 2],
    /// Two derivations of one sentence.
    pub ambiguity: Option<[Derivation; 2]>,
    /// Changes that remove the conflict.
    pub advice: Advice,
    /// Where the lookahead comes to follow the nonterminal, and the nonterminals
    /// from the one there down to this one.
    pub(crate) follow: Option<(Site, Vec<NonterminalId>)>,
}

/// The textbook kinds of conflict.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Kind {
    /// Both productions derive the empty text.
    BothEmpty,
    /// Both can start with the lookahead.
    FirstFirst,
    /// One can start with it, and the other can be empty before it.
    FirstFollow,
    /// The nonterminal can start with itself.
    LeftRecursion,
}

/// A sentence in which a decision takes one production.
#[derive(Clone, Debug)]
pub struct Reading {
    /// The production.
    pub production: usize,
    /// The sentence.
    pub derivation: Derivation,
    /// How many of its leaves come before the decision.
    pub position: usize,
    /// The nonterminals through which the production starts with the lookahead.
    pub(crate) chain: Vec<NonterminalId>,
}

/// How to report a grammar that has many conflicts.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Detail {
    /// One error stands for all that `#[rewrite]` and `#[lookahead]` mend.
    Summary,
    /// Each cause has its error.
    Each,
}

/// All that is wrong with a grammar's decisions.
#[derive(Default)]
pub(crate) struct Findings {
    pub(crate) problems: Vec<RuleProblem>,
    pub(crate) shadowed: Vec<Shadowed>,
    /// One for each cause that gets an error, in source order.
    pub(crate) causes: Vec<Finding>,
    /// How many more causes would get one.
    pub(crate) unshown: usize,
    /// Whether the first error sums up, and stands for the causes with routine fixes.
    pub(crate) has_summary: bool,
    pub(crate) plan: FixPlan,
    /// The grammar with the plan's edits, if it then has no conflict.
    pub(crate) mended: Option<Checked>,
    /// From this decision on, `#[lookahead]` had no steps left.
    pub(crate) exhausted: Option<NonterminalId>,
}

/// One cause of conflicts.
pub(crate) struct Finding {
    pub(crate) cycle: Option<Cycle>,
    /// Whether an alternative of the cycle also ends in it, as `e "+" e` does.
    pub(crate) is_infix: bool,
    /// An empty loop has none. Nor may left recursion in a rule that nothing follows.
    pub(crate) evidence: Option<Evidence>,
    pub(crate) advice: Advice,
    pub(crate) is_brief: bool,
}

pub(crate) fn find(
    grammar: &Grammar,
    terminals: &Terminals,
    checked: &Checked,
    detail: Detail,
) -> Findings {
    let (bnf, mut findings) = (&checked.bnf, Findings::default());
    if !checked.sets.all_productive(bnf) {
        rule_checks::report_unproductive(checked, &mut findings.problems);
        return findings;
    }
    findings.problems.clone_from(&checked.problems);
    findings.shadowed.clone_from(&checked.prediction.shadowed);
    if checked.is_deterministic() {
        rule_checks::warn_of_idle_preferences(grammar, checked, &mut findings.problems);
        rule_checks::warn_of_idle_predicates(grammar, checked, &mut findings.problems);
        findings.problems.extend(rule_checks::check_empty_derivations(checked));
    }
    let is_recursive =
        |problem: &RuleProblem| matches!(problem, RuleProblem::LeftRecursivePredicate { .. });
    if findings.problems.iter().any(is_recursive)
        || (checked.cycles.is_empty() && checked.prediction.conflicts.is_empty())
    {
        return findings;
    }

    let mut examples = Examples::new(bnf, &checked.sets);
    let causes = causes::group(checked, &mut examples);
    findings.has_summary = detail == Detail::Summary && causes.len() >= MIN_SUMMED_UP;
    let (mut planner, mut budget) =
        (fixes::Planner::new(grammar, terminals, checked, &causes), ambiguity::BUDGET);
    findings.plan = planner.plan(findings.has_summary);
    for (cause, advice) in causes.iter().zip(&mut findings.plan.advice) {
        if findings.has_summary && advice.is_routine() {
            continue;
        }
        if findings.causes.len() == MAX_SHOWN {
            findings.unshown += 1;
            continue;
        }
        let (cycle, is_brief) =
            (cause.cycles.first().copied(), findings.causes.len() >= MAX_EXPLAINED);
        // With no plan, it would be the first help, and that must be checked with all the others.
        let is_planned = |edit: &Edit| !matches!(edit, Edit::Replace(..) | Edit::Operator(..));
        if !is_brief && !advice.planned.is_empty() && advice.edits().all(is_planned) {
            advice.others.splice(..0, planner.by_hand(cause));
        }
        let is_loop = cycle.is_some_and(|own| matches!(own.obstacle, Some(Obstacle::EmptyLoop(_))));
        // If an attribute makes the parser deterministic and drops no reading, there were never two.
        let budget = (!is_brief && !advice.is_routine()).then_some(&mut budget);
        findings.causes.push(Finding {
            cycle: cycle.cloned(),
            is_infix: cycle.is_some_and(|own| fixes::has_infix_recursion(checked, own)),
            evidence: if is_loop {
                None
            } else {
                explain(checked, &mut examples, cause, advice, budget)
            },
            advice: advice.clone(),
            is_brief,
        });
    }
    findings.mended = planner.planned.filter(Checked::is_deterministic);
    findings.exhausted = checked.prediction.exhausted;
    findings
}

/// Two derivations of one sentence, if a bounded search finds them.
pub fn find_ambiguity(bnf: &Bnf, sets: &Sets) -> Option<[Derivation; 2]> {
    if !sets.all_productive(bnf) {
        return None;
    }
    let examples = Examples::new(bnf, sets);
    let is_used = graph::reachable(&bnf.references(), bnf.entries.clone());
    let conflicts =
        crate::predict::Prediction::new(bnf, sets, &crate::rewrite::cycles(bnf, sets)).conflicts;
    let mut pairs = conflicts
        .iter()
        .filter(|conflict| is_used[conflict.nonterminal])
        .flat_map(pairs)
        .take(MAX_EXPLAINED);
    let mut budget = ambiguity::BUDGET;
    pairs.find_map(|(id, pair)| ambiguity::search(&examples, id, pair, &mut budget))
}

fn pairs(conflict: &Conflict) -> impl Iterator<Item = (NonterminalId, [usize; 2])> + Clone {
    let rivals = &conflict.productions;
    (1..rivals.len()).flat_map(move |later| {
        (0..later).map(move |earlier| (conflict.nonterminal, [rivals[earlier], rivals[later]]))
    })
}

/// The evidence for a cause. Left recursion in a rule that nothing follows may have no conflict to show.
fn explain(
    Checked { bnf, sets, .. }: &Checked,
    examples: &mut Examples<'_>,
    cause: &Cause<'_>,
    advice: &Advice,
    budget: Option<&mut usize>,
) -> Option<Evidence> {
    let is_recursive = |id, production| {
        cause.cycles.first().is_some_and(|cycle| {
            cycle.edges.iter().any(|edge| (edge.head, edge.production) == (id, production))
        })
    };
    let describe = |conflict: &'_ Conflict, (id, pair): (NonterminalId, [usize; 2])| {
        let symbols = pair.map(|production| &bnf.production(id, production).symbols);
        let kind =
            match symbols.map(|symbols| sets.first_of(symbols).contains(conflict.terminals[0])) {
                _ if symbols.iter().all(|symbols| sets.all_nullable(symbols)) => Kind::BothEmpty,
                [true, true] => Kind::FirstFirst,
                _ => Kind::FirstFollow,
            };
        // For left recursion, the pair to show is the recursion against a way out.
        (is_recursive(id, pair[0]) == is_recursive(id, pair[1]), kind)
    };
    let candidates = cause.conflicts.iter().flat_map(|&conflict| {
        pairs(conflict).take(MAX_EXPLAINED).map(move |pair| (conflict, pair))
    });
    let (conflict, (id, pair)) = candidates.clone().min_by_key(|&(conflict, (id, pair))| {
        let length = |production| sets.length_of(&bnf.production(id, production).symbols);
        (describe(conflict, (id, pair)), length(pair[0]).saturating_add(length(pair[1])))
    })?;

    let same_pair = cause.conflicts.iter().filter(|other| {
        other.nonterminal == id
            && pair.iter().all(|production| other.productions.contains(production))
    });
    let mut terminals = conflict.terminals.clone();
    terminals.extend(
        same_pair
            .flat_map(|other| &other.terminals)
            .filter(|terminal| !conflict.terminals.contains(terminal)),
    );
    let mut length = |index: &usize| {
        let (readings, _) = examples.readings(id, pair, terminals[*index]);
        readings.iter().map(|reading| reading.derivation.leaves().len()).sum::<usize>()
    };
    let shortest = (0..conflict.terminals.len().min(MAX_COMPARED)).min_by_key(&mut length)?;
    terminals[..=shortest].rotate_right(1);
    let (readings, follow) = examples.readings(id, pair, terminals[0]);
    let mut affected: Vec<NonterminalId> =
        cause.conflicts.iter().map(|conflict| conflict.nonterminal).collect();
    affected.dedup();
    // The proof must be for the pair that is shown. But in left recursion that is any way out, and `e "+" e` is the news.
    let others = candidates.map(|(_, pair)| pair).filter(|other| *other != (id, pair));
    let mut searched =
        std::iter::once((id, pair)).chain(others.take(if cause.cycles.is_empty() { 0 } else { 2 }));
    let ambiguity = budget.and_then(|budget| {
        searched.find_map(|(id, pair)| ambiguity::search(examples, id, pair, budget))
    });
    let start =
        |production| sets.first_of(&bnf.production(id, production).symbols).contains(terminals[0]);
    let kind = match describe(conflict, (id, pair)).1 {
        _ if !cause.cycles.is_empty() => Kind::LeftRecursion,
        Kind::BothEmpty => Kind::BothEmpty,
        _ if pair.into_iter().all(start) => Kind::FirstFirst,
        _ => Kind::FirstFollow,
    };
    Some(Evidence {
        kind,
        nonterminal: id,
        affected,
        rivals: conflict.productions.len(),
        terminals,
        readings,
        ambiguity,
        advice: advice.clone(),
        follow,
    })
}
