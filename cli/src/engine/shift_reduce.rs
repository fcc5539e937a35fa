//! The shift-reduce parser, for an ACTION table with no conflict.

use foretoken_analysis::bnf::Symbol;
use foretoken_analysis::terminals::TerminalId;

use super::lexer::Input;
use super::run::{Stack, Step};
use super::{Move, Outcome, Run};
use crate::cfg::{Cfg, ProductionId};
use crate::lr::{Action, Automaton, Method, StateId};

pub fn run<'a>(
    cfg: &'a Cfg,
    automaton: &Automaton,
    method: Method,
    input: &Input<'_>,
    max_steps: usize,
) -> Run<'a> {
    let mut parser = ShiftReducer { automaton, method, run: Run::new(cfg, input.texts(), Some(0)) };
    let mut stack = 0;
    let mut position = 0;
    let mut after_shift = 0;
    while parser.run.steps.len() < max_steps && matches!(parser.run.outcome, Outcome::OutOfSteps) {
        let mut step = Step { stack, position, action: Move::Error };
        match input.terminal(position).and_then(|next| Some((next, parser.action(stack, next)?))) {
            Some((next, Action::Shift(state))) => {
                stack = parser.run.push(stack, Symbol::Terminal(next), Some(state));
                step.action = Move::Shift(state);
                position += 1;
                after_shift = stack;
            }
            Some((_, Action::Reduce(production))) => {
                step.action = Move::Reduce(production);
                stack = parser.reduce(stack, production);
            }
            Some((_, Action::Accept)) => {
                step.action = Move::Accept;
                parser.run.outcome = Outcome::Accepted;
            }
            None => {
                // What is expected is asked of the stack after the last shift. The reductions that were
                // made for the refused token may have ruled out other tokens.
                let expected = cfg
                    .columns()
                    .filter(|&terminal| parser.takes(after_shift, terminal, max_steps));
                parser.run.outcome = input.refuse(position, expected);
            }
        }
        parser.run.steps.push(step);
    }
    parser.run
}

struct ShiftReducer<'a, 'run> {
    automaton: &'a Automaton,
    method: Method,
    run: Run<'run>,
}

impl ShiftReducer<'_, '_> {
    fn state(&self, stack: Stack) -> StateId {
        self.run.frames[stack].state.unwrap_or_default()
    }

    fn action(&self, stack: Stack, next: TerminalId) -> Option<Action> {
        self.automaton.actions(self.run.cfg, self.method, self.state(stack), next).pop()
    }

    fn reduce(&mut self, stack: Stack, production: ProductionId) -> Stack {
        let production = &self.run.cfg.productions[production];
        let below = production.body.iter().fold(stack, |stack, _| self.run.frames[stack].below);
        let head = Symbol::Nonterminal(production.head);
        let state = self.automaton.states[self.state(below)].transitions[&head];
        self.run.push(below, head, Some(state))
    }

    /// Whether the reductions for a terminal end in its shift.
    fn takes(&mut self, mut stack: Stack, terminal: TerminalId, max_steps: usize) -> bool {
        let frame_count = self.run.frames.len();
        let mut action = self.action(stack, terminal);
        while let Some(Action::Reduce(production)) = action
            && self.run.frames.len() - frame_count < max_steps
        {
            stack = self.reduce(stack, production);
            action = self.action(stack, terminal);
        }
        self.run.frames.truncate(frame_count);
        action.is_some()
    }
}
