//! From a grammar to its tables, or to what is wrong with it.
//!
//! This is an inner crate of `foretoken`, and its interface may change in any
//! release. It knows no Rust syntax: places and code are opaque indices.
//! [`analyze`] names the stages in order.
//!
//! The modules form a ladder: each uses only those that are listed before it.
//!
//! 1. `problem`: what the stages find wrong, as data.
//! 2. `numbering`: numbers the tokens.
//! 3. `bnf`: plain productions.
//! 4. `names`: checks the names.
//! 5. `lower`: makes productions of groups, lists, arguments and operators.
//! 6. `views`: the typed views of trees.
//! 7. `sets`: nullable, FIRST and FOLLOW.
//! 8. `predicates`: works out what each `&item` and `!item` has to test.
//! 9. `modes`: finds the modes in which the rules can meet each token.
//! 10. `rewrite`: removes left recursion and common prefixes.
//! 11. `predict`: makes each decision, by one token, by more, or by preference.
//! 12. `checked`: runs the stages so far.
//! 13. `recognizer`: runs the decisions on a few tokens, to check what a message claims.
//! 14. `lexer`: builds the DFA.
//! 15. `values`: plans the value stacks.
//! 16. `table`: builds the fused table, and encodes everything for the run-time.
//! 17. `compiled`: runs the last stages, for a grammar with no error.
//! 18. `conflict`: finds examples of each conflict, and one plan of fixes for them all.
//! 19. `token_conflicts`: finds text that one token takes from another, and what cures that.
//! 20. `wording`: the words of every message.

#![forbid(unsafe_code)]

pub mod bnf;
mod checked;
mod compiled;
pub mod conflict;
pub mod lexer;
mod lower;
mod modes;
mod names;
mod numbering;
mod predicates;
pub mod predict;
mod problem;
mod recognizer;
mod rewrite;
pub mod sets;
mod table;
pub mod token_conflicts;
mod values;
mod views;
mod wording;

use bnf::{Bnf, Nonterminal};
use checked::{Checked, Lowered};
pub use compiled::Compiled;
use conflict::{Detail, Evidence, FixPlan};
use diagnostic::Diagnostic;
use foretoken_ir::Parser;
use foretoken_ir::signatures::Signatures;
use foretoken_ir::views::View;
pub use foretoken_ir::{TerminalSet, terminals};
pub use foretoken_model::{self as model, diagnostic, limits};
use lexer::Dfa;
use model::Grammar;
use modes::ModesMet;
use predict::Decision;
use problem::{RuleProblem, TokenProblem};
use sets::Sets;
use terminals::Terminals;
use token_conflicts::{Cure, Stages, TokenConflict};
use wording::Narrator;
pub use wording::{Caution, caution, caution_for_cure};

/// All that is known of a grammar.
pub struct Analysis {
    /// Errors and warnings, in source order.
    pub diagnostics: Vec<Diagnostic>,
    /// The evidence for each conflict among them.
    pub evidence: Vec<Evidence>,
    /// The fixes for all the conflicts.
    pub plan: FixPlan,
    /// The conflicts between tokens among the diagnostics, with their cures.
    pub token_conflicts: Vec<TokenConflict>,
    /// The tokens, declared or not.
    pub terminals: Terminals,
    /// The types of the actions and entry rules, as far as errors allow.
    pub signatures: Signatures,
    /// The typed views, if the grammar asks for them, as far as errors allow.
    pub views: Vec<View>,
    /// What the parser is made of, if there is no error.
    pub compiled: Option<Compiled>,
}

impl Analysis {
    /// The evidence behind one of the diagnostics, if that is about a conflict.
    pub fn evidence_for(&self, diagnostic: &Diagnostic) -> Option<&Evidence> {
        Some(&self.evidence[diagnostic.conflict?])
    }
}

/// What the macro writes out for a grammar.
pub fn parser(grammar: &Grammar) -> Parser {
    // What the later stages found in half a grammar would be mostly an echo of what is missing.
    if grammar.is_incomplete {
        let Lowered { terminals, bnf, signatures, .. } = Lowered::new(grammar);
        let views = views::views(grammar, &terminals, &bnf);
        return Parser { diagnostics: Vec::new(), terminals, signatures, views, parts: None };
    }
    let Analysis { diagnostics, terminals, signatures, views, compiled, .. } = analyze(grammar);
    let parts = compiled.map(|compiled| compiled.into_parts(grammar, &terminals));
    Parser { diagnostics, terminals, signatures, views, parts }
}

/// Checks a grammar and builds its parser.
pub fn analyze(grammar: &Grammar) -> Analysis {
    analyze_with(grammar, Detail::Summary)
}

