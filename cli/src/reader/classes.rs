//! Turning sets of characters into terminals that do not overlap.
//!
//! If `[a-z]` and `"e"` were two terminals, a table would miss that both can start
//! with the same character. So each set is cut into the parts that the grammar
//! tells apart, and becomes a choice between them: `( "e" | [a-df-z] )`.

use std::collections::{BTreeMap, BTreeSet};

use super::charset::{self, CharSet};
use super::messages::{self, Result, Warnings};
use super::tree::{Alternative, Kind, Rule, Term, Times, all_terms, edit_terms};

const MAX_CLASSES: usize = 500;
/// The parts of all sets together, counted at each use.
const MAX_PARTS: usize = 200_000;
/// The terms looked at in all the searches for the characters of an exception.
const MAX_VISITS: usize = 100_000;
const MAX_DEPTH: usize = 32;
/// A part with no more characters than this is clearer as a terminal for each.
const MAX_LISTED: usize = 4;

pub fn resolve(rules: &mut [Rule], warnings: &mut Warnings) -> Result<()> {
    if all_terms(rules).any(|term| matches!(term.kind, Kind::Except(_))) {
        subtract_exceptions(rules, warnings);
    }
    let mut classes = BTreeMap::new();
    for term in all_terms(rules) {
        if let Kind::Class(set) = &term.kind {
            classes.insert(charset::show(set), set.clone());
            if classes.len() > MAX_CLASSES {
                return Err(messages::too_many_classes(&term.bytes));
            }
        }
    }
    if classes.is_empty() {
        return Ok(());
    }
    let terminals = all_terms(rules).filter(|term| term.name().is_none());
    let parts = partition(&classes, terminals.filter_map(Term::character).collect());
    let mut count = 0;
    let mut excess = None;
    edit_terms(rules, &mut |term| {
        let Kind::Class(set) = &term.kind else { return };
        let pieces = &parts[&charset::show(set)];
        count += pieces.len();
        if count > MAX_PARTS {
            excess.get_or_insert(term.bytes.clone());
        } else if let [only] = &pieces[..] {
            term.kind = only.clone();
        } else {
            let part = |kind: &Kind| Term { bytes: term.bytes.clone(), kind: kind.clone() }.alone();
            term.kind = Kind::Group(Times::Once, pieces.iter().map(part).collect());
        }
    });
    excess.map_or(Ok(()), |bytes| Err(messages::too_many_classes(&bytes)))
}

/// For each class, its parts. `singles` are the terminals of one character.
fn partition(
    classes: &BTreeMap<String, CharSet>,
    singles: BTreeSet<char>,
) -> BTreeMap<&String, Vec<Kind>> {
    // Between two neighbouring bounds, all characters belong to the same classes.
    let ranges = classes.values().flat_map(CharSet::iter).map(|range| (range.start(), range.end()));
    let mut bounds: Vec<char> = (ranges.chain(singles.iter().map(|&only| (only, only))))
        .flat_map(|(first, last)| [Some(first), (last..=char::MAX).nth(1)])
        .flatten()
        .collect();
    bounds.sort_unstable();
    bounds.dedup();
    let mut parts = BTreeMap::<_, Vec<_>>::new();
    for (index, &first) in bounds.iter().enumerate() {
        let end = bounds.get(index + 1).and_then(|&next| (first..next).next_back());
        let owners: Vec<&String> = classes
            .iter()
            .filter(|(_, set)| charset::holds(set, first))
            .map(|entry| entry.0)
            .collect();
        let key = (owners, singles.contains(&first).then_some(first));
        parts.entry(key).or_default().push((first, end.unwrap_or(char::MAX)));
    }
    let mut parts = Vec::from_iter(parts);
    parts.sort_by_key(|(_, ranges)| ranges[0]);

    let mut by_class = BTreeMap::<_, Vec<_>>::new();
    for ((owners, _), ranges) in parts {
        let set = charset::of_ranges(ranges);
        let kinds = if charset::members(&set).nth(MAX_LISTED).is_some() {
            vec![Kind::Class(set)]
        } else {
            charset::members(&set).map(|member| Kind::Terminal(member.to_string())).collect()
        };
        owners
            .into_iter()
            .for_each(|owner| by_class.entry(owner).or_default().extend(kinds.clone()));
    }
    by_class
}

/// `letter - "e"` is a set of characters. Any other exception is more than productions can say.
fn subtract_exceptions(rules: &mut [Rule], warnings: &mut Warnings) {
    let bodies = rules.iter().map(|rule| (rule.name.clone(), rule.alternatives.clone())).collect();
    let mut search = Search { bodies: &bodies, visits: 0 };
    edit_terms(rules, &mut |term| {
        let Kind::Except(sides) = &mut term.kind else { return };
        term.kind = match search.difference(sides, 0).filter(|set| !set.ranges().is_empty()) {
            Some(set) => Kind::Class(set),
            None => {
                warnings.push(messages::exception_ignored(&term.bytes));
                Kind::Group(Times::Once, std::mem::take(&mut sides[0]))
            }
        };
    });
}

/// Finds the characters of a choice in which every sentence is one character.
struct Search<'a> {
    bodies: &'a BTreeMap<String, Vec<Alternative>>,
    visits: usize,
}

impl Search<'_> {
    fn difference(&mut self, sides: &[Vec<Alternative>; 2], depth: usize) -> Option<CharSet> {
        let mut set = self.characters(&sides[0], depth)?;
        set.difference(&self.characters(&sides[1], depth)?);
        Some(set)
    }

    fn characters(&mut self, choice: &[Alternative], depth: usize) -> Option<CharSet> {
        let mut all = CharSet::empty();
        for alternative in choice {
            self.visits += 1;
            let is_in_bounds = self.visits <= MAX_VISITS && depth <= MAX_DEPTH;
            let term = alternative.only().filter(|_| is_in_bounds)?;
            all.union(&match &term.kind {
                Kind::Terminal(_) => term.character().map(|only| charset::between(only, only))?,
                Kind::Class(set) => set.clone(),
                Kind::Name(name) => self.characters(self.bodies.get(name)?, depth + 1)?,
                Kind::Group(Times::Once, inner) => self.characters(inner, depth + 1)?,
                Kind::Except(sides) => self.difference(sides, depth + 1)?,
                Kind::Group(..) => return None,
            });
        }
        Some(all)
    }
}
