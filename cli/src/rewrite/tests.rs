use std::collections::BTreeSet;

use super::*;
use crate::testing::{analyzed, language_of, random_grammar};

fn rewritten(text: &str) -> String {
    rewrite(&analyzed(text).plain_cfg).unwrap().draft.lines().join("\n")
}

#[test]
fn left_recursion_goes_as_in_the_books() {
    assert_eq!(rewritten("E -> E + id | id"), "E  → id E'\nE' → + id E' | ε");
    let cfg = analyzed("S -> A a | b\nA -> A c | S d | ε").plain_cfg;
    let lines = rewrite_in_order(&cfg, &cfg.left_recursion()).unwrap().draft.lines();
    assert_eq!(lines, ["S  → A a | b", "A  → b d A' | A'", "A' → c A' | a d A' | ε"]);
}

#[test]
fn a_cycle_is_taken_backwards_where_only_that_gives_ll1() {
    assert_eq!(rewritten("S -> A a | d\nA -> S b"), "S  → d S'\nS' → b a S' | ε");
}

#[test]
fn the_longest_prefix_is_factored() {
    assert_eq!(
        rewritten("S -> i E t S | i E t S e S | a\nE -> b"),
        "S  → i E t S S' | a\nS' → e S | ε\nE  → b"
    );
}

#[test]
fn a_prefix_inside_a_rule_is_found() {
    assert_eq!(rewritten("S -> A b | a c\nA -> a"), "S  → a S'\nS' → b | c");
}

#[test]
fn the_printed_result_has_the_same_language_and_nothing_left_to_remove() {
    for seed in 0..400 {
        let before = random_grammar(seed);
        let after = rewritten(&before);
        let cfg = analyzed(&after).plain_cfg;
        assert_eq!(
            language_of(&cfg),
            language_of(&analyzed(&before).plain_cfg),
            "{before}\n{after}"
        );
        assert!(cfg.left_recursion().is_empty(), "{before}\n{after}");
        for (id, rule) in cfg.rules() {
            let firsts: BTreeSet<_> = cfg.bodies(id).map(<[_]>::first).collect();
            assert_eq!(firsts.len(), rule.productions.len(), "{before}\n{after}");
        }
    }
}
