//! What happens on the value stacks at each step of a production.
//!
//! The parser keeps one stack for each type of value, so no value is ever
//! wrapped in an enum. Take
//!
//! ```text
//! pair: Pair = key:NAME ":" values:value+ => { Pair(key, values) };
//! ```
//!
//! On `a: 1 2`, with `value: u8`, these *actions* run:
//!
//! | after | action | `&str` | `u8` | heights | `Vec<u8>` | `Pair` |
//! |---|---|---|---|---|---|---|
//! | `a` | `Keep` | `a` | | | | |
//! | `1` | that of `value`, then `StartList` | `a` | 1 | 0 | | |
//! | `2` | that of `value` | `a` | 1, 2 | 0 | | |
//! | the list | `EndList` | `a` | | | `[1, 2]` | |
//! | the alternative | `Compute` | | | | | `Pair(…)` |
//!
//! The items of an unfinished list just lie on their own stack. Its *height*
//! says where they start, so the `Vec` is made once, at its final size. Where a
//! value is already where it belongs, as the second item is, there is no action.
//!
//! The plan gives the ops to put before and after each use of a symbol, and
//! those for each reduction. `needs` says which values and spans are wanted at all.

use std::collections::BTreeMap;

use foretoken_core::format::{
    ActionId, ClosingTag, Id, KindId, Op, Recovery, Shape, ShapeId, StandIn, UntilId,
};
use foretoken_ir::signatures::{HEIGHT, Signatures, Type, TypeId, UNIT, Value};
use foretoken_ir::terminals::Terminals;
use foretoken_ir::values::{Action, Compute, Growth, SpanSource, StackId, Values};
use foretoken_model::limits;

use super::chains::{Chains, track_depths};
use super::needs::{Needs, is_one_token, needs_span};
use super::pairs::Pairs;
use crate::bnf::{Bnf, Meaning, NonterminalId, Reduction, Role, Symbol, UseId};

const FEW_ITEMS: &str = "there is a limit on the items of an alternative";

/// The ops around the steps of productions, and the actions that they name.
#[derive(Clone, Debug, Default)]
pub(crate) struct Plan {
    pub(crate) values: Values,
    /// The kind of each entry rule's node.
    pub(crate) entry_kinds: Vec<KindId>,
    /// The shape of each reduction.
    pub(crate) shapes: Vec<Shape>,
    /// The rules that have an `until`.
    pub(crate) untils: Vec<NonterminalId>,
    pub(crate) closing_tags: Vec<ClosingTag>,
    /// By use: the ops before its symbol, and those after it.
    pub(crate) around_use: Vec<(Vec<Op>, Vec<Op>)>,
    /// By reduction.
    pub(crate) at_reduction: Vec<Vec<Op>>,
}

impl Plan {
    /// Returns `None` if there are too many shapes, kinds or actions for the table.
    pub(crate) fn new(bnf: &Bnf, terminals: &Terminals, signatures: &Signatures) -> Option<Self> {
        let has_large_kind = |reduction: &Reduction| {
            reduction.kind.is_some_and(|kind| kind.index() >= limits::TABLE_ENTRIES)
        };
        if bnf.reductions.len().max(bnf.binding_names.len()) > limits::TABLE_ENTRIES
            || bnf.reductions.iter().any(has_large_kind)
        {
            return None;
        }
        let needs = Needs::new(bnf, signatures);
        let mut empty_reductions = vec![None; bnf.nonterminals.len()];
        for reduction in &bnf.reductions {
            if reduction.operands.is_empty() && !needs_span(reduction, signatures, &needs.is_built)
            {
                empty_reductions[reduction.head] = Some(reduction);
            }
        }
        let mut planner = Planner {
            empty_reductions,
            bnf,
            terminals,
            signatures,
            needs,
            chains: Chains::new(bnf),
            plan: Self::default(),
            action_ids: BTreeMap::new(),
        };
        planner.plan.untils =
            bnf.ids().filter(|&id| !bnf.nonterminals[id].until.is_empty()).collect();
        for &entry in &bnf.entries {
            let result = planner.result_stack(entry);
            let kind = planner.kind(entry);
            planner.plan.values.results.push(result);
            planner.plan.entry_kinds.extend(kind);
        }
        for usage in UseId::up_to(bnf.uses.len()) {
            planner.plan_use(usage);
        }
        for reduction in &bnf.reductions {
            planner.plan_reduction(reduction);
        }
        let pairs = Pairs::new(bnf, terminals, &planner.needs);
        for (usage, op) in pairs.ops {
            planner.plan.around_use[usage].1.push(op);
        }
        planner.plan.closing_tags = pairs.closing_tags;
        track_depths(&mut planner.plan.values);
        (planner.plan.values.actions.len() <= limits::TABLE_ENTRIES).then_some(planner.plan)
    }
}

/// A value that needs no span, and is no deeper than its operands.
fn plain(operands: Vec<Option<StackId>>, value: Value, result: Option<StackId>) -> Compute {
    Compute { operands, value, span: SpanSource::Unused, result, growth: Growth::None }
}

