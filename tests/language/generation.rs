//! `generate`.

use std::collections::BTreeSet;

use foretoken::{Move, grammar};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

grammar! {
    struct Program;
    skip r"[ \n]+";
    token NAME = r"[a-z]\p{XID_Continue}*";
    token NUM = r"[0-9]{1,3}";
    #[scan(|text| text.find('|').map(|end| end + 1).ok_or("unclosed"))]
    #[sample("`raw text|")]
    token RAW = "`";

    pub program: usize = all:statement* => { all.len() };
    #[lookahead(2)]
    statement = NAME "=" expr ";" | expr ";" | "if" expr "{" program "}" ("else" "{" program "}")?;
    expr = #[nonassoc(1)] expr "<" expr | #[left(2)] expr "+" expr | NAME | NUM | RAW | "[" expr* %% "," "]";
}

#[test]
fn sentences_are_seeded_bounded_and_reach_every_alternative() {
    let mut reached = BTreeSet::new();
    for seed in 0..100 {
        let text = Program.program().generate(seed);
        assert_eq!(text, Program.program().generate(seed));
        assert!(text.len() < 4000, "{text}");
        for step in Program.program().trace(&text).steps() {
            match step.action() {
                Move::Predict(production) => drop(reached.insert(production.number())),
                action => assert!(!matches!(action, Move::Error), "{text}"),
            }
        }
    }
    assert_eq!(reached.len(), Program::GRAMMAR.productions().count());
}

#[test]
fn tokens_need_no_trivia_between_them_unless_they_would_merge() {
    grammar! {
        struct Tight;
        pub list = (r"[a-z]+" | r"[0-9]+")+ % ",";
    }
    grammar! {
        struct Lines;
        skip "\n";
        pub names = r"[a-z]+" r"[a-z]+";
    }

    assert!((0..50).all(|seed| Tight.list().validate(&Tight.list().generate(seed)).is_ok()));
    assert!((0..50).all(|seed| Lines.names().generate(seed).lines().count() == 2));
}

#[test]
fn the_trials_of_a_discarded_text_do_not_judge_the_next() {
    grammar! {
        struct Lists;
        skip " ";
        pub list = &(item+ "!") item+ "!" "end" | item+ ("!" | "?");
        item = "a" | "(" item* ")" | &("[" item* "]") "[" item* "]" "." | "[" item* ("]" | ">");
    }

    for text in (0..100).map(|seed| Lists.list().generate(seed)) {
        assert_eq!(Lists.list().validate(&text), Ok(()), "{text}");
    }
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 64, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn it_drives_proptest(text in any::<u64>().prop_map(|seed| Program.program().generate(seed))) {
        let count = Program.program().parse(&text)?;
        prop_assert_eq!(Program.program().parse(&format!("{text} {text}"))?, 2 * count);
    }
}

#[test]
fn the_shortest_sentence_is_found_where_no_other_can_be_written() {
    foretoken::grammar! {
        #[allow(stolen_text)]
        struct Glued;
        token NAME = r"[a-z]+";
        pub pairs = (NAME NAME)*;
    }
    for seed in 0..20 {
        assert_eq!(Glued.pairs().try_generate(seed).as_deref(), Ok(""));
    }
}
