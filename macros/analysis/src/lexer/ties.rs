//! Which pattern wins where several match the same text.
//!
//! One pattern's texts are a subset of another's exactly if the other matches
//! in every DFA state where it does. So counting states decides it.

use std::collections::{BTreeMap, VecDeque};

use super::{DEAD, Dfa};
use crate::diagnostic::Diagnostic;
use crate::model::Token;
use crate::terminals::Terminals;

/// Leaves only the candidates in `matches`, finds the samples, and reports
/// tokens that tie, never win, or can be swallowed.
pub(super) fn settle(dfa: &mut Dfa, terminals: &Terminals, diagnostics: &mut Vec<Diagnostic>) {
    let texts = shortest_texts(dfa);
    let all = std::mem::take(&mut dfa.matches);
    let mut referee = Referee { dfa, terminals, together: BTreeMap::new(), ties: Vec::new() };
    for matches in &all {
        for &a in matches {
            matches.iter().for_each(|&b| *referee.together.entry((a, b)).or_insert(0) += 1);
        }
    }
    let mut candidates = vec![Vec::new(); all.len()];
    let mut wins: Vec<Option<&str>> = vec![None; dfa.patterns.len()];
    for (state, text) in &texts {
        candidates[*state] = referee.rank(&all[*state], text);
        for &pattern in &candidates[*state] {
            wins[usize::from(pattern)].get_or_insert(text);
        }
    }
    let (open, plain): (Vec<_>, Vec<_>) =
        referee.ties.into_iter().partition(|tie| dfa.patterns[usize::from(tie.0)].contextual);
    (dfa.matches, dfa.open_ties) = (candidates, open);
    dfa.samples = vec![None; terminals.all.len()];
    for (pattern, text) in wins.iter().enumerate().rev().filter(|(_, text)| text.is_some()) {
        let sample = dfa.token(terminals, pattern as u16).and_then(|token| token.sample.clone());
        dfa.samples[dfa.patterns[pattern].terminal] = sample.or(text.map(String::from));
    }

    let token = |pattern: u16| dfa.token(terminals, pattern);
    for (a, b, text) in &plain {
        diagnostics
            .extend(token(*a).zip(token(*b)).map(|(a, b)| Diagnostic::tokens_tie(a, b, text)));
    }
    if plain.is_empty() {
        let mut is_reported = vec![false; dfa.patterns.len()];
        let successors = dfa.successors();
        for (state, text) in &texts {
            for &pattern in &all[*state] {
                let report = match dfa.sure_match(*state as u16).and_then(token).zip(token(pattern))
                {
                    Some((winner, loser)) if wins[usize::from(pattern)].is_none() => {
                        Some(Diagnostic::token_never_wins(loser, winner, text))
                    }
                    Some((winner, skip))
                        if skip.is_skip && !winner.is_skip && winner.priority.is_none() =>
                    {
                        swallowing_text(dfa, &successors, (*state, text), pattern, skip)
                            .map(|longer| Diagnostic::token_swallowed(winner, skip, &longer))
                    }
                    _ => None,
                };
                diagnostics.extend(
                    report.filter(|_| {
                        !std::mem::replace(&mut is_reported[usize::from(pattern)], true)
                    }),
                );
            }
        }
    }
}

struct Referee<'a> {
    dfa: &'a Dfa,
    terminals: &'a Terminals,
    /// In how many states both patterns match.
    together: BTreeMap<(u16, u16), usize>,
    ties: Vec<(u16, u16, String)>,
}

impl Referee<'_> {
    fn beats(&self, a: u16, b: u16) -> bool {
        let priority = |pattern| {
            self.dfa.token(self.terminals, pattern).and_then(|token| token.priority).unwrap_or(0)
        };
        let both = self.together[&(a, b)];
        let is_proper_subset = self.together[&(a, a)] == both && self.together[&(b, b)] > both;
        priority(a) > priority(b) || (priority(a) == priority(b) && is_proper_subset)
    }

    /// The contextual patterns, best first, and then the winner of the others.
    fn rank(&mut self, matches: &[u16], text: &str) -> Vec<u16> {
        let is_contextual = |pattern: &u16| self.dfa.patterns[usize::from(*pattern)].contextual;
        let (mut contextual, plain): (Vec<u16>, Vec<u16>) =
            matches.iter().copied().partition(is_contextual);
        let mut ranked = Vec::new();
        while let Some(best) = self.best(&contextual, text) {
            contextual.retain(|&pattern| pattern != best);
            ranked.push(best);
        }
        ranked.extend(self.best(&plain, text));
        ranked
    }

    /// A pattern that none beats. It ties with each that it does not beat.
    fn best(&mut self, patterns: &[u16], text: &str) -> Option<u16> {
        let best = patterns
            .iter()
            .copied()
            .reduce(|best, other| if self.beats(other, best) { other } else { best })?;
        for &other in patterns {
            let pair = (best.min(other), best.max(other));
            if other != best
                && !self.beats(best, other)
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
    successors: &[Vec<usize>],
    (state, text): (usize, &str),
    pattern: u16,
    skip: &Token,
) -> Option<String> {
    let is_skipped = |state: u16| dfa.sure_match(state) == Some(pattern);
    if successors[state].iter().any(|&next| is_skipped(next as u16)) {
        let mut examples = dfa.alphabet.examples().into_iter();
        return examples
            .find(|&(_, class)| is_skipped(dfa.row(state as u16)[class]))
            .map(|(character, _)| format!("{text}{character}"));
    }
    let indented = format!(" {text}");
    is_skipped(dfa.run(dfa.starts[skip.mode], &indented)).then_some(indented)
}

/// Each state that a text reaches, with the shortest such text, shortest first.
fn shortest_texts(dfa: &Dfa) -> Vec<(usize, String)> {
    let examples = dfa.alphabet.examples();
    let mut is_seen = vec![false; dfa.matches.len()];
    is_seen[usize::from(DEAD)] = true;
    let mut queue: VecDeque<(u16, String)> =
        dfa.starts.iter().map(|&start| (start, String::new())).collect();
    let mut texts = Vec::new();
    while let Some((state, text)) = queue.pop_front() {
        let row = dfa.row(state);
        for &(character, class) in &examples {
            if !std::mem::replace(&mut is_seen[usize::from(row[class])], true) {
                queue.push_back((row[class], format!("{text}{character}")));
            }
        }
        texts.push((usize::from(state), text));
    }
    texts
}
