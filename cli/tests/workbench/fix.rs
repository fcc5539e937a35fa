//! `foretoken fix`.

use std::fs;

use crate::support::{Grammar, Outcome};

fn block(rules: &str) -> String {
    format!("grammar! {{\n    struct G;\n    skip \" \";\n    token N = r\"[a-z]\";\n{rules}\n}}\n")
}

pub fn text_of(grammar: &Grammar) -> String {
    fs::read_to_string(&grammar.path).unwrap()
}

/// Fixes a file, and checks that a second run has nothing to do.
#[track_caller]
pub fn fixed(text: &str, code: i32) -> (Grammar, Outcome) {
    fixed_by(&["fix"], text, code)
}

#[track_caller]
pub fn fixed_by(command: &[&str], text: &str, code: i32) -> (Grammar, Outcome) {
    let grammar = Grammar::rust(text);
    let outcome = grammar.run(command);
    let after = text_of(&grammar);
    assert_eq!(outcome.code, code, "{}\n{after}", outcome.err);
    let again = grammar.run(command);
    assert_eq!((again.code, &*again.out, text_of(&grammar)), (code, "", after));
    assert_eq!(grammar.run(&["check"]).code, code);
    (grammar, outcome)
}

#[test]
fn each_sort_of_edit_lands_in_its_place() {
    for (before, after) in [
        (
            "    /// Sums.\n    pub s = s \"+\" N | N; // left",
            "    /// Sums.\n    #[rewrite]\n    pub s = s \"+\" N | N; // left",
        ),
        ("pub a = s; s = N \"=\" | N;", "pub a = s; #[lookahead(2)] s = N \"=\" | N;"),
        (
            "#[lookahead(2)] pub s = N N N | N N \"!\";",
            "#[lookahead(3)] pub s = N N N | N N \"!\";",
        ),
        (
            "pub s: u8 = \"if\" a:s /* then */ b:(\"else\" s)? => { a } | N => { 0 };",
            "pub s: u8 = \"if\" a:s /* then */ #[greedy] b:(\"else\" s)? => { a } | N => { 0 };",
        ),
        (
            "#[lookahead(/* 1 is too few */ 2 // so far\n)] pub s = N N N | N N \"!\";",
            "#[lookahead(/* 1 is too few */ 3 // so far\n)] pub s = N N N | N N \"!\";",
        ),
        (
            "pub s = a | b; a = \"(\" a \")\" | N; b = \"(\" b \"]\" | \"!\";",
            "pub s = &a a | b; a = \"(\" a \")\" | N; b = \"(\" b \"]\" | \"!\";",
        ),
        (
            "pub s = a? b; a = \"(\" a \")\" | N; b = \"(\" b \"]\" | \"!\";",
            "pub s = (&a a)? b; a = \"(\" a \")\" | N; b = \"(\" b \"]\" | \"!\";",
        ),
    ] {
        assert_eq!(text_of(&fixed(&block(before), 0).0), block(after));
    }
}

