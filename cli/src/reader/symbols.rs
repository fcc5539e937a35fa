//! What each word without quotes is: a nonterminal, a terminal, the empty text or an ellipsis.

use std::collections::{BTreeMap, BTreeSet};

use super::charset::{self, is_ascending_run};
use super::messages::{self, Warnings};
use super::options::Options;
use super::signs::{EMPTY_SIGNS, LONE_EMPTY_SIGNS, is_ellipsis};
use super::tree::{Alternative, Heads, Kind, Rule, Term, edit_choices, heads};
use super::typos;

/// Terminals that some courses use for the empty text.
#[rustfmt::skip]
const DOUBTFUL_SIGNS: [&str; 17] = [
    "0", "#", "e", "^", "@", "€", "∅", "Ø", "ø", "φ", "ϕ", "Φ", "null", "NULL", "nil", "empty", "EMPTY",
];
/// Where one of those is listed with its neighbour, as in `0 | 1`, it is surely a terminal.
const NEIGHBOURS: [(&str, &str); 6] =
    [("0", "1"), ("e", "d"), ("e", "E"), ("^", "*"), ("null", "true"), ("nil", "true")];

/// Gives each head one rule, in the order of their first appearance.
pub fn merge(rules: Vec<Rule>) -> Vec<Rule> {
    let mut merged = Vec::<Rule>::new();
    let mut places = BTreeMap::new();
    for rule in rules {
        let place = *places.entry(rule.name.clone()).or_insert(merged.len());
        match merged.get_mut(place) {
            Some(first) => first.alternatives.extend(rule.alternatives),
            None => merged.push(rule),
        }
    }
    merged
}

pub fn resolve(rules: &mut [Rule], options: &Options, warnings: &mut Warnings) {
    let heads = heads(rules);
    edit_choices(rules, &mut |choice| fill_ranges(choice, warnings));
    let mut resolver = Resolver { heads: &heads, options, unquoted: BTreeMap::new(), warnings };
    edit_choices(rules, &mut |choice| resolver.choice(choice));
    let mut unquoted = resolver.unquoted;
    unquoted.retain(|word, _| !options.terminals.contains(word));
    typos::report(rules, &unquoted, options, warnings);
}

struct Resolver<'a> {
    heads: &'a Heads,
    options: &'a Options,
    /// The terminals that have no quotes, each at its first use.
    unquoted: typos::Places,
    warnings: &'a mut Warnings,
}

impl Resolver<'_> {
    fn choice(&mut self, choice: &mut [Alternative]) {
        let lone_terms = || choice.iter().filter_map(Alternative::only);
        let lone_words: BTreeSet<&str> = lone_terms().filter_map(Term::word).collect();
        for term in lone_terms() {
            let Some(word) = term.name().filter(|word| self.may_be_empty(word)) else { continue };
            if !NEIGHBOURS
                .iter()
                .any(|(doubtful, other)| *doubtful == word && lone_words.contains(other))
            {
                self.warnings.push_once(messages::may_be_empty(&term.bytes, word));
            }
        }
        for Alternative { terms, .. } in choice {
            let is_alone = terms.len() == 1;
            terms.retain(|term| !self.is_empty(term, is_alone));
            terms.iter_mut().for_each(|term| self.term(term));
        }
    }

    fn may_be_empty(&self, word: &str) -> bool {
        DOUBTFUL_SIGNS.contains(&word) && !self.is_settled(word) && self.options.empty.is_none()
    }

    /// Whether a rule or `--terminals` says what a word is.
    fn is_settled(&self, word: &str) -> bool {
        self.heads.contains(word) || self.options.terminals.iter().any(|terminal| terminal == word)
    }

    fn is_empty(&self, term: &Term, is_alone: bool) -> bool {
        match term.name() {
            Some(word) if self.is_settled(word) => false,
            Some(word) => {
                EMPTY_SIGNS.contains(&word)
                    || is_alone && LONE_EMPTY_SIGNS.contains(&word)
                    || self.options.empty.as_deref() == Some(word)
            }
            None => term.word() == Some(""),
        }
    }

    fn term(&mut self, term: &mut Term) {
        if let Kind::Name(word) = &mut term.kind
            && !self.heads.contains(word)
        {
            self.unquoted.entry(word.clone()).or_insert(term.bytes.clone());
            term.kind = Kind::Terminal(std::mem::take(word));
        }
    }
}

/// Writes out `0 | 1 | ... | 9`, and makes a set of `"a" .. "z"`.
fn fill_ranges(choice: &mut Vec<Alternative>, warnings: &mut Warnings) {
    let is_dots = |term: &Term| term.name().is_some_and(is_ellipsis);
    let written = std::mem::take(choice);
    let character = |index: Option<usize>| written.get(index?)?.only()?.character();
    for (index, alternative) in written.iter().enumerate() {
        let term = |kind| Term { bytes: alternative.bytes.clone(), kind }.alone();
        if alternative.only().is_some_and(is_dots)
            && let Some(first) = character(index.checked_sub(1))
            && let Some(last) = character(Some(index + 1))
            && is_ascending_run(first, last)
        {
            choice.extend(
                (first..last).skip(1).map(|character| term(Kind::Terminal(character.to_string()))),
            );
        } else if let [from, dots, to] = &alternative.terms[..]
            && is_dots(dots)
            && let (Some(first), Some(last)) = (from.character(), to.character())
            && match from.name().or(to.name()) {
                Some(_) => is_ascending_run(first, last) && (first..last).count() > 2,
                None => first < last,
            }
        {
            if from.name().is_some() {
                warnings.push(messages::taken_as_range(&alternative.bytes, first, last));
            }
            choice.push(term(Kind::Class(charset::between(first, last))));
        } else {
            choice.push(alternative.clone());
        }
    }
}
