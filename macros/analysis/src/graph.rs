//! Graph algorithms that several stages share. None of them recurses.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use crate::BitSet;

/// The strongly connected components, each after all that it reaches (Tarjan).
pub(crate) fn components(edges: &[Vec<usize>]) -> Vec<Vec<usize>> {
    const UNSEEN: usize = usize::MAX;
    const DONE: usize = usize::MAX - 1;
    // For a node on `open`, the least position there that it is known to reach.
    let mut low = vec![UNSEEN; edges.len()];
    let (mut open, mut components) = (Vec::new(), Vec::new());
    for root in 0..edges.len() {
        if low[root] != UNSEEN {
            continue;
        }
        let mut path = vec![(root, open.len(), 0)];
        low[root] = open.len();
        open.push(root);
        while let Some((node, position, next_edge)) = path.last_mut() {
            let node = *node;
            match edges[node].get(*next_edge) {
                Some(&target) if low[target] == UNSEEN => {
                    low[target] = open.len();
                    path.push((target, open.len(), 0));
                    open.push(target);
                }
                Some(&target) => {
                    low[node] = low[node].min(low[target]);
                    *next_edge += 1;
                }
                None => {
                    if low[node] == *position {
                        let component = open.split_off(*position);
                        component.iter().for_each(|&member| low[member] = DONE);
                        components.push(component);
                    }
                    path.pop();
                }
            }
        }
    }
    components
}

/// The components that hold a cycle, each sorted.
pub(crate) fn cyclic_components(edges: &[Vec<usize>]) -> Vec<Vec<usize>> {
    let mut cyclic = components(edges);
    cyclic.retain(|component| component.len() > 1 || edges[component[0]].contains(&component[0]));
    cyclic.iter_mut().for_each(|component| component.sort_unstable());
    cyclic
}

/// Adds to each set those of all the nodes that its node reaches.
pub(crate) fn close_over(edges: &[Vec<usize>], sets: &mut [BitSet]) {
    for component in components(edges) {
        let mut union = sets[component[0]].clone();
        for &member in &component {
            union.add_all(&sets[member]);
            edges[member].iter().for_each(|&target| union.add_all(&sets[target]));
        }
        component.iter().for_each(|&member| sets[member].clone_from(&union));
    }
}

/// For each node, whether a root reaches it.
pub(crate) fn reachable(edges: &[Vec<usize>], mut roots: Vec<usize>) -> Vec<bool> {
    let mut reached = vec![false; edges.len()];
    while let Some(node) = roots.pop() {
        if !std::mem::replace(&mut reached[node], true) {
            roots.extend_from_slice(&edges[node]);
        }
    }
    reached
}

/// The same edges, backwards.
pub(crate) fn reversed(edges: &[Vec<usize>]) -> Vec<Vec<usize>> {
    let mut reversed = vec![Vec::new(); edges.len()];
    for (source, targets) in edges.iter().enumerate() {
        targets.iter().for_each(|&target| reversed[target].push(source));
    }
    reversed
}

/// A way to reach `node` at a total `cost`, with a note of how.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Route {
    pub(crate) cost: u64,
    pub(crate) node: usize,
    pub(crate) via: [usize; 3],
}

/// The cheapest route to each node (Dijkstra). `extend` hears of each one as it
/// is settled, and adds the routes that it opens.
pub(crate) fn cheapest(
    count: usize,
    mut routes: Vec<Route>,
    extend: &mut dyn FnMut(Route, &mut Vec<Route>),
) -> Vec<Option<Route>> {
    let mut settled = vec![None; count];
    let mut queue = BinaryHeap::new();
    loop {
        queue.extend(routes.drain(..).filter(|route| settled[route.node].is_none()).map(Reverse));
        let Some(Reverse(route)) = queue.pop() else { return settled };
        if settled[route.node].is_none() {
            settled[route.node] = Some(route);
            extend(route, &mut routes);
        }
    }
}

/// Disjoint sets of numbers.
pub(crate) struct UnionFind(Vec<usize>);

impl UnionFind {
    pub(crate) fn new(count: usize) -> Self {
        Self((0..count).collect())
    }

    /// The least member of a number's set.
    pub(crate) fn find(&mut self, mut member: usize) -> usize {
        while self.0[member] != member {
            self.0[member] = self.0[self.0[member]];
            member = self.0[member];
        }
        member
    }

    pub(crate) fn join(&mut self, a: usize, b: usize) {
        let (a, b) = (self.find(a), self.find(b));
        self.0[a.max(b)] = a.min(b);
    }
}
