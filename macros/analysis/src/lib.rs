//! From a grammar to its tables, or to what is wrong with it.
//!
//! This is an inner crate of `foretoken`, and its interface may change in any
//! release. It knows no Rust syntax: places and code are opaque indices.
//!
//! [`analyze`] names the stages in order.

#![forbid(unsafe_code)]

mod bitset;
pub mod bnf;
pub mod conflict;
pub mod diagnostic;
mod graph;
pub mod lexer;
pub mod limits;
mod lower;
pub mod model;
mod names;
mod predict;
mod rewrite;
pub mod sets;
pub mod table;
pub mod terminals;
pub mod values;

pub use bitset::BitSet;

use bnf::Bnf;
use diagnostic::Diagnostic;
use lexer::Dfa;
use model::Grammar;
use predict::Prediction;
use sets::Sets;
use table::Automaton;
use terminals::Terminals;
use values::{Plan, Signatures};

/// All that is known of a grammar.
pub struct Analysis {
    /// Errors and warnings, in source order.
    pub diagnostics: Vec<Diagnostic>,
    /// The tokens, declared or not.
    pub terminals: Terminals,
    /// The types of the actions and entry rules, as far as errors allow.
    pub signatures: Signatures,
    /// The parser, if there is no error.
    pub parser: Option<Parser>,
}

/// A grammar that has no error, compiled.
#[derive(Default)]
pub struct Parser {
    /// The productions that the table was made from, after any rewriting.
    pub bnf: Bnf,
    /// Their nullable, FIRST and FOLLOW.
    pub sets: Sets,
    /// The lexer. It has no patterns if the tokens are `extern`.
    pub dfa: Dfa,
    /// What happens on the value stacks.
    pub plan: Plan,
    /// The fused table.
    pub automaton: Automaton,
}

/// Checks a grammar and builds its parser.
pub fn analyze(grammar: &Grammar) -> Analysis {
    let mut diagnostics = Vec::new();
    let terminals = Terminals::collect(grammar, &mut diagnostics);
    names::check(grammar, &terminals, &mut diagnostics);
    let (bnf, signatures) = lower::lower(grammar, &terminals, &mut diagnostics);
    let is_resolved = !diagnostic::any_error(&diagnostics);
    let dfa = Dfa::build(grammar, &terminals, &mut diagnostics);

    let mut parser = None;
    if is_resolved {
        let checked = Checked::new(bnf);
        conflict::report(grammar, &terminals, dfa.as_ref(), &checked, &mut diagnostics);
        if let Some(dfa) = dfa.filter(|_| !diagnostic::any_error(&diagnostics)) {
            lexer::check_contextual_ties(&dfa, &terminals, &checked, &mut diagnostics);
            let plan = Plan::new(&checked.bnf, &terminals, &signatures);
            match Automaton::build(&checked, &terminals, &plan) {
                Some(automaton) => {
                    let sets = checked.sets.with_operators(&checked.bnf);
                    parser = Some(Parser { bnf: checked.bnf, sets, dfa, plan, automaton });
                }
                None => diagnostics.push(Diagnostic::table_too_large(&grammar.name)),
            }
        }
    }
    diagnostics.sort_by_key(|diagnostic| diagnostic.span);
    // Each instance of a rule with parameters can find the same fault.
    diagnostics.dedup_by(|a, b| (a.span, &a.title) == (b.span, &b.title));
    let parser = parser.filter(|_| !diagnostic::any_error(&diagnostics));
    Analysis { diagnostics, terminals, signatures, parser }
}

/// A grammar's productions, whether or not they have conflicts.
pub struct Productions {
    /// The tokens.
    pub terminals: Terminals,
    /// The rules, with those that `#[rewrite]` asks for rewritten.
    pub bnf: Bnf,
    /// Their nullable, FIRST and FOLLOW.
    pub sets: Sets,
    /// Whether every decision is settled, by one token or by an attribute.
    pub is_deterministic: bool,
}

/// The first stages of [`analyze`], which need no lexer and word no conflict.
///
/// # Errors
/// The errors that leave the grammar without productions, such as undefined names.
pub fn productions(grammar: &Grammar) -> Result<Productions, Vec<Diagnostic>> {
    let (terminals, checked) = check(grammar)?;
    let is_deterministic = checked.is_sound();
    Ok(Productions { terminals, bnf: checked.bnf, sets: checked.sets, is_deterministic })
}

fn check(grammar: &Grammar) -> Result<(Terminals, Checked), Vec<Diagnostic>> {
    let mut diagnostics = Vec::new();
    let terminals = Terminals::collect(grammar, &mut diagnostics);
    names::check(grammar, &terminals, &mut diagnostics);
    let (bnf, _) = lower::lower(grammar, &terminals, &mut diagnostics);
    diagnostics.retain(Diagnostic::is_error);
    if diagnostics.is_empty() { Ok((terminals, Checked::new(bnf))) } else { Err(diagnostics) }
}

/// Productions with their decisions made, or found to clash.
struct Checked {
    bnf: Bnf,
    sets: Sets,
    /// The left recursion that remains.
    cycles: Vec<rewrite::Cycle>,
    prediction: Prediction,
}

impl Checked {
    fn new(mut bnf: Bnf) -> Self {
        let mut sets = Sets::new(&bnf);
        if sets.all_productive(&bnf)
            && bnf.nonterminals.iter().any(|nonterminal| nonterminal.rewrite)
        {
            sets = rewrite::rewrite(&mut bnf, sets);
        }
        let cycles = rewrite::cycles(&bnf, &sets);
        let prediction = Prediction::new(&bnf, &sets, &cycles);
        Self { bnf, sets, cycles, prediction }
    }

    fn is_sound(&self) -> bool {
        self.sets.all_productive(&self.bnf)
            && self.cycles.is_empty()
            && self.prediction.clashes.is_empty()
            && self.prediction.shadowed.is_empty()
    }
}
