//! Choosing a cure for a conflict between tokens.
//!
//! Each cure was tried alone, and in one dialect. So one is made at a time, and only after the
//! text that it gives has been read and checked in every dialect.

use anyhow::Result;
use foretoken_analysis::conflict::Standard;
use foretoken_analysis::diagnostic::Diagnostic;
use foretoken_analysis::model::{Grammar, Span};
use foretoken_analysis::token_conflicts::{Change, Cure, Loss, TokenEdit, apply, loss_between};
use foretoken_analysis::{Analysis, analyze, caution_for_cure, cures_for_ties};

use super::dialects::Dialect;
use super::draft::{Draft, is_same};
use super::{Caution, declarations};
use crate::source::GrammarSource;

/// A cure that has been made.
pub struct Cured<'a> {
    pub draft: Draft<'a>,
    pub caution: Option<Caution>,
}

/// A dialect before the cure.
struct Patient {
    dialect: Dialect,
    analysis: Analysis,
    /// The best first, each with the place of its conflict.
    cures: Vec<(Span, Cure)>,
}

/// Makes the first cure for a block that meets the standard in all its dialects, if there is one.
pub fn cure<'a>(draft: &Draft<'a>, block: usize, standard: Standard) -> Result<Option<Cured<'a>>> {
    let dialects = draft.dialects(block)?.into_iter().flatten();
    let patients: Vec<_> = dialects.filter(Dialect::has_rules).map(Patient::new).collect();
    for Patient { dialect: Dialect { source, options }, cures, .. } in &patients {
        for (span, cure) in cures.iter().filter(|(_, cure)| cure.loss.meets(standard)) {
            let planned = apply(&source.model, &cure.edits);
            let Some(splices) = declarations::splices(source, &cure.edits, &planned) else {
                continue;
            };
            let changed = draft.with(splices.iter().collect());
            if !is_same(&changed.read_block(block, options)?.model, &planned) {
                continue;
            }
            let mut losses = Vec::new();
            for patient in &patients {
                let after = changed.read_block(block, &patient.dialect.options)?;
                losses.push(patient.loss(&after, &cure.edits));
            }
            let worst = losses
                .into_iter()
                .collect::<Option<Vec<_>>>()
                .and_then(|all| all.into_iter().max());
            if let Some(loss) = worst.filter(|loss| loss.meets(standard)) {
                let made = Cure { loss, edits: cure.edits.clone() };
                return Ok(Some(Cured { draft: changed, caution: caution(source, *span, &made) }));
            }
        }
    }
    Ok(None)
}

impl Patient {
    fn new(dialect: Dialect) -> Self {
        let model = &dialect.source.model;
        let analysis = analyze(model);
        let mut cures =
            Vec::from_iter(cures_for_ties(model).into_iter().map(|cure| (model.name.span, cure)));
        for conflict in &analysis.token_conflicts {
            cures.extend(conflict.cures.iter().map(|cure| (conflict.span, cure.clone())));
        }
        Self { dialect, analysis, cures }
    }

    /// What it costs that this dialect becomes `after`. That is `None` if it does other harm, or is not known.
    fn loss(&self, after: &GrammarSource, edits: &[TokenEdit]) -> Option<Loss> {
        let before = &self.dialect.source.model;
        if after.has_errors() {
            return None;
        } else if is_same(before, &after.model) {
            return Some(Loss::Nothing);
        } else if self.is_harmed(&analyze(&after.model)) {
            return None;
        }
        let mut cures = self.cures.iter().map(|(_, cure)| cure);
        match cures.find(|cure| is_same(&apply(before, &cure.edits), &after.model)) {
            Some(known) => Some(known.loss.clone()),
            None => loss_between(before, &after.model, edits),
        }
    }

    /// A cure may bring the next conflict between tokens to light. It must not stop a build, or draw any other message.
    fn is_harmed(&self, after: &Analysis) -> bool {
        let others =
            |analysis: &Analysis| analysis.diagnostics.len() - analysis.token_conflicts.len();
        others(after) > others(&self.analysis)
            || (self.analysis.compiled.is_some() && after.compiled.is_none())
    }
}

fn caution(source: &GrammarSource, span: Span, cure: &Cure) -> Option<Caution> {
    let caution = caution_for_cure(cure)?;
    let changes: Vec<_> = cure.edits.iter().map(|edit| describe(&source.model, edit)).collect();
    let title = format!("{}: {}", changes.join(", and "), caution.kind);
    let warning = Diagnostic { notes: caution.notes, ..Diagnostic::warning(span, title) };
    Some(Caution::new(source, &warning))
}

fn describe(grammar: &Grammar, edit: &TokenEdit) -> String {
    match edit {
        TokenEdit::ContextualStruct => format!("`{}` gets #[contextual]", grammar.name.text),
        TokenEdit::Guard(guard) => super::rules::describe(grammar, guard),
        TokenEdit::Token(token, change) => {
            let what = match change {
                Change::Contextual => "#[contextual]".to_string(),
                Change::Prefer => "#[prefer]".to_string(),
                Change::Priority(level) => format!("#[priority({level})]"),
                Change::Soft(name) => format!("#[soft({name})]"),
                Change::Pattern(pattern) => format!("the pattern {pattern}"),
                Change::DeclareIn(_) => "a declaration in one more mode".to_string(),
            };
            format!("{} gets {what}", token.written())
        }
    }
}
