//! One HTML page that needs no other file.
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
use stepper::MAX_STEPS;
pub use stepper::Trace;

use crate::analyzed::AnalyzedGrammar;
use crate::ll::{Table, class};
use crate::page::{counted, printable};

/// The page may load nothing, whatever a grammar holds.
const POLICY: &str = "default-src 'none'; style-src 'unsafe-inline'; script-src 'unsafe-inline'";

pub fn write(grammar: &AnalyzedGrammar, trace: Option<&Trace<'_>>) -> Result<String> {
    let cfg = &grammar.table_cfg;
    let table = Table::new(&grammar.table_cfg);
    let conflicts = table.conflicts();
    let written = grammar.source.written_model();
    let anchors = tables::Anchors { diagrams: written.rules.len() };
    let sections = [
        ("warnings", "Warnings", messages::warnings(&grammar.source)),
        ("grammar", "Grammar", Some(tables::productions(cfg)?)),
        ("class", "Class", Some(verdicts(grammar, &table)?)),
        ("trace", "Trace", trace.map(stepper::write)),
        ("rules", "Rules", Some(diagrams::write(&written)?)),
        ("sets", "Sets", Some(tables::sets(cfg, &anchors)?)),
        ("table", "LL(1) table", Some(tables::parse_table(grammar, &table, &conflicts, &anchors)?)),
        ("conflicts", "Conflicts", conflicts::write(grammar, &conflicts)?),
    ];
    if let Some(steps) = trace.map(|trace| trace.run.steps.len()).filter(|&steps| steps > MAX_STEPS)
    {
        grammar.source.note(format!("the page holds the first {MAX_STEPS} of {steps} steps"));
    }
    let mut links = String::new();
    let mut main = String::new();
    for (id, title, content) in sections {
        if let Some(content) = content {
            write!(links, "<a href=\"#{id}\">{title}</a>")?;
            writeln!(main, "<section id=\"{id}\"><h2>{title}</h2>\n{content}</section>")?;
        }
    }
    let name = printable(&grammar.model().name.text);
    let size = [
        counted(written.rules.len(), "rule"),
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
