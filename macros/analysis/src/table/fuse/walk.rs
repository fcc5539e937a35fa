//! Following the diagram from a state as far as one token decides.
//!
//! ```text
//! list  = "[" value "]";
//! value = NUM | list;
//! ```
//!
//! Take the state after `[`. A *walk* starts there with the set of all
//! lookaheads. It calls `value`, and keeps in mind the frame that the call would
//! push. At the choice it splits in two.
//!
//! - The walk for NUM shifts it. From here on it is *blind*: it does not know
//!   the next token, and may do only what needs none. It reduces `value` and
//!   returns, which cancels the frame. It stops before `"]"`, and that place
//!   becomes a state. Its cell is "shift, reduce, go to that state", with no frame.
//! - The walk for `[` goes on into `list`, shifts, and stops at the state that it
//!   began in. Its frame is still waiting, so its cell pushes it.
//!
//! Any other lookahead has no walk, and is refused.

use foretoken_core::format::{Id, Op, Power, ProductionId, ShapeId, TerminalId};
use foretoken_ir::TerminalSet;

use crate::bnf::{NonterminalId, Role};
use crate::checked::Checked;
use crate::table::conditions::Conditions;
use crate::table::diagram::{Diagram, Node, NodeId};

/// A walk ends after this many nodes, or long chains would be copied into each row above them.
const MAX_WALK: usize = 48;
/// Walking into a call makes a cell for each token in the callee's FIRST. A
/// grammar of up to this many nonterminals can afford many.
const SMALL_GRAMMAR: usize = 400;
const WIDEST_CALLEE_IF_SMALL: usize = 32;
const WIDEST_CALLEE_IF_LARGE: usize = 2;

#[derive(Clone)]
pub(super) struct Walk {
    pub(super) node: NodeId,
    pub(super) lookaheads: TerminalSet,
    /// Whether it is also the walk for every token that no choice names.
    pub(super) is_default: bool,
    /// Whether the next token is unknown to it.
    pub(super) is_blind: bool,
    pub(super) ops: Vec<Op>,
    /// What it would have put on the stack, and may yet take off again.
    pub(super) waiting: Vec<Waiting>,
    pub(super) decisions: Vec<ProductionId>,
    /// The power of the operator that it began with.
    pub(super) power: Option<Power>,
    /// The predicates that are known to hold at its lookahead.
    pub(super) known: Vec<NonterminalId>,
    /// How many nodes it has passed.
    pub(super) length: usize,
}

#[derive(Clone, Copy)]
pub(super) enum Waiting {
    Frame {
        resume: NodeId,
        min_power: Power,
    },
    /// The reduction that a tail call has put off.
    Deferred(ShapeId),
}

/// Why a walk is over.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum End {
    /// Its node becomes a state.
    State,
    /// It returns from a rule that it did not call, so only the stack knows where to.
    Return,
    Accept,
    /// It stands at a choice that needs more tokens, or a trial.
    Peek,
}

/// What one node does to a walk.
enum Progress {
    Moved,
    Ended(End),
    /// None of its lookaheads fits here.
    Refused,
}

/// The walks from one state.
#[derive(Default)]
struct Walks {
    going: Vec<Walk>,
    ended: Vec<(Walk, End)>,
}

pub(super) struct Walker<'a> {
    pub(super) checked: &'a Checked,
    pub(super) diagram: &'a Diagram,
    pub(super) conditions: &'a Conditions<'a>,
    /// The most tokens in the FIRST of a rule that a walk enters with several lookaheads.
    widest_callee: usize,
    /// By nonterminal: the number of its first production.
    first_productions: Vec<usize>,
    /// By nonterminal: whether one token can be the whole of it.
    is_leaf: Vec<bool>,
    every_terminal: TerminalSet,
}

impl Walk {
    /// Whether it has done anything but pass the ends of alternatives.
    pub(super) fn has_effect(&self) -> bool {
        self.waiting.iter().any(|waiting| matches!(waiting, Waiting::Frame { .. }))
            || self.ops.iter().any(|op| !matches!(op, Op::Reduce { action: None, .. }))
    }

