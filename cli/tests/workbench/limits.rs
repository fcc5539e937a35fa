//! Grammars and texts that would take exponential work or a deep stack.

use crate::support::{Grammar, SUMS, assert_has, feed};

#[test]
fn backtracking_has_a_step_limit() {
    let arguments = ["parse", &"a".repeat(60), "--engine", "backtrack"];
    Grammar::new("S -> a S b | a S c | ε").run(&arguments).says(2, "after 1000000 steps");
}

#[test]
fn the_lr_automaton_has_a_state_limit() {
    // A state must remember which of the letters have not come yet.
    let rule = |index: usize| {
        let others =
            (0..14).filter(|&other| other != index).map(|other| format!("t{other} r{index} | "));
        format!("start -> r{index}\nr{index} -> {}t{index}\n", others.collect::<String>())
    };
    Grammar::new(&(0..14).map(rule).collect::<String>()).run(&["lr"]).says(2, "automaton has over");
}

#[test]
fn rewriting_has_a_size_limit() {
    let rules = (1..30).map(|n| format!("r{n} -> r{} a | r{} b\n", n - 1, n - 1));
    let grammar = Grammar::new(&format!("r0 -> r29 a | b\n{}", rules.collect::<String>()));
    grammar.run(&["rewrite"]).says(2, "grows past");
}

#[test]
fn an_exponential_way_to_derive_nothing_is_refused() {
    let rules = (0..60).map(|n| format!("r{n} -> r{} r{}\n", n + 1, n + 1));
    let grammar = Grammar::new(&(rules.collect::<String>() + "r60 -> ε"));
    grammar.run(&["parse", ""]).says(2, "to match nothing");
    grammar.run(&["generate"]).says(2, "to match nothing");
    grammar.run(&["parse", "", "--engine", "slr1"]).says(2, "no verdict");
}

#[test]
fn deep_nesting_needs_no_deep_stack() {
    let grammar = Grammar::new(SUMS);
    let text = format!("{}id{}", "(".repeat(5000), ")".repeat(5000));
    let parse =
        |engine| feed(&mut grammar.command(&["parse", "--tree", "--engine", engine]), &text);
    for engine in ["backtrack", "slr1"] {
        assert_has(&parse(engine).out, "[10002] id");
    }
    parse("ll").says(1, "deep");
}

#[test]
fn a_deeply_nested_type_is_an_error() {
    let check = |ty: String| {
        Grammar::rust(&format!("grammar! {{ struct G; pub s: {ty} = (); }}")).run(&["check"])
    };
    for (opener, closer) in [("&", ""), ("A<u8, ", ">"), ("fn() -> ", "")] {
        let nested = |depth| format!("{}u8{}", opener.repeat(depth), closer.repeat(depth));
        check(nested(5000)).says(1, "nests more than 64 deep");
        check(format!("{}{}{}", "(".repeat(30), nested(30), ",)".repeat(30))).says(0, "");
    }
}

#[test]
fn a_long_right_recursive_list_has_a_whole_tree() {
    let text = "id+".repeat(6000) + "id";
    let outcome = feed(&mut Grammar::new(SUMS).command(&["parse", "--tree"]), &text);
    assert_eq!(outcome.out.matches(" id\n").count(), 6001, "{}", outcome.err);
    assert!(!outcome.out.contains("error"));
}

#[test]
fn a_rule_that_derives_nothing_stops_every_engine() {
    let grammar = Grammar::new("S -> A S\nA -> ε");
    for engine in ["ll", "backtrack", "lr0", "slr1"] {
        grammar.run(&["parse", "", "--engine", engine]).says(2, "`S` derives no text");
    }
}
