//! What a conflict's message claims is true.

use std::collections::BTreeSet;

use foretoken_analysis::bnf::{Bnf, NonterminalId, Symbol};
use foretoken_analysis::conflict::{Derivation, Detail, Edit, Evidence, Fix, Leaf, apply};
use foretoken_analysis::model::{
    Fixity, Grammar as Model, Item, ItemKind, Operator, Rule, RuleId, visit_items,
};
use foretoken_analysis::terminals::TerminalId;
use foretoken_analysis::{Productions, analyze, analyze_with, productions};

use crate::earley::Earley;
use crate::random::{Grammar, Style, spaced};
use crate::{for_each_seed, load, model, seeds};

/// Checks that a tree follows the productions, and lists its decisions with the leaves before each.
fn decisions(
    bnf: &Bnf,
    derivation: &Derivation,
    position: &mut usize,
    found: &mut BTreeSet<(NonterminalId, usize, usize)>,
) -> Symbol {
    match derivation {
        Derivation::Leaf(leaf) => {
            *position += 1;
            match *leaf {
                Leaf::Token(terminal) => Symbol::Terminal(terminal),
                Leaf::Elided(id) => Symbol::Nonterminal(id),
            }
        }
        Derivation::Node(id, production, children) => {
            found.insert((*id, *production, *position));
            let symbols: Vec<Symbol> =
                children.iter().map(|child| decisions(bnf, child, position, found)).collect();
            assert_eq!(symbols, bnf.nonterminals[*id].productions[*production].symbols);
            Symbol::Nonterminal(*id)
        }
    }
}

fn check_evidence(grammar: &Grammar, found: &Productions, conflict: &Evidence) {
    let derive = |derivation: &Derivation| {
        let mut made = BTreeSet::new();
        let root = decisions(&found.bnf, derivation, &mut 0, &mut made);
        let letter = |leaf| match leaf {
            Leaf::Token(terminal) => found.terminals.all[terminal].name.parse().ok(),
            Leaf::Elided(_) => None,
        };
        let tokens: Option<Vec<char>> = derivation.leaves().into_iter().map(letter).collect();
        if let Some(tokens) = tokens.filter(|_| root == Symbol::Nonterminal(NonterminalId(0))) {
            assert_eq!(Earley::new(grammar).error(&tokens), None, "{tokens:?} in {grammar}");
        }
        made
    };
    let starts = conflict.readings.each_ref().map(|reading| {
        assert!(
            derive(&reading.derivation).contains(&(
                conflict.nonterminal,
                reading.production,
                reading.position
            )),
            "{grammar}"
        );
        let mut leaves = reading.derivation.leaves();
        leaves.push(Leaf::Token(TerminalId::END));
        assert_eq!(leaves[reading.position], Leaf::Token(conflict.terminals[0]), "{grammar}");
        leaves[..reading.position].to_vec()
    });
    assert_eq!(starts[0], starts[1], "{grammar}");
    assert_ne!(conflict.readings[0].production, conflict.readings[1].production);
    if let Some([a, b]) = &conflict.ambiguity {
        assert!(
            a != b && a.leaves() == b.leaves() && !derive(a).is_empty() && !derive(b).is_empty(),
            "{grammar}"
        );
    }
}

/// The rules of a grammar with some edits, as a user would copy them from the messages.
pub fn typed_in(grammar: &Model, edits: &[&Edit]) -> String {
    let fixed = apply(grammar, edits);
    let rule = |rule: &Rule| {
        let rewrite = if rule.rewrite || fixed.rewrite { "#[rewrite]" } else { "" };
        let visibility = if rule.is_entry { "pub" } else { "" };
        let lookahead =
            rule.lookahead.map(|tokens| format!("#[lookahead({tokens})]")).unwrap_or_default();
        format!("{rewrite} {lookahead} {visibility} {rule}\n")
    };
    fixed.rules.iter().map(rule).collect()
}

pub fn conflicting(seed: u64) -> Grammar {
    let style =
        [Style::Textbook, Style::Plain, Style::Rewrite, Style::Lookahead][seed as usize % 4];
    let grammar = Grammar::random(seed, style);
    Grammar { rewrite: grammar.rewrite && seed % 8 == 2, lookahead: 1, ..grammar }
}

pub fn written(grammar: &Grammar) -> Model {
    model(&grammar.to_string().replace("#[lookahead(1)]", ""))
}

/// The first word of what `Debug` prints, and for a rule in a new form also how it was made.
fn sort_of(edit: &Edit) -> String {
    match edit {
        Edit::Replace(_, replacement) => format!("{:?}", replacement.refactoring),
        _ => format!("{edit:?}").split('(').next().unwrap().to_string(),
    }
}

/// Checks that some fixes make a grammar compile, and lose what they say and nothing else.
fn check_fixes(grammar: &Grammar, seed: u64, fixes: &[&Fix]) {
    let source = written(grammar);
    let judge = Earley::new(grammar);
    let edits: Vec<&Edit> = fixes.iter().flat_map(|fix| &fix.edits).collect();
    let fixed = grammar.header(";") + &typed_in(&source, &edits);
    let context = format!("seed {seed}: {grammar}and\n{fixed}");
    let loaded = load(&model(&fixed)).unwrap_or_else(|| panic!("{context}"));
    let is_read = |tokens: &[char]| loaded.entry(0).validate(&spaced(tokens)).is_ok();
    let terminals = productions(&source).unwrap().terminals;
    let mut is_lossless = true;
    // A loss may be a sentence of such a rule.
    let strict = analyze(&Model { allow: Default::default(), ..source.clone() }).diagnostics;
    let has_unused_rules =
        strict.iter().any(|diagnostic| !diagnostic.is_error() && diagnostic.title.contains("`r"));
    for loss in fixes.iter().filter_map(|fix| fix.loss()) {
        let tokens: Vec<char> =
            loss.iter().map(|&terminal| terminals.all[terminal].name.parse().unwrap()).collect();
        assert!(
            has_unused_rules || (!is_read(&tokens) && judge.error(&tokens).is_none()),
            "{tokens:?} {context}"
        );
        is_lossless = false;
    }
    is_lossless &=
        edits.iter().all(|edit| sort_of(edit) != "SeparatedStrictly" && sort_of(edit) != "Level");
    let is_wider = edits.iter().any(|edit| sort_of(edit).starts_with("Widened"));
    for tokens in grammar.inputs(seed, 40) {
        let is_sentence = judge.error(&tokens).is_none();
        assert!(
            is_read(&tokens) == is_sentence || if is_sentence { !is_lossless } else { is_wider },
            "{tokens:?} {context}"
        );
    }
}

