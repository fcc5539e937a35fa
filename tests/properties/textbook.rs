//! The classroom grammars of `tests/data/textbook.json`.

use std::collections::BTreeSet;
use std::fmt::Write;

use foretoken_analysis::terminals::TerminalId;
use foretoken_analysis::{TerminalSet, analyze, productions};
use serde_json::{Map, Value, json};

use crate::{load, model, run_program};

fn cases() -> Vec<Value> {
    serde_json::from_str(include_str!("../data/textbook.json")).unwrap()
}

fn rules(case: &Value) -> Vec<(&str, &str)> {
    case["grammar"]
        .as_array()
        .unwrap()
        .iter()
        .map(|line| line.as_str().unwrap().split_once(" -> ").unwrap())
        .collect()
}

/// The case in the grammar language, after some attributes for the struct.
fn written(case: &Value, attributes: &str) -> String {
    let rules = rules(case);
    let symbol = |word: &str| match word {
        "ε" => "()".to_string(),
        "|" => "|".to_string(),
        _ if rules.iter().any(|rule| rule.0 == word) => word.replace('\'', "_"),
        _ => format!("{word:?}"),
    };
    let rule = |(head, body): &(&str, &str)| {
        format!("{} = {};", symbol(head), body.split(' ').map(symbol).collect::<Vec<_>>().join(" "))
    };
    format!(
        "{attributes} #[allow(unused)] struct G; skip \" \"; pub {}",
        rules.iter().map(rule).collect::<String>()
    )
}

/// Each input with the index of its error and what is expected there.
fn inputs(case: &Value) -> impl Iterator<Item = (&str, Option<(usize, BTreeSet<&str>)>)> {
    case["inputs"].as_array().unwrap().iter().map(|input| {
        let expected = || {
            input["expected"]
                .as_array()
                .unwrap()
                .iter()
                .map(|name| name.as_str().unwrap())
                .collect()
        };
        (
            input["input"].as_str().unwrap(),
            input["error_at"].as_u64().map(|index| (index as usize, expected())),
        )
    })
}

#[test]
fn sets_tables_and_verdicts_agree() {
    assert_eq!(cases().len(), 23);
    for case in cases() {
        let grammar = model(&written(&case, ""));
        let found = productions(&grammar).unwrap();
        let names = |set: &TerminalSet| -> BTreeSet<&str> {
            set.members()
                .into_iter()
                .map(|terminal| {
                    if terminal == TerminalId::END {
                        "$"
                    } else {
                        &found.terminals.all[terminal].name
                    }
                })
                .collect()
        };
        let mut number = 0;
        for (id, (head, _)) in found.bnf.ids().zip(rules(&case)) {
            let mut first = names(&found.sets.first[id]);
            first.extend(found.sets.nullable[id].then_some("ε"));
            let mut row = Map::new();
            for production in &found.bnf.nonterminals[id].productions {
                number += 1;
                for terminal in names(&found.sets.predict(id, &production.symbols)) {
                    row.entry(terminal)
                        .or_insert(json!([]))
                        .as_array_mut()
                        .unwrap()
                        .push(json!(number));
                }
            }
            let listed = [&case["first"][head], &case["follow"][head], &case["table"][head]];
            assert_eq!(
                [&json!(first), &json!(names(&found.sets.follow[id])), &json!(row)],
                listed,
                "{head} in {}",
                case["name"]
            );
        }
        assert_eq!(analyze(&grammar).compiled.is_some(), case["ll1"], "{}", case["name"]);
    }
}

#[test]
fn the_ll1_ones_give_their_results_through_the_macro() {
    let mut program = String::new();
    for case in cases().iter().filter(|case| case["ll1"] == true) {
        let entry = rules(case)[0].0;
        writeln!(program, "{{ foretoken::grammar! {{ {} }}", written(case, "")).unwrap();
        for (text, error) in inputs(case) {
            let found = format!(
                "G.{entry}().parse({text:?}).err().map(|error| ({text:?}[..error.span().start].split_whitespace().count(), \
                error.expected().iter().map(|terminal| terminal.literal().unwrap_or(\"$\")).collect::<std::collections::BTreeSet<_>>()))"
            );
            writeln!(
                program,
                "assert_eq!(format!(\"{{:?}}\", {found}), {:?});",
                format!("{error:?}")
            )
            .unwrap();
        }
        for (head, row) in case["table"].as_object().unwrap() {
            let cells = format!(
                "G::GRAMMAR.terminals().map(|terminal| G::GRAMMAR.rule({:?}).unwrap().predict(terminal).map(|production| production.number()).sum::<usize>())",
                head.replace('\'', "_")
            );
            let sum: u64 =
                row.as_object().unwrap().values().map(|cell| cell[0].as_u64().unwrap()).sum();
            writeln!(program, "assert_eq!({cells}.sum::<usize>(), {sum});").unwrap();
        }
        program += "}\n";
    }
    run_program("textbook", "", &program);
}

#[test]
fn rewrite_handles_all_the_others_but_those_with_a_reason() {
    let ambiguous =
        ["expression-ambiguous", "balanced-ambiguous", "dangling-else", "nullable-overlap"];
    // Whether a statement is matched shows only after any depth of nesting.
    let unbounded = "matched-else";
    for case in cases() {
        let name = case["name"].as_str().unwrap();
        let grammar = model(&written(&case, "#[rewrite]"));
        let plain = productions(&model(&written(&case, ""))).unwrap();
        let witness = foretoken_analysis::conflict::find_ambiguity(&plain.bnf, &plain.sets);
        assert_eq!(witness.is_some(), ambiguous.contains(&name), "{name}");
        let Some(loaded) = load(&grammar) else {
            assert!(witness.is_some() || name == unbounded, "{name}");
            continue;
        };
        assert!(witness.is_none() && name != unbounded, "{name}");
        for (text, wanted) in inputs(&case) {
            let describe = |error: foretoken::Error| {
                (
                    text[..error.span().start].split_whitespace().count(),
                    error
                        .expected()
                        .iter()
                        .map(|terminal| terminal.literal().unwrap_or("$"))
                        .collect(),
                )
            };
            assert_eq!(
                loaded.entry(0).validate(text).err().map(describe),
                wanted,
                "{text} in {name}"
            );
        }
    }
}
