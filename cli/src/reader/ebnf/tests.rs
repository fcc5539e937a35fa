use crate::reader::testing::{objects, options, read_random_texts, reads, reads_with};

const LIST: &str = r#"list = "(" (item ("," item)*)? ")"; item = "x"+;"#;

#[test]
fn the_three_forms_give_one_grammar() {
    reads(
        r#"list = "(" [ item { "," item } ] ")" . item = "x" { "x" } ."#,
        &LIST.replace('+', r#" "x"*"#),
    );
    reads(
        "(* a (* nested *) comment *)\nlist = '(', [item, {',', item}], ')';\nitem = {'x'}-;",
        LIST,
    );
    reads(
        "[1] list ::= '(' (item (',' item)*)? ')' [ VC: Short ]\n[2a] item ::=\n'x'+ /* x */",
        LIST,
    );
    reads(
        "<list> ::= “(” [<item> {“,” <item>}] “)”\n<item> ::= “x”+",
        &LIST.replace("item", "<item>").replace("list", "<list>"),
    );
}

#[test]
fn iso_has_long_names_counts_and_special_sequences() {
    objects(
        r#"two bits = 2 * one bit, end mark; one bit = "0" | "1";"#,
        r#"two_bits = (one_bit one_bit) "end mark"; one_bit = "0" | "1";"#,
        "`end mark` has no rule",
    );
    objects(r#"s = "a", ? any letter ?;"#, r#"s = "a" "? any letter ?";"#, "special sequence");
    objects(r#"s = 40 * (40 * "+");"#, "", "1000 symbols");
}

#[test]
fn quotes_with_and_without_escapes() {
    reads(r#"s = '\' | """ | "\"" '\\' "\n" "'" ."#, r#"s = "\\" | "\"" | "\"" "\\" "\n" "'";"#);
}

#[test]
fn sets_of_characters_are_cut_where_they_overlap() {
    reads("s ::= [a-z]+ 'e' #x41", r#"s = (r"[a-df-z]" | "e")+ "e" "A";"#);
    reads("s ::= [0-9] [0-9a-f]*", r#"s = r"[0-9]" (r"[0-9]" | r"[a-f]")*;"#);
    reads(r#"s ::= '"' [^"]* [+-]"#, r#"s = "\"" (r"[^\u{22}+\u{2d}]" | "+" | "-")* ("+" | "-");"#);
    reads(r#"s = "a" .. "z" | "0" - "9" | "A" … "Z" ."#, r#"s = r"[a-z]" | r"[0-9]" | r"[A-Z]";"#);
    objects("s ::= [z-a] #x20", "", "runs backwards");
}

#[test]
fn square_brackets_are_an_option_or_a_set() {
    reads("s ::= [sign] [0-9]+\nsign ::= '-'", r#"s = sign? r"[0-9]"+; sign = "-";"#);
    reads(r#"s = ["-"] [else-part] ."#, r#"s = "-"? "else-part"?;"#);
    objects("s ::= [eE] '+'?", r#"s = ("E" | "e") "+"?;"#, "`--notation iso` reads an option");
    objects("s ::= [aeiou] '+'?", r#"s = "aeiou"? "+"?;"#, "`--notation w3c` reads a set");
    reads_with("s ::= [aeiou]", "--notation w3c", r#"s = r"[aeiou]";"#);
    reads_with("s ::= [eE] '+'?", "--notation iso", r#"s = "eE"? "+"?;"#);
}

#[test]
fn an_exception_is_worked_out_only_between_characters() {
    reads(r#"s = c - ("a" | "b"); c = "a" | "b" | "c";"#, r#"s = "c"; c = "a" | "b" | "c";"#);
    objects(r#"s = word - "if";"#, r#"s = "word";"#, "is ignored");
    objects(r#"s = t - "-"; t = t;"#, "s = t; t = t;", "is ignored");
}

#[test]
fn exceptions_can_be_chained() {
    reads(r#"s = "a" - "d" - "b" - "c";"#, r#"s = ("a" | "d");"#);
    objects(r#"s = word - "if" - "do";"#, r#"s = "word";"#, "is ignored");
    objects(&format!("s = w{} '+';", " - 'ab'".repeat(50_000)), r#"s = "w" "+";"#, "is ignored");
    objects(r#"s = "+" w - ;"#, "", "nothing stands after");
    objects(r#"s = "+" (w - "x" = ;"#, "", "expected");
}

#[test]
fn two_bars_in_a_row_are_refused() {
    for text in ["a : b || a | '(' a? ')'", "a = '+', b ∣∣ b;", "A -> b ｜｜ c"] {
        objects(text, "", "`||` could be a terminal");
    }
    reads("a = '+' | | '-';", r#"a = "+" | () | "-";"#);
}

#[test]
fn a_textbook_grammar_that_parses_as_ebnf_is_not_taken_for_it() {
    reads("E -> E + T | '(' E ')'\nT -> n", r#"E = E "+" T | "(" E ")"; T = "n";"#);
    reads("R -> R '|' R | R* | ( R ) | 'a'", r#"R = R "|" R | R "*" | "(" R ")" | "a";"#);
    reads("S -> { S } S | 'a'", r#"S = "{" S "}" S | "a";"#);
    reads("L -> L , 'a' | 'a'", r#"L = L "," "a" | "a";"#);
    reads("S = aSb | ε", r#"S = "a" S "b" | ();"#);
    objects("E = E - 'n' | 'n'", r#"E = E "-" "n" | "n";"#, "`--notation iso` reads operators");
}

#[test]
fn a_doubtful_sign_in_ebnf_draws_a_warning() {
    objects("#note\ns = r\"a+\" '-'?", r#"s = "r" "a+" "-"?;"#, "no regular expressions");
    objects("s ::= item* '+' -- all", r#"s = "item"* "+" "--" "all";"#, "other signs have quotes");
    let text = r#"e = f { "+" f }. f = ( e ) | "n"."#;
    objects(text, r#"e = f ("+" f)*; f = e | "n";"#, "could be terminals");
    objects("a = b '+'\nb = 'c';", r#"a = b "+"; b = "c";"#, "has no `;`");
}

#[test]
fn mistakes_are_errors_of_ebnf() {
    objects(r#"s = "+", ( "a" ;"#, "", "expected");
    objects("s = '+' 'a ;", "", "not closed");
    objects("My grammar\ns = '+';", "", "runs over several lines");
    objects("(* s = a ;", "", "never closed");
    objects("s ::= #xD800", "", "not the code of a character");
    for depth in [17, 100_000] {
        objects(&format!("s = {}'+'{};", "[".repeat(depth), "]".repeat(depth)), "", "too deeply");
    }
}

#[test]
fn groups_become_helper_rules() {
    let text = r#"s = a { "+" a } [ "!" ] a+ ( "x" | "y" ) { "+" a }. a = [ b ]. b = "b"."#;
    let rules = crate::reader::read(text, "", &options("")).grammar.rules;
    assert_eq!(
        rules.iter().map(ToString::to_string).collect::<Vec<_>>(),
        [
            "s = a s_list s_opt a a_list s_group s_list;",
            "a = b_opt;",
            r#"b = "b";"#,
            r#"s_list = "+" a s_list | ();"#,
            r#"s_opt = "!" | ();"#,
            "a_list = a a_list | ();",
            r#"s_group = "x" | "y";"#,
            "b_opt = b | ();",
        ]
    );
}

#[test]
fn any_text_gives_rules_or_an_error_at_a_real_place() {
    #[rustfmt::skip]
    let pieces = [
        " s", " t", "é", " 'a'", " \"+\"", "'", "[a-z]", "[^é]", "[é]", "#x41", "(", ")", "[", "]", "{", "}", "|", ",",
        "?", "*", "+", "-", "2*", "..", ";\nt =", "\n[2] t ::=", "(*", "*)", " ('b' | t)", " {s}",
    ];
    let flags = ["", "--notation iso", "--notation w3c", "--notation ebnf"];
    assert!(read_random_texts("s = '-'", &pieces, &flags) > 1500);
}
