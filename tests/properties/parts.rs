//! What the analysis hands to the code generator, where no program's output shows it.

use foretoken_ir::Parts;

use crate::model;

fn parts(grammar: &str) -> Parts {
    foretoken_analysis::parser(&model(grammar)).parts.expect(grammar)
}

#[test]
fn an_entry_can_generate_unless_it_reaches_a_token_with_no_text() {
    let grammar = r##"
        struct G;
        #[scan(f)] token OPAQUE = "#";
        #[scan(f)] #[sample("$1")] token SAMPLED = "$";
        pub direct = OPAQUE;
        pub through_a_cycle = "(" inner ")";
        inner = through_a_cycle | ("," direct)+;
        pub used_by_others = SAMPLED | "[" used_by_others "]";
        pub both = used_by_others direct?;
    "##;
    assert_eq!(parts(grammar).can_generate, [false, false, true, false]);
}

#[test]
fn a_lexer_is_made_into_code_only_where_that_code_would_run() {
    let has_code = |header: &str| {
        let grammar = format!(r#"{header} pub all = "a"+;"#);
        parts(&grammar).lexer.is_some()
    };
    assert!(has_code("struct G;") && has_code("#[contextual] struct G;"));
    assert!(!has_code("#[foretoken(small)] struct G;"));
    assert!(!has_code(r#"struct G; extern tokens char { "a" = 'a'; }"#));
}
