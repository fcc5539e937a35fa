//! Files, streams and exit codes.

use std::fs;
use std::process::{Command, Stdio};

use crate::support::{DANGLING_ELSE, Grammar, LEFT_RECURSIVE, SUMS, assert_has, feed};

#[test]
fn encodings_and_line_ends_make_no_difference() {
    let expected = Grammar::new(SUMS).output(&["analyze"]);
    let windows = format!("\u{feff}{}", SUMS.replace('\n', "\r\n"));
    let utf16 =
        |text: &str, bytes: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(bytes).collect();
    let files: [Vec<u8>; 4] = [
        windows.clone().into(),
        SUMS.replace('\n', "\r").into(),
        utf16(&windows, u16::to_le_bytes),
        utf16(&windows, u16::to_be_bytes),
    ];
    for bytes in files {
        assert_eq!(Grammar::named("sample.txt", &bytes).output(&["analyze"]), expected);
    }
}

#[test]
fn an_unreadable_file_exits_2_with_the_cause() {
    let check = |bytes: &[u8]| Grammar::named("sample.txt", bytes).run(&["check"]);
    check(b"S -> a\nS -> \xe9").says(2, "sample.txt: line 2 is not valid UTF-8");
    check(b"S\0:\0a\0").says(2, "UTF-16 without a byte-order mark");
    check(b"\xff\xfeS\0\0\xd8").says(2, "not valid UTF-16");
    check(b"\xff\xfe\0\0S\0\0\0").says(2, "UTF-32");
    check(b" \n").says(2, "sample.txt is empty");
    check(&vec![b'a'; 5 << 20]).says(2, "larger than 4 MB");
    let grammar = Grammar::new(SUMS);
    fs::remove_file(&grammar.path).unwrap();
    grammar.run(&["check"]).says(2, "cannot read sample.txt");
}

#[test]
fn a_broken_grammar_is_a_finding_only_for_check() {
    let grammar = Grammar::new("S -> a\nT = b");
    grammar.run(&["check"]).says(1, "sample.txt:2:1");
    grammar.run(&["analyze"]).says(2, "sample.txt:2:1");
}

#[test]
fn the_name_of_a_file_tells_its_format_unless_it_has_arrows() {
    let check = |name, text: &str| Grammar::named(name, text.as_bytes()).run(&["check"]);
    check("a.g4", "s : 'a' ;").says(1, "this is ANTLR");
    check("a.pest", "s = { \"a\" }").says(1, "this is pest");
    check("a.abnf", "s = \"a\"").says(1, "this is ABNF");
    check("a.y", "s : 'a' { s } ;").says(0, "");
    check("a.y", "S -> a").says(0, "");
}

#[test]
fn wrong_use_exits_2() {
    let grammar = Grammar::new(LEFT_RECURSIVE);
    grammar.run(&["parse", "id"]).says(2, "--engine slr1");
    grammar.run(&["parse", "id", "--engine", "backtrack"]).says(2, "`E` is left-recursive");
    grammar.run(&["parse", "--engine", "slr1", "--input", "id + id"]).says(2, "names a file");
    grammar.run(&["analyze", "--notation", "bnf,ebnf"]).says(2, "both `bnf` and `ebnf`");
    grammar.run(&["analyze", "--start", "X"]).says(2, "no rule `X`");
    grammar.run(&["export", "--to", "descent"]).says(2, "foretoken rewrite");
    grammar.run(&["export", "--to", "macro", "--diagram", "lr"]).says(2, "needs --to dot");
    grammar.run(&["report", "-o", "sample.txt"]).says(2, "the grammar itself");
    grammar.run(&["report", "-o", "absent/page.html"]).says(2, "cannot write");
    Grammar::new(DANGLING_ELSE).run(&["parse", "go", "--engine", "slr1"]).says(2, "1 shift/reduce");
    Grammar::new("E -> E E | a").run(&["report", "a"]).says(2, "no engine can trace");
}

#[test]
fn text_comes_from_an_argument_a_file_or_standard_input() {
    let grammar = Grammar::new(SUMS);
    fs::write(grammar.folder().join("text"), "id +\n+").unwrap();
    grammar.run(&["parse", "--input", "text"]).says(1, "text:2:1");
    assert_eq!(feed(&mut grammar.command(&["parse"]), "id + id\n").out, "accepted\n");
    grammar.run(&["parse", "id + 3"]).says(1, "stands for itself");
    grammar.run(&["parse", "id $"]).says(1, "leave out the `$`");
    assert_eq!(grammar.output(&["parse", "+ id", "--start", "E'"]), "accepted\n");
}

#[test]
fn the_grammar_can_come_from_standard_input() {
    let run = |arguments: &[&str]| {
        feed(Command::new(env!("CARGO_BIN_EXE_foretoken")).args(arguments), SUMS)
    };
    assert_eq!(run(&["parse", "-", "id"]).out, "accepted\n");
    run(&["parse", "-"]).says(2, "give the text as an argument");
}

#[test]
fn a_pipe_gets_no_colour_unless_asked() {
    let grammar = Grammar::new(DANGLING_ELSE);
    for command in ["check", "analyze", "lr"] {
        let outcome = grammar.run(&[command]);
        assert!(!(outcome.out + &outcome.err).contains('\u{1b}'));
    }
    let mut forced = grammar.command(&["analyze"]);
    assert_has(&feed(forced.env("CLICOLOR_FORCE", "1").env_remove("NO_COLOR"), "").out, "\u{1b}[");
}

#[test]
fn a_closed_pipe_ends_the_output_quietly() {
    let grammar = Grammar::new(SUMS);
    let mut endless = grammar.command(&["generate", "--count", "1000000000"]);
    let mut child = endless.stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
    drop(child.stdout.take());
    let output = child.wait_with_output().unwrap();
    assert_eq!((output.status.code(), output.stderr), (Some(0), Vec::new()));
}
