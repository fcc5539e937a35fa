//! Messages and reports for someone who did not write `grammar!`.

use crate::support::{DANGLING_ELSE, EBNF, Grammar, LEFT_RECURSIVE, assert_has};

const UNFACTORED: &str = "S -> a b | a c\nT -> d";

#[test]
fn advice_is_in_a_textbooks_terms() {
    for (text, advice) in [
        (LEFT_RECURSIVE, "E' → + id E' | ε"),
        (UNFACTORED, "S' → b | c"),
        (DANGLING_ELSE, "dangling else"),
        ("E -> E + E | n", "each level of precedence"),
        ("S -> A a\nA -> a | ε", "substitute the nullable rule"),
        ("S -> A | B\nA -> ε\nB -> ε", "one derivation"),
        ("s = 'a' { ',' 'a' } [ ',' ] .", "stands for"),
        ("s = { [ '+' ] } .", "no ambiguous grammar"),
    ] {
        let grammar = Grammar::new(text);
        let [check, parse] =
            [&["check"][..], &["parse", "a"]].map(|command| grammar.run(command).err);
        let report = grammar.output(&["report"]);
        for output in [&check, &parse, report.split_once("id=\"conflicts\"").unwrap().1] {
            assert_has(output, advice);
            assert!(!output.contains("#[") && !output.contains("attribute"), "{output}");
        }
    }
}

#[test]
fn check_words_other_faults_without_the_macro() {
    let outcome = Grammar::new(UNFACTORED).run(&["check"]);
    outcome.says(1, "`T` cannot be reached from the start symbol `S`");
    assert_eq!(outcome.out, "sample: 1 error, 1 warning\n");
    Grammar::new("S -> a S").run(&["check"]).says(1, "ends the recursion");
}

#[test]
fn a_block_is_still_advised_attributes() {
    let block = Grammar::rust(r#"grammar! { struct G; pub s = "a" "b" | "a" "c"; }"#);
    block.run(&["parse", "ab"]).says(2, "#[lookahead(2)]");
}

#[test]
fn a_report_starts_with_the_warnings_and_the_grammar_as_it_was_read() {
    let html = Grammar::new("sum -> n { + n }").output(&["report"]);
    let sections: Vec<&str> = html.split("<section id=\"").skip(1).collect();
    assert!(sections[0].starts_with("warnings") && sections[1].starts_with("grammar"));
    assert_has(sections[0], "<code>{ … }</code> is read as EBNF's repetition");
    assert_has(
        sections[1],
        "<li id=\"production-2\">sum_list → <kbd>+</kbd> <kbd>n</kbd> sum_list",
    );
    assert_has(sections[1], "<code>sum_list</code> stands for <code>{ + n }</code>");
    assert!(!Grammar::new(EBNF).output(&["report"]).contains("id=\"warnings\""));
}

#[test]
fn a_report_has_no_raw_backticks() {
    let block = r#"grammar! { struct G; pub s = "a"* "a" | t; t = t "b" | "c"; }"#;
    for (grammar, arguments) in [
        (Grammar::new(&format!("{DANGLING_ELSE}R -> Z")), &["report", "if else"][..]),
        (Grammar::rust(block), &["report"]),
    ] {
        let html = grammar.output(arguments);
        let page = html.replace(include_str!("../../src/report/stepper.js"), "");
        assert!(!page.contains('`'), "{page}");
    }
}

#[test]
fn rewritten_rules_are_quoted_where_they_would_read_as_something_else() {
    for (text, sentence) in [("s -> a '/' b", "a / b"), ("s -> a '{' '+' a '}'", "a { + a }")] {
        let rewritten = Grammar::new(&Grammar::new(text).output(&["rewrite"]));
        rewritten.run(&["parse", sentence]).says(0, "");
    }
    let rewritten = Grammar::new(&Grammar::new(EBNF).output(&["rewrite"]));
    rewritten.run(&["parse", "[12, [no!]]"]).says(0, "");
}
