//! Walking the diagram from a state, with a set of lookaheads that splits at each choice.

use foretoken_core::__private::{NONE, Op};

use super::Fuser;
use crate::BitSet;
use crate::bnf::{NonterminalId, Role};
use crate::table::diagram::{Node, NodeId};
use crate::terminals::END;

/// A walk ends after this many nodes, or long chains would be copied into each row above them.
const MAX_WALK: usize = 48;

#[derive(Clone)]
pub(super) struct Walk {
    pub(super) node: NodeId,
    pub(super) lookaheads: BitSet,
    /// Whether it is also the walk for every token that no choice names.
    pub(super) is_default: bool,
    /// Whether the next token is unknown to it.
    pub(super) is_blind: bool,
    pub(super) ops: Vec<Op>,
    pub(super) waiting: Vec<Waiting>,
    pub(super) decisions: Vec<u16>,
    /// The power of the operator that it began with.
    pub(super) power: Option<u16>,
    pub(super) length: usize,
}

#[derive(Clone, Copy)]
pub(super) enum Waiting {
    Frame { resume: NodeId, floor: u16 },
    Deferred(u16),
}

/// Why a walk is over.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum End {
    /// Its node becomes a state.
    Rest,
    Return,
    Accept,
    /// It stands at a choice that needs more tokens.
    Peek,
}

impl Fuser<'_> {
    pub(super) fn start(&self, node: NodeId) -> Walk {
        let (ops, waiting, decisions) = (Vec::new(), Vec::new(), Vec::new());
        Walk {
            node,
            lookaheads: self.anything.clone(),
            is_default: true,
            is_blind: false,
            ops,
            waiting,
            decisions,
            power: None,
            length: 0,
        }
    }

    /// Every way that a walk ends, but for those that refuse their lookahead.
    pub(super) fn walk(&self, start: Walk) -> Vec<(Walk, End)> {
        let (mut walks, mut ended) = (vec![start], Vec::new());
        while let Some(mut walk) = walks.pop() {
            let end = loop {
                walk.node = self.diagram.resolve(walk.node);
                if walk.length >= MAX_WALK && !matches!(self.diagram.nodes[walk.node], Node::Op(..))
                {
                    break Some(End::Rest);
                }
                if let Err(end) = self.advance(&mut walk, &mut walks, &mut ended) {
                    break end;
                }
                walk.length += 1;
            };
            ended.extend(end.map(|end| (walk, end)));
        }
        ended
    }

    /// Takes a walk past one node. An error is its end, if it has one.
    fn advance(
        &self,
        walk: &mut Walk,
        forks: &mut Vec<Walk>,
        ended: &mut Vec<(Walk, End)>,
    ) -> Result<(), Option<End>> {
        match self.diagram.nodes[walk.node] {
            Node::Shift(..) | Node::Choice(..) | Node::Op(Op::Mark | Op::Enter(_), _)
                if walk.is_blind =>
            {
                return Err(Some(End::Rest));
            }
            Node::Goto(next) => walk.node = next,
            Node::Op(op, next) => {
                match op {
                    Op::Defer(shape) => walk.waiting.push(Waiting::Deferred(shape)),
                    _ => walk.ops.push(op),
                }
                walk.node = next;
            }
            Node::Shift(terminal, _) if !walk.lookaheads.contains(terminal) => return Err(None),
            Node::Shift(terminal, next) => {
                (walk.lookaheads, walk.is_default) =
                    (BitSet::of(self.checked.bnf.terminal_count, [terminal]), false);
                if terminal == END {
                    return Err(Some(End::Accept));
                }
                walk.ops.push(Op::Shift);
                (walk.node, walk.is_blind) = (next, true);
            }
            Node::Call { callee, floor, resume } => {
                let is_narrow = self.checked.sets.first[callee].len() <= self.widest_callee;
                // Stopping before the call lets the next cell do without the frame.
                if walk.is_blind && is_narrow && self.is_leaf[callee] {
                    return Err(Some(End::Rest));
                }
                walk.waiting.push(Waiting::Frame { resume, floor });
                walk.node = self.diagram.start_of(callee);
                if !is_narrow && walk.lookaheads.len() > 1 {
                    return Err(Some(End::Rest));
                }
            }
            Node::Return => match walk.waiting.pop() {
                Some(Waiting::Deferred(shape)) => walk.ops.push(Op::Reduce { shape, action: NONE }),
                Some(Waiting::Frame { resume, .. }) => walk.node = resume,
                None => return Err(Some(End::Return)),
            },
            Node::Choice(id, _) => return self.choose(id, walk, forks, ended),
        }
        Ok(())
    }

    fn choose(
        &self,
        id: NonterminalId,
        walk: &mut Walk,
        forks: &mut Vec<Walk>,
        ended: &mut Vec<(Walk, End)>,
    ) -> Result<(), Option<End>> {
        // A guard or a peek is a cell of its own, so it must start its walk.
        let is_operators = self.checked.bnf.nonterminals[id].role == Role::Operators;
        let is_wide =
            self.checked.sets.first[id].intersection(&walk.lookaheads).len() > self.widest_callee;
        if walk.length > 0 && (is_operators || (is_wide && !walk.decisions.is_empty())) {
            return Err(Some(End::Rest));
        }
        let decision = &self.checked.prediction.decisions[id];
        for &(terminal, _) in &decision.peeks {
            if walk.lookaheads.contains(terminal) {
                walk.lookaheads.remove(terminal);
                let fork = Walk {
                    lookaheads: BitSet::of(self.checked.bnf.terminal_count, [terminal]),
                    is_default: false,
                    ..walk.clone()
                };
                ended.push((fork, if walk.length == 0 { End::Peek } else { End::Rest }));
            }
        }
        for (production, takes) in decision.takes.iter().enumerate() {
            if Some(production) != decision.default && takes.meets(&walk.lookaheads) {
                let mut fork = Walk {
                    lookaheads: takes.intersection(&walk.lookaheads),
                    is_default: false,
                    ..walk.clone()
                };
                self.take(&mut fork, production);
                forks.push(fork);
                walk.lookaheads.remove_all(takes);
            }
        }
        let default = decision
            .default
            .filter(|_| walk.is_default || !walk.lookaheads.is_empty())
            .ok_or(None)?;
        self.take(walk, default);
        Ok(())
    }

    /// Moves a walk from its choice into a production.
    pub(super) fn take(&self, walk: &mut Walk, production: usize) {
        if let Node::Choice(id, starts) = &self.diagram.nodes[walk.node] {
            walk.decisions.push((self.first_productions[*id] + production) as u16);
            walk.power = walk.power.or(self.checked.bnf.production(*id, production).power);
            (walk.node, walk.length) = (starts[production], walk.length + 1);
        }
    }
}
