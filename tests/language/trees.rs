//! `tree`. The property tests check that it is lossless on any text.

use foretoken::grammar;

grammar! {
    struct Calls;
    skip " ";
    skip COMMENT = r"#[^\n]*";
    token NAME = r"[a-z]+";

    pub call = NAME modifiers "(" call* % "," ")" | "self";
    modifiers = "!"*;
}

#[test]
fn nodes_are_the_rules_as_written_with_trivia_between_them() {
    let tree = Calls.call().tree(" f ( g!() , self ) # done");
    assert_eq!(
        tree.to_string(),
        r#"(call "f" (modifiers) "(" (call "g" (modifiers "!") "(" ")") "," (call "self") ")")"#
    );
    let kinds: Vec<CallsKind> = tree.root().children().map(|child| child.kind()).collect();
    assert_eq!(
        kinds[..5],
        [
            CallsKind::Trivia,
            CallsKind::NAME,
            CallsKind::Modifiers,
            CallsKind::Trivia,
            CallsKind::LParen
        ]
    );
    assert_eq!(kinds.last(), Some(&CallsKind::COMMENT));
    assert_eq!(tree.token_at(12).unwrap().kind(), CallsKind::SelfKeyword);
}

#[test]
fn the_node_at_an_offset_is_the_innermost() {
    let tree = Calls.call().tree("f( g!() )");
    let chain: Vec<_> = std::iter::successors(tree.node_at(4), |node| node.parent())
        .map(|node| (node.name(), node.span()))
        .collect();
    assert_eq!(chain, [("modifiers", 4..5), ("call", 3..7), ("call", 0..9)]);
    assert_eq!((tree.node_at(2), tree.node_at(9)), (Some(tree.root()), None));
}

#[test]
fn error_nodes_show_what_was_skipped_or_is_missing() {
    let printed = |text| Calls.call().tree(text).to_string().replace(" (modifiers)", "");
    assert_eq!(printed("f(self"), r#"(call "f" "(" (call "self") (error))"#);
    assert_eq!(printed("f() ) @ )"), r#"(call "f" "(" ")" (error ")" "@" ")"))"#);
    assert_eq!(printed(""), "(call (error))");
}

/// The shortest way to end `"(" list` would be `"x"`, but `list` always takes that.
#[test]
fn the_root_is_the_entry_rule_even_if_a_preference_bars_every_repair() {
    grammar! {
        struct Barred;
        pub start = "(" list ("x" | "y" "y" "y");
        list = #[greedy] "x"*;
    }

    let tree = Barred.start().tree("(xx");
    assert_eq!((tree.root().kind(), tree.root().text()), (BarredKind::Start, "(xx"));
    assert_eq!(tree.errors().len(), 1);
}

#[test]
fn skipped_tokens_keep_their_kinds() {
    let tree = Calls.call().tree("f() // g, self");
    let error = tree.root().children().find(|node| node.is_error()).unwrap();
    let kinds: Vec<_> =
        error.tokens().filter(|token| !token.is_trivia()).map(|token| token.kind()).collect();
    assert_eq!(
        kinds,
        [CallsKind::Error, CallsKind::NAME, CallsKind::Comma, CallsKind::SelfKeyword]
    );
}

#[test]
fn the_alternate_form_is_indented() {
    let tree = Calls.call().tree("f(self)");
    let lines = [
        "(call",
        r#"  "f""#,
        "  (modifiers)",
        r#"  "(""#,
        "  (call",
        r#"    "self")"#,
        r#"  ")")"#,
    ];
    assert_eq!(format!("{tree:#}"), lines.join("\n"));
    assert!(format!("{tree:#?}").contains("\n      (modifiers)\n"));
}
