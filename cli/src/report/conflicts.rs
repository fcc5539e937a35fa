//! Each group of clashing cells, above the macro's own explanation of its cause.

use std::fmt::Write;
use std::path::Path;

use annotate_snippets::Renderer;
use anyhow::Result;
use foretoken_analysis::diagnostic::Diagnostic;

use super::{chips, tables, text};
use crate::files::File;
use crate::ll::{self, Group};
use crate::snippet::Message;
use crate::subject::Subject;

const MAX_ERRORS: usize = 100;

pub fn write(subject: &Subject, clashes: &[Group]) -> Result<Option<String>> {
    let errors: Vec<&Diagnostic> = subject.errors().take(MAX_ERRORS).collect();
    let causes: Vec<Option<usize>> = clashes.iter().map(|clash| cause(clash, &errors)).collect();
    // A page is passed around, so it names the file without the author's folders.
    let File { name, text: source } = &*subject.source.file;
    let name = Path::new(name).file_name().unwrap_or_default().to_string_lossy().into_owned();
    let file = File { name, text: source.clone() };

    let mut html = String::new();
    for (number, error) in errors.iter().enumerate() {
        html += "<article class=\"clash\">";
        for index in (0..clashes.len()).filter(|&index| causes[index] == Some(number)) {
            html += &cells(subject, index, &clashes[index])?;
        }
        let message = Message::of(error, &subject.source).render(&file, &Renderer::plain());
        writeln!(html, "<pre>{}</pre></article>", text(&message))?;
    }
    for index in (0..clashes.len()).filter(|&index| causes[index].is_none()) {
        let (class, remark) = if ll::is_settled(subject, clashes[index].nonterminal) {
            ("settled", "An attribute of the rule decides here, so this is no error.")
        } else {
            ("clash", "One token cannot choose here. Mend the errors above for a fuller account.")
        };
        let cells = cells(subject, index, &clashes[index])?;
        writeln!(html, "<article class=\"{class}\">{cells}<p>{remark}</p></article>")?;
    }
    Ok((!html.is_empty()).then_some(html))
}

/// The error that speaks of these very cells, or else one that has their row among its effects.
fn cause(clash: &Group, errors: &[&Diagnostic]) -> Option<usize> {
    let closeness = |(number, error): (usize, &&Diagnostic)| {
        let conflict =
            error.conflict.as_ref().filter(|own| own.affected.contains(&clash.nonterminal))?;
        let shares_token = conflict.terminals.iter().any(|own| clash.terminals.contains(own));
        Some((!shares_token, conflict.nonterminal != clash.nonterminal, number))
    };
    errors.iter().enumerate().filter_map(closeness).min().map(|(.., number)| number)
}

fn cells(subject: &Subject, index: usize, clash: &Group) -> Result<String> {
    let cfg = &subject.table_cfg;
    let mut html = format!(
        "<div id=\"cells-{index}\"><h3>{} on {}</h3><ul>",
        text(&cfg.nonterminals[clash.nonterminal].name),
        chips(&clash.lookaheads(cfg))
    );
    for &id in &clash.productions {
        write!(
            html,
            "<li>{} <small>{}</small>",
            tables::production(cfg, id),
            clash.reason(cfg, id)
        )?;
    }
    Ok(html + "</ul></div>")
}
