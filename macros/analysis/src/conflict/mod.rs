//! From the conflicts in the table to what a newcomer needs to mend them.
//!
//! Clashes are grouped by cause. Each cause gets an input for both readings, a
//! proof of ambiguity if a bounded search finds one, and its share of one plan of fixes.

mod ambiguity;
mod causes;
mod derivation;
mod examples;
mod explain;
mod fixes;
mod rule_checks;

pub use derivation::{Derivation, Leaf};
use examples::Examples;
use explain::{MAX_PAIRS, explain, pairs};
pub use fixes::{
    Advice, Edit, Fix, FixPlan, Guard, GuardPlace, Refactoring, Replacement, Standard, Verdict,
    apply, vet,
};
pub(crate) use fixes::{guards_against, guards_before};
use foretoken_core::format::TerminalId;
use foretoken_ir::terminals::Terminals;
use foretoken_model::{Grammar, graph};

use crate::bnf::{Bnf, NonterminalId, Site};
use crate::checked::Checked;
use crate::predict::Shadowed;
use crate::problem::RuleProblem;
use crate::rewrite::{Cycle, Obstacle};
use crate::sets::Sets;

/// With so many causes, the first error sums them up.
const MIN_SUMMED_UP: usize = 5;
/// So many causes are explained in full. The rest get their place and their fix.
const MAX_EXPLAINED: usize = 30;
/// Causes past this many are only counted.
const MAX_SHOWN: usize = 200;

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
    let bnf = &checked.bnf;
    let mut findings = Findings::default();
    if !checked.sets.all_productive(bnf) {
        rule_checks::report_unproductive(checked, &mut findings.problems);
        return findings;
    }
    findings.problems.clone_from(&checked.problems);
    findings.shadowed.clone_from(&checked.prediction.shadowed);
    if checked.is_deterministic() {
        rule_checks::warn_of_idle(grammar, checked, &mut findings.problems);
        rule_checks::check_empty_derivations(checked, &mut findings.problems);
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
    let mut planner = fixes::Planner::new(grammar, terminals, checked, &causes);
    let mut budget = ambiguity::BUDGET;
    findings.plan = planner.plan(if findings.has_summary { Detail::Summary } else { Detail::Each });
    for (cause, advice) in causes.iter().zip(&mut findings.plan.advice) {
        if findings.has_summary && advice.is_routine() {
            continue;
        }
        if findings.causes.len() == MAX_SHOWN {
            findings.unshown += 1;
            continue;
        }
        let cycle = cause.cycles.first().copied();
        let is_brief = findings.causes.len() >= MAX_EXPLAINED;
        // A rule written anew is offered only as a second help. A first help must be part of the plan.
        let is_planned = |edit: &Edit| !matches!(edit, Edit::Replace(..) | Edit::Operator(..));
        if !is_brief
            && !advice.planned.is_empty()
            && advice.edits().into_iter().all(is_planned)
            && let Some(fix) = planner.by_hand(cause, advice)
        {
            advice.others.insert(0, fix);
        }
        let is_loop =
            cycle.is_some_and(|cycle| matches!(cycle.obstacle, Some(Obstacle::EmptyLoop(_))));
        // A conflict that `#[rewrite]` or `#[lookahead]` mends is no ambiguity, so none is sought.
        let budget = (!is_brief && !advice.is_routine()).then_some(&mut budget);
        findings.causes.push(Finding {
            cycle: cycle.cloned(),
            is_infix: cycle.is_some_and(|cycle| fixes::has_infix_recursion(checked, cycle)),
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
    let mut budget = ambiguity::BUDGET;
    let mut searches = 0;
    for conflict in &conflicts {
        if !is_used[conflict.nonterminal] {
            continue;
        }
        for &pair in &pairs(conflict, MAX_PAIRS - searches) {
            searches += 1;
            if let Some(both) =
                ambiguity::search(&examples, conflict.nonterminal, pair, &mut budget)
            {
                return Some(both);
            }
        }
    }
    None
}
