//! Which values are built, and where the start of a span is remembered.
//!
//! ```text
//! call: Call = f:NAME "(" args:list ")" ("!" note)? span:@span => { … };
//! ```
//!
//! The action binds `f` and `args`, so those two *uses* are needed. A needed use
//! of a rule means that the rule's value must be *built*, which needs the uses
//! that its default value is made of, and so on down. Nothing needs `("!" note)?`,
//! so no `Option` is made for it. The action of `note` still runs, and its value
//! is dropped at once.
//!
//! `@span` needs to know where `call` began, so the parser makes a *mark*, a
//! note of the offset, before NAME. Marks flow down too. In `a:e "+" b:e`, the
//! left operand is parsed before anyone knows that a `+` will follow, so it has
//! no step of its own to put a mark before: its use is *dissolved*. Then every
//! `e` must leave the mark of its own start behind, in case it is wanted.
//!
//! Both are questions of reachability, in a graph with a node for each use and
//! each nonterminal. Uses that a rewrite has merged into one step share their needs.

use foretoken_core::format::Id;
use foretoken_ir::signatures::{Signatures, Value};
use foretoken_model::graph::{self, UnionFind};

use crate::bnf::{Bnf, Meaning, NonterminalId, Reduction, Symbol, UseId};

pub(super) struct Needs {
    /// By use: whether its value is needed.
    pub(super) is_used: Vec<bool>,
    /// By nonterminal: whether its value is built.
    pub(super) is_built: Vec<bool>,
    /// By use: whether its start is needed.
    pub(super) is_marked: Vec<bool>,
    /// By nonterminal: whether it leaves the mark of its own start, because
    /// somewhere there is no step before it at which to make one.
    pub(super) leaves_mark: Vec<bool>,
    /// By use: whether it, or one merged with it, is dissolved.
    pub(super) is_dissolved: Vec<bool>,
    /// By use: whether it is merged with another.
    pub(super) is_merged: Vec<bool>,
}

impl Needs {
    pub(super) fn new(bnf: &Bnf, signatures: &Signatures) -> Self {
        // Both needs are reachability in a graph of the uses and then the nonterminals.
        let node = |nonterminal: NonterminalId| bnf.uses.len() + nonterminal.index();
        let mut merges = vec![Vec::new(); node(bnf.next_id())];
        let mut classes = UnionFind::new(bnf.uses.len());
        for &(a, b) in &bnf.merged {
            classes.join(a.index(), b.index());
        }
        for usage in 0..bnf.uses.len() {
            let class = classes.find(usage);
            if class != usage {
                merges[class].push(usage);
                merges[usage].push(class);
            }
        }
        let is_merged: Vec<_> = merges.iter().map(|others| !others.is_empty()).collect();
        let is_dissolved = graph::reachable(
            &merges,
            (0..bnf.uses.len()).filter(|&usage| bnf.uses[usage].is_dissolved).collect::<Vec<_>>(),
        );

        let mut values = merges.clone();
        let mut marks = merges;
        for (usage, source) in bnf.uses.iter().enumerate() {
            if let Symbol::Nonterminal(id) = source.symbol {
                values[usage].push(node(id));
                if is_dissolved[usage] {
                    marks[usage].push(node(id));
                }
            }
        }
        // One twin leaves its value and its mark where the other's reduction looks for them.
        for &(a, b) in &bnf.twins {
            for graph in &mut [&mut values, &mut marks] {
                graph[node(a)].push(node(b));
                graph[node(b)].push(node(a));
            }
        }
        let mut value_roots: Vec<_> = bnf.entries.iter().map(|&entry| node(entry)).collect();
        for reduction in &bnf.reductions {
            let has_effect =
                matches!(&reduction.meaning, Meaning::Value(value) if signatures.has_effect(value));
            let needed =
                if has_effect { &mut value_roots } else { &mut values[node(reduction.head)] };
            for usage in &ingredients(reduction) {
                needed.push(usage.index());
            }
            if let Some(first) = reduction.operands.first() {
                marks[node(reduction.head)].push(first.index());
            }
        }
        let mut is_used = graph::reachable(&values, value_roots);
        let is_built = is_used.split_off(bnf.uses.len());

        let mut mark_roots = Vec::new();
        for reduction in &bnf.reductions {
            if let Some(first) = reduction.operands.first()
                && needs_span(reduction, signatures, &is_built)
                && !is_one_token(bnf, reduction)
            {
                mark_roots.push(first.index());
            }
        }
        let mut is_marked = graph::reachable(&marks, mark_roots);
        let leaves_mark = is_marked.split_off(bnf.uses.len());
        Self { is_used, is_built, is_marked, leaves_mark, is_dissolved, is_merged }
    }
}

/// The operands that a reduction's value is made of.
fn ingredients(reduction: &Reduction) -> Vec<UseId> {
    match &reduction.meaning {
        Meaning::Value(value) => {
            let mut used = Vec::new();
            value.visit(&mut |part| {
                if let Value::Operand(index) = *part {
                    used.push(reduction.operands[index]);
                }
            });
            used
        }
        Meaning::Separator => vec![reduction.operands[0]],
        Meaning::NonEmpty | Meaning::FirstItem | Meaning::Append(_) | Meaning::EndList { .. } => {
            reduction.operands.clone()
        }
    }
}

pub(super) fn needs_span(
    reduction: &Reduction,
    signatures: &Signatures,
    is_built: &[bool],
) -> bool {
    let Meaning::Value(value) = &reduction.meaning else { return false };
    let mut needs = signatures.is_fallible(value);
    if is_built[reduction.head] || signatures.has_effect(value) {
        value.visit(&mut |part| needs |= matches!(part, Value::Span | Value::Text));
    }
    needs
}

/// Whether the reduction's span is that of the last token, so needs no mark.
pub(super) fn is_one_token(bnf: &Bnf, reduction: &Reduction) -> bool {
    matches!(reduction.operands[..], [only] if matches!(bnf.uses[only].symbol, Symbol::Terminal(_)))
}
