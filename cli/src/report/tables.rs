//! The sets and the LL(1) table.

use std::collections::BTreeMap;
use std::fmt::Write;

use anyhow::Result;
use foretoken_analysis::bnf::{NonterminalId, Symbol};
use foretoken_core::format::Id;

use super::{chips, text};
use crate::analyzed::AnalyzedGrammar;
use crate::cfg::{Cfg, EMPTY, Production, ProductionId};
use crate::ll::{self, CellGroup, Table};

/// A wider table is mostly empty cells, and reads better as a list.
const MAX_COLUMNS: usize = 24;

/// Where the name of a nonterminal links to.
pub struct Anchors {
    /// How many of the model's rules have a diagram. EBNF's helper rules have none.
    pub diagrams: usize,
}

/// The grammar as it was read: the numbered productions, with the terminals marked.
pub fn productions(cfg: &Cfg) -> Result<String> {
    let mut html = String::from("<ol class=\"productions\">\n");
    for (id, Production { head, body, .. }) in cfg.productions.iter().enumerate() {
        let symbol = |&shown: &Symbol| match shown {
            Symbol::Terminal(_) => chips(&[cfg.name(shown)]),
            Symbol::Nonterminal(_) => format!("{} ", text(cfg.name(shown))),
        };
        let body: String =
            if body.is_empty() { EMPTY.into() } else { body.iter().map(symbol).collect() };
        let name = text(&cfg.nonterminals[*head].name);
        writeln!(html, "<li id=\"production-{}\">{name} → {}", id + 1, body.trim_end())?;
    }
    html += "</ol>";
    for (_, rule) in cfg.rules() {
        if let Some(meaning) = &rule.meaning {
            let name = text(&rule.name);
            let meaning = text(meaning);
            writeln!(
                html,
                "<p class=\"helper\"><code>{name}</code> stands for <code>{meaning}</code></p>"
            )?;
        }
    }
    Ok(html)
}

pub fn sets(cfg: &Cfg, anchors: &Anchors) -> Result<String> {
    let mut html = String::from("<table><thead><tr><td><th>nullable<th>FIRST<th>FOLLOW</thead>\n");
    for (id, _) in cfg.rules() {
        let nullable = if cfg.sets.nullable[id] { "yes" } else { "no" };
        let first = chips(&cfg.first(id));
        let follow = chips(&cfg.follow(id));
        writeln!(
            html,
            "<tr>{}<td>{nullable}<td>{first}<td>{follow}",
            anchors.row_header(cfg, id, 1)
        )?;
    }
    Ok(html + "</table>")
}

/// A cell with several productions links to the entry for its group in `conflicts`.
pub fn parse_table(
    grammar: &AnalyzedGrammar,
    table: &Table,
    conflicts: &[CellGroup],
    anchors: &Anchors,
) -> Result<String> {
    let cfg = &grammar.table_cfg;
    let places: BTreeMap<&[ProductionId], usize> = conflicts
        .iter()
        .enumerate()
        .map(|(index, conflict)| (&conflict.productions[..], index))
        .collect();
    let cell = |id: NonterminalId, productions: &[ProductionId]| {
        let lines: Vec<String> = productions.iter().map(|&index| production(cfg, index)).collect();
        let class = if productions.len() > 1 && ll::is_settled(grammar, id) {
            "settled"
        } else {
            "conflict"
        };
        match places.get(productions) {
            Some(index) => format!(
                "<td class=\"{class}\"><a href=\"#cells-{index}\">{}</a>",
                lines.join("<br>")
            ),
            None => format!("<td>{}", lines.concat()),
        }
    };
    let mut html = String::from("<div class=\"wide\"><table><thead><tr><td>");
    if cfg.terminals.len() <= MAX_COLUMNS {
        cfg.columns()
            .try_for_each(|terminal| write!(html, "<th>{}", chips(&[&cfg.terminals[terminal]])))?;
        html += "</thead>";
        for (id, _) in cfg.rules() {
            write!(html, "\n<tr>{}", anchors.row_header(cfg, id, 1))?;
            for terminal in cfg.columns() {
                html += &cell(id, table.0[id].get(&terminal).map_or(&[], Vec::as_slice));
            }
        }
    } else {
        html += "<th>takes<th>when next is</thead>";
        for (id, _) in cfg.rules() {
            let groups = table.groups(id);
            let mut header = anchors.row_header(cfg, id, groups.len());
            for group in groups {
                let taken = cell(id, &group.productions);
                let next = chips(&group.lookaheads(cfg));
                write!(html, "\n<tr>{}{taken}<td>{next}", std::mem::take(&mut header))?;
            }
        }
    }
    Ok(html + "</table></div>")
}

pub fn production(cfg: &Cfg, id: ProductionId) -> String {
    format!("<code><small>{}</small> {}</code>", id + 1, text(&cfg.show(id)))
}

impl Anchors {
    fn row_header(&self, cfg: &Cfg, id: NonterminalId, rows: usize) -> String {
        let nonterminal = &cfg.nonterminals[id];
        let meaning =
            nonterminal.meaning.as_ref().map(|part| format!("<br><small>{}</small>", text(part)));
        let target = match nonterminal.rule.index() {
            rule if rule < self.diagrams => format!("rule-{rule}"),
            _ => format!("production-{}", nonterminal.productions[0] + 1),
        };
        format!(
            "<th scope=\"row\" rowspan=\"{rows}\"><a href=\"#{target}\">{}</a>{}</th>",
            text(&nonterminal.name),
            meaning.unwrap_or_default()
        )
    }
}
