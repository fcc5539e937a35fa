//! `foretoken export` and `foretoken report`, which each write one document.

use std::fs;
use std::path::Path;

use anyhow::{Context, Result, anyhow, ensure};

use super::parse::{given_text, prepare};
use crate::analyzed::AnalyzedGrammar;
use crate::arguments::{Export, Format, Report};
use crate::engine::{Engine, PreparedEngine};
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
        None => any_parser(&grammar),
    });
    let trace = parser.transpose()?.zip(input).map(|(parser, file)| report::Trace {
        run: parser.run(&file.text, arguments.input.max_steps as usize),
        method: parser.description(),
    });
    let document = report::write(&grammar, trace.as_ref())?;
    save(&document, arguments.output.as_deref(), &arguments.file)
}

fn any_parser(grammar: &AnalyzedGrammar) -> Result<PreparedEngine<'_>> {
    let parser = PreparedEngine::new(grammar, Engine::Ll)
        .or_else(|_| PreparedEngine::new(grammar, Engine::Slr1))
        .or_else(|_| PreparedEngine::new(grammar, Engine::Backtrack))
        .map_err(|error| {
            let cause = error.to_string().lines().next().unwrap_or_default().to_string();
            anyhow!(
                "no engine can trace this grammar: it is neither LL(1) nor SLR(1), and {cause}\n\
                 help: leave out the text, or report on the output of `foretoken rewrite`"
            )
        })?;
    parser.note_differences();
    Ok(parser)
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
