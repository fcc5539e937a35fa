//! The random grammars, compiled by the real macro.
//!
//! This is the longest test. Tests start in the order of their names, so its name keeps it from running alone at the end.

use super::grow::grow;
use super::source::{KEYWORDS, in_bytes, source, with_callback, with_shared_rules};
use crate::{run_program, seeds};

const ENGINES: [&str; 4] = ["small_rows", "large_rows", "driver", "interpreter"];
/// How many grammars go into one program for the real macro.
const BATCH: usize = 16;
/// The first seeds have each kind of lexer and of block among them.
const FIRST: u64 = 14;

#[test]
fn the_real_macro_agrees_with_the_judge_in_linear_time() {
    let one_engine = |seed: u64| block(seed, &[ENGINES[(seed + seed / 4) as usize % 4]]);
    run("mixed_grammars", (0..FIRST).map(one_engine).collect());
}

#[test]
#[ignore = "takes rustc a few minutes"]
fn every_engine_agrees_with_the_judge_and_runs_the_same_actions() {
    // With seed 149, the best edit of some `extern tokens` replaces one with itself. With 288, rows
    // have many peeks and trials, and with 449, recovery follows a trial past an action that fails.
    for batch in Vec::from_iter(seeds(13).chain([149, 288, 449])).chunks(BATCH) {
        run("more_mixed_grammars", batch.iter().map(|&seed| block(seed, &ENGINES)).collect());
    }
}

fn run(program: &str, blocks: String) {
    let items = format!(
        "#![allow(unused)]\n#![deny(unreachable_code)]\n#[path = {:?}] mod judge;\n{}",
        concat!(env!("CARGO_MANIFEST_DIR"), "/properties/mixed/judge/mod.rs"),
        "use judge::{Judge, agreement, linearity, skimming, subject::*};\n",
    );
    run_program(program, &items, &blocks);
}

/// The statement that checks one grammar on some engines.
fn block(seed: u64, engines: &[&str]) -> String {
    let json = serde_json::to_string(&grow(seed)).unwrap();
    let runs: Vec<String> = engines.iter().map(|engine| on_engine(seed, engine)).collect();
    format!(
        "(|| {{
            let grammar = serde_json::from_str({json:?}).unwrap();
            let judge = Judge::new(&grammar);
            let actions = [{}];
            assert!(actions.iter().all(|run| *run == actions[0]), \"{{actions:#?}}\");
        }})();\n",
        runs.join(", ")
    )
}

/// The expression that checks it on one, and gives the actions that have run.
fn on_engine(seed: u64, engine: &str) -> String {
    let grammar = grow(seed);
    let tokens = if grammar.is_external { "judge" } else { "" };
    let more = if seed % 7 < 4 && !grammar.is_external { KEYWORDS } else { "" };
    let blocks = if seed % 3 == 1 {
        with_shared_rules(&grammar, more)
    } else {
        format!("foretoken::grammar! {{ {} {more} }}", source(&grammar))
    };
    let blocks = if seed % 8 < 4 { with_callback(&blocks) } else { blocks };
    let twin = match !grammar.is_external && seed % 4 == 3 {
        true => format!(
            "foretoken::grammar! {{ {} {more} }}
            agreement::check_bytes(&judge, &subject, &|text| G.r0().parse(text.as_bytes()).map(drop), {seed});",
            in_bytes(&grammar)
        ),
        false => String::new(),
    };
    let code = format!(
        "(|| {{
            {blocks}
            eprintln!(\"seed {seed} on {engine}\");
            let subject = subject!({tokens});
            agreement::check(&judge, &subject, {seed}, 24);
            if {seed} % 9 == 0 {{ linearity::check(&judge, &subject, {seed}, 1); }}
            skimming::check(&judge, &subject, {seed}, 1);
            {{ {twin} }}
            agreement::actions(&judge, &subject, {seed})
        }})()"
    );
    code.replace("struct G;", &format!("#[foretoken(engine = {engine})] struct G;"))
}
