//! Each rule as a transition diagram.
//!
//! Groups and lists are drawn into the rule that holds them, so repetition is
//! a loop and only a rule's call takes a frame. A call after which nothing is
//! left to do takes none either.

use std::collections::BTreeMap;

use foretoken_core::format::{Id, LabelId, Op, Power, TerminalId};
use foretoken_ir::TerminalSet;
use foretoken_model::graph::{self, Route};

use crate::bnf::{NonterminalId, Predicate, ReductionId, Role, Step, Symbol, UseId};
use crate::checked::Checked;
use crate::sets::{Shortest, shortest};
use crate::values::Plan;

foretoken_core::index_types! {
    /// An index into [`Diagram::nodes`].
    pub(super) struct NodeId(u32);
}

/// A helper that would be drawn more often is called, so nesting cannot blow the diagram up.
const MAX_COPIES: usize = 8;
/// `EOF` ends a rule only if nothing else is open, so a way out takes any tokens rather than that.
const END_LENGTH: u64 = 1 << 32;
const RETURN: NodeId = NodeId(0);

pub(super) enum Node {
    Return,
    /// A trial has matched.
    Accept,
    Goto(NodeId),
    Op(Op, NodeId),
    Shift(TerminalId, NodeId),
    Call {
        callee: NonterminalId,
        min_power: Power,
        resume: NodeId,
    },
    /// A nonterminal's decision, with the start of each production.
    Choice(NonterminalId, Vec<NodeId>),
}

pub(super) struct Diagram {
    pub(super) nodes: Vec<Node>,
    pub(super) entries: Vec<NodeId>,
    pub(super) trials: Vec<NodeId>,
    pub(super) labels: Vec<(String, TerminalSet)>,
    /// Where a nonterminal starts, by where it goes on.
    starts: BTreeMap<(NonterminalId, NodeId), NodeId>,
}

struct Builder<'a> {
    checked: &'a Checked,
    plan: &'a Plan,
    diagram: Diagram,
    copies: Vec<usize>,
    label_ids: BTreeMap<NonterminalId, LabelId>,
    optional_starts: BTreeMap<Step, NonterminalId>,
    /// Each nonterminal that is still to be drawn, with its start and where it goes on.
    pending: Vec<(NonterminalId, NodeId, NodeId)>,
}

impl Diagram {
    pub(super) fn new(checked: &Checked, plan: &Plan, trials: &[&Predicate]) -> Self {
        let diagram = Self {
            nodes: vec![Node::Return],
            entries: Vec::new(),
            trials: Vec::new(),
            labels: Vec::new(),
            starts: BTreeMap::new(),
        };
        let mut builder = Builder {
            checked,
            plan,
            diagram,
            copies: vec![0; checked.bnf.nonterminals.len()],
            label_ids: BTreeMap::new(),
            optional_starts: optional_starts(checked),
            pending: Vec::new(),
        };
        let end = builder.add(Node::Shift(TerminalId::END, RETURN));
        for &entry in &checked.bnf.entries {
            let start = builder.call(entry, Power(0), end);
            builder.diagram.entries.push(start);
        }
        for trial in trials {
            let end = builder.add(Node::Accept);
            let start = builder.call(trial.root, Power(0), end);
            builder.diagram.trials.push(start);
        }
        while let Some((id, start, next)) = builder.pending.pop() {
            builder.draw(id, start, next);
        }
        builder.diagram
    }

    /// Where a nonterminal that is called starts.
    pub(super) fn start_of(&self, id: NonterminalId) -> NodeId {
        *self.starts.get(&(id, RETURN)).expect("each callee is drawn")
    }

    /// The first node from here on that does something.
    pub(super) fn resolve(&self, mut node: NodeId) -> NodeId {
        while let Node::Goto(next) = self.nodes[node] {
            node = next;
        }
        node
    }

    /// Whether a node asks for the end of the input, after an entry rule. It has a row to itself, at which a prefix can stop.
    pub(super) fn is_last(&self, node: NodeId) -> bool {
        matches!(self.nodes[node], Node::Shift(TerminalId::END, _))
    }

