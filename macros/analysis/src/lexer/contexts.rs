//! Whether two contextual tokens that tie are ever acceptable at once.
//!
//! FOLLOW would blur places together. So for the one pair, each nonterminal
//! gets the exact family of subsets of the pair that can follow it somewhere.

use foretoken_core::format::{DfaState, Id, LexerTable, PatternId, TerminalId, TerminalMask};
use foretoken_ir::TerminalSet;
use foretoken_ir::terminals::Terminals;

use super::{Candidates, Dfa};
use crate::bnf::{Bnf, Symbol};
use crate::checked::Checked;
use crate::predict::{Decision, Outcome};
use crate::problem::TokenProblem;

pub(crate) fn contextual_ties(
    dfa: &Dfa,
    terminals: &Terminals,
    checked: &Checked,
) -> Vec<TokenProblem> {
    let mut problems = Vec::new();
    for (a, b, text) in &dfa.open_ties {
        let pair = [dfa.patterns[*a].terminal, dfa.patterns[*b].terminal];
        let meets_later = |decision: &Decision| {
            decision.peeks.iter().any(|(_, outcome)| meet_in_peek(outcome, pair))
        };
        if (meet(checked, pair) || checked.prediction.decisions.iter().any(meets_later))
            && let Some(tie) = dfa.tie(terminals, *a, *b, text)
        {
            problems.push(tie);
        }
    }
    problems
}

fn meet(Checked { bnf, sets, prediction, .. }: &Checked, pair: [TerminalId; 2]) -> bool {
    const BOTH: usize = 0b11;
    // The subset of the pair that can come next, given the one that follows `symbols`.
    let next = |symbols: &[Symbol], after: usize| {
        let first = sets.first_of(symbols);
        let starting =
            usize::from(first.contains(pair[0])) | usize::from(first.contains(pair[1])) << 1;
        if sets.all_nullable(symbols) { starting | after } else { starting }
    };
    let mut seen = vec![[false; 4]; bnf.nonterminals.len()];
    let mut queue: Vec<_> = bnf.entries.iter().map(|&entry| (entry, 0)).collect();
    while let Some((id, after)) = queue.pop() {
        if std::mem::replace(&mut seen[id][after], true) {
            continue;
        }
        // Two tokens that may both come next must part ways at some decision. If a trial
        // guards one of the ways, it runs first, and only the winner is looked for.
        if next(&[Symbol::Nonterminal(id)], after) == BOTH {
            let is_tried = |production: usize, terminal| {
                let mut guards = prediction.decisions[id].guards.iter();
                guards.any(|guard| {
                    guard.production == production
                        && guard.first.contains(terminal)
                        && guard.has_positive_trial(bnf)
                })
            };
            let mut ways = [Vec::new(), Vec::new()];
            for (index, candidate) in bnf.nonterminals[id].productions.iter().enumerate() {
                for side in 0..2 {
                    if next(&candidate.symbols, after) >> side & 1 == 1
                        && !is_tried(index, pair[side])
                    {
                        ways[side].push(index);
                    }
                }
            }
            if ways[0].iter().any(|way| ways[1].iter().any(|other| way != other)) {
                return true;
            }
        }
        for production in &bnf.nonterminals[id].productions {
            let symbols = &production.symbols;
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
    /// The patterns that match in a state, those that can win first.
    pub(crate) fn all_matches(&self, state: DfaState) -> impl Iterator<Item = PatternId> {
        self.matches[state].iter().chain(&self.beaten[state]).copied()
    }

    /// By state: the terminals that match in it or after more text, whether or not they win.
    pub(crate) fn terminals_ahead(&self, terminals: &Terminals) -> Vec<TerminalSet> {
        let mut ahead = vec![TerminalSet::new(terminals.all.len()); self.matches.len()];
        for state in self.states() {
            for id in self.all_matches(state) {
                ahead[state].insert(self.patterns[id].terminal);
            }
        }
        TerminalSet::close_over(&self.successors(), &mut ahead);
        ahead
    }

    /// Fills in the sets by which the table's lexer stops where no token that a row may accept is left.
    pub(crate) fn add_masks(
        &self,
        terminals: &Terminals,
        rows: &[Option<Candidates>],
        table: &mut LexerTable,
    ) {
        let mut everywhere = TerminalSet::new(terminals.all.len());
        for pattern in self.patterns.iter().filter(|pattern| !pattern.contextual) {
            everywhere.insert(pattern.terminal);
        }
        let of_state = |ahead: &TerminalSet| match ahead.intersection(&everywhere).is_empty() {
            true => TerminalMask::of(ahead.members()),
            false => TerminalMask::ALL,
        };
        // The end of the input matches no text. Its bit lets every row meet a state that has all bits.
        let of_row = |row: &Candidates| {
            TerminalMask::of(row.possible.members().into_iter().chain([TerminalId::END]))
        };
        table.ahead = self.terminals_ahead(terminals).iter().map(of_state).collect();
        table.possible =
            rows.iter().map(|row| row.as_ref().map_or(TerminalMask::ALL, of_row)).collect();
    }

    /// Fills in [`Bnf::contested`], if a predicate could care.
    pub(crate) fn note_contested(&self, terminals: &Terminals, bnf: &mut Bnf) {
        if !bnf.contextual.is_empty() && !bnf.predicates().is_empty() {
            let rivals = self.rivals(terminals);
            let contested =
                TerminalId::up_to(rivals.len()).filter(|&terminal| !rivals[terminal].is_empty());
            bnf.contested = TerminalSet::of(bnf.terminal_count, contested);
        }
    }

    /// By terminal: those that compete with it for some text, where one of the two is contextual.
    /// A terminal that competes with a skip has all, since any token may come after that skip.
    pub(crate) fn rivals(&self, terminals: &Terminals) -> Vec<TerminalSet> {
        let count = terminals.all.len();
        let seen = terminals.first_trivia.index();
        let ahead = self.terminals_ahead(terminals);
        let mut longer = vec![TerminalSet::new(count); count];
        for state in self.states() {
            for id in self.all_matches(state) {
                longer[self.patterns[id].terminal].add_all(&ahead[state]);
            }
        }
        let mut contextual = TerminalSet::new(count);
        for pattern in &self.patterns {
            if pattern.contextual {
                contextual.insert(pattern.terminal);
            }
        }
        let mut rivals = vec![TerminalSet::new(seen); seen];
        let mut add = |terminal: TerminalId, other: TerminalId| match (
            terminal.index() < seen,
            other.index() < seen,
        ) {
            (true, true) => rivals[terminal].insert(other),
            (true, false) => rivals[terminal] = TerminalSet::full(seen),
            (false, _) => {}
        };
        for (a, longer) in TerminalId::enumerate(&longer) {
            for b in longer.members() {
                if a != b && (contextual.contains(a) || contextual.contains(b)) {
                    add(a, b);
                    add(b, a);
                }
            }
        }
        rivals
    }
}
