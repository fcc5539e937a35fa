//! Graphs in Graphviz's language.

use anyhow::Result;
use clap::ValueEnum;
use foretoken_analysis::bnf::Symbol;

use super::diagram::{self, Diagram};
use crate::analyzed::AnalyzedGrammar;
use crate::cfg::{Cfg, EMPTY};
use crate::lr::{Automaton, Method};

#[derive(Clone, Copy, ValueEnum)]
pub enum Graph {
    /// A transition diagram for each rule, with a path for each production
    Plain,
    /// Transition diagrams with loops for tail recursion, and equal states merged
    Simplified,
    /// The LR(0) automaton
    Lr,
}

pub fn write(grammar: &AnalyzedGrammar, which: Graph) -> Result<String> {
    grammar.note_ignored_attributes();
    let cfg = &grammar.plain_cfg;
    let lines = match which {
        Graph::Plain => transition_diagrams(cfg, &diagram::plain(cfg)),
        Graph::Simplified => transition_diagrams(cfg, &diagram::simplified(cfg)),
        Graph::Lr => lr_automaton(cfg, &Automaton::new(cfg)?),
    };
    let body: String = lines.iter().map(|line| format!("    {line}\n")).collect();
    Ok(format!("digraph grammar {{\n    rankdir=LR;\n{body}}}\n"))
}

fn transition_diagrams(cfg: &Cfg, diagrams: &[Diagram]) -> Vec<String> {
    let mut lines =
        vec!["node [shape=circle, width=0.35, fixedsize=true, fontsize=11];".to_string()];
    // Graphviz stacks the parts of a graph from the bottom up.
    for Diagram { rule, is_final, edges } in diagrams.iter().rev() {
        let name = escape(&cfg.nonterminals[*rule].name);
        let rule = rule.0;
        lines.push(format!(
            "r{rule} [shape=plaintext, fixedsize=false, fontsize=16, label=\"{name}\"];"
        ));
        lines.push(format!("r{rule} -> r{rule}_0;"));
        for (state, &is_final) in is_final.iter().enumerate() {
            let shape = if is_final { ", shape=doublecircle" } else { "" };
            lines.push(format!("r{rule}_{state} [label=\"{state}\"{shape}];"));
        }
        for &(from, symbol, to) in edges {
            lines.push(format!("r{rule}_{from} -> r{rule}_{to} [{}];", edge_label(cfg, symbol)));
        }
    }
    lines
}

/// States with an SLR(1) conflict are red, and those with only an LR(0) conflict orange.
fn lr_automaton(cfg: &Cfg, automaton: &Automaton) -> Vec<String> {
    let mut colors = vec!["black"; automaton.states.len()];
    for (method, color) in [(Method::Lr0, "darkorange"), (Method::Slr1, "red")] {
        automaton.conflicts(cfg, method).iter().for_each(|conflict| colors[conflict.state] = color);
    }
    let mut lines = vec!["node [shape=box, style=rounded, fontname=monospace];".to_string()];
    for (id, state) in automaton.states.iter().enumerate() {
        let items = state.items.iter().map(|&item| escape(&automaton.show(cfg, item)) + "\\l");
        // Graphviz limits the length of one string, but joins any number.
        let items: String = items.map(|item| format!(" + \"{item}\"")).collect();
        lines.push(format!("s{id} [color={}, label=\"{id}\\n\"{items}];", colors[id]));
        for (&symbol, target) in &state.transitions {
            lines.push(format!("s{id} -> s{target} [{}];", edge_label(cfg, Some(symbol))));
        }
        if state.accepts {
            lines.push(format!("accept [shape=plaintext]; s{id} -> accept [label=\"$\"];"));
        }
    }
    lines
}

fn edge_label(cfg: &Cfg, symbol: Option<Symbol>) -> String {
    let font =
        if matches!(symbol, Some(Symbol::Terminal(_))) { "monospace" } else { "Times-Italic" };
    format!(
        "label=\"{}\", fontname=\"{font}\"",
        escape(symbol.map_or(EMPTY, |symbol| cfg.name(symbol)))
    )
}

/// In a label, Graphviz reads backslash escapes and HTML entities.
fn escape(text: &str) -> String {
    text.replace('\\', "\\\\").replace('"', "\\\"").replace('&', "&amp;")
}
