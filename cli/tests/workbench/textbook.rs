//! The classroom grammars, against their computed answers.

use std::collections::BTreeSet;

use serde_json::Value;

use crate::support::{Grammar, assert_has, inputs, strings, textbook};

const LEFT_RECURSIVE: [&str; 7] = [
    "expression-left-recursive",
    "expression-ambiguous",
    "terms-left-recursive",
    "sum-left-recursive",
    "tuples",
    "balanced-ambiguous",
    "indirect-left-recursion",
];
const AMBIGUOUS: [&str; 4] =
    ["expression-ambiguous", "balanced-ambiguous", "dangling-else", "nullable-overlap"];

fn is_among(case: &Value, names: &[&str]) -> bool {
    names.iter().any(|name| case["name"] == *name)
}

fn engines(case: &Value) -> [(&'static str, bool); 4] {
    [
        ("ll", case["ll1"] == true),
        ("backtrack", !is_among(case, &LEFT_RECURSIVE)),
        ("lr0", case["lr0"] == true),
        ("slr1", case["slr1"] == true),
    ]
}

#[test]
fn sets_tables_and_classes() {
    for (grammar, mut case) in textbook() {
        let found: Value = serde_json::from_str(&grammar.output(&["analyze", "--json"])).unwrap();
        let name = case["name"].to_string();
        assert_eq!(grammar.run(&["check"]).code, i32::from(case["ll1"] == false), "{name}");
        let has_witness = grammar.output(&["analyze", "--steps"]).contains("has two trees");
        assert_eq!(has_witness, is_among(&case, &AMBIGUOUS), "{name}");
        assert_eq!(grammar.output(&["lr"]).contains("Conflicts"), case["slr1"] == false, "{name}");

        case.as_object_mut()
            .unwrap()
            .retain(|key, _| !["name", "grammar", "inputs"].contains(&&**key));
        assert_eq!(found, case, "{name}");
    }
}

#[test]
fn every_engine_that_applies() {
    for (grammar, case) in textbook() {
        for (engine, applies) in engines(&case) {
            for (text, answers) in inputs(&case) {
                let flags = ["--engine", engine, "--trace", "--derivation", "--tree"];
                let outcome = grammar.run(&[&["parse", text], &flags[..]].concat());
                let context = format!("{} {engine} {text:?}\n{}", case["name"], outcome.err);
                let code = if applies { i32::from(answers["accepted"] == false) } else { 2 };
                assert_eq!(outcome.code, code, "{context}");
                if code == 0 {
                    assert_has(
                        &outcome.out,
                        &format!("⇒ {}  ", if text.is_empty() { "ε" } else { text }),
                    );
                } else if code == 1 {
                    let before = text
                        .split(' ')
                        .take(answers["error_at"].as_u64().unwrap().try_into().unwrap());
                    let offset = before.map(|token| token.len() + 1).sum::<usize>().min(text.len());
                    assert_has(&outcome.err, &format!("<text>:1:{}\n", offset + 1));
                    let wanted = BTreeSet::from_iter(strings(&answers["expected"]));
                    assert_eq!(expected(&outcome.err), wanted, "{context}");
                }
            }
        }
    }
}

/// The terminals that a message expects.
fn expected(message: &str) -> BTreeSet<&str> {
    let list = message.split_once("expected ").unwrap().1.split(", found").next().unwrap();
    list.split('`').skip(1).step_by(2).chain(list.contains("end of input").then_some("$")).collect()
}

#[test]
fn a_rewritten_grammar_judges_the_same_inputs_alike() {
    let mut mended = 0;
    for (grammar, case) in textbook() {
        let text = grammar.output(&["rewrite"]);
        let rewritten = Grammar::new(&text);
        let is_ll1 = text.contains("# LL(1): yes");
        assert_eq!(rewritten.run(&["check"]).code, i32::from(!is_ll1), "{text}");
        for (input, answers) in inputs(&case) {
            let code = rewritten.run(&["parse", input, "--engine", "backtrack"]).code;
            assert_eq!(code, i32::from(answers["accepted"] == false), "{text}{input}");
        }
        mended += usize::from(is_ll1 && case["ll1"] == false);
    }
    assert_eq!(mended, 8);
}

#[test]
fn generated_sentences_parse() {
    for (grammar, case) in textbook() {
        let sentences = grammar.output(&["generate", "--count", "3", "--seed", "5"]);
        assert_eq!(sentences.lines().count(), 3);
        let engine = engines(&case).into_iter().rev().find(|engine| engine.1);
        for (sentence, (engine, _)) in sentences.lines().filter_map(|line| Some((line, engine?))) {
            assert_eq!(
                grammar.output(&["parse", "--engine", engine, "--", sentence]),
                "accepted\n"
            );
        }
    }
}
