//! Operator alternatives, as precedence climbing in the table.
//!
//! ```text
//! e  = atom e' | "-" e(min_power) e'
//! e' = "+" e(min_power) e'     if the power of "+" is at least the caller's `min_power`
//!    | "!" e'                  likewise
//!    | ()
//! ```
//!
//! `e(min_power)` is a call of `e` that may take only operators of that power or
//! more. The number is stored in the call's frame, so there is one `e'` however
//! many levels there are, and a level that the input does not use costs no step.

use foretoken_core::format::Power;
use foretoken_model::{Alternative, Fixity, Item, ItemKind, Operator, Span, limits};

use super::{Lowerer, Scope};
use crate::bnf::{Origin, Production, Role, Step, Symbol};
use crate::problem::RuleProblem;

/// The power of an operator, and the least that one in its right operand must have.
/// [`Power`] explains the numbers.
fn powers(fixity: Fixity, rank: usize) -> (Power, Power) {
    let base = 4 * u16::try_from(rank).expect("there is a limit on the levels");
    let (power, min_power) = match fixity {
        Fixity::Left | Fixity::Prefix | Fixity::Postfix => (0, 3),
        Fixity::Nonassoc => (1, 2),
        Fixity::Right => (3, 3),
    };
    (Power(base + power), Power(base + min_power))
}

impl Lowerer<'_> {
    pub(super) fn arrange_operators(&mut self, scope: &Scope) {
        let head = scope.head;
        let rule = &self.grammar.rules[scope.rule];
        let operators = operators_of(&rule.alternatives);
        let Some(levels) = self.levels(&operators) else { return };
        let tail = self.bnf.add_helper(head, Role::Operators);

        let written = std::mem::take(&mut self.bnf.nonterminals[head].productions);
        for (alternative, production) in rule.alternatives.iter().zip(&written) {
            let mut steps = production.steps.clone();
            let mut owner = head;
            let mut power = None;
            let mut ending = Step::Continue(tail);
            if let Some(operator) = alternative.operator {
                if !has_operands(&production.symbols, Symbol::Nonterminal(head), operator.fixity) {
                    // With an undefined name among the items, their shape is unknown.
                    if !self.has_errors() || production.symbols.len() == alternative.items.len() {
                        self.problems.push(RuleProblem::OperatorShape {
                            rule: rule.name.text.to_string(),
                            fixity: operator.fixity,
                            span: alternative.span,
                        });
                    }
                    continue;
                }
                let has_left = operator.fixity.has_left_operand();
                let has_right = operator.fixity.has_right_operand();
                for &(end, is_operand) in
                    &[(alternative.items.first(), has_left), (alternative.items.last(), has_right)]
                {
                    if is_operand && let Some(&Item { kind: ItemKind::Above(..), span, .. }) = end {
                        self.problems.push(RuleProblem::LevelOnOuterOperand { span });
                    }
                }
                let (own_power, min_power) = powers(
                    operator.fixity,
                    levels.partition_point(|&level| level < operator.level),
                );
                if has_right
                    && let [.., last, _reduce] = &mut steps[..]
                    && let Some(usage) = last.usage()
                {
                    (*last, ending) = (Step::Operand(head, usage, min_power), Step::Resume(tail));
                }
                if has_left && let Some(usage) = steps[0].usage() {
                    self.bnf.uses[usage].is_dissolved = true;
                    steps.remove(0);
                    (owner, power) = (tail, Some(own_power));
                }
            }
            steps.push(ending);
            self.bnf.nonterminals[owner]
                .productions
                .push(Production { power, ..production.with_steps(steps) });
        }
        if self.bnf.nonterminals[head].productions.is_empty() && !self.has_errors() {
            self.problems.push(RuleProblem::NoOperand { name: rule.name.clone() });
        }
        let stop = Production::new(Vec::new(), Origin { span: rule.name.span, text: "()".into() });
        self.bnf.nonterminals[tail].productions.push(stop);
    }

    /// The least power of the operators that `rule@level` may take.
    pub(super) fn power_above(&mut self, rule: Symbol, level: u32, span: Span) -> Option<Power> {
        let alternatives = match rule {
            Symbol::Nonterminal(id) if self.bnf.nonterminals[id].role == Role::Rule => {
                &self.grammar.rules[self.bnf.nonterminals[id].rule].alternatives[..]
            }
            _ => &[],
        };
        let levels = levels_of(&operators_of(alternatives));
        if levels.is_empty() {
            self.problems
                .push(RuleProblem::LevelWithoutOperators { name: self.short_name(rule), span });
            return None;
        }
        self.bnf.has_levels = true;
        let rank = levels.partition_point(|&known| known <= level).min(limits::OPERATOR_LEVELS);
        Some(powers(Fixity::Left, rank).0)
    }

    fn has_errors(&self) -> bool {
        self.has_bad_names || !self.problems.is_empty()
    }

    /// The levels in order, unless there are too many.
    fn levels(&mut self, operators: &[Operator]) -> Option<Vec<u32>> {
        let levels = levels_of(operators);
        if levels.len() > limits::OPERATOR_LEVELS {
            self.problems.push(RuleProblem::TooManyLevels { span: operators[0].span });
            return None;
        }
        for &level in &levels {
            let is_peer = |other: &&Operator| {
                other.level == level
                    && other.fixity.has_left_operand()
                    && other.fixity.has_right_operand()
            };
            if let Some(first) = operators.iter().find(is_peer)
                && let Some(other) =
                    operators.iter().find(|other| is_peer(other) && other.fixity != first.fixity)
            {
                self.problems
                    .push(RuleProblem::MixedAssociativity { first: *first, other: *other });
            }
        }
        Some(levels)
    }
}

fn operators_of(alternatives: &[Alternative]) -> Vec<Operator> {
    let mut operators = Vec::new();
    for alternative in alternatives {
        operators.extend(alternative.operator);
    }
    operators
}

/// In order, each once.
fn levels_of(operators: &[Operator]) -> Vec<u32> {
    let mut levels: Vec<_> = operators.iter().map(|operator| operator.level).collect();
    levels.sort_unstable();
    levels.dedup();
    levels
}

fn has_operands(symbols: &[Symbol], rule: Symbol, fixity: Fixity) -> bool {
    let starts_rightly = (symbols.first() == Some(&rule)) == fixity.has_left_operand();
    let ends_rightly = (symbols.last() == Some(&rule)) == fixity.has_right_operand();
    symbols.len() > 1 && starts_rightly && ends_rightly
}
