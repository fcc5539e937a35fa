//! Jumps between points, as loops and blocks.
//!
//! Rust has no `goto`. A `break` is a jump forward, so each point's code follows a block that is
//! named for it and holds all the jumps to it. A `continue` is a jump back, so each cycle of
//! points is a loop. A cycle may be entered at several points, so the loop starts with a `match`
//! that leads to each. Those to which a jump back also goes through that `match` are its *heads*.
//! Without the jumps to them, it falls apart into smaller cycles, which are laid out in the same way.
//!
//! One loop around a `match` would be simpler. But the compiler must then assume that any row can
//! follow any other. As it is, it knows the heights of the stacks outside recursion, and keeps those values in registers.

use foretoken_core::format::Id;
use foretoken_model::graph::{components, reachable};
use proc_macro2::{Span, TokenStream};
use quote::quote;
use syn::Lifetime;

use super::flow::PointId;

/// A point or a loop, in a sequence of those.
struct Part {
    /// The point, or the first head of the loop.
    name: PointId,
    /// With how many parts before it its block starts. With none, it starts with the whole sequence.
    reach: Option<usize>,
    /// Its points to which something outside it jumps.
    entrances: Vec<PointId>,
    /// Empty unless it is a loop.
    body: Vec<Part>,
}

pub(super) struct Layout {
    parts: Vec<Part>,
    /// Each comes before those within it.
    loops: Vec<Loop>,
}

struct Loop {
    heads: Vec<PointId>,
    members: Vec<PointId>,
}

impl Layout {
    /// `edges` has the points to which each one jumps.
    pub(super) fn new(mut edges: Vec<Vec<PointId>>, start: PointId) -> Self {
        let is_reached = reachable(&edges, vec![start]);
        let mut members = Vec::new();
        for point in PointId::up_to(edges.len()) {
            // Each point is a loop of its own anyway.
            edges[point].retain(|&next| next != point && is_reached[point]);
            if is_reached[point] {
                members.push(point);
            }
        }
        let mut layout = Self { parts: Vec::new(), loops: Vec::new() };
        layout.parts = layout.arrange(&mut edges, &members);
        layout
    }

    /// Puts some points in an order in which each jump between them goes forward, or to a head.
    fn arrange(&mut self, edges: &mut [Vec<PointId>], points: &[PointId]) -> Vec<Part> {
        let mut parts = Vec::new();
        let mut groups = components(edges);
        groups.retain(|members| points.contains(&members[0]));
        groups.reverse();
        for (index, members) in groups.iter().enumerate() {
            let entrances = entrances(edges, members);
            let is_entered_at_start = PointId::up_to(edges.len())
                .any(|from| !points.contains(&from) && jumps_to(edges, from, members));
            let is_source =
                |group: &Vec<PointId>| group.iter().any(|&from| jumps_to(edges, from, members));
            let source =
                groups[..index].iter().position(is_source).filter(|_| !is_entered_at_start);
            let reach = source.map(|source| index - source);
            if let [name] = members[..] {
                parts.push(Part { name, reach, entrances, body: Vec::new() });
                continue;
            }
            let heads = heads(edges, members, &entrances);
            cut(edges, members, &heads);
            let name = heads[0];
            self.loops.push(Loop { heads, members: members.clone() });
            parts.push(Part { name, reach, entrances, body: self.arrange(edges, members) });
        }
        parts
    }

    /// All the code, given that of each point. It needs a variable `__head`.
    pub(super) fn code(&self, code_of: &dyn Fn(PointId) -> TokenStream) -> TokenStream {
        sequence(TokenStream::new(), &self.parts, code_of)
    }

