//! The machine against Earley and the general parser, on grammars that compile.

use std::collections::BTreeSet;

use foretoken::__private::Loaded;
use foretoken::{Move, Terminal};

use crate::earley::Earley;
use crate::random::{Grammar, Style, spaced};
use crate::{general, load, model, seeds};

/// Grammars that compile, and that would not without their style's attribute.
fn accepted(style: Style) -> impl Iterator<Item = (u64, Grammar)> {
    let compiles = |grammar: &Grammar| {
        foretoken_analysis::productions(&model(&grammar.to_string()))
            .is_ok_and(|found| found.is_deterministic)
    };
    (0..).map(move |seed| (seed, Grammar::random(seed, style))).filter(move |(_, grammar)| {
        let plain = Grammar { rewrite: false, lookahead: 1, ..grammar.clone() };
        let is_rich = grammar.rules[0].iter().flatten().count() > 2;
        is_rich && compiles(grammar) && (style == Style::Plain || !compiles(&plain))
    })
}

fn letters(terminals: &[Terminal]) -> BTreeSet<char> {
    terminals
        .iter()
        .map(|terminal| if terminal.is_end() { '$' } else { terminal.name().parse().unwrap() })
        .collect()
}

fn check(style: Style) {
    let mut verdicts = [0, 0];
    for (seed, grammar) in accepted(style).take(seeds(100).count()) {
        let loaded = load(&model(&grammar.to_string())).unwrap();
        let earley = Earley::new(&grammar);
        for tokens in grammar.inputs(seed, 24) {
            let text = spaced(&tokens);
            let judged = earley.error(&tokens);
            let context = format!("{text:?} in {grammar}");
            let error = loaded.entry(0).validate(&text).err();
            let found = error
                .as_ref()
                .map(|error| (error.span().start.div_ceil(2), letters(error.expected())));
            assert_eq!(found, judged, "{context}");
            assert!(
                error
                    .iter()
                    .all(|error| error.is_incomplete() == (error.span().start == text.len())),
                "{context}"
            );
            verdicts[usize::from(error.is_none())] += 1;

            let offered = loaded.entry(0).complete(loaded.structure, &format!("{text} "));
            match earley.expectations(&tokens).into_iter().nth(tokens.len()) {
                Some(after) if !after.is_empty() => {
                    assert_eq!(letters(offered.terminals()), after, "{context}");
                }
                // The errors are repaired, and something may follow any start of a sentence.
                _ => assert_ne!(offered.terminals(), [], "{context}"),
            }

            let tree = agreeing_tree(&loaded, &text, &context);
            if error.is_none() {
                assert_eq!(
                    tree,
                    general::parse(&grammar, &tokens).unwrap().trim_start(),
                    "{context}"
                );
            }
            let noisy: String = text
                .chars()
                .enumerate()
                .map(
                    |(index, character)| {
                        if index % 5 == seed as usize % 7 { '€' } else { character }
                    },
                )
                .collect();
            agreeing_tree(&loaded, &noisy, &context);
        }
        for seed in 0..4 {
            let text = loaded.entry(0).generate(loaded.structure, seed).unwrap();
            assert_eq!(loaded.entry(0).validate(&text), Ok(()), "{text:?} from {grammar}");
        }
    }
    assert!(verdicts.iter().all(|&count| count > 300), "{verdicts:?}");
}

/// The printed tree, after checking that it is lossless and that every mode gives the same first error.
fn agreeing_tree(loaded: &Loaded, text: &str, context: &str) -> String {
    let entry = loaded.entry(0);
    let error = entry.validate(text).err();
    let tree = entry.tree(loaded.structure, &[(); 64], text);
    assert_eq!(tree.tokens().map(|token| token.text()).collect::<String>(), text, "{context}");
    assert_eq!(
        (tree.root().name(), tree.errors().first()),
        ("r0", error.as_ref()),
        "{text:?} for {context}"
    );
    for node in tree.root().descendants().filter(|node| !node.is_token()) {
        assert_eq!(
            node.children().map(|child| child.text()).collect::<String>(),
            node.text(),
            "{context}"
        );
        assert!(node.children().all(|child| child.parent() == Some(node)), "{context}");
    }
    assert_eq!(entry.errors(loaded.structure, text), tree.errors(), "{context}");

    let trace = entry.trace(loaded.grammar, text);
    let last = trace.steps().last().unwrap();
    assert_eq!(matches!(last.action(), Move::Accept), error.is_none(), "{trace}\n{context}");
    assert!(error.is_some() || last.input().eq(["$"]), "{trace}\n{context}");
    tree.to_string()
}

#[test]
fn plain_grammars() {
    check(Style::Plain);
}

#[test]
fn rewritten_grammars_keep_their_language_and_trees() {
    check(Style::Rewrite);
}

#[test]
fn lookahead_keeps_errors_exact() {
    check(Style::Lookahead);
}
