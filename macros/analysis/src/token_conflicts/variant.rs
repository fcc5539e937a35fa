//! A changed copy of a grammar, taken through the stages again.

use foretoken_ir::terminals::Terminals;
use foretoken_model::Grammar;

use super::edit::{self, TokenEdit};
use super::language::{Language, Stages};
use super::parser::Parser;
use crate::checked::{Checked, Lowered};
use crate::lexer::{self, Dfa};
use crate::modes::ModesMet;

pub(super) struct Variant {
    grammar: Grammar,
    terminals: Terminals,
    checked: Checked,
    dfa: Dfa,
}

impl Variant {
    /// Returns `None` if the changed grammar has an error in its rules or its patterns.
    /// `dfa` is the lexer of the unchanged one, if that has one.
    pub(super) fn new(grammar: &Grammar, dfa: Option<&Dfa>, edits: &[TokenEdit]) -> Option<Self> {
        let grammar = edit::apply(grammar, edits);
        let lowered = Some(Lowered::new(&grammar)).filter(Lowered::is_complete)?;
        let Lowered { mut terminals, mut bnf, .. } = lowered;
        ModesMet::place_undeclared(&grammar, &bnf, &mut terminals);
        let dfa = match dfa.filter(|_| edit::guards(edits).len() == edits.len()) {
            Some(unchanged) => unchanged.clone(),
            None => Dfa::build(&grammar, &terminals, &mut Vec::new())?,
        };
        dfa.note_contested(&terminals, &mut bnf);
        let mut checked = Checked::new(bnf);
        if checked.is_deterministic() {
            checked.prediction.soften(&checked.bnf, &checked.sets).ok()?;
        }
        Some(Self { grammar, terminals, checked, dfa })
    }

    /// How many pairs of contextual tokens tie at some place.
    pub(super) fn ties(&self) -> usize {
        lexer::contextual_ties(&self.dfa, &self.terminals, &self.checked).len()
    }

    /// Returns `None` if the rules have a conflict.
    pub(super) fn parser(&self) -> Option<Parser<'_>> {
        let Self { grammar, terminals, checked, dfa } = self;
        checked
            .is_deterministic()
            .then(|| Parser::new(Language::new(Stages { grammar, terminals, checked, dfa })))
    }
}
