use super::Associativity;
use crate::reader::testing::{objects, options, read_random_texts, reads};

#[test]
fn code_is_skipped_whatever_it_holds() {
    let text = r#"
%{ char *s = "%}"; /* %} */ %}
%union value { int n; struct { int m; } pair; }
%define api.prefix {x_}
%name-prefix="x_"
%token <std::pair<int, int>> A 300, B
%destructor { free($$); } <*> A
%%
s[result] : A[first] { f('}', "}\"", 1'000); /* } */ // }
  } | B %dprec 1 %merge <pick> = { g(); }
%%
int main() { return ' " /*
"#;
    reads(text, r#"s = "A" | "B";"#);
}

#[test]
fn semicolons_are_optional_and_declarations_may_stand_among_the_rules() {
    reads(
        "%%\ns : t A\nt : %empty ; | B ;\n%token A B;\ns : ;",
        r#"s = t "A" | (); t = () | "B";"#,
    );
}

#[test]
fn a_token_goes_by_its_alias() {
    let text = r#"%token PLUS "+" N _("number") a
%%
s : PLUS "+" '+' N a 'a' '\n' '\033' '\x41' '\'' error;"#;
    reads(text, r#"s = "+" "+" "'+'" "number" "a" "'a'" "\n" "\u{1b}" "A" "'" "error";"#);
}

#[test]
fn an_action_in_the_middle_is_an_empty_rule() {
    reads(
        "%%\ns : 'a' { f(); } 'b' { g(); } { h(); };",
        r#"s = "a" $@1 "b" $@2; $@1 = (); $@2 = ();"#,
    );
}

#[test]
fn the_start_and_the_precedence() {
    let text =
        "%start e\n%left '+' '-'\n%right NEG\n%%\nn : 'n';\ne : e '+' e | '-' e %prec NEG | n;";
    let reading = crate::reader::read(text, "", &options(""));
    assert_eq!(
        reading.grammar.rules.iter().map(|rule| rule.is_entry).collect::<Vec<_>>(),
        [false, true]
    );
    let declared = reading.yacc.unwrap().production_precedence.into_values();
    assert_eq!(
        declared.map(|precedence| (precedence.level, precedence.associativity)).collect::<Vec<_>>(),
        [(1, Associativity::Left), (2, Associativity::Right)]
    );
}

#[test]
fn doubtful_symbols_draw_a_warning() {
    objects("%lef '+'\n%%\ns : '+';", r#"s = "+";"#, "`%lef` is no directive");
    objects("%token A\n%%\ns : A B;", r#"s = "A" "B";"#, "`B` has no rule and is not declared");
    objects("%%\ns : '-' %prec X;", r#"s = "-";"#, "has no precedence");
    objects("%token END 0\n%%\ns : END;", r#"s = "END";"#, "the end of input");
    objects("%start s t\n%%\ns : ; t : ;", "s = (); t = ();", "only the first");
}

#[test]
fn mistakes_are_errors() {
    objects("%token A\n%%\n", "", "no rule");
    objects("%%\ns : A { f(;", "", "never closed");
    objects("%{\nint x;", "", "never closed");
    objects("%%\n| A", "", "before any rule");
    objects("%token s\n%%\ns : ;", "", "is a token, but has a rule");
    objects("%start t\n%%\ns : ;", "", "the start symbol has no rule");
    objects("%%\ns : %empty A;", "", "not empty");
    objects("%left A\n%right A\n%%\ns : A;", "", "a precedence already");
    objects("%%\ns : '\\q';", "", "unknown escape");
    objects("%%\ns : A*;", "", "read as yacc's");
}

#[test]
fn any_text_gives_rules_or_an_error_at_a_real_place() {
    #[rustfmt::skip]
    let pieces = [
        " s", " A", " 'é'", " \"x\"", " '\\", "'", "\"", "\\", "{", "}", " {é}", "|", ";", "\nt :", "%%", "%{", "%}",
        "<", ">", "/*", "*/", " %prec A", " %empty", "\n%left A", "\n%token A 0", "\n%start t",
    ];
    assert!(read_random_texts("%%\ns :", &pieces, &["--notation yacc"]) > 1000);
}

#[test]
fn an_action_ends_where_bison_ends_it() {
    for code in [
        "{ c = 'a}}'; }",
        "{ c = '\\'}'; }",
        "{ if (c) <% f(); } }",
        "{ if (c) { f(); %> }",
        "{ n = 1 <<% 2; }",
        "{ /\\\n* } *\\ \n/ }",
        "{ /\\\n/ } \\\n } \n }",
        "{ s = \"}\\\n}\"; }",
        "<std::map<int,\n  int>>{ f(); }",
    ] {
        reads(&format!("%%\ns : 'a' {code}\n  | 'b';"), r#"s = "a" | "b";"#);
    }
}

#[test]
fn symbols_are_told_apart_as_in_bison() {
    reads("%token A\n%%\ns : error YYerror YYUNDEF;", r#"s = "error" "error" "YYUNDEF";"#);
    reads("%%\ns : 'b' '\\142' \"c\" \"\\143\" \"c\";", r#"s = "b" "b" "c" "\"c\"" "c";"#);
    objects("%%\ns : ; YYerror : ;", "", "is a token, but has a rule");
}

#[test]
fn a_directive_may_have_underscores() {
    let levels = |directives: &str| {
        let text = format!("%left '+'\n{directives}\n%%\ne : e '+' e %expect_rr 0 | 'n';");
        let reading = crate::reader::read(&text, "", &options(""));
        assert!(reading.diagnostics.is_empty());
        reading.yacc.unwrap().production_precedence.len()
    };
    assert_eq!(levels("%no_default_prec"), 0);
    assert_eq!(levels("%no-default_prec %default_prec"), 1);
}

#[test]
fn typed_heads_are_refused_by_name() {
    objects("%%\nlist -> Vec<u8>: 'x' { vec![] };", "", "grmtools");
}
