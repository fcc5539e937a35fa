//! What the advice on a conflict says, in the cases that are easiest to get wrong.

use foretoken_analysis::analyze;
use foretoken_syntax::Source;

const ROUTINE: &str = "proved to keep every input, action and tree";

/// The message of each error.
fn errors(rules: &str) -> Vec<String> {
    let source = Source::read(
        format!(r#"struct G; skip " "; token N = r"[a-z]+"; {rules}"#).parse().unwrap(),
    );
    assert!(source.errors.is_empty(), "{:?}", source.errors);
    analyze(&source.grammar).diagnostics.iter().map(|diagnostic| diagnostic.message()).collect()
}

/// From the first help on, for each error.
fn helps(rules: &str) -> Vec<String> {
    errors(rules).iter().map(|error| error.split_once("help: ").unwrap().1.to_string()).collect()
}

#[test]
fn an_item_is_never_taken_for_the_separator() {
    let help = helps(r#"pub rest: Vec<&str> = ("," N)* _:","?;"#);
    assert_eq!(help, [format!("two tokens decide it: put #[lookahead(2)] on `rest`; {ROUTINE}")]);
}

#[test]
fn a_fix_that_changes_a_value_says_so() {
    let help = helps(r#"pub list: u8 = N ("," N)* ","? => { 0 };"#);
    assert!(
        help[0].contains("values of another shape, so adapt the actions:\n    list = N+ %% \",\";"),
        "{help:?}"
    );
}

#[test]
fn no_conflict_gets_the_fix_of_another() {
    let help = helps(r#"pub print = N ("," N)* ","? | ">>" (("," N)+ ","?)?;"#);
    assert!(help[0].contains("%%") && !help[1].contains("%%"), "{help:?}");
}

#[test]
fn the_errors_of_a_rule_ask_for_the_same_lookahead() {
    let help = helps(r#"pub e = ((N ".")? N ".")? N;"#);
    assert_eq!(
        help,
        vec![format!("four tokens decide it: put #[lookahead(4)] on `e`; {ROUTINE}"); 2]
    );
}

#[test]
fn attributes_are_combined() {
    let help = helps(r#"pub e = "(" e ")" | "(" q ")" | "1"; q = "select" N | "(" q ")";"#);
    assert!(
        help[0].starts_with("put #[lookahead(2)] on `e`, and pick one reading; proved"),
        "{help:?}"
    );
    let help =
        helps(r#"pub all = (item | body)+; item = "enum" N body | "enum" N; body = "{" N+ "}";"#);
    assert!(
        help[0].starts_with("put #[rewrite] on `item`, and pick one reading; proved"),
        "{help:?}"
    );
}

#[test]
fn a_rewrite_alone_is_not_offered_for_an_ambiguity() {
    let help = helps(r#"pub s = b b | b "a"; b = "g" | ();"#);
    assert!(
        help.iter().all(|help| !help.contains("#[rewrite]") || !help.contains(ROUTINE)),
        "{help:?}"
    );
}

#[test]
fn a_preference_that_refuses_a_plain_input_comes_after_a_predicate() {
    let rules = r#"pub stmt = ty N ";" | e ";" | e "=" e ";"; ty = N ("<" ty ">")?; e = N | "(" e ")" | N "<" e;"#;
    assert!(helps(rules)[0].contains("&(ty N) ty N"), "{:?}", helps(rules));
}

#[test]
fn one_dangling_else_in_many_places_is_one_error() {
    let statements: String =
        (0..70).map(|index| format!(r#""k{index}" e0 s ("else" s)? | "#)).collect();
    let levels: String = (0..70)
        .map(|level| format!(r#"e{level} = e{level} "o{level}" e{0} | e{0};"#, level + 1))
        .collect();
    let errors = errors(&format!(r#"pub s = {statements} e0 ";"; {levels} e70 = N;"#));
    let [summary, dangling] = &errors[..] else { panic!("{errors:#?}") };
    assert!(
        summary.contains("it has 71 conflicts") && summary.contains("put #[rewrite] on the struct")
    );
    assert!(
        dangling.contains("#[greedy]")
            && dangling.ends_with("the same in 67 more of its alternatives")
    );
}

#[test]
fn two_derivations_that_a_predicate_may_refuse_prove_nothing() {
    let errors =
        errors(r#"pub s = a | b; a = "x" !("y" "z") "y" N; b = "x" "y" "z" | "x" "y" &"z" N;"#);
    assert!(
        !errors.is_empty() && errors.iter().all(|error| !error.contains("ambiguous")),
        "{errors:?}"
    );
}

#[test]
fn ties_that_show_only_in_the_table_come_with_the_conflicts() {
    let rules = r#"#[contextual] token A = r"[0-4]+"; #[contextual] token B = r"[4-9]+"; pub s = s N | A | B;"#;
    assert!(
        errors(rules).iter().any(|error| error.contains("A and B both match")),
        "{:?}",
        errors(rules)
    );
}

#[test]
fn many_phrases_are_not_blamed_on_a_repetition() {
    let phrases: Vec<String> =
        (0..1000).map(|index| format!("\"{index} is a number like any other\"")).collect();
    let errors = errors(&format!("pub s = N | {};", phrases.join(" | ")));
    assert!(errors[0].starts_with("1001 literals make the lexer too large"), "{errors:?}");
}

#[test]
fn a_predicate_leaves_the_default_value_as_it_is() {
    foretoken::grammar! {
        struct Signs;
        pub sign: Option<&str> = (&("-" "-") "-")? "-";
    }
    assert_eq!((Signs.sign().parse("--"), Signs.sign().parse("-")), (Ok(Some("-")), Ok(None)));
}

#[test]
fn a_search_that_ran_out_says_so() {
    let errors = errors(r#"#[rewrite] pub s = a | b; a = "(" a ")" | N; b = "(" b "]" | "!";"#);
    assert!(
        errors[0].contains("#[rewrite] gave up on `s` at its limit of 200 repeated expansions"),
        "{errors:?}"
    );
}

/// The predicate `&head` would also take `f c`, where the rule has no conflict.
#[test]
fn a_loss_is_found_away_from_the_conflict() {
    let help = helps(
        r#"#[rewrite] pub line = "f" "c" | head "a";
           #[rewrite] head = @text("d") | @text("d") | "f";"#,
    );
    assert!(help.iter().all(|text| !text.contains("&head")), "{help:?}");
}

#[test]
fn a_predicate_past_the_end_is_told_that_a_prefix_does_not_help() {
    let mentions_prefix = |rules| errors(rules)[0].contains("`parse_prefix`");
    assert!(mentions_prefix(r#"pub word = N !"(";"#));
    assert!(!mentions_prefix(r#"pub word = N !"(" ";";"#));
}

/// Writing the recursion as a repetition would remove `b`, and writing the common start once still needs it.
#[test]
fn two_new_forms_of_one_rule_are_never_mixed() {
    let help = helps(r#"pub a = b | b "x"; b = a | "x" "y" "y" | "x" "z";"#).concat();
    assert!(!(help.contains("remove `b`") && help.contains("a = b")), "{help}");
}

#[test]
fn a_loss_just_past_the_lookahead_is_found() {
    let help = helps(r#"pub s = date? (N | "-")*; date = N "-" N "-" N "-" N "-" "-";"#).concat();
    assert!(help.starts_with("let a predicate decide; proved to keep every input:"), "{help}");
    assert!(help.contains("or pick one reading; this refuses `a`:"), "{help}");
}

#[test]
fn a_dangling_else_is_proved_only_if_every_else_is_optional() {
    let dangling = r#"pub s = "if" N s ("else" s)? | "while" N s | N"#;
    assert!(helps(&format!("{dangling};"))[0].starts_with("pick one reading; proved"));
    let help = helps(&format!(r#"{dangling} | "try" s "else" s "else" N "!";"#)).concat();
    assert!(!help.contains("pick one reading; proved"), "{help}");
}

#[test]
fn no_fix_leaves_an_alternative_dead() {
    let help = helps(r#"pub s = word "!" | "x" "!" | "x" "?"; word = "x" | N;"#).concat();
    assert!(!help.contains(r#"#[prefer] "x" "!""#), "{help}");
    let rules = r#"pub call = "f" "(" arg ")"; arg = call | any; any = atom+ % "|"; 
        atom = test | call | N; test = (call | N) "=" N;"#;
    let help = helps(rules).concat();
    assert!(!help.contains("&any") && !help.contains("#[prefer] any"), "{help}");
}

#[test]
fn a_predicate_over_nested_text_is_said_to_cost_and_operators_are_shown() {
    let operands = r#"sum = #[left(1)] sum "+" sum | cast; 
        cast = &("(" "int") "(" "int" ")" cast | unary; unary = "-" cast | "(" s ")" | N;"#;
    for (rule, better) in [
        (r#"pub s = unary "=" s | sum;"#, r#"s = #[right(1)] s "=" s | sum;"#),
        (r#"pub s = unary "=" sum | sum;"#, r#"s = sum ("=" sum)?;"#),
    ] {
        let help = helps(&format!("{rule} {operands}")).concat();
        assert!(help.contains("reads nested text twice") && help.contains(better), "{help}");
    }
}

#[test]
fn an_equals_sign_compares_beside_and_and_assigns_elsewhere() {
    let help =
        helps(r#"pub e = e "=" e | "NOT" e | e "AND" e | e "||" e | e "OR" e | N;"#).concat();
    let levels = [
        "left(4)] e \"=\"",
        "prefix(3)]",
        "left(2)] e \"AND",
        "left(5)] e \"||",
        "left(1)] e \"OR",
    ];
    assert!(levels.iter().all(|level| help.contains(level)), "{help}");
    let help = helps(r#"pub e = e "=" e | e "&&" e | e "==" e | N;"#).concat();
    assert!(
        help.contains(r#"#[right(1)] e "=" e"#) && help.contains(r#"#[left(3)] e "==""#),
        "{help}"
    );
}

#[test]
fn a_rewrite_may_expand_any_number_of_rules_once() {
    let names: Vec<String> = (0..600).map(|index| format!("s{index}")).collect();
    let rule = |name| format!(r#"{name} = "make" "new"? "k{name}" N;"#);
    let rules: String = names.iter().map(rule).collect();
    assert_eq!(errors(&format!("#[rewrite] pub s = {}; {rules}", names.join("|"))), [""; 0]);
}
