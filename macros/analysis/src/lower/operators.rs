//! Operator alternatives, as precedence climbing in the table.
//!
//! ```text
//! e  = atom e' | "-" e(floor) e'
//! e' = "+" e(floor) e'     if "+" has the power to reach the caller's floor
//!    | "!" e'              likewise
//!    | ()
//! ```
//!
//! The floor is in the frame of the call, so there is one `e'` however many
//! levels there are, and a level that the input does not use costs no step.

use super::{Lowerer, Scope};
use crate::bnf::{Origin, Production, Role, Step, Symbol};
use crate::diagnostic::Diagnostic;
use crate::limits;
use crate::model::{Fixity, Operator};

/// The power of an operator, and the floor of its right operand.
///
/// A level has four values. Only a right-associative operator reaches a floor
/// of its own level, and only a non-associative one is just below its floor.
fn power_and_floor(fixity: Fixity, rank: usize) -> (u16, u16) {
    let base = 4 * rank as u16;
    match fixity {
        Fixity::Left | Fixity::Prefix | Fixity::Postfix => (base, base + 3),
        Fixity::Nonassoc => (base + 1, base + 2),
        Fixity::Right => (base + 3, base + 3),
    }
}

impl Lowerer<'_> {
    pub(super) fn arrange_operators(&mut self, scope: &Scope) {
        let (head, rule) = (scope.head, &self.grammar.rules[scope.rule]);
        let operators: Vec<Operator> =
            rule.alternatives.iter().filter_map(|alternative| alternative.operator).collect();
        let Some(levels) = self.levels(&operators) else { return };
        let tail = self.bnf.add_helper(head, Role::Operators);

        let written = std::mem::take(&mut self.bnf.nonterminals[head].productions);
        for (alternative, production) in rule.alternatives.iter().zip(written) {
            let (mut steps, mut owner, mut power) = (production.steps.clone(), head, None);
            let mut ending = Step::Continue(tail);
            if let Some(operator) = alternative.operator {
                if !has_operands(&production.symbols, Symbol::Nonterminal(head), operator.fixity) {
                    // With an undefined name among the items, their shape is unknown.
                    if !crate::diagnostic::any_error(self.diagnostics)
                        || production.symbols.len() == alternative.items.len()
                    {
                        self.diagnostics.push(Diagnostic::operator_shape(
                            &rule.name.text,
                            operator.fixity,
                            alternative.span,
                        ));
                    }
                    continue;
                }
                let (own_power, floor) = power_and_floor(
                    operator.fixity,
                    levels.partition_point(|&level| level < operator.level),
                );
                if let [.., last, _reduce] = &mut steps[..]
                    && let Some(usage) =
                        last.usage().filter(|_| operator.fixity.has_right_operand())
                {
                    (*last, ending) = (Step::Operand(head, usage, floor), Step::Resume(tail));
                }
                if let Some(usage) = steps[0].usage().filter(|_| operator.fixity.has_left_operand())
                {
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
        if self.bnf.nonterminals[head].productions.is_empty()
            && !crate::diagnostic::any_error(self.diagnostics)
        {
            self.diagnostics.push(Diagnostic::no_operand(&rule.name));
        }
        let stop = Production::new(Vec::new(), Origin { span: rule.name.span, text: "()".into() });
        self.bnf.nonterminals[tail].productions.push(stop);
    }

    /// The levels in order, unless there are too many.
    fn levels(&mut self, operators: &[Operator]) -> Option<Vec<u32>> {
        let mut levels: Vec<u32> = operators.iter().map(|operator| operator.level).collect();
        levels.sort_unstable();
        levels.dedup();
        if levels.len() > limits::OPERATOR_LEVELS {
            self.diagnostics.push(Diagnostic::too_many_levels(operators[0].span));
            return None;
        }
        let is_infix = |operator: &&Operator| {
            operator.fixity.has_left_operand() && operator.fixity.has_right_operand()
        };
        for &level in &levels {
            let mut peers =
                operators.iter().filter(is_infix).filter(|operator| operator.level == level);
            if let Some(first) = peers.next()
                && let Some(other) = peers.find(|other| other.fixity != first.fixity)
            {
                self.diagnostics.push(Diagnostic::mixed_associativity(*first, *other));
            }
        }
        Some(levels)
    }
}

fn has_operands(symbols: &[Symbol], rule: Symbol, fixity: Fixity) -> bool {
    let starts_rightly = (symbols.first() == Some(&rule)) == fixity.has_left_operand();
    let ends_rightly = (symbols.last() == Some(&rule)) == fixity.has_right_operand();
    symbols.len() > 1 && starts_rightly && ends_rightly
}
