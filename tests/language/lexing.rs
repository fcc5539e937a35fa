//! Longest match, ties, case, and `#[scan]`.

use foretoken::{ErrorKind, grammar};

use crate::message;

#[test]
fn the_longest_match_wins_and_falls_back() {
    grammar! {
        #[allow(stolen_text)]
        struct Ranges;
        skip " ";
        skip r"//[^\n]*";
        token NAME = r"[a-z]+";
        token FLOAT = r"[0-9]+\.[0-9]+";
        token INT = r"[0-9]+";
        token DOC = r"///[^\n]*";
        #[priority(1)]
        token HEX = r"[a-f][0-9a-f]";
        pub all: Vec<&str> = (NAME | FLOAT | INT | DOC | HEX | ".." | "." | "for" | "/")*;
    }

    assert_eq!(
        Ranges.all().parse("1..2 1.5 1.x for fort"),
        Ok(vec!["1", "..", "2", "1.5", "1", ".", "x", "for", "fort"])
    );
    let kinds = |text| {
        Ranges
            .all()
            .tree(text)
            .tokens()
            .filter(|token| !token.is_trivia())
            .map(|token| token.name())
            .collect::<Vec<_>>()
    };
    assert_eq!(kinds("for fort be bee / /// text"), ["for", "NAME", "HEX", "NAME", "/", "DOC"]);
    assert_eq!(kinds("\u{feff}a // text"), ["NAME"]);
}

#[test]
fn a_byte_order_mark_is_trivia_unless_a_pattern_names_it() {
    grammar! {
        struct Any;
        pub characters: Vec<&str> = r"."*;
    }
    grammar! {
        struct Letter;
        pub letter: &str = "a";
    }

    grammar! {
        #[contextual]
        struct Named;
        pub parts: (Option<&str>, &str) = r"[\u{feff}!]!"? r"[^!]";
    }

    assert_eq!(Any.characters().parse("\u{feff}a\u{feff}"), Ok(vec!["a", "\u{feff}"]));
    assert_eq!(Named.parts().parse("\u{feff}!a"), Ok((Some("\u{feff}!"), "a")));
    assert_eq!(Named.parts().parse("\u{feff}a"), Ok((None, "a")));
    assert_eq!(Letter.letter().parse("\u{feff}a"), Ok("a"));
    assert!(
        Letter.letter().parse("\u{feff}\u{feff}a").is_err() && Letter.letter().parse(" a").is_err()
    );
}

/// With a quadratic lexer these would take hours.
#[test]
fn falling_back_stays_linear() {
    grammar! {
        struct Overshoot;
        pub count: usize = all:("a" | r"a*b")* => { all.len() };
    }
    grammar! {
        struct InContext;
        #[contextual]
        token RUN = r"a*b";
        pub count: usize = all:"a"* "b" => { all.len() } | "!" RUN => { 0 };
    }

    let text = "a".repeat(1_000_000);
    assert_eq!(Overshoot.count().parse(&text), Ok(1_000_000));
    assert_eq!(Overshoot.count().parse(&format!("{text}baa")), Ok(3));
    assert_eq!(InContext.count().parse(&format!("{}b", &text[..200_000])), Ok(200_000));
}

#[test]
fn case_can_be_ignored() {
    grammar! {
        #[ignore_case]
        struct Sql;
        skip " ";
        token NAME = r"[A-Za-z]+";
        pub query: (&str, &str) = keyword:"select" name:NAME => { (keyword, name) };
    }
    grammar! {
        struct Hex;
        #[ignore_case]
        token DIGITS = r"[a-fé]+";
        pub hex: &str = "0x" DIGITS;
    }

    assert_eq!(Sql.query().parse("SeLeCt Foo"), Ok(("SeLeCt", "Foo")));
    assert_eq!(Sql.query().parse("select selected"), Ok(("select", "selected")));
    assert_eq!(message(Sql.query().parse("Foo")), "1:1: expected `select`, found `Foo`");
    assert!(Hex.hex().parse("0xAbÉ").is_ok() && Hex.hex().parse("0Xab").is_err());
}

fn nested_comment(text: &str) -> Result<usize, &'static str> {
    let mut depth = 0;
    let mut offset = 0;
    loop {
        match text.as_bytes().get(offset..offset + 2).ok_or("unclosed comment")? {
            b"/*" => (depth, offset) = (depth + 1, offset + 2),
            b"*/" if depth == 1 => return Ok(offset + 2),
            b"*/" => (depth, offset) = (depth - 1, offset + 2),
            _ => offset += 1,
        }
    }
}

