//! The macro's diagnostics, reworded for a grammar in textbook notation, EBNF or yacc's.
//!
//! The macro advises attributes, which other notations do not have. Here its evidence
//! is kept, and the advice is that of a textbook: remove the left recursion, factor the
//! common prefix, or resolve the ambiguity.

use foretoken_analysis::conflict::{Edit, Evidence, Kind};
use foretoken_analysis::diagnostic::Diagnostic;

use crate::analyzed::AnalyzedGrammar;
use crate::rewrite::{Rewritten, rewrite};

/// A longer rewriting is left to `foretoken rewrite`.
const MAX_LINES: usize = 8;

/// The errors that keep a grammar from having a predictive parser.
pub fn errors(grammar: &AnalyzedGrammar) -> Vec<Diagnostic> {
    let mut all = diagnostics(grammar);
    all.retain(Diagnostic::is_error);
    all
}

/// The macro's errors and warnings, in the terms of the grammar's own notation.
pub fn diagnostics(grammar: &AnalyzedGrammar) -> Vec<Diagnostic> {
    let all = &grammar.analysis().diagnostics;
    if grammar.is_rust() {
        return all.clone();
    }
    let has_conflict = all.iter().any(|diagnostic| diagnostic.conflict.is_some());
    let rewritten = has_conflict.then(|| rewrite(&grammar.plain_cfg).ok()).flatten();
    let is_mended = rewritten.as_ref().is_some_and(Rewritten::is_ll1);
    let adviser = Adviser { grammar, rewritten, is_mended };
    all.iter().filter_map(|diagnostic| adviser.reword(diagnostic.clone())).collect()
}

struct Adviser<'a> {
    grammar: &'a AnalyzedGrammar,
    rewritten: Option<Rewritten>,
    /// Whether the rewritten grammar is LL(1).
    is_mended: bool,
}

impl Adviser<'_> {
    fn reword(&self, mut diagnostic: Diagnostic) -> Option<Diagnostic> {
        let is_advice = |note: &String| {
            ["help:", "no attribute", "no fix"].iter().any(|start| note.starts_with(start))
        };
        let evidence =
            std::mem::take(&mut diagnostic.notes).into_iter().take_while(|note| !is_advice(note));
        // The macro writes an empty alternative as `()`.
        let with_epsilon = |note: String| match note.strip_prefix("    () ") {
            Some(rest) => format!("    ε  {rest}"),
            None => note,
        };
        diagnostic.notes = evidence.map(with_epsilon).collect();

        let cfg = &self.grammar.plain_cfg;
        if !diagnostic.is_error() {
            // The only warning that these notations can draw is for an unused rule.
            let mut rules = self.grammar.model().rules.iter().enumerate();
            let (index, rule) = rules.find(|(_, rule)| rule.name.span == diagnostic.span)?;
            if cfg.nonterminals[index].meaning.is_some() {
                return None;
            }
            let start = &cfg.nonterminals[cfg.start].name;
            diagnostic.title =
                format!("`{}` cannot be reached from the start symbol `{start}`", rule.name.text);
            return Some(
                diagnostic.help("remove it, use it, or pick another start with `--start`"),
            );
        }
        if let Some(conflict) = self.grammar.analysis().evidence_for(&diagnostic) {
            let nonterminal = &cfg.nonterminals[conflict.nonterminal];
            let meaning = nonterminal
                .meaning
                .iter()
                .map(|part| format!("`{}` stands for `{part}`", nonterminal.name));
            let advice = self.advice(conflict);
            diagnostic.notes.extend(meaning.chain(advice));
        } else if cfg.unproductive_rule().is_some() {
            return Some(diagnostic.help("add an alternative that ends the recursion"));
        }
        Some(diagnostic)
    }

    fn advice(&self, conflict: &Evidence) -> Vec<String> {
        let nonterminal = &self.grammar.plain_cfg.nonterminals[conflict.nonterminal];
        let is_ambiguous = conflict.ambiguity.is_some();
        let advice = match conflict.kind {
            Kind::LeftRecursion if is_ambiguous => {
                "no ambiguous grammar is LL(1): give each level of precedence a nonterminal of its own, \
                 and then remove the left recursion"
            }
            Kind::FirstFollow if is_ambiguous => {
                "no ambiguous grammar is LL(1); for a dangling else, books keep only the production \
                 that reads the token in this cell"
            }
            _ if is_ambiguous => "no ambiguous grammar is LL(1): give each sentence one derivation",
            Kind::LeftRecursion => "remove the left recursion",
            Kind::FirstFirst => {
                "left-factor the alternatives, so that their common start is written once"
            }
            Kind::BothEmpty => "let only one alternative derive ε",
            Kind::FirstFollow if nonterminal.meaning.is_some() => {
                "move what follows the group into it, and left-factor the result"
            }
            Kind::FirstFollow => {
                "substitute the nullable rule where it is used, and left-factor the result"
            }
        };
        let is_rewritable = matches!(conflict.kind, Kind::LeftRecursion | Kind::FirstFirst);
        let rewritten = self.rewritten.as_ref().filter(|_| is_rewritable && !is_ambiguous);
        let rules = rewritten.map(|rewriting| {
            rewriting.draft.new_lines(&self.grammar.plain_cfg, conflict.nonterminal)
        });
        let rules = rules.filter(|lines| (1..=MAX_LINES).contains(&lines.len()));

        let mut lines = vec![format!("help: {advice}{}", if rules.is_some() { ":" } else { "" })];
        lines.extend(rules.into_iter().flatten().map(|line| format!("    {line}")));
        let tokens =
            |edit: &Edit| if let Edit::Lookahead(_, tokens) = edit { Some(*tokens) } else { None };
        let lookahead =
            conflict.advice.edits().into_iter().map(tokens).reduce(Option::and).flatten();
        if self
            .grammar
            .source
            .yacc
            .as_ref()
            .is_some_and(|declarations| !declarations.production_precedence.is_empty())
        {
            lines.push(
                "help: `--engine slr1` and `export --to macro` heed the precedence declarations"
                    .into(),
            );
        } else if self.is_mended {
            lines.push("help: `foretoken rewrite` makes the whole grammar LL(1)".to_string());
        } else if let Some(tokens) = lookahead {
            lines.push(format!("help: or look further ahead: {tokens} tokens decide this choice"));
        }
        lines
    }
}