    pub(super) fn jump(&self, from: PointId, to: PointId) -> TokenStream {
        if from == to {
            return again(to);
        }
        let PointId(number) = to;
        for Loop { heads, members } in &self.loops {
            if members.contains(&to) && !members.contains(&from) {
                let jump = forward_to_loop(heads[0]);
                return quote!({ __head = #number; #jump });
            }
            if heads.contains(&to) {
                let label = label("loop", heads[0]);
                return quote!({ __head = #number; continue #label });
            }
        }
        forward(to)
    }
}

fn jumps_to(edges: &[Vec<PointId>], from: PointId, points: &[PointId]) -> bool {
    edges[from].iter().any(|to| points.contains(to))
}

/// Those of some points to which any other point jumps.
fn entrances(edges: &[Vec<PointId>], points: &[PointId]) -> Vec<PointId> {
    let others = PointId::up_to(edges.len()).filter(|from| !points.contains(from));
    let entered: Vec<PointId> = others.flat_map(|from| &edges[from]).copied().collect();
    points.iter().copied().filter(|point| entered.contains(point)).collect()
}

/// Takes away the jumps from a cycle's members to its heads.
fn cut(edges: &mut [Vec<PointId>], members: &[PointId], heads: &[PointId]) {
    for &member in members {
        edges[member].retain(|next| !heads.contains(next));
    }
}

/// The entrances of a cycle, less each that can be reached with no `match`: because only jumps
/// forward are left to it, or because it is the only entrance of a smaller cycle.
fn heads(edges: &[Vec<PointId>], members: &[PointId], all: &[PointId]) -> Vec<PointId> {
    let mut heads = all.to_vec();
    for &entrance in all {
        // A loop needs one.
        if heads.len() == 1 {
            break;
        }
        let mut others = heads.clone();
        let mut rest = edges.to_vec();
        others.retain(|&head| head != entrance);
        cut(&mut rest, members, &others);
        let mut cycles = components(&rest);
        cycles.retain(|cycle| cycle.iter().any(|point| all.contains(point)));
        if cycles.iter().all(|cycle| entrances(&rest, cycle).len() <= 1) {
            heads = others;
        }
    }
    heads
}

/// `first` comes first, and jumps to one of the parts.
fn sequence(
    first: TokenStream,
    parts: &[Part],
    code_of: &dyn Fn(PointId) -> TokenStream,
) -> TokenStream {
    // The outermost statements so far, each with how many parts it holds. A block is
    // no longer than it must be, since tools recurse on the depth of the code.
    let mut statements = vec![(first, 0)];
    for Part { name, reach, entrances, body } in parts {
        let mut block = TokenStream::new();
        let mut held = 0;
        while reach.is_none_or(|reach| held < reach)
            && let Some((code, count)) = statements.pop()
        {
            block = quote!(#code #block);
            held += count;
        }
        let (before, start, code) = if body.is_empty() {
            (label("before", *name), label("point", *name), code_of(*name))
        } else {
            let mut arms = Vec::new();
            for &entrance @ PointId(number) in entrances.iter().rev() {
                let inner = body.iter().find(|part| part.entrances.contains(&entrance));
                let jump = match inner.filter(|part| !part.body.is_empty()) {
                    Some(inner) => forward_to_loop(inner.name),
                    None => forward(entrance),
                };
                arms.push((quote!(#number), jump));
            }
            let code = sequence(super::returns::choose(&quote!(__head), arms), body, code_of);
            (label("before_loop", *name), label("loop", *name), code)
        };
        statements.push((quote!(#before: { #block };), held));
        statements.push((quote!(#start: loop { #code };), 1));
    }
    let statements = statements.iter().map(|statement| &statement.0);
    quote!(#(#statements)*)
}

/// Goes back to the start of a point's own code.
pub(super) fn again(point: PointId) -> TokenStream {
    let label = label("point", point);
    quote!(continue #label)
}

fn forward(point: PointId) -> TokenStream {
    let label = label("before", point);
    quote!(break #label)
}

fn forward_to_loop(name: PointId) -> TokenStream {
    let label = label("before_loop", name);
    quote!(break #label)
}

fn label(name: &str, PointId(number): PointId) -> Lifetime {
    Lifetime::new(&format!("'{name}_{number}"), Span::call_site())
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The heads of each loop, for a graph that starts at point 0.
    fn loops(edges: &[&[u32]]) -> Vec<Vec<u32>> {
        let edges =
            edges.iter().map(|targets| targets.iter().copied().map(PointId).collect()).collect();
        let layout = Layout::new(edges, PointId(0));
        layout.loops.iter().map(|cycle| cycle.heads.iter().map(|head| head.0).collect()).collect()
    }

    #[test]
    fn the_only_entrance_of_an_inner_cycle_heads_a_loop_of_its_own() {
        // Both 1 and 2 are entered from 0. Without the jumps to 2, only 1 leads into the cycle of 1 and 3.
        assert_eq!(loops(&[&[1, 2], &[3], &[1], &[1, 2]]), [[2], [1]]);
    }

    #[test]
    fn an_entrance_with_only_jumps_forward_to_it_is_no_head() {
        assert_eq!(loops(&[&[1, 2], &[2], &[1]]), [[2]]);
    }

    #[test]
    fn entrances_that_stay_in_one_cycle_are_heads_together() {
        // Each two of these form a cycle, so only one can do without the `match`.
        assert_eq!(loops(&[&[1, 2, 3], &[2, 3], &[1, 3], &[1, 2]]), [[2, 3]]);
    }
}
