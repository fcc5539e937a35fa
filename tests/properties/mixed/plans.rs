//! The plan of fixes, on grammars with groups, lists, operators, arguments and several conflicts.

use fastrand::Rng;
use foretoken::ErrorKind;
use foretoken_analysis::analyze;
use foretoken_analysis::conflict::{Edit, Standard};

use super::grow::grow_conflicts;
use super::judge::Judge;
use super::judge::chart::MAX_DERIVATIONS;
use super::judge::grammar::Grammar;
use super::loaded;
use super::source::source;
use crate::conflicts::typed_in;
use crate::{for_each_seed, model, seeds};

/// The tree says which actions run on what, so the same tree means the same values.
#[test]
fn a_safe_plan_compiles_and_keeps_the_sentences_and_their_trees() {
    let mut plans = 0;
    let mut with_several = 0;
    let mut sentences = 0;
    // The first two of these have a loss that is hard to find. The last writes one rule anew twice.
    for_each_seed(seeds(180).chain([1558, 1927, 3254]), |seed| {
        let grammar = grow_conflicts(seed);
        let written = model(&source(&grammar));
        let plan = analyze(&written).plan;
        if plan.advice.is_empty() || plan.advice.iter().any(|advice| advice.planned.is_empty()) {
            return;
        }
        let fixed = source(&Grammar { rules: Vec::new(), ..grammar.clone() })
            + &typed_in(&written, &plan.edits());
        let context = format!("seed {seed}:\n{}\n{fixed}", source(&grammar));
        let parser = loaded(&fixed);
        if !plan.advice.iter().all(|advice| advice.meets(Standard::Guessed)) {
            return;
        }
        // New operators group in a way that the judge has no word for.
        let keeps_trees = !plan.edits().iter().any(|edit| matches!(edit, Edit::Operator(..)));
        let judge = Judge::new(&grammar);
        for text in judge.texts(&mut Rng::with_seed(seed), 24) {
            let reading = judge.read(&text);
            let tree = (parser.tree)(&text, 4096);
            // The judge reads a chain of `#[nonassoc]` if some other grouping avoids it. To the macro, it was never a sentence.
            if tree.errors.first().is_some_and(|error| error.kind() == ErrorKind::ChainedOperator) {
                continue;
            }
            assert_eq!(
                tree.errors.is_empty(),
                !reading.derivations.is_empty(),
                "{text:?} {context}"
            );
            if tree.errors.is_empty() && keeps_trees && reading.derivations.len() < MAX_DERIVATIONS
            {
                let mut trees = reading
                    .derivations
                    .iter()
                    .map(|derivation| judge.meaning(&text, &reading.tokens, derivation).tree);
                assert!(trees.any(|printed| printed == tree.printed), "{text:?} {context}");
                sentences += 1;
            }
        }
        plans += 1;
        with_several += usize::from(plan.advice.len() > 1);
    });
    assert!(
        plans > 36 && with_several > 6 && sentences > 240,
        "{plans} {with_several} {sentences}"
    );
}
