//! What a parse error says, and how it is drawn.

use foretoken::{Error, ErrorKind, grammar};

use crate::{message, names};

grammar! {
    struct Script;
    skip r"[ \t\r\n]+";
    #[label("a comment")]
    skip r"/\*([^*]|\*+[^*/])*\*+/";
    token NAME = r"[a-z名前]+";
    token NUM = r"[0-9]+(\.[0-9]+)?";
    #[label("a string")]
    token STRING = r#""([^"\\\n]|\\[n"\\])*""#;

    pub script = statement*;
    statement = "while" expr "do" statement* "end" | NAME "=" expr ";" | "forget" NAME ";";
    #[label("an expression")]
    expr = atom+ % ("/" | "&&");
    atom = NUM | NAME | STRING | "(" expr ")";
}

fn error(text: &str) -> Error {
    let error = Script.script().parse(text).unwrap_err();
    assert_eq!(Script.script().validate(text).as_ref(), Err(&error));
    assert_eq!(Script.script().recover(text).1[0], error);
    error
}

#[test]
fn expected_is_exact_and_not_a_table_row() {
    grammar! {
        struct Exact;
        skip " ";
        pub s = "a" t "x" | "b" t "y";
        t = "c"?;
    }

    for text in ["a", "a y"] {
        assert_eq!(names(Exact.s().parse(text).unwrap_err().expected()), ["c", "x"]);
    }
    assert_eq!(message(Exact.s().parse("a x x")), "1:5: expected end of input, found `x`");
    assert_eq!(names(Exact.s().parse("a x x").unwrap_err().expected()), ["end of input"]);
}

#[test]
fn a_label_folds_only_the_tokens_that_start_its_rule() {
    assert_eq!(error("a = ;").to_string(), "1:5: expected an expression, found `;`");
    assert_eq!(names(error("a = ;").expected()), ["(", "NAME", "NUM", "STRING"]);
    assert_eq!(error("forget 1").message(), "expected NAME, found `1`");
    assert_eq!(
        error("a = 1 /").message(),
        "expected `(`, NAME, NUM or a string, found end of input"
    );
}

#[test]
fn an_unknown_character_is_named() {
    for (character, name) in [
        ('@', "`@`"),
        ('€', "`€`"),
        ('\u{200b}', "U+200B"),
        ('\u{a0}', "U+00A0"),
        ('\0', "U+0000"),
        ('\u{301}', "U+0301"),
        ('\u{feff}', "U+FEFF"),
    ] {
        let error = error(&format!("a = {character}{character};"));
        assert_eq!(
            error.message(),
            format!("expected an expression, found the unknown character {name}")
        );
        assert_eq!(
            (error.kind(), error.span()),
            (ErrorKind::UnknownCharacter, 4..4 + character.len_utf8())
        );
    }
}

