//! `foretoken parse`.

use std::io::{self, IsTerminal};
use std::path::Path;
use std::process::ExitCode;

use anyhow::{Result, bail, ensure};

use crate::advice;
use crate::analyzed::AnalyzedGrammar;
use crate::arguments::{Input, Parse};
use crate::engine::{Engine, Outcome, PreparedEngine, Run, sentential_forms, with_hints};
use crate::files::{File, as_characters, is_standard_stream};
use crate::listener::{Listener, Stderr};
use crate::page::{Cell, Page, counted};
use crate::source::GrammarFile;

const MAX_MEGABYTES: u64 = 64;
const MAX_TRACE_ROWS: usize = 100_000;

pub fn run(arguments: &Parse) -> Result<ExitCode> {
    let grammar = AnalyzedGrammar::read(&arguments.file)?;
    let usual = if grammar.source.yacc.is_some() { Engine::Slr1 } else { Engine::Ll };
    let parser = prepare(&grammar, arguments.engine.unwrap_or(usual))?;
    let file = match given_text(&arguments.input, &arguments.file, &grammar)? {
        Some(file) => file,
        None => read_text(Path::new("-"), &arguments.file, &grammar)?,
    };
    let mut page = Page::new();
    let max_steps = arguments.input.max_steps as usize;
    let outcome = if arguments.trace || arguments.derivation {
        let run = parser.run(&file.text, max_steps);
        if arguments.trace {
            show_trace(&mut page, &run);
        }
        if arguments.derivation && matches!(run.outcome, Outcome::Accepted) {
            show_derivation(&mut page, &run);
        }
        run.outcome
    } else {
        parser.validate(&file.text, max_steps)
    };
    if let Outcome::Accepted = outcome {
        if arguments.tree {
            page.heading("Tree");
            parser
                .tree(&file.text, max_steps)
                .lines()
                .iter()
                .for_each(|line| page.line(format!("  {line}")));
        }
        page.heading("accepted");
    }
    page.print()?;
    match outcome {
        Outcome::Accepted => Ok(ExitCode::SUCCESS),
        Outcome::Refused(message) => {
            Stderr.message(&with_hints(message, &grammar, &file.text), &[&file]);
            Ok(ExitCode::FAILURE)
        }
        Outcome::OutOfSteps => bail!(
            "no verdict after {}\nhelp: raise --max-steps, or try another engine",
            counted(max_steps, "step")
        ),
    }
}

/// The parser, or an error after the diagnostics that stand in its way.
pub fn prepare(grammar: &AnalyzedGrammar, engine: Engine) -> Result<PreparedEngine<'_>> {
    let parser = PreparedEngine::new(grammar, engine).inspect_err(|_| {
        if engine == Engine::Ll {
            grammar.source.emit(&advice::errors(grammar));
        }
    })?;
    parser.note_differences();
    Ok(parser)
}

/// The text that the arguments hold or name.
pub fn given_text(
    input: &Input,
    file: &GrammarFile,
    grammar: &AnalyzedGrammar,
) -> Result<Option<File>> {
    match (&input.text, &input.input) {
        (Some(text), _) => {
            let text = if grammar.model().is_bytes {
                as_characters(text.as_bytes())
            } else {
                text.clone()
            };
            Ok(Some(File { name: "<text>".to_string(), text }))
        }
        (None, Some(path)) if !is_standard_stream(path) && !path.exists() => bail!(
            "cannot read {}: there is no such file\n\
             help: --input names a file; the text itself goes after the grammar, with no flag",
            path.display()
        ),
        (None, path) => path.as_deref().map(|path| read_text(path, file, grammar)).transpose(),
    }
}

fn read_text(path: &Path, file: &GrammarFile, grammar: &AnalyzedGrammar) -> Result<File> {
    if is_standard_stream(path) {
        ensure!(
            !is_standard_stream(&file.path),
            "the grammar comes from standard input, so give the text as an argument or with --input"
        );
        if io::stdin().is_terminal() {
            Stderr.note("reading the text from standard input");
        }
    }
    if grammar.model().is_bytes {
        File::read_as_bytes(path, MAX_MEGABYTES)
    } else {
        File::read(path, MAX_MEGABYTES)
    }
}

fn show_trace(page: &mut Page, run: &Run<'_>) {
    page.heading("Trace");
    let steps = run.steps.iter().take(MAX_TRACE_ROWS).map(|step| run.row(step));
    let rows = [["stack", "input", "action"].map(String::from)].into_iter().chain(steps);
    page.table(&rows.map(|row| row.map(Cell::from).to_vec()).collect::<Vec<_>>());
    if run.steps.len() > MAX_TRACE_ROWS {
        page.line(format!("  and {}", counted(run.steps.len() - MAX_TRACE_ROWS, "more step")));
    }
}

fn show_derivation(page: &mut Page, run: &Run<'_>) {
    page.heading(if run.is_bottom_up() { "Rightmost derivation" } else { "Leftmost derivation" });
    let mut rows = vec![vec![format!("  {}", run.cfg.nonterminals[run.cfg.start].name).into()]];
    for (production, form) in sentential_forms(run) {
        rows.push(vec![
            format!("⇒ {form}").into(),
            format!("by {}", run.cfg.show(production)).into(),
        ]);
    }
    page.table(&rows);
}
