//! `#[indentation]`, whose tokens are Python's.

use foretoken::{ErrorKind, grammar};

use crate::{message, names};

grammar! {
    #[indentation]
    struct Blocks;
    skip r"[ \t]+";
    skip r"#[^\r\n]*";
    skip r"\\\r?\n";
    token NAME = r"[a-z]+";

    pub file: String = lines:line* => { lines.join(" ") };
    line: String =
        | words:word+ NEWLINE                => { words.concat() }
        | "if" name:NAME ":" NEWLINE INDENT body:line+ DEDENT => { format!("{name}{{{}}}", body.join(" ")) };
    word: String = name:NAME => { name.to_string() } | "(" words:word* ")" => { words.concat() };
}

#[test]
fn blocks_open_and_close_with_every_sort_of_line_end() {
    let text = "if a:\n  b\n\n     # note\n  if c:\n\t\x0c      d # e\nf\nif g:\n h";
    for end in ["\n", "\r\n", "\r"] {
        let text = text.replace('\n', end);
        assert_eq!(Blocks.file().parse(&text).unwrap(), "a{b c{d}} f g{h}");
        assert_eq!(
            Blocks.file().parse(&format!("\u{feff}{text}{end}  ")).unwrap(),
            "a{b c{d}} f g{h}"
        );
    }
    assert_eq!(Blocks.file().parse("\n  \n# only a note").unwrap(), "");
}

#[test]
fn brackets_and_backslashes_join_lines() {
    assert_eq!(
        Blocks.file().parse("if a:\n  (b # c\nd\n      (e\n)) f\n  g \\\nh").unwrap(),
        "a{bdef gh}"
    );
}

#[test]
fn the_skips_may_take_line_ends_or_be_missing() {
    grammar! {
        #[indentation]
        struct Greedy;
        skip r"(\s|//[^\n]*)+";
        skip r"(?s)/\*.*?\*/";
        pub tree: usize = "x"+ NEWLINE below:(INDENT tree+ DEDENT)? => { 1 + below.iter().flatten().sum::<usize>() };
    }
    assert_eq!(Greedy.tree().parse("x // a\n\n  x /* \n */ x  \n // b\n   x\n  x"), Ok(4));

    grammar! {
        #[indentation]
        #[contextual]
        struct Outline;
        token TEXT = r"[^\n]+";
        pub items: Vec<String> = item*;
        item: String = "- " text:TEXT NEWLINE below:(INDENT items DEDENT)? => { format!("{text}{:?}", below.unwrap_or_default()) };
    }
    assert_eq!(Outline.items().parse("- a (b\n  - - c\n- d").unwrap(), [r#"a (b["- c[]"]"#, "d[]"]);
}

#[test]
fn a_line_that_fits_no_block_is_one_error() {
    let text = "if a:\n    b\n  c\n  d\n    e\nf";
    let (value, errors) = Blocks.file().recover(text);
    assert_eq!((value.unwrap().as_str(), errors.len()), ("a{b c d e} f", 1));
    assert_eq!(errors[0].to_string(), "3:3: this line's indentation matches no open block");
    assert_eq!(errors[0].kind(), ErrorKind::Indentation);

    for text in ["if a:\n\tb\n        c", "if a:\n  if b:\n\tc"] {
        assert_eq!(
            Blocks.file().parse(text).unwrap_err().message(),
            "this line mixes tabs and spaces, so its indentation depends on the width of a tab"
        );
    }
    assert_eq!(
        message(Blocks.file().parse("a\n b")),
        "2:2: expected `(`, `if`, NAME or end of input, found an indented line"
    );
    assert_eq!(
        message(Blocks.file().parse("if a\n b")),
        "1:5: expected `:`, found the end of the line"
    );
}

#[test]
fn an_unclosed_bracket_does_not_join_the_rest_of_the_file() {
    let (value, errors) = Blocks.file().recover("a (b\nif c:\n  d\ne\n");
    assert_eq!((value.unwrap().as_str(), errors.len()), ("ab c{d} e", 1));
}

#[test]
fn the_end_of_an_unfinished_text_closes_nothing() {
    for text in ["if a", "if a:", "if a:\n", "if a:\n  if b:\n\n", "(a\n"] {
        let error = Blocks.file().parse(text).unwrap_err();
        assert_eq!(
            (error.kind(), error.is_incomplete()),
            (ErrorKind::UnexpectedEnd, true),
            "{text:?}"
        );
    }
    assert!(!Blocks.file().parse("if a\n").unwrap_err().is_incomplete());
    assert_eq!(names(Blocks.file().complete("if a ").terminals()), [":"]);
    assert_eq!(names(Blocks.file().complete("if a:\n  ").terminals()), ["(", "if", "NAME"]);
    assert_eq!(names(Blocks.file().complete("if a:\n  i").terminals()), ["if", "NAME"]);
}

#[test]
fn a_block_ends_before_the_comments_after_it() {
    let text = "if a:\n  b\n# about c\nc\n";
    let tree = Blocks.file().tree(text);
    assert_eq!(tree.root().children().next().unwrap().text(), "if a:\n  b\n");
    assert_eq!(tree.tokens().map(|token| token.text()).collect::<String>(), text);
    assert_eq!(tree.token_at(5).unwrap().kind(), BlocksKind::NEWLINE);
}

#[test]
fn generated_texts_have_blocks() {
    let texts = Vec::from_iter((0..50).map(|seed| Blocks.file().generate(seed)));
    assert!(texts.iter().all(|text| Blocks.file().parse(text).is_ok()));
    assert!(texts.iter().any(|text| text.contains("\n    ")));
}

#[test]
fn a_line_feed_in_a_pattern_is_any_line_end() {
    grammar! {
        #[indentation]
        struct Words;
        skip " ";
        skip r"#.*";
        skip "\\\n";
        pub all: String = parts:part* => { parts.concat() };
        part: &str = r"[a-z]" | NEWLINE => { ";" } | INDENT => { "{" } | DEDENT => { "}" };
    }

    for end in ["\n", "\r\n", "\r"] {
        let read = |text: &str| Words.all().parse(&text.replace('\n', end)).unwrap();
        assert_eq!(read("p \\\n q # r\ns\n"), "pq;s;");
        // As in CPython, a backslash hands on the indentation only from the first column.
        assert_eq!(read("p\n\\\n  q\n"), "p;{q;}");
        assert_eq!(read("p\n  \\\nq\n  r\n"), "p;{q;r;}");
    }
}
