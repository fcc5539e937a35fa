//! Which pattern wins where several match the same text.
//!
//! One pattern's texts are a subset of another's exactly if the other matches
//! in every DFA state where it does. So counting states decides it.

use std::collections::BTreeMap;

use foretoken_core::format::{DfaState, Id, PatternId};
use foretoken_ir::terminals::Terminals;
use foretoken_model::{Grammar, Token};

use super::Dfa;
use crate::problem::TokenProblem;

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
    let mut owners = Vec::new();
    let mut firsts = BTreeMap::new();
    for (id, &declaration) in PatternId::enumerate(&dfa.declarations) {
        owners.push(*firsts.entry(declaration).or_insert(id));
    }
    let mut breaker = TieBreaker {
        dfa,
        grammar,
        terminals,
        owners: &owners,
        together: vec![BTreeMap::new(); owners.len()],
        ties: Vec::new(),
    };
    for matches in &all {
        let mut matches: Vec<_> = matches.iter().map(|&pattern| owners[pattern]).collect();
        matches.sort_unstable();
        matches.dedup();
        for &a in &matches {
            for &b in &matches {
                *breaker.together[a].entry(b).or_insert(0) += 1;
            }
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
    let mut plain = breaker.ties.clone();
    let mut open = breaker.ties;
    let is_open = |tie: &Tie| dfa.patterns[tie.0].contextual && dfa.patterns[tie.1].contextual;
    plain.retain(|tie| !is_open(tie));
    open.retain(is_open);
    (dfa.matches, dfa.open_ties) = (candidates, open);
    dfa.samples = vec![None; terminals.all.len()];
    for (pattern, text) in PatternId::enumerate(&wins) {
        let terminal = dfa.patterns[pattern].terminal;
        if let (Some(text), None) = (text, &dfa.samples[terminal]) {
            let sample = dfa.token(terminals, pattern).and_then(|token| token.sample.as_deref());
            dfa.samples[terminal] = Some(sample.unwrap_or(text).to_string());
        }
    }

    for (a, b, text) in &plain {
        problems.extend(dfa.tie(terminals, *a, *b, text));
    }
    if plain.is_empty() {
        let never_wins = |pattern: PatternId| wins[owners[pattern]].is_none();
        report_losers(
            dfa,
            terminals,
            &Contest { all: &all, texts: &texts, owners: &owners },
            &never_wins,
            problems,
        );
    }
}

/// What competed in each state, before the winners were picked.
struct Contest<'a> {
    /// By state: every pattern that matches.
    all: &'a [Vec<PatternId>],
    /// Each state with its shortest text.
    texts: &'a [(DfaState, String)],
    /// By pattern: the first that has its declaration.
    owners: &'a [PatternId],
}

/// Reports each declaration that never wins, or that is a skip which can swallow a token.
fn report_losers(
    dfa: &Dfa,
    terminals: &Terminals,
    &Contest { all, texts, owners }: &Contest<'_>,
    never_wins: &dyn Fn(PatternId) -> bool,
    problems: &mut Vec<TokenProblem>,
) {
    let mut is_reported = vec![false; dfa.patterns.len()];
    let successors = dfa.successors();
    for (state, text) in texts {
        let Some(winner) = dfa.sure_match(*state).and_then(|pattern| dfa.token(terminals, pattern))
        else {
            continue;
        };
        let boxed = |token: &Token| Box::new(token.clone());
        for &pattern in &all[*state] {
            let Some(loser) = dfa.token(terminals, pattern) else { continue };
            let problem = if never_wins(pattern) && !loser.is_guest {
                TokenProblem::TokenNeverWins {
                    loser: boxed(loser),
                    winner: boxed(winner),
                    text: text.clone(),
                }
            } else if loser.is_skip
                && !winner.is_skip
                && winner.priority.is_none()
                && let Some(text) =
                    swallowing_text(dfa, &successors, (*state, text), pattern, loser)
            {
                TokenProblem::TokenSwallowed { token: boxed(winner), skip: boxed(loser), text }
            } else {
                continue;
            };
            if !std::mem::replace(&mut is_reported[owners[pattern]], true) {
                problems.push(problem);
            }
        }
    }
}

/// Two patterns of which neither beats the other, and a text of both.
pub(super) type Tie = (PatternId, PatternId, String);

impl Dfa {
    pub(super) fn tie(
        &self,
        terminals: &Terminals,
        a: PatternId,
        b: PatternId,
        text: &str,
    ) -> Option<TokenProblem> {
        let token = |pattern| Some(Box::new(self.token(terminals, pattern)?.clone()));
        Some(TokenProblem::TokensTie { a: token(a)?, b: token(b)?, text: text.to_string() })
    }
}

struct TieBreaker<'a> {
    dfa: &'a Dfa,
    grammar: &'a Grammar,
    terminals: &'a Terminals,
    /// By pattern: the first that has its declaration.
    owners: &'a [PatternId],
    /// By one such pattern, then another: in how many states both match.
    together: Vec<BTreeMap<PatternId, usize>>,
    ties: Vec<Tie>,
}

impl TieBreaker<'_> {
    fn beats(&self, a: PatternId, b: PatternId) -> bool {
        let priority = |pattern| {
            self.dfa.token(self.terminals, pattern).and_then(|token| token.priority).unwrap_or(0)
        };
        let own = self.owners[a];
        let other = self.owners[b];
        let together = |a: PatternId, b: PatternId| self.together[a].get(&b).copied().unwrap_or(0);
        let (own, both, other) = (together(own, own), together(own, other), together(other, other));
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
        (0..self.dfa.alphabet.count + 1)
            .any(|class| (passes(a, class), passes(b, class)) == outcome)
    }

    /// The patterns, best first, up to one that always counts.
    fn rank(&mut self, matches: &[PatternId], text: &str) -> Vec<PatternId> {
        // A preferred token beats any other, and a contextual one beats the rest. Under a contextual
        // struct, a reserved one is its equal. A regex that is only a guest in its mode comes last.
        let tier_of = |id: PatternId| {
            let pattern = self.dfa.patterns[id];
            let is_token = pattern.terminal < self.terminals.first_trivia;
            match self.dfa.token(self.terminals, id) {
                _ if pattern.is_preferred => 0,
                Some(token) if token.is_guest && token.is_regex() => 3,
                _ if pattern.contextual || (self.grammar.contextual && is_token) => 1,
                _ => 2,
            }
        };
        let mut tiers: [Vec<PatternId>; 4] = Default::default();
        let mut ranked = Vec::new();
        for &pattern in matches {
            tiers[tier_of(pattern)].push(pattern);
        }
        for tier in &mut tiers {
            while let Some(best) = self.best(tier, text) {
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
        let mut best = *patterns.first()?;
        for &other in &patterns[1..] {
            if self.beats(other, best) {
                best = other;
            }
        }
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
        let examples = dfa.alphabet.examples();
        let (character, _) =
            examples.iter().find(|&&(_, class)| is_skipped(dfa.row(state)[class]))?;
        return Some(format!("{text}{character}"));
    }
    let indented = format!(" {text}");
    is_skipped(dfa.run(dfa.starts[skip.mode], &indented)).then_some(indented)
}
