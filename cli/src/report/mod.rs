//! The report: one HTML page that needs no other file. The playground shows its sections in tabs.
//!
//! Every name and text of the user's passes through [`text`], or reaches the
//! script as JSON and the page as `textContent`.

mod conflicts;
mod diagrams;
mod messages;
mod stepper;
mod tables;

use std::borrow::Cow;
use std::fmt::Write;

use anyhow::Result;
use foretoken_analysis::model::Grammar;
pub use messages::explanation;
use stepper::MAX_STEPS;
pub use stepper::Trace;

use crate::analyzed::AnalyzedGrammar;
use crate::engine::{Row, Tree};
use crate::ll::{CellGroup, Table, class};
use crate::page::{counted, printable};

/// The page may load nothing, whatever a grammar holds.
const POLICY: &str = "default-src 'none'; style-src 'unsafe-inline'; script-src 'unsafe-inline'";

/// A deeper or longer tree is for `foretoken parse --tree`.
const MAX_TREE_ROWS: usize = 5000;

#[derive(Clone, Copy)]
pub enum Section {
    Warnings,
    Grammar,
    Class,
    Trace,
    Rules,
    Sets,
    Table,
    Conflicts,
}

impl Section {
    const ALL: [Self; 8] = [
        Self::Warnings,
        Self::Grammar,
        Self::Class,
        Self::Trace,
        Self::Rules,
        Self::Sets,
        Self::Table,
        Self::Conflicts,
    ];

    fn id_and_title(self) -> (&'static str, &'static str) {
        match self {
            Self::Warnings => ("warnings", "Warnings"),
            Self::Grammar => ("grammar", "Grammar"),
            Self::Class => ("class", "Class"),
            Self::Trace => ("trace", "Trace"),
            Self::Rules => ("rules", "Rules"),
            Self::Sets => ("sets", "Sets"),
            Self::Table => ("table", "LL(1) table"),
            Self::Conflicts => ("conflicts", "Conflicts"),
        }
    }
}

pub struct Report<'a> {
    grammar: &'a AnalyzedGrammar,
    trace: Option<&'a Trace<'a>>,
    written: Grammar,
    table: Table,
    conflicts: Vec<CellGroup>,
}

impl<'a> Report<'a> {
    pub fn new(grammar: &'a AnalyzedGrammar, trace: Option<&'a Trace<'a>>) -> Self {
        let table = Table::new(&grammar.table_cfg);
        let written = grammar.source.written_model();
        Self { grammar, trace, written, conflicts: table.conflicts(), table }
    }

    /// A section with its heading, unless it would be empty.
    pub fn section(&self, section: Section) -> Result<Option<String>> {
        let Self { grammar, trace, written, table, conflicts } = self;
        let cfg = &grammar.table_cfg;
        let anchors = tables::Anchors { diagrams: written.rules.len() };
        let content = match section {
            Section::Warnings => messages::warnings(&grammar.source),
            Section::Grammar => Some(tables::productions(cfg)?),
            Section::Class => Some(verdicts(grammar, table)?),
            Section::Trace => trace.map(|trace| trace.html() + &stepper::script()),
            Section::Rules => Some(diagrams::write(written)?),
            Section::Sets => Some(tables::sets(cfg, &anchors)?),
            Section::Table => Some(tables::parse_table(grammar, table, conflicts, &anchors)?),
            Section::Conflicts => conflicts::write(grammar, conflicts)?,
        };
        let (id, title) = section.id_and_title();
        Ok(content
            .map(|content| format!("<section id=\"{id}\"><h2>{title}</h2>\n{content}</section>\n")))
    }

    pub fn page(&self) -> Result<String> {
        let mut links = String::new();
        let mut main = String::new();
        for section in Section::ALL {
            if let Some(html) = self.section(section)? {
                let (id, title) = section.id_and_title();
                write!(links, "<a href=\"#{id}\">{title}</a>")?;
                main += &html;
            }
        }
        if let Some(steps) =
            self.trace.map(|trace| trace.run.steps.len()).filter(|&steps| steps > MAX_STEPS)
        {
            self.grammar
                .source
                .note(format!("the page holds the first {MAX_STEPS} of {steps} steps"));
        }
        let cfg = &self.grammar.table_cfg;
        let name = printable(&self.grammar.model().name.text);
        let size = [
            counted(self.written.rules.len(), "rule"),
            counted(cfg.productions.len(), "production"),
            counted(cfg.terminals.len() - 1, "terminal"),
        ];
        Ok(format!(
            "<!DOCTYPE html>\n<html lang=\"en\"><head><meta charset=\"utf-8\">\n\
         <meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n\
         <meta http-equiv=\"Content-Security-Policy\" content=\"{POLICY}\">\n\
         <title>{name} · Foretoken</title>\n<style>\n{style}</style></head>\n\
         <body><header><h1>{name}</h1><p>{size}</p><nav>{links}</nav></header>\n\
         <main>\n{main}</main></body></html>\n",
            name = text(&name),
            style = include_str!("style.css"),
            size = size.join(", "),
        ))
    }
}

/// A parse tree, with a line for each node.
pub fn tree(tree: &Tree) -> String {
    let rows = tree.rows();
    let line = |Row { rails, label, is_token }: &Row<'_>| {
        let tag = if *is_token { "kbd" } else { "strong" };
        format!("{rails}<{tag}>{}</{tag}>\n", text(label))
    };
    let lines: String = rows.iter().take(MAX_TREE_ROWS).map(line).collect();
    let rest = rows.len().checked_sub(MAX_TREE_ROWS).filter(|&count| count > 0);
    let rest = rest.map(|count| format!("and {}", counted(count, "more node"))).unwrap_or_default();
    format!("<pre class=\"tree\">{lines}{rest}</pre>")
}

fn verdicts(grammar: &AnalyzedGrammar, table: &Table) -> Result<String> {
    let mut html = String::from("<dl>");
    for verdict in class::verdicts(grammar, table) {
        write!(html, "<dt>{}</dt><dd>{}", verdict.question, prose(&verdict.answer))?;
        for line in &verdict.evidence {
            write!(html, "<br><code>{}</code>", text(line))?;
        }
        html += "</dd>";
    }
    Ok(html + "</dl>")
}

fn text(text: &str) -> Cow<'_, str> {
    html_escape::encode_text(text)
}

/// A message as HTML, with `<code>` for what it has in backticks.
fn prose(message: &str) -> String {
    let mut html = String::new();
    let mut rest = message;
    while let Some((before, after)) = rest.split_once('`') {
        // A terminal can be a backtick too, but no word goes on right after a closing one.
        let closes = |&(at, _): &(usize, &str)| {
            at > 0
                && !after[at + 1..]
                    .starts_with(|next: char| next.is_alphanumeric() || "`\"".contains(next))
        };
        let is_opener = before.is_empty() || before.ends_with([' ', '(', '\n']);
        match after.match_indices('`').find(closes).filter(|_| is_opener) {
            Some((end, _)) => {
                html += &format!("{}<code>{}</code>", text(before), text(&after[..end]));
                rest = &after[end + 1..];
            }
            None => (html, rest) = (html + &text(before) + "`", after),
        }
    }
    html + &text(rest)
}

/// Each name as a chip of its own, since a name can be any punctuation.
fn chips(names: &[&str]) -> String {
    names.iter().map(|name| format!("<kbd>{}</kbd> ", text(name))).collect()
}