#[test]
fn an_unclosed_token_is_reported_where_it_starts() {
    for text in ["a = \"one; b = 2;", "a = \"one;\nb = 2;"] {
        assert_eq!(
            (error(text).to_string().as_str(), error(text).kind()),
            ("1:5: unclosed string", ErrorKind::Unclosed)
        );
    }
    assert_eq!(error("a = 1 /* one;").to_string(), "1:7: unclosed comment");
    assert_eq!(error(r#"a = "x\qy";"#).to_string(), "1:8: `q` cannot stand here in this string");
    assert_eq!(Script.script().recover(r#"a = "x\qy z"; b = 1;"#).1.len(), 1);
}

#[test]
fn is_incomplete_if_more_input_could_mend_it() {
    for text in
        ["a", "a = (1", "a = \"x", "a = 1.", "a = 1 &", "a = 1; /* x", "while 1 d", "a = 1; /"]
    {
        assert!(error(text).is_incomplete(), "{text}");
    }
    for text in ["a = ;", "a = \"x\n", "a = 1. ", "a = &", "forget \"x", "a = @", "a = ) ("] {
        assert!(!error(text).is_incomplete(), "{text}");
    }
}

#[test]
fn lines_end_in_three_ways_and_columns_count_characters() {
    let place = |text| (error(text).line(), error(text).column());
    assert_eq!(place("\n\r\n\r名前 = ;"), (4, 6));
    assert_eq!(place("\u{feff}a = ;"), (1, 5));
    assert_eq!(place("a =\r\n"), (2, 1));
}

#[test]
fn a_missing_closer_points_at_its_opener() {
    assert_eq!(error("a = ((1) / (2);").opener(), Some(4..5));
    assert_eq!(error("a = 1; while 1 do\n b = (2);").opener(), Some(7..12));
    assert_eq!((error("a = (;").opener(), error("while 1 do a = 1").opener()), (None, None));
}

#[test]
fn a_near_miss_suggests_the_keyword() {
    assert_eq!(
        error("whiel a do end").to_string(),
        "1:7: expected `=`, found `a`; did you mean `while` for `whiel`?"
    );
    assert_eq!(error("while a DO end").suggestion(), Some("do"));
    assert_eq!((error("walrus a").suggestion(), error("whiel = ;").suggestion()), (None, None));
}

#[test]
fn the_suggestion_is_a_keyword_that_fits_and_recovery_takes_it() {
    grammar! {
        struct Sql;
        skip " ";
        skip r"/\*[^*]*\*/";
        token NAME = r"[A-Za-z]+";
        pub query: bool = "FROM" NAME NAME? test:("WHERE" NAME)? ("HAVING" NAME)? => { test.is_some() } | "WHEN" => { false };
    }

    let (value, errors) = Sql.query().recover("FROM t WHER x");
    assert_eq!((value, errors[0].suggestion()), (Some(true), Some("WHERE")));
    assert_eq!(message(Sql.query().parse("FROM /* t")), "1:6: unclosed `/*`");
}

#[test]
fn render_puts_the_caret_under_the_place() {
    let drawn =
        |text: &str| error(text).render(text).lines().skip(3).collect::<Vec<_>>().join("\n");
    assert_eq!(drawn("\ta =\t;"), "1 |     a =    ;\n  |            ^");
    assert_eq!(drawn("名前 = 1 名前;"), "1 | 名前 = 1 名前;\n  |          ^^^^");
    assert_eq!(drawn("a = \"e\u{301}\" 12;"), "1 | a = \"e\u{301}\" 12;\n  |         ^^");
    assert_eq!(drawn("a = 1;\r\nb = ;\r\nc = 2;"), "2 | b = ;\n  |     ^");
    assert_eq!(drawn("a =\n"), "1 | a =\n  |    ^");
    assert_eq!(
        drawn("a = \"\x1b[31m\u{202e}\" 1;"),
        "1 | a = \"\\u{1b}[31m\\u{202e}\" 1;\n  |                          ^"
    );
    assert!(!error("a \"\x1b[2J\"").to_string().contains('\x1b'));
}

#[test]
fn render_cuts_a_long_line() {
    let half = "a = 1; ".repeat(80_000);
    let text = format!("{half}b = ; {half}");
    let drawn = error(&text).render(&text);
    let [.., line, caret] = drawn.lines().collect::<Vec<_>>()[..] else { panic!() };
    assert!(drawn.len() < 400 && drawn.contains("1:560005"), "{drawn}");
    assert!(line.chars().skip(caret.len() - 5).collect::<String>().starts_with("b = ;"), "{drawn}");
}

#[test]
fn render_survives_the_wrong_text() {
    for other in ["", "名名名名名", "\n\n\n\n\n\n\n\n\n\n\n\n\r"] {
        assert!(error("a = ((1 2").render(other).starts_with("error: expected"));
    }
}

#[test]
fn miette_gets_both_places() {
    let labels: Vec<_> = miette::Diagnostic::labels(&error("a = (1;"))
        .unwrap()
        .map(|label| (label.offset(), label.primary()))
        .collect();
    assert_eq!(labels, [(6, true), (4, false)]);
}

#[test]
fn annotate_snippets_draws_every_place() {
    let renderer = foretoken::annotate_snippets::Renderer::plain();
    let drawn = error("a = (1\n;").render_with(&renderer, "main.txt", "a = (1\n;");
    for part in ["main.txt:2:1", "this `(` is still open", "- `)` may be missing here"] {
        assert!(drawn.contains(part), "{drawn}");
    }
    assert!(
        error("a = (1").render_with(&renderer, "main.txt", "名").starts_with("error: expected")
    );
}

#[test]
fn the_caret_stands_right_after_emoji_sequences() {
    grammar! {
        struct Quoted;
        pub quoted = r"'[^']*'";
    }

    for emoji in ["👍🏽", "👩‍💻", "❤️"] {
        let text = format!("'{emoji}'x");
        let rendered = Quoted.quoted().parse(&text).unwrap_err().render(&text);
        assert_eq!(rendered.lines().last(), Some("  |     ^"), "{emoji}");
    }
}

#[test]
fn two_readings_that_disagree_are_not_blamed_on_the_text() {
    fn fickle(_text: &str) -> Result<usize, &'static str> {
        use std::sync::atomic::{AtomicBool, Ordering};
        static HAS_RUN: AtomicBool = AtomicBool::new(false);
        if HAS_RUN.swap(true, Ordering::Relaxed) { Ok(1) } else { Err("not yet") }
    }
    grammar! {
        struct Fickle;
        #[scan(fickle)]
        token X = "x";
        pub x = X;
    }

    let error = Fickle.x().validate("x").unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Internal);
    assert!(error.message().contains("a bug in Foretoken"), "{error}");
}

#[test]
fn a_token_that_fails_only_its_test_is_not_just_found() {
    grammar! {
        struct Amounts;
        skip r" +";
        token NUM = r"[0-9]+(?![.,])";
        pub amounts = NUM+ % ",";
    }
    assert_eq!(
        message(Amounts.amounts().validate("1 , 2, 3")),
        "1:5: expected NUM, found `2`, which cannot stand before what follows it"
    );
}

#[test]
fn what_was_found_is_shown_as_text_that_can_be_seen() {
    grammar! {
        struct Commits;
        token SCOPE = r"[^():]+";
        pub start = ":" | "(" SCOPE ")";
    }
    for (text, found) in [
        (" ", "a space"),
        ("   ", "3 spaces"),
        ("\t", "a tab"),
        ("\r\n", "the end of the line"),
        (" \n", r"` \n`"),
        ("\u{a0}", r"`\u{a0}`"),
        ("a\u{200b}b\u{fe0f}", r"`a\u{200b}b\u{fe0f}`"),
        ("\u{301}", r"`\u{301}`"),
        ("e\u{301} हिंदी \\", "`e\u{301} हिंदी \\`"),
    ] {
        let error = Commits.start().parse(text).unwrap_err();
        assert_eq!(error.message(), format!("expected `(` or `:`, found {found}"));
    }
}

#[test]
fn a_blank_is_a_space_wherever_it_is_named() {
    grammar! {
        struct Tight;
        pub pair = "a" "b";
    }
    grammar! {
        struct Spaced;
        pub pair = "a" " " "=";
    }
    assert_eq!(Tight.pair().parse("a b").unwrap_err().message(), "expected `b`, found a space");
    assert_eq!(Spaced.pair().parse("a=").unwrap_err().message(), "expected a space, found `=`");
}

#[test]
fn an_extern_token_is_shown_as_its_text_once_that_is_known() {
    grammar! {
        struct Words;
        extern tokens char { "=" = '='; WORD = 'w'; }
        pub pair = WORD "=";
    }
    let tokens = [('w', 0..3), ('w', 4..7)];
    let error = Words.pair().parse(tokens.clone()).unwrap_err();
    assert_eq!(error.message(), "expected `=`, found WORD");
    let seen = "expected `=`, found `two`";
    assert!(error.render("one two").contains(seen));
    assert_eq!(error.locate("one two").locate("one two").message(), seen);
    assert_eq!(Words.pair().tree("one two", tokens).errors()[0].message(), seen);
    let unlisted = Words.pair().parse([('?', 0..1)]).unwrap_err();
    assert_eq!(unlisted.locate("?").message(), "expected WORD, found `?`");
}
