//! Whether two contextual tokens that tie are ever acceptable at once.
//!
//! FOLLOW would blur places together. So for the one pair, each nonterminal
//! gets the exact family of subsets of the pair that can follow it somewhere.

use foretoken_core::format::{DfaState, Id, TerminalId};

use super::Dfa;
use crate::bnf::{NonterminalId, Symbol};
use crate::checked::Checked;
use crate::graph;
use crate::predict::Outcome;
use crate::problem::TokenProblem;
use crate::terminal_set::TerminalSet;
use crate::terminals::Terminals;

/// Each with its two terminals.
pub(crate) fn contextual_ties(
    dfa: &Dfa,
    terminals: &Terminals,
    checked: &Checked,
) -> Vec<([TerminalId; 2], TokenProblem)> {
    let mut problems = Vec::new();
    for (a, b, text) in &dfa.open_ties {
        let pair = [a, b].map(|&pattern| dfa.patterns[pattern].terminal);
        let mut peeks = checked.prediction.decisions.iter().flat_map(|decision| &decision.peeks);
        if meet(checked, pair) || peeks.any(|(_, outcome)| meet_in_peek(outcome, pair)) {
            let tokens = dfa.token(terminals, *a).zip(dfa.token(terminals, *b));
            problems.extend(tokens.map(|(a, b)| {
                (
                    pair,
                    TokenProblem::TokensTie {
                        a: Box::new(a.clone()),
                        b: Box::new(b.clone()),
                        text: text.to_string(),
                    },
                )
            }));
        }
    }
    problems
}

fn meet(Checked { bnf, sets, prediction, .. }: &Checked, pair: [TerminalId; 2]) -> bool {
    const BOTH: usize = 0b11;
    // The subset of the pair that can come next, given the one that follows `symbols`.
    let next = |symbols: &[Symbol], after: usize| {
        let first = sets.first_of(symbols);
        let own = usize::from(first.contains(pair[0])) | usize::from(first.contains(pair[1])) << 1;
        if sets.all_nullable(symbols) { own | after } else { own }
    };
    let mut seen = vec![[false; 4]; bnf.nonterminals.len()];
    let mut queue: Vec<(NonterminalId, usize)> =
        bnf.entries.iter().map(|&entry| (entry, 0)).collect();
    while let Some((id, after)) = queue.pop() {
        if std::mem::replace(&mut seen[id][after], true) {
            continue;
        }
        // Two tokens that may both come next must part ways at some decision. If a trial
        // guards one of the ways, it runs first, and only the winner is looked for.
        if next(&[Symbol::Nonterminal(id)], after) == BOTH {
            let is_tried = |production: usize, terminal| {
                let mut guards = prediction.decisions[id].guards.iter();
                guards.any(|own| {
                    own.production == production
                        && own.first.contains(terminal)
                        && own.has_positive_trial(bnf)
                })
            };
            let ways = |side: usize| {
                let all = bnf.nonterminals[id].productions.iter().enumerate();
                all.filter(move |(index, own)| {
                    next(&own.symbols, after) >> side & 1 == 1 && !is_tried(*index, pair[side])
                })
                .map(|own| own.0)
            };
            if ways(0).any(|own| ways(1).any(|other| own != other)) {
                return true;
            }
        }
        for symbols in bnf.nonterminals[id].productions.iter().map(|production| &production.symbols)
        {
            for (position, symbol) in symbols.iter().enumerate() {
                if let Symbol::Nonterminal(inner) = *symbol {
                    queue.push((inner, next(&symbols[position + 1..], after)));
                }
            }
        }
    }
    false
}

/// While a decision is open, what any of its rivals accepts is acceptable.
fn meet_in_peek(outcome: &Outcome, pair: [TerminalId; 2]) -> bool {
    let Outcome::Peek(branches) = outcome else { return false };
    pair.iter().all(|terminal| branches.iter().any(|branch| branch.0 == *terminal))
        || branches.iter().any(|branch| meet_in_peek(&branch.1, pair))
}

impl Dfa {
    /// By terminal: those that compete with it for some text, where one of the two is contextual.
    /// A terminal that competes with a skip has all, since any token may come after that skip.
    pub(crate) fn rivals(&self, terminals: &Terminals) -> Vec<TerminalSet> {
        let (count, seen) = (terminals.all.len(), terminals.first_trivia.index());
        let matching = |state: DfaState| {
            self.matches[state].iter().chain(&self.beaten[state]).map(|&id| self.patterns[id])
        };
        let mut ahead: Vec<_> = self
            .states()
            .map(|state| TerminalSet::of(count, matching(state).map(|own| own.terminal)))
            .collect();
        graph::close_over(&self.successors(), &mut ahead);
        let mut longer = vec![TerminalSet::new(count); count];
        for state in self.states() {
            matching(state).for_each(|own| longer[own.terminal].add_all(&ahead[state]));
        }
        let contextual = TerminalSet::of(
            count,
            self.patterns.iter().filter(|own| own.contextual).map(|own| own.terminal),
        );
        let mut rivals = vec![TerminalSet::new(seen); seen];
        for (a, longer) in TerminalId::enumerate(&longer) {
            for b in longer
                .members()
                .into_iter()
                .filter(|&b| a != b && (contextual.contains(a) || contextual.contains(b)))
            {
                for (own, other) in
                    [(a, b), (b, a)].into_iter().filter(|pair| pair.0.index() < seen)
                {
                    if other.index() < seen {
                        rivals[own].insert(other);
                    } else {
                        rivals[own] = TerminalSet::full(seen);
                    }
                }
            }
        }
        rivals
    }
}
