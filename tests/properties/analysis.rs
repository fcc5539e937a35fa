//! Nullable, FIRST, FOLLOW and the LL(1) verdict, against the textbook's fixed point.

use std::collections::BTreeSet;

use foretoken_analysis::terminals::TerminalId;
use foretoken_analysis::{TerminalSet, productions};

use crate::earley::{Earley, letter_of};
use crate::mixed::judge::chart::Symbol;
use crate::random::{Grammar, Style};
use crate::{model, seeds};

const EMPTY: char = 'ε';
type Set = BTreeSet<char>;

fn first_of(symbols: &[Symbol], first: &[Set]) -> Set {
    let mut set = Set::from([EMPTY]);
    for symbol in symbols {
        if set.remove(&EMPTY) {
            match *symbol {
                Symbol::Token(token) => drop(set.insert(letter_of(token))),
                Symbol::Rule(rule) => set.extend(&first[rule]),
            }
        }
    }
    set
}

fn predict(symbols: &[Symbol], first: &[Set], follow: &Set) -> Set {
    let mut set = first_of(symbols, first);
    if set.remove(&EMPTY) {
        set.extend(follow);
    }
    set
}

fn naive_sets(rules: &[Vec<Vec<Symbol>>]) -> (Vec<Set>, Vec<Set>) {
    let mut first = vec![Set::new(); rules.len()];
    let mut follow = vec![Set::new(); rules.len()];
    follow[0].insert('$');
    loop {
        let before = (first.clone(), follow.clone());
        for (head, symbols) in rules
            .iter()
            .enumerate()
            .flat_map(|(head, rule)| rule.iter().map(move |symbols| (head, symbols)))
        {
            first[head].extend(first_of(symbols, &before.0));
            for (position, symbol) in symbols.iter().enumerate() {
                if let Symbol::Rule(rule) = *symbol {
                    follow[rule].extend(predict(
                        &symbols[position + 1..],
                        &before.0,
                        &before.1[head],
                    ));
                }
            }
        }
        if before == (first.clone(), follow.clone()) {
            return before;
        }
    }
}

#[test]
fn sets_and_verdicts_agree_with_a_naive_fixed_point() {
    let mut verdicts = [0, 0];
    for seed in seeds(1500) {
        let grammar = Grammar::random(seed, [Style::Textbook, Style::Plain][seed as usize % 2]);
        let rules = Earley::new(&grammar).rules;
        let found = productions(&model(&grammar.to_string())).unwrap();
        let (first, follow) = naive_sets(&rules);
        let letters = |set: &TerminalSet| -> Set {
            set.members()
                .into_iter()
                .map(|terminal| {
                    if terminal == TerminalId::END {
                        '$'
                    } else {
                        found.terminals.all[terminal].name.parse().unwrap()
                    }
                })
                .collect()
        };
        for rule in 0..grammar.rules.len() {
            let mut computed = letters(&found.sets.first[rule]);
            computed.extend(found.sets.nullable[rule].then_some(EMPTY));
            assert_eq!(computed, first[rule], "FIRST(r{rule}) in {grammar}");
            assert_eq!(
                letters(&found.sets.follow[rule]),
                follow[rule],
                "FOLLOW(r{rule}) in {grammar}"
            );
        }

        // A rule that is unused or derives nothing can be refused with no clash in the table.
        let is_reduced = follow.iter().all(|set| !set.is_empty()) && is_productive(&rules);
        if seed % 2 == 0 && is_reduced {
            let has_no_clash = rules.iter().zip(&follow).all(|(rule, follow)| {
                let cells: Vec<char> =
                    rule.iter().flat_map(|symbols| predict(symbols, &first, follow)).collect();
                cells.len() == Set::from_iter(cells.clone()).len()
            });
            assert_eq!(found.is_deterministic, has_no_clash, "{grammar}");
            verdicts[usize::from(has_no_clash)] += 1;
        }
    }
    assert!(verdicts.iter().all(|&count| count > 50), "{verdicts:?}");
}

fn is_productive(rules: &[Vec<Vec<Symbol>>]) -> bool {
    let mut productive = vec![false; rules.len()];
    for _ in rules {
        let derives = |symbols: &Vec<Symbol>| {
            symbols.iter().all(|symbol| !matches!(*symbol, Symbol::Rule(rule) if !productive[rule]))
        };
        productive = rules.iter().map(|rule| rule.iter().any(derives)).collect();
    }
    !productive.contains(&false)
}