    /// The same walk, for only some of its lookaheads.
    fn narrowed(&self, lookaheads: TerminalSet) -> Self {
        Self { lookaheads, is_default: false, ..self.clone() }
    }
}

impl<'a> Walker<'a> {
    pub(super) fn new(
        checked: &'a Checked,
        diagram: &'a Diagram,
        conditions: &'a Conditions<'a>,
        is_leaf: Vec<bool>,
    ) -> Self {
        let nonterminals = &checked.bnf.nonterminals;
        let mut first_productions = vec![0];
        for (index, nonterminal) in nonterminals.iter().enumerate() {
            first_productions.push(first_productions[index] + nonterminal.productions.len());
        }
        let is_small = nonterminals.len() <= SMALL_GRAMMAR;
        let widest_callee = if is_small { WIDEST_CALLEE_IF_SMALL } else { WIDEST_CALLEE_IF_LARGE };
        let every_terminal = TerminalSet::full(checked.bnf.terminal_count);
        Self {
            checked,
            diagram,
            conditions,
            widest_callee,
            first_productions,
            is_leaf,
            every_terminal,
        }
    }

    pub(super) fn start(&self, node: NodeId) -> Walk {
        Walk {
            node,
            lookaheads: self.every_terminal.clone(),
            is_default: true,
            is_blind: false,
            ops: Vec::new(),
            waiting: Vec::new(),
            decisions: Vec::new(),
            power: None,
            known: Vec::new(),
            length: 0,
        }
    }

    /// Every way that a walk ends, but for those that refuse their lookahead.
    pub(super) fn walk(&self, start: Walk) -> Vec<(Walk, End)> {
        let mut walks = Walks { going: vec![start], ended: Vec::new() };
        while let Some(mut walk) = walks.going.pop() {
            match self.advance(&mut walk, &mut walks) {
                Progress::Moved => {
                    walk.length += 1;
                    walks.going.push(walk);
                }
                Progress::Ended(end) => walks.ended.push((walk, end)),
                Progress::Refused => {}
            }
        }
        walks.ended
    }

    /// Takes a walk past one node.
    fn advance(&self, walk: &mut Walk, walks: &mut Walks) -> Progress {
        walk.node = self.diagram.resolve(walk.node);
        let node = &self.diagram.nodes[walk.node];
        let needs_token = matches!(
            node,
            Node::Shift(..) | Node::Choice(..) | Node::Op(Op::Mark | Op::Enter(_), _)
        );
        if (walk.is_blind && needs_token)
            || (walk.length > 0 && self.diagram.is_last(walk.node))
            || (walk.length >= MAX_WALK && !matches!(node, Node::Op(..)))
        {
            return Progress::Ended(End::State);
        }
        match *node {
            Node::Goto(next) => walk.node = next,
            Node::Accept => return Progress::Ended(End::Accept),
            Node::Op(op, next) => {
                match op {
                    Op::Defer(shape) => walk.waiting.push(Waiting::Deferred(shape)),
                    _ => walk.ops.push(op),
                }
                walk.node = next;
            }
            Node::Shift(terminal, next) => {
                let mut fitting = self.only(terminal);
                self.checked.bnf.soft_words.widen(&mut fitting);
                walk.lookaheads = walk.lookaheads.intersection(&fitting);
                walk.is_default = false;
                if walk.lookaheads.is_empty() {
                    return Progress::Refused;
                }
                if fitting.len() > 1 {
                    walk.ops.push(Op::ReadAs(terminal));
                }
                if terminal == TerminalId::END {
                    return Progress::Ended(End::Accept);
                }
                walk.ops.push(Op::Shift);
                walk.node = next;
                walk.is_blind = true;
            }
            Node::Call { callee, min_power, resume } => {
                return self.call(walk, callee, Waiting::Frame { resume, min_power });
            }
            Node::Return => match walk.waiting.pop() {
                Some(Waiting::Deferred(shape)) => walk.ops.push(Op::Reduce { shape, action: None }),
                Some(Waiting::Frame { resume, .. }) => walk.node = resume,
                None => return Progress::Ended(End::Return),
            },
            Node::Choice(id, _) => return self.choose(id, walk, walks),
        }
        Progress::Moved
    }

