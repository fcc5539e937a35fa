//! Four ways to parse, each recorded as the same kind of [`Run`].

mod backtrack;
mod derivation;
mod hints;
mod lexer;
mod predictive;
mod run;
mod shift_reduce;
#[cfg(test)]
mod tests;
mod tree;

use anyhow::{Result, anyhow, bail};
use clap::ValueEnum;
pub use derivation::sentential_forms;
use foretoken_core::__private::Loaded;
pub use hints::with_hints;
pub use lexer::{Lexer, Token};
pub use run::{Move, Run};
pub use tree::{Row, Tree};

use crate::analyzed::AnalyzedGrammar;
use crate::cfg::Cfg;
use crate::lr::{self, Automaton, Method};
use crate::snippet::Message;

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
pub struct PreparedEngine<'a> {
    grammar: &'a AnalyzedGrammar,
    kind: Kind,
}

enum Kind {
    Predictive(Loaded),
    Backtrack(Lexer),
    ShiftReduce(Lexer, Automaton, Method),
}

impl<'a> PreparedEngine<'a> {
    /// The error says why the engine does not apply, and what to try.
    pub fn new(grammar: &'a AnalyzedGrammar, engine: Engine) -> Result<Self> {
        let cfg = &grammar.plain_cfg;
        cfg.refuse_unproductive_rules()?;
        let kind = match engine {
            Engine::Ll => match grammar.machine()? {
                Some(machine) => Kind::Predictive(machine),
                None => bail!(
                    "the engine `ll` needs a grammar with no conflict\n\
                     help: try `--engine slr1`, `--engine backtrack` or `foretoken rewrite`"
                ),
            },
            Engine::Backtrack => {
                backtrack::refuse_left_recursion(cfg)?;
                Kind::Backtrack(Lexer::new(grammar)?)
            }
            Engine::Lr0 | Engine::Slr1 => {
                let method = if engine == Engine::Lr0 { Method::Lr0 } else { Method::Slr1 };
                let automaton = Automaton::new(cfg)?;
                if !automaton.conflicts(cfg, method).is_empty() {
                    let summary = lr::summary(&automaton, cfg, method);
                    let flag = if method == Method::Lr0 { " --table lr0" } else { "" };
                    bail!(
                        "the grammar is not {}: it has {}\nhelp: `foretoken lr{flag}` shows them",
                        method.name(),
                        summary.trim_start_matches("no: ")
                    );
                }
                Kind::ShiftReduce(Lexer::new(grammar)?, automaton, method)
            }
        };
        Ok(Self { grammar, kind })
    }

    /// The first of `ll`, `slr1` and `backtrack` that applies. It notes how that differs from the compiled parser.
    pub fn any(grammar: &'a AnalyzedGrammar) -> Result<Self> {
        let parser = Self::new(grammar, Engine::Ll)
            .or_else(|_| Self::new(grammar, Engine::Slr1))
            .or_else(|_| Self::new(grammar, Engine::Backtrack))
            .map_err(|error| {
                let cause = error.to_string().lines().next().unwrap_or_default().to_string();
                anyhow!(
                    "no engine can trace this grammar: it is neither LL(1) nor SLR(1), and {cause}"
                )
            })?;
        parser.note_differences();
        Ok(parser)
    }

    /// The productions that the steps refer to.
    pub fn cfg(&self) -> &'a Cfg {
        match self.kind {
            Kind::Predictive(_) => &self.grammar.table_cfg,
            _ => &self.grammar.plain_cfg,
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
        self.grammar.note_code_not_run();
        if !matches!(self.kind, Kind::Predictive(_)) {
            self.grammar.note_ignored_attributes();
            let model = self.grammar.model();
            if model.contextual || model.tokens.iter().any(|token| token.contextual) {
                self.grammar.source.note(
                    "this engine lexes first, so a #[contextual] token is a candidate everywhere",
                );
            }
            if model.tokens.iter().any(|token| token.soft.is_some()) {
                self.grammar
                    .source
                    .note("this engine lexes first, so a #[soft] word is always the keyword");
            }
        }
    }

    pub fn run(&self, text: &str, max_steps: usize) -> Run<'a> {
        let cfg = self.cfg();
        match &self.kind {
            Kind::Predictive(machine) => predictive::run(cfg, machine, self.grammar.entry(), text),
            Kind::Backtrack(lexer) => backtrack::run(cfg, &lexer.input(text), max_steps),
            Kind::ShiftReduce(lexer, automaton, method) => {
                shift_reduce::run(cfg, automaton, *method, &lexer.input(text), max_steps)
            }
        }
    }

    /// How the parse of a text ends. The machine finds that without recording its steps.
    pub fn validate(&self, text: &str, max_steps: usize) -> Outcome {
        match &self.kind {
            Kind::Predictive(machine) => predictive::outcome(
                machine.entry(self.grammar.entry()).validate(text).err().as_ref(),
            ),
            _ => self.run(text, max_steps).outcome,
        }
    }

    /// Whether it goes on after an error, and so has a tree for every text.
    pub fn recovers(&self) -> bool {
        matches!(self.kind, Kind::Predictive(_))
    }

    /// The tokens of a text, with all the errors that this parser finds in it.
    pub fn scan(&self, text: &str, max_steps: usize) -> Scan {
        let lexer = match &self.kind {
            Kind::Predictive(machine) => {
                return predictive::scan(machine, self.grammar.entry(), text);
            }
            Kind::Backtrack(lexer) | Kind::ShiftReduce(lexer, ..) => lexer,
        };
        let errors = match self.validate(text, max_steps) {
            Outcome::Accepted => Some(Vec::new()),
            Outcome::Refused(message) => Some(vec![message]),
            Outcome::OutOfSteps => None,
        };
        Scan { tokens: lexer.tokens(text), errors }
    }

    /// The tree of a text that this parser accepts, or [recovers](Self::recovers) from.
    pub fn tree(&self, text: &str, max_steps: usize) -> Tree {
        match &self.kind {
            Kind::Predictive(machine) => predictive::tree(machine, self.grammar.entry(), text),
            _ => Tree::of_run(&self.run(text, max_steps), self.grammar),
        }
    }
}

/// What an editor shows of a text.
pub struct Scan {
    pub tokens: Vec<Token>,
    /// `None` if there is no verdict.
    pub errors: Option<Vec<Message>>,
}

/// How a parse ends.
pub enum Outcome {
    Accepted,
    Refused(Message),
    OutOfSteps,
}
