//! Asking what the machine would do, without changing it.
//!
//! A probe runs the table on a view of the stack. Where a decision peeks past
//! the tokens at hand, it tries every alternative that is still open.

use alloc::vec::Vec;

use super::Machine;
use crate::table::{END, Frame, MAX_LOOKAHEAD, NONE, Next, Op, Packed, Structure, Tables};

/// The most tokens that one probe adds to the pending ones.
const MAX_PROBED: usize = 3;

/// How the machine would take some tokens.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Verdict {
    Fits {
        /// The outermost labelled rule that the last token would start.
        label: Option<u16>,
        /// Whether the last token would close the innermost pair.
        closes: bool,
    },
    /// The last token is an operator that does not chain.
    Chains,
    Refused,
}

impl Verdict {
    fn fits(self) -> bool {
        matches!(self, Self::Fits { .. })
    }
}

/// Frames between two depths at which verdicts are remembered.
const STRIDE: usize = 32;
/// Verdicts kept at one depth.
const MEMO_WIDTH: usize = 64;

/// The tokens that were left, as a number.
type MemoKey = u128;

/// Verdicts of probes that returned through a given depth. Without them, a
/// contextual token above many rules that could all end would cost a walk down
/// the whole stack each time it is lexed.
#[derive(Clone, Default)]
pub(super) struct Memo(Vec<Vec<(MemoKey, Verdict)>>);

impl Memo {
    #[inline]
    pub(super) fn forget_above(&mut self, depth: usize) {
        if self.0.len() > depth / STRIDE {
            self.0.truncate(depth / STRIDE);
        }
    }

    fn get(&self, depth: usize, key: MemoKey) -> Option<Verdict> {
        let known = self.0.get(depth / STRIDE - 1)?;
        known.iter().find(|entry| entry.0 == key).map(|entry| entry.1)
    }

    fn insert(&mut self, depth: usize, key: MemoKey, verdict: Verdict) {
        while self.0.len() < depth / STRIDE {
            self.0.push(Vec::new());
        }
        let known = &mut self.0[depth / STRIDE - 1];
        if known.len() == MEMO_WIDTH {
            known.clear();
        }
        known.push((key, verdict));
    }
}

/// The machine's stack with frames popped and pushed.
#[derive(Clone)]
struct Probe<'a> {
    tables: &'static Tables,
    state: u16,
    below: &'a [Frame],
    above: Vec<Frame>,
    label: Option<u16>,
    /// If set, a fork takes not the first way that fits but the shortest.
    distances: Option<Packed>,
}

impl Machine {
    /// Whether some sentence has this terminal next.
    #[inline]
    pub(crate) fn accepts(&mut self, terminal: u16) -> bool {
        let cell = self.tables.lookup(self.state, terminal);
        (self.pending_len == 0 && self.tables.cells[usize::from(cell)].shifts)
            || self.accepts_all(&[terminal])
    }

    /// Whether some sentence goes on with these terminals, of which three count.
    pub(crate) fn accepts_all(&mut self, terminals: &[u16]) -> bool {
        self.judge(terminals).fits()
    }

    /// How the machine would take these terminals, of which three count.
    pub(crate) fn judge(&mut self, terminals: &[u16]) -> Verdict {
        let mut memo = core::mem::take(&mut self.memo);
        let verdict = self.probe(terminals, Some(&mut memo), None).0;
        self.memo = memo;
        verdict
    }

    /// The next terminal on a short way to the end of a sentence.
    pub(crate) fn closer(&self, structure: &Structure) -> u16 {
        let probe = self.probe(&[], None, Some(structure.distances)).1;
        let waiting = probe.below.iter().chain(&probe.above).rev().map(|frame| frame.state);
        let states = core::iter::once(probe.state).chain(waiting);
        let mut closers = states.map(|state| structure.closers.get(state.into()));
        closers.find(|&closer| closer != NONE).unwrap_or(END)
    }

    fn probe(
        &self,
        terminals: &[u16],
        memo: Option<&mut Memo>,
        distances: Option<Packed>,
    ) -> (Verdict, Probe<'_>) {
        let mut tokens = [END; MAX_LOOKAHEAD + MAX_PROBED];
        let mut len = 0;
        for terminal in self.pending_terminals().chain(terminals.iter().copied().take(MAX_PROBED)) {
            tokens[len] = terminal;
            len += 1;
        }
        let (tables, state) = (self.tables, self.state);
        let mut probe =
            Probe { tables, state, below: &self.frames, above: Vec::new(), label: None, distances };
        let verdict = match tokens[..len] {
            [] => Verdict::Fits { label: None, closes: false },
            [first, ..] => probe.run(tables.lookup(state, first), &tokens[..len], memo),
        };
        (verdict, probe)
    }
}