    /// The first symbol from here on, unless the rule ends before one.
    pub(super) fn next_symbol(&self, mut node: NodeId) -> Option<Symbol> {
        loop {
            node = match self.nodes[node] {
                Node::Return | Node::Accept => return None,
                Node::Goto(next) | Node::Op(_, next) => next,
                Node::Shift(terminal, _) => return Some(Symbol::Terminal(terminal)),
                Node::Call { callee: id, .. } | Node::Choice(id, _) => {
                    return Some(Symbol::Nonterminal(id));
                }
            };
        }
    }

    /// For each node, the first terminal on a shortest way to its rule's end,
    /// unless that is empty, and the length of that way.
    pub(super) fn closers(&self, checked: &Checked) -> Vec<(Option<TerminalId>, u16)> {
        let mut sources = vec![Vec::new(); self.nodes.len()];
        for (id, node) in NodeId::enumerate(&self.nodes) {
            match node {
                Node::Return => {}
                Node::Accept => sources[RETURN].push(id),
                Node::Goto(next)
                | Node::Op(_, next)
                | Node::Shift(_, next)
                | Node::Call { resume: next, .. } => sources[*next].push(id),
                Node::Choice(_, starts) => {
                    for &start in starts {
                        sources[start].push(id);
                    }
                }
            }
        }
        let shortest = shortest(&checked.bnf, END_LENGTH);
        let firsts = shortest_firsts(checked, &shortest);
        let end = Route { cost: 0, node: RETURN, via: None };
        let routes = graph::cheapest(self.nodes.len(), vec![end], &mut |settled, routes| {
            for &node in &sources[settled.node] {
                let (length, first) = match self.nodes[node] {
                    Node::Shift(terminal, _) => (1, Some(terminal)),
                    Node::Call { callee, .. } => {
                        (shortest[callee].map_or(u64::MAX, |way| way.length), firsts[callee])
                    }
                    Node::Choice(id, _) if checked.bnf.is_end(Symbol::Nonterminal(id)) => {
                        (END_LENGTH, None)
                    }
                    _ => (0, None),
                };
                routes.push(Route {
                    cost: settled.cost.saturating_add(length),
                    node,
                    via: first.or(settled.via),
                });
            }
        });
        routes
            .iter()
            .map(|route| {
                route.map_or((None, u16::MAX), |route| {
                    (route.via, (route.cost % END_LENGTH).try_into().unwrap_or(u16::MAX))
                })
            })
            .collect()
    }
}

/// The steps after which a labelled rule has read only optional items, and must go on. Its label still holds there.
fn optional_starts(Checked { bnf, sets, .. }: &Checked) -> BTreeMap<Step, NonterminalId> {
    let is_optional = |&usage: &UseId| matches!(bnf.uses[usage].symbol, Symbol::Nonterminal(id) if sets.nullable[id] || bnf.nonterminals[id].role == Role::Optional);
    let mut steps = BTreeMap::new();
    let mut dissolved = BTreeMap::new();
    for reduction in &bnf.reductions {
        if bnf.nonterminals[reduction.head].label.is_none() {
            continue;
        }
        let count = reduction.operands.iter().position(|usage| !is_optional(usage)).unwrap_or(0);
        for &usage in &reduction.operands[..count] {
            steps.entry(Step::Use(bnf.uses[usage].symbol, usage)).or_insert(reduction.head);
            match bnf.uses[usage].symbol {
                Symbol::Nonterminal(id)
                    if bnf.uses[usage].is_dissolved
                        && bnf.nonterminals[id].role == Role::Optional =>
                {
                    dissolved.entry(id).or_insert(reduction.head);
                }
                _ => {}
            }
        }
    }
    // A rewrite has put the steps of such an item in its place.
    for (id, reduction) in ReductionId::enumerate(&bnf.reductions) {
        if let Some(&rule) = dissolved.get(&reduction.head) {
            steps.entry(Step::Reduce(id)).or_insert(rule);
        }
    }
    steps
}

/// The first terminal of each nonterminal's shortest derivation.
fn shortest_firsts(
    Checked { bnf, sets, .. }: &Checked,
    shortest: &[Option<Shortest>],
) -> Vec<Option<TerminalId>> {
    let mut firsts = vec![None; bnf.nonterminals.len()];
    // With no left recursion, this order has each after those that it starts with.
    for &id in &graph::components(&sets.left_corners(bnf)).concat() {
        let symbols = shortest[id]
            .map_or(&[][..], |shortest| &bnf.production(id, shortest.production).symbols);
        firsts[id] = symbols.iter().find_map(|symbol| match *symbol {
            Symbol::Terminal(terminal) => Some(terminal),
            Symbol::Nonterminal(inner) => firsts[inner],
        });
    }
    firsts
}

