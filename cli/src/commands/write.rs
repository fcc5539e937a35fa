//! `foretoken export` and `foretoken report`, which each write one document.

use std::fs;
use std::path::Path;

use anyhow::{Context, Result, anyhow, ensure};

use super::parse::{given_text, prepare};
use crate::analyzed::AnalyzedGrammar;
use crate::arguments::{Export, Format, Report};
use crate::engine::PreparedEngine;
use crate::export::{block, descent, dot};
use crate::files::is_standard_stream;
use crate::source::GrammarFile;
use crate::{page, report};

pub fn export(arguments: &Export) -> Result<()> {
    ensure!(arguments.diagram.is_none() || arguments.to == Format::Dot, "--diagram needs --to dot");
    let grammar = AnalyzedGrammar::read(&arguments.file)?;
    let document = match arguments.to {
        Format::Macro => block::write(&grammar)?,
        Format::Descent => descent::write(&grammar.into_written()?)?,
        Format::Dot => dot::write(&grammar, arguments.diagram.unwrap_or(dot::Graph::Plain))?,
    };
    save(&document, arguments.output.as_deref(), &arguments.file)
}

pub fn report(arguments: &Report) -> Result<()> {
    let grammar = AnalyzedGrammar::read(&arguments.file)?;
    let input = given_text(&arguments.input, &arguments.file, &grammar)?;
    ensure!(arguments.engine.is_none() || input.is_some(), "--engine needs a text to parse");
    let parser = input.as_ref().map(|_| match arguments.engine {
        Some(engine) => prepare(&grammar, engine),
        None => PreparedEngine::any(&grammar).map_err(|error| {
            anyhow!(
                "{error}\nhelp: leave out the text, or report on the output of `foretoken rewrite`"
            )
        }),
    });
    let trace = parser.transpose()?.zip(input).map(|(parser, file)| report::Trace {
        run: parser.run(&file.text, arguments.input.max_steps as usize),
        method: parser.description(),
    });
    let document = report::Report::new(&grammar, trace.as_ref()).page()?;
    save(&document, arguments.output.as_deref(), &arguments.file)
}

fn save(document: &str, output: Option<&Path>, grammar: &GrammarFile) -> Result<()> {
    let Some(path) = output.filter(|path| !is_standard_stream(path)) else {
        return page::print(document).map(drop);
    };
    let is_grammar = path
        .canonicalize()
        .is_ok_and(|output| grammar.path.canonicalize().is_ok_and(|other| output == other));
    ensure!(!is_grammar, "{} is the grammar itself, so it is not overwritten", path.display());
    fs::write(path, document).with_context(|| format!("cannot write {}", path.display()))
}
