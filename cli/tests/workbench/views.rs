//! What each command prints.

use crate::support::{AWKWARD, DANGLING_ELSE, Grammar, LEFT_RECURSIVE, SUMS, assert_has};

#[test]
fn analyze_marks_the_conflicting_cell_and_gives_a_witness() {
    let output = Grammar::new(DANGLING_ELSE).output(&["analyze", "--steps"]);
    assert_has(&output, "round 1  R is nullable  by R → ε\n  round 2  no change");
    assert_has(&output, "  R  yes       else ε  else $\n");
    assert_has(&output, "     else  go  if  $\n  S  ·     2   1   ·\n  R  !3,4  ·   ·   4\n");
    assert_has(&output, "yes: `if if go else go` has two trees");
    assert_has(&output, "S⟨if S⟨if S⟨go⟩ R⟨ε⟩⟩ R⟨else S⟨go⟩⟩⟩");
}

#[test]
fn analyze_finds_the_least_lookahead() {
    let class = |text| Grammar::new(text).output(&["analyze"]);
    assert_has(&class("S -> a b | a c"), "strong LL(2) is the least");
    assert_has(&class("S -> a a a b | a a a c"), "strong LL(4) is the least");
    assert_has(&class("S -> a a a a b | a a a a c"), "not strong LL(k) for any k up to 4");
    assert_has(&class(LEFT_RECURSIVE), "no: left recursion in E");
    assert_has(&class("S -> a S"), "no: S derives no text");
}

#[test]
fn productions_keep_their_written_numbers() {
    let grammar = Grammar::new("S -> a B\nB -> b\nS -> c");
    assert_has(&grammar.output(&["analyze"]), "  2  B → b\n  3  S → c\n");
    assert_has(&grammar.output(&["parse", "c", "--trace"]), "S → c");
}

#[test]
fn a_predictive_parse_in_three_views() {
    let output = Grammar::new(SUMS).output(&["parse", "id", "--trace", "--derivation", "--tree"]);
    let expected = "\
Trace
  stack    input  action
  E $      id $   E → T E'
  T E' $   id $   T → id
  id E' $  id $   match id
  E' $     $      E' → ε
  $        $      accept

Leftmost derivation
    E
  ⇒ T E'   by E → T E'
  ⇒ id E'  by T → id
  ⇒ id     by E' → ε

Tree
  E
  ├─ T
  │  └─ id
  └─ E'
     └─ ε

accepted
";
    assert_eq!(output, expected);
}

#[test]
fn backtracking_returns_into_a_rule_that_has_matched() {
    let grammar = Grammar::new("S -> c A d\nA -> a | a b");
    let output = grammar.output(&["parse", "cabd", "--engine", "backtrack", "--trace"]);
    assert_has(&output, "b d $      d is not next: retreat to A\n  A d $    a b d $    A → a b\n");
}

#[test]
fn shift_reduce_derives_rightmost() {
    let grammar = Grammar::new("S -> A B\nA -> a\nB -> b");
    let output = grammar.output(&["parse", "ab", "--engine", "lr0", "--trace", "--derivation"]);
    assert_has(&output, "0 A 2 B 4  $      reduce S → A B\n");
    assert_has(&output, "⇒ A B  by S → A B\n  ⇒ A b  by B → b\n  ⇒ a b  by A → a\n");
}

#[test]
fn lr_shows_items_and_both_kinds_of_conflict() {
    let output = Grammar::new(DANGLING_ELSE).output(&["lr"]);
    assert_has(&output, "state 0\n      S' → • S $\n    + S → • if S R\n    + S → • go\n");
    assert_has(&output, "!s6/r4");
    assert_has(
        &output,
        "state 4: shift/reduce on else\n    after   if S\n    shift   R → • else S\n",
    );

    let grammar = Grammar::new("S -> A x | B y\nA -> a\nB -> a");
    assert_has(&grammar.output(&["lr", "--table", "lr0"]), "reduce/reduce on a x y $");
    assert!(!grammar.output(&["lr"]).contains("Conflicts"));
}

#[test]
fn a_seed_fixes_a_sentence() {
    for grammar in [SUMS, LEFT_RECURSIVE].map(Grammar::new) {
        let three = ["generate", "-n3", "--seed=7"];
        let last = ["generate", "-n1", "--seed=9"];
        let sentences = grammar.output(&three);
        assert_eq!(sentences.lines().last(), grammar.output(&last).lines().next());
        assert_ne!(sentences, grammar.output(&["generate", "-n3"]));
    }
}

#[test]
fn a_simplified_diagram_has_a_loop_for_the_primed_rule() {
    let export =
        |diagram| Grammar::new(SUMS).output(&["export", "--to", "dot", "--diagram", diagram]);
    assert_has(&export("plain"), "label=\"E'\"");
    let simplified = export("simplified");
    assert_has(&simplified, "r0_0 -> r0_1 [label=\"T\"");
    assert_has(&simplified, "r0_1 -> r0_0 [label=\"+\"");
    assert!(!simplified.contains("E'"));
    assert_has(&export("lr"), "\"E'' → • E $\\l\"");
}

#[test]
fn names_stay_text_in_dot_and_html() {
    let grammar = Grammar::new(AWKWARD);
    let dot = grammar.output(&["export", "--to", "dot"]);
    for label in [r#""<b>""#, r#""\"&amp;lt;\"""#, r#""\"\\\"\"""#, r#""\"\\\\N\"""#] {
        assert_has(&dot, &format!("label={label}"));
    }
    let html = grammar.output(&["report", "</script><img> <!--"]);
    assert_eq!(html.matches("</script>").count(), 2);
    assert!(["<img", "<b>", "<!--"].iter().all(|markup| !html.contains(markup)));
}

#[test]
fn each_conflicting_cell_of_a_report_links_to_an_explanation() {
    let html = Grammar::new("E -> E + T | T\nT -> a | a b").output(&["report"]);
    for (index, title) in ["left recursion", "FIRST/FIRST"].iter().enumerate() {
        assert_has(&html, &format!("<td class=\"conflict\"><a href=\"#cells-{index}\">"));
        let after = html.split_once(&format!("id=\"cells-{index}\"")).unwrap().1;
        assert_has(after.split_once("</article>").unwrap().0, title);
    }
}

#[test]
fn a_hundred_rules_stay_within_the_width() {
    let rule = |n| format!("rule{n} -> word{n} rule{} | rule{} end{n} | ε\n", n + 1, n + 1);
    let grammar = Grammar::new(&((0..100).map(rule).collect::<String>() + "rule100 -> word0"));
    for command in ["analyze", "lr"] {
        let widest = grammar.output(&[command]).lines().map(|line| line.chars().count()).max();
        assert!(widest <= Some(110), "{command}: {widest:?}");
    }
}
