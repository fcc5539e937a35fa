//! `foretoken export` and `foretoken report`, which each write one document.

use std::fs;
use std::path::Path;

use anyhow::{Context, Result, anyhow, ensure};

use super::parse::{given_text, prepare};
use crate::arguments::{Diagram, Export, Format, GrammarFile, Report};
use crate::engine::{Engine, Parser};
use crate::export::{block, descent, dot};
use crate::files::is_standard_stream;
use crate::subject::Subject;
use crate::{page, report};

pub fn export(arguments: &Export) -> Result<()> {
    ensure!(arguments.diagram.is_none() || arguments.to == Format::Dot, "--diagram needs --to dot");
    let subject = Subject::read(&arguments.file)?;
    let document = match arguments.to {
        Format::Macro => block::write(&subject)?,
        Format::Descent => descent::write(&subject)?,
        Format::Dot => dot::write(&subject, arguments.diagram.unwrap_or(Diagram::Plain))?,
    };
    save(&document, arguments.output.as_deref(), &arguments.file)
}

pub fn report(arguments: &Report) -> Result<()> {
    let subject = Subject::read(&arguments.file)?;
    let input = given_text(&arguments.input, &arguments.file)?;
    ensure!(arguments.engine.is_none() || input.is_some(), "--engine needs a text to parse");
    let parser = input.as_ref().map(|_| match arguments.engine {
        Some(engine) => prepare(&subject, engine),
        None => any_parser(&subject),
    });
    let trace = parser.transpose()?.zip(input).map(|(parser, file)| report::Trace {
        run: parser.run(&file.text, arguments.input.max_steps as usize),
        method: parser.description(),
    });
    let document = report::write(&subject, trace.as_ref())?;
    save(&document, arguments.output.as_deref(), &arguments.file)
}

fn any_parser(subject: &Subject) -> Result<Parser<'_>> {
    let parser = Parser::new(subject, Engine::Ll)
        .or_else(|_| Parser::new(subject, Engine::Slr1))
        .or_else(|_| Parser::new(subject, Engine::Backtrack))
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
        .is_ok_and(|own| grammar.path.canonicalize().is_ok_and(|other| own == other));
    ensure!(!is_grammar, "{} is the grammar itself, so it is not overwritten", path.display());
    fs::write(path, document).with_context(|| format!("cannot write {}", path.display()))
}
