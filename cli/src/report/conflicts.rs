//! Each group of conflicting cells, above the explanation of its cause.

use std::fmt::Write;

use anyhow::Result;
use foretoken_analysis::Analysis;
use foretoken_analysis::diagnostic::Diagnostic;

use super::{chips, messages, tables, text};
use crate::advice;
use crate::analyzed::AnalyzedGrammar;
use crate::ll::{self, CellGroup};

pub fn write(grammar: &AnalyzedGrammar, conflicts: &[CellGroup]) -> Result<Option<String>> {
    let mut errors = advice::errors(grammar);
    errors.truncate(messages::MAX_SHOWN);
    let causes: Vec<Option<usize>> =
        conflicts.iter().map(|conflict| cause(conflict, &errors, grammar.analysis())).collect();

    let mut html = String::new();
    for (number, error) in errors.iter().enumerate() {
        html += "<article class=\"conflict\">";
        for index in (0..conflicts.len()).filter(|&index| causes[index] == Some(number)) {
            html += &cells(grammar, index, &conflicts[index])?;
        }
        html += &messages::write(error, &grammar.source);
        html += "</article>\n";
    }
    for index in (0..conflicts.len()).filter(|&index| causes[index].is_none()) {
        let (class, remark) = if ll::is_settled(grammar, conflicts[index].nonterminal) {
            ("settled", "An attribute of the rule decides here, so this is no error.")
        } else {
            (
                "conflict",
                "One token cannot choose here. Mend the errors above for a fuller account.",
            )
        };
        let cells = cells(grammar, index, &conflicts[index])?;
        writeln!(html, "<article class=\"{class}\">{cells}<p>{remark}</p></article>")?;
    }
    Ok((!html.is_empty()).then_some(html))
}

/// The error about these cells, or else one whose cause also affects their row.
fn cause(group: &CellGroup, errors: &[Diagnostic], analysis: &Analysis) -> Option<usize> {
    let closeness = |(number, error): (usize, &Diagnostic)| {
        let conflict = analysis
            .evidence_for(error)
            .filter(|evidence| evidence.affected.contains(&group.nonterminal))?;
        let shares_token =
            conflict.terminals.iter().any(|terminal| group.terminals.contains(terminal));
        Some((!shares_token, conflict.nonterminal != group.nonterminal, number))
    };
    errors.iter().enumerate().filter_map(closeness).min().map(|(.., number)| number)
}

fn cells(grammar: &AnalyzedGrammar, index: usize, conflict: &CellGroup) -> Result<String> {
    let cfg = &grammar.table_cfg;
    let mut html = format!(
        "<div id=\"cells-{index}\"><h3>{} on {}</h3><ul>",
        text(&cfg.nonterminals[conflict.nonterminal].name),
        chips(&conflict.lookaheads(cfg))
    );
    for &id in &conflict.productions {
        write!(
            html,
            "<li>{} <small>{}</small>",
            tables::production(cfg, id),
            conflict.reason(cfg, id)
        )?;
    }
    Ok(html + "</ul></div>")
}
