//! A repair makes the text valid, and keeps what the author wrote.

use foretoken::{Error, grammar};

use crate::message;

/// The text after the repair of its one error.
#[track_caller]
fn mended(text: &str, errors: Vec<Error>) -> String {
    let [error] = &errors[..] else { panic!("{errors:?}") };
    let repair = error.repair().unwrap();
    let mut text = text.to_string();
    text.replace_range(repair.span(), repair.replacement());
    text
}

grammar! {
    struct Lets;
    skip r"[ \r\n]+";
    skip r"#.*";
    skip r"(?s)/\*.*?\*/";
    token NAME = r"[a-z]+";
    token NUM = r"[0-9]+";
    token STRING = r#""([^"\\\n]|\\["\\n])*""#;

    pub lets = ("let" NAME "=" value ";")+;
    value = (NUM | STRING | NAME ("(" value* % "," ")")?)+ % ("*" | "-" | "<=");
}

#[track_caller]
fn lets(text: &str) -> String {
    mended(text, Lets.lets().recover(text).1)
}

#[test]
fn an_unclosed_string_gets_its_quote() {
    assert_eq!(lets("let a = \"b c\r\n; let d = \"e\";"), "let a = \"b c\"\r\n; let d = \"e\";");
    assert_eq!(lets("let a = f(\"b, c!);\nlet d = 1;"), "let a = f(\"b, c!\");\nlet d = 1;");
    assert_eq!(lets("let a = f(\"b, \"c\");"), "let a = f(\"b\", \"c\");");
    assert_eq!(lets("let a = \"b"), "let a = \"b\";");

    let errors = Lets.lets().recover("let a = \"b;").1;
    let repair = errors[0].repair().unwrap();
    assert_eq!(
        (repair.to_string(), repair.span(), repair.is_complete()),
        ("insert `\"` here".into(), 10..10, true)
    );
}

#[test]
fn an_unclosed_comment_and_a_bad_escape_keep_their_text() {
    assert_eq!(lets("let a = 1; /* b\nlet c = 2;"), "let a = 1; /* b*/\nlet c = 2;");
    assert_eq!(lets("let a = 1; /* b\n c d\n"), "let a = 1; /* b\n c d*/\n");
    assert_eq!(lets(r#"let a = "c:\dos\n\x";"#), r#"let a = "c:\\dos\n\\x";"#);
}

grammar! {
    struct Settings;
    skip r"\s+";
    pub settings = (r"[a-z]+" "=" r#""[^"]*""#)*;
}

#[test]
fn a_string_that_runs_past_its_line_is_shown_where_it_starts() {
    let text = "name = \"cellar\norg = \"acme\"\nversion = \"one\"\n";
    let report = Settings.settings().parse(text).unwrap_err().render(text);
    let end = "1 | name = \"cellar\n  |               - a closing `\"` may be missing here";
    assert!(report.ends_with(end), "{report}");
    assert_eq!(
        mended(text, Settings.settings().recover(text).1),
        text.replace("cellar", "cellar\"")
    );

    // This one is meant to span lines.
    let text = "name = \"cellar\ndoor\" = ";
    assert!(!Settings.settings().parse(text).unwrap_err().render(text).contains("cellar"));
}

#[test]
fn so_is_one_that_is_a_mode() {
    grammar! {
        struct Quoted;
        skip r"\s+";
        #[push(string)] token "'";
        mode string { token TEXT = r"[^']+"; #[pop] token "'"; }
        pub settings = (r"[a-z]+" "=" "'" TEXT? "'")*;
    }
    let text = "a = 'b\nc = 'd'\n";
    assert!(Quoted.settings().parse(text).unwrap_err().render(text).contains("1 | a = 'b"));
}

#[test]
fn a_lookalike_is_named_and_its_twin_is_put_in() {
    assert_eq!(
        message(Lets.lets().parse("let a = 3\u{37e}")),
        "1:10: expected `*`, `-`, `;` or `<=`, found the unknown character `\u{37e}`; `\u{37e}` is U+037E, not `;`"
    );
    for (text, code, meant) in [
        ("let a = 3 − 2;", "U+2212", "let a = 3 - 2;"),
        ("let a = 3 ≤ 2;", "U+2264", "let a = 3 <= 2;"),
        ("let a = f（1);", "U+FF08", "let a = f(1);"),
        ("let a = “it’s”;", "U+201C", "let a = \"it’s\";"),
        ("let a = \"b”;", "U+201D", "let a = \"b\";"),
        ("let n\u{430}me = 1;", "U+0430", "let name = 1;"),
        ("let a\u{a0}= 1;", "U+00A0", "let a = 1;"),
    ] {
        assert!(message(Lets.lets().parse(text)).contains(code), "{text}");
        assert_eq!(lets(text), meant);
    }
}

#[test]
fn a_lookalike_is_named_only_where_it_is_at_fault() {
    grammar! {
        struct Switch;
        pub state = "open" "×"?;
    }
    assert!(message(Switch.state().parse("op\u{435}n")).ends_with("is U+0435, not `e`"));
    assert!(!message(Switch.state().parse("op×")).contains("U+"));
}

#[test]
fn a_lookalike_is_never_replaced_by_another_sign() {
    assert_eq!(lets("let a = 3 ÷ 2;").replace(' ', ""), "leta=3;");
}

#[test]
fn a_repair_stays_out_of_a_comment() {
    assert_eq!(lets("# to do"), "# to do\nlet x = x;");
    assert_eq!(lets("let a = 1 # one"), "let a = 1; # one");
}

#[test]
fn each_word_is_written_for_the_mode_that_it_is_in() {
    grammar! {
        #[contextual]
        struct Shell;
        skip " ";
        #[reserved] token "if" | "then" | "fi";
        #[push(quote)] token "\"";
        mode quote { token TEXT = r#"[^"]+"#; #[pop] token "\""; }
        pub test = "if" "\"" TEXT "\"" "then" "fi";
    }
    assert_eq!(mended("if \"a", Shell.test().recover("if \"a").1), "if \"a\" then fi");
}

#[test]
fn a_repair_keeps_the_indentation_right() {
    grammar! {
        #[indentation]
        struct Lines;
        skip " ";
        pub lines = (value NEWLINE | block)+;
        pub block = "if" NEWLINE INDENT lines DEDENT;
        value = r"[0-9]+" | "(" value ")";
    }
    let lines = |text| mended(text, Lines.lines().recover(text).1);
    assert_eq!(lines("if\n  ) 2\n  3\n"), "if\n  2\n  3\n");
    assert_eq!(mended("if", Lines.block().recover("if").1), "if\n    0\n");
    for text in ["( 2", "if\n1\n", "if\n  1 2\n  3"] {
        assert_eq!(Lines.lines().validate(&lines(text)), Ok(()), "{text:?}");
    }
}

#[test]
fn bytes_that_are_no_text_are_no_replacement() {
    grammar! {
        #[bytes]
        struct Frames;
        pub frame = "*" b"\xFF" | "+" "é";
    }
    assert_eq!(Frames.frame().recover(b"*").1[0].repair(), None);
    assert_eq!(mended("+", Frames.frame().recover(b"+").1), "+é");
}

#[test]
fn a_repair_far_into_a_text_is_tried_on_the_part_around_it() {
    let sound = "let a = 1; /* é */\n".repeat(500);
    let text = format!("{sound}let b = 2 # two\n{sound}");
    assert_eq!(lets(&text), text.replace("2 #", "2; #"));
}