impl Builder<'_> {
    fn add(&mut self, node: Node) -> NodeId {
        self.diagram.nodes.push(node);
        NodeId::new(self.diagram.nodes.len() - 1)
    }

    fn ops(&mut self, ops: &[Op], mut next: NodeId) -> NodeId {
        for &op in ops.iter().rev() {
            next = self.add(Node::Op(op, next));
        }
        next
    }

    /// The start of a nonterminal that goes on to `next`. It is drawn later.
    fn inline(&mut self, id: NonterminalId, next: NodeId) -> NodeId {
        if let Some(&start) = self.diagram.starts.get(&(id, next)) {
            return start;
        }
        let start = self.add(Node::Return);
        self.diagram.starts.entry((id, next)).or_insert(start);
        self.copies[id] += 1;
        self.pending.push((id, start, next));
        start
    }

    fn draw(&mut self, id: NonterminalId, start: NodeId, next: NodeId) {
        let nonterminal = &self.checked.bnf.nonterminals[id];
        let mut starts = Vec::new();
        for production in &nonterminal.productions {
            let mut next = next;
            for &step in production.steps.iter().rev() {
                next = self.step(step, next, nonterminal.role != Role::Prefix);
            }
            starts.push(next);
        }
        let mut node = match starts[..] {
            [only] if nonterminal.predicate.is_none() => Node::Goto(only),
            _ => Node::Choice(id, starts),
        };
        if let Some(label) = self.label_of(id) {
            node = Node::Op(Op::Enter(label), self.add(node));
        }
        self.diagram.nodes[start] = node;
    }

    fn label_of(&mut self, id: NonterminalId) -> Option<LabelId> {
        let label = self.checked.bnf.nonterminals[id].label.as_ref()?;
        let labels = &mut self.diagram.labels;
        Some(*self.label_ids.entry(id).or_insert_with(|| {
            labels.push((label.clone(), self.checked.sets.first[id].clone()));
            LabelId::new(labels.len() - 1)
        }))
    }

    fn step(&mut self, step: Step, mut next: NodeId, has_values: bool) -> NodeId {
        if let Some(label) =
            self.optional_starts.get(&step).copied().and_then(|rule| self.label_of(rule))
        {
            next = self.add(Node::Op(Op::Enter(label), next));
        }
        let plan = self.plan;
        let (before, after) =
            step.usage().filter(|_| has_values).map_or((&[][..], &[][..]), |usage| {
                (&plan.around_use[usage].0, &plan.around_use[usage].1)
            });
        let next = self.ops(after, next);
        let start = match step {
            Step::Reduce(reduction) => self.ops(&plan.at_reduction[reduction], next),
            Step::Use(Symbol::Terminal(terminal), _) => self.add(Node::Shift(terminal, next)),
            Step::Operand(id, _, min_power) => self.call(id, min_power, next),
            Step::Use(Symbol::Nonterminal(id), _) | Step::Continue(id) | Step::Resume(id) => {
                self.nonterminal(id, next)
            }
        };
        self.ops(before, start)
    }

    fn nonterminal(&mut self, id: NonterminalId, next: NodeId) -> NodeId {
        // Operators read the min_power in the top frame, so it must be their rule's own.
        let is_helper =
            !matches!(self.checked.bnf.nonterminals[id].role, Role::Rule | Role::Operators);
        if is_helper
            && (self.copies[id] < MAX_COPIES || self.diagram.starts.contains_key(&(id, next)))
        {
            return self.inline(id, next);
        }
        let mut deferred = Vec::new();
        let mut node = next;
        // Recovery finds the open rules that have an `until` by closing them, so those are not put off.
        while let Node::Op(Op::Reduce { shape, action: None }, after) = self.diagram.nodes[node]
            && self.plan.shapes[shape].recovery.until().is_none()
        {
            deferred.insert(0, Op::Defer(shape));
            node = after;
        }
        if node != RETURN {
            return self.call(id, Power(0), next);
        }
        let start = self.inline(id, RETURN);
        self.ops(&deferred, start)
    }

    fn call(&mut self, callee: NonterminalId, min_power: Power, resume: NodeId) -> NodeId {
        self.inline(callee, RETURN);
        self.add(Node::Call { callee, min_power, resume })
    }
}