impl Probe<'_> {
    /// Runs from `cell` until all the tokens, at least one, are consumed.
    fn run(&mut self, mut cell: u16, mut tokens: &[u16], mut memo: Option<&mut Memo>) -> Verdict {
        let mut passed = Vec::new();
        let verdict = loop {
            let current = &self.tables.cells[usize::from(cell)];
            let closes = self.apply(self.tables.ops_of(current), &mut tokens);
            match current.next {
                Next::Goto(state) => self.state = state,
                Next::Return => {
                    let depth = self.below.len();
                    if let Some(memo) = &memo
                        && self.above.is_empty()
                        && depth >= STRIDE
                        && depth.is_multiple_of(STRIDE)
                        && !tokens.is_empty()
                    {
                        let key =
                            tokens.iter().fold(1, |key, &token| key << 16 | MemoKey::from(token));
                        match memo.get(depth, key) {
                            Some(verdict) => break verdict,
                            None => passed.push((depth, key)),
                        }
                    }
                    match self.pop() {
                        Some(frame) => self.state = frame.state,
                        None => break Verdict::Refused,
                    }
                }
                Next::Accept => tokens = &[],
                Next::Refuse => break Verdict::Refused,
                Next::Guard { power, cell: taken } => {
                    cell = match self.above.last().or(self.below.last()) {
                        Some(frame) if frame.would_chain(power) => break Verdict::Chains,
                        Some(frame) if power < frame.floor => {
                            self.tables.rows[usize::from(self.state)].default
                        }
                        _ => taken,
                    };
                    continue;
                }
                Next::Peek { distance, row } => match tokens.get(usize::from(distance)) {
                    Some(&ahead) => {
                        cell = self.tables.lookup(row, ahead);
                        continue;
                    }
                    None => break self.fork(row, tokens, memo.as_deref_mut()),
                },
            }
            match tokens.first() {
                Some(&next) => cell = self.tables.lookup(self.state, next),
                None => break Verdict::Fits { label: self.label, closes },
            }
        };
        if let Some(memo) = memo {
            for (depth, key) in passed {
                memo.insert(depth, key, verdict);
            }
        }
        verdict
    }

    /// Returns whether the ops close a pair.
    fn apply(&mut self, ops: &[Op], tokens: &mut &[u16]) -> bool {
        let mut closes = false;
        for op in ops {
            match (*op, *tokens) {
                (Op::Push(frame), _) => self.above.push(frame),
                (Op::Shift, [_, rest @ ..]) => *tokens = rest,
                (Op::Enter(label), &[last])
                    if self.tables.labels[usize::from(label)].first.contains(last) =>
                {
                    self.label = self.label.or(Some(label));
                }
                (Op::Close, _) => closes = true,
                _ => {}
            }
        }
        closes
    }

    /// Tries each cell in the row of a token that is not known yet.
    fn fork(&mut self, row: u16, tokens: &[u16], mut memo: Option<&mut Memo>) -> Verdict {
        let mut tried = Vec::new();
        let (mut verdict, mut best) = (Verdict::Refused, None::<Self>);
        for terminal in self.tables.significant() {
            let cell = self.tables.lookup(row, terminal);
            if tried.contains(&cell) || (best.is_some() && self.distances.is_none()) {
                continue;
            }
            tried.push(cell);
            let mut branch = self.clone();
            match branch.run(cell, tokens, memo.as_deref_mut()) {
                Verdict::Refused => {}
                Verdict::Chains if best.is_none() => verdict = Verdict::Chains,
                Verdict::Chains => {}
                _ if best
                    .as_ref()
                    .is_some_and(|best| best.distance(&branch) <= branch.distance(best)) => {}
                fits => (verdict, best) = (fits, Some(branch)),
            }
        }
        if let Some(best) = best {
            *self = best;
        }
        verdict
    }

    /// The fewest tokens to the end, leaving out the frames that `other` has too.
    fn distance(&self, other: &Self) -> usize {
        let own = self.below.iter().skip(other.below.len()).chain(&self.above);
        let states = own.map(|frame| frame.state).chain([self.state]);
        self.distances.map_or(0, |distances| {
            states.map(|state| usize::from(distances.get(state.into()))).sum()
        })
    }

    fn pop(&mut self) -> Option<Frame> {
        self.above.pop().or_else(|| self.below.split_off_last().copied())
    }
}
