//! The engine `ll`: it runs the machine that `grammar!` compiles to, and records its steps.

use foretoken_analysis::bnf::Symbol;
use foretoken_core::__private::Loaded;
use foretoken_core::{self as core, Event};

use super::run::Step;
use super::{Move, Outcome, Run, Scan, Token, Tree};
use crate::cfg::{Cfg, ProductionId};
use crate::snippet::Message;

pub fn run<'a>(cfg: &'a Cfg, machine: &Loaded, entry: usize, text: &str) -> Run<'a> {
    let trace = machine.entry(entry).trace(machine.grammar, text);
    let mut tokens: Vec<String> =
        trace.steps().take(1).flat_map(|first| first.input()).map(String::from).collect();
    tokens.pop();
    // The machine numbers its productions rule by rule.
    let productions: Vec<ProductionId> =
        cfg.nonterminals.iter().flat_map(|rule| rule.productions.iter().copied()).collect();

    let mut run = Run::new(cfg, tokens, None);
    let mut stack = run.push(0, Symbol::Nonterminal(cfg.start), None);
    let mut position = 0;
    for step in trace.steps() {
        let action = match step.action() {
            core::Move::Predict(production) => Move::Predict(productions[production.number() - 1]),
            core::Move::Match(_) => Move::Match,
            core::Move::Accept => Move::Accept,
            _ => Move::Error,
        };
        run.steps.push(Step { stack, position, action });
        match action {
            Move::Predict(production) => stack = run.expand(stack, production),
            Move::Match => (stack, position) = (run.frames[stack].below, position + 1),
            _ => {}
        }
    }
    run.outcome = outcome(trace.error());
    run
}

pub fn outcome(error: Option<&core::Error>) -> Outcome {
    error.map(message).map_or(Outcome::Accepted, Outcome::Refused)
}

fn message(error: &core::Error) -> Message {
    Message {
        related: error.opener().map(|bytes| (bytes, "opened here".to_string())),
        ..Message::error(error.span(), error.message().to_string())
    }
}

/// The tokens come from the tree, since only the parser knows which a contextual one is.
pub fn scan(machine: &Loaded, entry: usize, text: &str) -> Scan {
    let parsed = machine.entry(entry).tree::<()>(machine.structure, &[], text);
    let tokens = parsed.tokens().map(|token| Token {
        name: token.name().to_string(),
        bytes: token.span(),
        is_trivia: token.is_trivia(),
    });
    Scan { tokens: tokens.collect(), errors: Some(parsed.errors().iter().map(message).collect()) }
}

/// The machine's lossless tree, in which operators and rewrites leave the rules as written.
pub fn tree(machine: &Loaded, entry: usize, text: &str) -> Tree {
    let parsed = machine.entry(entry).tree::<()>(machine.structure, &[], text);
    let mut tree = Tree::default();
    let mut depth = 0;
    for event in parsed.walk() {
        match event {
            Event::Enter(node) => {
                tree.add_rule(depth, node.name());
                depth += 1;
            }
            Event::Token(token) if !token.is_trivia() => {
                tree.add_token(depth, token.name(), token.text())
            }
            Event::Leave(_) => depth -= 1,
            _ => {}
        }
    }
    tree
}
