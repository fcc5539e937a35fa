//! `foretoken check`.

use std::process::ExitCode;

use anyhow::Result;
use foretoken_analysis::diagnostic::Diagnostic;
use foretoken_analysis::{analyze, productions};

use crate::advice;
use crate::analyzed::AnalyzedGrammar;
use crate::page::{Page, counted, printable};
use crate::source::{GrammarFile, GrammarSource};

/// Checks every grammar of the file, as the compiler would.
pub fn run(file: &GrammarFile) -> Result<ExitCode> {
    let mut page = Page::new();
    let mut status = ExitCode::SUCCESS;
    for source in GrammarSource::read_all(file)? {
        let name = source.model.name.text.clone();
        let diagnostics = emit_diagnostics(source)?;
        let errors = diagnostics.iter().filter(|diagnostic| diagnostic.is_error()).count();
        let mut summary = if errors == 0 { "ok".to_string() } else { counted(errors, "error") };
        if diagnostics.len() > errors {
            summary += &format!(", {}", counted(diagnostics.len() - errors, "warning"));
        }
        let name = if name.is_empty() { "grammar!" } else { &name };
        page.line(format!("{}: {summary}", printable(name)));
        if errors > 0 {
            status = ExitCode::FAILURE;
        }
    }
    page.print()?;
    Ok(status)
}

/// Writes the reader's diagnostics and those of the analysis, and returns them all.
fn emit_diagnostics(source: GrammarSource) -> Result<Vec<Diagnostic>> {
    let mut diagnostics = source.diagnostics.clone();
    // After a syntax error the model is incomplete, and its analysis would mostly report what is missing.
    let source = if source.has_errors() {
        source
    } else if source.block.is_some() || productions(&source.model).is_err() {
        diagnostics.extend(analyze(&source.model).diagnostics);
        source
    } else {
        let grammar = AnalyzedGrammar::new(source)?;
        diagnostics.extend(advice::diagnostics(&grammar));
        grammar.source
    };
    source.emit(&diagnostics);
    Ok(diagnostics)
}