#[test]
fn a_callback_can_find_the_end() {
    grammar! {
        struct Commented;
        skip r"\s+";
        #[scan(nested_comment)]
        skip "/*";
        pub all: Vec<&str> = ("a" | "/" | "*")*;
    }

    assert_eq!(Commented.all().parse("a /* b /* c */ d */ / *"), Ok(vec!["a", "/", "*"]));
    let error = Commented.all().parse("a\n /* b /* c */ a").unwrap_err();
    assert_eq!(
        (error.to_string().as_str(), error.kind(), error.is_incomplete()),
        ("2:2: unclosed comment", ErrorKind::Unclosed, true)
    );
}

#[test]
fn a_callback_with_a_bad_length_gives_an_error() {
    grammar! {
        struct Measured;
        #[scan(Self::length)]
        token TEXT = r"[0-9]";
        pub text: &str = TEXT;
    }
    impl Measured {
        fn length(text: &str) -> Result<usize, &'static str> {
            Ok(if text.starts_with('9') {
                usize::MAX
            } else {
                usize::from(text.as_bytes()[0] - b'0')
            })
        }
    }

    assert_eq!(Measured.text().parse("3é"), Ok("3é"));
    for text in ["0é", "2é", "4é", "9é"] {
        let error = Measured.text().parse(text).unwrap_err();
        assert!(
            error.kind() == ErrorKind::InvalidToken
                && error.message().starts_with("the scanner of TEXT gave the length"),
            "{error}"
        );
        assert_eq!(Measured.text().tree(text).root().text(), text);
    }
}

#[test]
fn a_class_with_no_character_may_be_optional_or_one_choice() {
    grammar! {
        struct Empty;
        pub all: Vec<&str> = (r"a[\p{Greek}&&\p{Nd}]?" | r"b[a&&b]*" | r"c|d[a&&b]" | r"(e|[a&&b])+")*;
    }

    assert_eq!(Empty.all().parse("abcee"), Ok(vec!["a", "b", "c", "ee"]));
    assert!(Empty.all().parse("d").is_err());
}

/// A row lexes a short token by itself, and leaves a long one to the relexer.
#[test]
fn a_token_after_a_rule_that_may_end_is_whole_at_any_length() {
    grammar! {
        struct Fields;
        token FRACTION = r"\.[0-9é€]+";
        path: usize = "x" fields:("." "x")* => { fields.len() };
        pub line: (usize, &'input str) = fields:path text:FRACTION ";"* => { (fields, text) };
    }
    for (digit, count) in
        ["7", "é", "€"].into_iter().flat_map(|digit| (1..40).map(move |count| (digit, count)))
    {
        let fraction = format!(".{}", digit.repeat(count));
        for tail in [0, 40] {
            let text = format!("x.x{fraction}{}", ";".repeat(tail));
            assert_eq!(Fields.line().parse(&text), Ok((1, &*fraction)));
        }
    }
}

/// The lexer's code reads the digits after a point with one scan, where that is safe.
#[test]
fn digits_after_a_point_are_read_as_the_regex_crate_reads_them() {
    grammar! {
        #[allow(stolen_text)]
        struct Points;
        token PLAIN = r"[0-9]+(\.[0-9]+)?(e[0-9]+)?";
        token LOOPED = r"v(\.[0-9]+)*";
        token WIDE = r"e\.[0-9é]+";
        pub all: Vec<&str> = (PLAIN | LOOPED | WIDE | ".")*;
    }
    let patterns = r"^([0-9]+(\.[0-9]+)?(e[0-9]+)?|v(\.[0-9]+)*|e\.[0-9é]+|\.)";
    let judge = regex::Regex::new(patterns).unwrap();
    let mut random = fastrand::Rng::with_seed(1);
    let pieces = [".", ".", ".", "1", "1", "23456789012345", "e", "v", "é"];
    let mut accepted = 0;
    for _ in 0..3000 {
        let text: String = (0..random.usize(..8)).map(|_| random.choice(pieces).unwrap()).collect();
        let mut tokens = Vec::new();
        let mut rest = &*text;
        while let Some(found) = judge.find(rest) {
            tokens.push(found.as_str());
            rest = &rest[found.end()..];
        }
        assert_eq!(Points.all().parse(&text).ok(), rest.is_empty().then_some(tokens), "{text}");
        accepted += usize::from(rest.is_empty());
    }
    assert!(accepted > 1000, "{accepted}");
}
