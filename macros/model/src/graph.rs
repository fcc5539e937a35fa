//! Graph algorithms that several stages share. None of them recurses.
//!
//! A graph is a list of the targets of each node's edges.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use foretoken_core::format::Id;

/// The strongly connected components, each after all that it reaches (Tarjan).
pub fn components<N: Id>(edges: &[Vec<N>]) -> Vec<Vec<N>> {
    const UNSEEN: usize = usize::MAX;
    const DONE: usize = usize::MAX - 1;
    // For a node on `open`, the least position there that it is known to reach.
    let mut low = vec![UNSEEN; edges.len()];
    let mut open = Vec::new();
    let mut components = Vec::new();
    for root in 0..edges.len() {
        if low[root] != UNSEEN {
            continue;
        }
        let mut path = vec![(root, open.len(), 0)];
        low[root] = open.len();
        open.push(N::new(root));
        while let Some((node, position, next_edge)) = path.last_mut() {
            let node = *node;
            match edges[node].get(*next_edge) {
                Some(&target) if low[target.index()] == UNSEEN => {
                    low[target.index()] = open.len();
                    path.push((target.index(), open.len(), 0));
                    open.push(target);
                }
                Some(&target) => {
                    low[node] = low[node].min(low[target.index()]);
                    *next_edge += 1;
                }
                None => {
                    if low[node] == *position {
                        let component = open.split_off(*position);
                        for member in &component {
                            low[member.index()] = DONE;
                        }
                        components.push(component);
                    }
                    path.pop();
                }
            }
        }
    }
    components
}

/// For each node, the number of its strongly connected component.
pub fn component_numbers<N: Id>(edges: &[Vec<N>]) -> Vec<usize> {
    let mut numbers = vec![0; edges.len()];
    for (number, members) in components(edges).iter().enumerate() {
        for member in members {
            numbers[member.index()] = number;
        }
    }
    numbers
}

/// The components that hold a cycle, each sorted.
pub fn cyclic_components<N: Id>(edges: &[Vec<N>]) -> Vec<Vec<N>> {
    let mut cyclic = components(edges);
    cyclic.retain(|members| members.len() > 1 || edges[members[0].index()].contains(&members[0]));
    for members in &mut cyclic {
        members.sort_unstable();
        members.dedup();
    }
    cyclic
}

/// For each node, whether a root reaches it.
pub fn reachable<N: Id>(edges: &[Vec<N>], mut roots: Vec<N>) -> Vec<bool> {
    let mut reached = vec![false; edges.len()];
    while let Some(node) = roots.pop() {
        if !std::mem::replace(&mut reached[node.index()], true) {
            roots.extend_from_slice(&edges[node.index()]);
        }
    }
    reached
}

/// The same edges, backwards.
pub fn reversed<N: Id>(edges: &[Vec<N>]) -> Vec<Vec<N>> {
    let mut reversed = vec![Vec::new(); edges.len()];
    for (source, targets) in N::enumerate(edges) {
        for target in targets {
            reversed[target.index()].push(source);
        }
    }
    reversed
}

/// A way to reach `node` at a total `cost`, with a note of how.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Route<N, Via> {
    /// What the whole way costs.
    pub cost: u64,
    /// Where it ends.
    pub node: N,
    /// The note.
    pub via: Via,
}

/// Hears of each route as it is settled, and adds the routes that it opens.
type Extend<'a, R> = &'a mut dyn FnMut(R, &mut Vec<R>);

/// The cheapest route to each node (Dijkstra).
pub fn cheapest<N: Id, Via: Copy + Ord>(
    count: usize,
    mut routes: Vec<Route<N, Via>>,
    extend: Extend<'_, Route<N, Via>>,
) -> Vec<Option<Route<N, Via>>> {
    let mut settled = vec![None; count];
    let mut queue = BinaryHeap::new();
    loop {
        while let Some(route) = routes.pop() {
            if settled[route.node.index()].is_none() {
                queue.push(Reverse(route));
            }
        }
        let Some(Reverse(route)) = queue.pop() else { return settled };
        if settled[route.node.index()].is_none() {
            settled[route.node.index()] = Some(route);
            extend(route, &mut routes);
        }
    }
}

/// Disjoint sets of numbers.
pub struct UnionFind(Vec<usize>);

impl UnionFind {
    /// Each number below `count` is a set of its own.
    pub fn new(count: usize) -> Self {
        Self((0..count).collect::<Vec<_>>())
    }

    /// The least member of a number's set.
    pub fn find(&mut self, mut member: usize) -> usize {
        while self.0[member] != member {
            self.0[member] = self.0[self.0[member]];
            member = self.0[member];
        }
        member
    }

    /// Makes one set of those of two numbers.
    pub fn join(&mut self, a: usize, b: usize) {
        let a = self.find(a);
        let b = self.find(b);
        self.0[a.max(b)] = a.min(b);
    }
}
