//! `foretoken fix`.

use std::process::ExitCode;

use anyhow::{Context, Result, ensure};
use foretoken_analysis::analyze;
use foretoken_analysis::conflict::{Edit, apply};
use foretoken_analysis::diagnostic::Diagnostic;
use foretoken_analysis::model::Grammar;
use similar::TextDiff;

use crate::arguments::Fix;
use crate::files::{self, File, is_standard_stream};
use crate::page::{self, counted, printable};
use crate::patch;
use crate::source::{GrammarFile, GrammarSource, MAX_MEGABYTES};

/// Without the unsafe part of a plan, the next plan may have more that is safe. Making
/// those edits too is what leaves nothing for a second run.
const MAX_ROUNDS: usize = 8;

pub fn run(Fix { path, dry_run, build }: &Fix) -> Result<ExitCode> {
    ensure!(
        !is_standard_stream(path),
        "`fix` changes a file in place, so it cannot read standard input"
    );
    let File { name, text: whole } = File::read_utf8(path, MAX_MEGABYTES)?;
    let old = whole.strip_prefix('\u{feff}').unwrap_or(&whole).to_string();
    let mark = &whole[..whole.len() - old.len()];
    let read = |text: &str| {
        let file = File { name: name.clone(), text: text.to_string() };
        GrammarSource::of_file(
            file,
            &GrammarFile { path: path.clone(), build: build.clone(), ..GrammarFile::default() },
        )
    };
    let (mut text, mut sources) = (old.clone(), read(&old)?);
    ensure!(
        sources[0].block.is_some(),
        "{name} is not Rust, so it has no attributes to add\nhelp: try `foretoken rewrite`, or `foretoken export --to macro`"
    );
    let (mut rounds, mut has_guessed) = (0..MAX_ROUNDS, false);
    let diagnostics = loop {
        let (mut splices, mut planned, mut diagnostics) = (Vec::new(), Vec::new(), Vec::new());
        for source in &sources {
            let analysis = (!source.has_errors()).then(|| analyze(&source.model));
            let edits = analysis
                .as_ref()
                .map(|own| own.plan.safe_edits(&|edit| !is_in_shared_rule(source, edit)))
                .unwrap_or_default();
            has_guessed |= edits.iter().any(|edit| matches!(edit, Edit::Operator(..)));
            planned.push(apply(&source.model, &edits));
            splices.extend(patch::splices(source, &edits, &planned[planned.len() - 1]));
            diagnostics.push(analysis.map_or(source.diagnostics.clone(), |own| own.diagnostics));
        }
        if splices.is_empty() || rounds.next().is_none() {
            break diagnostics;
        }
        text = patch::apply(&text, splices);
        sources = read(&text)?;
        let is_as_planned =
            sources.iter().map(|own| outline(&own.model)).eq(planned.iter().map(outline));
        ensure!(
            is_as_planned,
            "the edits do not fit the layout of {name}, so it is left as it is\nhelp: `foretoken check` shows them"
        );
    };
    if text != old {
        if !dry_run {
            files::replace(path, &format!("{mark}{text}"))
                .with_context(|| format!("cannot write {name}"))?;
        }
        page::print(
            &TextDiff::from_lines(&old, &text).unified_diff().header(&name, &name).to_string(),
        )?;
    }
    if has_guessed {
        page::note(
            "the levels of the operators are a guess from their usual meanings, so check them",
        );
    }
    Ok(report(&sources, &diagnostics))
}

/// Other grammars may use such a rule too, and the edit was not checked with them.
fn is_in_shared_rule(source: &GrammarSource, edit: &Edit) -> bool {
    source
        .block
        .as_ref()
        .zip(edit.rule())
        .is_some_and(|(block, rule)| block.syntax.rules[rule].is_shared)
}

/// All of a grammar that a fix can change.
fn outline(grammar: &Grammar) -> Vec<String> {
    grammar
        .rules
        .iter()
        .map(|rule| format!("{} {:?} {rule}", grammar.rewrite || rule.rewrite, rule.lookahead))
        .collect()
}

/// Shows the errors that are left.
fn report(sources: &[GrammarSource], diagnostics: &[Vec<Diagnostic>]) -> ExitCode {
    let mut status = ExitCode::SUCCESS;
    for (source, diagnostics) in sources.iter().zip(diagnostics) {
        let errors: Vec<&Diagnostic> = diagnostics.iter().filter(|own| own.is_error()).collect();
        let verdict = if errors.is_empty() {
            "ok".to_string()
        } else {
            counted(errors.len(), "error") + " left"
        };
        status = if errors.is_empty() { status } else { ExitCode::FAILURE };
        source.emit(errors);
        let name = Some(&*source.model.name.text).filter(|name| !name.is_empty());
        page::eprint(&format!("{}: {verdict}", printable(name.unwrap_or("grammar!"))));
    }
    status
}
