//! `graphql`, on texts of our own. The benchmark compares it with other parsers on a real schema.

use crate::{Example, Profile};

/// The printed tree of a valid text.
fn tree(graphql: &Example, text: &str) -> String {
    let outcome = graphql.read(text);
    assert_eq!(outcome.status, 0, "{text}\n{}", outcome.stderr);
    outcome.stdout
}

/// Checks that each text is one definition, whose tree holds the given part.
fn check_parts(cases: &[(&str, &str)]) {
    let graphql = Example::build("graphql", Profile::Debug);
    for (text, part) in cases {
        let tree = tree(&graphql, text);
        assert!(tree.contains(part) && tree.lines().count() == 1, "{text}\n{tree}");
    }
}

#[test]
fn it_reads_standard_input() {
    let graphql = Example::build("graphql", Profile::Debug);
    let text = "# Ships.\n\"\"\"\n  A ship.\n  It floats.\n\"\"\"\nscalar Ship\n";
    assert_eq!(
        tree(&graphql, text),
        "Type(Some(\"A ship.\\nIt floats.\"), \
         TypeDefinition { name: \"Ship\", directives: [], kind: Scalar })\n"
    );
    graphql.check_encodings(text);
    assert_eq!(graphql.read("{ a ".repeat(100_000)).status, 1);
}

