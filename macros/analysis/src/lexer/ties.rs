//! Which pattern wins where several match the same text.
//!
//! One pattern's texts are a subset of another's exactly if the other matches
//! in every DFA state where it does. So counting states decides it.

use std::collections::HashMap;

use foretoken_core::format::{DfaState, Id, PatternId};
use foretoken_model::{Grammar, Token};

use super::Dfa;
use crate::map::Map;
use crate::problem::TokenProblem;
use crate::terminals::Terminals;

/// Leaves only the candidates in `matches`, finds the samples, and reports
/// tokens that tie, never win, or can be swallowed.
pub(super) fn settle(
    dfa: &mut Dfa,
    grammar: &Grammar,
    terminals: &Terminals,
    problems: &mut Vec<TokenProblem>,
) {
    let texts = dfa.shortest_texts(&dfa.starts);
    let all = std::mem::take(&mut dfa.matches);
    let mut firsts = Map::default();
    let declared = PatternId::enumerate(&dfa.declarations);
    let owners: Vec<_> =
        declared.map(|(id, &declaration)| *firsts.get_or_insert(declaration, id)).collect();
    let mut breaker = TieBreaker {
        dfa,
        grammar,
        terminals,
        owners: &owners,
        together: HashMap::new(),
        ties: Vec::new(),
    };
    for matches in &all {
        let mut matches: Vec<_> = matches.iter().map(|&pattern| owners[pattern]).collect();
        matches.sort_unstable();
        matches.dedup();
        for &a in &matches {
            matches.iter().for_each(|&b| *breaker.together.entry((a, b)).or_insert(0) += 1);
        }
    }
    let mut candidates = vec![Vec::new(); all.len()];
    let mut wins: Vec<Option<&str>> = vec![None; dfa.patterns.len()];
    for (state, text) in &texts {
        candidates[*state] = breaker.rank(&all[*state], text);
        for &pattern in &candidates[*state] {
            wins[owners[pattern]].get_or_insert(text);
        }
    }
    let (open, plain): (Vec<_>, Vec<_>) = breaker
        .ties
        .into_iter()
        .partition(|tie| dfa.patterns[tie.0].contextual && dfa.patterns[tie.1].contextual);
    (dfa.matches, dfa.open_ties) = (candidates, open);
    dfa.samples = vec![None; terminals.all.len()];
    for (pattern, text) in PatternId::enumerate(&wins).rev().filter(|(_, text)| text.is_some()) {
        let sample = dfa.token(terminals, pattern).and_then(|token| token.sample.clone());
        dfa.samples[dfa.patterns[pattern].terminal] = sample.or(text.map(String::from));
    }

    let token = |pattern: PatternId| dfa.token(terminals, pattern);
    for (a, b, text) in &plain {
        problems.extend(token(*a).zip(token(*b)).map(|(a, b)| TokenProblem::TokensTie {
            a: Box::new(a.clone()),
            b: Box::new(b.clone()),
            text: text.to_string(),
        }));
    }
    if plain.is_empty() {
        let mut is_reported = vec![false; dfa.patterns.len()];
        let successors = dfa.successors();
        for (state, text) in &texts {
            for &pattern in &all[*state] {
                let report = match dfa.sure_match(*state).and_then(token).zip(token(pattern)) {
                    Some((winner, loser)) if wins[owners[pattern]].is_none() && !loser.is_guest => {
                        Some(TokenProblem::TokenNeverWins {
                            loser: Box::new(loser.clone()),
                            winner: Box::new(winner.clone()),
                            text: text.to_string(),
                        })
                    }
                    Some((winner, skip))
                        if skip.is_skip && !winner.is_skip && winner.priority.is_none() =>
                    {
                        swallowing_text(dfa, &successors, (*state, text), pattern, skip).map(
                            |longer| TokenProblem::TokenSwallowed {
                                token: Box::new(winner.clone()),
                                skip: Box::new(skip.clone()),
                                text: longer.to_string(),
                            },
                        )
                    }
                    _ => None,
                };
                problems.extend(
                    report.filter(|_| !std::mem::replace(&mut is_reported[owners[pattern]], true)),
                );
            }
        }
    }
}

