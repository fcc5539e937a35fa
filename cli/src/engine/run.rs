//! The record of a parse, and its rows of stack, input and action.

use std::iter::successors;

use foretoken_analysis::bnf::{NonterminalId, Symbol};
use foretoken_analysis::terminals::TerminalId;

use super::Outcome;
use crate::cfg::{Cfg, ProductionId};
use crate::lr::StateId;
use crate::page::printable;

/// Symbols or tokens in one entry of a row.
const SHOWN: usize = 16;

pub struct Run<'a> {
    pub cfg: &'a Cfg,
    /// The text of each token, without the end of input.
    pub tokens: Vec<String>,
    pub steps: Vec<Step>,
    pub outcome: Outcome,
    /// Every stack that there has been. Stacks share their lower parts, so a
    /// step costs the same however deep the stack is, and a retreat costs nothing.
    pub(super) frames: Vec<Frame>,
}

/// A stack, by the index of its top frame. The frame at 0 is the bottom, `$`.
pub type Stack = usize;

#[derive(Clone, Copy)]
pub struct Frame {
    pub symbol: Symbol,
    /// Only in a shift-reduce parse.
    pub state: Option<StateId>,
    pub below: Stack,
}

pub struct Step {
    pub stack: Stack,
    /// The index of the next token.
    pub position: usize,
    pub action: Move,
}

#[derive(Clone, Copy)]
pub enum Move {
    Predict(ProductionId),
    Match,
    /// Takes back all but the first `kept` predictions and matches that still stand.
    Retreat {
        kept: usize,
        to: NonterminalId,
    },
    Shift(StateId),
    Reduce(ProductionId),
    Accept,
    Error,
}

impl<'a> Run<'a> {
    pub(super) fn new(cfg: &'a Cfg, tokens: Vec<String>, state: Option<StateId>) -> Self {
        let bottom = Frame { symbol: Symbol::Terminal(TerminalId::END), state, below: 0 };
        Self { cfg, tokens, steps: Vec::new(), outcome: Outcome::OutOfSteps, frames: vec![bottom] }
    }

    pub(super) fn push(&mut self, below: Stack, symbol: Symbol, state: Option<StateId>) -> Stack {
        self.frames.push(Frame { symbol, state, below });
        self.frames.len() - 1
    }

    /// The stack with a production's body in place of the nonterminal on top.
    pub(super) fn expand(&mut self, stack: Stack, production: ProductionId) -> Stack {
        let body = &self.cfg.productions[production].body;
        let below = self.frames[stack].below;
        body.iter().rev().fold(below, |below, &symbol| self.push(below, symbol, None))
    }

    pub fn is_bottom_up(&self) -> bool {
        self.frames[0].state.is_some()
    }

    /// The productions of the derivation, from the start symbol down.
    pub fn derivation(&self) -> Vec<ProductionId> {
        let mut standing = Vec::new();
        for step in &self.steps {
            match step.action {
                Move::Predict(production) | Move::Reduce(production) => {
                    standing.push(Some(production))
                }
                Move::Match => standing.push(None),
                Move::Retreat { kept, .. } => standing.truncate(kept),
                Move::Shift(_) | Move::Accept | Move::Error => {}
            }
        }
        if self.is_bottom_up() {
            standing.reverse();
        }
        standing.into_iter().flatten().collect()
    }

    /// The stack, the remaining input and the action.
    pub fn row(&self, step: &Step) -> [String; 3] {
        let rest = self.tokens[step.position..].iter().map(|token| show_token(token));
        let input = cut_short(rest.chain(["$".to_string()])).join(" ");
        [self.show_stack(step.stack), input, self.show_action(step)]
    }

    /// Books put the top at the left for top-down parsers, and at the right for bottom-up ones.
    fn show_stack(&self, stack: Stack) -> String {
        let indices =
            successors(Some(stack), |&index| (index > 0).then(|| self.frames[index].below));
        let mut shown = cut_short(indices.map(|index| {
            let name = self.cfg.name(self.frames[index].symbol);
            match self.frames[index].state {
                Some(state) if index == 0 => state.to_string(),
                Some(state) => format!("{name} {state}"),
                None => name.to_string(),
            }
        }));
        if self.is_bottom_up() {
            shown.reverse();
        }
        shown.join(" ")
    }

    fn show_action(&self, step: &Step) -> String {
        let cfg = self.cfg;
        let top = self.cfg.name(self.frames[step.stack].symbol);
        match (step.action, &self.outcome) {
            (Move::Predict(production), _) => cfg.show(production),
            (Move::Match, _) => format!("match {top}"),
            (Move::Retreat { to, .. }, _) => {
                format!("{top} is not next: retreat to {}", cfg.nonterminals[to].name)
            }
            (Move::Shift(state), _) => format!("shift {state}"),
            (Move::Reduce(production), _) => format!("reduce {}", cfg.show(production)),
            (Move::Accept, _) => "accept".to_string(),
            (Move::Error, Outcome::Refused(message)) => format!("error: {}", message.title),
            (Move::Error, _) => "error".to_string(),
        }
    }
}

/// A token's text, in quotes if it could pass for two tokens or for the end.
pub fn show_token(text: &str) -> String {
    if text.is_empty() || text == "$" || text.contains(char::is_whitespace) {
        format!("{text:?}")
    } else {
        printable(text)
    }
}

fn cut_short(words: impl Iterator<Item = String>) -> Vec<String> {
    let mut shown: Vec<String> = words.take(SHOWN + 1).collect();
    if let Some(last) = shown.get_mut(SHOWN) {
        *last = "…".to_string();
    }
    shown
}
