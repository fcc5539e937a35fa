//! `foretoken fix`.

use std::process::ExitCode;

use anyhow::{Context, Result, ensure};
use foretoken_analysis::analyze;
use foretoken_analysis::conflict::Standard;
use foretoken_analysis::diagnostic::Diagnostic;
use similar::TextDiff;

use crate::arguments::Fix;
use crate::files::{self, File, is_standard_stream};
use crate::mend::{self, Fixed};
use crate::page::{self, counted, printable};
use crate::source::{GrammarFile, GrammarSource, Host, MAX_MEGABYTES};

pub fn run(Fix { path, dry_run, guess, build }: &Fix) -> Result<ExitCode> {
    ensure!(
        !is_standard_stream(path),
        "`fix` changes a file in place, so it cannot read standard input"
    );
    let File { name, text: whole } = File::read_utf8(path, MAX_MEGABYTES)?;
    let old = whole.strip_prefix('\u{feff}').unwrap_or(&whole);
    let mark = &whole[..whole.len() - old.len()];
    let arguments =
        GrammarFile { path: path.clone(), build: build.clone(), ..GrammarFile::default() };
    let host = Host::terminal(&arguments)?;
    let file = |text: &str| File { name: name.clone(), text: text.to_string() };

    let standard = if *guess { Standard::Guessed } else { Standard::Proved };
    let Fixed { text, cautions, notes } = mend::fix(file(old), &arguments, &host, standard)?;
    if text != old {
        if !dry_run {
            files::replace(path, &format!("{mark}{text}"))
                .with_context(|| format!("cannot write {name}"))?;
        }
        let diff = TextDiff::from_lines(old, text.as_str());
        page::print(&diff.unified_diff().header(&name, &name).to_string())?;
    }
    for caution in &cautions {
        host.listener.message(&caution.message, &[&caution.file]);
    }
    let sources = GrammarSource::of_file(file(&text), &arguments, &host)?;
    let errors: Vec<usize> =
        sources.iter().zip(&notes).map(|(source, notes)| show_rest(source, notes)).collect();
    if !guess
        && mend::fix(file(&text), &arguments, &host, Standard::Guessed)
            .is_ok_and(|guessed| guessed.text != text)
    {
        host.listener.note(
            "some fixes are only guesses\nhelp: `--guess` makes those edits too, and says what to check",
        );
    }
    for (source, &count) in sources.iter().zip(&errors) {
        let verdict = if count == 0 { "ok".to_string() } else { counted(count, "error") + " left" };
        let name = Some(&*source.model.name.text).filter(|name| !name.is_empty());
        page::eprint(&format!("{}: {verdict}", printable(name.unwrap_or("grammar!"))));
    }
    Ok(if errors.iter().all(|&count| count == 0) { ExitCode::SUCCESS } else { ExitCode::FAILURE })
}

/// Shows the errors and the conflicts between tokens that are left, and returns the count of errors.
fn show_rest(source: &GrammarSource, notes: &[String]) -> usize {
    let mut left = source.diagnostics.clone();
    left.retain(Diagnostic::is_error);
    if left.is_empty() {
        let analysis = analyze(&source.model);
        let is_between_tokens =
            |span| analysis.token_conflicts.iter().any(|conflict| conflict.span == span);
        left = analysis.diagnostics;
        left.retain(|found| found.is_error() || is_between_tokens(found.span));
    }
    source.emit(&left);
    notes.iter().for_each(|note| source.note(note));
    left.iter().filter(|found| found.is_error()).count()
}
