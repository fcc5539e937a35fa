//! Parse trees, kept flat so that no depth can overflow the stack.

use foretoken_analysis::bnf::{Role, Symbol};

use super::Run;
use super::run::show_token;
use crate::analyzed::AnalyzedGrammar;
use crate::cfg::{EMPTY, ProductionId, nonterminals_in};
use crate::page::printable;

/// Deeper nodes show their depth as a number.
const MAX_INDENT: usize = 40;

/// Nodes in document order.
#[derive(Debug, Default, PartialEq, Eq)]
pub struct Tree(Vec<Node>);

#[derive(Debug, PartialEq, Eq)]
struct Node {
    depth: usize,
    label: String,
    is_rule: bool,
}

/// A line of a tree that is drawn in text.
pub struct Row<'a> {
    /// The branches that lead to the node.
    pub rails: String,
    pub label: &'a str,
    pub is_token: bool,
}

impl Tree {
    /// As in the machine's own tree, groups and lists are no nodes.
    pub fn of_run(run: &Run<'_>, grammar: &AnalyzedGrammar) -> Self {
        let model = grammar.model();
        let terminals = &grammar.plain.terminals.all;
        let cfg = run.cfg;
        let mut tree = Self::default();
        let mut productions = leftmost(run).into_iter();
        let mut texts = run.tokens.iter();
        let mut pending = vec![(Symbol::Nonterminal(cfg.start), 0)];
        while let Some((symbol, mut depth)) = pending.pop() {
            match symbol {
                Symbol::Terminal(id) => tree.add_token(
                    depth,
                    &terminals[id].name,
                    texts.next().map_or("", String::as_str),
                ),
                Symbol::Nonterminal(id) => {
                    if cfg.nonterminals[id].role == Role::Rule {
                        tree.add_rule(depth, &model.rules[cfg.nonterminals[id].rule].name.text);
                        depth += 1;
                    }
                    let body = productions
                        .next()
                        .into_iter()
                        .flat_map(|production| &cfg.productions[production].body);
                    pending.extend(body.rev().map(|&child| (child, depth)));
                }
            }
        }
        tree
    }

    pub(super) fn add_rule(&mut self, depth: usize, name: &str) {
        self.0.push(Node { depth, label: printable(name), is_rule: true });
    }

    pub(super) fn add_token(&mut self, depth: usize, name: &str, text: &str) {
        let label =
            if name == text { show_token(text) } else { format!("{} {text:?}", printable(name)) };
        self.0.push(Node { depth, label, is_rule: false });
    }

    /// A row for each node, and one for the ε under each empty rule.
    pub fn rows(&self) -> Vec<Row<'_>> {
        let row = |label, is_token| Row { rails: String::new(), label, is_token };
        let mut rows = Vec::new();
        for (index, node) in self.0.iter().enumerate() {
            rows.push((node.depth, row(node.label.as_str(), !node.is_rule)));
            if node.is_rule && self.0.get(index + 1).is_none_or(|next| next.depth <= node.depth) {
                rows.push((node.depth + 1, row(EMPTY, false)));
            }
        }
        // Going backwards, it is known at each depth whether a sibling is still to come.
        let mut has_sibling = Vec::new();
        for &mut (depth, ref mut row) in rows.iter_mut().rev() {
            has_sibling.resize(depth + 1, false);
            let above = has_sibling[..depth.min(MAX_INDENT)].iter().skip(1);
            let rails: String = above.map(|&has| if has { "│  " } else { "   " }).collect();
            row.rails = match (depth, std::mem::replace(&mut has_sibling[depth], true)) {
                (0, _) => String::new(),
                _ if depth > MAX_INDENT => format!("{rails}[{depth}] "),
                (_, true) => format!("{rails}├─ "),
                (_, false) => format!("{rails}└─ "),
            };
        }
        rows.into_iter().map(|(_, row)| row).collect()
    }

    pub fn lines(&self) -> Vec<String> {
        self.rows().into_iter().map(|row| row.rails + row.label).collect()
    }
}

/// The productions of a run's tree, in the order of its leftmost derivation.
fn leftmost(run: &Run<'_>) -> Vec<ProductionId> {
    let mut derivation = run.derivation();
    if !run.is_bottom_up() {
        return derivation;
    }
    derivation.reverse();
    let mut children = Vec::<Vec<usize>>::new();
    let mut roots = Vec::new();
    for (node, &production) in derivation.iter().enumerate() {
        let count = nonterminals_in(&run.cfg.productions[production].body).count();
        children.push(roots.split_off(roots.len() - count));
        roots.push(node);
    }
    let mut order = Vec::new();
    while let Some(node) = roots.pop() {
        order.push(derivation[node]);
        roots.extend(children[node].iter().rev());
    }
    order
}
