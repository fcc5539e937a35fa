//! Four ways to parse, each recorded as the same kind of [`Run`].

mod backtrack;
mod derivation;
mod lexer;
mod predictive;
mod run;
mod shift_reduce;
#[cfg(test)]
mod tests;
mod tree;

use anyhow::{Result, bail};
use clap::ValueEnum;
use foretoken_analysis::table::Loaded;

pub use derivation::sentential_forms;
pub use lexer::Lexer;
pub use run::{Move, Run};
pub use tree::Tree;

use crate::cfg::Cfg;
use crate::lr::{self, Automaton, Method};
use crate::page;
use crate::snippet::Message;
use crate::subject::Subject;

#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
pub enum Engine {
    /// The table-driven machine that `grammar!` compiles to
    Ll,
    /// Recursive descent that tries the alternatives in order, and retreats
    Backtrack,
    /// Shift-reduce, with no lookahead
    Lr0,
    /// Shift-reduce, with FOLLOW to decide
    Slr1,
}

/// An engine that is known to apply to a grammar.
pub struct Parser<'a> {
    subject: &'a Subject,
    kind: Kind,
}

enum Kind {
    Predictive(Loaded),
    Backtrack(Lexer),
    ShiftReduce(Lexer, Automaton, Method),
}

impl<'a> Parser<'a> {
    /// The error says why the engine does not apply, and what to try.
    pub fn new(subject: &'a Subject, engine: Engine) -> Result<Self> {
        let cfg = &subject.plain_cfg;
        cfg.refuse_barren_rules()?;
        let kind = match engine {
            Engine::Ll => match subject.machine()? {
                Some(machine) => Kind::Predictive(machine),
                None if subject.is_deterministic => bail!("the grammar has errors"),
                None => bail!(
                    "the engine `ll` needs a grammar with no conflict\n\
                     help: try `--engine slr1`, `--engine backtrack` or `foretoken rewrite`"
                ),
            },
            Engine::Backtrack => {
                backtrack::refuse_left_recursion(cfg)?;
                Kind::Backtrack(Lexer::new(subject)?)
            }
            Engine::Lr0 | Engine::Slr1 => {
                let method = if engine == Engine::Lr0 { Method::Lr0 } else { Method::Slr1 };
                let automaton = Automaton::new(cfg)?;
                let conflicts = automaton.conflicts(cfg, method);
                if !conflicts.is_empty() {
                    let summary = lr::summary(&automaton, &conflicts);
                    let flag = if method == Method::Lr0 { " --table lr0" } else { "" };
                    bail!(
                        "the grammar is not {}: it has {}\nhelp: `foretoken lr{flag}` shows them",
                        method.name(),
                        summary.trim_start_matches("no: ")
                    );
                }
                Kind::ShiftReduce(Lexer::new(subject)?, automaton, method)
            }
        };
        Ok(Self { subject, kind })
    }

    /// The productions that the steps refer to.
    pub fn cfg(&self) -> &'a Cfg {
        match self.kind {
            Kind::Predictive(_) => &self.subject.table_cfg,
            _ => &self.subject.plain_cfg,
        }
    }

    pub fn description(&self) -> String {
        match &self.kind {
            Kind::Predictive(_) => "predictive".to_string(),
            Kind::Backtrack(_) => "backtracking".to_string(),
            Kind::ShiftReduce(.., method) => format!("{} shift-reduce", method.name()),
        }
    }

    /// Says where this parser and the compiled one can differ.
    pub fn note_differences(&self) {
        self.subject.note_idle_code();
        if !matches!(self.kind, Kind::Predictive(_)) {
            self.subject.note_ignored_attributes();
            if self.subject.model().tokens.iter().any(|token| token.contextual) {
                page::note(
                    "this engine lexes first, so a #[contextual] token is a candidate everywhere",
                );
            }
        }
    }

    pub fn run(&self, text: &str, max_steps: usize) -> Run<'a> {
        let cfg = self.cfg();
        match &self.kind {
            Kind::Predictive(machine) => predictive::run(cfg, machine, self.subject.entry(), text),
            Kind::Backtrack(lexer) => backtrack::run(cfg, &lexer.input(text), max_steps),
            Kind::ShiftReduce(lexer, automaton, method) => {
                shift_reduce::run(cfg, (automaton, *method), &lexer.input(text), max_steps)
            }
        }
    }

    /// The outcome alone, which the machine finds without recording its steps.
    pub fn judge(&self, text: &str, max_steps: usize) -> Outcome {
        match &self.kind {
            Kind::Predictive(machine) => predictive::outcome(
                machine.entry(self.subject.entry()).validate(text).err().as_ref(),
            ),
            _ => self.run(text, max_steps).outcome,
        }
    }

    /// The tree of a text that this parser accepts.
    pub fn tree(&self, text: &str, max_steps: usize) -> Tree {
        match &self.kind {
            Kind::Predictive(machine) => predictive::tree(machine, self.subject.entry(), text),
            _ => Tree::of_run(&self.run(text, max_steps), self.subject),
        }
    }
}

/// How a parse ends.
pub enum Outcome {
    Accepted,
    Refused(Message),
    OutOfSteps,
}
