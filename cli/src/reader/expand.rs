//! From EBNF to plain productions, the way books do it.
//!
//! ```text
//! sum -> term { + term }      sum      -> term sum_list
//!                             sum_list -> + term sum_list | ε
//! ```

use std::collections::{BTreeMap, BTreeSet};
use std::ops::Range;

use super::charset;
use super::tree::{Alternative, Kind, Rule, Term, Times, all_terms, heads};

/// The rules without groups, followed by the helper rules that stand for the groups.
/// The place of a helper's name is that of its group.
pub fn expand(rules: &[Rule]) -> Vec<Rule> {
    let words = all_terms(rules).filter_map(Term::word).map(String::from);
    let names = HelperNames::besides(words.chain(heads(rules)));
    let mut expander = Expander { names, known: BTreeMap::new(), helpers: Vec::new() };
    let plain = |rule: &Rule| Rule {
        name: rule.name.clone(),
        bytes: rule.bytes.clone(),
        alternatives: expander.choice(&rule.alternatives, &rule.name),
    };
    let mut expanded: Vec<Rule> = rules.iter().map(plain).collect();
    expanded.append(&mut expander.helpers);
    expanded
}

/// Makes names such as `statement_list` and `<term_group2>`, each new.
pub struct HelperNames {
    taken: BTreeSet<String>,
    /// How many numbers have been tried for each name.
    counts: BTreeMap<String, usize>,
}

impl HelperNames {
    pub fn besides(taken: impl IntoIterator<Item = String>) -> Self {
        Self { taken: taken.into_iter().collect(), counts: BTreeMap::new() }
    }

    pub fn make(&mut self, stem: &str, suffix: &str) -> String {
        let (stem, closer) = stem.strip_suffix('>').map_or((stem, ""), |inner| (inner, ">"));
        let base = format!("{}_{suffix}", stem.replace('\'', ""));
        let count = self.counts.entry(base.clone()).or_insert(0);
        loop {
            *count += 1;
            let number = if *count == 1 { String::new() } else { count.to_string() };
            let name = format!("{base}{number}{closer}");
            if self.taken.insert(name.clone()) {
                return name;
            }
        }
    }
}

/// The symbols of some alternatives, in a form that can be compared.
type Bodies = Vec<Vec<(u8, String)>>;

struct Expander {
    names: HelperNames,
    /// Groups that read alike share a helper.
    known: BTreeMap<(Times, Bodies), String>,
    helpers: Vec<Rule>,
}

impl Expander {
    fn choice(&mut self, choice: &[Alternative], owner: &str) -> Vec<Alternative> {
        let mut plain = Vec::new();
        for alternative in choice {
            if let Some(Term { kind: Kind::Group(Times::Once, inner), .. }) = alternative.only() {
                plain.extend(self.choice(inner, owner));
            } else {
                let terms = alternative.terms.iter().flat_map(|term| self.term(term, owner));
                plain
                    .push(Alternative { bytes: alternative.bytes.clone(), terms: terms.collect() });
            }
        }
        plain
    }

    fn term(&mut self, term: &Term, owner: &str) -> Vec<Term> {
        let Kind::Group(times, inner) = &term.kind else { return vec![term.clone()] };
        let inner = self.choice(inner, owner);
        if matches!(times, Times::Optional | Times::ZeroOrMore) {
            return vec![self.helper(*times, inner, &term.bytes, owner)];
        }
        let mut terms = match &inner[..] {
            [only] => only.terms.clone(),
            _ => vec![self.helper(Times::Once, inner, &term.bytes, owner)],
        };
        if *times == Times::OneOrMore {
            let again = Alternative { bytes: term.bytes.clone(), terms: terms.clone() };
            terms.push(self.helper(Times::ZeroOrMore, vec![again], &term.bytes, owner));
        }
        terms
    }

    /// The name of the rule for a group whose alternatives are plain.
    fn helper(
        &mut self,
        times: Times,
        mut alternatives: Vec<Alternative>,
        bytes: &Range<usize>,
        owner: &str,
    ) -> Term {
        let use_of = |name: &String| Term { bytes: bytes.clone(), kind: Kind::Name(name.clone()) };
        let key = (times, bodies(&alternatives));
        if let Some(name) = self.known.get(&key) {
            return use_of(name);
        }
        // A list of one symbol is named after it, and any other group after its rule.
        let is_word = |word: &&str| word.chars().all(|next| next.is_alphabetic() || next == '_');
        let item =
            alternatives[0].only().filter(|term| alternatives.len() == 1 && term.bytes != *bytes);
        let stem = item.and_then(|item| item.name().or(item.word().filter(is_word)));
        let suffix = match times {
            Times::Once => "group",
            Times::Optional => "opt",
            Times::ZeroOrMore | Times::OneOrMore => "list",
        };
        let name = self.names.make(stem.unwrap_or(owner), suffix);
        if times == Times::ZeroOrMore {
            alternatives.iter_mut().for_each(|alternative| alternative.terms.push(use_of(&name)));
        }
        if times != Times::Once {
            alternatives.push(Alternative { bytes: bytes.clone(), terms: Vec::new() });
        }
        self.helpers.push(Rule { name: name.clone(), bytes: bytes.clone(), alternatives });
        use_of(self.known.entry(key).or_insert(name))
    }
}

fn bodies(alternatives: &[Alternative]) -> Bodies {
    let symbol = |term: &Term| match &term.kind {
        Kind::Name(name) => (0, name.clone()),
        Kind::Class(set) => (1, charset::show(set)),
        _ => (2, term.word().unwrap_or_default().to_string()),
    };
    alternatives.iter().map(|alternative| alternative.terms.iter().map(symbol).collect()).collect()
}