#[test]
fn a_guess_is_made_only_when_asked_for_and_says_what_to_check() {
    let before = block(r#"pub e = e "+" e | "-" e | N; pub s = N N | N;"#);
    let (grammar, outcome) = fixed(&before, 1);
    assert_eq!(text_of(&grammar), before.replace("pub s", "#[lookahead(2)] pub s"));
    let kind = "a guess from the usual meanings of the signs";
    assert!(outcome.err.contains(kind) && outcome.err.contains("`--guess`"), "{}", outcome.err);

    let (grammar, outcome) = fixed_by(&["fix", "--guess"], &before, 0);
    assert!(text_of(&grammar).contains(r#"#[left(1)] e "+" e | #[prefix(2)] "-" e"#));
    assert!(outcome.err.contains(&format!("`e` gets levels: {kind}")), "{}", outcome.err);
    assert!(outcome.err.contains("check the level") && !outcome.err.contains("`s` gets"));
}

#[test]
fn a_proved_choice_between_readings_is_pointed_out() {
    let (_, outcome) = fixed(&block(r#"pub s = "if" s ("else" s)? | N;"#), 0);
    assert!(
        outcome.err.contains("`s` gets #[greedy]: proved to keep every input"),
        "{}",
        outcome.err
    );
    assert!(outcome.err.contains("check that it picks the reading that you mean"));
}

#[test]
fn a_fix_holds_in_every_dialect_or_is_not_made() {
    let rules = r##"pub s = "if" s ("else" s)? | N | #[cfg(all(x, y))] "do" s "else" "!";"##;
    let (grammar, _) = fixed(&block(rules), 0);
    assert_eq!(grammar.output(&["parse", "--cfg=x", "--cfg=y", "do if a else !"]), "accepted\n");

    // Without `x`, the preference would settle nothing, and with it a predicate is needed.
    for rules in [
        r##"pub s = "(" N* (#[cfg(x)] N* "!" | ")");"##,
        r##"pub s = "if" s ("else" s)? | N | #[cfg(x)] "do" s "else" N;"##,
    ] {
        let grammar = Grammar::rust(&block(&format!("{rules} pub t = N N | N;")));
        grammar.run(&["fix", "--guess"]);
        for options in [&[][..], &["--cfg=x"]] {
            let outcome = grammar.run(&[&["check"], options].concat());
            assert!(
                !outcome.err.contains("warning") && !outcome.err.contains("`t`"),
                "{}",
                outcome.err
            );
        }
        assert!(!text_of(&grammar).contains("#[greedy]"), "{}", text_of(&grammar));
    }
}

#[test]
fn a_conflict_is_not_copied_into_a_predicate() {
    let rules = r#"pub s = (gap* N)* (gap* "!")? gap* ";"; gap = "-"* "~" "-"* | "-"+;"#;
    let grammar = Grammar::rust(&block(rules));
    let errors = |grammar: &Grammar| grammar.run(&["check"]).err.matches("error: ").count();
    let before = errors(&grammar);
    let outcome = grammar.run(&["fix", "--guess"]);
    assert!(outcome.code == 0 || !text_of(&grammar).contains("&("), "{}", text_of(&grammar));
    assert!(errors(&grammar) <= before);
}

#[test]
#[cfg(unix)]
fn the_owner_and_the_hard_links_stay() {
    use std::os::unix::fs::{MetadataExt, chown};

    let grammar = Grammar::rust(&block("pub s = N N | N;"));
    // Only root can give it away. Anyone else tests with the owner that it has.
    _ = chown(&grammar.path, Some(4321), Some(4321));
    let owner = || fs::metadata(&grammar.path).map(|file| (file.uid(), file.gid())).unwrap();
    let before = owner();
    grammar.output(&["fix"]);
    assert_eq!(owner(), before);

    let link = grammar.folder().join("link.rs");
    fs::write(&grammar.path, block("pub s = N N | N;")).unwrap();
    fs::hard_link(&grammar.path, &link).unwrap();
    grammar.output(&["fix"]);
    assert!(fs::read_to_string(link).unwrap().contains("#[lookahead(2)]"));
}

#[test]
fn it_prints_a_diff_and_a_dry_run_does_no_more() {
    let before = block("    pub s = N N | N;");
    let grammar = Grammar::rust(&before);
    let diff = grammar.output(&["fix", "--dry-run"]);
    assert!(diff.starts_with("--- sample.rs\n+++ sample.rs\n@@ "), "{diff}");
    assert!(diff.contains("\n+    #[lookahead(2)]\n     pub s = N N | N;\n"), "{diff}");
    assert_eq!(text_of(&grammar), before);
    assert_eq!(grammar.output(&["fix"]), diff);
    assert_eq!(fs::read_dir(grammar.folder()).unwrap().count(), 1);
}

#[test]
fn every_block_is_fixed_and_the_mark_and_line_ends_stay() {
    let file = |attribute: &str| {
        let text = block(&format!("    // größer\n{attribute}    pub s = N N | N;"));
        format!("\u{feff}{}mod inner {{ {text} }}\n", text.replace('\n', "\r\n"))
    };
    assert_eq!(text_of(&fixed(&file(""), 0).0), file("    #[lookahead(2)]\n"));
}

#[test]
fn what_loses_a_sentence_or_changes_a_value_is_left() {
    let between =
        "pub e = #[left(1)] e \"|\" e | #[left(2)] e \"&\" e | #[left(3)] e \"~\" e \"&\" e | N;";
    let rules = format!("{between}\npub l = (N?)*;\n");
    let (grammar, outcome) = fixed(&block(&format!("{rules}pub s = N N | N;")), 1);
    assert_eq!(text_of(&grammar), block(&format!("{rules}#[lookahead(2)]\npub s = N N | N;")));
    assert!(
        outcome.err.contains("this refuses `a ~ a | a & a`")
            && outcome.err.ends_with("G: 2 errors left\n"),
        "{}",
        outcome.err
    );
}

#[test]
fn a_block_that_cannot_be_read_does_not_stop_the_others() {
    let broken = block("pub s = N N | ;");
    let (grammar, _) = fixed(&(broken.clone() + &block("pub s = N N | N;")), 1);
    assert_eq!(text_of(&grammar), broken + &block("#[lookahead(2)]\npub s = N N | N;"));
}

#[test]
fn a_file_that_cannot_be_fixed_is_named_with_the_reason() {
    let utf16: Vec<u8> = format!("\u{feff}{}", block("pub s = N;"))
        .encode_utf16()
        .flat_map(u16::to_le_bytes)
        .collect();
    let read_only = Grammar::rust(&block("pub s = N N | N;"));
    let mut permissions = fs::metadata(&read_only.path).unwrap().permissions();
    permissions.set_readonly(true);
    fs::set_permissions(&read_only.path, permissions).unwrap();
    for (grammar, reason) in [
        (Grammar::new("S -> a S | a"), "sample.txt is not Rust"),
        (Grammar::named("sample.rs", &utf16), "cannot read sample.rs: it is UTF-16"),
        (read_only, "cannot write sample.rs: it is read-only"),
    ] {
        let before = fs::read(&grammar.path).unwrap();
        let Outcome { code, out, err } = grammar.run(&["fix"]);
        assert!(code == 2 && out.is_empty() && err.contains(reason), "{err}");
        assert_eq!(fs::read(&grammar.path).unwrap(), before);
    }
}

#[test]
#[cfg(unix)]
fn a_link_stays_a_link_and_the_mode_stays() {
    use std::os::unix::fs::{PermissionsExt, symlink};

    let grammar = Grammar::rust(&block("pub s = N N | N;"));
    let target = grammar.folder().join("target.rs");
    fs::rename(&grammar.path, &target).unwrap();
    fs::set_permissions(&target, fs::Permissions::from_mode(0o750)).unwrap();
    symlink(&target, &grammar.path).unwrap();
    grammar.output(&["fix"]);
    assert!(grammar.path.is_symlink() && text_of(&grammar).contains("#[lookahead(2)]"));
    assert_eq!(fs::metadata(target).unwrap().permissions().mode() & 0o777, 0o750);
}

#[test]
fn grammars_in_the_shape_of_their_specifications_need_one_run() {
    let thrift = "namespace * shop
        enum Size { SMALL = 1, LARGE }
        struct Item { 1: required string name (note = 'x'); 2: map<Size, list<i32>> stock = { SMALL: [1, 2] } }
        service Shop extends Base { oneway void ring(), Item find(1: string name) throws (1: Gone gone) }";
    let webidl = "[Exposed=(Window, Worker), Factory=Make(long size)]
        interface Shelf : Thing {
          readonly attribute unsigned long long size;
          readonly setlike<DOMString>;
          Promise<(Item or DOMString)?> take([Clamp] short place, optional boolean gently = true, any... rest);
        };
        partial interface mixin Tools { stringifier; };
        enum Side { \"left\", \"right\", };";
    let pascal = "PROGRAM Sums(output);
        const top = 10;
        type digit = 0..top; cell = record next: ^cell; case full: boolean of true: (d: digit); false: (); end;
        var i, sum: integer;
        function twice(var n: integer; a: array [lo..hi: integer] of real): integer; forward;
        begin
          for i := 1 to top do if odd(i) then if i in [1..3] then cells[i]^.d := -i * 2 else writeln(sum:3);
          case i of 1, 2: halt; end
        end.";
    for (source, sample) in [
        (include_str!("specifications/thrift.rs"), thrift),
        (include_str!("specifications/webidl.rs"), webidl),
        (include_str!("specifications/pascal.rs"), pascal),
    ] {
        assert_eq!(Grammar::rust(source).run(&["check"]).code, 1);
        let (grammar, _) = fixed(source, 0);
        assert!(grammar.output(&["check"]).ends_with(": ok\n"));
        assert_eq!(grammar.output(&["parse", sample]), "accepted\n");
    }
}
