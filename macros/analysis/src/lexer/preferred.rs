//! The states that the lexer goes on in once a `#[prefer]` token has matched.
//!
//! Such a token wins over longer ones. So each state where it matches has a *narrowed* copy,
//! from which only preferred tokens and skips can match. Skips stay, so that
//! `#[prefer] token "-";` does not break a comment that starts with `--`.

use foretoken_core::format::{DfaState, Id, PatternId};
use foretoken_ir::terminals::Terminals;
use foretoken_model::graph;

use super::Dfa;

/// Adds the narrowed states to a DFA whose ties are settled.
pub(super) fn add_narrowed_states(dfa: &mut Dfa, terminals: &Terminals) {
    let is_preferred = |&pattern: &PatternId| dfa.patterns[pattern].is_preferred;
    let entrances: Vec<_> =
        dfa.states().filter(|&state| dfa.matches[state].iter().any(is_preferred)).collect();
    if entrances.is_empty() {
        return;
    }
    let is_skip = |&pattern: &PatternId| dfa.patterns[pattern].terminal > terminals.first_trivia;
    let remaining = |state: DfaState| -> Vec<_> {
        let preferred = dfa.matches[state].iter().copied().filter(is_preferred);
        preferred
            .chain(dfa.all_matches(state).find(is_skip).filter(|skip| !is_preferred(skip)))
            .collect()
    };
    let matches: Vec<_> = dfa.states().map(remaining).collect();

    let successors = dfa.successors();
    let matching = dfa.states().filter(|&state| !matches[state].is_empty()).collect();
    let can_match = graph::reachable(&graph::reversed(&successors), matching);
    let is_reached = graph::reachable(&successors, entrances.clone());
    let copied: Vec<_> =
        dfa.states().filter(|&state| is_reached[state] && can_match[state]).collect();
    let mut copies = vec![DfaState::DEAD; matches.len()];
    for (index, &state) in copied.iter().enumerate() {
        copies[state] = DfaState::new(matches.len() + index);
    }

    dfa.narrowed = vec![DfaState::DEAD; matches.len()];
    for state in entrances {
        dfa.narrowed[state] = copies[state];
    }
    for state in copied {
        let row: Vec<_> = dfa.row(state).iter().map(|&next| copies[next]).collect();
        dfa.transitions.extend(row);
        dfa.matches.push(matches[state].clone());
        dfa.beaten.push(Vec::new());
        dfa.narrowed.push(dfa.narrowed[state]);
    }
}
