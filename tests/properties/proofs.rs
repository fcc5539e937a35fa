//! What `foretoken fix` would make keeps every input, on all the short sentences of a grammar.

use std::collections::{BTreeSet, VecDeque};

use fastrand::Rng;
use foretoken_analysis::analyze;
use foretoken_analysis::conflict::{Edit, Fix, Standard, Verdict, vet};
use foretoken_analysis::model::Grammar as Model;

use crate::conflicts::{conflicting, typed_in, written};
use crate::earley::{Earley, letter_of};
use crate::mixed::judge::chart::Symbol;
use crate::random::{Grammar, Item, spaced};
use crate::{for_each_seed, load, model, seeds};

const MAX_FORMS: usize = 1500;
const MAX_SYMBOLS: usize = 14;

/// The sentences with the shortest derivations, with none left out.
fn short_sentences(grammar: &Grammar) -> BTreeSet<String> {
    let rules = Earley::new(grammar).rules;
    let mut pending = VecDeque::from([vec![Symbol::Rule(0)]]);
    let mut sentences = BTreeSet::new();
    for _ in 0..MAX_FORMS {
        let Some(form) = pending.pop_front() else { break };
        let letters: Vec<char> = (form.iter())
            .map_while(|symbol| match *symbol {
                Symbol::Token(token) => Some(letter_of(token)),
                _ => None,
            })
            .collect();
        let Some(&Symbol::Rule(rule)) = form.get(letters.len()) else {
            sentences.insert(spaced(&letters));
            continue;
        };
        let with = |body: &Vec<Symbol>| {
            [&form[..letters.len()], body, &form[letters.len() + 1..]].concat()
        };
        pending.extend(rules[rule].iter().map(with).filter(|form| form.len() <= MAX_SYMBOLS));
    }
    sentences
}

fn made(source: &Model, standard: Standard) -> Vec<Fix> {
    vet(source, analyze(source).plan.fixes(|fix| fix.meets(standard)), standard)
}

fn with_edits(grammar: &Grammar, source: &Model, edits: &[&Edit]) -> String {
    grammar.header(";") + &typed_in(source, edits)
}

/// Checks the fixes that meet a standard, and returns them if they make the grammar compile.
fn check(grammar: &Grammar, standard: Standard) -> Option<Vec<Fix>> {
    let source = written(grammar);
    let fixes = made(&source, standard);
    let fixed = with_edits(grammar, &source, &Fix::edits_of(&fixes));
    let parser = load(&model(&fixed))?;
    for sentence in short_sentences(grammar) {
        assert!(parser.entry(0).validate(&sentence).is_ok(), "{sentence:?} in {grammar}\n{fixed}");
    }
    for warning in analyze(&model(&fixed.replace("#[allow(unused)]", ""))).diagnostics {
        assert!(!warning.title.contains("settles no conflict"), "{} in\n{fixed}", warning.title);
    }
    Some(fixes)
}

#[test]
fn what_is_made_keeps_every_short_sentence_and_draws_no_warning() {
    let mut preferences = 0;
    let mut predicates = 0;
    for_each_seed(seeds(200), |seed| {
        for fix in check(&conflicting(seed), Standard::Guessed).unwrap_or_default() {
            if fix.verdict != Verdict::Guess {
                preferences += fix.edits.iter().filter(|edit| edit.is_preference()).count();
                predicates +=
                    fix.edits.iter().filter(|edit| matches!(edit, Edit::Guard(..))).count();
            }
        }
    });
    assert!(preferences > 5 && predicates > 0, "{preferences} {predicates} are proved");
}

/// `r0 = r1? r2* "f"` or `r1* r2* "f"`, where `r1` is a row of letters and `r2` is any one of them.
fn header_before_looser_body(seed: u64) -> Grammar {
    let mut random = Rng::with_seed(seed);
    let list = |item| Item::List { item: Box::new(item), may_be_empty: true, separator: None };
    let mut header: Vec<Item> =
        (0..random.usize(2..7)).map(|_| Item::Token(random.char('a'..='b'))).collect();
    if random.bool() {
        header.insert(random.usize(1..header.len()), list(Item::Token('c')));
    }
    let start =
        if random.bool() { list(Item::Rule(1)) } else { Item::Optional(Box::new(Item::Rule(1))) };
    let any = ['a', 'b', 'c'].map(|letter| vec![Item::Token(letter)]).to_vec();
    let rules = vec![vec![vec![start, list(Item::Rule(2)), Item::Token('f')]], vec![header], any];
    Grammar { rules, rewrite: false, lookahead: 1 }
}

#[test]
fn a_header_before_a_looser_body_gets_a_proved_fix() {
    for_each_seed(seeds(60), |seed| {
        let grammar = header_before_looser_body(seed);
        assert!(check(&grammar, Standard::Proved).is_some(), "{grammar}");
    });
}

/// The author has made a part of a plan, which may lose inputs. What the whole of it reads, the
/// rules then still allow, and so a proved plan for the rest must read that too.
#[test]
fn a_proof_heeds_the_choices_that_are_there_already() {
    let mut compared = 0;
    for_each_seed(seeds(150), |seed| {
        let grammar = conflicting(seed);
        let source = written(&grammar);
        let plan = analyze(&source).plan;
        let mut edits = plan.edits();
        let Some(whole) = load(&model(&with_edits(&grammar, &source, &edits))) else { return };
        let Some(left_out) = edits.iter().rev().find_map(|edit| edit.span()) else { return };
        edits.retain(|edit| edit.span() != Some(left_out));
        let text = with_edits(&grammar, &source, &edits);
        let part = model(&text);
        let fixed = with_edits(&grammar, &part, &Fix::edits_of(&made(&part, Standard::Proved)));
        let Some(parser) = load(&model(&fixed)) else { return };
        for sentence in short_sentences(&grammar) {
            let is_lost = whole.entry(0).validate(&sentence).is_ok()
                && parser.entry(0).validate(&sentence).is_err();
            assert!(!is_lost, "{sentence:?} in {text}\n{fixed}");
        }
        compared += 1;
    });
    assert!(compared > 5, "{compared}");
}