/// The same, with a choice of how many conflicts are shown.
pub fn analyze_with(grammar: &Grammar, detail: Detail) -> Analysis {
    let lowered = Lowered::new(grammar);
    let mut diagnostics = word_problems(&lowered);
    let is_complete = lowered.is_complete();
    let Lowered { mut terminals, mut bnf, signatures, .. } = lowered;
    let views = views::views(grammar, &terminals, &bnf);
    let modes =
        is_complete.then(|| ModesMet::place_undeclared(grammar, &bnf, &mut terminals)).flatten();
    let mut token_problems = Vec::new();
    let dfa = Dfa::build(grammar, &terminals, &mut token_problems);
    diagnostics.extend(word_token_problems(grammar, &token_problems));

    let mut evidence = Vec::new();
    let mut plan = FixPlan::default();
    let mut compiled = None;
    let mut token_conflicts = Vec::new();
    if is_complete {
        dfa.iter().for_each(|dfa| dfa.note_contested(&terminals, &mut bnf));
        let mut checked = Checked::new(bnf);
        let samples = dfa.as_ref().map_or(&[][..], |dfa| &dfa.samples);
        let narrator = Narrator {
            grammar,
            terminals: &terminals,
            bnf: &checked.bnf,
            sets: &checked.sets,
            samples,
        };
        let findings = conflict::find(grammar, &terminals, &checked, detail);
        evidence = narrator.findings(&findings, &mut diagnostics);
        // Ties of contextual tokens show only in a table, and must not come as news once the plan is followed.
        if let (Some(dfa), Some(mended)) = (&dfa, &findings.mended) {
            let ties = lexer::contextual_ties(dfa, &terminals, mended);
            diagnostics.extend(word_token_problems(grammar, &ties));
        }
        plan = findings.plan;
        if let Some(dfa) = dfa
            && !diagnostics.iter().any(Diagnostic::is_error)
        {
            diagnostics.extend(finish_decisions(grammar, &terminals, &mut checked, &dfa));
            if !diagnostics.iter().any(Diagnostic::is_error) {
                let stages =
                    Stages { grammar, terminals: &terminals, checked: &checked, dfa: &dfa };
                for (finding, conflict) in token_conflicts::find(stages, modes.as_ref()) {
                    diagnostics.push(wording::token_conflict(
                        grammar,
                        &terminals,
                        &finding,
                        &conflict.cures,
                    ));
                    token_conflicts.push(conflict);
                }
            }
            if !diagnostics.iter().any(Diagnostic::is_error) {
                compiled = Compiled::new(grammar, &terminals, &signatures, checked, dfa);
                let problem = RuleProblem::TableTooLarge { name: grammar.name.clone() };
                if compiled.is_none() {
                    diagnostics.push(wording::rule_problem(&problem));
                }
            }
        }
    }
    diagnostics.sort_by_key(|diagnostic| diagnostic.span);
    // Each instance of a rule with parameters can find the same fault.
    diagnostics.dedup_by(|a, b| (a.span, &a.title) == (b.span, &b.title));
    Analysis {
        diagnostics,
        evidence,
        plan,
        token_conflicts,
        terminals,
        signatures,
        views,
        compiled,
    }
}

/// Checks the ties that only the decisions can settle, and lets the soft words stand for names.
fn finish_decisions(
    grammar: &Grammar,
    terminals: &Terminals,
    checked: &mut Checked,
    dfa: &Dfa,
) -> Vec<Diagnostic> {
    let ties = lexer::contextual_ties(dfa, terminals, checked);
    if !ties.is_empty() {
        return word_token_problems(grammar, &ties);
    }
    let Err(id) = checked.prediction.soften(&checked.bnf, &checked.sets) else { return Vec::new() };
    let Nonterminal { ref name, span, .. } = checked.bnf.nonterminals[id];
    vec![wording::rule_problem(&RuleProblem::SoftWordsTooCostly { rule: name.clone(), span })]
}

fn word_token_problems(grammar: &Grammar, problems: &[TokenProblem]) -> Vec<Diagnostic> {
    wording::token_problems(grammar, problems, &token_conflicts::Advice::new(grammar, problems))
}

fn word_problems(lowered: &Lowered) -> Vec<Diagnostic> {
    let mut diagnostics: Vec<_> = lowered.name_problems.iter().map(wording::name_problem).collect();
    for problem in &lowered.rule_problems {
        diagnostics.push(wording::rule_problem(problem));
    }
    diagnostics
}

/// The cures for tokens that match the same text where neither wins, the best first.
pub fn cures_for_ties(grammar: &Grammar) -> Vec<Cure> {
    let mut problems = Vec::new();
    Dfa::build(grammar, &Lowered::new(grammar).terminals, &mut problems);
    token_conflicts::Advice::new(grammar, &problems).into_cures()
}

/// A grammar's productions, whether or not they have conflicts.
pub struct Productions {
    /// The tokens.
    pub terminals: Terminals,
    /// The rules, with those that `#[rewrite]` asks for rewritten.
    pub bnf: Bnf,
    /// Their nullable, FIRST and FOLLOW, in which binding powers settle the operators.
    pub sets: Sets,
    /// By nonterminal: which production it takes, as far as that is settled.
    pub decisions: Vec<Decision>,
    /// Whether every decision is settled, by one token or by an attribute.
    pub is_deterministic: bool,
}

/// The first stages of [`analyze`], which need no lexer and word no conflict.
///
/// # Errors
/// The errors that leave the grammar without productions, such as undefined names.
pub fn productions(grammar: &Grammar) -> Result<Productions, Vec<Diagnostic>> {
    let lowered = Lowered::new(grammar);
    if !lowered.is_complete() {
        let mut errors = word_problems(&lowered);
        errors.retain(Diagnostic::is_error);
        return Err(errors);
    }
    let checked = Checked::new(lowered.bnf);
    let is_deterministic = checked.is_deterministic();
    let Checked { bnf, sets, prediction, .. } = checked;
    Ok(Productions {
        terminals: lowered.terminals,
        bnf,
        sets,
        decisions: prediction.decisions,
        is_deterministic,
    })
}
