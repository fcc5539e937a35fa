use super::*;

/// The rules in the macro's syntax, and the diagnostics.
fn read_with(text: &str, options: &Options) -> (String, String) {
    let Reading { grammar, diagnostics } = read(text, options);
    let rules: Vec<String> = grammar.rules.iter().map(ToString::to_string).collect();
    (rules.join(" "), diagnostics.iter().map(Diagnostic::message).collect())
}

#[track_caller]
fn reads(text: &str, expected: &str) {
    assert_eq!(read_with(text, &Options::default()), (expected.to_string(), String::new()));
}

/// `expected` is empty for an error.
#[track_caller]
fn objects(text: &str, expected: &str, remark: &str) {
    let (rules, diagnostics) = read_with(text, &Options::default());
    assert_eq!(rules, expected);
    assert!(diagnostics.contains(remark), "{diagnostics}");
}

#[test]
fn every_arrow_and_every_sign_for_empty() {
    for arrow in ARROWS {
        for empty in EMPTY_SIGNS.into_iter().chain(["", "''", "/* empty */"]) {
            reads(&format!("S {arrow} a S | {empty}"), r#"S = "a" S | ();"#);
            reads(&format!("S{arrow}aS|{empty}"), r#"S = "a" S | ();"#);
        }
    }
}

#[test]
fn continuation_lines_and_repeated_heads() {
    let expected = r#"S = "a" "b" | "c";"#;
    reads("S -> a b\n| c", expected);
    reads("S -> a b |\nc", expected);
    reads("S -> a\n     b\n   | c", expected);
    reads("S ->\n  a b\n  | c", expected);
    reads("S -> a b\n  -> c", expected);
    reads("  1. S -> a b\r\n\r\n  (2) S -> c\r\n", expected);
    reads("\u{feff}S\u{a0}→ a\u{200b} b ∣ c", expected);
}

#[test]
fn primes_and_quotes() {
    reads("E -> a E’\nE' -> b E′ | ε", r#"E = "a" E'; E' = "b" E' | ();"#);
    reads(r#"S -> '|' "->" ‘S’ “ε” '\'' "\n""#, r#"S = "|" "->" "S" "ε" "'" "\n";"#);
    reads("E -> '('E')' | 'a b'", r#"E = "(" E ")" | "a b";"#);
}

#[test]
fn names_in_angle_brackets() {
    reads(
        "<if stmt> ::= if<x><x> | <x> <= <x>\n<x> ::= 0",
        r#"<if stmt> = "if" <x> <x> | <x> "<=" <x>; <x> = "0";"#,
    );
}

#[test]
fn comments() {
    reads(
        "# one\n// two\n/* three\n -> */\nS -> a # it's the start\n | b // (2)",
        r#"S = "a" | "b";"#,
    );
    reads("S -> # | a # | //", r##"S = "#" | "a" "#" | "//";"##);
    objects("S -> a # b", "", "--comments");
    objects("E -> E # E | name", "", "--comments");
    let with = |comments| read_with("S -> a # b", &Options { comments, ..Options::default() }).0;
    assert_eq!(with(Some(Comments::Anywhere)), r#"S = "a";"#);
    assert_eq!(with(Some(Comments::LineStart)), r##"S = "a" "#" "b";"##);
}

#[test]
fn compact_grammars() {
    reads("S → aBDh\nB → cd\nD → ε", r#"S = "a" B D "h"; B = "c" "d"; D = ();"#);
    reads("E → aE'\nE' → +EE' | λ", r#"E = "a" E'; E' = "+" E E' | ();"#);
    reads("S → 0S1 | 01 | SS*", r#"S = "0" S "1" | "0" "1" | S S "*";"#);
}

#[test]
fn words_come_apart_at_punctuation() {
    reads("E → E+T | (E)\nT → id", r#"E = E "+" T | "(" E ")"; T = "id";"#);
    reads(
        "if-st -> if (if-st) end-if; | x := y",
        r#"if-st = "if" "(" if-st ")" "end-if" ";" | "x" ":=" "y";"#,
    );
    reads("T -> INT * T | INT", r#"T = "INT" "*" T | "INT";"#);
}

#[test]
fn an_accent_stays_with_its_letter() {
    for text in ["word -> cafe\u{301}s ❤\u{fe0f}", "S -> e\u{301}S | a"] {
        let rules = read(text, &Options::default()).grammar.rules;
        assert_eq!(rules[0].alternatives[0].items.len(), 2, "{text}");
    }
}

#[test]
fn a_guess_at_the_spacing_names_the_flag_that_settles_it() {
    objects("S -> ab | c", r#"S = "ab" | "c";"#, "--notation compact");
    objects("S -> aS | b c", r#"S = "a" S | "b" "c";"#, "--notation spaced");
    objects("S -> aS | id", r#"S = "a" S | "id";"#, "--terminals id");

    let with = |notation, terminals: &[&str]| {
        let terminals = terminals.iter().map(ToString::to_string).collect();
        let (rules, diagnostics) =
            read_with("S -> aS | id", &Options { notation, terminals, comments: None });
        rules + &diagnostics
    };
    assert_eq!(with(Some(Notation::Spaced), &[]), r#"S = "aS" | "id";"#);
    assert_eq!(with(Some(Notation::Compact), &[]), r#"S = "a" S | "i" "d";"#);
    assert_eq!(with(Some(Notation::Compact), &["id"]), r#"S = "a" S | "id";"#);
    assert_eq!(with(None, &["id"]), r#"S = "a" S | "id";"#);
}

#[test]
fn the_end_marker_of_an_augmented_grammar_is_implied() {
    reads("Z -> S $\nS -> a", r#"Z = S; S = "a";"#);
    reads("S -> $ S | a $", r#"S = "$" S | "a" "$";"#);
}

#[test]
fn doubtful_symbols_draw_a_warning() {
    objects("S -> a B", r#"S = "a" "B";"#, "`B` has no rule");
    objects("term -> λ x . term | x", r#"term = "λ" "x" "." term | "x";"#, "read as a terminal");
    objects("list -> item*", r#"list = "item" "*";"#, "no repetition");
    objects("S -> A ;\nA -> a ;", r#"S = A; A = "a";"#, "the end of a rule");
    objects("S ->\n | a", r#"S = () | "a";"#, "an empty alternative");
}

#[test]
fn mistakes_are_errors() {
    objects("# nothing", "", "no rule");
    objects("S = a", "", "no arrow");
    objects("a S -> b", "", "exactly one");
    objects("S -> a; T -> b", "", "an arrow stands inside");
    objects("S -> a || b", "", "`||` could be");
    objects("S ->\n  a\n  b", "", "a new alternative");
    objects("S -> 'a", "", "not closed");
    objects("/* S -> a", "", "never closed");
    objects(&format!("S -> {}", "a ".repeat(5000)), "", "longer than 10000 bytes");
    objects("S -> \u{1b}[0m", "", "U+001B");
}

#[test]
fn any_text_gives_rules_or_an_error_at_a_real_place() {
    #[rustfmt::skip]
    let pieces = [
        "S", "A", "a", "id", "é", "'", "’", "\"", "“", "\\", "\\u{", "->", "→", "|", "∣", " ", " ", "\n", "\nS->",
        "\r", "<", ">", "<a>", "#", "//", "/*", "*/", "ε", "λ", "$", ";", "(", "1.", "-", "*", "\u{200b}",
    ];
    let (mut random, mut grammars) = (fastrand::Rng::with_seed(8), 0);
    for _ in 0..20_000 {
        let body = (0..random.usize(..12)).map(|_| random.choice(pieces).unwrap());
        let text: String = ["S ->"].into_iter().chain(body).collect();
        let text = &text[if random.u8(..8) == 0 { 4 } else { 0 }..];
        let notation =
            random.choice([None, Some(Notation::Spaced), Some(Notation::Compact)]).unwrap();
        let Reading { grammar, diagnostics } =
            read(text, &Options { notation, ..Options::default() });
        assert_eq!(
            grammar.rules.is_empty(),
            diagnostics.iter().any(Diagnostic::is_error),
            "{text:?}"
        );
        let items =
            grammar.rules.iter().flat_map(|rule| &rule.alternatives).flat_map(|own| &own.items);
        for span in diagnostics.iter().map(|own| own.span).chain(items.map(|item| item.span)) {
            assert!(text.get(span.first as usize..span.last as usize).is_some(), "{text:?}");
        }
        grammars += usize::from(!grammar.rules.is_empty());
    }
    assert!(grammars > 5000);
}
