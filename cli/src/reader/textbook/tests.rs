use crate::reader::signs::{ARROWS, EMPTY_SIGNS, LONE_EMPTY_SIGNS, WEAK_ARROWS};
use crate::reader::testing::{objects, options, read_random_texts, read_with, reads, reads_with};

#[test]
fn every_arrow_and_every_sign_for_empty() {
    for arrow in ARROWS.into_iter().chain(WEAK_ARROWS).chain([r"\to ", r"\rightarrow "]) {
        let others = ["", "''", "/* empty */", r"\eps", r"\epsilon", r"\varepsilon"];
        for empty in EMPTY_SIGNS.into_iter().chain(LONE_EMPTY_SIGNS).chain(others) {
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
    reads("S -> a b, S -> c; ", expected);
    reads("S -> a b | c # not, T -> d", expected);
    reads("```\n- S -> a b\n• S -> c\n```", expected);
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
        "<if stmt> ::= if<x><x> | <x> <= <x>\n<x> ::= n",
        r#"<if stmt> = "if" <x> <x> | <x> "<=" <x>; <x> = "n";"#,
    );
}

#[test]
fn comments() {
    reads(
        "# one\n// two\n/* three\n -> */\nS -> a # it's the start\n | b // (2)",
        r#"S = "a" | "b";"#,
    );
    reads_with("S -> # | a # | //", "--terminals #", r##"S = "#" | "a" "#" | "//";"##);
    objects("S -> a # b", "", "--comments");
    objects("E -> E # E | name", "", "--comments");
    reads_with("S -> a # b", "--comments anywhere", r#"S = "a";"#);
    reads_with("S -> a # b", "--comments line-start", r##"S = "a" "#" "b";"##);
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
        let rules = crate::reader::read(text, "", &options("")).grammar.rules;
        assert_eq!(rules[0].alternatives[0].items.len(), 2, "{text}");
    }
}

#[test]
fn a_guess_at_the_spacing_names_the_flag_that_settles_it() {
    objects("S -> ab | c", r#"S = "ab" | "c";"#, "--notation compact");
    objects("S -> aS | b c", r#"S = "a" S | "b" "c";"#, "--notation spaced");
    objects("S -> aS | id", r#"S = "a" S | "id";"#, "--terminals id");

    let text = "S -> aS | id";
    reads_with(text, "--notation spaced", r#"S = "aS" | "id";"#);
    reads_with(text, "--notation compact", r#"S = "a" S | "i" "d";"#);
    reads_with(text, "--notation compact --terminals id", r#"S = "a" S | "id";"#);
    reads_with(text, "--terminals id", r#"S = "a" S | "id";"#);
}

#[test]
fn the_end_marker_of_an_augmented_grammar_is_implied() {
    reads("Z -> S $\nS -> a", r#"Z = S; S = "a";"#);
    reads("S -> $ S | a $", r#"S = "$" S | "a" "$";"#);
}

#[test]
fn doubtful_symbols_draw_a_warning() {
    objects("S -> a\n     b", r#"S = "a" "b";"#, "could be a new alternative");
    objects("S -> a B", r#"S = "a" "B";"#, "`B` has no rule");
    objects("term -> λ x . term | x", r#"term = "λ" "x" "." term | "x";"#, "read as a terminal");
    objects("S -> a | b ;", r#"S = "a" | "b" ";";"#, "could be the end of the rule");
    objects("s -> Term\nterm -> a", r#"s = "Term"; term = "a";"#, "did you mean `term`");
    objects("Top -> aTop | b", r#"Top = "aTop" | "b";"#, "could be `a Top`");
    objects("S -> a S b | ab", r#"S = "a" S "b" | "ab";"#, "could be `a b`");
    objects("list -> x, ..., y", r#"list = "x" "," "..." "," "y";"#, "`...` is read as a terminal");
    objects("e -> e*-e | n", r#"e = e "*-" e | "n";"#, "could be several signs");
    objects("S -> A ;\nA -> a ;", r#"S = A; A = "a";"#, "the end of a rule");
    objects("S ->\n | a", r#"S = () | "a";"#, "an empty alternative");
}

#[test]
fn mistakes_are_errors() {
    objects("# nothing", "", "no rule");
    objects("S a", "", "no arrow");
    objects("S -> a\nS => a", "", "no arrow");
    objects("S => a => b", "", "an arrow stands inside");
    objects("a S -> b", "", "exactly one");
    objects("S -> a T -> b", "", "an arrow stands inside");
    objects("S -> a || b", "", "`||` could be");
    objects("S ->\n  a\n  b", "", "a new alternative");
    objects("S -> 'a", "", "not closed");
    objects("/* S -> a", "", "never closed");
    objects(&format!("S -> {}", "a ".repeat(5000)), "", "longer than 10000 bytes");
    objects("S -> \u{1b}[0m", "", "U+001B");
}

#[test]
fn a_weak_arrow_is_a_terminal_beside_a_real_one() {
    reads("f -> x => f | x = y\n  : z", r#"f = "x" "=>" f | "x" "=" "y" ":" "z";"#);
    reads("set = name = value", r#"set = "name" "=" "value";"#);
}

#[test]
fn a_slash_parts_alternatives_only_where_that_is_the_plain_reading() {
    objects("S -> x S / y", r#"S = "x" S | "y";"#, "`--slash terminal`");
    objects("op -> + / * / /", r#"op = "+" | "*" | "/";"#, "parting alternatives");
    objects("S -> a\n  / b", r#"S = "a" | "b";"#, "parting alternatives");
    reads("E -> E / T | T\nT -> n", r#"E = E "/" T | T; T = "n";"#);
    reads("T -> T / n\nT -> n", r#"T = T "/" "n" | "n";"#);
    reads("ratio -> n / n", r#"ratio = "n" "/" "n";"#);
    reads("op -> *\nop -> /", r#"op = "*" | "/";"#);
    objects("S -> a / b\nS -> c", r#"S = "a" "/" "b" | "c";"#, "`--slash bar`");
    objects("S -> b | a / ε", r#"S = "b" | "a" "/";"#, "`--slash bar`");
    reads_with("S -> b | a / ε", "--slash bar", r#"S = "b" | "a" | ();"#);
    reads_with("S -> a / b", "--slash terminal", r#"S = "a" "/" "b";"#);
}

#[test]
fn a_lone_sign_that_may_be_empty_names_the_flag() {
    for sign in ["0", "#", "e"] {
        let text = format!("S -> a S | {sign}");
        let terminal = format!(r#"S = "a" S | "{sign}";"#);
        objects(&text, &terminal, "--empty");
        reads_with(&text, &format!("--empty {sign}"), r#"S = "a" S | ();"#);
        reads_with(&text, &format!("--terminals {sign}"), &terminal);
    }
    reads("bit -> 0 | 1", r#"bit = "0" | "1";"#);
    reads("e -> e + n | '0'", r#"e = e "+" "n" | "0";"#);
}

#[test]
fn a_word_in_a_compact_body_is_never_split_in_silence() {
    objects("A → A2end | a", r#"A = A "2" "end" | "a";"#, "`end` is read as one terminal");
    objects("A → Afin | a", r#"A = A "f" "i" "n" | "a";"#, "`--terminals fin`");
    objects("A → A<=a | aA", r#"A = A "<" "=" "a" | "a" A;"#, "`--terminals '<='`");
}

#[test]
fn latex() {
    reads(r"S -> a S | $\epsilon$", r#"S = "a" S | ();"#);
    reads(r"S \to a S \mid \epsilon", r#"S = "a" S | ();"#);
    reads(
        r"$A_{1} \to A_1 \times \texttt{id} \mid \{ \}$",
        r#"A_1 = A_1 "\\times" "id" | "{" "}";"#,
    );
    reads("% two rules\nZ &\\to S \\$ \\\\ S &\\to a", r#"Z = S; S = "a";"#);
    objects(r"S -> '\mid' & \ x", r#"S = "\\mid" "&" "\\" "x";"#, "is no escape");
}

#[test]
fn ranges() {
    reads("d -> 1 | 2 | … | 4", r#"d = "1" | "2" | "3" | "4";"#);
    objects("d -> 0..9", r#"d = r"[0-9]";"#, "from `0` to `9`");
    objects("w -> [a-z] = w | 0-9", r#"w = r"[a-z]" "=" w | r"[0-9]";"#, "any one character");
    reads_with("w -> [0-9]", "--notation bnf", r#"w = "[" "0" "-" "9" "]";"#);
}

#[test]
fn unquoted_operators_draw_a_warning_that_names_both_flags() {
    for (text, operators, terminals) in [
        ("s -> t { + t }", r#"s = "t" ("+" "t")*;"#, r#"s = "t" "{" "+" "t" "}";"#),
        ("s -> [ - ] n", r#"s = "-"? "n";"#, r#"s = "[" "-" "]" "n";"#),
        ("s = a [ b ] .", r#"s = "a" "b"?;"#, r#"s = "a" "[" "b" "]";"#),
        ("S -> A? b\nA -> a", r#"S = A? "b"; A = "a";"#, r#"S = A "?" "b"; A = "a";"#),
        ("s -> item*", r#"s = "item"*;"#, r#"s = "item" "*";"#),
        ("s -> (a|b) c", r#"s = ("a" | "b") "c";"#, r#"s = "(" "a" | "b" ")" "c";"#),
        ("s -> { a b }+", r#"s = ("a" "b")+;"#, r#"s = "{" "a" "b" "}" "+";"#),
    ] {
        objects(text, operators, "`--notation bnf` reads terminals");
        reads_with(text, "--notation ebnf", operators);
        reads_with(text, "--notation bnf", terminals);
    }
    objects("s -> id [ n ]", r#"s = "id" "[" "n" "]";"#, "`--notation ebnf` reads the operator");
    objects("l -> [ l , ] n", r#"l = "[" l "," "]" "n";"#, "`--notation ebnf` reads");
    objects("p -> { s }\ns -> n | ε", r#"p = "{" s "}"; s = "n" | ();"#, "`--notation ebnf` reads");
    objects("s -> t { + t", r#"s = "t" "{" "+" "t";"#, "has no partner");
    reads_with("S -> a{bS}", "--notation ebnf,compact", r#"S = "a" ("b" S)*;"#);
}

#[test]
fn brackets_and_signs_that_are_plainly_terminals() {
    reads("S -> { S } S | ε", r#"S = "{" S "}" S | ();"#);
    reads("S -> [S] | (S) | a", r#"S = "[" S "]" | "(" S ")" | "a";"#);
    reads("b -> do { l }\nl -> b l | ε", r#"b = "do" "{" l "}"; l = b l | ();"#);
    reads("p -> ( | ) | + | *", r#"p = "(" | ")" | "+" | "*";"#);
    reads("E -> (E)*E | E ? E : E | n", r#"E = "(" E ")" "*" E | E "?" E ":" E | "n";"#);
    objects("st -> { st* }", r#"st = "{" st* "}";"#, "`*` is read as EBNF's");
}

#[test]
fn a_flag_for_the_spacing_alone_leaves_the_brackets_terminals() {
    let (rules, warnings) = read_with("s -> t { + t }", "--notation spaced");
    assert_eq!(rules, r#"s = "t" "{" "+" "t" "}";"#);
    assert!(warnings.contains("`--notation ebnf,spaced`"), "{warnings}");
}

#[test]
fn any_text_gives_rules_or_an_error_at_a_real_place() {
    #[rustfmt::skip]
    let pieces = [
        "S", "A", "a", "id", "é", "'", "’", "\"", "“", "\\", "\\u{", "->", "→", "|", "∣", " ", " ", "\n", "\nS->",
        "\r", "<", ">", "<a>", "#", "//", "/*", "*/", "ε", "λ", "$", ";", "(", "1.", "-", "*", "\u{200b}",
        ")", "[", "]", "{", "}", "+", "/", "a-z", "...", "\\to", "\\text{", "\\langle", "\\rangle", "\\\\", "_{",
    ];
    let flags =
        ["", "", "--notation spaced", "--notation compact", "--notation ebnf", "--slash bar"];
    assert!(read_random_texts("S ->", &pieces, &flags) > 2500);
    assert!(read_random_texts("S \\to ", &pieces, &flags) > 2500);
}

#[test]
fn a_definition_by_sets_is_refused_as_such() {
    for text in [
        "G = (V, T, P, S)\nS -> a",
        "V = {S}\nS -> a",
        "P = {S -> a S\nS -> b}",
        "{S -> a S, S -> b}",
        "{\nS -> a\n}",
        "S -> a\nT = {a}",
    ] {
        objects(text, "", "a definition by sets");
    }
}
