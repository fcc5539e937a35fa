//! Recursive descent with full backtracking.
//!
//! A failure returns to the latest choice that has an alternative left, also
//! one in a rule that has already matched. So the order of alternatives decides
//! which tree is found, but never whether one is.

use anyhow::{Result, bail};
use foretoken_analysis::TerminalSet;
use foretoken_analysis::bnf::{NonterminalId, Symbol};
use foretoken_analysis::terminals::TerminalId;

use super::lexer::Input;
use super::run::{Stack, Step};
use super::{Move, Outcome, Run};
use crate::cfg::Cfg;

/// Where the parser stands.
#[derive(Clone, Copy)]
struct Place {
    stack: Stack,
    position: usize,
    /// How many predictions and matches lead here.
    moves: usize,
    /// The next alternative to try, if a nonterminal is on top.
    alternative: usize,
}

pub fn refuse_left_recursion(cfg: &Cfg) -> Result<()> {
    let is_used = cfg.reachable_from(&[cfg.start]);
    if let Some(group) = cfg.left_recursion().into_iter().find(|group| is_used[group[0]]) {
        bail!(
            "`{}` is left-recursive, so recursive descent would call it for ever\n\
             help: try `--engine slr1`, or `foretoken rewrite`",
            cfg.nonterminals[group[0]].name
        );
    }
    Ok(())
}

pub fn run<'a>(cfg: &'a Cfg, input: &Input<'_>, max_steps: usize) -> Run<'a> {
    let mut run = Run::new(cfg, input.texts(), None);
    let stack = run.push(0, Symbol::Nonterminal(cfg.start), None);
    let mut place = Place { stack, position: 0, moves: 0, alternative: 0 };
    let mut choices: Vec<(NonterminalId, Place)> = Vec::new();
    // The attempts that got furthest tell what is wrong with the text.
    let mut furthest = 0;
    let mut expected = TerminalSet::new(cfg.terminals.len());
    while run.steps.len() < max_steps && matches!(run.outcome, Outcome::OutOfSteps) {
        let Place { stack, position, moves, alternative } = place;
        let onward = Place { moves: moves + 1, alternative: 0, ..place };
        let action = match run.frames[stack].symbol {
            Symbol::Nonterminal(id) => {
                let productions = &cfg.nonterminals[id].productions;
                if alternative + 1 < productions.len() {
                    choices.push((id, Place { alternative: alternative + 1, ..place }));
                }
                place = Place { stack: run.expand(stack, productions[alternative]), ..onward };
                Move::Predict(productions[alternative])
            }
            Symbol::Terminal(TerminalId::END)
                if input.terminal(position) == Some(TerminalId::END) =>
            {
                run.outcome = Outcome::Accepted;
                Move::Accept
            }
            Symbol::Terminal(terminal) if input.terminal(position) == Some(terminal) => {
                place = Place { stack: run.frames[stack].below, position: position + 1, ..onward };
                Move::Match
            }
            Symbol::Terminal(terminal) => {
                if position > furthest {
                    furthest = position;
                    expected = TerminalSet::new(cfg.terminals.len());
                }
                if position == furthest {
                    expected.insert(terminal);
                }
                match choices.pop() {
                    Some((to, choice)) => {
                        place = choice;
                        Move::Retreat { kept: choice.moves, to }
                    }
                    None => {
                        let expected =
                            cfg.columns().filter(|&terminal| expected.contains(terminal));
                        run.outcome = input.refuse(furthest, expected);
                        Move::Error
                    }
                }
            }
        };
        run.steps.push(Step { stack, position, action });
    }
    run
}
