//! Inputs that are made to be slow, or deep, for one part of the parser each.

use foretoken::__private::steps_of;

use crate::mixed::judge::linearity::compare;
use crate::mixed::loaded;

fn check(rules: &str, text: impl Fn(usize) -> String) {
    compare(&loaded(&format!("struct G; skip ' '; {rules}")), &text(1000), &text(10_000)).unwrap();
}

#[test]
fn operators_that_need_lookahead_above_many_open_rules() {
    for (token, fixity) in
        [("", "nonassoc"), ("", "left"), ("#[contextual] token \"not\";", "left")]
    {
        let rules = format!(
            r#"{token} #[lookahead(2)]
            pub e = #[{fixity}(1)] e "not" "in" e | #[{fixity}(1)] e "not" "like" e | #[prefix(2)] "-" e | "x";"#
        );
        check(&rules, |n| format!("x not in {}x x", "-".repeat(n)));
        check(&rules, |n| format!("{}x not ? ? ? ? ?", "-".repeat(n)));
        check(&rules, |n| format!("{}x not in x", "-".repeat(n)));
    }
}

#[test]
fn many_contextual_tokens_above_many_open_rules() {
    let keywords: Vec<String> = (0..100).map(|index| format!("k{index}")).collect();
    let declared: String =
        keywords.iter().map(|word| format!("#[contextual] token {word:?};")).collect();
    let rules = format!(
        r#"#[allow(unused)] token NAME = r"[a-z0-9]+"; {declared} pub s: u8 = NAME n:s => {{ n }} | () => {{ 0 }};"#
    );
    check(&rules, |n| keywords.iter().cycle().take(n).map(|word| format!("{word} ")).collect());
}

#[test]
fn a_refused_contextual_token_that_is_the_only_match() {
    check(r#"#[contextual] token "<"; token TAG = r"<[^>]*>"; pub s = TAG | "x" "<" "x";"#, |n| {
        // Recovery can remove a short text whole, so both must be longer than that.
        "<".repeat(3 * n)
    });
}

#[test]
fn a_token_that_overshoots_without_bound() {
    for long in ["a*!", "(aaaaaaa)+!", "(a{50})+!", "a+b+!"] {
        check(&format!(r#"pub s = ("a" | r"{long}")*;"#), |n| "a".repeat(n));
        check(
            &format!(r#"#[contextual] token A = r"a+"; pub s = ("a" | r"{long}")* "." A;"#),
            |n| "a".repeat(n) + "?",
        );
    }
}

#[test]
fn a_token_that_overshoots_by_k_costs_k() {
    let text = "a".repeat(5000);
    for pattern in ["a{K}!", "(a{K})+!"] {
        let [short, long] = ["40", "400"].map(|k| {
            let subject = loaded(&format!(
                r#"#[allow(stolen_text)] struct G; pub s = ("a" | r"{}")*;"#,
                pattern.replace('K', k)
            ));
            steps_of(|| (subject.validate)(&text, 10).unwrap())
        });
        assert!(long < 16 * short, "{pattern} takes {short} steps, and then {long}");
    }
}

#[test]
fn a_labelled_rule_that_is_empty_above_many_open_rules() {
    let rules = r#"#[contextual] token "!";
        pub list = e "!"; #[label("an operand")] #[lookahead(2)]
        e = #[right(1)] e "&" e | #[left(2)] e "<" e | "<" "," | "!" "!" | ();"#;
    check(rules, |n| "& < , ".repeat(n));
}

#[test]
fn a_long_match_whose_test_fails() {
    check(r#"pub all = (r"a+(?=b)" | "a" | "b")*;"#, |n| "a".repeat(n));
    check(r#"#[allow(stolen_text)] pub all = (r"a.*?b" | "a")*;"#, |n| "a".repeat(n));
}

/// To ask a trial, recovery copies the stack. It must not do so for each token that it skips.
#[test]
fn many_skipped_tokens_that_only_a_trial_refuses_above_many_open_rules() {
    let rules = r#"pub e = &("1" e e) "1" e e | &("1" e #[greedy] "1"+) "1" e "1"+ "<" | "[";"#;
    check(rules, |n| format!("{}[{}", "1 ".repeat(2 * n), "1 11<<".repeat(2 * n)));
}

#[test]
fn many_complete_rules_with_an_until_around_an_error() {
    let rules =
        r#"pub s = e "." | ";"; #[recover((), until = ";")] e = "+" e #[greedy] "!"? | "x";"#;
    check(rules, |n| format!("{}x ;", "+ ".repeat(n)));
}

/// The text goes on after the `.`, so a stream reads those sentences before it has ended.
#[test]
fn many_sentences_whose_predicate_reads_all_the_others() {
    let rules = r#"pub s = &("a"* ";") "a"* ";" | "a" | ".";"#;
    check(rules, |n| format!("{}. . . .", "a ".repeat(n)));
}