#[test]
fn it_reads_executable_documents() {
    check_parts(&[
        ("{ ship }", r#"kind: Query, name: None, variables: []"#),
        ("mutation Sink { ship }", r#"kind: Mutation, name: Some("Sink")"#),
        ("subscription @live { ship }", r#"directives: [Directive { name: "live""#),
        (
            "query ($ids: [ID!] = [1, 2] @old) { ship }",
            r#"ty: List { item: Named { name: "ID", is_non_null: true }, is_non_null: false }, default: Some(List([Int("1"), Int("2")]))"#,
        ),
        ("{ boat: ship }", r#"alias: Some("boat"), name: "ship""#),
        (
            "{ ship(near: {x: -1.5e3, y: $y}, flags: [true null RED]) }",
            r#"[("near", Object([("x", Float("-1.5e3")), ("y", Variable("y"))])), ("flags", List([Boolean(true), Null, Enum("RED")]))]"#,
        ),
        ("{ ...Parts }", r#"FragmentSpread { name: "Parts""#),
        ("{ ... on Ship { mast } }", r#"InlineFragment { on: Some("Ship")"#),
        ("{ ... @skip(if: $b) { mast } }", "InlineFragment { on: None"),
        ("fragment Parts on Ship { mast }", r#"Fragment { name: "Parts", on: "Ship""#),
    ]);
}

#[test]
fn it_reads_the_type_system() {
    check_parts(&[
        (r#""Roots." schema { query: Q mutation: M }"#, r#"[(Query, "Q"), (Mutation, "M")]"#),
        ("type Ship implements & A & B", r#"Object { interfaces: ["A", "B"], fields: [] }"#),
        ("interface A implements B { id: ID }", r#"Interface { interfaces: ["B"]"#),
        (
            r#"type Ship { crew("How many." first: Int = 10): Crew }"#,
            r#"InputValue { description: Some("How many."), name: "first""#,
        ),
        ("union Craft = | Ship | Raft", r#"Union(["Ship", "Raft"])"#),
        (r#"enum Side { "Left." PORT }"#, r#"description: Some("Left."), name: "PORT""#),
        ("input Place { x: Float = 0.5 }", r#"default: Some(Float("0.5"))"#),
        (
            "directive @tag(name: String) repeatable on | FIELD | ENUM_VALUE",
            r#"is_repeatable: true, locations: ["FIELD", "ENUM_VALUE"]"#,
        ),
        ("extend schema @tag", "SchemaExtension("),
        ("extend schema { subscription: S }", r#"roots: [(Subscription, "S")]"#),
        ("extend scalar Date @tag", "TypeExtension("),
        ("extend type Ship implements A", "TypeExtension("),
        ("extend interface A { id: ID }", "TypeExtension("),
        ("extend union Craft = Canoe", "TypeExtension("),
        ("extend enum Side { AFT }", "TypeExtension("),
        ("extend input Place { z: Float }", "TypeExtension("),
    ]);
}

#[test]
fn keywords_are_names_too() {
    check_parts(&[
        ("query query { query }", r#"name: Some("query")"#),
        ("{ on(true: on, null: null) }", r#"[("true", Enum("on")), ("null", Null)]"#),
        ("{ ... on on { fragment } ...type }", r#"FragmentSpread { name: "type""#),
        ("type implements implements type { input: enum }", r#"interfaces: ["type"]"#),
        ("directive @repeatable on QUERY", "is_repeatable: false"),
    ]);
    let graphql = Example::build("graphql", Profile::Debug);
    assert_eq!(
        tree(&graphql, "type type union union = type scalar scalar { a }").lines().count(),
        4
    );
}

#[test]
fn it_decodes_strings() {
    let graphql = Example::build("graphql", Profile::Debug);
    let plain = [
        (r#""""#, ""),
        (r#""\"\\\/\b\f\n\r\t""#, "\"\\/\x08\x0c\n\r\t"),
        (r#""\u00e9\u00E9 é \ud83d\ude00""#, "éé é 😀"),
    ];
    let blocks = [
        ("", ""),
        (" \n\t\n", ""),
        ("  one  ", "  one  "),
        ("\n\n    one \n  \n", "one "),
        ("\n    one\n      two\n\n   \n     \n    three\n  ", "one\n  two\n\n\n \nthree"),
        ("  one\n    two\n      three", "  one\ntwo\n  three"),
        ("\n      one\n    two", "  one\ntwo"),
        ("\r\n  one\r  two\r\n  three\r", "one\ntwo\nthree"),
        (r#"a \n "" \""" \\""" b"#, r#"a \n "" """ \""" b"#),
    ];
    let plain = plain.map(|(literal, value)| (literal.to_string(), value));
    let blocks = blocks.map(|(body, value)| (format!(r#""""{body}""""#), value));
    for (literal, value) in plain.into_iter().chain(blocks) {
        let tree = tree(&graphql, &format!("{{ f(a: {literal}) }}"));
        assert!(tree.contains(&format!("String({value:?})")), "{literal:?}\n{tree}");
    }
}

#[test]
fn it_refuses_near_misses() {
    let graphql = Example::build("graphql", Profile::Debug);
    for (text, message) in [
        ("", "expected a definition"),
        ("{ }", "found `}`"),
        ("{ f() }", "found `)`"),
        ("type Ship { }", "found `}`"),
        ("{ f(a: [01]) }", "found `01`"),
        ("{ f(a: [1x]) }", "found `1x`"),
        ("{ f(a: 1.) }", "found `1.`"),
        ("query ($a: [Int] = [$b]) { f }", "found `$`"),
        ("scalar Date @tag(name: $b)", "found `$`"),
        (r#""Ships." query { f }"#, "found `query`"),
        (r#""Ships." extend scalar Date @tag"#, "found `extend`"),
        ("schema @tag", "found end of input"),
        ("extend schema", "adds nothing"),
        ("extend type Ship", "adds nothing"),
        ("fragment on on Ship { f }", "found `on`, which is a keyword here"),
        ("enum Answer { true }", "found `true`, which is a keyword here"),
        ("directive @tag on SHIP", "`SHIP` is not a directive location"),
        (r#"{ f(a: "\ud83d") }"#, "half of a surrogate pair"),
        (r#"{ f(a: """one\""") }"#, "unclosed block string"),
        ("{ f(a: \"\"\"\x07\"\"\") }", "control character"),
        ("{ f(a: \"one\ntwo\") }", "--> 1:"),
        (r#"{ f(a: "\x") }"#, "--> 1:"),
    ] {
        let outcome = graphql.read(text);
        assert!(outcome.status == 1 && outcome.stderr.contains(message), "{text}\n{outcome:?}");
    }
}
