//! A grammar's productions with their decisions made, or found to conflict.

use foretoken_ir::signatures::Signatures;
use foretoken_ir::terminals::Terminals;
use foretoken_model::Grammar;

use crate::bnf::{Bnf, NonterminalId};
use crate::numbering;
use crate::predict::Prediction;
use crate::problem::{NameProblem, RuleProblem};
use crate::rewrite::Cycle;
use crate::sets::Sets;
use crate::{lower, names, predicates, predict, rewrite};

/// The productions after any rewriting, and what is known of them.
pub(crate) struct Checked {
    pub(crate) bnf: Bnf,
    pub(crate) sets: Sets,
    /// The left recursion that remains.
    pub(crate) cycles: Vec<Cycle>,
    pub(crate) prediction: Prediction,
    /// The errors in predicates.
    pub(crate) problems: Vec<RuleProblem>,
    /// Whether those errors, and rules that derive nothing, still let the rules be rewritten.
    pub(crate) is_sound: bool,
    /// The predicates that could be left out.
    pub(crate) idle: Vec<NonterminalId>,
}

/// What the stages up to `lower` make of a grammar. They go on past errors, so
/// that the macro can still emit the actions whose types are known.
pub(crate) struct Lowered {
    pub(crate) terminals: Terminals,
    pub(crate) bnf: Bnf,
    pub(crate) signatures: Signatures,
    pub(crate) name_problems: Vec<NameProblem>,
    pub(crate) rule_problems: Vec<RuleProblem>,
}

impl Lowered {
    pub(crate) fn new(grammar: &Grammar) -> Self {
        let mut name_problems = Vec::new();
        let terminals = numbering::terminals(grammar, &mut name_problems);
        names::check(grammar, &terminals, &mut name_problems);
        let has_bad_names = name_problems.iter().any(NameProblem::is_error);
        let (bnf, signatures, rule_problems) = lower::lower(grammar, &terminals, has_bad_names);
        Self { terminals, bnf, signatures, name_problems, rule_problems }
    }

    /// Whether the productions are whole, so that the later stages can run.
    pub(crate) fn is_complete(&self) -> bool {
        self.rule_problems.is_empty() && !self.name_problems.iter().any(NameProblem::is_error)
    }
}

impl Checked {
    pub(crate) fn new(mut bnf: Bnf) -> Self {
        let mut problems = Vec::new();
        predicates::classify(&mut bnf, &mut problems);
        let mut sets = Sets::new(&bnf);
        predicates::check_recursion(&bnf, &sets, &mut problems);
        let is_sound = problems.is_empty() && sets.all_productive(&bnf);
        if is_sound && bnf.nonterminals.iter().any(|nonterminal| nonterminal.rewrite) {
            sets = rewrite::rewrite(&mut bnf, sets);
        }
        let cycles = rewrite::cycles(&bnf, &sets);
        let has_trials = is_sound && cycles.is_empty() && !bnf.predicates().is_empty();
        if has_trials {
            predicates::make_prefixes(&mut bnf);
            sets = Sets::new(&bnf);
        }
        let prediction = Prediction::new(&bnf, &sets, &cycles);
        let mut idle = Vec::new();
        if has_trials {
            idle = predict::check_predicates(&bnf, &sets, &prediction, &mut problems);
            predicates::try_contested(&mut bnf);
        }
        Self { bnf, sets, cycles, prediction, problems, is_sound, idle }
    }

    /// Whether every decision is settled, and every production can be taken.
    pub(crate) fn is_deterministic(&self) -> bool {
        self.sets.all_productive(&self.bnf)
            && self.problems.is_empty()
            && self.cycles.is_empty()
            && self.prediction.conflicts.is_empty()
            && self.prediction.shadowed.is_empty()
    }
}