struct TieBreaker<'a> {
    dfa: &'a Dfa,
    grammar: &'a Grammar,
    terminals: &'a Terminals,
    /// By pattern: the first that has its declaration.
    owners: &'a [PatternId],
    /// In how many states both of two such patterns match.
    together: HashMap<(PatternId, PatternId), usize>,
    ties: Vec<(PatternId, PatternId, String)>,
}

impl TieBreaker<'_> {
    fn beats(&self, a: PatternId, b: PatternId) -> bool {
        let priority = |pattern| {
            self.dfa.token(self.terminals, pattern).and_then(|token| token.priority).unwrap_or(0)
        };
        let (own, other) = (self.owners[a], self.owners[b]);
        let [own, both, other] =
            [(own, own), (own, other), (other, other)].map(|pair| self.together.get(&pair));
        // Of two with the same texts, the one with the narrower test is the special case.
        let is_narrower =
            || self.any_next(a, b, (false, true)) && !self.any_next(a, b, (true, false));
        let is_proper_subset = own == both && (other > both || is_narrower());
        priority(a) > priority(b) || (priority(a) == priority(b) && is_proper_subset)
    }

    /// Whether the tests of two patterns have this outcome on some next character.
    fn any_next(&self, a: PatternId, b: PatternId, outcome: (bool, bool)) -> bool {
        let passes = |pattern: PatternId, class: usize| {
            self.dfa.patterns[pattern].test.is_none_or(|test| self.dfa.tests[test][class])
        };
        (0..=self.dfa.alphabet.count).any(|class| (passes(a, class), passes(b, class)) == outcome)
    }

    /// The patterns, best first, up to one that always counts.
    fn rank(&mut self, matches: &[PatternId], text: &str) -> Vec<PatternId> {
        // A contextual token beats any other. Under a contextual struct, a reserved one is its
        // equal. A regex that is only a guest in its mode yields to the mode's own tokens.
        let tier_of = |pattern: PatternId| {
            let (own, token) =
                (self.dfa.patterns[pattern], self.dfa.token(self.terminals, pattern));
            let is_seen = own.terminal < self.terminals.first_trivia;
            if token.is_some_and(|token| token.is_guest && token.is_regex()) {
                2
            } else {
                usize::from(!(own.contextual || (self.grammar.contextual && is_seen)))
            }
        };
        let (mut tiers, mut ranked) = ([Vec::new(), Vec::new(), Vec::new()], Vec::new());
        matches.iter().for_each(|&pattern| tiers[tier_of(pattern)].push(pattern));
        for mut tier in tiers {
            while let Some(best) = self.best(&tier, text) {
                ranked.push(best);
                if self.dfa.always_counts(best) {
                    return ranked;
                }
                tier.retain(|&pattern| pattern != best);
            }
        }
        ranked
    }

    /// A pattern that none beats. It ties with each that it does not beat.
    fn best(&mut self, patterns: &[PatternId], text: &str) -> Option<PatternId> {
        let best = patterns
            .iter()
            .copied()
            .reduce(|best, other| if self.beats(other, best) { other } else { best })?;
        for &other in patterns {
            let pair = (best.min(other), best.max(other));
            if self.owners[other] != self.owners[best]
                && !self.beats(best, other)
                && self.any_next(best, other, (true, true))
                && !self.ties.iter().any(|tie| (tie.0, tie.1) == pair)
            {
                self.ties.push((pair.0, pair.1, text.to_string()));
            }
        }
        Some(best)
    }
}

/// A token wins `text` against the skip. This is a longer text that the skip takes whole.
fn swallowing_text(
    dfa: &Dfa,
    successors: &[Vec<DfaState>],
    (state, text): (DfaState, &str),
    pattern: PatternId,
    skip: &Token,
) -> Option<String> {
    let is_skipped = |state: DfaState| dfa.sure_match(state) == Some(pattern);
    if successors[state].iter().any(|&next| is_skipped(next)) {
        let mut examples = dfa.alphabet.examples().into_iter();
        return examples
            .find(|&(_, class)| is_skipped(dfa.row(state)[class]))
            .map(|(character, _)| format!("{text}{character}"));
    }
    let indented = format!(" {text}");
    is_skipped(dfa.run(dfa.starts[skip.mode], &indented)).then_some(indented)
}
