//! Warnings for symbols that were probably meant as something else.

use std::collections::{BTreeMap, BTreeSet};
use std::ops::Range;

use foretoken_analysis::diagnostic::nearest;
use foretoken_analysis::model::graph;

use super::messages::{self, Diagnostic, Warnings};
use super::options::{Notation, Options};
use super::signs::{LONE_EMPTY_SIGNS, angled_name, is_ellipsis, is_letter_name};
use super::tree::{Heads, Rule, Term, heads, terms_in};

/// A longer word is not searched for the symbols that it may be made of.
const MAX_WORD_BYTES: usize = 40;
/// So many unused rules are compared with the terminals.
const MAX_UNUSED: usize = 20;
/// A grammar with more letters as terminals than this can spell any keyword with them.
const MAX_LETTERS: usize = 12;

/// Words, each with a place where it stands.
pub type Places = BTreeMap<String, Range<usize>>;

pub fn report(rules: &[Rule], terminals: &Places, options: &Options, warnings: &mut Warnings) {
    let heads = heads(rules);
    let misspelt = misspelt_heads(rules, terminals);
    let is_spacing_given = options.has(Notation::Spaced) || options.has(Notation::Compact);
    let letters = terminals.keys().filter(|word| word.parse().is_ok_and(char::is_alphabetic));
    let known = Symbols { heads: &heads, terminals, spells_words: letters.count() > MAX_LETTERS };
    for (word, bytes) in terminals {
        if LONE_EMPTY_SIGNS.contains(&&**word) && word != "lambda" {
            warnings.push(messages::sign_among_symbols(bytes, word));
        } else if is_ellipsis(word) && word != ".." {
            warnings.push(messages::ellipsis_as_terminal(bytes, word));
        } else if let Some(head) = misspelt.get(&**word) {
            warnings.push(messages::misspelt_head(bytes, word, head));
        } else if let Some(parts) = known.parts_of(word).filter(|_| !is_spacing_given) {
            warnings.push_once_at(messages::run_together(bytes, word, &parts));
        } else if looks_like_head(word) {
            warnings.push(messages::no_rule_for(bytes, word));
        }
    }
}

fn looks_like_head(word: &str) -> bool {
    let has_several_words = word.contains(' ') && word.starts_with(char::is_alphanumeric);
    is_letter_name(word) || word.ends_with('\'') || angled_name(word).is_some() || has_several_words
}

/// Some grammars are written from the bottom up, and end with their start symbol.
pub fn doubtful_start(rules: &[Rule]) -> Option<Diagnostic> {
    let places: BTreeMap<&str, usize> = rules.iter().map(|rule| &*rule.name).zip(0..).collect();
    let mut users = vec![Vec::new(); rules.len()];
    for (user, rule) in rules.iter().enumerate() {
        let names = terms_in(&rule.alternatives).into_iter().filter_map(Term::name);
        let used = names.map(|name| places[name]).filter(|&used| used != user);
        used.for_each(|used| users[used].push(user));
    }
    let leads_to_first = graph::reachable(&users, vec![0]);
    let top = (1..rules.len()).rfind(|&rule| leads_to_first[rule] && users[rule].is_empty())?;
    Some(messages::doubtful_start(&rules[0].bytes, &rules[0].name, &rules[top].name))
}

/// By terminal: a rule with almost its name that no other rule uses.
fn misspelt_heads<'a>(rules: &'a [Rule], terminals: &'a Places) -> BTreeMap<&'a str, &'a str> {
    let uses = |rule: &'a Rule| {
        let names = terms_in(&rule.alternatives).into_iter().filter_map(Term::name);
        names.filter(|name| *name != rule.name)
    };
    let used: BTreeSet<&str> = rules.iter().flat_map(uses).collect();
    let unused = rules.iter().skip(1).filter(|rule| !used.contains(&*rule.name));
    let near = |rule: &'a Rule| {
        // In `Number -> number`, the terminal is no misspelling of the head.
        let used_in_rule: BTreeSet<&str> =
            terms_in(&rule.alternatives).into_iter().filter_map(Term::word).collect();
        let words =
            || terminals.keys().map(String::as_str).filter(|word| !used_in_rule.contains(word));
        let name = rule.name.trim_matches(['<', '>']);
        let same = words().find(|word| word.trim_matches(['<', '>']).eq_ignore_ascii_case(name));
        Some((same.or_else(|| nearest(&rule.name, words()))?, &*rule.name))
    };
    unused.filter(|rule| rule.name.chars().count() > 2).take(MAX_UNUSED).filter_map(near).collect()
}

struct Symbols<'a> {
    heads: &'a Heads,
    terminals: &'a Places,
    spells_words: bool,
}

impl Symbols<'_> {
    /// The other symbols that a word may be with their blanks left out, as in `ab` or `aTerm`.
    fn parts_of<'w>(&self, word: &'w str) -> Option<Vec<&'w str>> {
        if word.len() > MAX_WORD_BYTES || !word.starts_with(char::is_alphanumeric) {
            return None;
        }
        let is_symbol = |part: &str| {
            let is_letter = part.len() == 1 && self.spells_words;
            self.heads.contains(part) || self.terminals.contains_key(part) && !is_letter
        };
        // A capital marks a head so clearly that the letters around it need not be known.
        let is_capital_head =
            |part: &str| part.starts_with(char::is_uppercase) && self.heads.contains(part);
        let is_small = |part: &str| {
            part.parse().is_ok_and(|only: char| only.is_lowercase() || only.is_ascii_digit())
        };
        cut(word, &is_symbol).or_else(|| {
            cut(word, &|part| is_capital_head(part) || is_small(part)).filter(|parts| {
                let mut lengths = parts.split(|part| is_capital_head(part)).map(<[_]>::len);
                lengths.clone().count() > 1 && lengths.all(|length| length <= 2)
            })
        })
    }
}

/// Cuts a word into two parts or more, of which each passes the test.
fn cut<'w>(word: &'w str, is_part: &dyn Fn(&str) -> bool) -> Option<Vec<&'w str>> {
    // By offset: a way to cut the text before it.
    let mut ways = BTreeMap::from([(0, Vec::new())]);
    for end in word.char_indices().map(|(offset, next)| offset + next.len_utf8()) {
        let mut extended = ways.iter().filter_map(|(&start, parts)| {
            let part = &word[start..end];
            (part != word && is_part(part)).then(|| [&parts[..], &[part]].concat())
        });
        if let Some(parts) = extended.next() {
            ways.insert(end, parts);
        }
    }
    ways.remove(&word.len())
}
