//! `foretoken rewrite`. The remarks are comments, so the output is a grammar file.

use anyhow::Result;
use foretoken_analysis::model::Grammar;
use foretoken_analysis::productions;

use crate::analyzed::AnalyzedGrammar;
use crate::ll::{Table, class};
use crate::page::Page;
use crate::reader;
use crate::rewrite::{Draft, Rewritten, rewrite};
use crate::source::GrammarFile;

pub fn run(file: &GrammarFile) -> Result<()> {
    let grammar = AnalyzedGrammar::read(file)?;
    grammar.note_ignored_attributes();
    let Rewritten { mut draft, mut changes } = rewrite(&grammar.plain_cfg)?;
    if !reads_back(&draft) {
        let terminals = &grammar.plain.terminals.all;
        draft.quote_terminals(|id| terminals[id].literal.is_some() || terminals[id].is_named);
    }
    let mut page = Page::new();
    draft.lines().into_iter().for_each(|line| page.line(line));
    page.line("");
    let live = draft.live_rules();
    for (_, rule) in grammar.plain_cfg.rules().filter(|(id, _)| live.contains(id)) {
        rule.meaning
            .iter()
            .for_each(|part| page.line(format!("# {} stands for {part}", rule.name)));
    }
    if changes.is_empty() {
        changes.push("there is no left recursion and no common prefix".to_string());
    }
    changes.iter().for_each(|change| page.line(format!("# {change}")));

    let cfg = draft.analyze()?;
    let conflicts = Table::new(&cfg).conflicts();
    page.line(if conflicts.is_empty() { "# LL(1): yes" } else { "# LL(1): no" });
    for conflict in &conflicts {
        page.line(format!(
            "#   with {} next, each of these fits:",
            conflict.lookaheads(&cfg).join(" ")
        ));
        conflict.productions.iter().for_each(|&id| page.line(format!("#     {}", cfg.show(id))));
    }
    if let Some(k) = class::least_lookahead(&draft.model()).filter(|&k| k > 1) {
        page.line(format!("# it is strong LL({k})"));
    }
    let with_attribute = Grammar { rewrite: true, ..grammar.model().clone() };
    if grammar.is_rust()
        && !grammar.is_deterministic
        && productions(&with_attribute).is_ok_and(|lowered| lowered.is_deterministic)
    {
        page.line("# in `grammar!`, #[rewrite] makes the grammar compile as you wrote it");
    }
    page.print()
}

/// Whether the printed rules are read as these. A bare `/` or `{ + term }` would not be.
fn reads_back(draft: &Draft) -> bool {
    let reading = reader::read(&draft.lines().join("\n"), "", &reader::Options::default());
    let read = reading.grammar.rules.iter().flat_map(|rule| &rule.alternatives);
    let printed = draft.live_rules().into_iter().flat_map(|id| &draft.rules[id].bodies);
    read.map(|alternative| alternative.items.len()).eq(printed.map(Vec::len))
}
