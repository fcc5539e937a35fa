//! Jumps between points, as loops and blocks.
//!
//! Rust has no `goto`. A `break` is a jump forward, so each point's code follows a block that is
//! named for it and holds all the jumps to it. A `continue` is a jump back, so each cycle of
//! points is a loop. The points at which a cycle is entered are its *heads*. Without the jumps
//! to those, it falls apart into smaller cycles, which are laid out in the same way.
//!
//! One loop around a `match` would be simpler. But the compiler must then assume that any row can
//! follow any other. As it is, it knows the heights of the stacks outside recursion, and keeps those values in registers.

use foretoken_analysis::graph::{components, reachable};
use foretoken_analysis::model::lists::VecExt;
use foretoken_core::format::Id;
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
    heads: Vec<PointId>,
    /// Empty unless it is a loop.
    body: Vec<Part>,
}

pub(super) struct Layout {
    parts: Vec<Part>,
    /// By point: the loop of which it is a head, if any.
    loops: Vec<Option<Cycle>>,
}

#[derive(Clone)]
struct Cycle {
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
            edges[point].keep(|&next| next != point && is_reached[point]);
            if is_reached[point] {
                members.push(point);
            }
        }
        let mut layout = Self { parts: Vec::new(), loops: vec![None; edges.len()] };
        layout.parts = layout.arrange(&mut edges, &members);
        layout
    }

    /// Puts some points in an order in which each jump between them goes forward, or to a head.
    fn arrange(&mut self, edges: &mut [Vec<PointId>], points: &[PointId]) -> Vec<Part> {
        let (mut parts, mut groups) = (Vec::new(), components(edges));
        groups.keep(|members| points.contains(&members[0]));
        groups.reverse();
        for (index, members) in groups.iter().enumerate() {
            let enters =
                |from: PointId, to: &PointId| !members.contains(&from) && edges[from].contains(to);
            let mut heads = members.clone();
            heads.keep(|to| PointId::up_to(edges.len()).any(|from| enters(from, to)));
            let is_source = |group: &Vec<PointId>| {
                group.iter().any(|&from| heads.iter().any(|to| enters(from, to)))
            };
            let reach = groups[..index].iter().position(is_source).map(|source| index - source);
            if let [name] = members[..] {
                parts.push(Part { name, reach, heads, body: Vec::new() });
                continue;
            }
            for &member in members {
                edges[member].keep(|next| !heads.contains(next));
            }
            for &head in &heads {
                self.loops[head] = Some(Cycle { heads: heads.clone(), members: members.clone() });
            }
            parts.push(Part { name: heads[0], reach, heads, body: self.arrange(edges, members) });
        }
        parts
    }

    /// All the code, given that of each point. It needs a variable `__head`.
    pub(super) fn code(&self, code_of: &dyn Fn(PointId) -> TokenStream) -> TokenStream {
        sequence(TokenStream::new(), &self.parts, code_of)
    }

    pub(super) fn jump(&self, from: PointId, to: PointId) -> TokenStream {
        let jump = match &self.loops[to] {
            _ if from == to => return again(to),
            None => return forward(to),
            Some(cycle) if cycle.members.contains(&from) => {
                let label = label("loop", cycle.heads[0]);
                quote!(continue #label)
            }
            Some(cycle) => {
                let label = label("before_loop", cycle.heads[0]);
                quote!(break #label)
            }
        };
        let PointId(head) = to;
        quote!({ __head = #head; #jump })
    }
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
    for Part { name, reach, heads, body } in parts {
        let (mut block, mut held) = (TokenStream::new(), 0);
        while reach.is_none_or(|reach| held < reach)
            && let Some((code, count)) = statements.pop()
        {
            (block, held) = (quote!(#code #block), held + count);
        }
        let (before, own, code) = if body.is_empty() {
            (label("before", *name), label("point", *name), code_of(*name))
        } else {
            let others = heads[1..].iter().map(|&head @ PointId(number)| {
                let jump = forward(head);
                quote!(#number => #jump,)
            });
            let first = forward(*name);
            let code = sequence(quote!(match __head { #(#others)* _ => #first }), body, code_of);
            (label("before_loop", *name), label("loop", *name), code)
        };
        statements.push((quote!(#before: { #block };), held));
        statements.push((quote!(#own: loop { #code };), 1));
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

fn label(name: &str, PointId(number): PointId) -> Lifetime {
    Lifetime::new(&format!("'{name}_{number}"), Span::call_site())
}
