//! Random grammars that mix every feature, since faults hide where features meet.

mod by_macro;
mod grow;
#[allow(dead_code, reason = "some of it serves only the compiled programs")]
pub mod judge;
mod plans;
mod repairs;
mod source;

use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};

use fastrand::Rng;
use foretoken_analysis::analyze;
use grow::{compiles, grow};
use judge::grammar::Grammar;
use judge::subject::{Outline, Pieces, Subject, Trickle};
use judge::{Judge, agreement, linearity, pieces, skimming};
use source::{in_bytes, rules, source};

use crate::{for_each_seed, load, model, seeds};

/// The methods of a grammar's first entry, on tables that are loaded and not compiled.
pub fn loaded(text: &str) -> Subject<'static> {
    let loaded =
        load(&model(text)).unwrap_or_else(|| panic!("{:#?}", analyze(&model(text)).diagnostics));
    let entry = move |max_depth| foretoken::__private::EntryRule { max_depth, ..loaded.entry(0) };
    Subject {
        parse: None,
        validate: Box::new(move |text, depth| entry(depth).validate(text)),
        recover: Box::new(move |text, depth| (None, entry(depth).errors(loaded.structure, text))),
        tree: Box::new(move |text, depth| {
            Outline::new(&entry(depth).tree(loaded.structure, &[(); 64], text))
        }),
        trace: Box::new(move |text, depth| entry(depth).trace(loaded.grammar, text)),
        complete: Box::new(move |text, depth| entry(depth).complete(loaded.structure, text)),
        generate: Some(Box::new(move |seed| loaded.entry(0).generate(loaded.structure, seed))),
        pieces: Some(Pieces {
            prefix: Box::new(move |text, depth| {
                entry(depth).prefix_end(text).map(|end| (end.to_string(), end))
            }),
            each: Box::new(move |text, depth| {
                entry(depth).sentence_ends(text).map(|end| Ok(end?.to_string())).collect()
            }),
            reader: Box::new(move |text, size| {
                let ends = entry(usize::MAX).sentence_ends_in(Trickle(text.as_bytes(), size));
                ends.map(|end| Ok(end?.to_string())).collect()
            }),
        }),
    }
}

/// Runs a check on grammars with a lexer of their own, and shows those on which it fails.
fn for_each_grammar(count: u64, mut check: impl FnMut(u64, &Grammar)) {
    for_each_seed(seeds(count), |seed| {
        let grammar = Grammar { is_external: false, ..grow(seed) };
        if let Err(panic) = catch_unwind(AssertUnwindSafe(|| check(seed, &grammar))) {
            eprintln!("with seed {seed}:\n{}", source(&grammar));
            resume_unwind(panic);
        }
    });
}

#[test]
fn skimming_changes_no_result() {
    let mut texts = 0;
    for_each_grammar(60, |seed, grammar| {
        texts += skimming::check(&Judge::new(grammar), &loaded(&source(grammar)), seed, 1);
    });
    assert!(texts > 100);
}

#[test]
fn each_two_features_meet_in_some_grammar() {
    let features = [
        "#[nonassoc",
        "#[prefix",
        "#[lookahead",
        "#[rewrite]",
        "#[prefer]",
        "#[greedy]",
        "<X>",
        "=>?",
        "%%",
        "{2",
        "#[name",
        "TIMES v",
        "&(",
        "!(",
        "#[wrap",
        "until",
        "#[soft",
        "#[contextual]",
        "mode inner",
        "extern tokens",
        "EOF",
    ];
    let sources: Vec<String> = (0..170).map(|seed| source(&grow(seed))).collect();
    // `extern tokens` have no lexer for the two before them.
    for (a, b) in features.iter().flat_map(|a| features[..17].iter().map(move |b| (a, b))) {
        assert!(
            sources.iter().any(|source| source.contains(a) && source.contains(b)),
            "{a} and {b}"
        );
    }
}

#[test]
fn the_interpreter_agrees_with_the_judge() {
    let mut verdicts = [0; 3];
    // Seed 170 has an error after which no closers lead to the end.
    for_each_grammar(171, |seed, grammar| {
        let found = agreement::check(&Judge::new(grammar), &loaded(&source(grammar)), seed, 24);
        verdicts = [0, 1, 2].map(|index| verdicts[index] + found[index]);
    });
    assert!(
        verdicts.iter().all(|&count| count > 700) && 10 * verdicts[2] > 9 * verdicts[0],
        "{verdicts:?}"
    );
}

/// The error of this grammar quotes a word that only a trial has read.
#[test]
fn a_stream_waits_for_all_of_a_word_that_its_error_quotes() {
    let parser = loaded(&source(&grow(705)));
    let text = "2.5 ab - [a [!] [!] inin 1";
    assert!((parser.validate)(text, 4096).unwrap_err().message().contains("`inin`"));
    pieces::reads_agree(&parser, text);
}

