//! `EOF`.

use foretoken::grammar;

use crate::{message, names};

grammar! {
    #[allow(stolen_text)]
    struct Nodes;
    skip " ";
    token NAME = r"[a-z]+";

    pub nodes: Vec<String> = node*;
    pub node: String = name:NAME inner:("{" nodes "}")? ("\n" | ";" | EOF) => {
        inner.map_or(name.to_string(), |inner| format!("{name}({})", inner.join(" ")))
    };
}

#[test]
fn it_matches_only_at_the_end() {
    assert_eq!(Nodes.nodes().parse("a; b { c\n}").unwrap(), ["a", "b(c)"]);
    assert_eq!(Nodes.nodes().parse("a { b; };").unwrap(), ["a(b)"]);
    assert_eq!(
        message(Nodes.nodes().parse("a { b }")),
        r"1:7: expected `\n`, `;` or `{`, found `}`"
    );
    assert_eq!(
        names(Nodes.nodes().parse("a b").unwrap_err().expected()),
        ["\n", ";", "{", "end of input"]
    );
    assert_eq!(names(Nodes.nodes().complete("a { b ").terminals()), ["\n", ";", "{"]);
    assert_eq!(Nodes.nodes().tree("a ").to_string(), r#"(nodes (node "a"))"#);
}

#[test]
fn recovery_and_generation_end_an_inner_rule_with_a_token() {
    let (value, errors) = Nodes.nodes().recover("a { b { c");
    assert_eq!((value.unwrap(), errors.len()), (vec!["a(b(c))".to_string()], 1));
    let repair = errors[0].repair().unwrap();
    assert!(Nodes.nodes().validate(&format!("a {{ b {{ c{}", repair.replacement())).is_ok());
    for seed in 0..50 {
        assert_eq!(Nodes.nodes().validate(&Nodes.nodes().generate(seed)), Ok(()));
    }
}

#[test]
fn a_prefix_has_no_end_of_its_own() {
    assert_eq!(Nodes.node().parse_prefix("a; b"), Ok(("a".to_string(), " b")));
    assert_eq!(Nodes.node().parse_prefix("a").unwrap().0, "a");
    assert!(Nodes.node().parse_prefix("a b").is_err());
    assert!(Nodes.node().parse_prefix("a ?").is_err());
}

#[test]
fn a_stream_has_it_only_once_it_is_finished() {
    let mut parser = Nodes;
    let mut feed = parser.node().feed();
    feed.push(b"a; b ");
    assert_eq!(feed.next_sentence(), Some(Ok("a".to_string())));
    assert_eq!(feed.next_sentence(), None);
    feed.finish();
    assert_eq!(feed.next_sentence(), Some(Ok("b".to_string())));
}

#[test]
fn it_has_no_value_and_may_be_tested_for() {
    grammar! {
        struct Last;
        pub sign: &str = "+" EOF;
        pub letters: Vec<(&str, bool)> = (r"[a-z]" is_last)*;
        is_last: bool = &EOF => { true } | !EOF => { false };
        pub pair: (&str, &str) = ended<r"[0-9]", ";"> ended<r"[0-9]", EOF>;
        ended<X, END>: X = X _:END;
    }
    assert_eq!(Last.sign().parse("+"), Ok("+"));
    assert_eq!(Last.letters().parse("ab"), Ok(vec![("a", false), ("b", true)]));
    assert_eq!(Last.pair().parse("1;2"), Ok(("1", "2")));
}

#[test]
fn it_is_the_end_of_extern_tokens_too() {
    grammar! {
        struct Items;
        extern tokens char { "a" = 'a'; ";" = ';'; }
        pub count: usize = all:("a" _:(";" | EOF))* => { all.len() };
    }
    let count = |text: &str| Items.count().parse(text.chars().map(|token| (token, 0..0))).ok();
    assert_eq!(["a;a", "a;", "aa"].map(count), [Some(2), Some(1), None]);
}

#[test]
fn a_grammar_may_have_its_own() {
    grammar! {
        struct Document;
        token EOF = "<<EOF";
        pub marks: Vec<&str> = EOF+;
    }
    assert_eq!(Document.marks().parse("<<EOF<<EOF"), Ok(vec!["<<EOF"; 2]));
}

#[test]
fn it_does_not_match_inside_a_mode() {
    grammar! {
        struct Quoted {
            count: usize,
        }
        #[push(inside)] token "<";
        mode inside {
            #[pop] token ">";
        }
        pub quote = "<" (">" | EOF) => { self.count += 1 };
    }
    let mut quoted = Quoted { count: 0 };
    assert!(quoted.quote().parse("<").is_err());
    assert_eq!(quoted.count, 0);
}
