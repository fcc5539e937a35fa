//! The subset construction: a DFA state is the set of NFA states that a text reaches.
//!
//! A pattern with a lazy repetition keeps its states in order of preference. Once
//! one of them matches, those after it go no further. So its longest match is the
//! one that a backtracking engine would find first.

use std::collections::BTreeMap;

use foretoken_core::format::{ClassId, DfaState, Id, PatternId, TestId};
use foretoken_model::limits;

use super::Dfa;
use super::nfa::{Nfa, State};

/// Fills in a DFA that has its alphabet, with *every* matching pattern in `matches`.
/// `classes` has those of each set in the NFA, and `starts` the NFA's states for each mode.
/// An error is the pattern that is most to blame for too many states.
pub(super) fn determinize(
    nfa: &Nfa,
    classes: &[Vec<ClassId>],
    starts: &[Vec<usize>],
    dfa: &mut Dfa,
) -> Result<(), PatternId> {
    let alphabet = &dfa.alphabet;
    let mut subsets = Subsets {
        nfa,
        sets: Vec::new(),
        ids: BTreeMap::new(),
        visits: vec![0; nfa.states.len()],
        visit: 0,
        steps: 0,
        has_lazy: nfa.is_lazy.contains(&true),
    };
    subsets.state(&[]);
    dfa.starts = starts.iter().map(|starts| subsets.state(starts)).collect::<Vec<_>>();

    let mut targets = vec![Vec::new(); alphabet.count];
    while let Some(set) = subsets.sets.get(dfa.matches.len()) {
        // `beaten` has each lazy pattern that matches here, with the test of that match.
        let mut matches = Vec::new();
        let mut beaten = Vec::<(PatternId, Option<TestId>)>::new();
        for &state in set {
            let owner = nfa.owners[state];
            match nfa.states[state] {
                State::Step(set, next) => {
                    subsets.steps += classes[set].len();
                    for &class in &classes[set] {
                        let passes =
                            |test: Option<TestId>| test.is_none_or(|test| dfa.tests[test][class]);
                        if beaten.is_empty()
                            || !beaten.iter().any(|&(loser, test)| loser == owner && passes(test))
                        {
                            targets[class].push(next);
                        }
                    }
                }
                State::Match(pattern) => {
                    if !matches.contains(&pattern) {
                        matches.push(pattern);
                    }
                    if nfa.is_lazy[owner] {
                        beaten.push((owner, dfa.patterns[pattern].test));
                    }
                }
                State::Fork(_) => {}
            }
        }
        dfa.matches.push(matches);

        // Most classes lead where the one before did.
        let mut usual: (&[usize], DfaState) = (&[], DfaState::DEAD);
        for target in &targets {
            if !target.is_empty() && target != usual.0 {
                usual = (target, subsets.state(target));
            }
            dfa.transitions.push(if target.is_empty() { DfaState::DEAD } else { usual.1 });
        }
        targets.iter_mut().for_each(Vec::clear);
        subsets.steps += alphabet.count;
        if subsets.sets.len() > limits::DFA_STATES || subsets.steps > limits::DFA_STEPS {
            return Err(subsets.culprit());
        }
    }
    Ok(())
}

struct Subsets<'a> {
    nfa: &'a Nfa,
    sets: Vec<Vec<usize>>,
    ids: BTreeMap<Vec<usize>, DfaState>,
    /// By NFA state: the last closure that it was in.
    visits: Vec<usize>,
    visit: usize,
    steps: usize,
    has_lazy: bool,
}

impl Subsets<'_> {
    /// The DFA state for some NFA states and those that they fork to.
    fn state(&mut self, kernel: &[usize]) -> DfaState {
        self.visit += 1;
        let mut set = Vec::new();
        let mut queue = kernel.to_vec();
        queue.reverse();
        while let Some(state) = queue.pop() {
            self.steps += 4;
            if std::mem::replace(&mut self.visits[state], self.visit) != self.visit {
                match &self.nfa.states[state] {
                    State::Fork(next) => queue.extend(next.iter().rev().copied()),
                    _ => set.push(state),
                }
            }
        }
        let Nfa { owners, is_lazy, .. } = self.nfa;
        if self.has_lazy {
            set.sort_by_key(|&state| {
                (owners[state], if is_lazy[owners[state]] { 0 } else { state })
            });
        } else {
            set.sort_unstable();
            set.dedup();
        }
        *self.ids.entry(set).or_insert_with_key(|set| {
            self.sets.push(set.clone());
            DfaState::new(self.sets.len() - 1)
        })
    }

    /// The pattern with the most NFA states in the latest DFA states.
    fn culprit(&self) -> PatternId {
        let mut counts = vec![0_usize; self.nfa.is_lazy.len()];
        for set in &self.sets[self.sets.len().saturating_sub(100)..] {
            for &state in set {
                counts[self.nfa.owners[state]] += 1;
            }
        }
        PatternId::up_to(counts.len()).max_by_key(|&pattern| counts[pattern]).unwrap_or_default()
    }
}
