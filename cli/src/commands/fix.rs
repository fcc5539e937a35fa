//! `foretoken fix`.

use std::collections::BTreeSet;
use std::process::ExitCode;

use anyhow::{Context, Result, ensure};
use foretoken_analysis::conflict::Standard;
use foretoken_analysis::diagnostic::Diagnostic;
use foretoken_analysis::model::Grammar;
use foretoken_analysis::{Analysis, analyze};
use similar::TextDiff;

use crate::arguments::Fix;
use crate::files::{self, File, is_standard_stream};
use crate::mend::dialects::{self, MAX_OPTIONS};
use crate::mend::{Mending, is_in_shared_rule, patch};
use crate::page::{self, counted, printable};
use crate::source::{Build, GrammarFile, GrammarSource, MAX_MEGABYTES};

/// Without the part of a plan that is left out, the next plan may have more to make. Making
/// those edits too is what leaves nothing for a second run.
const MAX_ROUNDS: usize = 8;

pub fn run(arguments: &Fix) -> Result<ExitCode> {
    let Fix { path, dry_run, guess, build } = arguments;
    ensure!(
        !is_standard_stream(path),
        "`fix` changes a file in place, so it cannot read standard input"
    );
    let File { name, text: whole } = File::read_utf8(path, MAX_MEGABYTES)?;
    let old = whole.strip_prefix('\u{feff}').unwrap_or(&whole);
    let mark = &whole[..whole.len() - old.len()];
    let standard = if *guess { Standard::Guessed } else { Standard::Proved };
    let mut draft = Draft { arguments, name: &name, text: old.to_string() };
    let sources = draft.read(&build.cfg)?;
    ensure!(
        sources[0].block.is_some(),
        "{name} is not Rust, so it has no attributes to add\nhelp: try `foretoken rewrite`, or `foretoken export --to macro`"
    );

    let mut mendings = Vec::new();
    for _ in 0..MAX_ROUNDS {
        let round = draft.plan(sources.len(), standard)?;
        let has_changed = draft.make(&round)?;
        mendings.extend(round);
        if !has_changed {
            break;
        }
    }
    let text = &draft.text;
    if text != old {
        if !dry_run {
            files::replace(path, &format!("{mark}{text}"))
                .with_context(|| format!("cannot write {name}"))?;
        }
        let diff = TextDiff::from_lines(old, text.as_str());
        page::print(&diff.unified_diff().header(&name, &name).to_string())?;
    }
    tell_what_to_check(&mendings);
    let mut status = ExitCode::SUCCESS;
    for (source, last) in
        draft.read(&build.cfg)?.iter().zip(&mendings[mendings.len() - sources.len()..])
    {
        if !report(source, last.as_ref(), standard) {
            status = ExitCode::FAILURE;
        }
    }
    Ok(status)
}

/// The file, with the edits so far.
struct Draft<'a> {
    arguments: &'a Fix,
    name: &'a str,
    text: String,
}

impl Draft<'_> {
    fn read(&self, options: &[String]) -> Result<Vec<GrammarSource>> {
        let file = File { name: self.name.to_string(), text: self.text.clone() };
        let build = Build { cfg: options.to_vec(), ..self.arguments.build.clone() };
        let path = self.arguments.path.clone();
        GrammarSource::of_file(file, &GrammarFile { path, build, ..GrammarFile::default() })
    }

    /// For each block, what is to be done to it. That is `None` if it has too many dialects.
    fn plan(&self, blocks: usize, standard: Standard) -> Result<Vec<Option<Mending>>> {
        let plan = |index| {
            let dialects = dialects::all(|options| Ok(self.read(options)?.swap_remove(index)))?;
            Ok(dialects.map(|dialects| Mending::new(dialects, standard)))
        };
        (0..blocks).map(plan).collect()
    }

    /// Returns whether there was anything to make.
    fn make(&mut self, mendings: &[Option<Mending>]) -> Result<bool> {
        let dialects = mendings.iter().flatten().flat_map(|mending| &mending.dialects);
        let splices: BTreeSet<_> = dialects.flat_map(|mended| &mended.splices).collect();
        if splices.is_empty() {
            return Ok(false);
        }
        self.text = patch::apply(&self.text, splices);
        for (index, mending) in mendings.iter().enumerate() {
            for mended in mending.iter().flat_map(|mending| &mending.dialects) {
                ensure!(
                    outline(&self.read(&mended.dialect.options)?[index].model)
                        == outline(&mended.fixed),
                    "the edits do not fit the layout of {}, so it is left as it is\nhelp: `foretoken check` shows them",
                    self.name
                );
            }
        }
        Ok(true)
    }
}

/// All of a grammar that a fix can change.
fn outline(grammar: &Grammar) -> Vec<String> {
    grammar
        .rules
        .iter()
        .map(|rule| format!("{} {:?} {rule}", grammar.rewrite || rule.rewrite, rule.lookahead))
        .collect()
}

fn tell_what_to_check(mendings: &[Option<Mending>]) {
    for mending in mendings.iter().flatten() {
        // The dialects mostly make the same fixes.
        let mut told = BTreeSet::new();
        for mended in &mending.dialects {
            let source = &mended.dialect.source;
            for caution in mended.cautions() {
                if told.insert((source.bytes(caution.span).start, caution.title.clone())) {
                    source.emit([&caution]);
                }
            }
        }
    }
}

/// Shows the errors that are left, and returns whether there are none.
fn report(source: &GrammarSource, last: Option<&Mending>, standard: Standard) -> bool {
    let analysis = (!source.has_errors()).then(|| analyze(&source.model));
    let diagnostics =
        analysis.as_ref().map_or(&source.diagnostics, |analysis| &analysis.diagnostics);
    let errors: Vec<&Diagnostic> = diagnostics.iter().filter(|found| found.is_error()).collect();
    source.emit(errors.iter().copied());
    match last {
        Some(mending) => {
            for name in &mending.left_alone {
                page::note(format!(
                    "`{name}` is left alone, as no fix for it holds in every #[cfg] dialect"
                ));
            }
        }
        None => page::note(format!(
            "the block is left alone, as a fix cannot be checked with more than {MAX_OPTIONS} #[cfg] options"
        )),
    }
    if let Some(count @ 1..) = analysis.as_ref().map(|analysis| guessable(source, analysis))
        && standard == Standard::Proved
    {
        page::note(format!(
            "for {}, the fix is a guess\nhelp: `--guess` makes those edits too, and says what to check",
            counted(count, "conflict")
        ));
    }
    let verdict = match errors.len() {
        0 => "ok".to_string(),
        count => counted(count, "error") + " left",
    };
    let name = Some(&*source.model.name.text).filter(|name| !name.is_empty());
    page::eprint(&format!("{}: {verdict}", printable(name.unwrap_or("grammar!"))));
    errors.is_empty()
}

/// How many conflicts `--guess` has a fix for.
fn guessable(source: &GrammarSource, analysis: &Analysis) -> usize {
    let all = analysis.plan.advice.iter();
    let guessed =
        all.filter(|advice| advice.meets(Standard::Guessed) && !advice.meets(Standard::Proved));
    guessed
        .filter(|advice| !advice.edits().iter().any(|edit| is_in_shared_rule(source, edit)))
        .count()
}
