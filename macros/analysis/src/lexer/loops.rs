//! What the loops of the DFA mean for the lexer's speed and for its errors.

use foretoken_core::format::{DfaState, PatternId};
use foretoken_ir::lexer::Outlook;
use foretoken_model::graph;

use super::Dfa;

impl Dfa {
    /// For each of some states: what a run through it can come to.
    pub(super) fn outlooks(&self, states: &[DfaState]) -> Vec<Outlook> {
        let successors = self.successors();
        let is_after_loop =
            graph::reachable(&successors, graph::cyclic_components(&successors).concat());
        let is_after_match = self.after_match(&successors);
        let may_fail = |state: DfaState| match self.matches[state][..] {
            [] => false,
            [only] => self.patterns[only].test.is_some(),
            _ => true,
        };
        let open_loops =
            self.loops_among(&|state| self.matches[state].is_empty() || may_fail(state));
        let outlook = |&state: &DfaState| {
            let is_reached = graph::reachable(&successors, vec![state]);
            let mut outlook = Outlook::default();
            for state in self.states() {
                if !is_reached[state] {
                    continue;
                }
                if let Some(&pattern) = self.matches[state].first() {
                    outlook.patterns.push((pattern, is_after_loop[state]));
                }
                outlook.may_give_another |= may_fail(state);
                let terminal = |id: PatternId| self.patterns[id].terminal;
                let matches = &self.matches[state];
                outlook.has_rivals |=
                    matches.iter().any(|&id| terminal(id) != terminal(matches[0]));
                outlook.overshoots |= is_after_match[state] && open_loops.contains(&state);
            }
            outlook
        };
        states.iter().map(outlook).collect()
    }

    /// Whether a run can go on without bound, and then fall back to a shorter match.
    pub(crate) fn overshoots(&self) -> bool {
        let is_after_match = self.after_match(&self.successors());
        let always_counts = |&id: &PatternId| self.always_counts(id);
        let open_loops = self.loops_among(&|state| !self.matches[state].iter().any(always_counts));
        open_loops.iter().any(|&state| is_after_match[state])
    }

    /// By state: whether a run can have passed a match when it is there.
    fn after_match(&self, successors: &[Vec<DfaState>]) -> Vec<bool> {
        graph::reachable(successors, self.matching_states())
    }

    fn matching_states(&self) -> Vec<DfaState> {
        self.states().filter(|&state| !self.matches[state].is_empty()).collect()
    }

    /// The states that lie on a loop of states that are all `wanted`.
    fn loops_among(&self, wanted: &dyn Fn(DfaState) -> bool) -> Vec<DfaState> {
        let mut edges = self.successors();
        for next in &mut edges {
            next.retain(|&state| wanted(state));
        }
        graph::cyclic_components(&edges).concat()
    }

    /// A pattern is string-like if it loops where nothing matches yet. A state
    /// with no match is inside the nearest pattern ahead, if that is one.
    pub(super) fn find_insides(&self) -> Vec<Option<PatternId>> {
        let predecessors = graph::reversed(&self.successors());
        let mut ahead: Vec<_> =
            self.matches.iter().map(|patterns| patterns.first().copied()).collect();
        let mut queue = self.matching_states();
        let mut done = 0;
        while let Some(&state) = queue.get(done) {
            for &before in &predecessors[state] {
                if ahead[before].is_none() {
                    ahead[before] = ahead[state];
                    queue.push(before);
                }
            }
            done += 1;
        }
        let is_open = |state: DfaState| self.matches[state].is_empty();
        let string_like: Vec<_> =
            self.loops_among(&is_open).iter().map(|&state| ahead[state]).collect();
        for state in self.states() {
            if !is_open(state) || !string_like.contains(&ahead[state]) {
                ahead[state] = None;
            }
        }
        ahead
    }
}
