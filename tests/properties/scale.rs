//! Large and hostile grammars: what is built stays small, and what cannot be is refused.

use foretoken_analysis::{analyze, limits};

use crate::{load, model};

fn only_error(grammar: &str) -> String {
    let diagnostics = analyze(&model(grammar)).diagnostics;
    assert_eq!(diagnostics.len(), 1, "{diagnostics:#?} for {grammar:.80}");
    diagnostics[0].message()
}

fn each(count: usize, piece: impl Fn(usize) -> String) -> String {
    (0..count).map(piece).collect()
}

#[test]
fn a_conflict_behind_a_billion_tokens_has_a_short_message() {
    let doublings = each(30, |rule| format!("r{} = r{rule} r{rule};", rule + 1));
    let message =
        only_error(&format!("struct G; r0 = 'a'; {doublings} pub s = r30 'x' | r30 'y';"));
    assert!(message.len() < 900 && message.contains(r#"s = r30 ("x" | "y");"#), "{message}");

    let message =
        only_error(&format!("struct G; r0 = (); {doublings} pub s = r30 'x' | r30 'x' 'y';"));
    assert!(message.len() < 900, "{message}");
}

/// Found by fuzzing: looking ahead into `d` used up the steps of the whole grammar.
#[test]
fn a_rule_that_derives_itself_leaves_lookahead_to_the_others() {
    let looping = "#[lookahead(2)] pub a = d 'x' | d 'y'; d = b d b | (); b = 'b' | ();";
    let grammar =
        model(&format!("struct G; {looping} #[lookahead(2)] pub fine = 'p' 'q' | 'p' 'r';"));
    let diagnostics = analyze(&grammar).diagnostics;
    assert!(
        !diagnostics.is_empty() && diagnostics.iter().all(|error| !error.title.contains("`fine`")),
        "{diagnostics:#?}"
    );
}

#[test]
fn unicode_names_beside_fifty_keywords_take_a_state_for_each_letter() {
    let keywords =
        each(50, |index| format!("| \"{}word{index}\"", char::from(b'a' + index as u8 % 26)));
    let grammar = model(&format!(
        r#"struct G; token NAME = r"\p{{XID_Start}}\p{{XID_Continue}}*"; pub s = NAME {keywords};"#
    ));
    let dfa = analyze(&grammar).compiled.unwrap().dfa;
    assert!(
        dfa.matches.len() < 250 && dfa.alphabet.count < 45,
        "{} states, {} classes",
        dfa.matches.len(),
        dfa.alphabet.count
    );
    assert_eq!(load(&grammar).unwrap().entry(0).validate("größe_名前"), Ok(()));
}

#[test]
fn an_operator_table_grows_linearly_and_a_token_takes_the_same_steps() {
    let measure = |levels| {
        let operators = each(levels, |level| format!("| #[left({level})] e \"<{level}>\" e"));
        let grammar =
            model(&format!("#[foretoken(small)] struct G; pub e = 'n' | '(' e ')' {operators};"));
        let table = analyze(&grammar).compiled.unwrap().tables.tables;
        let loaded = load(&grammar).unwrap();
        (
            table.all_cells().len() + table.ops.len() / 3 + table.slots.len(),
            loaded.entry(0).trace(loaded.grammar, "n<0>(n<4>n)<0>n").steps().len(),
        )
    };
    let [five, fifteen, thirty] = [5, 15, 30].map(measure);
    assert_eq!((fifteen.0 - five.0) * 3, (thirty.0 - fifteen.0) * 2);
    assert_eq!([five.1, fifteen.1], [thirty.1; 2]);
}

#[test]
fn a_chain_of_a_thousand_rules_compiles_and_runs() {
    let rules = each(1000, |rule| format!("r{rule} = r{} \"t{}\";", rule + 1, rule % 300));
    let loaded =
        load(&model(&format!("struct G; skip ' '; pub s = r0; {rules} r1000 = 'x';"))).unwrap();
    let text = format!("x{}", each(1000, |index| format!(" t{}", (999 - index) % 300)));
    assert_eq!(loaded.entry(0).validate(&text), Ok(()));
}

#[test]
fn nested_lists_do_not_blow_the_table_up() {
    let wrap = |inner, depth| format!("(\"<{depth}>\" {inner}+ % \",{depth};\")");
    let nested =
        |depth| model(&format!("struct G; pub s = {};", (0..depth).fold("'x'".to_string(), wrap)));
    let [ten, twenty, thirty] = [10, 20, 30]
        .map(|depth| analyze(&nested(depth)).compiled.unwrap().tables.tables.all_cells().len());
    assert!(thirty - twenty < 2 * (twenty - ten), "{ten}, {twenty}, {thirty}");
    let grammar = nested(30);
    let loaded = load(&grammar).unwrap();
    assert_eq!(
        loaded.entry(0).validate(&loaded.entry(0).generate(loaded.structure, 1).unwrap()),
        Ok(())
    );
}

#[test]
fn each_limit_is_a_clear_error() {
    let cases = [
        (r#"pub s = r"(a|b)*a(a|b){30}";"#.to_string(), "makes the lexer too large"),
        (r#"pub s = r"((a{1000}){1000}){1000}";"#.to_string(), "makes the lexer too large"),
        (r#"pub s = r"(\w?){4000}x";"#.to_string(), "makes the lexer too large"),
        (
            format!("pub s = r\"{}a{}\";", "(".repeat(500), ")".repeat(500)),
            "this regex is malformed",
        ),
        (
            format!("pub s = 'a' {};", each(limits::TERMINALS, |index| format!("| \"t{index}\""))),
            "at most 2000 tokens",
        ),
        (
            format!("pub s = {:?};", String::from_iter('\u{4e00}'..'\u{5700}')),
            "2048 classes of characters",
        ),
        (format!("pub s = {};", "'a' ".repeat(limits::ITEMS + 1)), "at most 1000 items"),
        (
            format!(
                "pub s = 'a'; {}",
                each(limits::NONTERMINALS, |index| format!("#[allow(unused)] r{index} = 'a';"))
            ),
            "more than 10000 rules",
        ),
        (
            format!(
                "pub s = 'a'; {}",
                each(200, |index| format!(
                    "pub r{index} = {};",
                    each(60, |item| format!("('a' \"{item}\") "))
                ))
            ),
            "more than 10000 rules",
        ),
        (
            format!(
                "pub s = 'a'; {}",
                each(70, |index| format!("pub r{index} = {};", "'a' ".repeat(1000)))
            ),
            "more than 65000 rows",
        ),
        (
            format!(
                "pub e = 'a' {};",
                each(1001, |level| format!("| #[left({level})] e \"<{level}>\" e"))
            ),
            "at most 1000 levels",
        ),
        (
            format!("pub s = 'a' {};", "| 'a'".repeat(limits::ALTERNATIVES)),
            "at most 2500 alternatives",
        ),
        (
            format!(
                "pub s = r60 'a'; r0 = (); {}",
                each(60, |rule| format!("r{} = r{rule} r{rule};", rule + 1))
            ),
            "to match nothing",
        ),
        (
            "pub s = n<'a'>; n<X>: (X, X) = X X | 'b' n<(X X X X)>;".to_string(),
            "expands without end",
        ),
    ];
    for (rules, wanted) in cases {
        let message = only_error(&format!("struct G; {rules}"));
        assert!(message.contains(wanted), "{message}");
    }
}

#[test]
fn deep_nesting_in_the_source_is_refused() {
    let cases = [
        ("pub s = {};", "(", "'a'", ")", 33, "nest 32 deep"),
        ("pub s = {};", "r<", "'a'", ">", 33, "nest 32 deep"),
        ("pub s = {};", "(", "'a'", ")", 1000, "more than 64 deep"),
        ("pub s = 'a' => { {} };", "(", "", ")", 1000, "more than 200 deep"),
        ("pub s: {} = 'a';", "&'a ", "u8", "", 5000, "more than 64 deep"),
        ("pub s: {} = 'a';", "*const ", "u8", "", 5000, "more than 64 deep"),
        ("pub s: {} = 'a';", "fn() -> ", "u8", "", 5000, "more than 64 deep"),
        ("type Error = {};", "A<B, ", "u8", ">", 5000, "more than 64 deep"),
        ("#[doc = {}] pub s = 'a';", "-", "1", "", 5000, "more than 64 deep"),
    ];
    for (around, open, inner, close, depth, wanted) in cases {
        let text = format!("struct G; {around}")
            .replace("{}", &(open.repeat(depth) + inner + &close.repeat(depth)));
        let errors = foretoken_syntax::Source::read(text.parse().unwrap()).errors;
        assert!(errors.len() == 1 && errors[0].title.contains(wanted), "{errors:?}");
    }
    let long_but_flat =
        format!("struct G; pub s: i32 = {} => {{ 0 {} }};", "a* ".repeat(100), "- 1 ".repeat(100));
    assert_eq!(model(&long_but_flat).rules.len(), 1);
}

#[test]
fn the_lists_of_contextual_candidates_may_outgrow_sixteen_bits() {
    let mut random = fastrand::Rng::with_seed(1);
    let characters = '\u{4e00}'..'\u{5378}';
    let sets: Vec<String> =
        (0..100).map(|_| characters.clone().filter(|_| random.bool()).collect()).collect();
    let rules = each(sets.len(), |index| {
        format!(
            "#[contextual] #[priority({index})] token T{index} = r\"[{}]\"; pub r{index} = T{index};",
            sets[index]
        )
    });
    let loaded = load(&model(&format!("struct G; {rules}"))).unwrap();
    assert!(loaded.tables.lexer.candidates.0.len() / 2 > 1 << 16);
    for character in characters {
        assert_eq!(
            loaded.entry(0).validate(&character.to_string()).is_ok(),
            sets[0].contains(character)
        );
    }
}
