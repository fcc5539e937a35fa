//! The random grammars, compiled by the real macro.
//!
//! This is the longest test. Tests start in the order of their names, so its name keeps it from running alone at the end.

use super::grow::grow;
use super::source::{
    ballast, in_bytes, source, token_ballast, wide_ballast, with_callback, with_shared_rules,
};
use crate::{run_program, seeds};

/// How many grammars go into one program for the real macro.
const BATCH: usize = 40;
/// The first seeds have each kind of lexer, of ballast and of block among them.
const FIRST: u64 = 14;

#[test]
fn the_real_macro_agrees_with_the_judge_in_linear_time() {
    check("mixed_grammars", &Vec::from_iter(0..FIRST));
}

#[test]
#[ignore = "takes rustc half a minute"]
fn the_real_macro_agrees_with_the_judge_on_more_grammars() {
    // With seed 149, the best edit of some `extern tokens` replaces one with itself. With 288, large
    // rows have many peeks and trials, and with 449, recovery follows a trial past an action that fails.
    let later =
        Vec::from_iter(seeds(BATCH as u64).filter(|&seed| seed >= FIRST).chain([149, 288, 449]));
    later.chunks(BATCH).for_each(|batch| check("more_mixed_grammars", batch));
}

fn check(program: &str, batch: &[u64]) {
    let items = format!(
        "#![allow(unused)]\n#[path = {:?}] mod judge;\n{}",
        concat!(env!("CARGO_MANIFEST_DIR"), "/properties/mixed/judge/mod.rs"),
        "use judge::{Judge, agreement, linearity, subject::*};\n",
    );
    let block = |&seed: &u64| {
        let grammar = grow(seed);
        let (json, tokens) = (
            serde_json::to_string(&grammar).unwrap(),
            if grammar.is_external { "judge" } else { "" },
        );
        let ballast = match seed % 7 {
            0..3 if grammar.is_external => token_ballast(&grammar),
            _ if grammar.is_external => String::new(),
            0 => wide_ballast(),
            1 => ballast(200),
            2 => ballast(600),
            3 => ballast(8),
            _ => String::new(),
        };
        let own = source(&grammar) + &ballast;
        let blocks = if seed % 3 == 1 {
            with_shared_rules(&grammar, &ballast)
        } else {
            format!("foretoken::grammar! {{ {own} }}")
        };
        let blocks = if seed % 8 < 4 { with_callback(&blocks) } else { blocks };
        let twin = format!(
            "foretoken::grammar! {{ {} {ballast} }}
            agreement::check_bytes(&judge, &subject, &|text| G.r0().parse(text.as_bytes()).map(drop), {seed});",
            in_bytes(&grammar)
        );
        let twin = if !grammar.is_external && seed % 4 == 3 { &twin } else { "" };
        format!(
            "(|| {{
                {blocks}
                eprintln!(\"seed {seed}\");
                let grammar = serde_json::from_str({json:?}).unwrap();
                let judge = Judge::new(&grammar);
                let subject = subject!({tokens});
                agreement::check(&judge, &subject, {seed}, 24);
                if {seed} % 9 == 0 {{ linearity::check(&judge, &subject, {seed}, 1); }}
                {{ {twin} }}
            }})();\n"
        )
    };
    run_program(program, &items, &batch.iter().map(block).collect::<String>());
}