/// `EOF` does not match before text that is no token, so no sentence ends there.
#[test]
fn a_stream_waits_for_all_of_a_word_that_stands_in_place_of_the_end() {
    pieces::reads_agree(&loaded(&source(&grow(862))), "( ( notin * ( ( ( not");
}

#[test]
fn steps_grow_in_step_with_the_input() {
    let mut sentences = 0;
    for_each_grammar(24, |seed, grammar| {
        sentences += linearity::check(&Judge::new(grammar), &loaded(&source(grammar)), seed, 1);
    });
    assert!(sentences > 12, "{sentences}");
}

/// Each line of a text with blocks is read as that line alone would be.
#[test]
fn indentation_changes_nothing_within_a_line() {
    let mut accepted = 0;
    for_each_grammar(60, |seed, grammar| {
        // The end of a line is not that of the input.
        if source(grammar).contains("EOF") {
            return;
        }
        let plain = loaded(&source(grammar));
        let mut random = Rng::with_seed(seed);
        let lines = r#"struct G; pub file = line*; line = "@" r0 NEWLINE (INDENT line+ DEDENT)?;"#;
        let blocks =
            loaded(&format!("#[indentation] {}", source(grammar).replace("struct G;", lines)));
        let lines = loaded(&format!(
            "#[indentation] {}",
            source(grammar).replace("struct G;", &lines.replace("pub file = line*;", "pub"))
        ));
        let mut texts = Judge::new(grammar).texts(&mut random, 12);
        // These would join lines, or go on past the end of one.
        texts.retain(|text| !text.contains(['(', '[', '{', '}', '€']));
        for pair in texts.windows(2) {
            let text = format!("@{}\n  @{}\r\n\n   @{0}\n@{1}", pair[0], pair[1]);
            let [a, b] = [&pair[0], &pair[1]].map(|line| (plain.tree)(line, 4096));
            let tree = (blocks.tree)(&text, 4096);
            let error = (blocks.validate)(&text, 4096).err();
            assert_eq!(
                (&tree.text, tree.is_well_formed, tree.errors.first()),
                (&text, true, error.as_ref())
            );
            assert_eq!(error.is_none(), a.errors.is_empty() && b.errors.is_empty(), "{text:?}");
            assert!(
                error.is_some()
                    || (tree.printed.contains(&a.printed) && tree.printed.contains(&b.printed)),
                "{text:?}"
            );
            accepted += usize::from(error.is_none());
            pieces::reads_agree(&lines, &text);
        }
        let generated = (blocks.generate.as_ref().unwrap())(seed).unwrap();
        assert_eq!((blocks.validate)(&generated, 4096), Ok(()), "{generated:?}");
    });
    assert!(accepted > 30, "{accepted}");
}

#[test]
fn bytes_are_read_as_their_text_is() {
    let mut accepted = 0;
    for_each_grammar(60, |seed, grammar| {
        let [text, bytes] = [source(grammar), in_bytes(grammar)].map(|grammar| loaded(&grammar));
        accepted += agreement::check_bytes(
            &Judge::new(grammar),
            &text,
            &|input| (bytes.validate)(input, 4096),
            seed,
        );
        for text in Judge::new(grammar).texts(&mut Rng::with_seed(seed), 8) {
            pieces::reads_agree(&bytes, &text.repeat(2));
        }
    });
    assert!(accepted > 200, "{accepted}");
}

/// The unrelated rules are a copy of the grammar's own, so every item has a twin.
#[test]
fn unrelated_rules_and_their_attributes_change_nothing() {
    let mut conflicts = 0;
    for_each_grammar(50, |seed, grammar| {
        let mut copy = grammar.clone();
        copy.rules.iter_mut().for_each(|rule| rule.rewrite = true);
        let unrelated = rules(if compiles(&copy) { &copy } else { grammar }, "copy");
        let [alone, beside] =
            [source(grammar), source(grammar) + &unrelated].map(|text| loaded(&text));
        for text in Judge::new(grammar).texts(&mut Rng::with_seed(seed), 16) {
            assert_eq!((alone.tree)(&text, 4096), (beside.tree)(&text, 4096), "{text:?}");
        }

        let mut bare = grammar.clone();
        bare.rules.iter_mut().for_each(|rule| rule.rewrite = false);
        let errors = |text: String| -> Vec<_> {
            let diagnostics = analyze(&model(&text)).diagnostics.into_iter();
            diagnostics.map(|error| (error.span, error.title)).collect()
        };
        let alone = errors(source(&bare));
        conflicts += alone.len();
        assert_eq!(alone, errors(source(&bare) + &unrelated));
    });
    assert!(conflicts > 10, "{conflicts}");
}
