//! Which actions are steps of a chain, and which values must know their depth for that.
//!
//! In `sum: Expr = a:sum "+" b:term => { Expr::Add(Box::new(a), Box::new(b)) } | term`, the first
//! alternative is a *step*: it starts with its own rule, so it can repeat with no rule left open.
//! The parser's depth limit would not notice how deep the value gets.

use foretoken_core::format::Id;
use foretoken_ir::signatures::{HEIGHT, SPAN, Signatures, TEXT, UNIT};
use foretoken_ir::values::{Action, Compute, Depths, Growth, StackId, Values};
use foretoken_model::graph;

use crate::bnf::{Bnf, Meaning, NonterminalId, Reduction, Symbol};

/// The sets of nonterminals that can each start with each other.
pub(super) struct Chains {
    /// By nonterminal: the number of its set.
    components: Vec<usize>,
}

impl Chains {
    pub(super) fn new(bnf: &Bnf) -> Self {
        let mut starts_with = vec![Vec::new(); bnf.nonterminals.len()];
        for reduction in &bnf.reductions {
            starts_with[reduction.head].extend(first_operand(bnf, reduction));
        }
        Self { components: graph::component_numbers(&starts_with) }
    }

    pub(super) fn growth(
        &self,
        bnf: &Bnf,
        signatures: &Signatures,
        reduction: &Reduction,
    ) -> Growth {
        let is_action =
            matches!(&reduction.meaning, Meaning::Value(value) if signatures.has_effect(value));
        if !is_action || reduction.is_flat {
            return Growth::None;
        }
        match first_operand(bnf, reduction) {
            Some(first) if self.components[first] == self.components[reduction.head] => {
                Growth::Step
            }
            _ => Growth::Level,
        }
    }
}

fn first_operand(bnf: &Bnf, reduction: &Reduction) -> Option<NonterminalId> {
    match bnf.uses[*reduction.operands.first()?].symbol {
        Symbol::Nonterminal(id) => Some(id),
        Symbol::Terminal(_) => None,
    }
}

/// Adds a stack of depths, if some action is a step. It serves each value that can become part of a chain's.
pub(super) fn track_depths(values: &mut Values) {
    let mut made_of = vec![Vec::new(); values.stacks.len()];
    let mut chains = Vec::new();
    for action in &values.actions {
        match *action {
            Action::Compute(Compute { ref operands, result: Some(result), growth, .. }) => {
                made_of[result].extend(operands.iter().flatten().copied());
                if growth == Growth::Step && !chains.contains(&result) {
                    chains.push(result);
                }
            }
            Action::EndList { items, result, .. } => made_of[result].push(items),
            _ => {}
        }
    }
    if chains.is_empty() {
        return;
    }
    let is_part = graph::reachable(&made_of, chains.clone());
    let can_nest = |stack: StackId| ![UNIT, TEXT, SPAN].contains(&values.stacks[stack]);
    let tracked =
        StackId::up_to(is_part.len()).filter(|&stack| is_part[stack] && can_nest(stack)).collect();
    values.depths = Some(Depths { stack: StackId::new(values.stacks.len()), tracked, chains });
    values.stacks.push(HEIGHT);
}
