//! Which kinds of parser a grammar admits.

use foretoken_analysis::bnf::Symbol;
use foretoken_analysis::conflict::{Derivation, Leaf, find_ambiguity};
use foretoken_analysis::model::Grammar;
use foretoken_analysis::productions;
use foretoken_core::format::MAX_LOOKAHEAD;

use super::Table;
use crate::analyzed::{AnalyzedGrammar, has_preferences};
use crate::cfg::{Cfg, EMPTY};
use crate::lr::{self, Method};
use crate::page::counted;

/// One line of the report, such as whether the grammar is LL(1).
pub struct Verdict {
    pub question: &'static str,
    pub answer: String,
    /// Lines to show under it, as they are.
    pub evidence: Vec<String>,
}

/// Whether one token settles every decision, with no attribute to help.
pub fn is_ll1(grammar: &AnalyzedGrammar, table: &Table) -> bool {
    grammar.is_deterministic && table.conflicts().is_empty()
}

pub fn verdicts(grammar: &AnalyzedGrammar, table: &Table) -> Vec<Verdict> {
    let verdict = |question, answer| Verdict { question, answer, evidence: Vec::new() };
    let mut verdicts = vec![verdict("LL(1)", ll1_answer(grammar, table))];
    let has_preferences = grammar.model().rules.iter().any(has_preferences);
    let least = least_lookahead(grammar.model());
    if !is_ll1(grammar, table) {
        let proviso = if has_preferences { ", given its operators and preferences" } else { "" };
        let answer = match least {
            Some(k) => format!("strong LL({k}) is the least{proviso}"),
            None if !grammar.table_cfg.left_recursion().is_empty() => "no, for any k".to_string(),
            None => format!("not strong LL(k) for any k up to {MAX_LOOKAHEAD}"),
        };
        verdicts.push(verdict("LL(k)", answer));
    }

    let cfg = &grammar.plain_cfg;
    let mut is_lr = false;
    let automaton = lr::Automaton::new(cfg);
    for method in [Method::Lr0, Method::Slr1] {
        let answer = match &automaton {
            Ok(automaton) => {
                is_lr |= automaton.admits(cfg, method);
                let proviso = if grammar.has_attributes() { " (attributes aside)" } else { "" };
                lr::summary(automaton, cfg, method) + proviso
            }
            Err(error) => format!("not known: {error}"),
        };
        verdicts.push(verdict(method.name(), answer));
    }

    let is_proved = least.is_some() || is_lr;
    let witness =
        (!is_proved).then(|| find_ambiguity(&grammar.plain.bnf, &grammar.plain.sets)).flatten();
    verdicts.push(match witness {
        Some(derivations) => Verdict {
            question: "ambiguous",
            answer: format!("yes: `{}` has two trees", sentence(cfg, &derivations[0])),
            evidence: derivations.iter().map(|derivation| bracketed(cfg, derivation)).collect(),
        },
        None if is_proved && has_preferences => {
            verdict("ambiguous", "no, given its operators and preferences".to_string())
        }
        None if is_proved => verdict("ambiguous", "no".to_string()),
        None => verdict("ambiguous", "not known: a bounded search found no witness".to_string()),
    });
    verdicts
}

fn ll1_answer(grammar: &AnalyzedGrammar, table: &Table) -> String {
    let cfg = &grammar.table_cfg;
    let cells =
        counted(table.conflicts().iter().map(|conflict| conflict.terminals.len()).sum(), "cell");
    if is_ll1(grammar, table) {
        let is_rewritten =
            grammar.rewrites() && !Table::new(&grammar.plain_cfg).conflicts().is_empty();
        return if is_rewritten { "yes, after #[rewrite]" } else { "yes" }.to_string();
    }
    if grammar.is_deterministic {
        return format!("with attributes: they settle {cells} with several productions");
    }
    if let Some(name) = cfg.unproductive_rule() {
        return format!("no: {name} derives no text");
    }
    let recursive: Vec<&str> = (cfg.left_recursion().concat().into_iter())
        .map(|id| cfg.nonterminals[id].name.as_str())
        .collect();
    match &recursive[..] {
        [] => format!("no: {cells} with several productions"),
        names if names.len() > 8 => format!("no: left recursion in {} rules", names.len()),
        names => format!("no: left recursion in {}", names.join(", ")),
    }
}

/// The least `k` for which `#[lookahead(k)]` on every rule leaves no conflict.
pub fn least_lookahead(model: &Grammar) -> Option<usize> {
    let mut model = model.clone();
    (1..=MAX_LOOKAHEAD).find(|&k| {
        model.rules.iter_mut().for_each(|rule| rule.lookahead = (k > 1).then_some(k));
        productions(&model).is_ok_and(|productions| productions.is_deterministic)
    })
}

fn leaf_name(cfg: &Cfg, leaf: Leaf) -> &str {
    cfg.name(match leaf {
        Leaf::Token(terminal) => Symbol::Terminal(terminal),
        Leaf::Elided(id) => Symbol::Nonterminal(id),
    })
}

fn sentence(cfg: &Cfg, derivation: &Derivation) -> String {
    let names: Vec<&str> =
        derivation.leaves().into_iter().map(|leaf| leaf_name(cfg, leaf)).collect();
    if names.is_empty() { EMPTY.to_string() } else { names.join(" ") }
}

/// Such as `E⟨E⟨id⟩ + E⟨id⟩⟩`, in brackets that grammars seldom use.
fn bracketed(cfg: &Cfg, derivation: &Derivation) -> String {
    let mut text = String::new();
    let mut pending = vec![Some(derivation)];
    while let Some(next) = pending.pop() {
        if next.is_some() && !text.is_empty() && !text.ends_with('⟨') {
            text.push(' ');
        }
        match next {
            Some(Derivation::Leaf(leaf)) => text += leaf_name(cfg, *leaf),
            Some(Derivation::Node(id, _, children)) => {
                text += &cfg.nonterminals[*id].name;
                text += if children.is_empty() { "⟨ε" } else { "⟨" };
                pending.push(None);
                pending.extend(children.iter().rev().map(Some));
            }
            None => text.push('⟩'),
        }
    }
    text
}
