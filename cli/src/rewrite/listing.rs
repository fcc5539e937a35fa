//! A rewritten grammar as text. The remarks are comments, so it is a grammar file.

use anyhow::Result;
use foretoken_analysis::model::Grammar;
use foretoken_analysis::productions;

use super::{Draft, Rewritten, rewrite};
use crate::analyzed::AnalyzedGrammar;
use crate::ll::{Table, class};
use crate::reader;

pub struct Listing {
    pub lines: Vec<String>,
    /// Whether there was any left recursion or common prefix.
    pub has_changed: bool,
}

pub fn rewritten_lines(grammar: &AnalyzedGrammar) -> Result<Listing> {
    grammar.note_ignored_attributes();
    let Rewritten { mut draft, mut changes } = rewrite(&grammar.plain_cfg)?;
    if !reads_back(&draft) {
        let terminals = &grammar.plain.terminals.all;
        draft.quote_terminals(|id| terminals[id].literal.is_some() || terminals[id].is_named);
    }
    let mut lines = draft.lines();
    lines.push(String::new());
    let live = draft.live_rules();
    for (_, rule) in grammar.plain_cfg.rules().filter(|(id, _)| live.contains(id)) {
        rule.meaning
            .iter()
            .for_each(|part| lines.push(format!("# {} stands for {part}", rule.name)));
    }
    let has_changed = !changes.is_empty();
    if !has_changed {
        changes.push("there is no left recursion and no common prefix".to_string());
    }
    changes.iter().for_each(|change| lines.push(format!("# {change}")));

    let cfg = draft.analyze()?;
    let conflicts = Table::new(&cfg).conflicts();
    lines.push(format!("# LL(1): {}", if conflicts.is_empty() { "yes" } else { "no" }));
    for conflict in &conflicts {
        lines.push(format!(
            "#   with {} next, each of these fits:",
            conflict.lookaheads(&cfg).join(" ")
        ));
        conflict.productions.iter().for_each(|&id| lines.push(format!("#     {}", cfg.show(id))));
    }
    if let Some(k) = class::least_lookahead(&draft.model()).filter(|&k| k > 1) {
        lines.push(format!("# it is strong LL({k})"));
    }
    let with_attribute = Grammar { rewrite: true, ..grammar.model().clone() };
    if grammar.is_rust()
        && !grammar.is_deterministic
        && productions(&with_attribute).is_ok_and(|lowered| lowered.is_deterministic)
    {
        lines.push(
            "# in `grammar!`, #[rewrite] makes the grammar compile as you wrote it".to_string(),
        );
    }
    Ok(Listing { lines, has_changed })
}

/// Whether the printed rules are read as these. A bare `/` or `{ + term }` would not be.
fn reads_back(draft: &Draft) -> bool {
    let reading = reader::read(&draft.lines().join("\n"), "", &reader::Options::default());
    let read = reading.grammar.rules.iter().flat_map(|rule| &rule.alternatives);
    let printed = draft.live_rules().into_iter().flat_map(|id| &draft.rules[id].bodies);
    read.map(|alternative| alternative.items.len()).eq(printed.map(Vec::len))
}
