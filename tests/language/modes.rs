//! Lexer modes.

use foretoken::{ErrorKind, grammar};

use crate::{message, names};

grammar! {
    struct Template;
    skip " ";
    token NAME = r"[a-z]+";
    #[push(string)] token "\"";
    #[push(main)] token "{";
    #[pop] token "}";

    mode string {
        token TEXT = r#"[^"$]+"#;
        #[push(main)] token "${";
        #[pop] token "\"";
    }

    #[lookahead(3)]
    pub expr: String =
        | name:NAME              => { name.to_uppercase() }
        | "{" inner:expr "}"     => { inner }
        | "\"" parts:part* "\""  => { parts.concat() }
        | "\"" "\"" "!"          => { "nothing".to_string() };
    part: String = text:TEXT => { text.to_string() } | "${" expr "}";
}

#[test]
fn text_keeps_its_spaces_at_any_depth() {
    assert_eq!(Template.expr().parse(r#""a ${ {"b ${x}"} } c""#).unwrap(), "a b X c");
}

#[test]
fn looking_ahead_lexes_in_the_right_mode() {
    assert_eq!(
        [r#""" !"#, r#"" !""#, r#""${ "" }!""#].map(|text| Template.expr().parse(text).unwrap()),
        ["nothing", " !", "!"]
    );
}

#[test]
fn a_stray_pop_and_an_unclosed_mode_are_errors() {
    assert_eq!(
        message(Template.expr().parse("a }")),
        "1:3: expected end of input, found `}`, which closes nothing"
    );
    let error = Template.expr().parse(r#"{ "a ${b} c"#).unwrap_err();
    assert_eq!((error.to_string().as_str(), error.is_incomplete()), ("1:3: unclosed `\"`", true));
    assert_eq!(Template.expr().recover(r#"{ "a ${b} c"#), (Some("a B c".to_string()), vec![error]));
    assert_eq!(names(Template.expr().complete("\"a ${b}").terminals()), ["\"", "${", "TEXT"]);
}

#[test]
fn the_mode_stack_has_a_limit() {
    let error = Template.expr().max_depth(usize::MAX).parse(&"{".repeat(100_000)).unwrap_err();
    assert_eq!((error.kind(), error.span().start), (ErrorKind::TooDeep, 1024));
}

#[test]
fn generated_text_follows_the_modes() {
    assert!((0..100).all(|seed| Template.expr().parse(&Template.expr().generate(seed)).is_ok()));
}

grammar! {
    struct Page;
    token TEXT = r"[^{]+";
    #[push(tag)] token "{%" | "{{";

    mode tag {
        skip " ";
        token NAME = r"[a-z]+";
        #[pop] token "%}" | "}}";
    }

    pub page: Vec<&str> = (TEXT | "{%" ("if" NAME | "repeat" r"[0-9]+") "%}" | "{{" NAME "}}")*;
}

#[test]
fn an_undeclared_string_is_in_the_modes_where_the_rules_meet_it() {
    assert_eq!(Page.page().parse("{% if a %}if{% repeat 12 %}12"), Ok(vec!["a", "if", "12", "12"]));
    assert_eq!(Page.page().parse("{{ if }}"), Ok(vec!["if"]));
    assert_eq!(
        message(Page.page().parse("{% iff a %}")),
        "1:4: expected `if` or `repeat`, found `iff`"
    );
}