struct Planner<'a> {
    bnf: &'a Bnf,
    terminals: &'a Terminals,
    signatures: &'a Signatures,
    needs: Needs,
    chains: Chains,
    /// By nonterminal: its reduction of nothing, if that needs no span and so cannot fail.
    empty_reductions: Vec<Option<&'a Reduction>>,
    plan: Plan,
    action_ids: BTreeMap<Action, ActionId>,
}

impl Planner<'_> {
    fn stack(&mut self, ty: TypeId) -> StackId {
        let stacks = &mut self.plan.values.stacks;
        StackId::new(stacks.iter().position(|&known| known == ty).unwrap_or_else(|| {
            stacks.push(ty);
            stacks.len() - 1
        }))
    }

    fn action(&mut self, action: Action) -> ActionId {
        *self.action_ids.entry(action).or_insert_with_key(|action| {
            self.plan.values.actions.push(action.clone());
            // Past the limit the plan is thrown away, so any index will do.
            ActionId::new((self.plan.values.actions.len() - 1).min(limits::TABLE_ENTRIES))
        })
    }

    /// The action for a value, unless the stacks are already as they should be.
    fn compute(&mut self, compute: Compute) -> Option<ActionId> {
        let Compute { ref operands, ref value, result, .. } = compute;
        let stacked: Vec<_> =
            (0..operands.len()).filter(|&index| operands[index].is_some()).collect();
        let is_in_place = match (value, &stacked[..]) {
            (&Value::Operand(index), &[only]) => index == only && operands[only] == result,
            (Value::Unit | Value::Operand(_), []) => result.is_none(),
            _ => false,
        };
        (!is_in_place).then(|| self.action(Action::Compute(compute)))
    }

    /// The action that drops the top of a stack.
    fn discard(&mut self, stack: StackId) -> ActionId {
        self.action(Action::Compute(plain(vec![Some(stack)], Value::Unit, None)))
    }

    /// A value that is dropped at once, or that is made without its first operand, cannot grow along a chain.
    fn growth(&mut self, reduction: &Reduction) -> Growth {
        match self.chains.growth(self.bnf, self.signatures, reduction) {
            _ if self.result_stack(reduction.head).is_none() => Growth::None,
            Growth::Step if !self.needs.is_used[reduction.operands[0]] => Growth::Level,
            growth => growth,
        }
    }

    /// Where a nonterminal leaves its value. An unfinished list leaves none to take.
    fn result_stack(&mut self, id: NonterminalId) -> Option<StackId> {
        let nonterminal = &self.bnf.nonterminals[id];
        (self.needs.is_built[id] && nonterminal.ty != UNIT && nonterminal.role != Role::More)
            .then(|| self.stack(nonterminal.ty))
    }

    /// Where a use's value lies when its reduction comes.
    fn operand_stack(&mut self, usage: UseId) -> Option<StackId> {
        match self.bnf.uses[usage].symbol {
            Symbol::Terminal(terminal) => {
                let ty = self.signatures.terminals[terminal];
                (self.needs.is_used[usage] && ty != UNIT).then(|| self.stack(ty))
            }
            Symbol::Nonterminal(id) => self
                .result_stack(id)
                .filter(|_| self.needs.is_used[usage] || self.needs.is_dissolved[usage]),
        }
    }

    /// Whether a use's mark is there when its reduction comes.
    fn has_mark(&self, usage: UseId) -> bool {
        self.needs.is_marked[usage] || (self.needs.is_dissolved[usage] && self.leaves_mark(usage))
    }

    fn leaves_mark(&self, usage: UseId) -> bool {
        matches!(self.bnf.uses[usage].symbol, Symbol::Nonterminal(id) if self.needs.leaves_mark[id])
    }

    /// What nothing needs goes at once, so that it does not stand in the way of a tail call.
    fn plan_use(&mut self, usage: UseId) {
        let mut before = Vec::new();
        let mut after = Vec::new();
        match (self.has_mark(usage), self.leaves_mark(usage)) {
            (true, false) => before.push(Op::Mark),
            (false, true) => after.push(Op::Unmark(1)),
            _ => {}
        }
        match (self.bnf.uses[usage].symbol, self.operand_stack(usage)) {
            (Symbol::Terminal(terminal), Some(stack)) => {
                let action = self.action(Action::Keep {
                    external: self.terminals.are_external.then_some(terminal),
                    stack,
                });
                after.push(Op::Keep { action, discard: self.discard(stack) });
            }
            (Symbol::Nonterminal(id), None) => {
                if let Some(stack) = self.result_stack(id) {
                    after.push(Op::Discard(self.discard(stack)));
                }
            }
            _ => {}
        }
        self.plan.around_use.push((before, after));
    }

    fn plan_reduction(&mut self, reduction: &Reduction) {
        let has_span = needs_span(reduction, self.signatures, &self.needs.is_built);
        let span = match has_span {
            false => SpanSource::Unused,
            true if is_one_token(self.bnf, reduction) => SpanSource::Token,
            true => SpanSource::Mark,
        };
        let shape = ShapeId::new(self.plan.shapes.len());
        let action = self.action_of(reduction, span);
        let is_fallible = matches!(&reduction.meaning, Meaning::Value(value) if self.signatures.is_fallible(value));

        let leaves_mark = self.needs.leaves_mark[reduction.head];
        let mut ops = Vec::new();
        let has_own_mark = match reduction.operands.split_first() {
            Some((&first, rest)) => {
                let later = rest.iter().filter(|&&usage| self.has_mark(usage)).count();
                if later > 0 {
                    ops.push(Op::Unmark(u16::try_from(later).expect(FEW_ITEMS)));
                }
                self.has_mark(first)
            }
            None => {
                if has_span || leaves_mark {
                    ops.push(Op::Mark);
                }
                has_span || leaves_mark
            }
        };
        ops.push(match action {
            Some(action) if is_fallible || self.growth(reduction) == Growth::Step => {
                Op::Try { shape, action }
            }
            _ => Op::Reduce { shape, action },
        });
        if has_own_mark && !leaves_mark {
            ops.push(Op::Unmark(1));
        }
        self.plan.at_reduction.push(ops);
        let shape = Shape { is_fallible, ..self.shape(reduction) };
        self.plan.shapes.push(shape);
    }

    fn action_of(&mut self, reduction: &Reduction, span: SpanSource) -> Option<ActionId> {
        let operands: Vec<_> =
            reduction.operands.iter().map(|&usage| self.operand_stack(usage)).collect();
        let result = self.result_stack(reduction.head);
        let is_built = self.needs.is_built[reduction.head];
        let item_type = match self.signatures.types[self.bnf.nonterminals[reduction.head].ty] {
            Type::List(item) => item,
            _ => UNIT,
        };
        match &reduction.meaning {
            Meaning::Value(value) if is_built || self.signatures.has_effect(value) => {
                let growth = self.growth(reduction);
                self.compute(Compute { span, growth, ..plain(operands, value.clone(), result) })
            }
            Meaning::NonEmpty if is_built => {
                self.compute(plain(operands, Value::Operand(0), result))
            }
            Meaning::FirstItem if is_built => {
                let items = self.stack(item_type);
                let heights = self.stack(HEIGHT);
                Some(self.action(Action::StartList {
                    items,
                    pushes_unit: item_type == UNIT,
                    heights,
                }))
            }
            Meaning::Append(_) if is_built => {
                let items = self.stack(item_type);
                self.compute(plain(operands, Value::Operand(1), Some(items)))
            }
            Meaning::EndList { .. } if is_built => {
                let items = self.stack(item_type);
                let heights = self.stack(HEIGHT);
                let result = self.stack(self.bnf.nonterminals[reduction.head].ty);
                Some(self.action(Action::EndList { items, heights, result }))
            }
            _ => self.compute(plain(operands, Value::Unit, None)),
        }
    }

    /// The kind of a nonterminal's node. Only a rule has one.
    fn kind(&self, id: NonterminalId) -> Option<KindId> {
        let head = &self.bnf.nonterminals[id];
        (head.role == Role::Rule).then(|| KindId::new(self.terminals.all.len() + head.rule.index()))
    }

    fn shape(&mut self, reduction: &Reduction) -> Shape {
        let head = &self.bnf.nonterminals[reduction.head];
        let result = self.result_stack(reduction.head);
        let recovery = match (&reduction.meaning, head.stand_in) {
            (_, Some(function)) => {
                let value = plain(Vec::new(), Value::Call(function, vec![Value::Span]), result);
                let action = self.compute(Compute { span: SpanSource::Token, ..value });
                let until = self.plan.untils.iter().position(|&rule| rule == reduction.head);
                Recovery::StandIn(StandIn { action, until: until.map(UntilId::new) })
            }
            (Meaning::Append(first), _) => {
                Recovery::Append(self.action_of(&self.bnf.reductions[*first], SpanSource::Unused))
            }
            (Meaning::Separator, _) => Recovery::Separator,
            (&Meaning::EndList { least: least @ 2.. }, _) => Recovery::AtLeast(least),
            _ => match self.empty_reductions[reduction.head]
                .filter(|_| !reduction.operands.is_empty())
            {
                Some(empty) => Recovery::OrEmpty(self.action_of(empty, SpanSource::Unused)),
                None => Recovery::Plain,
            },
        };
        Shape {
            arity: u16::try_from(reduction.operands.len()).expect(FEW_ITEMS),
            kind: reduction.kind,
            discard: result.map(|stack| self.discard(stack)),
            recovery,
            is_fallible: false,
            is_one_token: matches!(
                reduction.operands[..],
                [only] if matches!(self.bnf.uses[only].symbol, Symbol::Terminal(_))
            ),
        }
    }
}