    fn call(&self, walk: &mut Walk, callee: NonterminalId, frame: Waiting) -> Progress {
        let is_narrow = self.checked.sets.first[callee].len() <= self.widest_callee;
        // Stopping before the call lets the next cell do without the frame.
        if walk.is_blind && is_narrow && self.is_leaf[callee] {
            return Progress::Ended(End::State);
        }
        walk.waiting.push(frame);
        walk.node = self.diagram.start_of(callee);
        if is_narrow || walk.lookaheads.len() == 1 {
            Progress::Moved
        } else {
            Progress::Ended(End::State)
        }
    }

    /// Splits a walk for each production that some of its lookaheads take. The
    /// walk itself keeps the rest, and takes the production that can be empty.
    fn choose(&self, id: NonterminalId, walk: &mut Walk, walks: &mut Walks) -> Progress {
        // A guard or a peek is a cell of its own, so it must start its walk.
        let is_operators = self.checked.bnf.nonterminals[id].role == Role::Operators;
        let is_wide =
            self.checked.sets.first[id].intersection(&walk.lookaheads).len() > self.widest_callee;
        if walk.length > 0 && (is_operators || (is_wide && !walk.decisions.is_empty())) {
            return Progress::Ended(End::State);
        }
        let decision = &self.checked.prediction.decisions[id];
        for guard in &decision.guards {
            let (sure, asked) = self.conditions.split(guard, &walk.known);
            let sure = sure.intersection(&walk.lookaheads);
            let asked = asked.intersection(&walk.lookaheads);
            walk.lookaheads = walk.lookaheads.without(&sure).without(&asked);
            if !sure.is_empty() {
                let mut fork = walk.narrowed(sure);
                self.take(&mut fork, guard.production);
                walks.going.push(fork);
            }
            if walk.length == 0 {
                for terminal in asked.members() {
                    walks.ended.push((walk.narrowed(self.only(terminal)), End::Peek));
                }
            } else if !asked.is_empty() {
                walks.ended.push((walk.narrowed(asked), End::State));
            }
        }
        for &(terminal, _) in &decision.peeks {
            if walk.lookaheads.contains(terminal) {
                walk.lookaheads.remove(terminal);
                let end = if walk.length == 0 { End::Peek } else { End::State };
                walks.ended.push((walk.narrowed(self.only(terminal)), end));
            }
        }
        for (production, takes) in decision.takes.iter().enumerate() {
            if Some(production) != decision.default && takes.meets(&walk.lookaheads) {
                let mut fork = walk.narrowed(takes.intersection(&walk.lookaheads));
                self.take(&mut fork, production);
                walks.going.push(fork);
                walk.lookaheads.remove_all(takes);
            }
        }
        match decision.default {
            Some(default) if walk.is_default || !walk.lookaheads.is_empty() => {
                self.take(walk, default);
                Progress::Moved
            }
            _ => Progress::Refused,
        }
    }

    /// Moves a walk from its choice into a production.
    pub(super) fn take(&self, walk: &mut Walk, production: usize) {
        if let Node::Choice(id, starts) = &self.diagram.nodes[walk.node] {
            if starts.len() > 1 {
                walk.decisions.push(ProductionId::new(self.first_productions[*id] + production));
            }
            walk.power = walk.power.or(self.checked.bnf.production(*id, production).power);
            (walk.node, walk.length) = (starts[production], walk.length + 1);
        }
    }

    fn only(&self, terminal: TerminalId) -> TerminalSet {
        TerminalSet::of(self.checked.bnf.terminal_count, [terminal])
    }
}
