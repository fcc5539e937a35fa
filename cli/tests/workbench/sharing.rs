//! What a block has from the crate around it: shared rules and `#[cfg]`. And blocks that read bytes.

use std::fs;

use crate::support::{Grammar, assert_has};

const SHARED: &str = r#"
foretoken::rules! { pub mod blanks; skip " "; }
foretoken::rules! {
    pub mod numbers;
    use crate::common::blanks;
    token NUM = r"[0-9]+";
    number = NUM | #[cfg(feature = "hex")] r"0x[0-9a-f]+";
    pair = NUM "," NUM | NUM;
}
"#;

fn user(rules: &str) -> Grammar {
    let grammar =
        Grammar::rust(&format!("foretoken::grammar! {{ struct G; use common::numbers; {rules} }}"));
    fs::write(grammar.folder().join("common.rs"), SHARED.replace('\n', "\r\n")).unwrap();
    grammar
}

#[test]
fn a_use_is_followed_into_the_files_that_are_given() {
    let grammar = user("pub size = number{2};");
    let alone = grammar.run(&["check"]);
    alone.says(2, "the files that were read have no `rules!` named `numbers`");
    assert_has(&alone.err, "sample.rs:1:45");
    assert_eq!(
        grammar.output(&["parse", "1 2", "--with", "common.rs", "sample.rs", "common.rs"]),
        "accepted\n"
    );
    assert_has(&grammar.output(&["report", "--with", "common.rs"]), "{2}");
    grammar.run(&["check", "--with", "absent.rs"]).says(2, "cannot read absent.rs");
}

#[test]
fn a_path_picks_among_sets_of_one_name() {
    let file = |path: &str| {
        let sets = r#"mod a { rules! { mod words; word = "a"; } } mod b { rules! { mod words; word = "b"; } }"#;
        Grammar::rust(&format!("{sets} grammar! {{ struct G; use {path}; pub s = word; }}"))
    };
    assert_eq!(file("crate::b::words").output(&["parse", "b"]), "accepted\n");
    file("words").run(&["check"]).says(2, "several `rules!` are named `words`");
    let circle = "rules! { mod a; use b; } rules! { mod b; use a; } grammar! { struct G; use a; }";
    Grammar::rust(circle).run(&["check"]).says(2, "`a` uses itself");
}

#[test]
fn an_error_shows_the_file_that_it_is_in() {
    user("pub s = pair;").run(&["check", "--with", "common.rs"]).says(1, "common.rs:8:26");
    let clash = user(r#"pub s = number; number = "0";"#).run(&["check", "--with", "common.rs"]);
    clash.says(1, "common.rs:7:5");
    assert_has(&clash.err, "sample.rs:1:");
}

#[test]
fn fix_leaves_shared_rules_alone() {
    let grammar = user(r#"pub s = pair ";" t; t = "a" "b" | "a";"#);
    grammar.run(&["fix", "--with", "common.rs"]).says(1, "G: 1 error left");
    assert_eq!(
        fs::read_to_string(grammar.folder().join("common.rs")).unwrap(),
        SHARED.replace('\n', "\r\n")
    );
}

#[test]
fn options_are_off_until_they_are_given() {
    let grammar = user(r#"pub s = number | #[cfg(all(unix, not(any(test, a = "b"))))] "u";"#);
    let parse = |text, options: &[&str]| {
        grammar.run(&[&["parse", text, "--with", "common.rs"], options].concat())
    };
    parse("0xf", &[]).says(1, "taken to be off: `feature=hex`, `unix`");
    let runs = [
        parse("0xf", &["--cfg", "feature=\"hex\""]),
        parse("u", &["--cfg", "unix"]),
        parse("u", &["--cfg", "unix", "--cfg", "a=b"]),
    ];
    assert_eq!(runs.map(|run| run.code), [0, 0, 1]);
}

#[test]
fn a_grammar_of_bytes_reads_and_writes_them_as_they_are() {
    let grammar =
        Grammar::rust(r#"grammar! { #[bytes] struct G; pub s = b"\xFF\xFE" r"\xC3" r"[\xA9]"; }"#);
    assert_eq!(
        grammar.command(&["generate", "-n", "1"]).output().unwrap().stdout,
        b"\xFF\xFE\xC3\xA9\n"
    );
    fs::write(grammar.folder().join("input"), b"\xFF\xFE\xC3\xA9").unwrap();
    for engine in ["ll", "slr1"] {
        assert_has(
            &grammar.output(&["parse", "-i", "input", "--tree", "--trace", "--engine", engine]),
            "accepted",
        );
    }
    grammar.run(&["parse", "é"]).says(1, "the grammar reads bytes");
    grammar.run(&["export", "--to", "descent"]).says(2, "#[bytes]");
}