fn undecided_rules(grammar: &Model) -> BTreeSet<RuleId> {
    let analysis = analyze_with(grammar, Detail::Each);
    let bnf = productions(grammar).unwrap().bnf;
    analysis
        .evidence
        .iter()
        .flat_map(|evidence| &evidence.affected)
        .map(|&id| bnf.nonterminals[id].rule)
        .collect()
}

#[test]
fn examples_are_derived_as_claimed_and_the_plan_works() {
    let mut ambiguous = 0;
    let mut mended = 0;
    let mut sorts = BTreeSet::new();
    // These have shown false advice: a missed loss, a rule written anew twice, a loss that is none, and half a fix.
    for_each_seed(seeds(300).chain([1178, 1355, 2169, 4257, 10656]), |seed| {
        let grammar = conflicting(seed);
        let source = written(&grammar);
        let analysis = analyze(&source);
        let found = productions(&source).unwrap();
        assert_eq!(analysis.diagnostics.is_empty(), found.is_deterministic, "{grammar}");
        for diagnostic in &analysis.diagnostics {
            assert!(
                !diagnostic.message().contains('\''),
                "a helper's name shows in {}",
                diagnostic.message()
            );
        }
        for conflict in &analysis.evidence {
            check_evidence(&grammar, &found, conflict);
            ambiguous += usize::from(conflict.ambiguity.is_some());
        }
        let advice = &analysis.plan.advice;
        let unmended = advice.iter().filter(|advice| advice.planned.is_empty()).count();
        if unmended > 0 {
            let fixed = model(&(grammar.header(";") + &typed_in(&source, &analysis.plan.edits())));
            let before = undecided_rules(&source);
            let after = undecided_rules(&fixed);
            assert!(after.is_subset(&before), "seed {seed}: {grammar}");
        } else if !advice.is_empty() {
            check_fixes(
                &grammar,
                seed,
                &Vec::from_iter(advice.iter().flat_map(|advice| &advice.planned)),
            );
            mended += 1;
            for other in advice[0].others.iter().filter(|_| advice.len() == 1) {
                check_fixes(&grammar, seed, &[other]);
                sorts.extend(other.edits.iter().map(sort_of));
            }
            sorts.extend(analysis.plan.edits().into_iter().map(sort_of));
        }
    });
    assert!(
        ambiguous > 50 && mended > 100 && sorts.len() >= 9,
        "{ambiguous} ambiguous, {mended} mended, {sorts:?}"
    );
}

/// Every attribute that could be put on a grammar, but for those of the struct and of lookahead.
fn attributes(grammar: &Model) -> Vec<Edit> {
    let mut edits = Vec::new();
    for (index, rule) in grammar.indexed_rules() {
        for alternative in &rule.alternatives {
            let operator = |fixity| {
                Edit::Operator(index, Operator { fixity, level: 1, span: alternative.span })
            };
            let is_itself =
                |item: Option<&Item>| item.is_some_and(|item| item.to_string() == rule.name.text);
            edits.push(Edit::Prefer(index, alternative.span));
            edits.extend(
                match (is_itself(alternative.items.first()), is_itself(alternative.items.last())) {
                    (true, true) => Some(operator(Fixity::Left)),
                    (true, false) => Some(operator(Fixity::Postfix)),
                    (false, true) => Some(operator(Fixity::Prefix)),
                    (false, false) => None,
                },
            );
        }
        visit_items(&rule.alternatives, &mut |item| match &item.kind {
            ItemKind::Repeat(_) => edits.push(Edit::Greedy(index, item.span)),
            ItemKind::Group(_, inner) => {
                edits.extend(inner.iter().map(|alternative| Edit::Prefer(index, alternative.span)))
            }
            _ => {}
        });
    }
    edits
}

#[test]
fn where_no_attribute_is_said_to_help_none_does() {
    let mut searched = 0;
    for seed in seeds(900) {
        let source = written(&conflicting(seed));
        let all = attributes(&source);
        if all.len() > 7
            || !analyze(&source)
                .diagnostics
                .iter()
                .any(|diagnostic| diagnostic.message().contains("no attribute"))
        {
            continue;
        }
        for chosen in 0..4_usize << all.len() {
            let edits = all.iter().enumerate().filter(|(index, _)| chosen >> (index + 2) & 1 == 1);
            let mut fixed = apply(&source, &Vec::from_iter(edits.map(|entry| entry.1)));
            fixed.rewrite = chosen & 1 == 1;
            fixed.rules.iter_mut().for_each(|rule| rule.lookahead = (chosen & 2 == 2).then_some(4));
            assert!(
                !productions(&fixed).is_ok_and(|lowered| lowered.is_deterministic),
                "seed {seed}"
            );
        }
        searched += 1;
    }
    assert!(searched > 15, "{searched}");
}
