//! Random grammars with actions, through the real macro. `parse` runs compiled
//! rows and `recover` the interpreter; both must build what the general parser does.

use std::fmt::Write;

use crate::driver::accepted;
use crate::random::{Grammar, Style, spaced};
use crate::{general, run_program, seeds};

const HARNESS: &str = r#"
#![allow(unused)]
#[derive(PartialEq)]
struct Printed(String);
impl std::fmt::Debug for Printed {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result { f.write_str(&self.0) }
}
type Order = Vec<(usize, usize)>;
type Outcome = (Result<Printed, foretoken::Error>, Order, (Option<Printed>, Vec<foretoken::Error>), Order, Result<(), foretoken::Error>);
fn check(seed: u64, run: fn(&str) -> Outcome, cases: &[(&str, Option<(&str, &[(usize, usize)])>)]) {
    for &(text, wanted) in cases {
        let (parsed, order, (recovered, errors), recovered_order, verdict) = run(text);
        assert_eq!(parsed.as_ref().ok().map(|value| (&value.0[..], &order[..])), wanted, "{text:?} with seed {seed}");
        assert_eq!((parsed.as_ref().err(), parsed.as_ref().err()), (errors.first(), verdict.as_ref().err()), "{text:?} with seed {seed}");
        assert!(parsed.is_err() || (parsed.ok(), order) == (recovered, recovered_order), "{text:?} with seed {seed}");
    }
}
"#;

/// A block of `main` that declares a grammar and checks its cases.
fn block(seed: u64, grammar: &Grammar) -> String {
    let coin = |rule: usize, alternative: usize, item: usize| {
        fastrand::Rng::with_seed(seed << 24 | (rule << 16 | alternative << 8 | item) as u64).bool()
    };
    let mut text = grammar.header("(Order);");
    for (rule, alternatives) in grammar.rules.iter().enumerate() {
        let stand_in = if coin(rule, 99, 0) { "#[recover(Printed(String::new()))]" } else { "" };
        write!(text, "{stand_in} {}: Printed =", grammar.rule_start(rule)).unwrap();
        for (alternative, items) in alternatives.iter().enumerate() {
            let (mut written, mut format) = (String::new(), String::new());
            for (index, item) in
                items.iter().map(ToString::to_string).chain(["@span".to_string()]).enumerate()
            {
                if coin(rule, alternative, index) {
                    write!(written, " v{index}:").unwrap();
                    write!(format, " {{v{index}:?}}").unwrap();
                }
                write!(written, " {item}").unwrap();
            }
            let (arrow, wrap) =
                if coin(rule, alternative, 99) { ("=>?", "Ok") } else { ("=>", "") };
            write!(text, " |{written} {arrow} {{ self.0.push(({rule}, {alternative})); {wrap}(Printed(format!(\"(r{rule}{format})\"))) }}").unwrap();
        }
        text += ";\n";
    }
    let mut cases = String::new();
    for tokens in grammar.inputs(seed, 30) {
        let wanted = general::parse(grammar, &tokens).map(|parsed| {
            format!("Some(({:?}, &{:?}))", parsed.value(&tokens, &coin), parsed.order())
        });
        writeln!(cases, "({:?}, {}),", spaced(&tokens), wanted.as_deref().unwrap_or("None"))
            .unwrap();
    }
    let run = "|text| { let [mut a, mut b] = [G(vec![]), G(vec![])]; \
        (a.r0().parse(text), a.0, b.r0().recover(text), b.0, G(vec![]).r0().validate(text)) }";
    format!("(|| {{ foretoken::grammar! {{ {text} }} check({seed}, {run}, &[{cases}]); }})();\n")
}

#[test]
fn values_spans_and_the_order_of_actions_are_those_of_the_grammar_as_written() {
    let styles = [(Style::Plain, 15), (Style::Rewrite, 40), (Style::Lookahead, 15)];
    let grammars =
        styles.into_iter().flat_map(|(style, count)| accepted(style).take(seeds(count).count()));
    let blocks: String = grammars.map(|(seed, grammar)| block(seed, &grammar)).collect();
    run_program("random_grammars", HARNESS, &blocks);
}
