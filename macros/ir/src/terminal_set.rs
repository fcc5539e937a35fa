//! Sets of terminals.

use foretoken_core::format::{Id, TerminalBits, TerminalId};
use foretoken_model::graph;

/// A bit for each terminal below a bound. Sets that meet have the same bound.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct TerminalSet(Vec<u64>);

impl TerminalSet {
    /// The empty set.
    pub fn new(bound: usize) -> Self {
        Self(vec![0; bound.div_ceil(64)])
    }

    /// The set with these members.
    pub fn of(bound: usize, members: impl IntoIterator<Item = TerminalId>) -> Self {
        let mut set = Self::new(bound);
        for member in members {
            set.insert(member);
        }
        set
    }

    /// The set of every terminal.
    pub fn full(bound: usize) -> Self {
        let mut words = vec![u64::MAX; bound / 64];
        if !bound.is_multiple_of(64) {
            words.push((1 << (bound % 64)) - 1);
        }
        Self(words)
    }

    /// The same set with a greater bound.
    #[must_use]
    pub fn with_bound(mut self, bound: usize) -> Self {
        self.0.resize(bound.div_ceil(64), 0);
        self
    }

    /// Adds a member.
    pub fn insert(&mut self, member: TerminalId) {
        self.0[member.index() / 64] |= 1 << (member.0 % 64);
    }

    /// Takes a member out.
    pub fn remove(&mut self, member: TerminalId) {
        self.0[member.index() / 64] &= !(1 << (member.0 % 64));
    }

    /// Whether a terminal is a member.
    pub fn contains(&self, member: TerminalId) -> bool {
        self.0[member.index() / 64] >> (member.0 % 64) & 1 == 1
    }

    /// Whether it has no member.
    pub fn is_empty(&self) -> bool {
        self.0.iter().all(|&word| word == 0)
    }

    /// How many members it has.
    pub fn len(&self) -> usize {
        self.0.iter().map(|word| word.count_ones() as usize).sum()
    }

    /// Adds the members of `other`.
    pub fn add_all(&mut self, other: &Self) {
        self.combine(other, |a, b| a | b);
    }

    /// Takes out the members of `other`.
    pub fn remove_all(&mut self, other: &Self) {
        self.combine(other, |a, b| a & !b);
    }

    /// The members that `other` lacks.
    #[must_use]
    pub fn without(&self, other: &Self) -> Self {
        let mut rest = self.clone();
        rest.remove_all(other);
        rest
    }

    /// The members of both.
    #[must_use]
    pub fn intersection(&self, other: &Self) -> Self {
        let mut both = self.clone();
        both.combine(other, |a, b| a & b);
        both
    }

    /// Whether they share a member.
    pub fn meets(&self, other: &Self) -> bool {
        (0..self.0.len()).any(|index| self.0[index] & other.0[index] != 0)
    }

    /// The members, from the least.
    pub fn members(&self) -> Vec<TerminalId> {
        let mut members = Vec::new();
        for (index, mut word) in self.0.iter().copied().enumerate() {
            while word != 0 {
                members.push(TerminalId::new(index * 64 + word.trailing_zeros() as usize));
                word &= word - 1;
            }
        }
        members
    }

    /// Adds to each set those of all the nodes that its node reaches in a graph.
    pub fn close_over<N: Id>(edges: &[Vec<N>], sets: &mut [Self]) {
        for component in graph::components(edges) {
            let mut union = sets[component[0].index()].clone();
            for member in &component {
                union.add_all(&sets[member.index()]);
                for target in &edges[member.index()] {
                    union.add_all(&sets[target.index()]);
                }
            }
            for member in &component {
                sets[member.index()].clone_from(&union);
            }
        }
    }

    /// The set as the run-time reads it.
    pub fn to_bits(&self) -> TerminalBits {
        let mut bytes = Vec::new();
        for word in &self.0 {
            bytes.extend_from_slice(&word.to_le_bytes());
        }
        bytes.truncate(bytes.iter().rposition(|&byte| byte != 0).map_or(0, |last| last + 1));
        TerminalBits(bytes.into())
    }

    // A plain loop, because macros run unoptimised and this is their hottest one.
    fn combine(&mut self, other: &Self, operation: fn(u64, u64) -> u64) {
        let words = self.0.as_mut_slice();
        let other = other.0.as_slice();
        let mut index = 0;
        while index < words.len() {
            words[index] = operation(words[index], other[index]);
            index += 1;
        }
    }
}
